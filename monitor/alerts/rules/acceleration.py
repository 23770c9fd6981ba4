"""The `acceleration` rule: a section speeds up. Where the trend is clear, it gives a time of failure.

The levels are decided in measurements/acceleration.py, because the analysis needs them too: it gives no
forecast for a section that speeds up. This file holds them while a point goes unread, and words them.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from monitor.alerts.findings import LevelHistory
from monitor.alerts.grading import hold_for_second_reading
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.measurements.acceleration import acceleration_levels
from monitor.measurements.sections import Section
from monitor.measurements.trend import Trend, failure_window_d
from monitor.phrases import Phrase, say
from monitor.terms import Level

# The reason says "speeding up" only if the latest rate is this many times the lower of the two before it.
STILL_RISING_FACTOR = 1.1


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield the whole section's level at each survey."""
    section = inputs.section
    section_trend, levels = acceleration_levels(section, inputs.thresholds)
    governing = _governing_surveys(section, section_trend, levels)

    def reason(index: int) -> Phrase:
        survey = governing[index]
        text = _describe_rates(section, section_trend, survey, levels[survey])
        return text if survey == index else say("{told} That point has not been read since.", told=text)

    history = LevelHistory(inputs.whole_section, section_trend.time_d, levels[governing], reason)
    yield hold_for_second_reading(history)


def _governing_surveys(section: Section, section_trend: Trend, levels: NDArray[np.int_]) -> NDArray[np.int_]:
    """Return, for each survey, the index of the survey whose level applies.

    That is the survey itself, unless it would lower the level without reading the point that sped up.
    """
    governing, survey_d = np.arange(len(levels)), section_trend.time_d
    if not levels.any():
        return governing
    for index in range(1, len(levels)):
        previous = governing[index - 1]
        if levels[index] < levels[previous]:
            read_d = section.points[section_trend.leading_point[previous]].without_blunders[0]
            if not ((read_d > survey_d[index - 1]) & (read_d <= survey_d[index])).any():
                governing[index] = previous
    return governing


def _describe_rates(section: Section, section_trend: Trend, index: int, level: int) -> Phrase:
    """Return the last three rates at a survey, and the window of failure by the inverse-velocity method."""
    rates_mm_d = section_trend.rates_mm_d[index]
    latest, second, third = (rates_mm_d[:3] * (1 if section_trend.is_closing[index] else -1)).tolist()
    leading_point = section.points[section_trend.leading_point[index]]
    values = {"point": leading_point.name, "first": latest, "second": second, "third": third}
    if level == Level.NORMAL:
        return say("No longer speeding up: {third:.1f}, {second:.1f}, {first:.1f} mm/d.", **values)
    if abs(latest) <= min(abs(second), abs(third)) * STILL_RISING_FACTOR:
        return say(
            "It sped up, led by {point}, and has not slowed: {third:.1f}, {second:.1f}, {first:.1f} mm/d.",
            **values,
        )
    text = say("Speeding up, led by {point}: {third:.1f}, {second:.1f}, {first:.1f} mm/d.", **values)
    if section_trend.missed_steps[index]:
        return text
    if window_d := failure_window_d(rates_mm_d, float(section_trend.step_d[index])):
        return say(
            "{told} If this goes on, failure in {soonest:.0f} to {latest:.0f} days.",
            told=text,
            soonest=math.floor(window_d[0]),
            latest=math.ceil(window_d[1]),
        )
    return text


RULE = Rule(name="acceleration", label=say("acceleration"), evaluate=evaluate)
