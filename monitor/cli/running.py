"""The commands that run the cycle: once, on the schedule, or with the web page."""

import logging
from functools import partial

import click

from monitor.cli.output import print_message, progress
from monitor.cli.root import cli, open_project, project_folder
from monitor.phrases import say


@cli.command()
@click.option("--as-of", metavar="TIME", help="Set the clock, and hide later readings. Sends nothing.")
def run(as_of: str | None) -> None:
    """Read the inbox, analyse, raise alerts and send messages, once."""
    from monitor.project.cycle.worker_process import analysis_worker

    # Started first, so that it imports lmfit while this process reads the database.
    with analysis_worker() as worker, progress() as on_progress:
        from monitor import clock
        from monitor.project.cycle.run import run_cycle

        project = open_project()
        summary = run_cycle(
            project, None if as_of is None else clock.parse(as_of, project.zone), on_progress, worker
        )
    print_message(*summary.lines())
    if as_of is None:
        from monitor.service.delivery import deliver

        print_message(*deliver(project))


@cli.command()
def watch() -> None:
    """Run the cycle and the reports on the schedule."""
    from monitor.service.watch import Service, run_in_background, wait_for_stop

    with run_in_background(Service(project_folder())):
        wait_for_stop()


@cli.command()
@click.option("--port", type=click.IntRange(0, 65_535), help="[default: 8765, or port under [web]]")
@click.option("--host", help="Any address but loopback needs sign-in.  [default: 127.0.0.1]")
def serve(port: int | None, host: str | None) -> None:
    """Run 'watch' with the web page.

    In an empty or new folder it makes the project, and the page leads through its setup.
    """
    from monitor.project.configuration.first_start import make_project_if_new
    from monitor.service.watch import Service, run_in_background, wait_for_stop
    from monitor.web.app import create_app, serve_in_background

    make_project_if_new(project_folder())
    service = Service(project_folder())
    settings = service.workspace.site.web
    app = create_app(lambda: service.workspace, host or settings.host, partial(setattr, service, "workspace"))
    with (
        serve_in_background(app, host or settings.host, settings.port if port is None else port) as address,
        run_in_background(service),
    ):
        logging.getLogger("monitor").info(say("The page is at {address}", address=address))
        wait_for_stop()
