"""The regression curves of site practice."""

import numpy as np
import pytest

from monitor.back_analysis.regression import fit_regressions
from tests.support.face_driven import DAYS


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("exponential", 20 * (1 - np.exp(-0.2 * DAYS))),
        ("hyperbola", DAYS / (0.2 + 0.05 * DAYS)),
        ("inverse_exponential", 20 * np.exp(-3 / (DAYS + 1e-9))),
    ],
)
def test_regressions_recover_their_own_curves(name, values):
    best = fit_regressions(DAYS, values)[0]
    assert (best.name, best.final_mm, best.at(59)) == (
        name,
        pytest.approx(20, rel=0.01),
        pytest.approx(values[-1], rel=0.01),
    )
