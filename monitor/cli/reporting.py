"""The commands that write reports."""

from pathlib import Path

import click

from monitor.cli.output import progress, tell
from monitor.cli.root import FILE, cli, workspace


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
@click.option("--language", type=click.Choice(["en", "zh"]), help="[default: the site's]")
def report(
    kind: str,
    output: Path | None,
    first: str | None,
    last: str | None,
    drive: str | None,
    language: str | None,
) -> None:
    """Write a daily, weekly, monthly or final report."""
    from monitor.clock import parse_day
    from monitor.reports.writing import Request, write_report

    with progress() as shown:
        path = write_report(
            workspace(), Request(kind, parse_day(first), parse_day(last), drive, language), output, shown
        )
    tell(f"Wrote {path}")
