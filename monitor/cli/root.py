"""The `monitor` command group, and the options and lookups that its commands share."""

import logging
import os
import tempfile
import traceback
from pathlib import Path
from typing import TYPE_CHECKING

import click

from monitor.cli.help import RootGroup
from monitor.cli.invocation import invocation
from monitor.cli.output import print_message
from monitor.locale.choice import VARIABLE, environment_language
from monitor.phrases import LANGUAGES, Phrase, joined, say

if TYPE_CHECKING:
    from monitor.project.workspace import Workspace

FILE = click.Path(dir_okay=False, path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
drive_option = click.option("--drive", default="", help="Where twin tubes share chainages.")
who_option = click.option("--by", "who", metavar="NAME", help="Who is doing this.  [default: your login]")
why_option = click.option("--why", required=True, help="The reason, for the log.")
note_option = click.option("--why", default="", help="A note, for the log.")


@click.group(
    cls=RootGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="tunnel-monitor")
def cli() -> None:
    """Tunnel deformation monitoring. New here? Try 'monitor demo'."""
    if os.environ.get(VARIABLE) and not environment_language():  # no reason to keep a service from starting
        print_message(
            say("MONITOR_LANGUAGE is ignored, as it is not one of {known}.", known=joined(LANGUAGES))
        )
    # What matters reaches the user through results and errors; without a handler, logging prints tracebacks.
    logging.getLogger().addHandler(logging.NullHandler())


def project_folder() -> Path:
    """Return the folder that --project names, or the current one."""
    return invocation().folder


def open_project() -> "Workspace":
    """Return the project, with its settings read and its database up to date."""
    from monitor.project.workspace import open_workspace

    return open_workspace(project_folder())


def author(who: str | None) -> str:
    """Return the name for the log of changes: that of --by, or else the login."""
    from monitor.project.workspace import current_user

    return current_user() if who is None else who


def log_failure() -> Phrase:
    """Write the current traceback to a temporary file, and return a sentence that says where it is."""
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="monitor-", suffix=".log", delete=False
        ) as file:
            file.write(traceback.format_exc())
    except OSError:
        return say("Set MONITOR_DEBUG=1 to see the details.")
    return say("Please report it, with {file}.", file=file.name)
