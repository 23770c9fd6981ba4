"""The parameters and checks of a fit, on readings from a known Nishihara body."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.back_analysis import hyperparameters
from monitor.back_analysis.model import SCALES, Model
from monitor.back_analysis.observations import Observations
from monitor.measurements.sections import Event
from monitor.mechanics import ldp
from monitor.mechanics.creep import Nishihara
from monitor.settings.ground import Ground
from tests.support.readings import GROUND, analysed, section, settling

BODY = Nishihara(radius_m=6, in_situ_mpa=3, e1_mpa=800, e2_mpa=1000, eta1_mpa_d=9000, a_per_mpa=5e-5, b_d=20)
FINE = np.linspace(-40, 120, 3201)


def readings(stoppage_d, noise_mm=0.05, factor=1.0, profile="hoek", body=BODY):
    face_m = 3.0 * (FINE - np.clip(FINE - 2, 0, stoppage_d))
    wall_mm = body.wall_mm(FINE, ldp.release(profile, face_m, 6))
    days = np.concatenate([np.arange(0.5, 20, 0.5), np.arange(20, 90, 3)])
    true_mm = np.interp(days, FINE, wall_mm)
    values = factor * (true_mm - true_mm[0]) + np.random.default_rng(1).normal(0, noise_mm, len(days))
    return days, values, np.interp(days, FINE, face_m), true_mm[0]


@pytest.mark.parametrize(("stoppage_d", "tolerance"), [(0, 0.3), (8, 0.2)])
def test_recovers_known_parameters(stoppage_d, tolerance):
    days, values, face_m, unmeasured_mm = readings(stoppage_d)
    point = analysed(section(days, values, face=face_m)).points[0]
    fit = point.back_analysis
    for name, true in {"e1_mpa": 800, "e2_mpa": 1000, "eta1_mpa_d": 9000, "length_m": 6.6}.items():
        parameter = fit.parameters[name]
        assert parameter.value == pytest.approx(true, rel=tolerance), name
        assert parameter.low < true < parameter.high
    assert fit.unmeasured_mm == pytest.approx(unmeasured_mm, rel=tolerance)
    assert fit.rms_mm < 0.12
    assert point.final_mm.low < BODY.final_mm - unmeasured_mm < point.final_mm.high


def test_a_section_has_one_set_of_parameters_whatever_its_points_measure():
    days, crown, face_m, unmeasured_mm = readings(8)
    first, second = analysed(section(days, crown, readings(8, factor=2)[1], face=face_m)).points
    assert first.back_analysis.parameters == second.back_analysis.parameters
    assert first.back_analysis.parameters["e1_mpa"].value == pytest.approx(800, rel=0.15)
    assert second.back_analysis.unmeasured.low < 2 * unmeasured_mm < second.back_analysis.unmeasured.high


def test_each_point_keeps_its_own_departure_from_the_section():
    days, crown, face_m, _ = readings(8)
    points = analysed(section(days, crown, -0.3 * crown, face=face_m)).points
    assert [point.final_mm.value for point in points] == pytest.approx(
        [crown[-1], -0.3 * crown[-1]], rel=0.08
    )
    assert ["opening" in point.back_analysis.failed_checks for point in points] == [False, True]
    assert min(point.back_analysis.r_squared for point in points) > 0.99


def test_a_point_zeroed_late_takes_what_it_missed_from_its_section():
    days, crown, face_m, unmeasured_mm = readings(8)
    both_points = section(days, crown, 2 * crown + 10 * (days > 30), face=face_m)
    chord, late = both_points.points[1], days > 27
    columns = {key: getattr(chord, key)[late] for key in ("time_d", "face_distance_m", "reading_id")}
    chord = replace(chord, value_mm=chord.value_mm[late] - chord.value_mm[late][0], **columns)
    result = analysed(replace(both_points, points=(both_points.points[0], chord)))
    unmeasured = result.points[1].back_analysis.unmeasured
    assert unmeasured.low < 2 * (unmeasured_mm + crown[late][0]) < unmeasured.high
    assert result.inference.radial_now_mm == pytest.approx(unmeasured_mm + crown[-1], rel=0.1)


@pytest.mark.parametrize("profile", ldp.PROFILES)
def test_the_profile_is_chosen_from_the_readings(profile):
    days, values, face_m, _ = readings(8, profile=profile)
    point = analysed(section(days, values, face=face_m)).points[0]
    modulus = point.back_analysis.parameters["e1_mpa"]
    assert point.back_analysis.profile == profile
    assert modulus.low < 800 < modulus.high
    assert modulus.value == pytest.approx(800, rel=0.15)
    assert max(point.forecast.curve_weights, key=point.forecast.curve_weights.get) == f"nishihara_{profile}"
    assert sum(point.forecast.curve_weights.values()) == pytest.approx(1, abs=0.02)


def test_a_stated_profile_is_kept():
    days, values, face_m, _ = readings(8, profile="panet")
    stated = section(days, values, face=face_m, ground=GROUND.model_copy(update={"ldp": "hoek"}))
    assert analysed(stated).points[0].forecast.curve_weights == {"nishihara_hoek": 1}


def test_nothing_is_determined_without_face_positions():
    days, values, _, _ = readings(8)
    parameters = analysed(section(days, values)).points[0].back_analysis.parameters
    assert not any(parameter.determined for parameter in parameters.values())
    assert parameters["length_m"].low < 6.6 < parameters["length_m"].high


def test_determined_parameters_lie_in_their_intervals():
    random, inside = np.random.default_rng(3), []
    for _ in range(30):
        e1_mpa, ratio, retardation_d = np.exp(random.uniform(np.log([400, 0.5, 2]), np.log([2000, 5, 20])))
        true = {"e1_mpa": e1_mpa, "e2_mpa": e1_mpa * ratio, "eta1_mpa_d": e1_mpa * ratio * retardation_d}
        body = replace(BODY, **true, a_per_mpa=0.1 / e1_mpa)
        days, values, face_m, _ = readings(random.choice([0, 7]), random.uniform(0.2, 0.6), body=body)
        parameters = analysed(section(days, values, face=face_m)).points[0].back_analysis.parameters
        inside += [
            parameters[name].low < true[name] < parameters[name].high
            for name in true
            if parameters[name].determined
        ]
    assert len(inside) > 45
    assert np.mean(inside) >= 0.85


def test_the_prior_on_b_reaches_hus_values():
    prior = hyperparameters.FLOW_HALF_TIME_D
    assert prior.median / prior.factor**2 < 0.6


@pytest.mark.parametrize("profile", ldp.PROFILES)
def test_the_derivatives_are_those_of_the_shapes(profile):
    days, values, face_m, _ = readings(8)
    observed = Observations(
        section(
            days, values, face=face_m, events=(Event("ring_closed", 20_012.2), Event("lining_cast", 20_040.0))
        )
    )
    model, scores = Model(observed.timeline), np.array([0.3, -0.5, 0.2, 0.4])
    for index, step in enumerate(1e-6 * np.eye(len(SCALES))):
        change = (model.shapes(profile, scores + step) - model.shapes(profile, scores - step))[:, 0] / 2e-6
        assert model.shapes(profile, scores)[:, 1 + index] == pytest.approx(change, abs=1e-5)


def test_a_later_support_event_leaves_the_earlier_one_in_the_fit():
    days, values, face_m, _ = readings(0)
    values = np.minimum(values, (values + np.interp(8, days, values)) / 2)
    ring, lining = Event("ring_closed", 20_008.0), Event("lining_cast", 20_000 + days[-1])
    before, after = (
        analysed(section(days, values, face=face_m, events=events))
        .points[0]
        .back_analysis.parameters["e2_mpa"]
        for events in ((ring,), (ring, lining))
    )
    assert after.value == pytest.approx(before.value, rel=0.01)


def test_the_hour_of_a_loggers_jump_does_not_change_the_fit():
    days = np.arange(0, 20, 1 / 24)
    unmeasured_mm = [
        analysed(
            section(days, settling(days) + 20 * (days > at_d), face=2 + 2 * days)
        ).inference.unmeasured_mm
        for at_d in (10, 10.1, 10.2, 10.3)
    ]
    assert max(unmeasured_mm) < 1.05 * min(unmeasured_mm)


def test_few_readings_leave_parameters_on_their_priors_and_say_so():
    days, values, face_m, _ = readings(0, noise_mm=0.3)
    fit = analysed(section(days[:4], values[:4], face=face_m[:4])).points[0].back_analysis
    assert not fit.parameters["eta1_mpa_d"].determined
    assert "eta1_mpa_d" in str(fit.failed_checks["not_determined"])


def test_moduli_need_the_in_situ_stress():
    days, values, face_m, _ = readings(0)
    fit = (
        analysed(section(days, values, face=face_m, ground=Ground(radius_m=6).with_derived_values()))
        .points[0]
        .back_analysis
    )
    assert "e1_mpa" not in fit.parameters
    assert fit.parameters["elastic_mm"].value == pytest.approx(22.5, rel=0.3)


def test_a_blunder_does_not_move_the_fit():
    days, values, face_m, _ = readings(8)
    clean = analysed(section(days, values, face=face_m)).points[0]
    values[12] += 25
    with_blunder = analysed(section(days, values, face=face_m)).points[0]
    assert with_blunder.blunder_ids == [13]
    assert with_blunder.final_mm.value == pytest.approx(clean.final_mm.value, rel=0.02)


def test_movement_that_the_model_misses_is_named():
    days, values, face_m, _ = readings(0)
    fit = analysed(section(days, values + 2 * np.sin(days / 6), face=face_m)).points[0].back_analysis
    assert "patterned_residuals" in fit.failed_checks
    assert not any(parameter.determined for parameter in fit.parameters.values())


def test_a_section_first_read_far_behind_the_face_has_no_unmeasured_figure():
    days, ground = np.arange(30.0), GROUND.model_copy(update={"limit_applies_to": "total"})
    result = analysed(section(days, settling(30, final_mm=1), face=60 + 2 * days, ground=ground))
    point = result.points[0]
    assert (point.back_analysis.unmeasured_mm, result.inference.unmeasured_mm) == (None, None)
    assert (point.allowable_mm, point.limit_is_complete) == (100, False)
    assert not any(parameter.determined for parameter in point.back_analysis.parameters.values())
