"""What a series says before any curve is fitted: its noise, its jumps and its blunders."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor.mechanics import FloatArray

BoolArray = NDArray[np.bool_]

TYPICAL_NOISE_MM = 0.4
LEAST_NOISE_MM = 0.03
NOISE_WINDOW = 24  # readings
OUT_OF_LINE = 8.0  # in units of the survey noise
LEAST_JUMP_MM = 3.0
ONWARD_ZERO_JUMPS = 4.0  # real ground often starts with a jump the way it goes on, so a typo must be larger


@dataclass(frozen=True)
class Screened:
    """Entry i of each array rests on readings up to i. A blunder alone is known one or two readings later."""

    noise_mm: FloatArray
    jump_mm: FloatArray  # how far a reading fell outside the trend; 0 where it was in line
    blunder: BoolArray  # a jump that the next readings took back


def screen(time_d: FloatArray, value_mm: FloatArray) -> Screened:
    noise_mm = _running_noise_mm(time_d, value_mm)
    jump_mm, blunder = np.zeros(len(time_d)), np.zeros(len(time_d), bool)
    least_mm = np.maximum(OUT_OF_LINE * noise_mm, LEAST_JUMP_MM)
    for index in (np.flatnonzero(np.abs(np.diff(value_mm)) > least_mm[:-1]) + 1).tolist():
        earlier = [i for i in range(max(index - 6, 0), index) if not blunder[i]][-3:]
        last = earlier[-1]
        rise_mm, gap_d = value_mm[index] - value_mm[last], time_d[index] - time_d[last]
        if abs(rise_mm) <= least_mm[last]:
            continue
        if len(earlier) > 1:
            rate_mm_d = (value_mm[last] - value_mm[earlier[0]]) / (time_d[last] - time_d[earlier[0]])
            trend_mm = rate_mm_d * gap_d
            # Anything from standing still to three times the recent pace continues the trend.
            beyond_mm = rise_mm - np.clip(rise_mm, min(0, 3 * trend_mm), max(0, 3 * trend_mm))
            if abs(beyond_mm) > least_mm[last]:
                jump_mm[index] = rise_mm - trend_mm
        blunder[index] = _taken_back(value_mm, last, index, least_mm[last])
    return Screened(noise_mm, jump_mm, blunder)


def zero_is_doubtful(time_d: FloatArray, value_mm: FloatArray, noise_mm: float) -> bool:
    """Return whether the first step is a jump out of line with all that follows, as after a mistyped zero."""
    least_mm = max(OUT_OF_LINE * noise_mm, LEAST_JUMP_MM)
    if len(value_mm) < 4 or abs(first_mm := value_mm[1] - value_mm[0]) <= least_mm:
        return False
    next_mm, later_mm = value_mm[3] - value_mm[1], value_mm[-1] - value_mm[1]
    against = first_mm * next_mm < 0 and first_mm * later_mm < 0 and abs(later_mm) > least_mm
    trend_mm = next_mm * max((time_d[1] - time_d[0]) / (time_d[3] - time_d[1]), 0.5)
    return bool(
        against
        or abs(first_mm) > max(OUT_OF_LINE * abs(trend_mm), abs(later_mm), ONWARD_ZERO_JUMPS * least_mm)
    )


def _taken_back(value_mm: FloatArray, before: int, index: int, least_mm: float) -> bool:
    """Whether the reading stands far outside both the one before and one of the two after."""
    for after in range(index + 1, min(index + 3, len(value_mm))):
        low, high = sorted((value_mm[before], value_mm[after]))
        outside_mm = max(low - value_mm[index], value_mm[index] - high)
        if outside_mm > max(least_mm, high - low):
            return True
    return False


def _running_noise_mm(time_d: FloatArray, value_mm: FloatArray) -> FloatArray:
    """The median miss of each reading from the line through its neighbours, over a trailing window."""
    noise_mm = np.full(len(time_d), TYPICAL_NOISE_MM)
    if len(time_d) < 3:
        return noise_mm
    share = (time_d[1:-1] - time_d[:-2]) / (time_d[2:] - time_d[:-2])
    miss_mm = np.abs(value_mm[1:-1] - (1 - share) * value_mm[:-2] - share * value_mm[2:])
    miss_mm /= 0.6745 * np.sqrt(1 + share**2 + (1 - share) ** 2)
    # Four typical values stand in front, so that one early blunder cannot pass for noise.
    padded = np.concatenate([np.full(NOISE_WINDOW - 5, np.inf), np.full(4, TYPICAL_NOISE_MM), miss_mm])
    windows = np.sort(np.lib.stride_tricks.sliding_window_view(padded, NOISE_WINDOW), axis=1)
    rows = np.arange(len(miss_mm))
    noise_mm[2:] = windows[rows, np.minimum(rows + 5, NOISE_WINDOW) // 2]
    return np.maximum(noise_mm, LEAST_NOISE_MM)
