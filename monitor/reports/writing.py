"""Turn a request into a report, and write it to a file."""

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
from monitor.project import Progress, ignore_progress
from monitor.project.admin import stationery
from monitor.project.status.past_snapshot import snapshot_at
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.project.workspace import Workspace, write_atomically
from monitor.reports.content.concluding_text import ConcludingText
from monitor.reports.content.scope import Scope
from monitor.reports.cover import IssueDetails, titled_document
from monitor.reports.document import Document
from monitor.reports.formats import Renderer
from monitor.reports.localiser import Localiser
from monitor.reports.outlines import OUTLINES
from monitor.terms import DAY_S, REPORT_FORMATS


class NothingToReportError(InputError):
    """No cycle has run yet, or there were no readings by the period's end."""


@dataclass(frozen=True)
class ReportRequest:
    """Which report is wanted. What is left out is the outline's period, every drive, the site's language."""

    kind: str  # a key of `OUTLINES`
    first_day: date | None = None
    last_day: date | None = None  # before the latest run, the report is as the site stood at that day's end
    drive: str | None = None
    language: str | None = None


def write_report(
    workspace: Workspace,
    request: ReportRequest,
    output: Path | None = None,
    progress: Progress = ignore_progress,
) -> Path:
    """Write a report that is not issued, and return its path. The suffix of `output` picks the format."""
    suffix = format_of_suffix(output.suffix if output else "html")
    document, name = make_report(workspace, request, progress)
    output = output or workspace.subfolder("reports") / f"{name}.{suffix}"
    output.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(output, render_report(document, suffix))
    return output


def make_report(
    workspace: Workspace, request: ReportRequest, progress: Progress = ignore_progress
) -> tuple[Document, str]:
    """Return the document, marked as not issued, and a name for its file."""
    scope = report_scope(workspace, request, progress)
    name_parts = request.kind, scope.dates[1], re.sub(r"\W", "", request.drive or ""), request.language
    return compose_report(scope, request.kind), "-".join(filter(None, name_parts))


def compose_report(
    scope: Scope,
    kind: str,
    concluding_text: ConcludingText | None = None,
    issue_details: IssueDetails | None = None,
) -> Document:
    """Return a report with its charts drawn, ready for any format.

    Without `concluding_text` it has the drafted conclusions, and without `issue_details` it is not issued.
    """
    outline, workspace = OUTLINES[kind], scope.state.workspace
    if concluding_text:
        scope = scope.with_concluding_text(concluding_text)
    blocks = [block for chapter in outline.chapters for block in chapter(scope)]
    title = scope.localiser.translate(outline.title)
    return replace(
        titled_document(scope, title, blocks, issue_details, outline.has_cover),
        logo=stationery.file_content(workspace, "logo"),
        word_template=stationery.file_content(workspace, "template"),
    )


def report_scope(workspace: Workspace, request: ReportRequest, progress: Progress = ignore_progress) -> Scope:
    """Return what a request covers, as the site stood at the end of its period."""
    _check_kind_and_language(request)
    site, latest = workspace.site, snapshot(workspace)
    sign = -1 if site.report.sign == "negative" else 1
    t = Localiser(request.language or site.language, workspace.zone, sign)
    run_hint = say("Then run 'monitor run'.")
    if latest.as_of_s is None:
        raise NothingToReportError(
            say("There is nothing to report yet. Import readings.").with_hint(run_hint)
        )
    drive = _stored_drive_name(latest, request.drive) if request.drive else None
    state, end_d = latest, None
    if request.last_day:
        end_s = clock.day_start_s(request.last_day + timedelta(days=1), workspace.zone) - 1
        if end_s < latest.as_of_s:
            state, end_d = snapshot_at(latest, end_s, progress), end_s / DAY_S
    scope = Scope(state, t, -math.inf, end_d, drive, progress)
    if not scope.section_ids:
        raise NothingToReportError(
            say("There are no readings to report by then. Import some.").with_hint(run_hint)
        )
    if first_day := request.first_day or _default_first_day(scope, request):
        scope = replace(scope, start_d=clock.day_start_s(first_day, workspace.zone) / DAY_S)
    if scope.start_d > state.now_d:
        raise InputError(say("The period starts after {time}, where it ends.", time=t.time(state.now_d)))
    return scope


def _check_kind_and_language(request: ReportRequest) -> None:
    if request.kind not in OUTLINES:
        hint = say("Use one of {known}.", known=joined(OUTLINES))
        raise InputError(say("There is no such kind of report.").with_hint(hint))
    if request.language not in (None, *LANGUAGES):
        hint = say("Use one of {known}.", known=joined(LANGUAGES))
        raise InputError(say("There is no such language.").with_hint(hint))


def _stored_drive_name(state: Snapshot, name: str) -> str:
    """Return a drive's name as it is stored, however it was typed. An unknown drive is refused."""
    for stored_name in state.places.drives.values():
        if name_key(stored_name) == name_key(name):
            return stored_name
    hint = say("Use one of {known}.", known=joined(state.places.drives.values()))
    raise InputError(say("There is no drive '{name}'.", name=name).with_hint(hint))


def _default_first_day(scope: Scope, request: ReportRequest) -> date | None:
    """Return the day on which the outline's period starts, or None for the whole record.

    With no last day given, the period reaches back from the latest reading, so that it is never empty.
    """
    outline = OUTLINES[request.kind]
    if outline.period_d is None:
        return None
    last_read_d = max(scope.state.summaries[id_].last_d for id_ in scope.section_ids)
    last_day = scope.localiser.local_datetime(scope.state.now_d if request.last_day else last_read_d).date()
    if outline.follows_calendar_month and (last_day + timedelta(days=1)).day == 1:
        return last_day.replace(day=1)
    return last_day - timedelta(days=outline.period_d - 1)


def format_of_suffix(suffix: str) -> str:
    """Return the format that a file's suffix names, such as "pdf" for ".PDF". Any other is refused."""
    if (name := suffix.lstrip(".").lower()) not in REPORT_FORMATS:
        suffixes = joined(f".{report_format}" for report_format in REPORT_FORMATS)
        hint = say("End the name with one of {known}.", known=suffixes)
        raise InputError(say("'{suffix}' is no report format.", suffix=suffix).with_hint(hint))
    return name


def render_report(document: Document, suffix: str) -> bytes:
    """Return a document as the bytes of a file in the format that the suffix names."""
    # Each format's library is slow to load, so only the one that is wanted is imported.
    render: Renderer = import_module(f"monitor.reports.formats.{format_of_suffix(suffix)}").render
    return render(document)
