"""Stored amounts on each basis add up to totals from the first zero."""

import numpy as np
import pytest

from monitor.store.totals import running_totals
from monitor.terms import DAY_S, Basis

TOTAL, INCREMENT, ABSOLUTE, FIRST_ZERO = Basis.TOTAL, Basis.INCREMENT, Basis.ABSOLUTE, Basis.FIRST_ZERO


@pytest.mark.parametrize(
    ("amounts_mm", "bases", "replaced_d", "totals_mm", "rezero_indices"),
    [
        pytest.param([0, 3, 2], [INCREMENT] * 3, [], [0, 3, 5], [], id="increments"),
        pytest.param([-900, -897, -895], [ABSOLUTE] * 3, [], [0, 3, 5], [], id="lengths"),
        pytest.param([4, -900, -898], [TOTAL, ABSOLUTE, ABSOLUTE], [], [4, 4, 6], [1], id="a first length"),
        pytest.param([0, 5, 1, 3], [TOTAL] * 4, [1.5], [0, 5, 5, 7], [2], id="a new target"),
        pytest.param([0, 5, 0, 3], [TOTAL] * 4, [2.3], [0, 5, 5, 8], [2], id="its zero has only a date"),
        pytest.param(
            [0, 5, 6], [TOTAL, TOTAL, FIRST_ZERO], [1.5], [0, 5, 6], [], id="the total is carried on"
        ),
        pytest.param([0, 5, 9, 1], [INCREMENT] * 4, [1.5], [0, 5, 5, 6], [2], id="an increment spans it"),
    ],
)
def test_daily_amounts_give_their_totals(amounts_mm, bases, replaced_d, totals_mm, rezero_indices):
    time_s = DAY_S * np.arange(len(amounts_mm), dtype=float)
    replaced_s = [round(DAY_S * day) for day in replaced_d]
    totals = running_totals(time_s, np.array(amounts_mm, float), np.array(bases, float), replaced_s)
    assert (totals.value_mm.tolist(), totals.rezero_indices) == (totals_mm, rezero_indices)
