"""The `not_slowing` rule."""

import numpy as np
import pytest

from monitor.terms import Level
from tests.support.readings import levels, section, settling


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("every_d", "added", "warned_by_d"),
    [
        (1, lambda d: 2.0 * d, 10),
        (1, lambda d: 4.0 * (d // 3), 13),
        (1, lambda d: 0.4 * d, 45),
        (7, lambda d: 1.0 * d, 28),
        (1 / 24, lambda d: 2.0 * d, 10),
    ],
    ids=["steady", "small steps", "slow creep", "weekly", "logger"],
)
def test_movement_that_does_not_slow_is_a_warning_for_as_long_as_it_lasts(sign, every_d, added, warned_by_d):
    days = np.arange(0, 130, every_d)
    values = settling(days, noise_mm=0.4) + added(np.clip(days - 21, 0, 60))
    actual = levels(section(days, sign * values, face=2 + 2 * days), ["not_slowing"])
    assert actual[days <= 21].max() == Level.NORMAL
    assert actual[(days >= 21 + warned_by_d) & (days <= 81)].min() == Level.WARNING
    assert actual[-1] == Level.NORMAL


@pytest.mark.parametrize(
    "values",
    [settling(90, 90, 20), settling(90, 40, 5, 0.8), settling(90) + 15 * (np.arange(90) > 40)],
    ids=["large", "noisy", "one step"],
)
def test_ground_that_slows_is_not_said_not_to(values):
    days = np.arange(90.0)
    assert levels(section(days, values, face=2 + 2 * days), ["not_slowing"]).max() < Level.WARNING


@pytest.mark.parametrize("error_mm", [6, 10, -10])
def test_one_wrong_weekly_reading_does_not_end_the_warning_on_creep(error_mm):
    days = np.arange(0, 57.0, 7)
    assert levels(section(days, days + error_mm * (days == 35), face=2 + 2 * days))[4:].min() == Level.WARNING


@pytest.mark.parametrize("every_d", [5, 7, 10, 14, 30])
def test_two_fast_and_equal_steps_are_enough(every_d):
    days = every_d * np.arange(3.0)
    assert levels(section(days, 3 * days, face=2 + 2 * days), ["not_slowing"])[-1] == Level.WARNING


def test_a_knocked_target_does_not_end_the_warning_on_creep():
    days = np.arange(70.0)
    values = settling(days, 15) + 0.8 * np.maximum(days - 10, 0) - 8 * (days >= 50)
    assert levels(section(days, values, face=2 + 2 * days))[30:].min() == Level.WARNING


def test_knocks_do_not_put_off_the_warning_on_creep():
    days = np.arange(51.0)
    values = settling(days, 20, 6) + np.maximum(days - 25, 0) - 9 * (days >= 35) - 9 * (days >= 44)
    assert levels(section(days, values, face=2 + 2 * days), ["not_slowing"])[40:].min() == Level.WARNING
