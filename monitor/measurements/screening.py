"""Outlier screening: a series' survey noise, its jumps and its blunders, before any curve is fitted.

A jump is a reading that leaves the trend by more than the noise explains. A blunder is a jump that later
readings take back. The method is this product's own.
"""

from dataclasses import dataclass

import numpy as np

from monitor.measurements.hysteresis import BoolArray
from monitor.mechanics import FloatArray

# The noise, as a standard deviation.
TYPICAL_NOISE_MM = 0.4  # assumed until the readings show their own
TYPICAL_NOISE_COUNT = 4  # so many such values start each series, so that an early blunder is not noise
LEAST_NOISE_MM = 0.03  # rounded readings can lie exactly on a line
MOST_NOISE_MM = 1.5  # more scatter than this is movement
NOISE_WINDOW = 24  # readings
MEDIAN_ABSOLUTE_NORMAL = 0.6745  # the median size of a standard normal variable

# A jump.
JUMP_NOISES = 8.0  # its least size, in units of the noise
LEAST_JUMP_MM = 3.0  # a smaller step is no jump, however precise the survey
LEAST_TREND_D = 1.0  # a slope over minutes says nothing of the days after it
TREND_READINGS = 3  # the trend runs through the first and the last of so many earlier readings
FASTEST_TREND_FACTOR = 3  # sound ground can move at anything from nothing to this many times its trend

# A blunder.
READ_AGAIN_SHARE = 0.2  # of the interval before it; a reading this soon after another is a check on it
LONGEST_SURVEY_RUN = 2  # a surveyor may repeat a blunder once
LONGEST_LOGGER_RUN, LONGEST_LOGGER_RUN_D = 12, 1.0  # a longer run is a logger's glitch, within these
LEAST_READINGS_TO_DOUBT_ZERO = 4  # the first, and three to show the trend after it
ONWARD_ZERO_JUMPS = 4.0  # real ground often starts with a jump the way it goes on, so a typo must be larger


@dataclass(frozen=True)
class Screening:
    """What screening found, with an entry for each reading.

    Each entry rests on the readings up to its own. Only a blunder is known later.
    """

    noise_mm: FloatArray  # the standard deviation of a reading (eq. 28)
    off_trend_mm: FloatArray  # how far a reading left both the trend and the last value, whatever the noise
    jump_mm: FloatArray  # how far it left the trend, where the noise cannot explain that; 0 if in line
    blunder: BoolArray  # a jump that the next readings took back

    @property
    def credible_noise_mm(self) -> FloatArray:
        """The noise as far as a survey can have it. More than that is movement, which no rule may ignore."""
        return np.minimum(self.noise_mm, MOST_NOISE_MM)


def screen(time_d: FloatArray, value_mm: FloatArray) -> Screening:
    """Return a series' noise, and the readings that leave its trend."""
    noise_mm = _running_noise_mm(time_d, value_mm)
    off_trend_mm, jump_mm, blunder = np.zeros(len(time_d)), np.zeros(len(time_d)), np.zeros(len(time_d), bool)
    least_jumps_mm = np.maximum(JUMP_NOISES * noise_mm, LEAST_JUMP_MM)
    suspects = (np.flatnonzero(np.abs(np.diff(value_mm)) > LEAST_JUMP_MM) + 1).tolist()[::-1]  # a stack
    while suspects:
        index = suspects.pop()
        earlier = np.flatnonzero(~blunder[:index])[-TREND_READINGS:].tolist()
        trend = _LocalTrend(time_d, value_mm, earlier[0], earlier[-1])
        departure_mm, least_jump_mm = trend.departure_mm(index), least_jumps_mm[trend.last]
        if len(earlier) > 1 and departure_mm > LEAST_JUMP_MM:
            rise_mm = value_mm[index] - value_mm[trend.last]
            miss_mm = rise_mm - trend.rise_mm(index)
            off_trend_mm[index] = min(miss_mm, rise_mm, key=abs)
            jump_mm[index] = miss_mm * (departure_mm > least_jump_mm)
        if departure_mm > least_jump_mm or _is_read_again(time_d, index):
            blunder[index] = _is_taken_back(trend, index, least_jump_mm)
        if blunder[index] and suspects[-1:] != [index + 1]:
            suspects.append(index + 1)  # it may repeat the blunder
    return Screening(noise_mm, off_trend_mm, jump_mm, blunder)


def is_zero_doubtful(time_d: FloatArray, value_mm: FloatArray, noise_mm: float) -> bool:
    """Return whether the first step is a jump out of line with all that follows, as after a mistyped zero."""
    if len(value_mm) < LEAST_READINGS_TO_DOUBT_ZERO:
        return False
    first_mm, least_jump_mm = value_mm[1] - value_mm[0], max(JUMP_NOISES * noise_mm, LEAST_JUMP_MM)
    if abs(first_mm) <= least_jump_mm:
        return False
    next_mm, later_mm = value_mm[3] - value_mm[1], value_mm[-1] - value_mm[1]
    if first_mm * next_mm < 0 and first_mm * later_mm < 0 and abs(later_mm) > least_jump_mm:
        return True  # the point went on the other way
    expected_mm = next_mm * max((time_d[1] - time_d[0]) / (time_d[3] - time_d[1]), 0.5)
    credible_mm = max(JUMP_NOISES * abs(expected_mm), abs(later_mm), ONWARD_ZERO_JUMPS * least_jump_mm)
    return bool(abs(first_mm) > credible_mm)


@dataclass(frozen=True)
class _LocalTrend:
    """The straight line from the reading at index `first` to that at `last`, carried on beyond it."""

    time_d: FloatArray
    value_mm: FloatArray
    first: int
    last: int

    def rise_mm(self, index: int) -> float:
        """Return what the trend adds from its last reading to a later one."""
        if self.first == self.last:
            return 0.0
        span_d = max(self.time_d[self.last] - self.time_d[self.first], LEAST_TREND_D)
        rate_mm_d = (self.value_mm[self.last] - self.value_mm[self.first]) / span_d
        return float(rate_mm_d * (self.time_d[index] - self.time_d[self.last]))

    def departure_mm(self, index: int) -> float:
        """Return how far a reading lies outside the range from standing still to the fastest trend."""
        rise_mm = float(self.value_mm[index] - self.value_mm[self.last])
        most_mm = FASTEST_TREND_FACTOR * self.rise_mm(index)
        return max(min(0, most_mm) - rise_mm, rise_mm - max(0, most_mm), 0)


def _is_read_again(time_d: FloatArray, index: int) -> bool:
    """Return whether the next reading came so soon that it was a check on this one."""
    if index + 1 == len(time_d):
        return False
    return bool(time_d[index + 1] - time_d[index] <= READ_AGAIN_SHARE * (time_d[index] - time_d[index - 1]))


def _is_taken_back(trend: _LocalTrend, suspect: int, least_jump_mm: float) -> bool:
    """Return whether enough later readings return to the trend to make the suspect one a blunder.

    One reading that returns is enough, unless the next agrees with the suspect. A run of suspects needs as
    many readings that return. So no single wrong reading can undo a movement.
    """
    value_mm, count = trend.value_mm, len(trend.value_mm)

    def spike_mm(later: int) -> float:
        """Return how far the suspect lies outside the range from the reading before it to a later one."""
        low_mm, high_mm = sorted((value_mm[trend.last], value_mm[later]))
        return float(max(low_mm - value_mm[suspect], value_mm[suspect] - high_mm))

    def returns(later: int) -> bool:
        has_trend, rise_mm = trend.first != trend.last, value_mm[later] - value_mm[trend.last]
        is_in_line = not has_trend or trend.departure_mm(later) <= max(least_jump_mm, spike_mm(later) / 4)
        return is_in_line and spike_mm(later) > max(least_jump_mm, abs(rise_mm))

    if suspect + 1 < count and returns(suspect + 1):
        return suspect + 2 == count or spike_mm(suspect + 2) > least_jump_mm / 2
    for run in range(2, min(LONGEST_LOGGER_RUN, (count - suspect) // 2) + 1):
        run_d = trend.time_d[suspect + run] - trend.time_d[suspect]
        if run > LONGEST_SURVEY_RUN and run_d > LONGEST_LOGGER_RUN_D:
            break
        if returns(suspect + run):
            return all(map(returns, range(suspect + run + 1, suspect + 2 * run)))
    return False


def _running_noise_mm(time_d: FloatArray, value_mm: FloatArray) -> FloatArray:
    """Return the noise at each reading, as a running median absolute deviation (eq. 28).

    The deviation is each reading's miss from the straight line through its two neighbours.
    """
    noise_mm = np.full(len(time_d), TYPICAL_NOISE_MM)
    if not len(value_mm[1:-1]):  # no reading has two neighbours
        return noise_mm
    share = (time_d[1:-1] - time_d[:-2]) / (time_d[2:] - time_d[:-2])
    miss_mm = np.abs(value_mm[1:-1] - (1 - share) * value_mm[:-2] - share * value_mm[2:])
    miss_mm /= MEDIAN_ABSOLUTE_NORMAL * np.sqrt(1 + share**2 + (1 - share) ** 2)
    # Infinities fill the early windows. They sort to the end, and the median is taken of what comes before.
    filling = np.full(NOISE_WINDOW - TYPICAL_NOISE_COUNT - 1, np.inf)
    padded_mm = np.concatenate([filling, np.full(TYPICAL_NOISE_COUNT, TYPICAL_NOISE_MM), miss_mm])
    windows_mm = np.sort(np.lib.stride_tricks.sliding_window_view(padded_mm, NOISE_WINDOW), axis=1)
    rows = np.arange(len(miss_mm))
    noise_mm[2:] = windows_mm[rows, np.minimum(rows + TYPICAL_NOISE_COUNT + 1, NOISE_WINDOW) // 2]
    return np.maximum(noise_mm, LEAST_NOISE_MM)
