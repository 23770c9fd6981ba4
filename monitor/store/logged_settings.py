"""The settings that the audit log accounts for. A form saves them before any run has used them."""

from sqlalchemy import Connection, select

from monitor.store import checkpoints
from monitor.store.results import settings_id
from monitor.store.tables import settings

_STORED_UNDER = "settings that are logged"


def latest(db: Connection) -> str | None:
    """Return the settings up to which every change is logged, as JSON, or None if none are recorded."""
    return db.scalar(select(settings.c.content).where(settings.c.id == checkpoints.get(db, _STORED_UNDER)))


def put(db: Connection, settings_json: str) -> None:
    """Record that every change up to these settings is in the audit log."""
    checkpoints.put(db, _STORED_UNDER, settings_id(db, settings_json))
