"""Sections that speed up, and movement that only looks like it."""

import numpy as np
import pytest

from monitor.measurements.sections import Event
from monitor.measurements.trend import failure_window_d
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level
from tests.support.readings import at, histories, section, series, settling

FAILS_ON = 40


def collapse_mm(days):
    share = np.clip((days - 25) / (FAILS_ON - 25), 0, 0.99)
    return -12 * (np.log(1 - share) + share)


def levels(days, added_mm, sign=1, seed=0, noise_mm=0.3, thresholds=None, **more):
    points = [
        sign * (settling(days, noise_mm=noise_mm, seed=3 * seed + n) + share * added_mm)
        for n, share in enumerate((1, 0.7, 0.4))
    ]
    three_points = section(days, *points, face=1 + 2 * days, **more)
    return histories(three_points, ["acceleration"], thresholds)[0].level


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "days",
    [np.arange(40.0), np.arange(0, 39.1, 0.5), np.arange(0, 39.1, 1 / 24), np.delete(np.arange(40.0), 36)],
    ids=["daily", "twice", "hourly", "gap"],
)
def test_a_collapse_is_warned_of_and_then_alarms(days, sign):
    level = levels(days, collapse_mm(days), sign)
    assert level[days < 28].max() == Level.NORMAL
    assert level[days <= FAILS_ON - 2][-1] >= Level.WARNING
    assert level[-1] == Level.ALARM


def test_surveys_three_days_apart_still_warn():
    days = np.arange(0, 40.0, 3)
    assert levels(days, 2 * collapse_mm(days))[-1] >= Level.WARNING


@pytest.mark.parametrize(
    "added",
    [lambda d: 12.0 * (d > 30), lambda d: 2.0 * d, lambda d: 30.0 * (d == 30)],
    ids=["step", "steady", "blunder"],
)
def test_what_does_not_keep_gaining_is_no_acceleration(added):
    days = np.arange(50.0)
    assert not any(levels(days[:n], added(days[:n])).any() for n in range(28, 38))


def test_a_passing_bench_explains_a_small_surge_and_not_a_collapse():
    days = np.arange(40.0)
    surge = np.cumsum(np.interp(days, [30, 33, 34], [0, 2.2, 0]))
    assert levels(days, surge, noise_mm=0.1).any()
    assert not levels(days, surge, noise_mm=0.1, events=(Event("bench_passed", 20_031.0),)).any()
    assert levels(days, collapse_mm(days), events=(Event("bench_passed", 20_036.0),))[-1] == Level.ALARM


def test_hourly_data_raises_no_more_false_alerts_than_daily():
    def false_alerts(days):
        return sum(
            levels(days, 1.5 * np.sin(2 * np.pi * days), seed=seed, noise_mm=1).any() for seed in range(40)
        )

    assert false_alerts(np.arange(0, 60, 1 / 24)) <= false_alerts(np.arange(60.0)) <= 6


def test_a_slow_slope_rises_and_stands_down_with_thresholds_for_its_scale():
    days = np.arange(300.0)
    added_mm = np.cumsum(np.interp(days, [100, 150, 170, 200], [0, 0.3, 0.9, 0]))
    slow = Thresholds(acceleration_step_d=7, acceleration_warning_mm_d=0.2)
    level = levels(days, added_mm, thresholds=slow)
    assert (level[:110].max(), level[165], level[200:].max()) == (Level.NORMAL, Level.WARNING, Level.NORMAL)
    assert not levels(days, added_mm).any()


def test_the_failure_window_holds_the_true_time_and_needs_a_trend():
    soonest, latest = failure_window_d(10 / (3 + 0.5 + np.arange(6.0)), 1)
    assert soonest < 3 < latest
    assert failure_window_d(np.array([5, 0.2, 0.1, 0.3, 0, 0]), 1) is None


def test_replay_is_what_a_run_after_each_reading_does(site):
    days = np.arange(40.0)
    site.load(
        series(settling(40) + collapse_mm(days)),
        series(settling(40, seed=1) + collapse_mm(days) / 2, point="AB", kind="convergence"),
    )
    replayed = site.json("replay")
    assert site.json("alerts", "--history") == []
    for day in range(40):
        site("run", "--as-of", at(day))
    assert site.json("alerts", "--history") == replayed
    assert (
        "failure in"
        in next(row for row in replayed if (row["rule"], row["level"]) == ("acceleration", "alarm"))["reason"]
    )
