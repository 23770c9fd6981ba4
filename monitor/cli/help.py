"""Commands whose `--help` is translated. locale/extraction.py finds their docstrings and options' help."""

from copy import copy

import click

from monitor.cli.output import language, worded
from monitor.locale.help_text import paragraphs
from monitor.phrases import Phrase, catalogue, say

# Click supplies these, and they reach the classes below as text.
CLICK_WORDS = (
    say("Options"),
    say("Commands"),
    say("Show this message and exit."),
    say("Show the version and exit."),
)


def _translated(help_text: str | None) -> str | None:
    if not help_text or language() == "en":
        return help_text
    known = catalogue(language())
    return "\n\n".join(known.get(message, written) for message, written in paragraphs(help_text).items())


class _Formatter(click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, prefix or worded(say("Usage:")) + " ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(worded(Phrase(heading)))


class Command(click.Command):
    """A command that gives its help in the language of the terminal."""

    def get_help(self, ctx: click.Context) -> str:
        """Return the help page, written from a translated copy of the command."""
        shown = copy(self)
        shown.help = _translated(self.help)
        shown.params, shown.add_help_option = [copy(one) for one in self.get_params(ctx)], False
        for parameter in shown.params:
            if isinstance(parameter, click.Option):
                parameter.help = _translated(parameter.help)
        formatter = _Formatter(width=ctx.terminal_width, max_width=ctx.max_content_width)
        shown.format_help(ctx, formatter)
        return formatter.getvalue().rstrip("\n")

    def get_short_help_str(self, limit: int = 45) -> str:
        """Return the line for a list of commands. A translation is not cut, as Click cuts only at spaces."""
        first = next(iter(paragraphs(self.help or "")), "")
        translated = worded(Phrase(first))
        return super().get_short_help_str(limit) if translated == first else translated


class Group(Command, click.Group):
    """A group whose commands and subgroups give their help in the language of the terminal."""

    command_class = Command
    group_class = type
