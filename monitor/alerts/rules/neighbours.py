"""The `neighbours` rule: a point against earlier sections in like ground, at the same face distance."""

from collections.abc import Iterator
from statistics import median

from monitor.alerts.findings import LevelHistory
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.phrases import say
from monitor.terms import Level

LEAST_NEIGHBOURS = 3  # with fewer, one unusual section would set the median


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield a watch for each point that has not settled, and has moved far more than its neighbours had."""
    thresholds = inputs.thresholds
    for subject, _series, point in inputs.points():
        neighbours_mm = [abs(value_mm) for value_mm in point.neighbours_mm]
        if len(neighbours_mm) < LEAST_NEIGHBOURS:
            continue
        usual_mm = median(neighbours_mm)
        watch_mm = max(thresholds.neighbour_factor * usual_mm, max(neighbours_mm) + thresholds.surprise_mm)
        if inputs.previous_level(subject) > Level.NORMAL:
            watch_mm *= thresholds.clear_share
        level = Level.WATCH if abs(point.value_mm) > watch_mm and not point.settled else Level.NORMAL
        reason = say(
            "{value:.1f} mm, where {count} earlier sections had {usual:.1f} mm at this face distance.",
            value=point.value_mm,
            count=len(neighbours_mm),
            usual=usual_mm,
        )
        yield LevelHistory.latest(subject, point.last_d, level, reason)


RULE = Rule(name="neighbours", label=say("neighbours"), evaluate=evaluate)
