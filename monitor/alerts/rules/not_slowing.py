"""The `not_slowing` rule: a point keeps its pace, steadily or in steps, when it should be coming to rest.

Each period is cut into thirds. A step moves in one third only, and settling ground moves less in each.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from monitor.alerts.findings import History, Subject, held_for_a_second_reading
from monitor.alerts.rules.contract import Facts
from monitor.measurements.acceleration import EXCAVATION, excavating
from monitor.measurements.face import excavation
from monitor.measurements.hysteresis import Flags
from monitor.measurements.rates import stable_mm_d
from monitor.measurements.sections import Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.terms import Level

# A column, so that each array below has a row for each period and a column for each reading.
PERIODS_D = np.array([[9.0], [12], [15], [21], [30], [45], [63], [90]])  # long ones find slow creep
WATCH_SHARE = 0.5  # of `not_slowing_mm`
KEPT_PACE = 0.8  # the last third moves at least this share of what each earlier one did
LEAST_THIRD = 1 / 6  # every third moves at least this share of the threshold
REST_D = 7.0  # the alert stands until the point has been slow for this long, or for a third of its period


@dataclass(frozen=True)
class _Periods:
    """The movement in the periods that end at each reading, positive the way that each went."""

    sign: FloatArray
    thirds_mm: FloatArray  # the first index is the third, earliest first
    keeps_pace: Flags


def judge(facts: Facts) -> Iterator[History]:
    """Warn where a point has moved `not_slowing_mm` at an undiminished pace. Half as far is a watch."""
    for subject, series, _ in facts.points():
        if np.ptp(series.value_mm + series.lost_mm) >= WATCH_SHARE * facts.thresholds.not_slowing_mm:
            yield held_for_a_second_reading(_history(subject, series, facts))


def _periods(time_d: FloatArray, value_mm: FloatArray) -> _Periods:
    edges_d = time_d - PERIODS_D * np.array([1, 2 / 3, 1 / 3, 0])[:, None, None]
    edges_mm = np.interp(edges_d, time_d, value_mm)
    sign = np.sign(value_mm - edges_mm[0])
    first, second, third = thirds_mm = sign * np.diff(edges_mm, axis=0)

    def moved_mm(days: FloatArray) -> FloatArray:
        return sign * (value_mm - np.interp(time_d - days, time_d, value_mm))

    # A point that now moves faster than before the period has not slowed, however uneven its thirds.
    earlier_d = np.clip(edges_d[0] - time_d[0], 1e-6, PERIODS_D)
    earlier_mm_d = np.abs(moved_mm(PERIODS_D + earlier_d) - moved_mm(PERIODS_D)) / earlier_d
    has_gained = (
        (earlier_d >= PERIODS_D / 3) & (3 * third / PERIODS_D >= earlier_mm_d) & (4 * third >= first + second)
    )
    # One step across a long gap would look steady, so the middle third needs a reading.
    is_read = np.searchsorted(time_d, edges_d[2] + 1e-6) > np.searchsorted(time_d, edges_d[1] - 1e-6)
    keeps_pace = (
        is_read
        & (edges_d[0] >= time_d[0] - 1e-6)
        & (has_gained | (third >= KEPT_PACE * np.maximum(first, second)))
        & (moved_mm(PERIODS_D / 6) >= third / 4)
    )
    return _Periods(sign, thirds_mm, keeps_pace)


def _history(subject: Subject, series: Series, facts: Facts) -> History:
    (time_d, value_mm), given, section = series.restored, facts.thresholds, facts.section
    periods = _periods(time_d, value_mm)
    total_mm, last_mm_d = periods.thirds_mm.sum(axis=0), 3 * periods.thirds_mm[2] / PERIODS_D
    moving = periods.keeps_pace & (last_mm_d >= stable_mm_d(series.kind, given))
    level, period = np.zeros(len(time_d), int), np.zeros(len(time_d), int)
    for step, least_mm in (
        (Level.WATCH, WATCH_SHARE * given.not_slowing_mm),
        (Level.WARNING, given.not_slowing_mm),
    ):
        raised = (
            moving & (total_mm >= least_mm) & (periods.thirds_mm[:2].min(axis=0) >= LEAST_THIRD * least_mm)
        )
        if not raised.any():
            break
        excused = excavating(section, excavation(section), np.broadcast_to(time_d, raised.shape), PERIODS_D)
        raised &= ~excused | (total_mm >= EXCAVATION * least_mm)
        for index, row in _periods_in_force(raised, _lately_mm(series, periods) >= LEAST_THIRD * least_mm):
            level[index], period[index] = step, row

    def reason(index: int) -> Phrase:
        if not level[index]:
            return say("It is not moving on at an undiminished pace.")
        at, days = (period[index], index), float(PERIODS_D[period[index], 0])
        sign = periods.sign[at]
        return say(
            "Not slowing: {moved:+.1f} mm in {days:g} days, and {rate:.2f} mm/d in the last {last:g}.",
            moved=sign * total_mm[at],
            days=days,
            rate=sign * last_mm_d[at],
            last=days / 3,
        )

    return History(subject, time_d, level, reason)


def _lately_mm(series: Series, periods: _Periods) -> FloatArray:
    """Return the movement that keeps an alert standing. A target knocked back has not come to rest."""
    time_d, read_mm = series.clean
    start_d, onward_mm = (
        time_d - np.maximum(PERIODS_D / 3, REST_D),
        read_mm - np.cumsum(series.backward_jumps_mm),
    )
    return np.max(
        [periods.sign * (mm - np.interp(start_d, time_d, mm)) for mm in (read_mm, onward_mm)], axis=0
    )


def _periods_in_force(raised: Flags, still_moving: Flags) -> Iterator[tuple[int, int]]:
    """Return each reading under the alert with its period: the shortest that raised it, while that moves.

    The period is kept through one slow reading, which may be wrong.
    """
    row, any_raised = None, (raised.sum(axis=0) > 0).tolist()
    for index in range(raised.shape[1]):
        if any_raised[index]:
            row = int(raised[:, index].argmax())
        if row is not None and (any_raised[index] or still_moving[row, index]):
            yield index, row
        elif row is not None and not (any_raised[index - 1] or still_moving[row, index - 1]):
            row = None
