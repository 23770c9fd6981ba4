"""The second process of the analysis."""

import multiprocessing
import os

from monitor.project.cycle.worker_process import analysis_worker


def test_the_worker_has_ended_when_its_block_does(monkeypatch):
    monkeypatch.setenv("MONITOR_ONE_CORE", "")
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    with analysis_worker() as worker:
        worker_pid = worker.submit(os.getpid).result()
    assert worker_pid not in {child.pid for child in multiprocessing.active_children()}
