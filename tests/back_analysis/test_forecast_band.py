"""The forecast's 90% band."""

import numpy as np
import pytest

from tests.support import tunnels
from tests.support.face_driven import DAYS, FACE_M, earlier_sections, face_driven, new_section
from tests.support.readings import analysed, section, settling


@pytest.mark.parametrize("ground", tunnels.GROUNDS)
def test_the_interval_covers_nine_in_ten_true_values(ground):
    assert 0.85 <= tunnels.coverage(ground, seeds=range(16)) <= 0.96


@pytest.mark.parametrize("seed", range(6))
def test_a_monotone_series_is_not_forecast_to_fall(seed):
    values = np.cumsum(np.random.default_rng(seed).exponential(3, 25) * np.exp(-DAYS[:25] / 5))
    earlier = [section(DAYS - 70, -settling(60), face=FACE_M, number=n) for n in (1, 2)]
    point = analysed(*earlier, section(DAYS[:25], values, face=FACE_M[:25], number=3)).points[0]
    assert point.final_mm.value >= round(values[-1], 2) - 0.01
    assert point.final_mm.low >= values[-1] - 3 * point.forecast.scatter_mm - 0.01


@pytest.mark.parametrize("times", [4, 10])
def test_worse_ground_that_also_creeps_gets_a_wide_band_and_not_a_low_one(times):
    values = times * (face_driven(10) + 10 * (1 - np.exp(-DAYS / 12)))
    final = analysed(*earlier_sections(10), new_section(values)).points[0].final_mm
    assert final.low < values[-1] < final.high


def test_a_first_section_that_squeezes_is_inside_its_band():
    values = 380 * (1 - np.exp(-((DAYS / 11) ** 1.3))) + np.random.default_rng(0).normal(0, 2, 60)
    final = analysed(section(DAYS[:8], values[:8])).points[0].final_mm
    assert final.low < 380 < final.high


@pytest.mark.parametrize("seed", range(8))
def test_the_band_of_a_closing_point_reaches_onwards(seed):
    values = settling(25, seed=seed)
    final = analysed(section(DAYS[:25], values, face=2 + 2 * DAYS[:25])).points[0].final_mm
    assert final.value > values[-1] - 0.2
    assert final.high - final.value > 3 * (final.value - final.low)


def test_creep_that_only_the_neighbours_have_shown_is_not_forecast_as_certain():
    days = DAYS[:33]
    creeping = [
        section(
            days, settling(days, 15) + rate * np.maximum(days - onset, 0), face=start + 3 * days, number=n
        )
        for n, (rate, onset, start) in enumerate([(2, 20, 65), (0.8, 10, 55)], 1)
    ]
    settled = section(days, settling(days, 25, noise_mm=0.02), face=45 + 3 * days, number=3)
    assert analysed(*creeping, settled).points[0].final_mm.low < 30
