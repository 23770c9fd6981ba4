"""The commands that write, issue and list reports."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from monitor.cli.output import format_minute, print_json, print_message, print_table, progress
from monitor.cli.root import FILE, author, cli, json_option, open_project, who_option
from monitor.errors import InputError
from monitor.phrases import LANGUAGES, say

if TYPE_CHECKING:
    from monitor.project.admin.issued_reports import IssuedReport
    from monitor.project.workspace import Workspace


@cli.command()
@click.argument("kind", type=click.Choice(["daily", "weekly", "monthly", "final"]))
@click.option(
    "--output",
    type=FILE,
    help="The suffix picks the format: .html, .pdf, .docx, .xlsx.  [default: HTML in reports/]",
)
@click.option("--from", "first", metavar="DATE", help="The period's first day.")
@click.option("--to", "last", metavar="DATE", help="Its last day.  [default: up to the latest run]")
@click.option("--drive", help="Only this drive.")
@click.option("--language", type=click.Choice(LANGUAGES), help="[default: the site's]")
@click.option(
    "--issue", "is_issued", is_flag=True, help="Number it and keep it, with the drafted conclusions."
)
@click.option("--revise", "number", metavar="NUMBER", help="Issue a revision of this report.")
@click.option("--why", default="", help="The reason for the revision.")
@who_option
def report(
    kind: str,
    output: Path | None,
    first: str | None,
    last: str | None,
    drive: str | None,
    language: str | None,
    is_issued: bool,
    number: str | None,
    why: str,
    who: str | None,
) -> None:
    """Write a daily, weekly, monthly or final report."""
    from monitor.clock import parse_day
    from monitor.project.admin.issued_reports import list_issued_reports
    from monitor.reports import issuing
    from monitor.reports.writing import ReportRequest, format_of_suffix, report_scope, write_report

    project, revises = open_project(), None
    request = ReportRequest(kind, parse_day(first), parse_day(last), drive, language)
    if number is not None:
        revises = issuing.revisions_of(list_issued_reports(project), number)[-1]
        if request != ReportRequest(revises.coverage.kind):
            raise InputError(
                say("A revision keeps its report's kind, period, drive and language. Give only the kind.")
            )
        request = issuing.request_for(revises.coverage)
    elif why:
        raise InputError(say("--why is the reason for a revision. Give --revise too."))
    with progress() as on_progress:
        if is_issued or revises:
            format_of_suffix(output.suffix if output else "html")  # before a number is spent
            issued = issuing.issue_report(
                report_scope(project, request, on_progress), kind, author(who), None, revises, why
            )
            print_message(
                say("Issued {number}, revision {revision}.", number=issued.number, revision=issued.revision)
            )
            path = _write_issued(project, issued, output)
        else:
            path = write_report(project, request, output, on_progress)
    print_message(say("Wrote {path}", path=str(path)))


@cli.command()
@click.argument("number", required=False)
@click.option("--revision", type=int, help="0 is the first issue.  [default: the latest]")
@click.option(
    "--output",
    type=FILE,
    help="The suffix picks the format: .html, .pdf, .docx, .xlsx.  [default: HTML in reports/]",
)
@json_option
def reports(number: str | None, revision: int | None, output: Path | None, as_json: bool) -> None:
    """List the issued reports, or write one as it was issued."""
    from monitor.project.admin.issued_reports import list_issued_reports
    from monitor.reports.issuing import revisions_of

    project = open_project()
    if number is None:
        if output or revision is not None:
            raise InputError(say("Give the number of the report to write."))
        return _print_register(project, as_json)
    matches = [
        issued
        for issued in revisions_of(list_issued_reports(project), number)
        if revision in (None, issued.revision)
    ]
    if not matches:
        raise InputError(say("{number} has no revision {revision}.", number=number, revision=revision or 0))
    print_message(say("Wrote {path}", path=str(_write_issued(project, matches[-1], output))))


def _write_issued(project: "Workspace", issued: "IssuedReport", output: Path | None) -> Path:
    from monitor.project.admin.issued_reports import issued_file
    from monitor.project.workspace import write_atomically
    from monitor.reports.writing import format_of_suffix

    output = output or project.subfolder("reports") / issued.file_name("html")
    content = issued_file(project, issued, format_of_suffix(output.suffix))
    output.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(output, content)
    return output


def _print_register(project: "Workspace", as_json: bool) -> None:
    from monitor import clock
    from monitor.project.admin.issued_reports import ReadingDigests, list_issued_reports

    digests = ReadingDigests(project)
    rows = [
        {
            "number": issued.number,
            "revision": issued.revision,
            "kind": issued.coverage.kind,
            "first_day": str(issued.coverage.first_day),
            "last_day": str(issued.coverage.last_day),
            "drive": issued.coverage.drive or None,
            "language": issued.coverage.language,
            "time": clock.iso(issued.time_s, project.zone),
            "who": issued.who,
            "why": issued.reason or None,
            "readings_changed": digests.digest_of(issued.coverage) != issued.readings_digest,
        }
        for issued in list_issued_reports(project)
    ]
    if as_json:
        return print_json(rows)
    headings = (
        say("Number"),
        say("Revision"),
        say("From"),
        say("Until"),
        say("Drive"),
        say("Issued by"),
        say("Reason for the revision"),
        say("Issued on"),
        say("Remark"),
    )
    cells = [
        [
            *(row[key] for key in ("number", "revision", "first_day", "last_day", "drive", "who", "why")),
            format_minute(str(row["time"])),
            say("Its readings have changed since.") if row["readings_changed"] else "",
        ]
        for row in rows
    ]
    print_table(headings, cells, say("No report has been issued."))
