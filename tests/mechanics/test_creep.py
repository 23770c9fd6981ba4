"""The Nishihara body and the profiles, against Hu et al. (2022)."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from monitor.calc.running import calculate
from monitor.mechanics import hu_published, ldp
from monitor.mechanics.creep import Nishihara

BODY = Nishihara(radius_m=7.03, in_situ_mpa=3.46, e1_mpa=1534, e2_mpa=783, eta1_mpa_d=2180)
DAY = np.linspace(-40, 60, 8001)


@pytest.mark.parametrize("profile", ldp.PROFILES)
def test_solution_agrees_with_numerical_integration_through_a_stoppage(profile):
    def load(day):
        return ldp.release(profile, 2.4 * (day - np.clip(day - 2, 0, 6)), 7.03)

    def creep_rate(day, q):
        return (load(np.array(day)) - BODY.e2_mpa * q) / BODY.eta1_mpa_d

    q = solve_ivp(creep_rate, (-40, 60), [0], t_eval=DAY, rtol=1e-9, atol=1e-13, max_step=0.5).y[0]
    expected_mm = 1000 * 3.46 * 7.03 * (load(DAY) / BODY.e1_mpa + q)
    assert BODY.wall_mm(DAY, load(DAY)) == pytest.approx(expected_mm, abs=2e-3)


@pytest.mark.parametrize("face_time_d", [0.5, 1.75, 3.5])
def test_displacement_at_the_face_is_eq_21(face_time_d):
    wall_mm = BODY.wall_mm(DAY, hu_published.exponential_release(DAY, face_time_d))
    assert np.interp(0, DAY, wall_mm) == pytest.approx(hu_published.at_face_mm(BODY, face_time_d), rel=2e-4)
    assert wall_mm[-1] == pytest.approx(1000 * 3.46 * 7.03 * (1 / 1534 + 1 / 783), rel=1e-5)


@pytest.mark.parametrize(
    ("stress", "e1", "e2", "yield_mpa", "a", "expected_mm"),
    [
        (8.37, 148.5, 58.6, 8.63, 0.19, 48.21),
        (11.24, 153.4, 78.3, 5.89, 0.14, 36.77),
        (3.16, 145.3, 55.8, 9.74, 0.29, 53.70),
    ],
)
def test_eq_35_with_moduli_in_gpa(stress, e1, e2, yield_mpa, a, expected_mm):
    body = Nishihara(7.03, stress, 1000 * e1, 1000 * e2, 215_000, yield_mpa, a / 1000, 0.5)
    assert hu_published.final_convergence_mm(body) == pytest.approx(expected_mm, abs=0.01)
    assert hu_published.convergence_mm(body, np.array(400.0), 3.5) == pytest.approx(expected_mm, abs=0.01)


def test_own_viscoplastic_form_rises_to_the_papers_limit():
    body = Nishihara(7.03, 3.46, 1534, 783, 2180, yield_mpa=2, a_per_mpa=1e-4, b_d=3)
    day = np.append(DAY, 1e9)
    wall_mm = body.wall_mm(day, ldp.release("hoek", 2 * day, 7.03))
    assert (np.diff(wall_mm) >= 0).all()
    assert wall_mm[-1] - BODY.final_mm == pytest.approx(1000 * 1e-4 * 7.03 * 5.46)


@pytest.mark.parametrize(("yield_mpa", "rate_mm_d"), [(1.46, 1000 * 7.03 * 2 / 50_000), (4, 0)])
def test_classic_flow_needs_stress_above_the_yield(yield_mpa, rate_mm_d):
    body = Nishihara(7.03, 3.46, 1534, 783, 2180, yield_mpa, eta2_mpa_d=50_000)
    wall_mm = body.wall_mm(DAY, ldp.release("hoek", 2.4 * DAY, 7.03))
    assert (wall_mm[-1] - wall_mm[-2]) / (DAY[-1] - DAY[-2]) == pytest.approx(rate_mm_d, abs=1e-4)
    assert (body.final_mm is None) == bool(rate_mm_d)


@pytest.mark.parametrize("name", ldp.PROFILES)
def test_each_profiles_slope_is_its_derivative(name):
    profile, z = ldp.PROFILES[name], np.linspace(-3, 5, 16)
    assert profile.slope(z, profile.share(z)) == pytest.approx(
        (profile.share(z + 1e-6) - profile.share(z - 1e-6)) / 2e-6, rel=1e-5
    )


def test_calculator_is_the_same_solution():
    case = {"radius_m": 7.03, "in_situ_mpa": 3.46, "e1_mpa": 1534, "e2_mpa": 783, "eta1_mpa_d": 2180}
    values = calculate("creep", case | {"advance_m_d": 1.2, "day": 9}, "case").values
    wall_mm = BODY.wall_mm(DAY, ldp.release("hoek", 1.2 * DAY, 7.03))
    assert [values["at_face_mm"], values["wall_mm"]] == pytest.approx(
        np.interp([0, 9], DAY, wall_mm), rel=1e-3
    )
    assert values["published_face_time_d"] == pytest.approx(3.5, abs=0.02)
