"""The `displacement` rule: the total against the limit in force."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from monitor.alerts.findings import History, Subject, graded, held_for_a_second_reading, stages
from monitor.alerts.rules.contract import Facts
from monitor.assessment.limits import LimitInForce, limit_in_force
from monitor.measurements.rates import latest_rate
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

PACE_BEFORE_LEAP_D = 4.0


def judge(facts: Facts) -> Iterator[History]:
    """Grade every reading, blunder or not: a crossing is for a person to dismiss."""
    for subject, series, point in facts.points():
        if limit := limit_in_force(facts.section, series, facts.thresholds, point.unmeasured_mm):
            yield _history(subject, series, limit, facts.thresholds)


def _leap_levels(series: Series, given: Thresholds) -> NDArray[np.int_]:
    """After a leap back the total is in doubt: a watch, or a warning where the point was moving fast."""
    level = np.zeros(len(series.time_d), int)
    for index in np.flatnonzero(np.diff(series.lost_mm, prepend=0)).tolist():
        before = series.clean[0] < series.time_d[index]
        rate = latest_rate(series.restored[0][before], series.restored[1][before], 0, PACE_BEFORE_LEAP_D)
        was_fast = rate is not None and abs(rate.mm_d) >= given.rapid_mm_d
        level[index:] = max(level[index], Level.WARNING if was_fast else Level.WATCH)
    return level


def _history(subject: Subject, series: Series, limit: LimitInForce, given: Thresholds) -> History:
    blunder, lost_mm = series.screened.blunder, series.lost_mm
    restored_mm = series.value_mm + lost_mm
    total_mm = np.where(np.abs(restored_mm) > np.abs(series.value_mm), restored_mm, series.value_mm)
    share, analytical_mm = np.abs(total_mm) / limit.at_readings_mm, limit.analytical_mm or np.inf
    steps = {
        Level.WATCH: given.watch_share,
        Level.WARNING: given.warning_share,
        Level.ALARM: given.alarm_share,
    }
    softer = graded(
        np.abs(total_mm) + limit.deducted_mm, {Level.WATCH: analytical_mm}, given.clear_share, blunder
    )
    level = np.max(
        [graded(share, steps, given.clear_share, blunder), softer, _leap_levels(series, given)], axis=0
    )

    def reason(index: int) -> Phrase:
        told = say(
            "{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.",
            value=total_mm[index],
            share=share[index],
            limit=limit.at_readings_mm[index],
        )
        if limit.deducted_mm:
            told = say(
                "{told} That is what remains after {lost:.1f} mm moved unmeasured.",
                told=told,
                lost=limit.deducted_mm,
            )
        if softer[index]:
            told = say(
                "{told} The analytical limit is {own:.1f} mm: the ground is softer than designed.",
                told=told,
                own=analytical_mm,
            )
        if lost_mm[index]:
            told = say(
                "{told} This counts {lost:.1f} mm lost when the readings leapt back. "
                "Record the new target at that time, or correct the reading.",
                told=told,
                lost=lost_mm[index],
            )
        return say("{told} Later readings suggest a blunder.", told=told) if blunder[index] else told

    return held_for_a_second_reading(
        History(subject, series.time_d, level, reason, stages(share / given.alarm_share, 1.5)), blunder
    )
