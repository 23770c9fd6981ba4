"""The `displacement` rule, and totals that leap back."""

import numpy as np
import pytest

from monitor.terms import Level
from tests.support.readings import GROUND, at, histories, levels, section, series, settling


def run(site, day):
    site("run", "--as-of", at(day))


@pytest.mark.parametrize(
    ("value", "level"), [(33, None), (34, "watch"), (67, "warning"), (100, "alarm"), (-100, "alarm")]
)
def test_displacement_levels(either_site, value, level):
    either_site.load(series([0, value], days=[0, 50]))
    run(either_site, 50)
    assert [alert["level"] for alert in either_site.alerts("displacement")] == ([level] if level else [])


def test_the_limit_near_the_face_is_an_option(either_site):
    either_site.configure("allowable_mm = 10.0\n[thresholds]\nreduce_limit_near_face = true\n")
    either_site.load(series([0, 3.5, 7], face=[2, 4, 6]))
    run(either_site, 2)
    assert either_site.alerts("displacement")[0]["reason"] == "7.0 mm is 108% of the allowable 6.5 mm."


def test_a_new_target_that_nobody_recorded_loses_no_movement():
    days = np.arange(130.0)
    true_mm = settling(days, 15) + 0.8 * np.maximum(days - 10, 0)
    tunnel_section = section(days, true_mm - true_mm[50] * (days >= 50), face=2 + 2 * days)
    assert levels(tunnel_section, ["not_slowing"])[30:].min() == Level.WARNING
    (history,) = histories(tunnel_section, ["displacement"])
    assert (history.level[-1], "Record the new target" in str(history.reason(129))) == (Level.ALARM, True)


@pytest.mark.parametrize(
    ("days", "offset_mm"),
    [([*range(22), 28, 35, 38, 40], -53.4), (range(41), -42)],
    ids=["weekly", "refitted"],
)
def test_a_total_that_leaps_back_still_counts_towards_the_limit(days, offset_mm):
    days = np.array(days, float)
    values = settling(days, 80, 20) + offset_mm * (days >= 22)
    tunnel_section = section(days, values, ground=GROUND.model_copy(update={"allowable_mm": 60}))
    actual = levels(tunnel_section, ["displacement"])
    assert (actual[days >= 21].min(), actual[-1]) == (Level.WARNING, Level.ALARM)


@pytest.mark.parametrize("factor", [0, 0.001, 0.1])
def test_a_fast_point_whose_unit_changes_keeps_a_warning(factor):
    days = np.arange(61.0)
    values = (settling(days, 15) + 3 * np.maximum(days - 20, 0)) * np.where(days < 26, 1, factor)
    assert levels(section(days, values, face=2 + 3 * days))[26:].min() >= Level.WARNING
