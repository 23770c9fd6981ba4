"""Totals that leap back towards zero, as when a target is knocked, replaced or zeroed again.

There are two tests, because the forecast and the alerts need different things.

| | `backward_jumps_mm` | `cumulative_loss_mm` |
| --- | --- | --- |
| Serves | The forecast, which must not take a shifted zero for opening | The alerts, which need the total |
| Least size | A jump of `screening`, so it grows with the noise | `LEAST_REVERSAL_MM`, whatever the noise |
| "Back" means | Against the movement since the first reading | Towards a total of zero |
| Size given | The miss from the trend, with its sign | The fall, or the whole total if it lands near zero |
| Entries | One for each reading that is no blunder | A running sum, for every reading |
"""

import numpy as np

from monitor.measurements.screening import Screening
from monitor.mechanics import FloatArray

LARGEST_JUMP_OVER_MOVEMENT = 3  # a jump this many times the movement so far cannot be a return to zero
LEAST_REVERSAL_MM = 7.0  # a smaller leap back is common in noisy surveys
NEAR_ZERO_SHARE = 0.25  # of the old total; a new target has moved a little by its first survey


def backward_jumps_mm(value_mm: FloatArray, screening: Screening) -> FloatArray:
    """Return, for each reading that is no blunder, its jump against the movement so far, or else 0."""
    kept = ~screening.blunder
    jump_mm, kept_mm = screening.jump_mm[kept], value_mm[kept]
    moved_mm = np.append(0, kept_mm[:-1] - kept_mm[0])
    has_moved_enough = np.abs(moved_mm) > np.abs(jump_mm) / LARGEST_JUMP_OVER_MOVEMENT
    return np.where((jump_mm * moved_mm < 0) & has_moved_enough, jump_mm, 0)


def cumulative_loss_mm(value_mm: FloatArray, screening: Screening) -> FloatArray:
    """Return, at each reading, what the total has lost so far by leaping back.

    Two readings must show the total before the leap. A total that lands near zero has lost all of itself.
    One that lands far on the other side of zero has lost nothing, because that is no new target.
    """
    loss_mm, kept = np.zeros(len(value_mm)), ~screening.blunder
    for index in np.flatnonzero(kept & (screening.off_trend_mm != 0)).tolist():
        last_two_mm, after_mm = value_mm[:index][kept[:index]][-2:], value_mm[index]
        before_mm, sign = last_two_mm[-1], np.sign(last_two_mm[-1])
        is_near_zero = abs(after_mm) <= NEAR_ZERO_SHARE * abs(before_mm)
        falls_mm = sign * (last_two_mm - after_mm)
        is_reversal = falls_mm[-1] >= LEAST_REVERSAL_MM and falls_mm[0] >= falls_mm[-1] / 2
        if is_reversal and (is_near_zero or sign * after_mm > 0):
            loss_mm[index] = before_mm if is_near_zero else before_mm - after_mm
    return np.cumsum(loss_mm)


def bridge_reversals(time_d: FloatArray, value_mm: FloatArray, loss_mm: FloatArray) -> FloatArray:
    """Return the values as if each leap back had been a step at the rate just before it.

    What moved during a leap was not measured, and to take it as nothing would look like slowing. The arrays
    hold no blunders, and `loss_mm` is the running sum from `cumulative_loss_mm`.
    """
    value_mm = value_mm.copy()
    for at in np.flatnonzero(np.diff(loss_mm, prepend=0)).tolist():
        rate_mm_d = (value_mm[at - 1] - value_mm[at - 2]) / max(time_d[at - 1] - time_d[at - 2], 1)
        value_mm[at:] += value_mm[at - 1] + rate_mm_d * (time_d[at] - time_d[at - 1]) - value_mm[at]
    return value_mm
