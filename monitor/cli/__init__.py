"""The `monitor` command.

Arguments come in; tables, JSON and an exit status go out. Each command calls `monitor.project` or a layer
above it, and holds no logic of its own. Start with `COMMANDS_BY_TASK` in help.py, and then root.py. A command
imports what it needs when it runs, so that `--help` is instant. Its docstring is its help.
"""

import gc
import io
import os
import sys

import click

from monitor.cli import (  # noqa: F401 (importing a module adds its commands)
    accounts,
    advice,
    alerts,
    calculating,
    editing,
    forecasting,
    importing,
    maintenance,
    new_project,
    provenance,
    renaming,
    reporting,
    running,
    status,
    validation,
)
from monitor.cli.invocation import Invocation
from monitor.cli.root import cli, log_failure
from monitor.errors import InputError, MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import Phrase, say


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and exit. An error becomes one message, with status 2 for refused input and else 1."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads costs more than they save
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe defaults to a code page that cannot hold every name.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    call = Invocation()
    try:
        cli.main(arguments, prog_name="monitor", windows_expand_args=False, obj=call)
    except MonitorError as error:
        _fail(call, error.phrase, 2 if isinstance(error, InputError) else 1)
    except OSError as error:
        cause = system_cause(error)
        message = say("{place}: {cause}.", place=str(error.filename), cause=cause)
        _fail(call, message if error.filename else say("{cause}.", cause=cause), 1)
    except Exception as error:
        if os.environ.get("MONITOR_DEBUG"):
            raise
        message = say("Unexpected failure ({cause}).", cause=f"{type(error).__name__}: {error}")
        _fail(call, message.with_hint(log_failure()), 1)


def _fail(call: Invocation, message: Phrase, exit_status: int) -> None:
    click.echo(say("Error: {message}", message=message).terminal_text(call.language), err=True)
    sys.exit(exit_status)


def run_as_program() -> None:
    """Run `main` as a process of its own, with the garbage collector tuned for a quick start and exit."""
    # Importing the libraries makes a million objects that live for good. At the default threshold the
    # collector goes through them again and again, and once more at exit.
    gc.set_threshold(100_000)
    try:
        main()
    finally:
        gc.freeze()
