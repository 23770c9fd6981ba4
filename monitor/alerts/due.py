"""When readings are due, and the `overdue` rule."""

from monitor.alerts.findings import Finding, Subject
from monitor.assessment.results import Brief, PointBrief
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# Readings dated without a time count from midnight, and reach the office hours later.
GRACE_D = 1.0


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


def overdue(section_id: int, brief: Brief, now_d: float, in_danger: bool, thresholds: Thresholds) -> Finding:
    """A gap in the readings of a section that already has a warning is itself a warning."""
    subject, late = Subject("overdue", section_id), late_points(brief, now_d, thresholds)
    if not late:
        return Finding(subject, now_d, Level.NORMAL, say("No reading is overdue."))
    oldest = min(late, key=lambda point: point.last_d)
    reason = say(
        "{points} last read {days:.1f} days ago; due every {interval:g} d.",
        points=", ".join(point.name for point in late),
        days=now_d - oldest.last_d,
        interval=oldest.interval_d or 0,
    )
    return Finding(subject, now_d, Level.WARNING if in_danger else Level.WATCH, reason)
