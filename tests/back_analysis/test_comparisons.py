"""The other creep laws."""

import numpy as np
import pytest

from monitor.back_analysis.comparisons import compare_creep_laws
from monitor.back_analysis.observations import Observations
from tests.support.readings import section


def test_the_law_that_made_the_readings_leads_the_comparisons():
    days = np.arange(0.5, 80)
    true_mm = 10 * (1 - (1 + 2 * days / 10.8) ** -2) * (1 + 3 * (1 - (1 + days / 2) ** -0.3))
    best, *others = compare_creep_laws(Observations(section(days, true_mm - true_mm[0], face=2 * days)), 0)
    assert (best.law, best.final_mm) == ("sulem", pytest.approx(40 - true_mm[0], rel=0.03))
    assert {comparison.law: comparison.final_mm is None for comparison in others} == {
        "hu_published": False,
        "nishihara_classic": True,
    }
