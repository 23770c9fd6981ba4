"""The command group, and what its commands share."""

import logging
import tempfile
import traceback
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from monitor.project.workspace import Workspace

FOLDER = click.Path(file_okay=False, path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
drive_option = click.option("--drive", default="", help="Where twin tubes share chainages.")
who_option = click.option("--by", "who", metavar="NAME", help="Who is doing this.  [default: your login]")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--project", type=FOLDER, default=".", metavar="DIR", help="The project.  [default: this folder]"
)
@click.version_option(package_name="tunnel-monitor")
@click.pass_context
def cli(context: click.Context, project: Path) -> None:
    """Tunnel deformation monitoring. New here? Try 'monitor demo'."""
    context.obj = project
    # What matters reaches the user through results and errors; without a handler, logging prints tracebacks.
    logging.getLogger().addHandler(logging.NullHandler())


def project_folder() -> Path:
    return click.get_current_context().obj


def workspace() -> "Workspace":
    from monitor.project.workspace import open_workspace

    return open_workspace(project_folder())


def person(who: str | None) -> str:
    from monitor.project.workspace import current_user

    return current_user() if who is None else who


def log_failure() -> str:
    """Keep the traceback out of the user's way, and say where it is."""
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="monitor-", suffix=".log", delete=False
        ) as file:
            file.write(traceback.format_exc())
    except OSError:
        return "Set MONITOR_DEBUG=1 to see the details."
    return f"Please report it, with {file.name}."
