"""The forecast from the sections behind, and what a jump or a late start may do to any forecast."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.assessment.expected_movement import worse_ground
from monitor.assessment.results import summarise_section
from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.back_analysis.neighbours import SectionSequence
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds
from tests.support.face_driven import DAYS, FACE_M, earlier_sections, face_driven, new_section
from tests.support.readings import analysed, section, settling
from tests.support.tunnels import tunnel


def test_a_zero_reading_gets_the_forecast_of_the_sections_behind_and_is_not_judged_by_it():
    result = analysed(*earlier_sections(30), new_section(np.zeros(1), days=1))
    forecast = result.points[0].forecast
    assert forecast.sections_behind == 5
    assert forecast.final_mm.value == pytest.approx(face_driven(30)[-1], rel=0.1)
    assert forecast.middle_mm[0] == 0 and forecast.middle_mm == sorted(forecast.middle_mm)
    assert not summarise_section(result).points[0].is_judged
    assert analysed(new_section(np.zeros(1), days=1)).points[0].forecast is None


def test_the_band_at_the_zero_reading_holds_about_nine_outcomes_in_ten():
    inside = []
    for seed in range(4):
        sections, finals = tunnel("nishihara", seed, count=12)
        whole, assessor = SectionSequence(sections), Assessor(AssessmentOptions(Thresholds()))
        for index in range(4, 12):
            for point in assessor.assess(whole.task_for(index, whole.sections[index].first_d)).points:
                inside.append(point.final_mm.low <= finals[point.id] <= point.final_mm.high)
    assert np.mean(inside) >= 0.85


@pytest.mark.parametrize(
    ("change", "factor"), [({"grade": "V"}, 3), ({"overburden_m": 400}, 4), ({"radius_m": 9}, 1.5)]
)
def test_whatever_the_design_expects_to_move_more_gets_a_band_that_reaches_further(change, factor):
    def placed(made, **keys):
        keys = {"radius_m": 6, "grade": "IV", "overburden_m": 100} | keys
        return replace(made, ground=Ground(**keys).with_derived_values())

    behind, new = [placed(each) for each in earlier_sections(10)], new_section(np.zeros(1), days=1)
    same, poorer = (analysed(*behind, placed(new, **keys)).points[0].final_mm for keys in ({}, change))
    assert poorer.high > 0.95 * factor * same.high and poorer.value > 1.1 * same.value


@pytest.mark.parametrize(
    ("sizes_mm", "factor", "is_confirmed"),
    [((60, 60), 3, True), ((20, 70), 3.5, False), ((20, 40), None, None), ((22, 19), None, None)],
)
def test_worse_ground_is_confirmed_only_by_a_second_section(sizes_mm, factor, is_confirmed):
    latest = [
        section(DAYS[:days] + 5 * number, face_driven(size_mm)[:days], face=FACE_M[:days], number=6 + number)
        for number, (size_mm, days) in enumerate(zip(sizes_mm, (10, 5), strict=True))
    ]
    worse = worse_ground([*earlier_sections(20), *latest])
    assert (worse and worse.factor) == (factor and pytest.approx(factor, rel=0.1))
    assert (worse and worse.is_confirmed) == is_confirmed


@given(st.integers(3, 8), st.integers(1, 7), st.sampled_from([-100, -30, 30, 100]), st.floats(0.05, 2))
def test_one_jump_never_multiplies_a_forecast(readings, at, jump_mm, advance_m_d):
    days = DAYS[:readings] / 2
    quiet_mm = settling(days, 3, 4)
    jumped_mm = quiet_mm + jump_mm * (np.arange(readings) >= min(at, readings - 1))
    new = section(days, jumped_mm, quiet_mm, face=0.5 + advance_m_d * days, number=6)
    jumped, quiet = analysed(*earlier_sections(6), new).points
    assert abs(jumped.final_mm.value) < 3.5 * abs(jump_mm)
    assert abs(quiet.final_mm.value) < 30


@pytest.mark.parametrize("readings", [1, 8, 30])
def test_a_section_first_read_late_takes_no_creep_from_its_neighbours(readings):
    days = np.arange(90.0)
    creeping = [
        section(
            days - 90 + 3 * number,
            60 * days / (days + 40) + settling(90, 10, 3),
            face=1 + 2 * days,
            number=number,
        )
        for number in range(1, 5)
    ]
    late = section(
        days[:readings], settling(readings, 0, noise_mm=0.2), face=80 + 2 * days[:readings], number=6
    )
    final = analysed(*creeping, late).points[0].final_mm
    assert final is None if readings == 1 else abs(final.value) < 3
