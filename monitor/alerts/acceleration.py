"""The `acceleration` rule: a section that speeds up, with its time of failure where the trend gives one."""

import numpy as np

from monitor.alerts.findings import History, Subject
from monitor.measurements.acceleration import graded_trend
from monitor.measurements.sections import Section
from monitor.measurements.trend import Trend, failure_window_d
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds


def acceleration(section: Section, thresholds: Thresholds) -> History:
    seen, level = graded_trend(section, thresholds)
    subject = Subject("acceleration", section.id)
    return History(subject, seen.time_d, level, lambda at: _reason(section, seen, at, bool(level[at])))


def _reason(section: Section, seen: Trend, at: int, raised: bool) -> Phrase:
    rates: FloatArray = seen.rates_mm_d[at]
    first, second, third = (rates[:3] * (1 if seen.closing[at] else -1)).tolist()
    shown = {"point": section.points[seen.lead[at]].name, "first": first, "second": second, "third": third}
    if not raised:
        return say("No longer speeding up: {third:.1f}, {second:.1f}, {first:.1f} mm/d.", **shown)
    told = say("Speeding up, led by {point}: {third:.1f}, {second:.1f}, {first:.1f} mm/d.", **shown)
    if window := failure_window_d(rates, float(seen.step_d[at])):
        template = "{told} If this goes on, failure in {soonest:.0f} to {latest:.0f} days."
        return say(template, told=told, soonest=float(np.floor(window[0])), latest=float(np.ceil(window[1])))
    return told
