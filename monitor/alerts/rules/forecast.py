"""The `forecast` rule: the chance that a point will pass its limit."""

from collections.abc import Iterator

from monitor.alerts.findings import LevelHistory
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.alerts.rules.estimate_grading import share_of_watch_threshold
from monitor.assessment.limits import limit_in_force
from monitor.assessment.results import SPEEDING_UP, Forecast, PointResult
from monitor.assessment.section import LEAST_READINGS
from monitor.measurements.rates import stable_mm_d
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# A chance is less sure than a reading, so its alert holds until it falls to this share of its threshold.
CHANCE_CLEAR_SHARE = 0.6
# A point with no final value is graded by its movement over this time. The reason's wording repeats it.
HORIZON_D = 30
LEAST_TOLD_CHANCE = 0.01  # a smaller chance is no reason for any level


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield each point's level. Where the section speeds up or its fit fails, the previous level is kept."""
    thresholds = inputs.thresholds
    for subject, series, point in inputs.points():
        previous_level = inputs.previous_level(subject)
        if inputs.result.speeding_up:
            yield LevelHistory.latest(subject, point.last_d, previous_level, SPEEDING_UP)
        elif forecast := point.own_forecast:
            level = _level_by_chance(point, forecast, previous_level, thresholds)
            if _keeps_moving(point, forecast, thresholds):
                level = max(level, Level.WATCH)
            reason = _describe_forecast(forecast)
            limit = limit_in_force(
                inputs.section, series, inputs.result.limits, thresholds, point.unmeasured_mm
            )
            if limit and (chance := forecast.chance_of_passing or 0) >= LEAST_TOLD_CHANCE:
                reason = say(
                    "{told} Chance of passing the allowable {limit:.1f} mm: {chance:.0%}.",
                    told=reason,
                    limit=limit.final_mm,
                    chance=chance,
                )
            yield LevelHistory.latest(subject, point.last_d, level, reason)
        elif point.readings >= LEAST_READINGS and (open_finding := inputs.open_findings.get(subject)):
            yield LevelHistory.latest(subject, point.last_d, open_finding.level, open_finding.reason)


def _level_by_chance(
    point: PointResult, forecast: Forecast, previous_level: Level, thresholds: Thresholds
) -> Level:
    """Return the level of the chance. It is a watch at most if the point has settled or has moved little."""
    level, chance = Level.NORMAL, forecast.chance_of_passing
    for candidate, least_chance in (
        (Level.WATCH, thresholds.forecast_watch_chance),
        (Level.WARNING, thresholds.forecast_warning_chance),
    ):
        hysteresis = CHANCE_CLEAR_SHARE if previous_level >= candidate else 1
        if chance is not None and chance >= least_chance * hysteresis:
            level = candidate
    least_share = thresholds.clear_share if previous_level == Level.WARNING else 1
    if point.settled or share_of_watch_threshold(point, thresholds) < least_share:
        return min(level, Level.WATCH)
    return level


def _keeps_moving(point: PointResult, forecast: Forecast, thresholds: Thresholds) -> bool:
    """Return whether a point has no final value, and is forecast to move at the stable rate or faster."""
    if forecast.final_mm:
        return False
    further_mm = abs(forecast.after(HORIZON_D).value - point.value_mm)
    return further_mm >= HORIZON_D * stable_mm_d(point.kind, thresholds)


def _describe_forecast(forecast: Forecast) -> Phrase:
    if forecast.final_mm:
        return say("Final value {value:.1f} mm ({low:.1f} to {high:.1f}).", **vars(forecast.final_mm))
    expected = forecast.after(HORIZON_D)
    return say("Not slowing: {value:.1f} mm in 30 days ({low:.1f} to {high:.1f}).", **vars(expected))


RULE = Rule(name="forecast", label=say("forecast"), evaluate=evaluate)
