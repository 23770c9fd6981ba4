import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from dataclasses import asdict
from functools import partial

import numpy as np
import pytest

from monitor.assessment.section import Options
from monitor.project import quietly
from monitor.project.cycle import analysis
from monitor.project.cycle.loading import load_tunnel
from tests.support.readings import at, close_to, series, settling

FINAL = ("final_mm", "final_low_mm", "final_high_mm")


def drive(sections=5, days=45):
    return [
        row
        for n in range(sections)
        for point, kind, late in (("crown", "crown", 0), ("lower", "convergence", 2.1))
        for row in series(
            settling(days, 15 + 2 * n, noise_mm=0.3, seed=n),
            4 * n + late + np.arange(days),
            f"K1+{10 * n:03d}",
            point,
            kind,
            face=np.round(1 + 2.5 * (late + np.arange(days)), 1),
        )
    ]


def test_a_backtest_never_looks_ahead(site, twin):
    """Take away everything after a row's moment, run as of that moment, and get the same forecast."""
    logs = [
        ("time,stage,face_chainage", [(at(day + 0.4), "bench", 985 + 2.5 * day) for day in range(60)]),
        ("time,stage,face_chainage", [(at(day + 0.4), "top", 1002 + 2.5 * day) for day in range(60)]),
        (
            "time,section,event",
            [(at(day), f"K1+0{n}0", "ring_closed") for n, day in ((1, 12), (2, 19.5), (3, 30))],
        ),
    ]

    def load(project, until):
        project.load([row for row in drive() if row[0] <= until])
        for header, rows in logs:
            lines = [",".join(map(str, row)) for row in rows if row[0] <= until]
            project("import", project.file("\n".join([header, *lines])))

    load(site, at(999))
    trials = [row for row in site.json("backtest", "--days", "3,7") if row["section"] == "K1+030"]
    assert len(trials) == 4
    for trial in sorted(trials, key=lambda row: row["time"]):
        load(twin, trial["time"][:19].replace("T", " "))
        twin("run", "--as-of", trial["time"])
        (row,) = [r for r in twin.json("status") if (r["section"], r["point"]) == ("K1+030", trial["point"])]
        assert trial["final_mm"] is not None
        assert [row[key] for key in FINAL] == close_to([trial[key] for key in FINAL])


def test_the_table_sets_this_sites_error_beside_the_regressions(site):
    site.load(drive())
    heading, _, row = site("backtest", "--days", "7").out.splitlines()
    assert "Regression" in heading
    assert row.split()[:2] == ["7", "10"]
    site("backtest", "--days", "a week", expect=2)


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


@pytest.mark.parametrize("helper", [Dying, Dead, partial(ThreadPoolExecutor, 1)])
def test_results_do_not_depend_on_how_the_work_is_split(site, monkeypatch, helper):
    site.load(drive())
    work = load_tunnel(site.workspace)[0].tasks(np.inf), Options(site.workspace.site.thresholds), quietly
    whole = list(analysis.analyse_all(*work))
    monkeypatch.setattr(analysis, "BATCH", 2)
    with helper() as executor:
        assert [asdict(one) for one in analysis.analyse_all(*work, executor)] == close_to(whole)


def test_forecast_command(site):
    site.load(drive(sections=2, days=5))
    usual, stopped = site.json("forecast", "k1+10")[0], site.json("forecast", "K1+010", "--advance", "0")[0]
    assert stopped["in_7_days_mm"] < usual["in_7_days_mm"] < usual["in_30_days_mm"]
    assert "needs In-situ stress (MPa)" in site("forecast", "K1+010").out
    assert "Did you mean 'K1+010'" in site("forecast", "K1+019", expect=2).err
