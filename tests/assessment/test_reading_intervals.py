"""How often a point is to be read."""

import numpy as np
import pytest

from tests.support.readings import at, series


@pytest.mark.parametrize(
    ("face_m", "rate", "interval_d"),
    [(10, 0, 0.5), (20, 0, 1), (50, 0, 3), (99, 0.1, 7), (99, 2, 1), (99, 7, 0.5)],
)
def test_the_shorter_reading_interval_governs(site, face_m, rate, interval_d):
    site.load(series(rate * np.arange(8), face=[face_m] * 8))
    site("run", "--as-of", at(30))
    assert site.json("due")[0]["interval_d"] == interval_d
