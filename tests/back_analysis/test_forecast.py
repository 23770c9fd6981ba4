"""The forecast's median."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.measurements.sections import Event, FaceLog
from monitor.mechanics import ldp
from monitor.mechanics.creep import Nishihara
from tests.support.face_driven import DAYS, FACE_M, earlier_sections, face_driven, new_section
from tests.support.readings import analysed, section, settling


def test_the_forecast_is_the_fitted_curve_carried_forward():
    """The reported parameters, put through the equations of `mechanics`, give the forecast."""
    day = np.linspace(-30, 500, 5301)
    body = Nishihara(6, 3, e1_mpa=800, e2_mpa=1000, eta1_mpa_d=12_000, a_per_mpa=4e-4, b_d=30)
    true_mm = np.interp(DAYS + 0.5, day, body.wall_mm(day, ldp.release("hoek", 2 * day, 6)))
    values = true_mm - true_mm[0] + np.random.default_rng(0).normal(0, 0.1, 60)
    point = analysed(section(DAYS, values, face=FACE_M)).points[0]
    fit, forecast = point.back_analysis, point.forecast
    parameters = {name: parameter.value for name, parameter in fit.parameters.items()}
    body = Nishihara(
        6, 3, **{key: parameters[key] for key in ("e1_mpa", "e2_mpa", "eta1_mpa_d", "a_per_mpa", "b_d")}
    )
    wall_mm = body.wall_mm(day, ldp.PROFILES[fit.profile].share(2 * day / parameters["length_m"]))
    first_mm, last_mm, month_mm = np.interp([0.5, 59.5, 89.5], day, wall_mm)
    assert forecast.middle_mm[0] == pytest.approx(fit.fit.value_mm[-1], abs=0.11)
    assert forecast.after(30).value - forecast.middle_mm[0] == pytest.approx(month_mm - last_mm, rel=0.15)
    assert point.final_mm.value - forecast.middle_mm[0] == pytest.approx(body.final_mm - last_mm, rel=0.2)
    assert fit.unmeasured_mm == pytest.approx(first_mm, rel=0.05)


@pytest.mark.parametrize("added", [[2.0], [1.0, 2.0, 2.8], [25.0]])
def test_late_movement_is_never_taken_for_noise(added):
    days = np.append(np.arange(0, 200, 2.0), 200 + np.arange(len(added)))
    values = np.append(settling(days[:100]), 20 + np.array(added))
    point = analysed(section(days, values, face=1 + 2 * days)).points[0]
    assert point.final_mm.value > values[-1] - 0.4


def test_support_added_after_the_last_reading_counts_from_its_own_day():
    def final_mm(*days):
        events = tuple(Event("support_added", 20_000.0 + day) for day in days)
        return (
            analysed(section(DAYS[:10], settling(10), face=FACE_M[:10], events=events))
            .points[0]
            .final_mm.value
        )

    assert final_mm(9) + 1 < final_mm(100) == pytest.approx(final_mm(), rel=0.03)


@pytest.mark.parametrize("added", [[5.0], [0.8, 1.6, 2.4, 3.2, 4.0]])
def test_a_point_that_moves_again_gets_a_higher_forecast_and_no_dates(added):
    values = settling(60) + np.append(np.zeros(60 - len(added)), added)
    result = analysed(section(DAYS, values, face=FACE_M))
    forecast = result.points[0].forecast
    assert forecast.after(30).value > values[-1] + 1
    assert forecast.after(30).high > values[-1] + 4
    assert (forecast.settles_d, result.lining_ready_d) == (None, None)


def test_a_last_reading_of_zero_is_not_carried_on_as_opening():
    result = analysed(section(DAYS, [*settling(59), 0], face=FACE_M))
    assert result.points[0].final_mm.value > -3
    assert result.points[0].final_mm.high > 20
    assert result.lining_ready_d is None


@pytest.mark.parametrize("zero_mm", [25, -25])
def test_a_mistyped_zero_does_not_change_the_forecast(zero_mm):
    values = settling(12, time_d=8)
    clean = analysed(section(DAYS[:12], values, face=FACE_M[:12])).points[0]
    point = analysed(section(DAYS[:12], [zero_mm, *values[1:]], face=FACE_M[:12])).points[0]
    assert point.final_mm.value == pytest.approx(clean.final_mm.value, rel=0.1)
    assert "first reading is out of line" in str(point.notes[0])


def test_an_unlogged_step_does_not_wreck_the_fit():
    values = settling(40, noise_mm=0.2) + 9 * (DAYS[:40] > 25)
    assert analysed(section(DAYS[:40], values, face=FACE_M[:40])).points[0].final_mm.value == pytest.approx(
        29, abs=2
    )


def test_a_logged_bench_that_is_still_to_come_raises_the_forecast():
    plain = section(DAYS[:35], face_driven(20)[:35], face=FACE_M[:35])
    times_d = 20_000 + DAYS[:35]
    logs = {"top": FaceLog(times_d, 10 + FACE_M[:35]), "bench": FaceLog(times_d, FACE_M[:35] - 80)}
    with_bench = analysed(replace(plain, face_logs=logs)).points[0].final_mm
    assert with_bench.value > analysed(plain).points[0].final_mm.value + 1


def test_added_support_changes_the_curve():
    values = np.append(1.5 * DAYS[:20], 28.5 + 3 * (1 - np.exp(-DAYS[1:8] / 1.5)))
    supported = section(DAYS[:27], values, face=FACE_M[:27], events=(Event("support_added", 20_019.1),))
    assert 31 < analysed(supported).points[0].final_mm.value < 38


def test_another_rate_of_advance_changes_when_and_not_where_it_ends():
    sections = [*earlier_sections(20), new_section(face_driven(20), days=4)]
    usual, slow, stopped = (
        analysed(*sections, advance_m_d=rate).points[0].forecast for rate in (None, 0.5, 0)
    )
    assert usual.after(7).value > slow.after(7).value > stopped.after(7).value
    assert slow.final_mm.value == pytest.approx(usual.final_mm.value)
    assert stopped.final_mm.value < usual.final_mm.value - 2
    assert slow.settles_d > usual.settles_d
