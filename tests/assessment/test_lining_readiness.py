"""The date on which a section is ready for its lining."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.measurements.sections import FaceLog
from tests.support.face_driven import DAYS, FACE_M
from tests.support.readings import analysed, section, settling


def test_the_lining_waits_for_a_logged_bench():
    times_d = 20_000 + DAYS
    logs = {"top": FaceLog(times_d, 10 + FACE_M), "bench": FaceLog(times_d, FACE_M - 150)}
    result = analysed(section(DAYS, settling(60, final_mm=2, noise_mm=0.02), face=FACE_M, face_logs=logs))
    assert result.lining_ready_d > 20_059 + 20


def test_a_moving_point_that_is_no_longer_read_holds_up_the_lining():
    both_points = section(DAYS, settling(60), settling(60), face=FACE_M)
    assert (
        analysed(
            replace(both_points, points=(both_points.points[0], both_points.points[1].until(20_004)))
        ).lining_ready_d
        is None
    )


def test_the_limit_and_the_lining_get_dates():
    values = settling(60, final_mm=130, time_d=8, noise_mm=0.2)
    result = analysed(section(DAYS[:10], values[:10], face=FACE_M[:10]))
    forecast = result.points[0].forecast
    assert forecast.chance_of_passing > 0.8
    assert forecast.passes_d - 20_000 == pytest.approx(11.7, abs=2)
    assert not result.ready_for_lining
    assert result.lining_ready_d > forecast.passes_d + 15
    assert analysed(section(DAYS, settling(60), face=FACE_M)).ready_for_lining


@given(st.integers(1, 60), st.floats(2, 60), st.floats(1, 30), st.floats(0, 0.3))
def test_a_section_that_is_not_ready_names_what_holds_it_back(days, final_mm, time_d, creep_mm_d):
    values = settling(days, final_mm, time_d) + creep_mm_d * DAYS[:days]
    result = analysed(section(DAYS[:days], values, face=FACE_M[:days]))
    assert result.ready_for_lining == (result.lining_condition is None)
    assert result.lining_latest_d is None or result.lining_latest_d >= result.lining_ready_d


def test_a_few_millimetres_of_slow_creep_do_not_put_the_date_back_by_months():
    days = np.append(np.arange(20.0), np.arange(20, 230, 7))
    result = analysed(section(days, settling(days, 2, 3) + 4 * days / (days + 500), face=1 + 2 * days))
    assert result.points[0].final_mm.value > 1.3 * result.points[0].value_mm
    assert result.ready_for_lining
