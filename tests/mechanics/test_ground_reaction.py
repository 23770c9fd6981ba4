"""The ground reaction curve and its support, against Zhang et al. (2012) and Yao et al. (2022)."""

import math
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_bvp, solve_ivp

from monitor.assessment import design
from monitor.calc.running import calculate
from monitor.errors import InputError
from monitor.mechanics import support
from monitor.mechanics.allowable import elastoplastic_mm
from monitor.mechanics.strength import unified_strength
from monitor.settings.ground import Ground


def keys(text):
    return tomllib.loads(text.replace("; ", "\n"))


ZHANG = keys(
    "radius_m=2.5; in_situ_mpa=150; modulus_mpa=42000; poisson=0.2; cohesion_mpa=14.1; friction_deg=45.8; "
    "residual_cohesion_mpa=6.4; residual_friction_deg=28.3; residual_modulus_mpa=10000"
)
PLAIN = keys("radius_m=2; in_situ_mpa=22; modulus_mpa=7800; poisson=0.25; cohesion_mpa=1.5; friction_deg=35")
YAO = PLAIN | keys("residual_cohesion_mpa=0.9; residual_friction_deg=30; dilation_deg=10")
WET = keys("water_mpa=6; far_radius_m=40")


def ground(case, **more):
    return calculate("ground", case | more, "case").values


def state(case, **more):
    values = ground(case, **more)
    return values["plastic_radius_m"], values["wall_mm"]


def test_zhang_2012_printed_inputs():
    assert [state(ZHANG, b=b)[0] / 2.5 for b in (0, 0.5, 1)] == pytest.approx([2.08, 1.73, 1.58], abs=0.005)


def test_zhang_2012_printed_results_come_back_with_other_inputs():
    values = [
        ground(ZHANG, b=b, residual_cohesion_mpa=4.88, dilation_deg=10.7, face_distance_m=5)
        for b in (0, 0.5, 1)
    ]
    assert [case["plastic_radius_m"] / 2.5 for case in values] == pytest.approx([2.33, 1.89, 1.71], abs=0.005)
    assert [100 * case["release"] for case in values] == pytest.approx([78.9, 84.6, 87.1], abs=0.12)
    assert values[0]["wall_mm"] == pytest.approx(194, abs=0.5)
    assert 1 - values[2]["wall_mm"] / values[0]["wall_mm"] == pytest.approx(0.562, abs=0.0006)


def test_the_quadrature_is_zhangs_eq_9():
    (slope, _), (peak_slope, peak_mpa) = unified_strength(6.4, 28.3, 0.5), unified_strength(14.1, 45.8, 0.5)
    power, shift, beta, nu = slope - 1, 6.4 / math.tan(math.radians(28.3)), 3, 0.2
    yield_mpa = (300 - peak_mpa) / (1 + peak_slope)
    edge = ((yield_mpa + shift) / (4 + shift)) ** (1 / power)
    c1 = (1 - (1 + slope) * nu + beta * (slope - nu - slope * nu)) * (4 + shift) / (beta + power + 1)
    plastic = c1 * (1 - edge ** (beta + power + 1)) - (1 - 2 * nu) * (150 + shift) * (1 - edge ** (beta + 1))
    strain = 1.2 * (150 - yield_mpa) * edge ** (beta + 1) / 42000 + 1.2 / 10000 * plastic
    assert state(ZHANG, b=0.5, dilation_deg=30, support_mpa=4) == pytest.approx(
        (2.5 * edge, 2500 * strain), rel=1e-6
    )


def test_dry_and_nearly_brittle_is_zhang_2012():
    assert state(ZHANG, softening_strain=1e-9, dilation_deg=10) == pytest.approx(
        state(ZHANG, dilation_deg=10), rel=1e-4
    )


def test_dry_without_softening_is_mohr_coulomb():
    assert state(
        YAO, softening_strain=1, residual_cohesion_mpa=1.5, residual_friction_deg=35
    ) == pytest.approx(state(PLAIN, dilation_deg=10), rel=1e-6)
    shift = 1.5 / math.tan(math.radians(35))
    sine = math.sin(math.radians(35))
    assert state(PLAIN)[0] == pytest.approx(
        2 * ((22 + shift) * (1 - sine) / shift) ** ((1 - sine) / (2 * sine))
    )


def test_gradual_softening_has_three_zones_and_lies_between_its_limits():
    values = ground(YAO, softening_strain=0.007)
    assert 2 < values["residual_radius_m"] < values["plastic_radius_m"]
    assert state(PLAIN, dilation_deg=10)[1] < values["wall_mm"] < state(YAO)[1]


def test_without_cohesion_or_volume_change_zhang_2022_is_the_same_solution():
    case = PLAIN | {"cohesion_mpa": 0, "poisson": 0.5, "modulus_mpa": 1e6}
    plastic_m, wall_mm = state(case, support_mpa=3)
    assert elastoplastic_mm(**case, plastic_depth_m=plastic_m - 2) == pytest.approx(wall_mm, rel=1e-4)


def test_seepage_against_an_independent_integration():
    """The elastic zone as a boundary value problem, then the plastic zone by an adaptive solver."""
    edge_m, wall_mm = state(PLAIN | WET, support_mpa=1, dilation_deg=10)
    (slope, strength), nu, gradient = unified_strength(1.5, 35, 0), 0.25, 6 / math.log(20)
    beta = (1 + math.sin(math.radians(10))) / (1 - math.sin(math.radians(10)))

    def strain(along, across):
        return 1.25 / 7800 * ((1 - nu) * (along - 16) - nu * (across - 16))

    def hoop(radial, hoop_strain):
        return 16 + (hoop_strain * 7800 / 1.25 + nu * (radial - 16)) / (1 - nu)

    def elastic(r, y):
        across = hoop(y[0], y[1] / r)
        return np.array([(across - y[0] - gradient) / r, strain(y[0], across)])

    def plastic(r, y):
        across = slope * y[0] + strength
        return [
            (across - y[0] - gradient) / r,
            strain(y[0], across) - beta * (y[1] / r - strain(across, y[0])),
        ]

    def ends(near, far):  # at yield on the inside; beyond the seepage radius the mean stress is undisturbed
        return [
            hoop(near[0], near[1] / edge_m) - slope * near[0] - strength,
            far[0] + hoop(far[0], far[1] / 40) - 32,
        ]

    start = solve_bvp(elastic, ends, np.geomspace(edge_m, 40, 200), np.zeros((2, 200)), tol=1e-8).y[:, 0]
    support_mpa, wall_m = solve_ivp(plastic, (edge_m, 2), start, rtol=1e-9, atol=1e-12).y[:, -1]
    assert (support_mpa, 1000 * wall_m) == pytest.approx((1, wall_mm), rel=1e-4)


@pytest.mark.parametrize(
    "case", [PLAIN, YAO | WET | {"softening_strain": 0.007}, PLAIN | WET | {"cohesion_mpa": 20}]
)
def test_stress_profiles_are_in_equilibrium(case):
    curve = design.ground_reaction(Ground(**case).with_derived_values())
    radius_m, radial, hoop = curve.stresses(curve.at(1.0))
    total = radial + curve.rock.pore_mpa(radius_m)
    assert radial[0] == pytest.approx(1, abs=1e-4)
    assert total[-1] - total[0] == pytest.approx(np.trapezoid((hoop - radial) / radius_m, radius_m), rel=1e-3)


@given(st.floats(0.8, 4), st.floats(20, 45), st.floats(0, 1), st.floats(0, 3), st.floats(0.1, 1))
def test_strength_and_support_each_hold_the_ground_back(cohesion, friction, b, support_mpa, more):
    case = PLAIN | {"cohesion_mpa": cohesion, "friction_deg": friction, "b": b, "support_mpa": support_mpa}
    before = np.array(state(case))
    for key, value in {
        "cohesion_mpa": cohesion + more,
        "friction_deg": friction + more,
        "b": min(b + more, 1),
        "support_mpa": support_mpa + more,
    }.items():
        assert (np.array(state(case, **{key: value})) <= before * (1 + 1e-6)).all(), key
    assert state(case, dilation_deg=10 * more)[1] >= before[1] * (1 - 1e-6)


def test_yaos_trends():
    case = YAO | WET | {"softening_strain": 0.007, "support_mpa": 1}
    radii_m = [
        state(case, **change)[0]
        for change in ({"b": 1, "water_mpa": 0}, {"water_mpa": 0}, {}, {"softening_strain": 0.001})
    ]
    assert radii_m == sorted(radii_m)


def test_no_friction_is_tresca_and_strong_rock_is_elastic():
    assert state(PLAIN, friction_deg=0, cohesion_mpa=8)[0] == pytest.approx(2 * math.exp((22 - 8) / 16))
    assert state(PLAIN, cohesion_mpa=30) == pytest.approx((2, 2000 * 1.25 * 22 / 7800))
    assert state(PLAIN, support_mpa=22) == (2, 0)


def test_hoek_brown_ground():
    values = ground(
        keys("radius_m=5; overburden_m=100; unit_weight_kn_m3=27; poisson=0.3; gsi=45; ucs_mpa=50; mi=10")
    )
    assert (values["friction_deg"], values["cohesion_mpa"]) == pytest.approx((47.16, 0.58), abs=0.005)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cohesion_mpa": 0}, "does not stand under less than"),
        ({"cohesion_mpa": 0, "friction_deg": 0}, "no strength"),
        ({"residual_cohesion_mpa": 2}, "above its peak"),
        ({"dilation_deg": 40}, "dilation angle"),
        ({"support_mpa": 30}, "above the in-situ stress"),
        ({"water_mpa": 3}, "needs far_radius_m"),
        (WET | {"cohesion_mpa": 0.1}, "does not stand"),
        (WET | {"water_mpa": 25}, "water pressure"),
        ({"modulus_mpa": 5}, "closes"),
        (
            {
                "cohesion_mpa": 0,
                "bolt_length_m": 2,
                "bolt_spacing_m": 3,
                "bolt_capacity_kn": 1,
                "support_strain": 0.01,
            },
            "too weak",
        ),
    ],
)
def test_input_outside_the_range_is_refused_with_its_reason(change, message):
    with pytest.raises(InputError, match=message):
        ground(PLAIN | change)


def test_shallow_cover_is_noted():
    assert (
        "deep tunnel"
        in calculate("ground", {"radius_m": 5, "grade": "IV", "overburden_m": 12}, "case").notes[0].text()
    )


def test_support_lines():
    thin = support.ring(5, 0.01, 20_000, 30)
    assert (thin.stiffness_mpa_mm, thin.capacity_mpa) == pytest.approx(
        (20 / 0.96 * 0.01 / 25, 30 * 0.01 / 5), rel=0.01
    )
    sets, bolts = support.steel_sets(5, 40, 0.8, 235), support.bolts(4, 25, 1.44, 150, 0)
    assert (sets.capacity_mpa, sets.yield_mm) == pytest.approx((0.235, 5000 * 235 / 206_000))
    assert (bolts.capacity_mpa, bolts.yield_mm) == pytest.approx(
        (0.15 / 1.44, 4000 * 150_000 / 490.87 / 206_000), rel=1e-4
    )
    both = support.combine([sets, bolts])
    assert (both.stiffness_mpa_mm, both.yield_mm) == pytest.approx(
        (sets.stiffness_mpa_mm + bolts.stiffness_mpa_mm, sets.yield_mm)
    )


def test_equilibrium_lies_on_both_lines_and_later_support_carries_less():
    early, late = (ground(YAO, ring_thickness_m=0.3, face_distance_m=x) for x in (3, 8))
    for values in (early, late):
        assert values["equilibrium_mpa"] == pytest.approx(
            values["support_stiffness_mpa_mm"] * (values["wall_mm"] - values["placed_mm"]), rel=0.01
        )
        assert values["wall_mm"] == pytest.approx(state(YAO, support_mpa=values["equilibrium_mpa"])[1])
        assert values["safety_factor"] == pytest.approx(
            values["support_capacity_mpa"] / values["equilibrium_mpa"]
        )
    assert late["equilibrium_mpa"] < early["equilibrium_mpa"]
    by_strain = ground(YAO, ring_thickness_m=0.3, support_strain=late["placed_mm"] / 2000)
    assert by_strain["equilibrium_mpa"] == pytest.approx(late["equilibrium_mpa"])


def test_a_support_that_yields_and_one_that_comes_too_late():
    weak = ground(YAO, ring_thickness_m=0.02, face_distance_m=0)
    assert weak["safety_factor"] < 1
    assert weak["equilibrium_mpa"] == weak["support_capacity_mpa"]
    assert ground(YAO, ring_thickness_m=0.3, support_strain=0.3)["safety_factor"] is None
