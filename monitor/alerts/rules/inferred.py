"""How the rules on inferred quantities are graded. They rest on the design's values, so they never alarm."""

import math

from monitor.alerts.findings import History
from monitor.alerts.rules.contract import Facts
from monitor.assessment.results import PointResult
from monitor.phrases import Phrase
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


def measured_share(point: PointResult, given: Thresholds) -> float:
    """Return a point's movement as a share of what would be watched. An estimate warns only from 1."""
    return abs(point.value_mm) / (given.watch_share * point.allowable_mm) if point.allowable_mm else math.inf


def inferred(facts: Facts, expected_share: float, least_share: float, reason: Phrase) -> History:
    """Grade a quantity, given as shares of its threshold.

    It is a watch where the best estimate passes, now or in the forecast. It is a warning where the low end
    of today's range passes, and the measured movement is itself large enough to be watched.
    """
    subject, given, level = facts.whole_section, facts.thresholds, Level.NORMAL
    borne_out = min(least_share, max(measured_share(point, given) for point in facts.result.points))
    for step, share in ((Level.WATCH, expected_share), (Level.WARNING, borne_out)):
        if share >= (given.clear_share if facts.level(subject) >= step else 1):
            level = step
    return History.latest(subject, facts.section.last_d, level, reason)
