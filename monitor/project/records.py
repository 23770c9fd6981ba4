"""Results and alerts, to and from the rows that store them."""

import math
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter
from sqlalchemy import Connection, Row

from monitor.alerts.findings import Subject
from monitor.alerts.ledger import Alert, Ledger, Step
from monitor.phrases import Phrase
from monitor.store import alerts
from monitor.terms import DAY_S, Level

Record = TypeVar("Record")


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def to_json(record: object) -> str:
    return _adapter(type(record)).dump_json(record).decode()  # type: ignore[arg-type]


def from_json(kind: type[Record], stored: str) -> Record:
    return _adapter(kind).validate_json(stored)  # type: ignore[arg-type]


def to_s(time_d: float) -> int:
    return round(time_d * DAY_S)


def to_alert(row: Row[Any]) -> Alert:
    """Return the alert in a row of its table."""
    return Alert(
        id=row.id,
        subject=Subject(row.rule, row.section_id, row.point_id, row.subject),
        level=Level(row.level),
        reason=from_json(Phrase, row.reason),
        raised_d=row.raised_s / DAY_S,
        changed_d=row.changed_s / DAY_S,
        alarm_reason=row.alarm_reason and from_json(Phrase, row.alarm_reason),
        acknowledged_by=row.acknowledged_by,
        silenced_until_d=row.silenced_until_s and row.silenced_until_s / DAY_S,
    )


def load_ledger(db: Connection) -> Ledger:
    return Ledger(map(to_alert, alerts.open_alerts(db)), alerts.next_id(db))


def save_ledger(db: Connection, ledger: Ledger, now_s: int) -> None:
    rows = [
        {
            "id": alert.id,
            "section_id": alert.subject.section_id,
            "point_id": alert.subject.point_id,
            "rule": alert.subject.rule,
            "subject": alert.subject.file_name,
            "level": int(alert.level),
            "reason": to_json(alert.reason),
            "raised_s": to_s(alert.raised_d),
            "changed_s": to_s(alert.changed_d),
            "alarm_reason": alert.alarm_reason and to_json(alert.alarm_reason),
            "acknowledged_by": alert.acknowledged_by,
            "silenced_until_s": alert.silenced_until_d and to_s(alert.silenced_until_d),
            "open": alert.open,
        }
        for alert in ledger.touched.values()
    ]
    steps = [
        {
            "alert_id": step.alert.id,
            "time_s": to_s(step.time_d),
            "recorded_s": now_s,
            "step": step.name,
            "level": int(step.level),
            "reason": to_json(step.reason),
            "who": step.who,
        }
        for step in ledger.steps
    ]
    alerts.save(db, rows, steps)


def load_steps(
    db: Connection, start_d: float | None, end_d: float | None, alert_id: int | None
) -> list[Step]:
    """Each step's alert is as it stood after that step."""
    ends_s = [None if time_d is None or math.isinf(time_d) else to_s(time_d) for time_d in (start_d, end_d)]
    steps = []
    for row in alerts.history(db, ends_s[0], ends_s[1], alert_id):
        time_d, level, reason = row.time_s / DAY_S, Level(row.level), from_json(Phrase, row.reason)
        alert = Alert(
            row.alert_id,
            Subject(row.rule, row.section_id, row.point_id, row.subject),
            level,
            reason,
            time_d,
            time_d,
        )
        steps.append(Step(alert, time_d, row.step, level, reason, row.who))
    return steps
