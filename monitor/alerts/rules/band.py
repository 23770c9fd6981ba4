"""The `band` rule: the latest reading lies far outside the band that was forecast for it."""

from collections.abc import Iterator

from monitor.alerts.findings import LevelHistory, Subject
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.assessment.results import PointResult
from monitor.measurements.sections import Series
from monitor.phrases import say
from monitor.terms import Level

HALF_WIDTHS = 2.0  # one reading in ten leaves a 90% band, but few go this many half-widths from its middle
SCATTER_MULTIPLE = 4  # added to that, so that survey noise alone does not leave a narrow band


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield a watch for each point that has moved far more than the previous result forecast."""
    previous_points = inputs.previous_result.points if inputs.previous_result else ()
    previous_by_id = {point.id: point for point in previous_points}
    for subject, series, point in inputs.points():
        if (previous := previous_by_id.get(point.id)) is None:
            continue
        open_finding = inputs.open_findings.get(subject)
        if open_finding and previous.last_d == point.last_d:  # the reading that raised it is still the latest
            yield LevelHistory.latest(subject, point.last_d, open_finding.level, open_finding.reason)
        elif history := _compare_with_forecast(subject, series, previous, inputs.thresholds.surprise_mm):
            yield history


def _compare_with_forecast(
    subject: Subject, series: Series, previous: PointResult, least_excess_mm: float
) -> LevelHistory | None:
    """Grade the latest reading, or return None if no sound forecast reaches its time."""
    time_d, value_mm, forecast = float(series.time_d[-1]), float(series.value_mm[-1]), previous.own_forecast
    if forecast is None or not 0 < time_d - forecast.start_d <= forecast.ahead_d[-1]:
        return None
    if series.screening.blunder[series.time_d == previous.last_d].any():
        return None  # that forecast started from a reading that has since proved to be a blunder
    expected = forecast.after(time_d - forecast.start_d)
    excess_mm, moved_mm = value_mm - expected.value, value_mm - previous.value_mm
    half_width_mm = expected.high - expected.value if excess_mm > 0 else expected.value - expected.low
    allowed_mm = max(HALF_WIDTHS * half_width_mm + SCATTER_MULTIPLE * forecast.scatter_mm, least_excess_mm)
    # Less movement than forecast is no danger, unless the point has turned back.
    moved_away = excess_mm * moved_mm > 0
    is_outside = moved_away and min(abs(excess_mm), abs(moved_mm) + half_width_mm) > allowed_mm
    reason = say(
        "{read:.1f} mm was read where {low:.1f} to {high:.1f} mm was forecast.",
        read=value_mm,
        **vars(expected),
    )
    return LevelHistory.latest(subject, time_d, Level.WATCH if is_outside else Level.NORMAL, reason)


RULE = Rule(name="band", label=say("band"), evaluate=evaluate)
