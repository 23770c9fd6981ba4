"""The `neighbours` rule: a point against earlier sections in like ground, at the same face distance."""

from collections.abc import Iterator
from statistics import median

from monitor.alerts.findings import History
from monitor.alerts.rules.contract import Facts
from monitor.phrases import say
from monitor.terms import Level

LEAST_NEIGHBOURS = 3


def judge(facts: Facts) -> Iterator[History]:
    """Watch a point that is still moving, and has moved far more than its neighbours had."""
    given = facts.thresholds
    for subject, _, point in facts.points():
        if len(others_mm := [abs(mm) for mm in point.neighbours_mm]) >= LEAST_NEIGHBOURS:
            least_mm = max(given.neighbour_factor * median(others_mm), max(others_mm) + given.surprise_mm)
            worse = abs(point.value_mm) > least_mm * (given.clear_share if facts.level(subject) else 1)
            told = say(
                "{value:.1f} mm, where {count} earlier sections had {usual:.1f} mm at this face distance.",
                value=point.value_mm,
                count=len(others_mm),
                usual=median(others_mm),
            )
            level = Level.WATCH if worse and not point.settled else Level.NORMAL
            yield History.latest(subject, point.last_d, level, told)
