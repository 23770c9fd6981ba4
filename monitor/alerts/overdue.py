"""When readings are due, the `overdue` rule, and the stale sections that the surveys no longer visit."""

from collections.abc import Sequence

from monitor.alerts.findings import Finding, Subject
from monitor.alerts.lifecycle import Alert
from monitor.alerts.rules import rule_named
from monitor.alerts.rules.operational import OVERDUE
from monitor.assessment.results import PointSummary, SectionSummary
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# Readings dated without a time count from midnight, and reach the office hours later. So a point that is
# read at least this often has that much longer before it is overdue.
GRACE_D = 1.0


def next_reading_due_d(point: PointSummary) -> float | None:
    """Return when a point's next reading is due, or None if it needs no more."""
    return None if point.interval_d is None else point.last_d + point.interval_d


def points_due_by(summary: SectionSummary, time_d: float) -> list[PointSummary]:
    """Return the points of a section whose next reading is due before a time."""
    return [
        point
        for point in summary.points
        if (next_d := next_reading_due_d(point)) is not None and next_d < time_d
    ]


def overdue_points(summary: SectionSummary, now_d: float, thresholds: Thresholds) -> list[PointSummary]:
    """Return the points of a section that have gone unread for `overdue_factor` times their interval."""
    return [point for point in summary.points if _is_overdue(point, now_d, thresholds)]


def _is_overdue(point: PointSummary, now_d: float, thresholds: Thresholds) -> bool:
    if point.interval_d is None:
        return False
    grace_d = GRACE_D if point.interval_d <= GRACE_D else 0.0
    return now_d >= point.last_d + point.interval_d * thresholds.overdue_factor + grace_d


def is_stale(
    summary: SectionSummary, alerts: Sequence[Alert], latest_d: float, thresholds: Thresholds
) -> bool:
    """Return whether a section was quiet, and the surveys have gone on without it for `stale_d` days.

    `alerts` are the section's open ones. `latest_d` is the time of the site's last reading, so where nothing
    at all is being read, no section is stale and every one is overdue.
    """
    if latest_d - summary.last_d < thresholds.stale_d:
        return False
    rates_mm_d = [point.rate_mm_d for point in overdue_points(summary, latest_d, thresholds)]
    return (
        bool(rates_mm_d)
        and all(rate is not None and abs(rate) < thresholds.rapid_mm_d for rate in rates_mm_d)
        and not _has_warning(alerts)
        and not any(rule_named(alert.subject.rule).shows_movement for alert in alerts)
    )


def closing_offer(count: int) -> Phrase:
    """Return the one line that is shown in place of alerts for all the stale sections."""
    offer = say("{count} quiet section(s) have long gone unread. Read them, or close them.", count=count)
    return offer.with_hint(say("'monitor close --stale' closes them."))


def _has_warning(alerts: Sequence[Alert]) -> bool:
    """Return whether any rule but `overdue` gives a warning or an alarm."""
    return any(alert.level >= Level.WARNING and alert.subject.rule != OVERDUE.name for alert in alerts)


def overdue_finding(
    section_id: int,
    summary: SectionSummary,
    alerts: Sequence[Alert],
    now_d: float,
    latest_d: float,
    thresholds: Thresholds,
) -> Finding:
    """Apply the `overdue` rule to a section: a watch, or a warning if it has a warning already.

    `alerts` and `latest_d` are as for `is_stale`.
    """
    subject, overdue = Subject(OVERDUE.name, section_id), overdue_points(summary, now_d, thresholds)
    if not overdue:
        reason = say("Its monitoring has ended.") if summary.closed else say("No reading is overdue.")
        return Finding(subject, now_d, Level.NORMAL, reason)
    if is_stale(summary, alerts, latest_d, thresholds):
        reason = say("It was quiet and has long gone unread. It is offered for closing.")
        return Finding(subject, now_d, Level.NORMAL, reason)
    longest_unread = min(overdue, key=lambda point: point.last_d)
    reason = say(
        "{points} last read {days:.1f} days ago; due every {interval:g} d.",
        points=", ".join(point.name for point in overdue),
        days=now_d - longest_unread.last_d,
        interval=longest_unread.interval_d or 0,
    )
    return Finding(subject, now_d, Level.WARNING if _has_warning(alerts) else Level.WATCH, reason)
