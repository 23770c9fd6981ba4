"""When readings are due, the `overdue` rule, and the sections that the surveys have left behind."""

from collections.abc import Sequence

from monitor.alerts.findings import Finding, Subject
from monitor.alerts.ledger import Alert
from monitor.assessment.results import Brief, PointBrief
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# Readings dated without a time count from midnight, and reach the office hours later.
GRACE_D = 1.0
# Even a watch by one of these shows that a point was moving.
MOVEMENT_RULES = ("not_slowing", "jump", "reactivation")


def due_d(point: PointBrief) -> float | None:
    return None if point.interval_d is None else point.last_d + point.interval_d


def due_by(brief: Brief, time_d: float) -> list[PointBrief]:
    return [point for point in brief.points if (at_d := due_d(point)) is not None and at_d < time_d]


def overdue_d(point: PointBrief, thresholds: Thresholds) -> float | None:
    if point.interval_d is None:
        return None
    return point.last_d + point.interval_d * thresholds.overdue_factor + GRACE_D * (point.interval_d <= 1)


def late_points(brief: Brief, now_d: float, thresholds: Thresholds) -> list[PointBrief]:
    return [point for point in brief.points if (limit_d := overdue_d(point, thresholds)) and now_d >= limit_d]


def is_stale(brief: Brief, alerts: Sequence[Alert], latest_d: float, thresholds: Thresholds) -> bool:
    """Return whether the surveys have long gone on without a quiet section.

    `latest_d` is the site's last reading. So where nothing is being read, every section is simply overdue.
    """
    late = late_points(brief, latest_d, thresholds) if latest_d - brief.last_d >= thresholds.stale_d else []
    return (
        bool(late)
        and all(
            point.rate_mm_d is not None and abs(point.rate_mm_d) < thresholds.rapid_mm_d for point in late
        )
        and not _in_danger(alerts)
        and not any(alert.subject.rule in MOVEMENT_RULES for alert in alerts)
    )


def closing_offer(count: int) -> Phrase:
    """Return the one line that stands for all the stale sections."""
    offer = say("{count} quiet section(s) have long gone unread. Read them, or close them.", count=count)
    return offer.hinted(say("'monitor close --stale' closes them."))


def _in_danger(alerts: Sequence[Alert]) -> bool:
    return any(alert.level >= Level.WARNING and alert.subject.rule != "overdue" for alert in alerts)


def review_due(
    section_id: int,
    brief: Brief,
    alerts: Sequence[Alert],
    now_d: float,
    latest_d: float,
    thresholds: Thresholds,
) -> Finding:
    """Apply the `overdue` rule. A gap in the readings of a section that has a warning is itself a warning."""
    subject, late = Subject("overdue", section_id), late_points(brief, now_d, thresholds)
    if not late:
        reason = say("Its monitoring has ended.") if brief.closed else say("No reading is overdue.")
        return Finding(subject, now_d, Level.NORMAL, reason)
    if is_stale(brief, alerts, latest_d, thresholds):
        return Finding(
            subject,
            now_d,
            Level.NORMAL,
            say("It was quiet and has long gone unread. It is offered for closing."),
        )
    oldest = min(late, key=lambda point: point.last_d)
    reason = say(
        "{points} last read {days:.1f} days ago; due every {interval:g} d.",
        points=", ".join(point.name for point in late),
        days=now_d - oldest.last_d,
        interval=oldest.interval_d or 0,
    )
    return Finding(subject, now_d, Level.WARNING if _in_danger(alerts) else Level.WATCH, reason)
