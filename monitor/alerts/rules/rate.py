"""The `rate` rule: how far a point has moved in the last 24 hours, by its raw readings.

A fast day is a warning at once. An alarm stops work, and one wrong reading must not do that. So a step at the
alarm's rate is an alarm only when it is confirmed, by a second point or by the next reading.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from monitor.alerts.findings import LevelHistory, Subject
from monitor.alerts.grading import (
    ROUNDING_TOLERANCE,
    hold_for_second_reading,
    levels_with_hysteresis,
    severity_grades,
)
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.measurements.hysteresis import with_hysteresis
from monitor.measurements.rates import value_day_before_mm
from monitor.measurements.sections import Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# Points that are read within this time of each other belong to one survey, and can confirm each other.
SAME_SURVEY_D = 0.25
# A confirming rate is this many times that of the day before. A new section is fast at every point, and that
# confirms nothing.
SPEED_UP_FACTOR = 1.5
# Two points were written in each other's columns if they match that to within this share of the step.
SWAP_TOLERANCE_SHARE = 0.25
# A step that ends no further past zero than this share of its size may be a new target's zero reading.
PAST_ZERO_SHARE = 0.25
# A reading shows where a step began if it lies this share of the step behind its end. The rest allows for
# noise, and for readings within the step's own day.
START_SHARE = 2 / 3
# A reading after this time can show that a step was real, but not that the danger is still there.
CONFIRMS_WITHIN_D = 3.0
# After a real step the earlier movement goes on, at this share of its rate at least. After a wrong reading
# the same movement would only catch up with the wrong value.
CONTINUING_RATE_SHARE = 0.5
# An alert is announced again when the rate reaches the alarm's, and each time that it grows by this factor.
WORSENING_FACTOR = 2.0


@dataclass(frozen=True)
class _DailyRates:
    """A point's readings, with the movement of the 24 hours before each."""

    series: Series
    mm_d: FloatArray

    @classmethod
    def of(cls, series: Series) -> "_DailyRates":
        """Return a point's rates. A blunder has a rate, but no other rate is measured from it."""
        earlier_mm = value_day_before_mm(series.time_d, series.value_mm, ~series.screening.blunder)
        return cls(series, series.value_mm - earlier_mm)

    def previous_speed_mm_d(self, time_d: float) -> float:
        """Return the size of the rate at the last survey a day or more before a time, or 0 if none was."""
        earlier_mm_d = self.mm_d[self.series.time_d <= time_d - 1 + SAME_SURVEY_D]
        return float(abs(earlier_mm_d[-1])) if len(earlier_mm_d) else 0.0

    def confirming_speed_mm_d(self, time_d: float, thresholds: Thresholds) -> float:
        """Return the rate at which the point has clearly sped up, between the warning's and the alarm's."""
        sped_up_mm_d = SPEED_UP_FACTOR * self.previous_speed_mm_d(time_d)
        return min(max(sped_up_mm_d, thresholds.rate_warning_mm_d), thresholds.rate_alarm_mm_d)


@dataclass(frozen=True)
class _FastStep:
    """A reading at which a point has moved at the alarm's rate."""

    rates: _DailyRates
    index: int
    time_d: float
    value_mm: float
    step_mm: float  # the movement of the 24 hours before it, with its sign

    @classmethod
    def at(cls, rates: _DailyRates, index: int) -> "_FastStep":
        """Return the step that ends at one of a point's readings."""
        return cls(rates, index, rates.series.time_d[index], rates.series.value_mm[index], rates.mm_d[index])


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield each point's levels: a warning on any fast day, and an alarm where a faster one is confirmed."""
    rates_by_subject = {subject: _DailyRates.of(series) for subject, series, _ in inputs.points()}
    for subject, rates in rates_by_subject.items():
        other_points = [other for other in rates_by_subject.values() if other is not rates]
        yield _point_history(subject, rates, other_points, inputs.thresholds)


def _point_history(
    subject: Subject, rates: _DailyRates, other_points: list[_DailyRates], thresholds: Thresholds
) -> LevelHistory:
    series, speed_mm_d, alarm_mm_d = rates.series, np.abs(rates.mm_d), thresholds.rate_alarm_mm_d
    blunder, clear_share = series.screening.blunder, thresholds.clear_share
    levels = levels_with_hysteresis(
        speed_mm_d, {Level.WARNING: thresholds.rate_warning_mm_d}, clear_share, blunder
    )
    is_fast = speed_mm_d >= alarm_mm_d - ROUNDING_TOLERANCE
    is_confirmed = np.zeros(len(levels), bool)
    confirmed_steps: dict[int, _FastStep] = {}  # by the index of the later reading that confirms each
    for step in (_FastStep.at(rates, index) for index in np.flatnonzero(is_fast).tolist()):
        if any(_second_point_confirms(step, other, thresholds) for other in other_points):
            is_confirmed[step.index] = True
        later = _next_valid_reading(step)
        if later is not None and _next_reading_confirms(step, later, thresholds):
            is_confirmed[later], confirmed_steps[later] = True, step
    levels[with_hysteresis(is_confirmed, speed_mm_d >= clear_share * alarm_mm_d)] = Level.ALARM

    def reason(index: int) -> Phrase:
        if index in confirmed_steps and not is_fast[index]:
            return say(
                "Moved {step:+.1f} mm in a day, and the next reading, {value:.1f} mm, bears it out.",
                step=confirmed_steps[index].step_mm,
                value=series.value_mm[index],
            )
        text = say(
            "Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).",
            rate=rates.mm_d[index],
            warning=thresholds.rate_warning_mm_d,
            alarm=alarm_mm_d,
        )
        if is_fast[index] and levels[index] < Level.ALARM:
            return say(
                "{told} One step shows this: confirm by re-reading now. Until then, treat it as real.",
                told=text,
            )
        return text

    severity = severity_grades(speed_mm_d / alarm_mm_d, WORSENING_FACTOR)
    return hold_for_second_reading(LevelHistory(subject, series.time_d, levels, reason, severity), blunder)


def _second_point_confirms(step: _FastStep, other: _DailyRates, thresholds: Thresholds) -> bool:
    """Return whether another point has clearly sped up in the same survey.

    Where the step's start is not known, the other point needs the alarm's rate too, because a first survey
    that was badly set up shifts every zero.
    """
    same_survey = np.flatnonzero(np.abs(other.series.time_d - step.time_d) <= SAME_SURVEY_D)
    if not len(same_survey) or _may_be_new_target(step):
        return False
    fastest = same_survey[np.abs(other.mm_d[same_survey]).argmax()]
    if _are_columns_swapped(step, other.series.value_mm[fastest], other.mm_d[fastest]):
        return False
    if _has_known_start(step, thresholds):
        return bool(abs(other.mm_d[fastest]) >= other.confirming_speed_mm_d(step.time_d, thresholds))
    return bool(abs(other.mm_d[fastest]) >= thresholds.rate_alarm_mm_d)


def _next_valid_reading(step: _FastStep) -> int | None:
    """Return the index of the first reading after a step that is no blunder, if there is one."""
    offsets = np.flatnonzero(~step.rates.series.screening.blunder[step.index + 1 :])
    return step.index + 1 + int(offsets[0]) if len(offsets) else None


def _next_reading_confirms(step: _FastStep, later: int, thresholds: Thresholds) -> bool:
    """Return whether the reading at index `later` shows that the fast movement goes on, or that it stays.

    Staying is not enough for a step from the zero reading alone, or back towards zero: a wrong or a shifted
    zero stays too.
    """
    rates, size_mm = step.rates, abs(step.step_mm)
    elapsed_d = rates.series.time_d[later] - step.time_d
    further_mm = np.sign(step.step_mm) * (rates.series.value_mm[later] - step.value_mm)
    # A re-reading within the day must show a whole day's movement, since minutes would magnify its noise.
    goes_on = further_mm >= rates.confirming_speed_mm_d(step.time_d, thresholds) * max(elapsed_d, 1)
    if goes_on:
        return True
    if elapsed_d > CONFIRMS_WITHIN_D or _may_be_new_target(step) or not _has_known_start(step, thresholds):
        return False
    continuing_mm = CONTINUING_RATE_SHARE * rates.previous_speed_mm_d(step.time_d) * elapsed_d
    step_stays = further_mm >= continuing_mm - (1 - thresholds.clear_share) * size_mm
    mean_rate_alarms = size_mm + further_mm >= thresholds.rate_alarm_mm_d * (1 + elapsed_d)
    return bool(step_stays or mean_rate_alarms)


def _are_columns_swapped(step: _FastStep, other_value_mm: float, other_step_mm: float) -> bool:
    """Return whether another point now has this one's earlier value, by an equal and opposite step."""
    mismatch_mm = abs(other_value_mm - step.value_mm + step.step_mm) + abs(other_step_mm + step.step_mm)
    return bool(mismatch_mm <= SWAP_TOLERANCE_SHARE * abs(step.step_mm))


def _may_be_new_target(step: _FastStep) -> bool:
    """Return whether a step gives back earlier movement and little more, as a new target does."""
    return bool(step.value_mm / step.step_mm <= PAST_ZERO_SHARE)


def _has_known_start(step: _FastStep, thresholds: Thresholds) -> bool:
    """Return whether two readings in a row show where a step began. One alone may have been wrong."""
    series = step.rates.series
    earlier_mm = series.value_mm[: step.index][~series.screening.blunder[: step.index]]
    behind_mm = np.sign(step.step_mm) * (step.value_mm - earlier_mm)
    least_behind_mm = max(START_SHARE * abs(step.step_mm), thresholds.rate_alarm_mm_d)
    at_start = np.flatnonzero(behind_mm >= least_behind_mm - ROUNDING_TOLERANCE)
    return len(at_start) > 1 and bool(at_start[-1] - at_start[-2] == 1)


RULE = Rule(name="rate", label=say("rate"), evaluate=evaluate)
