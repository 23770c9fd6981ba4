"""Convert results, phrases and alerts to and from the JSON and the rows that store them.

The store counts time in whole seconds since 1970, and the analysis and the alerts count it in days.
"""

import math
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter
from sqlalchemy import Connection, Row

from monitor.alerts.findings import Subject
from monitor.alerts.lifecycle import Alert, AlertStep, AlertTracker
from monitor.phrases import Phrase
from monitor.store import alerts
from monitor.terms import DAY_S, Level

Record = TypeVar("Record")


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def to_json(record: object) -> str:
    """Return a dataclass, such as a result or a phrase, as JSON. Its fields' names become the stored keys."""
    return _adapter(type(record)).dump_json(record, by_alias=True).decode()  # type: ignore[arg-type]


def from_json(kind: type[Record], stored: str) -> Record:
    """Return the dataclass of this kind that `to_json` stored."""
    return _adapter(kind).validate_json(stored)  # type: ignore[arg-type]


def to_seconds(time_d: float) -> int:
    """Return a time in days as the store keeps it."""
    return round(time_d * DAY_S)


def _subject_from_row(row: Row[Any]) -> Subject:
    return Subject(row.rule, row.section_id, row.point_id, row.subject)


def alert_from_row(row: Row[Any]) -> Alert:
    """Return the alert in a row of its table."""
    return Alert(
        id=row.id,
        subject=_subject_from_row(row),
        level=Level(row.level),
        reason=from_json(Phrase, row.reason),
        raised_d=row.raised_s / DAY_S,
        changed_d=row.changed_s / DAY_S,
        alarm_reason=row.alarm_reason and from_json(Phrase, row.alarm_reason),
        acknowledged_by=row.acknowledged_by,
        silenced_until_d=row.silenced_until_s and row.silenced_until_s / DAY_S,
    )


def load_alert_tracker(db: Connection) -> AlertTracker:
    """Return a tracker of the open alerts, with no steps yet."""
    return AlertTracker(map(alert_from_row, alerts.open_alerts(db)), alerts.next_id(db))


def save_alert_changes(db: Connection, tracker: AlertTracker, now_s: int) -> None:
    """Store a tracker's changed alerts and its steps. `cycle.announcements.commit_alerts` also notifies."""
    alert_rows: list[alerts.AlertRow] = [
        {
            "id": alert.id,
            "section_id": alert.subject.section_id,
            "point_id": alert.subject.point_id,
            "rule": alert.subject.rule,
            "subject": alert.subject.source_name,
            "level": int(alert.level),
            "reason": to_json(alert.reason),
            "raised_s": to_seconds(alert.raised_d),
            "changed_s": to_seconds(alert.changed_d),
            "alarm_reason": to_json(alert.alarm_reason) if alert.alarm_reason else None,
            "acknowledged_by": alert.acknowledged_by,
            "silenced_until_s": to_seconds(alert.silenced_until_d) if alert.silenced_until_d else None,
            "open": alert.open,
        }
        for alert in tracker.changed_alerts.values()
    ]
    step_rows: list[alerts.AlertStepRow] = [
        {
            "alert_id": step.alert.id,
            "time_s": to_seconds(step.time_d),
            "recorded_s": now_s,
            "step": step.name,
            "level": int(step.level),
            "reason": to_json(step.reason),
            "who": step.who,
        }
        for step in tracker.steps
    ]
    alerts.save(db, alert_rows, step_rows)


def load_alert_steps(
    db: Connection, start_d: float | None, end_d: float | None, alert_id: int | None
) -> list[AlertStep]:
    """Return the recorded steps in a period, of one alert or of all. None leaves an end of the period open.

    Each step's alert has the level, reason and time of that step, and not those of today.
    """
    start_s, end_s = (
        None if time_d is None or math.isinf(time_d) else to_seconds(time_d) for time_d in (start_d, end_d)
    )
    steps = []
    for row in alerts.history(db, start_s, end_s, alert_id):
        time_d, level, reason = row.time_s / DAY_S, Level(row.level), from_json(Phrase, row.reason)
        alert = Alert(row.alert_id, _subject_from_row(row), level, reason, time_d, time_d)
        steps.append(AlertStep(alert, time_d, row.step, level, reason, row.who))
    return steps
