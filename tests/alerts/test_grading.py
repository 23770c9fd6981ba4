"""Levels with hysteresis."""

import numpy as np

from monitor.alerts.grading import levels_with_hysteresis
from monitor.terms import Level


def test_levels_clear_with_hysteresis():
    levels = levels_with_hysteresis(np.array([4, 5, 4.6, 5.1, 4.4, 4.2, 4.9]), {Level.WARNING: 5}, 0.85)
    assert (levels == Level.WARNING).tolist() == [False, True, True, True, True, False, False]
