"""A second process for the analysis. This module stays light, so that the process can be started first."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module

from threadpoolctl import threadpool_limits


@contextmanager
def analysis_worker() -> Iterator[Executor | None]:
    """Yield an executor with one worker process; or None with one core, or if MONITOR_ONE_CORE is set."""
    worker = None
    try:
        if (os.cpu_count() or 1) > 1 and not os.environ.get("MONITOR_ONE_CORE"):
            worker = ProcessPoolExecutor(
                1, multiprocessing.get_context("spawn"), initializer=_initialise_worker
            )
            worker.submit(int)  # the process starts with its first job
    except (OSError, NotImplementedError):
        worker = None
    try:
        yield worker
    finally:
        if worker:
            # Without the wait, the executor may close its pipe just as Python's exit handler writes to it,
            # which prints "OSError: Bad file descriptor".
            worker.shutdown(wait=True, cancel_futures=True)


def _initialise_worker() -> None:
    """Ready the new process, and import its libraries while the parent is still reading the database."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    logging.getLogger().addHandler(logging.NullHandler())
    gc.set_threshold(100_000)  # this and the freeze are as in `cli.run_as_program`
    import_module("lmfit")
    import_module("monitor.project.cycle.analysis")
    threadpool_limits(1)
    gc.freeze()


def _end_with_parent() -> None:
    """Wait for the parent process to end, and then end this one, so that a kill leaves no orphan."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
