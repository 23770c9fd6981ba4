"""The `displacement` rule: a point's total movement against the limit in force."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from monitor.alerts.findings import LevelHistory, Subject
from monitor.alerts.grading import hold_for_second_reading, levels_with_hysteresis, severity_grades
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.alerts.rules.estimate_grading import grade_estimate
from monitor.assessment.limits import LimitInForce, counted_unmeasured_mm, limit_in_force
from monitor.measurements.rates import latest_rate
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

WORSENING_FACTOR = 1.5  # an alarm is announced again each time that the total grows by this factor
RATE_BEFORE_REVERSAL_D = 4.0  # the rate before a reversal is taken over several surveys, to average the noise


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield the levels of each point that has a limit.

    Every reading is graded, blunder or not: only a person may dismiss a reading that passes the limit.
    """
    for subject, series, point in inputs.points():
        limits = inputs.result.limits
        if limit := limit_in_force(inputs.section, series, limits, inputs.thresholds, point.unmeasured_mm):
            yield _point_history(subject, series, limit, inputs.thresholds)
    yield from _closure_against_analytical_limit(inputs)


def _closure_against_analytical_limit(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield a watch where the arch has closed by an analytical limit that the range of practice has raised.

    That limit is about the closure of the opening, so the sinking of the arch as a whole does not count.
    """
    result, limits = inputs.result, inputs.result.limits
    limit_mm = limits.governing_limit.crown_mm if limits.governing_limit else None
    if not (result.arch and limit_mm and limits.within_practice_mm(limit_mm) > limit_mm):
        return
    closure_mm = result.arch.closure_mm.value + counted_unmeasured_mm(inputs.section, result)
    if result.arch.is_measured:
        reason = say(
            "The arch has closed by {closure:.1f} mm. The analytical limit is {own:.1f} mm.",
            closure=closure_mm,
            own=limit_mm,
        )
    else:
        reason = say(
            "The arch may have closed by {closure:.1f} mm. The analytical limit is {own:.1f} mm.",
            closure=closure_mm,
            own=limit_mm,
        )
    if closure_mm >= limit_mm:
        reason = say("{told} That means ground softer than designed.", told=reason)
    yield grade_estimate(inputs, closure_mm / limit_mm, 0, reason)


def _point_history(
    subject: Subject, series: Series, limit: LimitInForce, thresholds: Thresholds
) -> LevelHistory:
    """Return the worse of two levels: by the limit in force, and by reversals."""
    blunder, lost_mm, clear_share = series.screening.blunder, series.reversal_loss_mm, thresholds.clear_share
    restored_mm = series.value_mm + lost_mm
    total_mm = np.where(np.abs(restored_mm) > np.abs(series.value_mm), restored_mm, series.value_mm)
    share = np.abs(total_mm) / limit.at_readings_mm
    share_thresholds = {
        Level.WATCH: thresholds.watch_share,
        Level.WARNING: thresholds.warning_share,
        Level.ALARM: thresholds.alarm_share,
    }
    share_levels = levels_with_hysteresis(share, share_thresholds, clear_share, blunder)
    levels = np.maximum(share_levels, _reversal_levels(series, thresholds))

    def reason(index: int) -> Phrase:
        text = say(
            "{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.",
            value=total_mm[index],
            share=share[index],
            limit=limit.at_readings_mm[index],
        )
        if limit.deducted_mm:
            text = say(
                "{told} That is what remains after {lost:.1f} mm moved unmeasured.",
                told=text,
                lost=limit.deducted_mm,
            )
        if lost_mm[index]:
            text = say(
                "{told} This counts {lost:.1f} mm lost when the readings leapt back. "
                "Record the new target at that time, or correct the reading.",
                told=text,
                lost=lost_mm[index],
            )
        return say("{told} Later readings suggest a blunder.", told=text) if blunder[index] else text

    severity = severity_grades(share / thresholds.alarm_share, WORSENING_FACTOR)
    return hold_for_second_reading(LevelHistory(subject, series.time_d, levels, reason, severity), blunder)


def _reversal_levels(series: Series, thresholds: Thresholds) -> NDArray[np.int_]:
    """Return a watch from each reversal of the total onwards, or a warning if the point was moving fast.

    A total that leaps back, as when a target is knocked or replaced, is in doubt until someone explains it.
    """
    levels = np.zeros(len(series.time_d), int)
    for index in np.flatnonzero(np.diff(series.reversal_loss_mm, prepend=0)).tolist():
        time_d, value_mm = series.with_reversals_bridged
        earlier = time_d < series.time_d[index]
        rate = latest_rate(time_d[earlier], value_mm[earlier], 0, RATE_BEFORE_REVERSAL_D)
        was_fast = rate is not None and abs(rate.mm_d) >= thresholds.rapid_mm_d
        levels[index:] = max(levels[index], Level.WARNING if was_fast else Level.WATCH)
    return levels


RULE = Rule(name="displacement", label=say("displacement"), evaluate=evaluate)
