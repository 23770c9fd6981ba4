"""The `not_slowing` rule: a point keeps its pace, steadily or in steps, when it should be coming to rest.

Each period is cut into thirds. A step moves in one third only, and ground that is settling moves less in each.
"""

from collections.abc import Iterator

import numpy as np

from monitor.alerts.findings import History, Subject, held_for_a_second_reading
from monitor.alerts.rules.contract import Facts
from monitor.measurements.acceleration import EXCAVATION, excavating
from monitor.measurements.face import excavation
from monitor.measurements.rates import stable_mm_d
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.terms import Level

PERIODS_D = np.array([9.0, 12, 15, 21, 30, 45, 63, 90])  # the longer ones are for slow creep and rare surveys
WATCH_SHARE = 0.5  # of `not_slowing_mm`
KEPT_PACE = 0.8  # the last third moves at least this share of what each earlier one did
LEAST_THIRD = 1 / 6  # every third moves at least this share of the threshold


def judge(facts: Facts) -> Iterator[History]:
    """Warn where a point has moved `not_slowing_mm` at an undiminished pace."""
    for subject, series, _ in facts.points():
        yield _history(subject, series, facts)


def _history(subject: Subject, series: Series, facts: Facts) -> History:
    (time_d, value_mm), given, section = series.clean, facts.thresholds, facts.section
    level, period = np.zeros(len(time_d), int), np.zeros(len(time_d), int)
    if np.ptp(value_mm) < WATCH_SHARE * given.not_slowing_mm:
        return History(subject, time_d, level, lambda _: say("It has slowed."))
    # An array has a row for each period, and a column for each reading.
    edges_d = time_d - PERIODS_D[:, None] * np.array([1, 2 / 3, 1 / 3, 1 / 6, 0])[:, None, None]
    start_mm, first_mm, second_mm, lately_mm, now_mm = np.interp(edges_d, time_d, value_mm)
    sign = np.sign(now_mm - start_mm)
    first, second, third = (
        sign * (first_mm - start_mm),
        sign * (second_mm - first_mm),
        sign * (now_mm - second_mm),
    )
    read_by = np.searchsorted(time_d, edges_d[[0, 1, 2, 4]] + 1e-6, side="right")
    keeps_pace = (
        (np.diff(read_by, axis=0, prepend=0) > 0).all(axis=0)
        & (third >= KEPT_PACE * np.maximum(first, second))
        & (sign * (now_mm - lately_mm) >= third / 4)
        & (third >= stable_mm_d(series.kind, given) * PERIODS_D[:, None] / 3)
    )
    ends_d = np.broadcast_to(time_d, keeps_pace.shape)
    excused = excavating(section, excavation(section), ends_d, PERIODS_D[:, None])
    for step, least_mm in (
        (Level.WATCH, WATCH_SHARE * given.not_slowing_mm),
        (Level.WARNING, given.not_slowing_mm),
    ):
        raised = (
            keeps_pace
            & (first + second + third >= least_mm * np.where(excused, EXCAVATION, 1))
            & (np.minimum(first, second) >= LEAST_THIRD * least_mm)
        )
        for index, row in _periods_in_force(raised, third >= LEAST_THIRD * least_mm):
            level[index], period[index] = step, row

    def reason(index: int) -> Phrase:
        if not level[index]:
            return say("It has slowed.")
        at, days = (period[index], index), float(PERIODS_D[period[index]])
        template = "Not slowing: {moved:+.1f} mm in {days:g} days, and {rate:.2f} mm/d in the last {last:g}."
        rate_mm_d = (now_mm - second_mm)[at] / (days / 3)
        return say(template, moved=(now_mm - start_mm)[at], days=days, rate=rate_mm_d, last=days / 3)

    return held_for_a_second_reading(History(subject, time_d, level, reason))


def _periods_in_force(raised: np.ndarray, still_moving: np.ndarray) -> Iterator[tuple[int, int]]:
    """Return each reading under the alert with its period: the shortest that raised it, while that moves."""
    row, any_raised = None, raised.any(axis=0)
    for index in range(int(any_raised.argmax()), raised.shape[1] * bool(any_raised.any())):
        if any_raised[index]:
            row = int(raised[:, index].argmax())
        elif row is not None and not still_moving[row, index]:
            row = None
        if row is not None:
            yield index, row
