"""Alerts, and the steps of each: its changes of level, acknowledgements and silences."""

from collections.abc import Sequence
from typing import Any, TypedDict

from sqlalchemy import Connection, Row, bindparam, func, select

from monitor.store.database import last_id
from monitor.store.tables import alert_steps, alerts
from monitor.terms import RISING_STEPS, Level


class AlertRow(TypedDict):
    """An alert as it is saved. tables.py describes the columns."""

    id: int
    section_id: int | None
    point_id: int | None
    rule: str
    subject: str
    level: int
    reason: str
    raised_s: int
    changed_s: int
    alarm_reason: str | None
    acknowledged_by: str | None
    silenced_until_s: int | None
    open: bool


class AlertStepRow(TypedDict):
    """A step of an alert as it is saved. tables.py describes the columns."""

    alert_id: int
    time_s: int
    recorded_s: int
    step: str
    level: int
    reason: str
    who: str | None


def open_alerts(db: Connection) -> Sequence[Row[Any]]:
    """Return the open alerts, oldest first."""
    return db.execute(select(alerts).where(alerts.c.open).order_by(alerts.c.id)).all()


def by_id(db: Connection, alert_id: int) -> Row[Any] | None:
    """Return one alert, open or closed."""
    return db.execute(select(alerts).where(alerts.c.id == alert_id)).first()


def next_id(db: Connection) -> int:
    """Return the id for a new alert. It is free only inside a writing transaction, of which there is one."""
    return last_id(db, alerts) + 1


def save(db: Connection, rows: Sequence[AlertRow], steps: Sequence[AlertStepRow]) -> None:
    """Insert the alerts that have a new id, update the others, and add the steps."""
    first_new_id = next_id(db)
    if new := [row for row in rows if row["id"] >= first_new_id]:
        db.execute(alerts.insert(), new)
    if changed := [{**row, "changed_id": row["id"]} for row in rows if row["id"] < first_new_id]:
        db.execute(alerts.update().where(alerts.c.id == bindparam("changed_id")), changed)
    if steps:
        db.execute(alert_steps.insert(), steps)


def history(
    db: Connection, start_s: int | None, end_s: int | None, alert_id: int | None
) -> Sequence[Row[Any]]:
    """Return the steps in a period, in order of time, each with its alert's place, rule and subject.

    Both ends are included. None leaves an end open, or as `alert_id` chooses every alert.
    """
    query = select(alert_steps, alerts.c.section_id, alerts.c.point_id, alerts.c.rule, alerts.c.subject)
    query = query.join(alerts)
    if alert_id is not None:
        query = query.where(alerts.c.id == alert_id)
    if start_s is not None:
        query = query.where(alert_steps.c.time_s >= start_s)
    if end_s is not None:
        query = query.where(alert_steps.c.time_s <= end_s)
    return db.execute(query.order_by(alert_steps.c.time_s, alert_steps.c.id)).all()


def latest_closed(db: Connection, most: int) -> Sequence[Row[Any]]:
    """Return the alerts that ended last, the latest first."""
    query = select(alerts).where(~alerts.c.open).order_by(alerts.c.changed_s.desc(), alerts.c.id.desc())
    return db.execute(query.limit(most)).all()


def steps_of(db: Connection, alert_ids: Sequence[int]) -> Sequence[Row[Any]]:
    """Return the steps of these alerts, in the order in which they were recorded."""
    query = select(alert_steps).where(alert_steps.c.alert_id.in_(alert_ids))
    return db.execute(query.order_by(alert_steps.c.id)).all()


def alarms_recorded_s(db: Connection) -> dict[int, int]:
    """Return when the latest rise of each unacknowledged alarm was recorded, by the id of the alert."""
    query = select(alerts.c.id, func.max(alert_steps.c.recorded_s)).join(alert_steps).group_by(alerts.c.id)
    query = query.where(
        alerts.c.open, alerts.c.alarm_reason.is_not(None), alert_steps.c.level == int(Level.ALARM)
    )
    return {row[0]: row[1] for row in db.execute(query.where(alert_steps.c.step.in_(RISING_STEPS)))}
