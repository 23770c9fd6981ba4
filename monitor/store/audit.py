"""Who changed what, and why."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from monitor.store.tables import audit


def record(db: Connection, now_s: int, who: str, action: str, subject: str, why: str) -> None:
    db.execute(audit.insert().values(time_s=now_s, who=who, action=action, subject=subject, why=why))


def entries(db: Connection) -> Sequence[Row[Any]]:
    return db.execute(select(audit).order_by(audit.c.id)).all()
