"""The `forecast` rule: the chance that a point will pass its limit."""

from collections.abc import Iterator

from monitor.alerts.findings import History
from monitor.alerts.rules.contract import Facts
from monitor.alerts.rules.inferred import measured_share
from monitor.assessment.limits import limit_in_force
from monitor.assessment.results import SPEEDING_UP, Forecast, PointResult
from monitor.assessment.section import LEAST_READINGS
from monitor.measurements.rates import stable_mm_d
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# A chance is less sure than a reading, so it must fall further before its alert clears.
CHANCE_HYSTERESIS = 0.6


def judge(facts: Facts) -> Iterator[History]:
    """Grade the chance. Where the section speeds up or its fit fails, the earlier level stands."""
    for subject, series, point in facts.points():
        if facts.result.speeding_up:
            yield History.latest(subject, point.last_d, facts.level(subject), SPEEDING_UP)
        elif point.forecast:
            level, told = _graded(point, point.forecast, facts.level(subject), facts.thresholds)
            if limit := limit_in_force(facts.section, series, facts.thresholds, point.unmeasured_mm):
                told = say(
                    "{told} Chance of passing the allowable {limit:.1f} mm: {chance:.0%}.",
                    told=told,
                    limit=limit.final_mm,
                    chance=point.forecast.chance_of_passing or 0.0,
                )
            yield History.latest(subject, point.last_d, level, told)
        elif point.readings >= LEAST_READINGS and (standing := facts.standing.get(subject)):
            yield History.latest(subject, point.last_d, standing.level, standing.reason)


def _graded(point: PointResult, outlook: Forecast, before: Level, given: Thresholds) -> tuple[Level, Phrase]:
    level, chance = Level.NORMAL, outlook.chance_of_passing
    for step, least in (
        (Level.WATCH, given.forecast_watch_chance),
        (Level.WARNING, given.forecast_warning_chance),
    ):
        if chance is not None and chance >= least * (CHANCE_HYSTERESIS if before >= step else 1):
            level = step
    if point.settled or measured_share(point, given) < (given.clear_share if before == Level.WARNING else 1):
        level = min(level, Level.WATCH)
    if outlook.final_mm:
        return level, say("Final value {value:.1f} mm ({low:.1f} to {high:.1f}).", **vars(outlook.final_mm))
    ahead = outlook.after(30)
    if abs(ahead.value - point.value_mm) >= 30 * stable_mm_d(point.kind, given):
        level = max(level, Level.WATCH)
    return level, say("Not slowing: {value:.1f} mm in 30 days ({low:.1f} to {high:.1f}).", **vars(ahead))
