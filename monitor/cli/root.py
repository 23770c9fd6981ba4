"""The command group, and what its commands share."""

import logging
import os
import tempfile
import traceback
from pathlib import Path
from typing import TYPE_CHECKING

import click

from monitor.cli.help import Group
from monitor.cli.invocation import invocation
from monitor.cli.output import tell
from monitor.locale.choice import VARIABLE, environment_language
from monitor.phrases import LANGUAGES, Phrase, joined, say

if TYPE_CHECKING:
    from monitor.project.workspace import Workspace

FOLDER = click.Path(file_okay=False, path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
drive_option = click.option("--drive", default="", help="Where twin tubes share chainages.")
who_option = click.option("--by", "who", metavar="NAME", help="Who is doing this.  [default: your login]")


def _name_project(_context: click.Context, _option: click.Parameter, folder: Path) -> None:
    invocation().folder = folder


@click.group(cls=Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--project",
    type=FOLDER,
    default=".",
    metavar="DIR",
    help="The project.  [default: this folder]",
    callback=_name_project,
    expose_value=False,
    is_eager=True,  # so that --help is in the project's language
)
@click.version_option(package_name="tunnel-monitor")
def cli() -> None:
    """Tunnel deformation monitoring. New here? Try 'monitor demo'."""
    if os.environ.get(VARIABLE) and not environment_language():  # no reason to keep a service from starting
        tell(say("MONITOR_LANGUAGE is ignored, as it is not one of {known}.", known=joined(LANGUAGES)))
    # What matters reaches the user through results and errors; without a handler, logging prints tracebacks.
    logging.getLogger().addHandler(logging.NullHandler())


def project_folder() -> Path:
    return invocation().folder


def workspace() -> "Workspace":
    from monitor.project.workspace import open_workspace

    return open_workspace(project_folder())


def person(who: str | None) -> str:
    from monitor.project.workspace import current_user

    return current_user() if who is None else who


def log_failure() -> Phrase:
    """Keep the traceback out of the user's way, and say where it is."""
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="monitor-", suffix=".log", delete=False
        ) as file:
            file.write(traceback.format_exc())
    except OSError:
        return say("Set MONITOR_DEBUG=1 to see the details.")
    return say("Please report it, with {file}.", file=file.name)
