"""The pages of the reports: download, draft, issue, and the site's logo and Word template."""

import hashlib
import io

from flask import Blueprint, Response, abort, g, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.admin import issued_reports, stationery
from monitor.project.admin.issued_reports import IssuedReport, ReadingDigests, register
from monitor.project.cycle.run import run_cycle
from monitor.project.status.snapshot import snapshot
from monitor.reports import issuing
from monitor.reports.content.conclusions import Opinion, drafted
from monitor.reports.content.scope import Scope
from monitor.reports.document import Document, printable
from monitor.reports.stationery import checked_logo, checked_template, starter_template
from monitor.reports.writing import KINDS, Request, compose, known_format, make_report, rendered, report_scope
from monitor.terms import REPORT_FORMATS
from monitor.web.context import localiser, need_engineer, notice, person, workspace

reports = Blueprint("reports", __name__)

SHOWN = 40  # issued reports, until all are asked for
_TITLES = {kind: title for kind, (title, *_) in KINDS.items()}
_FORMAT_NAMES = dict(zip(REPORT_FORMATS, ("PDF", "HTML", "Word", "Excel"), strict=True))


@reports.get("/reports")
def listing() -> str:
    """Show the form for a new report, those that were issued, and the logo and template."""
    issued = register(workspace())[::-1]
    latest = {one.number: one for one in reversed(issued)}
    shown = issued if "all" in request.args else issued[:SHOWN]
    digests = ReadingDigests(workspace()) if shown else None
    return render_template(
        "reports.html",
        titles=_TITLES,
        formats=_FORMAT_NAMES,
        drives=snapshot(workspace()).places.drives,
        issued=shown,
        more=len(issued) > len(shown),
        latest=latest,
        changed=[one.id for one in shown if digests and digests.of(one.coverage) != one.readings_digest],
        kept=stationery.names(workspace()),
        logo=stationery.content(workspace(), "logo"),
    )


def _refused(error: InputError) -> ResponseReturnValue:
    """Show the form again, since a link or a query has no page of its own to go back to."""
    g.problem, g.page = localiser().tell(error.phrase), url_for("reports.listing")
    return listing(), 400


def _attachment(content: bytes, name: str) -> Response:
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def _request() -> Request:
    given = request.values.get
    first, last = (clock.parse_day(given(name) or None) for name in ("from", "to"))
    return Request(given("kind", "daily"), first, last, given("drive") or None, given("language") or None)


@reports.get("/reports/download")
def download() -> ResponseReturnValue:
    """Send a report that is marked as not issued."""
    try:
        suffix = known_format(request.args.get("format", "pdf"))
        document, name = make_report(workspace(), _request())
    except InputError as error:
        return _refused(error)
    return _attachment(rendered(document, suffix), f"{name}.{suffix}")


def _issued(report_id: int | None) -> IssuedReport:
    return next((one for one in register(workspace()) if one.id == report_id), None) or abort(404)


def _subject() -> tuple[Scope, str, IssuedReport | None]:
    """Return the scope and kind of the report that a form is about, and the issue that it revises."""
    revises = _issued(request.values.get("revises", type=int)) if request.values.get("revises") else None
    wanted = issuing.request_for(revises.coverage) if revises else _request()
    return report_scope(workspace(), wanted), wanted.kind, revises


def _fingerprint(opinion: Opinion) -> str:
    return hashlib.sha256(repr(opinion).encode()).hexdigest()[:16]


def _draft_page(
    scope: Scope, kind: str, revises: IssuedReport | None, preview: Document | None = None
) -> str:
    """A report that has been issued can only be revised, so its page is that of a revision."""
    coverage = revises.coverage if revises else issuing.coverage_of(scope, kind)
    own, latest = drafted(scope), issuing.latest_of(register(workspace()), coverage)
    return render_template(
        "report_draft.html",
        title=_TITLES[kind],
        coverage=coverage,
        latest=latest,
        drafted=own,
        fingerprint=_fingerprint(own),
        formats=_FORMAT_NAMES,
        longest_text=issuing.LONGEST_TEXT,
        longest_reason=issuing.LONGEST_REASON,
        preview=preview,
    )


@reports.get("/reports/draft")
def draft() -> ResponseReturnValue:
    """Show the conclusions and recommendations for the engineer to edit."""
    need_engineer()
    try:
        return _draft_page(*_subject())
    except InputError as error:
        return _refused(error)


def _typed_opinion() -> Opinion:
    return issuing.checked_opinion(
        Opinion(*(request.form.get(name, "") for name in ("conclusions", "recommendations")))
    )


@reports.post("/reports/draft")
def preview() -> ResponseReturnValue:
    """Show the report with the engineer's text below the form, or send it as a file. Nothing is kept."""
    opinion, (scope, kind, revises) = _typed_opinion(), _subject()
    suffix = known_format(request.form["format"]) if "format" in request.form else None
    document = compose(scope, kind, opinion)
    if suffix:
        return _attachment(rendered(document, suffix), f"{kind}-{scope.dates[1]}.{suffix}")
    return _draft_page(scope, kind, revises, document)


@reports.post("/reports/issue")
def issue() -> ResponseReturnValue:
    """Issue the report, unless its results have changed since the engineer saw them."""
    who, opinion = person(), _typed_opinion()
    if snapshot(workspace()).behind:
        run_cycle(workspace(), patient=True)
    scope, kind, revises = _subject()
    if request.form.get("fingerprint") != _fingerprint(drafted(scope)):
        raise InputError(
            say(
                "The results have changed since this page was opened, so nothing was issued. "
                "Compare your text with the new draft below it, and issue again."
            )
        )
    issued = issuing.issue(scope, kind, who, opinion, revises, request.form.get("reason", ""))
    if issued.revision:
        notice(say("Issued {number}, revision {revision}.", number=issued.number, revision=issued.revision))
    else:
        notice(say("Issued {number}.", number=issued.number))
    return redirect(url_for("reports.listing"))


@reports.get("/reports/issued/<int:report_id>.<suffix>")
def issued_file(report_id: int, suffix: str) -> Response:
    """Send a report byte for byte as it was issued."""
    report = _issued(report_id) if suffix in REPORT_FORMATS else abort(404)
    return _attachment(issued_reports.issued_file(workspace(), report, suffix), report.file_name(suffix))


@reports.get("/reports/template.docx")
def template() -> Response:
    """Send the site's Word template, or one to start from."""
    return _attachment(
        stationery.content(workspace(), "template") or starter_template(localiser()), "template.docx"
    )


@reports.post("/reports/stationery/<any(logo, template):kind>")
def keep_stationery(kind: stationery.Kind) -> ResponseReturnValue:
    """Check an uploaded logo or template, and keep it."""
    who, file = person(), request.files.get("file")
    if not file or not file.filename:
        raise InputError(say("Choose a file first."))
    checked = (checked_logo if kind == "logo" else checked_template)(file.read())
    stationery.keep(workspace(), kind, printable(file.filename)[:200], checked, who)
    notice(say("The file is kept. Reports use it from now on."))
    return redirect(url_for("reports.listing"))


@reports.post("/reports/stationery/<any(logo, template):kind>/remove")
def remove_stationery(kind: stationery.Kind) -> ResponseReturnValue:
    """Remove the logo or the template."""
    stationery.remove(workspace(), kind, person())
    notice(say("The file is removed. Issued reports stay as they were."))
    return redirect(url_for("reports.listing"))
