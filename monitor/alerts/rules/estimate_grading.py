"""How the rules on estimated quantities are graded. These rest on the design's values, so none alarms."""

import math

from monitor.alerts.findings import LevelHistory
from monitor.alerts.rules.contract import RuleInputs
from monitor.assessment.results import PointResult
from monitor.kinds import KINDS
from monitor.phrases import Phrase
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


def share_of_watch_threshold(point: PointResult, thresholds: Thresholds) -> float:
    """Return a point's movement as a share of that which earns a `displacement` watch.

    An estimate gives a warning only once this reaches 1. Where the limit is not known it is infinite, so that
    a missing limit never holds a warning back.
    """
    if not point.allowable_mm:
        return math.inf
    return abs(point.value_mm) / (thresholds.watch_share * point.allowable_mm)


def grade_estimate(
    inputs: RuleInputs, expected_share: float, lower_share: float, reason: Phrase, is_measured: bool = False
) -> LevelHistory:
    """Return the whole section's level by an estimate, which is given as shares of its threshold.

    It is a watch where the best estimate, now or in the forecast, reaches the threshold (`expected_share`).
    It is a warning where the low end of today's range does (`lower_share`), and the measured movement is
    itself large enough for a watch. What `is_measured` needs no such support.
    """
    subject, thresholds = inputs.whole_section, inputs.thresholds
    # A kind that never has a limit, such as a point on the surface, says nothing of the support.
    limited_points = [point for point in inputs.result.points if KINDS[point.kind].limit]
    measured_share = max(
        (share_of_watch_threshold(point, thresholds) for point in limited_points), default=math.inf
    )
    level = Level.NORMAL
    for candidate, share in (
        (Level.WATCH, expected_share),
        (Level.WARNING, lower_share if is_measured else min(lower_share, measured_share)),
    ):
        if share >= (thresholds.clear_share if inputs.previous_level(subject) >= candidate else 1):
            level = candidate
    return LevelHistory.latest(subject, inputs.section.last_d, level, reason)
