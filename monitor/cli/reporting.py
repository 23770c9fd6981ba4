"""The commands that write, issue and list reports."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from monitor.cli.output import minute, print_json, print_table, progress, tell
from monitor.cli.root import FILE, cli, json_option, person, who_option, workspace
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
    from monitor.project.admin.issued_reports import register
    from monitor.reports import issuing
    from monitor.reports.writing import Request, known_format, report_scope, write_report

    project, revises = workspace(), None
    request = Request(kind, parse_day(first), parse_day(last), drive, language)
    if number is not None:
        revises = issuing.revisions(register(project), number)[-1]
        if request != Request(revises.coverage.kind):
            raise InputError(
                say("A revision keeps its report's kind, period, drive and language. Give only the kind.")
            )
        request = issuing.request_for(revises.coverage)
    elif why:
        raise InputError(say("--why is the reason for a revision. Give --revise too."))
    with progress() as shown:
        if is_issued or revises:
            known_format(output.suffix if output else "html")  # before a number is spent
            issued = issuing.issue(
                report_scope(project, request, shown), kind, person(who), None, revises, why
            )
            tell(say("Issued {number}, revision {revision}.", number=issued.number, revision=issued.revision))
            path = _write_issued(project, issued, output)
        else:
            path = write_report(project, request, output, shown)
    tell(say("Wrote {path}", path=str(path)))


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
    from monitor.project.admin.issued_reports import register
    from monitor.reports.issuing import revisions

    project = workspace()
    if number is None:
        if output or revision is not None:
            raise InputError(say("Give the number of the report to write."))
        return _list(project, as_json)
    found = [one for one in revisions(register(project), number) if revision in (None, one.revision)]
    if not found:
        raise InputError(say("{number} has no revision {revision}.", number=number, revision=revision or 0))
    tell(say("Wrote {path}", path=str(_write_issued(project, found[-1], output))))


def _write_issued(project: "Workspace", issued: "IssuedReport", output: Path | None) -> Path:
    from monitor.project.admin.issued_reports import issued_file
    from monitor.project.workspace import write_whole
    from monitor.reports.writing import known_format

    output = output or project.subfolder("reports") / issued.file_name("html")
    content = issued_file(project, issued, known_format(output.suffix))
    output.parent.mkdir(parents=True, exist_ok=True)
    write_whole(output, content)
    return output


def _list(project: "Workspace", as_json: bool) -> None:
    from monitor import clock
    from monitor.project.admin.issued_reports import ReadingDigests, register

    digests = ReadingDigests(project)
    rows = [
        {
            "number": one.number,
            "revision": one.revision,
            "kind": one.coverage.kind,
            "first_day": str(one.coverage.first_day),
            "last_day": str(one.coverage.last_day),
            "drive": one.coverage.drive or None,
            "language": one.coverage.language,
            "time": clock.iso(one.time_s, project.zone),
            "who": one.who,
            "why": one.reason or None,
            "readings_changed": digests.of(one.coverage) != one.readings_digest,
        }
        for one in register(project)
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
            minute(str(row["time"])),
            say("Its readings have changed since.") if row["readings_changed"] else "",
        ]
        for row in rows
    ]
    print_table(headings, cells, say("No report has been issued."))
