"""How the rules on inferred quantities are graded. They rest on the design's values, so they never alarm."""

from monitor.alerts.findings import History
from monitor.alerts.rules.contract import Facts
from monitor.phrases import Phrase
from monitor.terms import Level


def inferred(facts: Facts, expected_share: float, least_share: float, reason: Phrase) -> History:
    """Grade a quantity, given as shares of its threshold.

    It is a watch where the best estimate passes, now or in the forecast. It is a warning where the low end
    of today's range passes, and the measured movement is itself large enough to be watched.
    """
    subject, given, level = facts.whole_section, facts.thresholds, Level.NORMAL
    measured_share = max(
        (
            abs(point.value_mm) / point.allowable_mm if point.allowable_mm else 0
            for point in facts.result.points
        )
    )
    borne_out = min(least_share, measured_share / given.watch_share)
    for step, share in ((Level.WATCH, expected_share), (Level.WARNING, borne_out)):
        if share >= (given.clear_share if facts.level(subject) >= step else 1):
            level = step
    return History.latest(subject, facts.section.last_d, level, reason)
