"""The trend of a point's movement, in the words of a site's report."""

from monitor.measurements.rates import RATE_WINDOW_D, latest_rate, stable_mm_d
from monitor.phrases import Phrase, say
from monitor.reports.content.point_changes import PointChange
from monitor.reports.content.scope import Scope
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

_TREND_WINDOW_D = 7.0  # `trend_note` gives it in words
_LEAST_STABLE_D = 5.0  # no point is called stable on fewer days of readings

_STABLE = say("basically stable")
_TOO_FEW_READINGS = say("too few readings")
_SLOW = say("moving slowly")
_UNSTEADY = say("unsteady")
_RAPID = say("moving rapidly")
_NOT_SLOWING = say("not slowing")
_SPEEDING_UP = say("speeding up")
_BEST_TO_WORST = (_STABLE, _TOO_FEW_READINGS, _SLOW, _UNSTEADY, _RAPID, _NOT_SLOWING, _SPEEDING_UP)

# The rules whose open alerts say how a point moves. A rule need not be here: its alert then shows in the
# level beside the trend, and among the anomalies, and the trend is what the readings give.
_TREND_OF_RULE = {
    "jump": _UNSTEADY,
    "reactivation": _UNSTEADY,
    "rate": _RAPID,
    "not_slowing": _NOT_SLOWING,
    "acceleration": _SPEEDING_UP,
}


def worst_trend(scope: Scope, changes: list[PointChange]) -> Phrase | None:
    """Return the worst trend among the points that were read in the period, or None if none was."""
    trends = []
    for change in changes:
        if change.is_read:
            trends.append(_trend_of_readings(change, scope.state.workspace.site.thresholds))
            trends += _trends_of_alerts(scope, change)
    return max(trends, key=_BEST_TO_WORST.index, default=None)


def trend_note(scope: Scope) -> str:
    """Return the sentences that define the trends, with the site's thresholds."""
    t, thresholds = scope.localiser, scope.state.workspace.site.thresholds
    return t(
        "The trend is that of a section's worst point over its last seven days of readings: rapid above "
        "{rapid:g} mm/d, and basically stable below {crown:g} mm/d of settlement or {chord:g} mm/d of "
        "convergence. An open alert can make it worse.",
        rapid=thresholds.rapid_mm_d,
        crown=thresholds.stable_crown_mm_d,
        chord=thresholds.stable_mm_d,
    )


def _trend_of_readings(change: PointChange, thresholds: Thresholds) -> Phrase:
    """Return the trend of the last week's rate, or of the last day's where that is higher beyond noise."""
    noise_mm = float(change.series.screening.noise_mm[-1])
    week = latest_rate(*change.series.without_blunders, noise_mm, _TREND_WINDOW_D)
    day = latest_rate(*change.series.without_blunders, noise_mm, RATE_WINDOW_D)
    rate_mm_d = max(abs(week.mm_d), day.beyond_noise_mm_d) if week and day else 0.0
    if rate_mm_d > thresholds.rapid_mm_d:
        return _RAPID
    if rate_mm_d >= stable_mm_d(change.point.kind, thresholds):
        return _SLOW
    return _STABLE if week and week.span_d >= _LEAST_STABLE_D else _TOO_FEW_READINGS


def _trends_of_alerts(scope: Scope, change: PointChange) -> list[Phrase]:
    """Return the trends that the open alerts on a point, or on its whole section, imply."""
    if scope.results[change.section_id].speeding_up:
        return [_SPEEDING_UP]
    return [
        _TREND_OF_RULE[alert.subject.rule]
        for alert in scope.state.tracker.of_section(change.section_id)
        if alert.subject.rule in _TREND_OF_RULE
        and alert.subject.point_id in (None, change.point.id)
        and alert.level > Level.NORMAL
    ]
