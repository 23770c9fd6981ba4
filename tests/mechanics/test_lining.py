"""Lining forces, against Han et al. (2018)."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.mechanics.lining import LinedTunnel
from monitor.mechanics.support import ring

HAN = LinedTunnel(3, 3.45, 10_000, 0.35, 20_000, 0.2, release=0.6, in_situ_mpa=3, lateral_ratio=0.3)
ANGLES = np.linspace(0, 360, 23)


def test_han_2018_example():
    axial_kn, moment_knm = HAN.forces(np.array([0.0, 90.0]))
    assert axial_kn == pytest.approx([1341, 216], abs=0.5)
    assert moment_knm == pytest.approx([14.5, -6.9], abs=0.05)
    assert HAN.safety_factor(23.4, 2.2) > 3


@given(
    st.floats(0.1, 1.5),
    st.floats(200, 50_000),
    st.floats(0.1, 0.5),
    st.floats(0, 1),
    st.floats(0, 2.5),
    st.floats(0, 2),
)
def test_boundary_conditions(thickness, modulus, poisson, release, lateral, pressure):
    tunnel = LinedTunnel(3, 3 + thickness, modulus, poisson, 30_000, 0.2, release, 3, lateral, pressure)
    inner = tunnel.in_lining(3, ANGLES)
    assert np.abs([inner.radial_mpa - pressure, inner.shear_mpa]).max() < 1e-9
    gap = np.array(tunnel.in_lining(tunnel.radius_m, ANGLES)) - np.array(
        tunnel.in_rock(tunnel.radius_m, ANGLES)
    )
    assert np.abs(gap[[0, 2, 3, 4]]).max() < 1e-9
    far = tunnel.in_rock(1e7, np.array([0.0, 90.0]))
    assert far.radial_mpa == pytest.approx([3 * lateral, 3], abs=1e-9)


def test_a_lining_cast_at_the_end_leaves_kirschs_solution():
    late = replace(HAN, release=1)
    assert late.in_rock(3.45, np.array([0.0, 90.0])).hoop_mpa == pytest.approx([3 * (3 - 0.3), 3 * (0.9 - 1)])
    assert late.safety_factor(23.4, 2.2) is None


def test_equal_stress_is_the_convergence_confinement_equilibrium():
    rock_mm_mpa, ring_mm_mpa = 3450 * 1.35 / 10_000, 1 / ring(3.45, 0.45, 20_000, 30).stiffness_mpa_mm
    pressure = replace(HAN, lateral_ratio=1).in_lining(3.45, ANGLES).radial_mpa
    assert pressure == pytest.approx(0.4 * 3 * rock_mm_mpa / (rock_mm_mpa + ring_mm_mpa))


@given(st.floats(0, 0.9), st.floats(0.01, 0.09))
def test_a_later_lining_is_safer(release, later):
    early, late = (
        replace(HAN, release=share).safety_factor(23.4, 2.2) for share in (release, release + later)
    )
    assert late > early


def test_the_capacity_diagram_has_the_plain_sections_corners():
    moment_knm, axial_kn = HAN.capacity(23.4, 2.2)
    assert (axial_kn.max(), axial_kn.min(), moment_knm.max()) == pytest.approx(
        (10_530, -990, 12_800 * 0.45**2 / 6)
    )


def test_a_load_handed_on_in_very_soft_rock_is_all_the_linings():
    tunnel = LinedTunnel(5.4, 5.8, 1.0, 0.3, 31_500, 0.2, 1.0, 4.0, 0.6, handed_on_mpa=0.5)
    assert tunnel.forces(np.array([0.0, 90.0]))[0] == pytest.approx(1000 * 0.5 * 5.8, rel=0.01)
