"""The commands of the web page."""

import logging
from functools import partial

import click

from monitor.cli.root import cli, project_folder
from monitor.phrases import say


@cli.command()
@click.option("--port", type=click.IntRange(0, 65_535), help="[default: 8765, or port under [web]]")
@click.option("--host", help="Any address but loopback needs sign-in.  [default: 127.0.0.1]")
def serve(port: int | None, host: str | None) -> None:
    """Run 'watch' with the web page.

    In an empty or new folder it makes the project, and the page leads through its setup.
    """
    from monitor.project.configuration.first_start import make_project_if_new
    from monitor.service.watch import Service, running, wait_for_stop
    from monitor.web.app import create_app, serving

    make_project_if_new(project_folder())
    service = Service(project_folder())
    settings = service.workspace.site.web
    app = create_app(lambda: service.workspace, host or settings.host, partial(setattr, service, "workspace"))
    with (
        serving(app, host or settings.host, settings.port if port is None else port) as address,
        running(service),
    ):
        logging.getLogger("monitor").info(say("The page is at {address}", address=address))
        wait_for_stop()
