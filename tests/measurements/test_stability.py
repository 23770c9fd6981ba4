"""Ground that is not slowing, and ground that has settled."""

import numpy as np
import pytest

from tests.support.face_driven import DAYS, FACE_M
from tests.support.readings import analysed, section, settling


@pytest.mark.parametrize("values", [0.8 * DAYS, -0.3 * DAYS, 5 * np.sqrt(DAYS) + (DAYS / 17) ** 3])
def test_ground_that_is_not_slowing_has_no_final_value(values):
    point = analysed(section(DAYS, values + np.random.default_rng(0).normal(0, 0.2, 60), face=FACE_M)).points[
        0
    ]
    assert point.final_mm is None
    assert "No final value yet" in str(point.notes[0])
    month, rate = point.forecast.after(30), values[-1] - values[-2]
    assert month.low < values[-1] + 30 * rate < month.high


def test_ground_that_gains_pace_between_weekly_surveys_has_no_final_value():
    days = np.append(DAYS[:20], 19 + 7 * np.arange(1, 5))
    values = np.append(settling(20), 19.5 + np.cumsum([1.5, 3.2, 4.8, 7.1]))
    result = analysed(section(days, values, face=1 + 2 * days))
    assert (result.points[0].final_mm, result.lining_ready_d) == (None, None)


@pytest.mark.parametrize("days", [45, 50, 60])
def test_steady_creep_above_the_stable_rate_is_not_forecast_to_stop(days):
    values = settling(days, noise_mm=0.15) + 0.3 * DAYS[:days]
    result = analysed(section(DAYS[:days], values, face=FACE_M[:days]))
    assert result.points[0].forecast.after(30).high > values[-1] + 9
    assert result.lining_ready_d is None


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("noise_mm", "last_mm", "step"), [(1, 0, 1), (0.3, -2, 1), (1, 0, 7)])
def test_noise_or_one_low_reading_does_not_hide_steady_creep(seed, noise_mm, last_mm, step):
    days = DAYS[::step]
    values = settling(days, noise_mm=noise_mm, seed=seed) + 0.5 * days + last_mm * (days == days[-1])
    result = analysed(section(days, values, face=1 + 2 * days))
    assert result.points[0].forecast.after(30).high > 20 + 0.5 * (days[-1] + 30) - 2
    assert result.lining_ready_d is None


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("noise_mm", [0.1, 0.4, 1])
def test_noisy_ground_that_has_settled_gets_its_final_value_and_its_date(seed, noise_mm):
    values = settling(60, noise_mm=noise_mm, seed=seed)
    result = analysed(section(DAYS, values, face=FACE_M))
    assert result.points[0].final_mm.value == pytest.approx(values[-20:].mean(), abs=1.5)
    assert result.lining_ready_d < 20_059 + 4


@pytest.mark.parametrize(("day", "shift_mm"), [(35, 37), (46, 4), (40, 8)])
def test_a_shifted_zero_does_not_hide_steady_creep(day, shift_mm):
    values = settling(50, noise_mm=0.2) + 0.5 * DAYS[:50] - shift_mm * (DAYS[:50] >= day)
    result = analysed(section(DAYS[:50], values, face=FACE_M[:50]))
    assert result.points[0].forecast.after(30).value > values[-1] + 8
    assert result.lining_ready_d is None
    assert "jump back" in str(result.points[0].notes[0])
