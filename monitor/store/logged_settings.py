"""The settings that the audit log accounts for. A form saves them before any run has used them."""

from sqlalchemy import Connection, select

from monitor.store import marks
from monitor.store.results import settings_id
from monitor.store.tables import settings

_MARK = "settings that are logged"


def latest(db: Connection) -> str | None:
    """Return them as JSON, or None where none have been noted."""
    return db.scalar(select(settings.c.content).where(settings.c.id == marks.get(db, _MARK)))


def put(db: Connection, settings_json: str) -> None:
    """Note that every change up to these settings is in the audit log."""
    marks.put(db, _MARK, settings_id(db, settings_json))
