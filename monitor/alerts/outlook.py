"""Rules on what the analysis expects."""

from monitor.alerts.findings import Finding, Subject
from monitor.assessment.results import SPEEDING_UP, PointResult
from monitor.measurements.rates import stable_mm_d
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# A chance is less sure than a reading, so it must fall further before its alert clears.
CHANCE_HYSTERESIS = 0.6


def forecast(
    subject: Subject, point: PointResult, speeding_up: bool, current: Level, thresholds: Thresholds
) -> Finding | None:
    if speeding_up:  # the level stands, and its figures do not
        return Finding(subject, point.last_d, current, SPEEDING_UP)
    outlook = point.forecast
    if outlook is None:
        return None
    chance, level = outlook.chance_of_passing or 0, Level.NORMAL
    steps = {Level.WATCH: thresholds.forecast_watch_chance, Level.WARNING: thresholds.forecast_warning_chance}
    for step, least in steps.items():
        if outlook.chance_of_passing is not None and chance >= least * (
            CHANCE_HYSTERESIS if current >= step else 1
        ):
            level = step
    if (ahead := outlook.final_mm) is not None:
        told = say("Final value {value:.1f} mm ({low:.1f} to {high:.1f}).", **vars(ahead))
    else:
        if abs(outlook.after(30).value - point.value_mm) >= 30 * stable_mm_d(point.kind, thresholds):
            level = max(level, Level.WATCH)
        told = say(
            "Not slowing: {value:.1f} mm in 30 days ({low:.1f} to {high:.1f}).", **vars(outlook.after(30))
        )
    if point.allowable_mm is not None:
        template = "{told} Chance of passing the allowable {limit:.1f} mm: {chance:.0%}."
        told = say(template, told=told, limit=point.allowable_mm, chance=float(chance))
    return Finding(subject, point.last_d, level, told)
