"""The `reactivation` rule: a point that had settled, clear of the face, moves again."""

from collections.abc import Iterator

import numpy as np

from monitor.alerts.findings import History, Subject, held_for_a_second_reading
from monitor.alerts.rules.contract import Facts
from monitor.measurements import rates
from monitor.measurements.acceleration import excavating
from monitor.measurements.face import excavation
from monitor.measurements.hysteresis import latched
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.terms import Level


def judge(facts: Facts) -> Iterator[History]:
    """Watch a point that moves again. Warn where it moves fast and far, with no excavation to explain it."""
    for subject, series, _ in facts.points():
        yield _history(subject, series, facts)


def _history(subject: Subject, series: Series, facts: Facts) -> History:
    (time_d, value_mm), given, section = series.clean, facts.thresholds, facts.section
    level, stable_mm_d = np.zeros(len(time_d), int), rates.stable_mm_d(series.kind, given)
    noise_mm, dug = series.screened.credible_noise_mm[~series.screened.blunder], excavation(section)
    rate_mm_d, _, span_d = rates.window_rates(time_d, value_mm, rates.SETTLED_WINDOW_D)
    calm = (span_d >= rates.SETTLED_WINDOW_D - 1e-6) & (np.abs(rate_mm_d) < stable_mm_d / 2)
    # Across a long gap, even a sudden movement is a low mean rate.
    calm[1:] &= np.abs(np.diff(value_mm)) < np.maximum(stable_mm_d * np.diff(time_d), 4 * noise_mm[:-1])
    calm &= dug.face.at(time_d) > rates.CLEAR_OF_FACE_SPANS * section.span_m
    rested = np.append(-1, np.maximum.accumulate(np.where(calm, np.arange(len(time_d)), -1))[:-1])
    moved_mm = np.where(rested >= 0, value_mm - value_mm[rested], 0)
    far = np.abs(moved_mm) > np.maximum(given.surprise_mm, 6 * noise_mm[rested])
    if far.any():
        rate_mm_d = np.nan_to_num(rates.window_rates(time_d, value_mm, 3)[0])
        onward_mm_d = rate_mm_d * np.sign(moved_mm)
        week_mm_d = rates.window_rates(time_d, value_mm, 7)[0] * np.sign(moved_mm)
        since_mm_d = np.abs(moved_mm) / np.maximum(time_d - time_d[rested], 1)
        unexplained = ~excavating(section, dug, time_d, 4) & (np.abs(moved_mm) >= given.not_slowing_mm)
        for step, least_mm_d, counts in (
            (Level.WATCH, stable_mm_d, far),
            (Level.WARNING, given.rapid_mm_d, far & unexplained),
        ):
            raised = counts & (onward_mm_d >= least_mm_d) & (since_mm_d >= least_mm_d / 2)
            level[latched(raised, np.maximum(onward_mm_d, week_mm_d) >= given.clear_share * least_mm_d)] = (
                step
            )

    def reason(index: int) -> Phrase:
        if not level[index]:
            return say("At rest again.")
        return say(
            "It had settled, and has since moved {moved:+.1f} mm; {rate:.2f} mm/d over three days.",
            moved=moved_mm[index],
            rate=rate_mm_d[index],
        )

    return held_for_a_second_reading(History(subject, time_d, level, reason))
