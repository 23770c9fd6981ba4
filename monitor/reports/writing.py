"""Make a report, and write it to a file."""

import math
import re
from dataclasses import dataclass
from datetime import date, timedelta
from importlib import import_module
from pathlib import Path

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError
from monitor.phrases import LANGUAGES, say
from monitor.project import Progress, quietly
from monitor.project.looking_back import snapshot_at
from monitor.project.snapshot import Snapshot, snapshot
from monitor.project.workspace import Workspace, write_whole
from monitor.reports.content.final import final
from monitor.reports.content.periodic import daily, periodic
from monitor.reports.content.scope import Scope
from monitor.reports.document import Document
from monitor.reports.voice import Voice
from monitor.terms import DAY_S, REPORT_FORMATS

# Each kind's title, content, and the days that it covers unless told otherwise.
KINDS = {
    "daily": (say("Daily report"), daily, 1.0),
    "weekly": (say("Weekly report"), periodic, 7.0),
    "monthly": (say("Monthly report"), periodic, 30.0),
    "final": (say("Final report"), final, math.inf),
}


class NothingToReportError(InputError):
    pass


@dataclass(frozen=True)
class Request:
    kind: str
    first_day: date | None = None
    last_day: date | None = None  # before the latest run, the report is as the site stood at that day's end
    drive: str | None = None
    language: str | None = None


def make_report(workspace: Workspace, request: Request, progress: Progress = quietly) -> tuple[Document, str]:
    """The document, and a name for its file."""
    if request.kind not in KINDS or request.language not in (None, *LANGUAGES):
        raise InputError(f"A report is {', '.join(KINDS)}, in {' or '.join(LANGUAGES)}.")
    (title, content, days), t = (
        KINDS[request.kind],
        Voice(request.language or workspace.site.language, workspace.zone),
    )
    state, latest = _state(workspace, request, progress)
    # With no readings lately, the period reaches back to the last ones there are.
    start_d = min(state.now_d, max(brief.last_d for brief in state.briefs.values()) + 1 / DAY_S) - days
    if request.first_day:
        start_d = clock.day_start_s(request.first_day, workspace.zone) / DAY_S
    if start_d > state.now_d:
        raise InputError(f"The period starts after {t.time(state.now_d)}, where it ends.")
    scope = Scope(state, t, start_d, None if latest else state.now_d, request.drive, progress)
    period = (
        t("{first} to {last}", first=t.date(start_d), last=t.date(state.now_d))
        if 1 < days < math.inf or request.first_day
        else ""
    )
    as_of = t("As of {time} ({zone})", time=t.time(state.now_d), zone=workspace.site.timezone)
    document = Document(
        title=" · ".join(filter(None, [workspace.site.name, request.drive, t.tell(title)])),
        subtitle=" · ".join(filter(None, [period, as_of])),
        footer=t("This report supports the responsible engineer's decision and does not replace it."),
        language=t.language,
        blocks=content(scope),
    )
    parts = request.kind, t.date(state.now_d), re.sub(r"\W", "", request.drive or ""), request.language
    return document, "-".join(filter(None, parts))


def _state(workspace: Workspace, request: Request, progress: Progress) -> tuple[Snapshot, bool]:
    """And whether it is the latest."""
    state = latest = snapshot(workspace)
    if state.as_of_s is None:
        raise NothingToReportError("There is nothing to report yet. Import readings, then run 'monitor run'.")
    if request.drive and name_key(request.drive) not in map(name_key, state.places.drives.values()):
        raise InputError(
            f"There is no drive '{request.drive}'. There is: {', '.join(state.places.drives.values())}."
        )
    if (
        request.last_day
        and (end_s := clock.day_start_s(request.last_day + timedelta(days=1), workspace.zone) - 1)
        < state.as_of_s
    ):
        state = snapshot_at(state, end_s, progress)
    if not state.briefs:
        raise NothingToReportError(
            "There are no readings to report by then. Import some, then run 'monitor run'."
        )
    return state, state is latest


def known_format(suffix: str) -> str:
    if (name := suffix.lstrip(".").lower()) not in REPORT_FORMATS:
        raise InputError(f"'{suffix}' is no report format. End the name with .{', .'.join(REPORT_FORMATS)}.")
    return name


def rendered(document: Document, suffix: str) -> bytes:
    return import_module(f"monitor.reports.formats.{known_format(suffix)}").render(document)


def write_report(
    workspace: Workspace, request: Request, output: Path | None = None, progress: Progress = quietly
) -> Path:
    suffix = known_format(output.suffix if output else "html")
    document, name = make_report(workspace, request, progress)
    output = output or workspace.subfolder("reports") / f"{name}.{suffix}"
    output.parent.mkdir(parents=True, exist_ok=True)
    write_whole(output, rendered(document, suffix))
    return output
