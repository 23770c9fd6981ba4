"""The `monitor` command. Commands import what they need when they run, so that `--help` is instant."""

import gc
import io
import os
import sys

import click

from monitor.cli import (
    accounts,
    calculating,
    daily,
    editing,
    forecasting,
    importing,
    listing,
    operating,
    renaming,
    reporting,
    serving,
)
from monitor.cli.invocation import Invocation
from monitor.cli.root import cli, log_failure
from monitor.errors import InputError, MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import Phrase, say

__all__ = [
    "accounts",
    "calculating",
    "cli",
    "daily",
    "editing",
    "forecasting",
    "importing",
    "listing",
    "main",
    "operating",
    "renaming",
    "reporting",
    "serving",
]


def main(arguments: list[str] | None = None) -> None:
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
        told = say("{place}: {cause}.", place=str(error.filename), cause=cause)
        _fail(call, told if error.filename else say("{cause}.", cause=cause), 1)
    except Exception as error:
        if os.environ.get("MONITOR_DEBUG"):
            raise
        told = say("Unexpected failure ({cause}).", cause=f"{type(error).__name__}: {error}")
        _fail(call, told.hinted(log_failure()), 1)


def _fail(call: Invocation, message: Phrase, status: int) -> None:
    click.echo(say("Error: {message}", message=message).terminal_text(call.language), err=True)
    sys.exit(status)


def run_as_program() -> None:
    # Importing the libraries makes a million objects that live for good. At the default threshold the
    # collector goes through them again and again, and once more at exit.
    gc.set_threshold(100_000)
    try:
        main()
    finally:
        gc.freeze()
