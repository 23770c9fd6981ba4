"""The page of the reports."""

import io

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.project.snapshot import snapshot
from monitor.reports.writing import KINDS, Request, known_format, make_report, rendered
from monitor.terms import REPORT_FORMATS
from monitor.web.context import workspace

reports = Blueprint("reports", __name__)


@reports.get("/reports")
def listing() -> str:
    titles = {kind: title for kind, (title, *_) in KINDS.items()}
    return render_template(
        "reports.html", titles=titles, formats=REPORT_FORMATS, drives=snapshot(workspace()).places.drives
    )


@reports.get("/reports/download")
def download() -> ResponseReturnValue:
    given, suffix = request.args.get, known_format(request.args.get("format", "pdf"))
    first, last = (clock.parse_day(given(name) or None) for name in ("from", "to"))
    document, name = make_report(
        workspace(),
        Request(given("kind", "daily"), first, last, given("drive") or None, given("language") or None),
    )
    return send_file(
        io.BytesIO(rendered(document, suffix)), as_attachment=True, download_name=f"{name}.{suffix}"
    )
