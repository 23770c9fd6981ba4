"""What one call of the program knows before any project is opened."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import click

from monitor.errors import InputError
from monitor.locale.choice import terminal_language
from monitor.phrases import say

FOLDER = click.Path(file_okay=False, path_type=Path)


@dataclass
class Invocation:
    """The project that was named, and the language to answer in. A command may set another language."""

    named_folder: Path | None = None

    @property
    def folder(self) -> Path:
        """The project's folder, which is the current one unless --project names another."""
        return self.named_folder or Path()

    @cached_property
    def language(self) -> str:
        """The language of output and errors."""
        return terminal_language(self.folder)


def invocation() -> Invocation:
    """Return the call under way."""
    context = click.get_current_context(silent=True)
    return context.find_root().ensure_object(Invocation) if context else Invocation()


def _name_project(_context: click.Context, _option: click.Parameter, folder: Path | None) -> None:
    if folder is None:
        return
    call = invocation()
    if call.named_folder and call.named_folder.resolve() != folder.resolve():
        raise InputError(
            say(
                "--project names two folders, {first} and {second}. Give only one.",
                first=str(call.named_folder),
                second=str(folder),
            )
        )
    call.named_folder = folder


project_option = click.option(
    "--project",
    type=FOLDER,
    metavar="DIR",
    help="The project.  [default: this folder]",
    callback=_name_project,
    expose_value=False,
    is_eager=True,  # so that --help is in the project's language
)
