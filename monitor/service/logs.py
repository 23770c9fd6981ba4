"""The service's log, in a file and on the console."""

import logging
import queue
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler

from monitor.project.workspace import Workspace

CONSOLE_BACKLOG = 1000  # lines; beyond this they are in the file only
LAST_LINES_S = 2.0  # how long a stopping service waits for the console


class _Console(logging.Handler):
    """Prints from a thread of its own, without tracebacks.

    A click in a Windows console, or a full pipe, blocks whatever writes to it. That must never be a job.
    """

    def __init__(self) -> None:
        super().__init__()
        self._lines: queue.Queue[str | None] = queue.Queue(CONSOLE_BACKLOG)
        self._printer = threading.Thread(target=self._print, daemon=True)
        self._printer.start()

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(queue.Full):
            time = logging.Formatter().formatTime(record, "%Y-%m-%d %H:%M:%S")
            self._lines.put_nowait(f"{time} {record.getMessage()}")

    def _print(self) -> None:
        for line in iter(self._lines.get, None):
            with suppress(OSError, ValueError):  # the console has been closed
                print(line, file=sys.stderr, flush=True)

    def close(self) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(None)
        self._printer.join(LAST_LINES_S)
        super().close()


@contextmanager
def service_log(workspace: Workspace) -> Iterator[None]:
    """Write the product's log to logs/monitor.log and to the console while the block runs."""
    file = RotatingFileHandler(
        workspace.subfolder("logs") / "monitor.log", maxBytes=2_000_000, backupCount=5, encoding="utf-8"
    )
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    handlers, own = [file, _Console()], logging.getLogger("monitor")
    logging.raiseExceptions = False  # a full disk must not bury the screen in logging's own tracebacks
    own.setLevel(logging.INFO)
    own.handlers += handlers
    try:
        yield
    finally:
        for handler in handlers:
            own.removeHandler(handler)
            handler.close()
