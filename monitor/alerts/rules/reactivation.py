"""The `reactivation` rule: a point that had settled, clear of the face, moves again."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from monitor.alerts.findings import LevelHistory, Subject
from monitor.alerts.grading import hold_for_second_reading
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.measurements import rates
from monitor.measurements.acceleration import is_excavation_passing
from monitor.measurements.face import excavation
from monitor.measurements.hysteresis import with_hysteresis
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.terms import TIME_TOLERANCE_D, Level

NEVER_SETTLED = -1  # in place of a reading's index

# A point has settled below this share of the stable rate, so one that stays near that rate never has.
SETTLED_RATE_SHARE = 0.5
# A step of this many times the noise is movement, even where a long gap makes it a low mean rate.
STEP_NOISE_MULTIPLE = 4
# Since it settled, the point has moved this many times the noise, which a long quiet record does not reach.
MOVED_NOISE_MULTIPLE = 6
# The mean rate since it settled is at least this share of a level's rate. An old offset with a few noisy
# days on top of it is not.
MEAN_RATE_SHARE = 0.5
# The rate that raises an alert is taken over a few surveys, for an early answer. The reason repeats this.
RAISING_WINDOW_D = 3
# The rate over this longer time also holds the alert, so that a pause does not end it.
HOLDING_WINDOW_D = 7
# A face or a bench that passed within this time explains the movement, which is then a watch at most.
EXCAVATION_WINDOW_D = 4


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield a watch for a point that moves again, and a warning if it moves fast and far without a cause."""
    for subject, series, _ in inputs.points():
        yield hold_for_second_reading(_point_history(subject, series, inputs))


def _point_history(subject: Subject, series: Series, inputs: RuleInputs) -> LevelHistory:
    (time_d, value_mm), thresholds, section = series.without_blunders, inputs.thresholds, inputs.section
    stable_mm_d = rates.stable_mm_d(series.kind, thresholds)
    noise_mm = series.screening.credible_noise_mm[~series.screening.blunder]
    settled_at = _last_settled_indices(section, series, noise_mm, stable_mm_d)
    moved_mm = np.where(settled_at != NEVER_SETTLED, value_mm - value_mm[settled_at], 0)
    least_moved_mm = np.maximum(thresholds.surprise_mm, MOVED_NOISE_MULTIPLE * noise_mm[settled_at])
    has_moved = np.abs(moved_mm) > least_moved_mm
    levels, at_rest = np.zeros(len(time_d), int), say("At rest again.")
    if not has_moved.any():
        return LevelHistory(subject, time_d, levels, lambda _: at_rest)

    rate_mm_d = np.nan_to_num(rates.window_rates(time_d, value_mm, RAISING_WINDOW_D)[0])
    raising_mm_d = rate_mm_d * np.sign(moved_mm)  # positive in the direction of the new movement
    longer_mm_d = rates.window_rates(time_d, value_mm, HOLDING_WINDOW_D)[0] * np.sign(moved_mm)
    holding_mm_d = np.maximum(raising_mm_d, longer_mm_d)
    mean_mm_d = np.abs(moved_mm) / np.maximum(time_d - time_d[settled_at], 1)
    is_excavating = is_excavation_passing(section, excavation(section), time_d, EXCAVATION_WINDOW_D)
    is_far_and_unexplained = ~is_excavating & (np.abs(moved_mm) >= thresholds.not_slowing_mm)
    for level, least_mm_d, qualifies in (
        (Level.WATCH, stable_mm_d, has_moved),
        (Level.WARNING, thresholds.rapid_mm_d, has_moved & is_far_and_unexplained),
    ):
        raised = qualifies & (raising_mm_d >= least_mm_d) & (mean_mm_d >= MEAN_RATE_SHARE * least_mm_d)
        levels[with_hysteresis(raised, holding_mm_d >= thresholds.clear_share * least_mm_d)] = level

    def reason(index: int) -> Phrase:
        if not levels[index]:
            return at_rest
        return say(
            "It had settled, and has since moved {moved:+.1f} mm; {rate:.2f} mm/d over three days.",
            moved=moved_mm[index],
            rate=rate_mm_d[index],
        )

    return LevelHistory(subject, time_d, levels, reason)


def _last_settled_indices(
    section: Section, series: Series, noise_mm: FloatArray, stable_mm_d: float
) -> NDArray[np.int_]:
    """Return, for each reading that is no blunder, the last earlier one at which the point had settled."""
    time_d, value_mm = series.without_blunders
    rate_mm_d, _, span_d = rates.window_rates(time_d, value_mm, rates.SETTLED_WINDOW_D)
    is_settled = (
        (span_d >= rates.SETTLED_WINDOW_D - TIME_TOLERANCE_D)
        & (np.abs(rate_mm_d) < SETTLED_RATE_SHARE * stable_mm_d)
        & (excavation(section).face.at(time_d) > rates.CLEAR_OF_FACE_SPANS * section.span_m)
    )
    largest_step_mm = np.maximum(stable_mm_d * np.diff(time_d), STEP_NOISE_MULTIPLE * noise_mm[:-1])
    is_settled[1:] &= np.abs(np.diff(value_mm)) < largest_step_mm
    last_settled = np.maximum.accumulate(np.where(is_settled, np.arange(len(time_d)), NEVER_SETTLED))
    return np.append(NEVER_SETTLED, last_settled[:-1])


RULE = Rule(name="reactivation", label=say("reactivation"), evaluate=evaluate, shows_movement=True)
