"""What a series says before any curve is fitted: its noise, its jumps and its blunders."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor.mechanics import FloatArray

BoolArray = NDArray[np.bool_]

TYPICAL_NOISE_MM = 0.4
LEAST_NOISE_MM, MOST_NOISE_MM = 0.03, 1.5
NOISE_WINDOW = 24  # readings
OUT_OF_LINE = 8.0  # in units of the survey noise
LEAST_JUMP_MM = 3.0
LEAST_TREND_D = 1.0
READ_AGAIN_SHARE = 0.2  # of the interval before it; a reading this soon after another is a check on it
LONGEST_RUN, LONGEST_RUN_D = 12, 1.0  # more than two blunders in a row are a logger's glitch, within these
ONWARD_ZERO_JUMPS = 4.0  # real ground often starts with a jump the way it goes on, so a typo must be larger


@dataclass(frozen=True)
class Screened:
    """Entry i of each array rests on readings up to i. Only a blunder is known later."""

    noise_mm: FloatArray
    off_trend_mm: FloatArray  # how far a reading left both the trend and the last value, whatever the noise
    jump_mm: FloatArray  # how far it left the trend, where the noise cannot explain that; 0 if in line
    blunder: BoolArray  # a jump that the next readings took back

    @property
    def credible_noise_mm(self) -> FloatArray:
        """The noise as far as a survey can have it. More than that is movement, which no rule may ignore."""
        return np.minimum(self.noise_mm, MOST_NOISE_MM)


def screen(time_d: FloatArray, value_mm: FloatArray) -> Screened:
    """Return a series' noise, and the readings that leave its trend."""
    noise_mm = _running_noise_mm(time_d, value_mm)
    off_trend_mm, jump_mm, blunder = np.zeros(len(time_d)), np.zeros(len(time_d)), np.zeros(len(time_d), bool)
    least_mm = np.maximum(OUT_OF_LINE * noise_mm, LEAST_JUMP_MM)
    steps = (np.flatnonzero(np.abs(np.diff(value_mm)) > LEAST_JUMP_MM) + 1).tolist()[::-1]
    while steps:
        index = steps.pop()
        earlier = np.flatnonzero(~blunder[:index])[-3:].tolist()
        line = _Line(time_d, value_mm, earlier[0], earlier[-1])
        beyond_mm, noise_bound_mm = line.beyond_mm(index), least_mm[earlier[-1]]
        if len(earlier) > 1 and beyond_mm > LEAST_JUMP_MM:
            rise_mm = value_mm[index] - value_mm[line.last]
            miss_mm = rise_mm - line.trend_mm(index)
            off_trend_mm[index], jump_mm[index] = (
                min(miss_mm, rise_mm, key=abs),
                miss_mm * (beyond_mm > noise_bound_mm),
            )
        gaps_d = np.diff(time_d[index - 1 : index + 2])
        is_read_again = len(gaps_d) == 2 and gaps_d[1] <= READ_AGAIN_SHARE * gaps_d[0]
        if beyond_mm > noise_bound_mm or is_read_again:
            blunder[index] = _taken_back(line, index, noise_bound_mm)
        if blunder[index] and steps[-1:] != [index + 1]:
            steps.append(index + 1)  # it may repeat the blunder
    return Screened(noise_mm, off_trend_mm, jump_mm, blunder)


@dataclass(frozen=True)
class _Line:
    """The trend from one reading to a later one, carried on beyond it."""

    time_d: FloatArray
    value_mm: FloatArray
    first: int
    last: int

    def trend_mm(self, index: int) -> float:
        """Return what the trend adds from its last reading to a later one."""
        if self.first == self.last:
            return 0.0
        # A slope over minutes says nothing of the days after it.
        span_d = max(self.time_d[self.last] - self.time_d[self.first], LEAST_TREND_D)
        rate_mm_d = (self.value_mm[self.last] - self.value_mm[self.first]) / span_d
        return float(rate_mm_d * (self.time_d[index] - self.time_d[self.last]))

    def beyond_mm(self, index: int) -> float:
        """Return how far a reading lies outside anything from standing still to three times the pace."""
        rise_mm, most_mm = float(self.value_mm[index] - self.value_mm[self.last]), 3 * self.trend_mm(index)
        return max(min(0, most_mm) - rise_mm, rise_mm - max(0, most_mm), 0)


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


def _taken_back(line: _Line, index: int, least_mm: float) -> bool:
    """Return whether later readings return to the line and outvote this one.

    One reading outvotes one, unless the next sides with the first. A run of them takes as many again.
    So no single wrong reading can undo a movement.
    """
    value_mm, count = line.value_mm, len(line.value_mm)

    def outside_mm(after: int) -> float:
        low, high = sorted((value_mm[line.last], value_mm[after]))
        return float(max(low - value_mm[index], value_mm[index] - high))

    def returns(after: int) -> bool:
        in_line = line.first == line.last or line.beyond_mm(after) <= max(least_mm, outside_mm(after) / 4)
        return in_line and outside_mm(after) > max(least_mm, abs(value_mm[after] - value_mm[line.last]))

    if index + 1 < count and returns(index + 1):
        return index + 2 == count or outside_mm(index + 2) > least_mm / 2
    for run in range(2, min(LONGEST_RUN, (count - index) // 2) + 1):
        if run > 2 and line.time_d[index + run] - line.time_d[index] > LONGEST_RUN_D:
            break
        if returns(index + run):
            return all(map(returns, range(index + run + 1, index + 2 * run)))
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
