from dataclasses import asdict, replace

import numpy as np
import pytest

from monitor.assessment.section import Assessor, Options
from monitor.back_analysis.neighbours import Tunnel
from monitor.back_analysis.regression import regressions
from monitor.measurements.sections import Event, FaceLog
from monitor.mechanics import ldp
from monitor.mechanics.creep import Nishihara
from monitor.settings.thresholds import Thresholds
from tests.support import tunnels
from tests.support.readings import analysed, close_to, section, settling

DAYS = np.arange(60.0)
FACE_M = 1 + 2 * DAYS


@pytest.mark.parametrize("ground", tunnels.GROUNDS)
def test_the_interval_covers_nine_in_ten_true_values(ground):
    assert 0.85 <= tunnels.coverage(ground, seeds=range(16)) <= 0.96


def test_the_forecast_is_the_fitted_curve_carried_forward():
    """The reported parameters, put through the equations of `mechanics`, give the forecast."""
    day = np.linspace(-30, 500, 5301)
    body = Nishihara(6, 3, e1_mpa=800, e2_mpa=1000, eta1_mpa_d=12_000, a_per_mpa=4e-4, b_d=30)
    true_mm = np.interp(DAYS + 0.5, day, body.wall_mm(day, ldp.release("hoek", 2 * day, 6)))
    values = true_mm - true_mm[0] + np.random.default_rng(0).normal(0, 0.1, 60)
    point = analysed(section(DAYS, values, face=FACE_M)).points[0]
    fit, outlook = point.back_analysis, point.forecast
    found = {name: parameter.value for name, parameter in fit.parameters.items()}
    body = Nishihara(
        6, 3, **{key: found[key] for key in ("e1_mpa", "e2_mpa", "eta1_mpa_d", "a_per_mpa", "b_d")}
    )
    wall_mm = body.wall_mm(day, ldp.PROFILES[fit.profile].share(2 * day / found["length_m"]))
    first_mm, last_mm, month_mm = np.interp([0.5, 59.5, 89.5], day, wall_mm)
    assert outlook.middle_mm[0] == pytest.approx(fit.fit.value_mm[-1], abs=0.11)
    assert outlook.after(30).value - outlook.middle_mm[0] == pytest.approx(month_mm - last_mm, rel=0.15)
    assert point.final_mm.value - outlook.middle_mm[0] == pytest.approx(body.final_mm - last_mm, rel=0.2)
    assert fit.unmeasured_mm == pytest.approx(first_mm, rel=0.05)


@pytest.mark.parametrize("values", [0.8 * DAYS, -0.3 * DAYS, 5 * np.sqrt(DAYS) + (DAYS / 17) ** 3])
def test_ground_that_is_not_slowing_has_no_final_value(values):
    point = analysed(section(DAYS, values + np.random.default_rng(0).normal(0, 0.2, 60), face=FACE_M)).points[
        0
    ]
    assert point.final_mm is None
    assert "No final value yet" in str(point.notes[0])
    month, rate = point.forecast.after(30), values[-1] - values[-2]
    assert month.low < values[-1] + 30 * rate < month.high


@pytest.mark.parametrize("seed", range(6))
def test_a_monotone_series_is_not_forecast_to_fall(seed):
    values = np.cumsum(np.random.default_rng(seed).exponential(3, 25) * np.exp(-DAYS[:25] / 5))
    earlier = [section(DAYS - 70, -settling(60), face=FACE_M, number=n) for n in (1, 2)]
    point = analysed(*earlier, section(DAYS[:25], values, face=FACE_M[:25], number=3)).points[0]
    assert point.final_mm.value >= round(values[-1], 2) - 0.01
    assert point.final_mm.low >= values[-1] - 3 * point.forecast.scatter_mm - 0.01


def face_driven(size_mm, bench_share=0.0, seed=0):
    moved = ldp.release("hoek", FACE_M, 6) + bench_share * ldp.hoek((FACE_M - 50) / 2)
    return size_mm * (moved - moved[0]) + np.random.default_rng(seed).normal(0, 0.2, 60)


def earlier_sections(size_mm, bench_share=0.0):
    return [
        section(DAYS - 80 + 5 * n, face_driven(size_mm, bench_share, n), face=FACE_M, number=n)
        for n in range(1, 6)
    ]


def young(values, days=8):
    return section(DAYS[:days], values[:days], face=FACE_M[:days], number=6)


def test_earlier_sections_narrow_the_interval():
    alone = analysed(young(face_driven(20))).points[0].final_mm
    taught = analysed(*earlier_sections(20), young(face_driven(20))).points[0].final_mm
    assert taught.high - taught.low < (alone.high - alone.low) / 2
    assert taught.value == pytest.approx(13, rel=0.12)


def test_a_step_that_earlier_sections_showed_is_allowed_for():
    values = face_driven(20, bench_share=0.4)
    final = analysed(*earlier_sections(20, 0.4), young(values, days=12)).points[0].final_mm
    assert final.value == pytest.approx(values[-1], rel=0.15)


def test_ground_far_worse_than_any_before_is_believed():
    values = face_driven(200)
    final = analysed(*earlier_sections(10), young(values, days=5)).points[0].final_mm
    assert final.low < values[-1] < final.high
    assert final.value > 0.8 * values[-1]


@pytest.mark.parametrize("times", [4, 10])
def test_worse_ground_that_also_creeps_gets_a_wide_band_and_not_a_low_one(times):
    values = times * (face_driven(10) + 10 * (1 - np.exp(-DAYS / 12)))
    final = analysed(*earlier_sections(10), young(values)).points[0].final_mm
    assert final.low < values[-1] < final.high


def test_a_first_section_that_squeezes_is_inside_its_band():
    values = 380 * (1 - np.exp(-((DAYS / 11) ** 1.3))) + np.random.default_rng(0).normal(0, 2, 60)
    final = analysed(section(DAYS[:8], values[:8])).points[0].final_mm
    assert final.low < 380 < final.high


@pytest.mark.parametrize("added", [[2.0], [1.0, 2.0, 2.8], [25.0]])
def test_late_movement_is_never_taken_for_noise(added):
    days = np.append(np.arange(0, 200, 2.0), 200 + np.arange(len(added)))
    values = np.append(settling(days[:100]), 20 + np.array(added))
    point = analysed(section(days, values, face=1 + 2 * days)).points[0]
    assert point.final_mm.value > values[-1] - 0.4


def test_a_stage_that_is_only_expected_is_named_and_is_dropped_once_neighbours_show_none():
    alone = analysed(young(face_driven(20), days=20))
    taught = analysed(*earlier_sections(20), young(face_driven(20), days=20))
    assert "not yet on record" in str(alone.notes[-1])
    assert taught.notes == []


@pytest.mark.parametrize("seed", range(8))
def test_the_band_of_a_closing_point_reaches_onwards(seed):
    values = settling(25, seed=seed)
    final = analysed(section(DAYS[:25], values, face=2 + 2 * DAYS[:25])).points[0].final_mm
    assert final.value > values[-1] - 0.2
    assert final.high - final.value > 3 * (final.value - final.low)


def test_a_bench_that_is_overdue_is_still_to_come():
    benched = [
        replace(one, events=(Event("bench_passed", one.first_d + 24.5),)) for one in earlier_sections(20, 0.5)
    ]
    result = analysed(*benched, young(face_driven(20), days=32))
    assert result.points[0].final_mm.value > result.points[0].value_mm + 5
    assert "not yet on record" in str(result.notes[-1])


def test_support_added_after_the_last_reading_counts_from_its_own_day():
    def final_mm(*days):
        events = tuple(Event("support_added", 20_000.0 + day) for day in days)
        return (
            analysed(section(DAYS[:10], settling(10), face=FACE_M[:10], events=events))
            .points[0]
            .final_mm.value
        )

    assert final_mm(9) + 1 < final_mm(100) == pytest.approx(final_mm(), rel=0.03)


def test_a_face_that_stands_near_the_section_is_noted():
    result = analysed(section(DAYS[:15], settling(15), face=np.minimum(FACE_M[:15], 5)))
    assert "standing still" in str(result.notes[0])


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


@pytest.mark.parametrize("added", [[5.0], [0.8, 1.6, 2.4, 3.2, 4.0]])
def test_a_point_that_moves_again_gets_a_higher_forecast_and_no_dates(added):
    values = settling(60) + np.append(np.zeros(60 - len(added)), added)
    result = analysed(section(DAYS, values, face=FACE_M))
    outlook = result.points[0].forecast
    assert outlook.after(30).value > values[-1] + 1
    assert outlook.after(30).high > values[-1] + 4
    assert (outlook.settles_d, result.lining_ready_d) == (None, None)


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


def test_a_last_reading_of_zero_is_not_carried_on_as_opening():
    result = analysed(section(DAYS, [*settling(59), 0], face=FACE_M))
    assert result.points[0].final_mm.value > -3
    assert result.points[0].final_mm.high > 20
    assert result.lining_ready_d is None


def test_the_lining_waits_for_a_logged_bench():
    times_d = 20_000 + DAYS
    logs = {"top": FaceLog(times_d, 10 + FACE_M), "bench": FaceLog(times_d, FACE_M - 150)}
    result = analysed(section(DAYS, settling(60, final_mm=2, noise_mm=0.02), face=FACE_M, face_logs=logs))
    assert result.lining_ready_d > 20_059 + 20


def test_a_moving_point_that_is_no_longer_read_holds_up_the_lining():
    made = section(DAYS, settling(60), settling(60), face=FACE_M)
    assert (
        analysed(replace(made, points=(made.points[0], made.points[1].until(20_004)))).lining_ready_d is None
    )


@pytest.mark.parametrize("zero_mm", [25, -25])
def test_a_mistyped_zero_does_not_change_the_forecast(zero_mm):
    values = settling(12, time_d=8)
    clean = analysed(section(DAYS[:12], values, face=FACE_M[:12])).points[0]
    point = analysed(section(DAYS[:12], [zero_mm, *values[1:]], face=FACE_M[:12])).points[0]
    assert point.final_mm.value == pytest.approx(clean.final_mm.value, rel=0.1)
    assert "first reading is out of line" in str(point.notes[0])


def test_a_last_face_position_that_leaps_is_left_out():
    face_m = np.minimum(FACE_M[:15], 5)
    clean = analysed(section(DAYS[:15], settling(15), face=face_m))
    result = analysed(section(DAYS[:15], settling(15), face=[*face_m[:-1], 105]))
    assert "leaps ahead" in str(result.notes[0])
    assert result.points[0].final_mm.value == pytest.approx(clean.points[0].final_mm.value, rel=0.01)


def test_an_unlogged_step_does_not_wreck_the_fit():
    values = settling(40, noise_mm=0.2) + 9 * (DAYS[:40] > 25)
    assert analysed(section(DAYS[:40], values, face=FACE_M[:40])).points[0].final_mm.value == pytest.approx(
        29, abs=2
    )


def test_a_logged_bench_that_is_still_to_come_raises_the_forecast():
    plain = section(DAYS[:35], face_driven(20)[:35], face=FACE_M[:35])
    times_d = 20_000 + DAYS[:35]
    logs = {"top": FaceLog(times_d, 10 + FACE_M[:35]), "bench": FaceLog(times_d, FACE_M[:35] - 80)}
    benched = analysed(replace(plain, face_logs=logs)).points[0].final_mm
    assert benched.value > analysed(plain).points[0].final_mm.value + 1


def test_added_support_changes_the_curve():
    values = np.append(1.5 * DAYS[:20], 28.5 + 3 * (1 - np.exp(-DAYS[1:8] / 1.5)))
    held = section(DAYS[:27], values, face=FACE_M[:27], events=(Event("support_added", 20_019.1),))
    assert 31 < analysed(held).points[0].final_mm.value < 38


def test_another_rate_of_advance_changes_when_and_not_where_it_ends():
    sections = [*earlier_sections(20), young(face_driven(20), days=4)]
    usual, slow, stopped = (
        analysed(*sections, advance_m_d=rate).points[0].forecast for rate in (None, 0.5, 0)
    )
    assert usual.after(7).value > slow.after(7).value > stopped.after(7).value
    assert slow.final_mm.value == pytest.approx(usual.final_mm.value)
    assert stopped.final_mm.value < usual.final_mm.value - 2
    assert slow.settles_d > usual.settles_d


def test_the_limit_and_the_lining_get_dates():
    values = settling(60, final_mm=130, time_d=8, noise_mm=0.2)
    result = analysed(section(DAYS[:10], values[:10], face=FACE_M[:10]))
    outlook = result.points[0].forecast
    assert outlook.chance_of_passing > 0.8
    assert outlook.passes_d - 20_000 == pytest.approx(11.7, abs=2)
    assert not result.ready_for_lining
    assert result.lining_ready_d > outlook.passes_d + 15
    assert analysed(section(DAYS, settling(60), face=FACE_M)).ready_for_lining


def test_results_do_not_depend_on_what_was_analysed_before():
    tunnel = Tunnel(tunnels.tunnel("nishihara", 0, count=5)[0])
    tasks, assessor = tunnel.tasks(20_030), Assessor(Options(Thresholds()))
    alone = Assessor(Options(Thresholds())).assess(tasks[-1])
    assert asdict([assessor.assess(task) for task in tasks][-1]) == close_to(alone)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("exponential", 20 * (1 - np.exp(-0.2 * DAYS))),
        ("hyperbola", DAYS / (0.2 + 0.05 * DAYS)),
        ("inverse_exponential", 20 * np.exp(-3 / (DAYS + 1e-9))),
    ],
)
def test_regressions_recover_their_own_curves(name, values):
    best = regressions(DAYS, values)[0]
    assert (best.name, best.final_mm, best.at(59)) == (
        name,
        pytest.approx(20, rel=0.01),
        pytest.approx(values[-1], rel=0.01),
    )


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
