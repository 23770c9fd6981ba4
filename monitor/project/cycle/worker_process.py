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
def second_core() -> Iterator[Executor | None]:
    """None on a machine with one core, or where MONITOR_ONE_CORE is set."""
    helper = None
    try:
        if (os.cpu_count() or 1) > 1 and not os.environ.get("MONITOR_ONE_CORE"):
            helper = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_prepare)
            helper.submit(int)  # the process starts with its first job
    except (OSError, NotImplementedError):
        helper = None
    try:
        yield helper
    finally:
        if helper:
            helper.shutdown(wait=False, cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    logging.getLogger().addHandler(logging.NullHandler())
    gc.set_threshold(100_000)
    import_module("lmfit")
    import_module("monitor.project.cycle.analysis")
    threadpool_limits(1)
    gc.freeze()  # see `run_as_program`


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
