"""The pages of the reports: download, draft, issue, and the site's logo and Word template."""

import hashlib
import io
from collections.abc import Sequence
from typing import NamedTuple

from flask import Blueprint, Response, abort, g, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.admin import issued_reports, stationery
from monitor.project.admin.issued_reports import IssuedReport, ReadingDigests, list_issued_reports
from monitor.project.cycle.run import run_cycle
from monitor.project.status.snapshot import snapshot
from monitor.reports import issuing
from monitor.reports.content.concluding_text import ConcludingText, draft_concluding_text
from monitor.reports.content.scope import Scope
from monitor.reports.document import Document, printable
from monitor.reports.formats import format_name
from monitor.reports.outlines import OUTLINES
from monitor.reports.stationery import checked_logo, checked_template, starter_template
from monitor.reports.writing import (
    ReportRequest,
    compose_report,
    format_of_suffix,
    make_report,
    render_report,
    report_scope,
)
from monitor.terms import REPORT_FORMATS
from monitor.web.context import (
    MAX_NAME_LENGTH,
    current_localiser,
    current_workspace,
    form_author,
    require_engineer,
    visible_rows,
)
from monitor.web.feedback import flash_notice, show_error

blueprint = Blueprint("reports", __name__)

MAX_REPORTS_SHOWN = 40  # until all are asked for; each is compared with the readings, which takes time
_TITLES = {kind: outline.title for kind, outline in OUTLINES.items()}
_FORMAT_NAMES = {suffix: format_name(suffix) for suffix in REPORT_FORMATS}


@blueprint.get("/reports")
def index() -> str:
    """Show the form for a new report, those that were issued, and the logo and template."""
    issued = list_issued_reports(current_workspace())[::-1]
    visible = visible_rows(issued, MAX_REPORTS_SHOWN)
    return render_template(
        "reports.html",
        titles=_TITLES,
        formats=_FORMAT_NAMES,
        drives=snapshot(current_workspace()).places.drives,
        issued_reports=visible,
        has_more=len(issued) > len(visible),
        latest_by_number={report.number: report for report in reversed(issued)},
        outdated_ids=_outdated_ids(visible),
        stationery_names=stationery.file_names(current_workspace()),
        logo=stationery.file_content(current_workspace(), "logo"),
    )


def _outdated_ids(reports: Sequence[IssuedReport]) -> list[int]:
    """Return the ids of the reports whose readings have changed since they were issued."""
    if not reports:
        return []
    digests = ReadingDigests(current_workspace())
    return [report.id for report in reports if digests.digest_of(report.coverage) != report.readings_digest]


def _index_with_error(error: InputError) -> ResponseReturnValue:
    """Show the Reports page with the error, since a GET has no `page` field that names where it came from."""
    show_error(error.phrase)
    g.page_path = url_for(".index")
    return index(), 400


def _attachment(content: bytes, name: str) -> Response:
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def _requested_report() -> ReportRequest:
    """Return the kind, period, drive and language that the query or the form asks for."""
    values = request.values
    first_day, last_day = (clock.parse_day(values.get(name) or None) for name in ("from", "to"))
    return ReportRequest(
        values.get("kind", "daily"),
        first_day,
        last_day,
        values.get("drive") or None,
        values.get("language") or None,
    )


@blueprint.get("/reports/download")
def download() -> ResponseReturnValue:
    """Send a report that is marked as not issued."""
    try:
        suffix = format_of_suffix(request.args.get("format", "pdf"))
        document, name = make_report(current_workspace(), _requested_report())
    except InputError as error:
        return _index_with_error(error)
    return _attachment(render_report(document, suffix), f"{name}.{suffix}")


def _issued_report(report_id: int | None) -> IssuedReport:
    """Return an issued report by its id, or answer 404."""
    for report in list_issued_reports(current_workspace()):
        if report.id == report_id:
            return report
    abort(404)


class _Draft(NamedTuple):
    """The report that a form is about."""

    scope: Scope
    kind: str
    revises: IssuedReport | None


def _requested_draft() -> _Draft:
    """Return the report that the form asks for. A revision covers what its earlier issue did."""
    values = request.values
    revises = _issued_report(values.get("revises", type=int)) if values.get("revises") else None
    wanted = issuing.request_for(revises.coverage) if revises else _requested_report()
    return _Draft(report_scope(current_workspace(), wanted), wanted.kind, revises)


def _fingerprint(concluding_text: ConcludingText) -> str:
    """Return a digest of the product's draft, which changes when the results do."""
    return hashlib.sha256(repr(concluding_text).encode()).hexdigest()[:16]


def _draft_page(draft: _Draft, document: Document | None = None) -> str:
    """Return the form for a report's text. If it was issued before, the form is that of a revision."""
    coverage = draft.revises.coverage if draft.revises else issuing.coverage_of(draft.scope, draft.kind)
    suggested = draft_concluding_text(draft.scope)
    return render_template(
        "report_draft.html",
        title=_TITLES[draft.kind],
        coverage=coverage,
        latest_issue=issuing.latest_revision(list_issued_reports(current_workspace()), coverage),
        suggested=suggested,
        fingerprint=_fingerprint(suggested),
        formats=_FORMAT_NAMES,
        max_text_length=issuing.MOST_TEXT_CHARACTERS,
        max_reason_length=issuing.MOST_REASON_CHARACTERS,
        document=document,
    )


@blueprint.get("/reports/draft")
def show_draft() -> ResponseReturnValue:
    """Show the conclusions and recommendations for the engineer to edit."""
    require_engineer()
    try:
        return _draft_page(_requested_draft())
    except InputError as error:
        return _index_with_error(error)


def _typed_concluding_text() -> ConcludingText:
    form = request.form
    return issuing.checked_concluding_text(
        ConcludingText(form.get("conclusions", ""), form.get("recommendations", ""))
    )


@blueprint.post("/reports/draft")
def preview() -> ResponseReturnValue:
    """Show the report with the engineer's text below the form, or send it as a file. Nothing is kept."""
    concluding_text, draft = _typed_concluding_text(), _requested_draft()
    suffix = format_of_suffix(request.form["format"]) if "format" in request.form else None
    document = compose_report(draft.scope, draft.kind, concluding_text)
    if suffix:
        return _attachment(render_report(document, suffix), f"{draft.kind}-{draft.scope.dates[1]}.{suffix}")
    return _draft_page(draft, document)


@blueprint.post("/reports/issue")
def issue() -> ResponseReturnValue:
    """Issue the report, unless its results have changed since the engineer saw them."""
    author, concluding_text = form_author(), _typed_concluding_text()
    if snapshot(current_workspace()).has_unanalysed_changes:
        run_cycle(current_workspace(), will_run_again=True)
    scope, kind, revises = _requested_draft()
    if request.form.get("fingerprint") != _fingerprint(draft_concluding_text(scope)):
        raise InputError(
            say(
                "The results have changed since this page was opened, so nothing was issued. "
                "Compare your text with the new draft below it, and issue again."
            )
        )
    issued = issuing.issue_report(
        scope, kind, author, concluding_text, revises, request.form.get("reason", "")
    )
    if issued.revision:
        flash_notice(
            say("Issued {number}, revision {revision}.", number=issued.number, revision=issued.revision)
        )
    else:
        flash_notice(say("Issued {number}.", number=issued.number))
    return redirect(url_for(".index"))


@blueprint.get("/reports/issued/<int:report_id>.<suffix>")
def issued_file(report_id: int, suffix: str) -> Response:
    """Send a report byte for byte as it was issued."""
    report = _issued_report(report_id) if suffix in REPORT_FORMATS else abort(404)
    content = issued_reports.issued_file(current_workspace(), report, suffix)
    return _attachment(content, report.file_name(suffix))


@blueprint.get("/reports/template.docx")
def word_template() -> Response:
    """Send the site's Word template, or one to start from."""
    content = stationery.file_content(current_workspace(), "template") or starter_template(
        current_localiser()
    )
    return _attachment(content, "template.docx")


@blueprint.post("/reports/stationery/<any(logo, template):kind>")
def save_stationery(kind: stationery.StationeryKind) -> ResponseReturnValue:
    """Check an uploaded logo or Word template, and save it for later reports."""
    author, file = form_author(), request.files.get("file")
    if not file or not file.filename:
        raise InputError(say("Choose a file first."))
    content = (checked_logo if kind == "logo" else checked_template)(file.read())
    stationery.store_file(
        current_workspace(), kind, printable(file.filename)[:MAX_NAME_LENGTH], content, author
    )
    flash_notice(say("The file is kept. Reports use it from now on."))
    return redirect(url_for(".index"))


@blueprint.post("/reports/stationery/<any(logo, template):kind>/remove")
def remove_stationery(kind: stationery.StationeryKind) -> ResponseReturnValue:
    """Remove the logo or the template."""
    stationery.remove_file(current_workspace(), kind, form_author())
    flash_notice(say("The file is removed. Issued reports stay as they were."))
    return redirect(url_for(".index"))
