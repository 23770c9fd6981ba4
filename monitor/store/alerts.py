"""Alerts and every step in their lives."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select

from monitor.store.database import last_id
from monitor.store.tables import alert_steps, alerts


def open_alerts(db: Connection) -> Sequence[Row[Any]]:
    return db.execute(select(alerts).where(alerts.c.open).order_by(alerts.c.id)).all()


def exists(db: Connection, alert_id: int) -> bool:
    return 0 < alert_id <= last_id(db, alerts)


def next_id(db: Connection) -> int:
    """Safe inside a writing transaction, of which there is one at a time."""
    return last_id(db, alerts) + 1


def save(db: Connection, rows: list[dict[str, Any]], steps: list[dict[str, Any]]) -> None:
    first_new = next_id(db)
    if new := [row for row in rows if row["id"] >= first_new]:
        db.execute(alerts.insert(), new)
    if changed := [{**row, "which": row["id"]} for row in rows if row["id"] < first_new]:
        db.execute(alerts.update().where(alerts.c.id == bindparam("which")), changed)
    if steps:
        db.execute(alert_steps.insert(), steps)


def history(db: Connection, start_s: int | None = None, end_s: int | None = None) -> Sequence[Row[Any]]:
    query = select(alert_steps, alerts.c.section_id, alerts.c.point_id, alerts.c.rule, alerts.c.subject).join(
        alerts
    )
    if start_s is not None:
        query = query.where(alert_steps.c.time_s >= start_s)
    if end_s is not None:
        query = query.where(alert_steps.c.time_s <= end_s)
    return db.execute(query.order_by(alert_steps.c.time_s, alert_steps.c.id)).all()
