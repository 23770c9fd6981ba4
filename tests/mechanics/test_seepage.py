"""Steady seepage, by Yao et al. (2022)."""

import math

import numpy as np
import pytest

from monitor.mechanics.seepage import Seepage


def test_flow_is_continuous_through_lining_and_rock():
    flow = Seepage(2, 40, 6, inner_radius_m=1.7, rock_over_lining=10)
    inner, behind, far, beyond = flow.pore_mpa(np.array([1.7, 2, 40, 99]))
    assert (inner, far, beyond) == pytest.approx((0, 6, 6))
    through_lining = 2 * math.pi * 0.001 * behind / 0.00981 / math.log(2 / 1.7)
    assert flow.inflow_m3_d_m(0.01) == pytest.approx(through_lining)


@pytest.mark.parametrize(("ratio", "angle"), [(2, 0), (2, 30), (0.5, 60), (3, 45), (1, 10)])
def test_eq_26_solves_eq_25(ratio, angle):
    flow, step = Seepage(2, 40, 6), 1e-3
    below, here, above, wall, far = flow.anisotropic_pore_mpa(
        np.array([8 - step, 8, 8 + step, 2, 40]), ratio, angle
    )
    cos2, sin2 = math.cos(math.radians(angle)) ** 2, math.sin(math.radians(angle)) ** 2
    curvature, slope = (above - 2 * here + below) / step**2, (above - below) / (2 * step)
    assert curvature * (ratio * cos2 + sin2) + slope / 8 * (ratio * sin2 + cos2) == pytest.approx(0, abs=1e-6)
    assert (wall, far) == pytest.approx((0, 6))
