"""Only what has changed is analysed, and a second core changes no result."""

import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from dataclasses import asdict
from functools import partial

import numpy as np
import pytest

from monitor.assessment.section import AssessmentOptions
from monitor.project import ignore_progress
from monitor.project.cycle import analysis
from monitor.project.cycle.loading import load_tunnel
from tests.support.alerting import drive
from tests.support.readings import at, close_to, series


def test_only_changed_sections_and_those_that_learn_from_them_are_analysed_again(site, twin):
    site.load(drive())
    assert "5 of 5" in site("run", "--as-of", at(70)).err
    assert "0 of 5" in site("run", "--as-of", at(70)).err
    late, corrected = series([23.1], [69], "K1+040"), series([9.9], [15], "K1+030")
    site.load(late)
    assert "1 of 5" in site("run", "--as-of", at(70)).err
    site.load(corrected)
    assert "2 of 5" in site("run", "--as-of", at(70)).err
    for rows in (drive(), late, corrected):
        twin.load(rows)
    twin("run", "--as-of", at(70))
    assert twin.json("status") == close_to(site.json("status"))


def test_two_cores_give_what_one_gives(site, twin):
    for project in (site, twin):
        project.load(drive())
    site("run", "--as-of", at(70))
    command = [sys.executable, "-m", "monitor", "--project", twin.folder, "run", "--as-of", at(70)]
    subprocess.run(command, check=True, env=os.environ | {"MONITOR_ONE_CORE": ""})
    assert twin.json("status") == close_to(site.json("status"))


class Dying(Executor):
    def submit(self, *_job):
        future = Future()
        future.set_exception(BrokenExecutor())
        return future


class Dead(Executor):
    def submit(self, *_job):
        raise BrokenExecutor


@pytest.mark.parametrize("worker", [Dying, Dead, partial(ThreadPoolExecutor, 1)])
def test_results_do_not_depend_on_how_the_work_is_split(site, monkeypatch, worker):
    site.load(drive())
    work = (
        load_tunnel(site.workspace)[0].all_tasks(np.inf),
        AssessmentOptions(site.workspace.site.thresholds),
        ignore_progress,
    )
    whole = list(analysis.analyse_all(*work))
    monkeypatch.setattr(analysis, "SECTIONS_PER_BATCH", 2)
    with worker() as executor:
        assert [asdict(one) for one in analysis.analyse_all(*work, executor)] == close_to(whole)
