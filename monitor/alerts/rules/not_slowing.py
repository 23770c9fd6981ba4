"""The `not_slowing` rule: a point keeps its rate, steadily or in steps, when it should be coming to rest.

Periods of several lengths end at each reading, and each is cut into thirds. A single step moves in one third
only, and settling ground moves less in each. Creep moves about as much in the last third as in the others.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from monitor.alerts.findings import LevelHistory, Subject
from monitor.alerts.grading import hold_for_second_reading
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.measurements.acceleration import EXCAVATION_FACTOR, is_excavation_passing
from monitor.measurements.face import excavation
from monitor.measurements.hysteresis import BoolArray
from monitor.measurements.rates import stable_mm_d
from monitor.measurements.sections import Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.terms import TIME_TOLERANCE_D, Level

# Short periods find fast creep early, and long ones find slow creep. It is a column, so that each array below
# has a row for each period and a column for each reading.
PERIODS_D = np.array([[9.0], [12], [15], [21], [30], [45], [63], [90]])
# The movement in a period that earns each level, as a share of the site's `not_slowing_mm`.
THRESHOLD_SHARES = {Level.WATCH: 0.5, Level.WARNING: 1.0}
# Every third moves at least this share of the threshold, half of an even share, so one step is not enough.
LEAST_THIRD_SHARE = 1 / 6
# The last third moves at least this share of each earlier one. The margin below 1 is for survey noise.
UNDIMINISHED_SHARE = 0.8
# If the point is faster than before the period, this share of their mean is enough: steps fall unevenly.
UNEVEN_SHARE = 0.5
# The second half of the last third has at least this share of its movement, or the movement has just ended.
STILL_MOVING_SHARE = 0.25
# An alert holds until the point has been slow for this long, or for a third of its period if that is longer.
# A pause between two steps must not end it.
REST_D = 7.0


@dataclass(frozen=True)
class _Periods:
    """The movement in the periods that end at each reading, positive in the direction that each went."""

    sign: FloatArray
    thirds_mm: FloatArray  # the first index is the third, earliest first
    is_undiminished: BoolArray


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield the levels of each point that has moved far enough to earn one."""
    watch_mm = THRESHOLD_SHARES[Level.WATCH] * inputs.thresholds.not_slowing_mm
    for subject, series, _ in inputs.points():
        if np.ptp(series.value_mm + series.reversal_loss_mm) >= watch_mm:
            yield hold_for_second_reading(_point_history(subject, series, inputs))


def _point_history(subject: Subject, series: Series, inputs: RuleInputs) -> LevelHistory:
    (time_d, value_mm), thresholds, section = series.with_reversals_bridged, inputs.thresholds, inputs.section
    periods = _measure_periods(time_d, value_mm)
    total_mm = periods.thirds_mm.sum(axis=0)
    least_earlier_third_mm = periods.thirds_mm[:2].min(axis=0)
    last_third_mm_d = 3 * periods.thirds_mm[2] / PERIODS_D
    is_creeping = periods.is_undiminished & (last_third_mm_d >= stable_mm_d(series.kind, thresholds))

    levels, period_rows = np.zeros(len(time_d), int), np.zeros(len(time_d), int)
    for level, share in THRESHOLD_SHARES.items():
        threshold_mm = share * thresholds.not_slowing_mm
        least_third_mm = LEAST_THIRD_SHARE * threshold_mm
        raised = is_creeping & (total_mm >= threshold_mm) & (least_earlier_third_mm >= least_third_mm)
        if not raised.any():
            break
        end_d = np.broadcast_to(time_d, raised.shape)
        is_excavating = is_excavation_passing(section, excavation(section), end_d, PERIODS_D)
        raised &= ~is_excavating | (total_mm >= EXCAVATION_FACTOR * threshold_mm)
        still_moving = _recent_movement_mm(series, periods) >= least_third_mm
        for index, row in _periods_in_force(raised, still_moving):
            levels[index], period_rows[index] = level, row

    def reason(index: int) -> Phrase:
        if not levels[index]:
            return say("It is not moving on at an undiminished pace.")
        row = period_rows[index]
        sign, period_d = periods.sign[row, index], float(PERIODS_D[row, 0])
        return say(
            "Not slowing: {moved:+.1f} mm in {days:g} days, and {rate:.2f} mm/d in the last {last:g}.",
            moved=sign * total_mm[row, index],
            days=period_d,
            rate=sign * last_third_mm_d[row, index],
            last=period_d / 3,
        )

    return LevelHistory(subject, time_d, levels, reason)


def _measure_periods(time_d: FloatArray, value_mm: FloatArray) -> _Periods:
    """Cut every period into thirds, and test whether its rate is undiminished."""
    edges_d = time_d - PERIODS_D * np.array([1, 2 / 3, 1 / 3, 0])[:, None, None]
    edges_mm = np.interp(edges_d, time_d, value_mm)
    sign = np.sign(value_mm - edges_mm[0])
    first_mm, second_mm, last_mm = thirds_mm = sign * np.diff(edges_mm, axis=0)

    def moved_in_last_mm(span_d: FloatArray) -> FloatArray:
        return sign * (value_mm - np.interp(time_d - span_d, time_d, value_mm))

    lead_in_d = np.clip(edges_d[0] - time_d[0], TIME_TOLERANCE_D, PERIODS_D)  # the record before the period
    lead_in_mm_d = np.abs(moved_in_last_mm(PERIODS_D + lead_in_d) - moved_in_last_mm(PERIODS_D)) / lead_in_d
    is_faster_than_before = (
        (lead_in_d >= PERIODS_D / 3)
        & (3 * last_mm / PERIODS_D >= lead_in_mm_d)
        & (last_mm >= UNEVEN_SHARE * (first_mm + second_mm) / 2)
    )
    is_steady = last_mm >= UNDIMINISHED_SHARE * np.maximum(first_mm, second_mm)
    is_still_moving = moved_in_last_mm(PERIODS_D / 6) >= STILL_MOVING_SHARE * last_mm
    is_within_record = edges_d[0] >= time_d[0] - TIME_TOLERANCE_D
    # One step across a long gap would look steady, so the middle third needs a reading.
    middle_start = np.searchsorted(time_d, edges_d[1] - TIME_TOLERANCE_D)
    middle_is_read = np.searchsorted(time_d, edges_d[2] + TIME_TOLERANCE_D) > middle_start
    is_undiminished = (
        is_within_record & middle_is_read & (is_steady | is_faster_than_before) & is_still_moving
    )
    return _Periods(sign, thirds_mm, is_undiminished)


def _recent_movement_mm(series: Series, periods: _Periods) -> FloatArray:
    """Return the movement over `REST_D` or the last third, which keeps an alert open.

    It is the larger of the movement as read and without the backward jumps, because a target that was
    knocked back has not come to rest.
    """
    time_d, read_mm = series.without_blunders
    without_jumps_mm = read_mm - np.cumsum(series.backward_jumps_mm)
    start_d = time_d - np.maximum(PERIODS_D / 3, REST_D)
    movements_mm = [
        periods.sign * (value_mm - np.interp(start_d, time_d, value_mm))
        for value_mm in (read_mm, without_jumps_mm)
    ]
    return np.max(movements_mm, axis=0)


def _periods_in_force(raised: BoolArray, still_moving: BoolArray) -> Iterator[tuple[int, int]]:
    """Yield the index of each reading under the alert, with the row of the shortest period that raised it.

    The alert holds while that period still moves. The period is remembered through one slow reading, which
    may be wrong.
    """
    row, any_raised = None, (raised.sum(axis=0) > 0).tolist()
    for index in range(raised.shape[1]):
        if any_raised[index]:
            row = int(raised[:, index].argmax())
        if row is None:
            continue
        if any_raised[index] or still_moving[row, index]:
            yield index, row
        elif not (any_raised[index - 1] or still_moving[row, index - 1]):
            row = None


RULE = Rule(name="not_slowing", label=say("not slowing"), evaluate=evaluate, shows_movement=True)
