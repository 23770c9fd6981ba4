"""The audit log: who changed what, and why."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, Row, select

from monitor.phrases import Phrase
from monitor.store.tables import audit


def record(db: Connection, now_s: int, who: str, action: str, subject: str | Phrase, why: str) -> None:
    """Add an entry. A subject that is only names may be plain text."""
    # project/serialisation.py reads this with `from_json`. The store lies below it, and cannot use its
    # `to_json`.
    phrase = json.dumps(asdict(subject)) if isinstance(subject, Phrase) else None
    entry = {"time_s": now_s, "who": who, "action": action, "subject": str(subject), "why": why}
    db.execute(audit.insert().values(phrase=phrase, **entry))


def entries(db: Connection) -> Sequence[Row[Any]]:
    """Return every entry, oldest first."""
    return db.execute(select(audit).order_by(audit.c.id)).all()
