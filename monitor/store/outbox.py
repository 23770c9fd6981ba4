"""Messages waiting to be sent, and those that were."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, func, select

from monitor.store.database import in_chunks
from monitor.store.tables import outbox
from monitor.terms import Level


def add(db: Connection, now_s: int, **message: Any) -> None:
    db.execute(outbox.insert().values(created_s=now_s, next_attempt_s=now_s, attempts=0, **message))


def pending(db: Connection, recipient: str | None = None) -> Sequence[Row[Any]]:
    """Worst first."""
    query = select(outbox).where(outbox.c.sent_s.is_(None)).order_by(outbox.c.level.desc(), outbox.c.id)
    return db.execute(query if recipient is None else query.where(outbox.c.recipient == recipient)).all()


def last_alarm_s(db: Connection, recipient: str, now_s: int) -> int | None:
    """When this recipient was last told of an alarm. One that is still waiting counts as now."""
    told_s = func.max(func.coalesce(outbox.c.sent_s, now_s))
    return db.scalar(
        select(told_s).where(outbox.c.recipient == recipient, outbox.c.level == int(Level.ALARM))
    )


def note_attempt(db: Connection, ids: Sequence[int], **outcome: Any) -> None:
    for some in in_chunks(ids):
        db.execute(
            outbox.update().where(outbox.c.id.in_(some)).values(attempts=outbox.c.attempts + 1, **outcome)
        )
