"""The `monitor` command. Commands import what they need when they run, so that `--help` is instant."""

import gc
import io
import os
import sys

import click

from monitor.cli import (
    calculating,
    daily,
    editing,
    forecasting,
    importing,
    listing,
    operating,
    reporting,
    serving,
)
from monitor.cli.root import cli, log_failure
from monitor.errors import InputError, MonitorError

__all__ = [
    "calculating",
    "cli",
    "daily",
    "editing",
    "forecasting",
    "importing",
    "listing",
    "main",
    "operating",
    "reporting",
    "serving",
]


def main(arguments: list[str] | None = None) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads costs more than they save
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe defaults to a code page that cannot hold every name.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        cli.main(arguments, prog_name="monitor", windows_expand_args=False)
    except MonitorError as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}.", 1)
    except Exception as error:
        if os.environ.get("MONITOR_DEBUG"):
            raise
        _fail(f"Unexpected failure ({type(error).__name__}: {error}). {log_failure()}", 1)


def _fail(message: str, status: int) -> None:
    click.echo(f"Error: {message}", err=True)
    sys.exit(status)


def run_as_program() -> None:
    # Importing the libraries makes a million objects that live for good. At the default threshold the
    # collector goes through them again and again, and once more at exit.
    gc.set_threshold(100_000)
    try:
        main()
    finally:
        gc.freeze()
