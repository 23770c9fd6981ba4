import numpy as np
import pytest

from monitor.mechanics import ldp
from monitor.mechanics.creep import Nishihara
from monitor.settings.ground import Ground
from tests.making import analysed, section

BODY = Nishihara(radius_m=6, in_situ_mpa=3, e1_mpa=800, e2_mpa=1000, eta1_mpa_d=9000, a_per_mpa=5e-5, b_d=20)
FINE = np.linspace(-40, 120, 3201)


def readings(stoppage_d, noise_mm=0.05, factor=1.0):
    face_m = 3.0 * (FINE - np.clip(FINE - 2, 0, stoppage_d))
    wall_mm = BODY.wall_mm(FINE, ldp.release("hoek", face_m, 6))
    days = np.concatenate([np.arange(0.5, 20, 0.5), np.arange(20, 90, 3)])
    true_mm = np.interp(days, FINE, wall_mm)
    values = factor * (true_mm - true_mm[0]) + np.random.default_rng(1).normal(0, noise_mm, len(days))
    return days, values, np.interp(days, FINE, face_m), true_mm[0]


@pytest.mark.parametrize(("stoppage_d", "tolerance"), [(0, 0.3), (8, 0.2)])
def test_recovers_known_parameters(stoppage_d, tolerance):
    days, values, face_m, lost_mm = readings(stoppage_d)
    point = analysed(section(days, values, face=face_m)).points[0]
    fit = point.back_analysis
    for name, true in {"e1_mpa": 800, "e2_mpa": 1000, "eta1_mpa_d": 9000, "length_m": 6.6}.items():
        found = fit.parameters[name]
        assert found.value == pytest.approx(true, rel=tolerance), name
        assert found.low < true < found.high
    assert fit.unmeasured_mm == pytest.approx(lost_mm, rel=tolerance)
    assert fit.rms_mm < 0.12
    assert point.final_mm.low < BODY.final_mm - lost_mm < point.final_mm.high


def test_a_chord_gives_the_same_moduli_as_the_crown():
    days, crown, face_m, _ = readings(8)
    first, second = analysed(section(days, crown, readings(8, factor=2)[1], face=face_m)).points
    assert second.back_analysis.parameters["e1_mpa"].value == pytest.approx(
        first.back_analysis.parameters["e1_mpa"].value, rel=0.15
    )


def test_few_readings_leave_parameters_on_their_priors_and_say_so():
    days, values, face_m, _ = readings(0, noise_mm=0.3)
    fit = analysed(section(days[:4], values[:4], face=face_m[:4])).points[0].back_analysis
    assert not fit.parameters["eta1_mpa_d"].determined
    assert "eta1_mpa_d" in str(fit.failed_checks["not_determined"])


def test_moduli_need_the_in_situ_stress():
    days, values, face_m, _ = readings(0)
    fit = (
        analysed(section(days, values, face=face_m, ground=Ground(radius_m=6).completed()))
        .points[0]
        .back_analysis
    )
    assert "e1_mpa" not in fit.parameters
    assert fit.parameters["elastic_mm"].value == pytest.approx(22.5, rel=0.3)


def test_a_blunder_does_not_move_the_fit():
    days, values, face_m, _ = readings(8)
    clean = analysed(section(days, values, face=face_m)).points[0]
    values[12] += 25
    spoilt = analysed(section(days, values, face=face_m)).points[0]
    assert spoilt.blunder_ids == [13]
    assert spoilt.final_mm.value == pytest.approx(clean.final_mm.value, rel=0.02)


def test_movement_that_the_model_misses_is_named():
    days, values, face_m, _ = readings(0)
    fit = analysed(section(days, values + 2 * np.sin(days / 6), face=face_m)).points[0].back_analysis
    assert "patterned_residuals" in fit.failed_checks
