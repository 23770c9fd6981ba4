from dataclasses import replace

import numpy as np
import pytest
from monitor.analysis import ensemble
from monitor.analysis.analyst import Analyst
from monitor.analysis.curves import CURVES
from monitor.analysis.evidence import weigh

from monitor.assessment.section import Options
from monitor.back_analysis.neighbours import Tunnel
from monitor.back_analysis.regression import regressions
from monitor.measurements.sections import Event, FaceLog
from monitor.mechanics import ldp
from monitor.settings.thresholds import Thresholds
from tests import tunnels
from tests.making import analysed, section, settling

DAYS = np.arange(60.0)
FACE_M = 1 + 2 * DAYS


@pytest.mark.parametrize("ground", tunnels.GROUNDS)
def test_the_interval_covers_nine_in_ten_true_values(ground):
    assert 0.85 <= tunnels.coverage(ground, seeds=range(16)) <= 0.96


@pytest.mark.parametrize("index", range(len(CURVES)), ids=[curve.name for curve in CURVES])
def test_every_curve_keeps_the_contract(index):
    curve, line = CURVES[index], weigh(section(DAYS, settling(60), face=FACE_M)).line
    shape = curve.shape(ensemble.ensemble().curve_draws[index], line)
    assert shape.shape == (len(line.days), curve.draws)
    assert (np.diff(shape, axis=0) >= -1e-5).all()
    assert (np.median(shape[-1] - shape[-2]) < np.median(shape[-2] - shape[0])) == curve.has_final_value
    # Readings that follow one of its members are forecast to go on following it.
    true_mm = np.interp(np.append(DAYS, 89) + 20_000 - line.origin_d, line.days, shape[:, 0])
    true_mm = 30 * (true_mm - true_mm[0]) / (true_mm[-1] - true_mm[0])
    month = analysed(section(DAYS, true_mm[:-1], face=FACE_M)).points[0].forecast.after(30)
    assert month.value == pytest.approx(30, rel=0.07)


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
    assert taught.value == pytest.approx(13, rel=0.1)


def test_a_step_that_earlier_sections_showed_is_allowed_for():
    values = face_driven(20, bench_share=0.4)
    final = analysed(*earlier_sections(20, 0.4), young(values, days=12)).points[0].final_mm
    assert final.value == pytest.approx(values[-1], rel=0.15)


def test_ground_far_worse_than_any_before_is_believed():
    values = face_driven(200)
    final = analysed(*earlier_sections(10), young(values, days=5)).points[0].final_mm
    assert final.low < values[-1] < final.high
    assert final.value > 0.8 * values[-1]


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
    assert outlook.chance_of_passing > 0.9
    assert outlook.passes_d - 20_000 == pytest.approx(11.7, abs=1.5)
    assert not result.ready_for_lining
    assert result.lining_ready_d > outlook.passes_d + 15
    assert analysed(section(DAYS, settling(60), face=FACE_M)).ready_for_lining


def test_results_do_not_depend_on_what_was_analysed_before():
    tunnel = Tunnel(tunnels.tunnel("nishihara", 0, count=5)[0])
    tasks, analyst = tunnel.tasks(20_030), Analyst(Options(Thresholds()))
    assert [analyst.analyse(task) for task in tasks][-1] == Analyst(Options(Thresholds())).analyse(tasks[-1])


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
