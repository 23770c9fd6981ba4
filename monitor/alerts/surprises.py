"""Rules on movement that nobody expected."""

import numpy as np

from monitor.alerts.findings import Finding, History
from monitor.alerts.measured import Watched
from monitor.assessment.results import PointResult
from monitor.measurements import rates
from monitor.measurements.acceleration import excavating
from monitor.measurements.hysteresis import latched
from monitor.phrases import Phrase, say
from monitor.terms import Level

BAND_WIDTHS = 2.0  # one reading in ten leaves a 90% band; this many half-widths is rare


def band(point: Watched, before: PointResult) -> Finding | None:
    """The latest reading against the forecast made before it."""
    time_d, value_mm, outlook = (
        float(point.series.time_d[-1]),
        float(point.series.value_mm[-1]),
        before.forecast,
    )
    if outlook is None or not 0 < time_d - outlook.start_d <= outlook.ahead_d[-1]:
        return None
    if point.screened.blunder[point.series.time_d == before.last_d].any():
        return None  # that forecast started from a reading that has since been taken back
    expected = outlook.after(time_d - outlook.start_d)
    half_mm = expected.high - expected.value if value_mm > expected.value else expected.value - expected.low
    allowed_mm = max(BAND_WIDTHS * half_mm + 4 * outlook.scatter_mm, point.thresholds.surprise_mm)
    # Less movement than forecast is no danger, unless the point has turned back.
    onward = (value_mm - expected.value) * (value_mm - before.value_mm) > 0
    outside = (
        onward and min(abs(value_mm - expected.value), abs(value_mm - before.value_mm) + half_mm) > allowed_mm
    )
    reason = say(
        "{read:.1f} mm was read where {low:.1f} to {high:.1f} mm was forecast.",
        read=value_mm,
        **vars(expected),
    )
    return Finding(point.subject("band"), time_d, Level.WATCH if outside else Level.NORMAL, reason)


def neighbours(point: Watched, result: PointResult, current: Level) -> Finding | None:
    if len(others := np.abs(result.neighbours_mm)) < 3:
        return None
    given, usual_mm = point.thresholds, float(np.median(others))
    least_mm = max(given.neighbour_factor * usual_mm, float(others.max()) + given.surprise_mm)
    worse = abs(result.value_mm) > least_mm * (given.clear_share if current else 1) and not result.settled
    template = "{value:.1f} mm, where {count} earlier sections had {usual:.1f} mm at this face distance."
    reason = say(template, value=result.value_mm, count=len(others), usual=usual_mm)
    return Finding(point.subject("neighbours"), result.last_d, Level.WATCH if worse else Level.NORMAL, reason)


def reactivation(point: Watched) -> History:
    """A point that had settled, clear of the face, moves again."""
    (time_d, value_mm, noise_mm), given = point.clean, point.thresholds
    level, stable_mm_d = np.zeros(len(time_d), int), rates.stable_mm_d(point.series.kind, given)
    slow_mm_d, _, span_d = rates.window_rates(time_d, value_mm, rates.SETTLED_WINDOW_D)
    calm = (span_d >= rates.SETTLED_WINDOW_D - 1e-6) & (np.abs(slow_mm_d) < stable_mm_d / 2)
    # Across a long gap, even a sudden movement is a low mean rate.
    calm[1:] &= np.abs(np.diff(value_mm)) < np.maximum(stable_mm_d * np.diff(time_d), 4 * noise_mm[1:])
    calm &= point.dug.face.at(time_d) > rates.CLEAR_OF_FACE_SPANS * point.section.span_m
    rested = np.append(-1, np.maximum.accumulate(np.where(calm, np.arange(len(time_d)), -1))[:-1])
    moved_mm, rate_mm_d = np.where(rested >= 0, value_mm - value_mm[rested], 0), slow_mm_d
    far = np.abs(moved_mm) > np.maximum(given.surprise_mm, 6 * noise_mm)
    if far.any():
        rate_mm_d = np.nan_to_num(rates.window_rates(time_d, value_mm, 3)[0])
        onward_mm_d, week_mm_d = (
            rate_mm_d * np.sign(moved_mm),
            rates.window_rates(time_d, value_mm, 7)[0] * np.sign(moved_mm),
        )
        since_mm_d = np.abs(moved_mm) / np.maximum(time_d - time_d[rested], 1)
        expected = excavating(point.section, point.dug, time_d, 4)
        for step, least_mm_d in ((Level.WATCH, stable_mm_d), (Level.WARNING, given.rapid_mm_d)):
            raised = (
                far
                & ~(expected & (step == Level.WARNING))
                & (onward_mm_d >= least_mm_d)
                & (since_mm_d >= least_mm_d / 2)
            )
            level[latched(raised, np.maximum(onward_mm_d, week_mm_d) >= given.clear_share * least_mm_d)] = (
                step
            )

    def reason(index: int) -> Phrase:
        if not level[index]:
            return say("At rest again.")
        template = "It had settled, and has since moved {moved:+.1f} mm; now {rate:.2f} mm/d."
        return say(template, moved=moved_mm[index], rate=rate_mm_d[index])

    return History(point.subject("reactivation"), time_d, level, reason)
