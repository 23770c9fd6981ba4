"""The service's log, in a file and on the console.

A phrase that is logged, as the message or as an argument, is in English in the file and translated on the
console.
"""

import logging
import queue
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from logging.handlers import RotatingFileHandler
from pathlib import Path

from monitor.locale.choice import terminal_language
from monitor.phrases import Phrase
from monitor.project.workspace import Workspace

CONSOLE_BACKLOG = 1000  # lines; beyond this they are in the file only
CONSOLE_WAIT_S = 2.0  # how long a stopping service waits for the console to print its last lines
LOG_FILE_BYTES, OLD_LOG_FILES = 2_000_000, 5


def _translated(record: logging.LogRecord, language: str) -> str:
    """Return a record's message, with each of its phrases in a language."""

    def worded(part: object) -> object:
        return part.terminal_text(language) if isinstance(part, Phrase) else part

    translated = copy(record)
    translated.msg = worded(record.msg)
    if isinstance(record.args, tuple):
        translated.args = tuple(map(worded, record.args))
    return translated.getMessage()


class _LogFile(RotatingFileHandler):
    """Loses a line that cannot be written. A full disk must not bury the screen in logging's tracebacks."""

    def handleError(self, record: logging.LogRecord) -> None:
        pass


class _Console(logging.Handler):
    """Prints from a thread of its own, without tracebacks.

    A click in a Windows console, or a full pipe, blocks whatever writes to it. That must never be a job.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._lines: queue.Queue[str | None] = queue.Queue(CONSOLE_BACKLOG)
        self._printer = threading.Thread(target=self._print, daemon=True)
        self._printer.start()

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(queue.Full):
            time = logging.Formatter().formatTime(record, "%Y-%m-%d %H:%M:%S")
            self._lines.put_nowait(f"{time} {_translated(record, terminal_language(self._folder))}")

    def _print(self) -> None:
        for line in iter(self._lines.get, None):
            with suppress(OSError, ValueError):  # the console has been closed
                print(line, file=sys.stderr, flush=True)

    def close(self) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(None)
        self._printer.join(CONSOLE_WAIT_S)
        super().close()


@contextmanager
def service_log(workspace: Workspace) -> Iterator[None]:
    """Write the product's log to logs/monitor.log and to the console while the block runs."""
    path = workspace.subfolder("logs") / "monitor.log"
    file = _LogFile(path, maxBytes=LOG_FILE_BYTES, backupCount=OLD_LOG_FILES, encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    handlers, logger = [file, _Console(workspace.folder)], logging.getLogger("monitor")
    logger.setLevel(logging.INFO)
    for handler in handlers:
        logger.addHandler(handler)
    try:
        yield
    finally:
        for handler in handlers:
            logger.removeHandler(handler)
            handler.close()
