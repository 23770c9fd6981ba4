"""What one call of the program knows before any project is opened."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import click

from monitor.locale.choice import terminal_language


@dataclass
class Invocation:
    """The project that was named, and the language to answer in. A command may set another language."""

    folder: Path = Path()

    @cached_property
    def language(self) -> str:
        """The language of output and errors."""
        return terminal_language(self.folder)


def invocation() -> Invocation:
    """Return the call under way."""
    context = click.get_current_context(silent=True)
    return context.find_root().ensure_object(Invocation) if context else Invocation()
