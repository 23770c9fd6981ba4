"""Turn a measure at each reading into levels that do not flicker. The rules share these steps."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from monitor.alerts.findings import LevelHistory
from monitor.measurements.hysteresis import BoolArray, with_hysteresis
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.terms import Level

# A value that equals its threshold must reach it, whatever the rounding of floats.
ROUNDING_TOLERANCE = 1e-9


def levels_with_hysteresis(
    measure: FloatArray,
    thresholds: Mapping[Level, float],
    clear_share: float,
    blunder: BoolArray | bool = False,
) -> NDArray[np.int_]:
    """Return the level at each reading: the highest whose threshold the measure has reached.

    A level holds until the measure falls below `clear_share` of its threshold. A reading marked in `blunder`
    has the level that it earns, but neither starts nor ends such a hold.
    """
    levels, is_valid = np.zeros(len(measure), int), np.logical_not(blunder)
    for level, threshold in sorted(thresholds.items()):
        reached = measure >= threshold * (1 - ROUNDING_TOLERANCE)
        if reached.any():
            held = with_hysteresis(reached & is_valid, (measure >= threshold * clear_share) | blunder)
            levels[reached | held] = level
    return levels


def severity_grades(alarm_share: FloatArray, factor: float) -> NDArray[np.int_]:
    """Return 0 below the alarm's threshold, 1 from there, and one more for each further `factor`.

    `alarm_share` is the measure divided by that threshold. An alert that reaches a new grade is announced
    again and needs a new acknowledgement, although its level stays the same.
    """
    return np.where(alarm_share < 1, 0, 1 + np.log(np.maximum(alarm_share, 1)) // np.log(factor)).astype(int)


def hold_for_second_reading(history: LevelHistory, blunder: BoolArray | None = None) -> LevelHistory:
    """Return the history with each level held for one more reading, so that no single wrong reading ends it.

    The level of a blunder is not held, because later readings have already shown it to be wrong.
    """
    earned = history.level
    if not earned.any():
        return history
    indices = np.arange(len(earned))
    valid_indices = indices if blunder is None else np.where(blunder, 0, indices)
    previous_valid = np.append(0, np.maximum.accumulate(valid_indices)[:-1])

    def reason(index: int) -> Phrase:
        if earned[index] >= earned[previous_valid[index]]:
            return history.reason(index)
        return say(
            "{told} The level stands until two readings in a row show less.",
            told=history.reason(previous_valid[index]),
        )

    return replace(history, level=np.maximum(earned, earned[previous_valid]), reason=reason)
