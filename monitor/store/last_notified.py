"""The level and the time of each recipient's last notification about each section's open incident."""

from collections.abc import Sequence
from typing import Any, TypedDict

from sqlalchemy import Connection, Row, select

from monitor.store.tables import notices


class NoticeRow(TypedDict):
    """The last notification of one recipient about one section."""

    recipient: str
    section_id: int
    level: int
    time_s: int | None  # None once somebody has acknowledged the incident


def all_last_notified(db: Connection) -> Sequence[Row[Any]]:
    """Return every row, with the fields of `NoticeRow`."""
    return db.execute(select(notices)).all()


def replace_all(db: Connection, rows: Sequence[NoticeRow]) -> None:
    """Keep these rows and no others. The messages themselves stay in the outbox."""
    db.execute(notices.delete())
    if rows:
        db.execute(notices.insert(), rows)
