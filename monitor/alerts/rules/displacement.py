"""The `displacement` rule: the total against the limit in force."""

from collections.abc import Iterator

import numpy as np

from monitor.alerts.findings import History, Subject, graded, held_for_a_second_reading
from monitor.alerts.rules.contract import Facts
from monitor.assessment.limits import LimitInForce, limit_in_force
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


def judge(facts: Facts) -> Iterator[History]:
    """Grade every reading, blunder or not: a crossing is for a person to dismiss."""
    for subject, series, point in facts.points():
        if limit := limit_in_force(facts.section, series, facts.thresholds, point.unmeasured_mm):
            yield _history(subject, series, limit, facts.thresholds)


def _history(subject: Subject, series: Series, limit: LimitInForce, given: Thresholds) -> History:
    size_mm, blunder = np.abs(series.value_mm), series.screened.blunder
    share, analytical_mm = size_mm / limit.at_readings_mm, limit.analytical_mm or np.inf
    steps = {
        Level.WATCH: given.watch_share,
        Level.WARNING: given.warning_share,
        Level.ALARM: given.alarm_share,
    }

    level = np.maximum(
        graded(share, steps, given.clear_share, blunder),
        graded(size_mm, {Level.WATCH: analytical_mm}, given.clear_share, blunder),
    )

    def reason(index: int) -> Phrase:
        template = "{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm."
        told = say(
            template, value=series.value_mm[index], share=share[index], limit=limit.at_readings_mm[index]
        )
        if level[index] and size_mm[index] >= given.clear_share * analytical_mm:
            template = "{told} The analytical limit is {own:.1f} mm: the ground is softer than designed."
            told = say(template, told=told, own=analytical_mm)
        return say("{told} Later readings suggest a blunder.", told=told) if blunder[index] else told

    return held_for_a_second_reading(History(subject, series.time_d, level, reason), blunder)
