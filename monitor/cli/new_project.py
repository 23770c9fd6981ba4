"""The commands that make a project."""

from pathlib import Path

import click

from monitor.cli.invocation import FOLDER, invocation
from monitor.cli.output import print_message, print_result, progress
from monitor.cli.root import cli
from monitor.phrases import LANGUAGES, say


@cli.command()
@click.argument("folder", metavar="[DIR]", type=FOLDER, default="monitor-demo")
def demo(folder: Path) -> None:
    """Make a sample project and run the whole job on it."""
    from monitor.project.cycle.run import run_cycle
    from monitor.reports.writing import ReportRequest, write_report
    from monitor.service.demo import make_demo

    sample = make_demo(folder)
    with progress() as on_progress:
        summary = run_cycle(sample, progress=on_progress)
        path = write_report(sample, ReportRequest("daily"), progress=on_progress)
    print_message(*summary.lines(), "")
    print_message(
        say("The data is generated. Next: monitor --project {folder} serve", folder=str(sample.folder))
    )
    print_result(say("Report: {path}", path=str(path.resolve())))


@cli.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option("--timezone", metavar="ZONE", help="Such as Asia/Shanghai.  [default: this computer's]")
@click.option(
    "--language",
    type=click.Choice(LANGUAGES),
    help="Of pages, reports, messages and commands.  [default: en]",
)
def init(folder: Path, timezone: str | None, language: str | None) -> None:
    """Make a project with a commented site.toml."""
    from monitor.project.workspace import create_workspace

    if language:
        invocation().language = language
    project = create_workspace(folder, timezone, language or "en")
    print_message(
        say(
            "Made {path} (time zone {zone}). Set the size and limits there.",
            path=str(folder / "site.toml"),
            zone=project.site.timezone,
        ),
        say("Next: monitor --project {folder} import FILE", folder=str(folder)),
    )
