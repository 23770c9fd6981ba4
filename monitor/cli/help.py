"""The classes of the commands, which group and translate `--help`.

locale/extraction.py finds the commands' docstrings and the help of their options.
"""

from copy import copy
from typing import Any

import click

from monitor.cli.invocation import project_option
from monitor.cli.output import language, translated_text
from monitor.locale.help_text import paragraphs
from monitor.phrases import Phrase, catalogue, say

# The order of `monitor --help`. A new command must be listed here.
COMMANDS_BY_TASK = {
    say("Every day"): ("import", "run", "status", "alerts", "report"),
    say("Alerts and sections"): ("ack", "silence", "due", "forecast", "close"),
    say("The support meeting"): ("ahead", "support", "ground", "limits", "lining"),
    say("Type and correct"): ("add", "event", "rezero", "exclude", "undo", "rename", "renamings"),
    say("Look up the record"): ("readings", "imports", "held", "changes", "export", "reports"),
    say("Check forecasts, and calculate"): ("backtest", "replay", "calc"),
    say("Set up and serve"): ("demo", "init", "serve", "watch", "user", "notify"),
    say("Maintain"): ("check", "backup", "restore", "copy-to-postgresql"),
}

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
    messages = catalogue(language())
    return "\n\n".join(messages.get(message, written) for message, written in paragraphs(help_text).items())


class _Formatter(click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, prefix or translated_text(say("Usage:")) + " ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(translated_text(Phrase(heading)))


class Command(click.Command):
    """A command that takes --project, and gives its help in the language of the terminal."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        project_option(self)

    def get_help(self, ctx: click.Context) -> str:
        """Return the help page, written from a translated copy of the command."""
        translation = copy(self)
        translation.help = _translated(self.help)
        translation.params, translation.add_help_option = (
            [copy(parameter) for parameter in self.get_params(ctx)],
            False,
        )
        for parameter in translation.params:
            if isinstance(parameter, click.Option):
                parameter.help = _translated(parameter.help)
        formatter = _Formatter(width=ctx.terminal_width, max_width=ctx.max_content_width)
        translation.format_help(ctx, formatter)
        return formatter.getvalue().rstrip("\n")

    def get_short_help_str(self, limit: int = 45) -> str:
        """Return the whole first paragraph of the help, which Click would cut short."""
        return translated_text(Phrase(next(iter(paragraphs(self.help or "")), "")))


class Group(Command, click.Group):
    """A command that has subcommands, such as `monitor user`."""

    command_class = Command


class RootGroup(Group):
    """`monitor` itself, whose help lists the commands by task."""

    group_class = Group

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write a titled list of commands for each task."""
        for task, names in COMMANDS_BY_TASK.items():
            with formatter.section(task.template):
                formatter.write_dl([(name, self.commands[name].get_short_help_str()) for name in names])
