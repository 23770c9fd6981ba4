"""Make a report, and write it to a file."""

import math
import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from importlib import import_module
from pathlib import Path

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError
from monitor.phrases import LANGUAGES, joined, say
from monitor.project import Progress, quietly
from monitor.project.admin import stationery
from monitor.project.status.past_snapshot import snapshot_at
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.project.workspace import Workspace, write_whole
from monitor.reports.content.conclusions import Opinion
from monitor.reports.content.final import final
from monitor.reports.content.periodic import daily, periodic
from monitor.reports.content.scope import Scope
from monitor.reports.cover import Stamp, with_front
from monitor.reports.document import Document
from monitor.reports.language import Localiser
from monitor.terms import DAY_S, REPORT_FORMATS

# Each kind's title, content, and the days that it covers unless told otherwise.
KINDS = {
    "daily": (say("Daily report"), daily, 1),
    "weekly": (say("Weekly report"), periodic, 7),
    "monthly": (say("Monthly report"), periodic, 30),
    "final": (say("Final report"), final, None),
}


class NothingToReportError(InputError):
    """No cycle has run yet, or there were no readings by the period's end."""


@dataclass(frozen=True)
class Request:
    """Which report is wanted."""

    kind: str
    first_day: date | None = None
    last_day: date | None = None  # before the latest run, the report is as the site stood at that day's end
    drive: str | None = None
    language: str | None = None


def make_report(workspace: Workspace, request: Request, progress: Progress = quietly) -> tuple[Document, str]:
    """Return the document, marked as not issued, and a name for its file."""
    scope = report_scope(workspace, request, progress)
    parts = request.kind, scope.dates[1], re.sub(r"\W", "", request.drive or ""), request.language
    return compose(scope, request.kind), "-".join(filter(None, parts))


def compose(scope: Scope, kind: str, opinion: Opinion | None = None, stamp: Stamp | None = None) -> Document:
    """Return a report with its charts drawn, for any format. With no opinion it has the drafted one."""
    (title, content, _), workspace = KINDS[kind], scope.state.workspace
    document = with_front(scope, scope.localiser.tell(title), content(scope, opinion), stamp, kind != "daily")
    return replace(
        document,
        logo=stationery.content(workspace, "logo"),
        word_template=stationery.content(workspace, "template"),
    )


def report_scope(workspace: Workspace, request: Request, progress: Progress = quietly) -> Scope:
    """Return what a request covers, as the site stood at the end of its period."""
    if request.kind not in KINDS:
        raise InputError(
            say("There is no such kind of report.").hinted(say("Use one of {known}.", known=joined(KINDS)))
        )
    if request.language not in (None, *LANGUAGES):
        raise InputError(
            say("There is no such language.").hinted(say("Use one of {known}.", known=joined(LANGUAGES)))
        )
    site, latest = workspace.site, snapshot(workspace)
    t = Localiser(
        request.language or site.language, workspace.zone, -1 if site.report.sign == "negative" else 1
    )
    run_first = say("Then run 'monitor run'.")
    if latest.as_of_s is None:
        raise NothingToReportError(say("There is nothing to report yet. Import readings.").hinted(run_first))
    state, drive = latest, request.drive and _drive(latest, request.drive)
    if request.last_day:
        end_s = clock.day_start_s(request.last_day + timedelta(days=1), workspace.zone) - 1
        state = snapshot_at(latest, end_s, progress) if end_s < latest.as_of_s else latest
    scope = Scope(state, t, -math.inf, None if state is latest else state.now_d, drive or None, progress)
    if not scope.section_ids:
        raise NothingToReportError(
            say("There are no readings to report by then. Import some.").hinted(run_first)
        )
    if first_day := request.first_day or _first_day(scope, request):
        scope = replace(scope, start_d=clock.day_start_s(first_day, workspace.zone) / DAY_S)
    if scope.start_d > state.now_d:
        raise InputError(say("The period starts after {time}, where it ends.", time=t.time(state.now_d)))
    return scope


def _drive(state: Snapshot, name: str) -> str:
    for known in state.places.drives.values():
        if name_key(known) == name_key(name):
            return known
    unknown = say("There is no drive '{name}'.", name=name)
    raise InputError(unknown.hinted(say("Use one of {known}.", known=joined(state.places.drives.values()))))


def _first_day(scope: Scope, request: Request) -> date | None:
    """With no dates given, a period reaches back from the latest reading, so that it is never empty."""
    if (days := KINDS[request.kind][2]) is None:
        return None
    read_d = max(scope.state.briefs[id_].last_d for id_ in scope.section_ids)
    last_day = scope.localiser.moment(scope.state.now_d if request.last_day else read_d).date()
    if request.kind == "monthly" and (last_day + timedelta(days=1)).day == 1:
        return last_day.replace(day=1)
    return last_day - timedelta(days=days - 1)


def known_format(suffix: str) -> str:
    """Return the format that a file's suffix names."""
    if (name := suffix.lstrip(".").lower()) not in REPORT_FORMATS:
        hint = say("End the name with one of {known}.", known=joined(f".{one}" for one in REPORT_FORMATS))
        raise InputError(say("'{suffix}' is no report format.", suffix=suffix).hinted(hint))
    return name


def rendered(document: Document, suffix: str) -> bytes:
    """Return a document as the bytes of a file."""
    return import_module(f"monitor.reports.formats.{known_format(suffix)}").render(document)


def write_report(
    workspace: Workspace, request: Request, output: Path | None = None, progress: Progress = quietly
) -> Path:
    """Write a report that is not issued, and return its path."""
    suffix = known_format(output.suffix if output else "html")
    document, name = make_report(workspace, request, progress)
    output = output or workspace.subfolder("reports") / f"{name}.{suffix}"
    output.parent.mkdir(parents=True, exist_ok=True)
    write_whole(output, rendered(document, suffix))
    return output
