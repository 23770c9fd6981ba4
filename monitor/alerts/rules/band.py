"""The `band` rule: the latest reading against the forecast made before it."""

from collections.abc import Iterator

from monitor.alerts.findings import History, Subject
from monitor.alerts.rules.contract import Facts
from monitor.assessment.results import PointResult
from monitor.measurements.sections import Series
from monitor.phrases import say
from monitor.terms import Level

BAND_WIDTHS = 2.0  # one reading in ten leaves a 90% band; this many half-widths is rare


def judge(facts: Facts) -> Iterator[History]:
    """Watch a point that has moved far more than was forecast."""
    earlier = {point.id: point for point in facts.previous.points} if facts.previous else {}
    for subject, series, point in facts.points():
        before, standing = earlier.get(point.id), facts.standing.get(subject)
        if before and standing and before.last_d == point.last_d:  # the reading it judged is still the latest
            yield History.latest(subject, point.last_d, standing.level, standing.reason)
        elif before and (found := _against_forecast(subject, series, before, facts.thresholds.surprise_mm)):
            yield found


def _against_forecast(
    subject: Subject, series: Series, before: PointResult, least_mm: float
) -> History | None:
    time_d, value_mm, outlook = float(series.time_d[-1]), float(series.value_mm[-1]), before.forecast
    if outlook is None or not 0 < time_d - outlook.start_d <= outlook.ahead_d[-1]:
        return None
    if series.screened.blunder[series.time_d == before.last_d].any():
        return None  # that forecast started from a reading that has since been taken back
    expected = outlook.after(time_d - outlook.start_d)
    half_mm = expected.high - expected.value if value_mm > expected.value else expected.value - expected.low
    allowed_mm = max(BAND_WIDTHS * half_mm + 4 * outlook.scatter_mm, least_mm)
    # Less movement than forecast is no danger, unless the point has turned back.
    onward = (value_mm - expected.value) * (value_mm - before.value_mm) > 0
    outside = (
        onward and min(abs(value_mm - expected.value), abs(value_mm - before.value_mm) + half_mm) > allowed_mm
    )
    told = say(
        "{read:.1f} mm was read where {low:.1f} to {high:.1f} mm was forecast.",
        read=value_mm,
        **vars(expected),
    )
    return History.latest(subject, time_d, Level.WATCH if outside else Level.NORMAL, told)
