"""What each recipient was last told of each section's open incident."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from monitor.store.tables import notices


def listed(db: Connection) -> Sequence[Row[Any]]:
    """Return every notice."""
    return db.execute(select(notices)).all()


def replace_all(db: Connection, rows: list[dict[str, Any]]) -> None:
    """Keep these notices and no others. The messages themselves stay in the outbox."""
    db.execute(notices.delete())
    if rows:
        db.execute(notices.insert(), rows)
