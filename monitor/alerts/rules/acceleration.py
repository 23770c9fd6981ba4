"""The `acceleration` rule: a section that speeds up, with its time of failure where the trend is clear."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from monitor.alerts.findings import History, held_for_a_second_reading
from monitor.alerts.rules.contract import Facts
from monitor.measurements.acceleration import graded_trend
from monitor.measurements.sections import Section
from monitor.measurements.trend import Trend, failure_window_d
from monitor.phrases import Phrase, say


def judge(facts: Facts) -> Iterator[History]:
    """Return the levels of `measurements.acceleration`, which also tell the analysis not to forecast."""
    section = facts.section
    seen, level = graded_trend(section, facts.thresholds)
    judged = _last_judged(section, seen, level)

    def reason(at: int) -> Phrase:
        told = _reason(section, seen, judged[at], level[judged[at]])
        return told if judged[at] == at else say("{told} That point has not been read since.", told=told)

    yield held_for_a_second_reading(History(facts.whole_section, seen.time_d, level[judged], reason))


def _last_judged(section: Section, seen: Trend, level: NDArray[np.int_]) -> NDArray[np.int_]:
    """Return, for each survey, the one whose level stands. Only the point that sped up can show an easing."""
    judged = np.arange(len(level))
    for at in range(1, len(level)) if level.any() else ():
        before = judged[at - 1]
        if level[at] < level[before]:
            read_d = section.points[seen.lead[before]].clean[0]
            if not ((read_d > seen.time_d[at - 1]) & (read_d <= seen.time_d[at])).any():
                judged[at] = before
    return judged


def _reason(section: Section, seen: Trend, at: int, level: int) -> Phrase:
    rates_mm_d = seen.rates_mm_d[at]
    first, second, third = (rates_mm_d[:3] * (1 if seen.closing[at] else -1)).tolist()
    shown = {"point": section.points[seen.lead[at]].name, "first": first, "second": second, "third": third}
    if not level:
        return say("No longer speeding up: {third:.1f}, {second:.1f}, {first:.1f} mm/d.", **shown)
    if abs(first) <= min(abs(second), abs(third)) * 1.1:
        return say(
            "It sped up, led by {point}, and has not slowed: {third:.1f}, {second:.1f}, {first:.1f} mm/d.",
            **shown,
        )
    told = say("Speeding up, led by {point}: {third:.1f}, {second:.1f}, {first:.1f} mm/d.", **shown)
    if not seen.gaps[at] and (window := failure_window_d(rates_mm_d, float(seen.step_d[at]))):
        return say(
            "{told} If this goes on, failure in {soonest:.0f} to {latest:.0f} days.",
            told=told,
            soonest=math.floor(window[0]),
            latest=math.ceil(window[1]),
        )
    return told
