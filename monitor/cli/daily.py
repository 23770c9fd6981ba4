"""The commands of the daily job."""

from pathlib import Path

import click

from monitor.cli.invocation import invocation
from monitor.cli.output import progress, show, tell
from monitor.cli.root import FOLDER, cli, project_folder, workspace
from monitor.phrases import LANGUAGES, say


@cli.command()
@click.argument("folder", metavar="[DIR]", type=FOLDER, default="monitor-demo")
def demo(folder: Path) -> None:
    """Make a sample project and run the whole job on it."""
    from monitor.project.cycle.run import run_cycle
    from monitor.reports.writing import Request, write_report
    from monitor.service.demo import make_demo

    sample = make_demo(folder)
    with progress() as shown:
        summary = run_cycle(sample, progress=shown)
        path = write_report(sample, Request("daily"), progress=shown)
    tell(*summary.lines(), "")
    tell(say("The data is generated. Next: monitor --project {folder} serve", folder=str(sample.folder)))
    show(say("Report: {path}", path=str(path.resolve())))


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
    made = create_workspace(folder, timezone, language or "en")
    tell(
        say(
            "Made {path} (time zone {zone}). Set the size and limits there.",
            path=str(folder / "site.toml"),
            zone=made.site.timezone,
        ),
        say("Next: monitor --project {folder} import FILE", folder=str(folder)),
    )


@cli.command()
@click.option("--as-of", metavar="TIME", help="Set the clock, and hide later readings. Sends nothing.")
def run(as_of: str | None) -> None:
    """One cycle: inbox, analysis, alerts, messages."""
    from monitor.project.cycle.worker_process import second_core

    # Started first, so that it imports lmfit while this process reads the database.
    with second_core() as helper, progress() as shown:
        from monitor import clock
        from monitor.project.cycle.run import run_cycle

        project = workspace()
        summary = run_cycle(
            project, None if as_of is None else clock.parse(as_of, project.zone), shown, helper
        )
    tell(*summary.lines())
    if as_of is None:
        from monitor.service.delivery import deliver

        tell(*deliver(project))


@cli.command()
def watch() -> None:
    """Run the cycle and the reports on the schedule."""
    from monitor.service.watch import Service, running, wait_for_stop

    with running(Service(project_folder())):
        wait_for_stop()
