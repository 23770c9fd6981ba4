"""Messages waiting to be sent, those that were, and their delivery to each address."""

from collections.abc import Collection, Sequence
from typing import Any, TypedDict, Unpack

from sqlalchemy import Connection, Row, func, select

from monitor.store.tables import deliveries, outbox
from monitor.terms import Level, MessageKind

_UNFINISHED = outbox.c.sent_s.is_(None)


class AttemptOutcome(TypedDict, total=False):
    """What an attempt to deliver changes. A key that is left out keeps its value."""

    sent_s: int  # after a success
    next_attempt_s: int  # after a failure
    last_error: str | None


def add(db: Connection, now_s: int, **message: Any) -> None:
    """Queue a message for one recipient. The keywords are the columns of `outbox`, apart from its times."""
    db.execute(outbox.insert().values(created_s=now_s, **message))


def recipients_waiting(db: Connection) -> set[str]:
    """Return the names of those who have a message that some address of theirs lacks."""
    return set(db.scalars(select(outbox.c.recipient).where(_UNFINISHED).distinct()))


def waiting(db: Connection, recipient: str, address: str) -> Sequence[Row[Any]]:
    """Return the messages that an address lacks: the worst first, then those that have failed least.

    Each has the columns of `outbox` but the attachment, and `attempts`, `next_attempt_s` and `last_error`.
    """
    attempts = func.coalesce(deliveries.c.attempts, 0).label("attempts")
    query = (
        select(*(column for column in outbox.c if column.name != "attachment"), attempts)
        .add_columns(
            func.coalesce(deliveries.c.next_attempt_s, 0).label("next_attempt_s"), deliveries.c.last_error
        )
        .outerjoin(deliveries, (deliveries.c.message_id == outbox.c.id) & (deliveries.c.address == address))
        .where(_UNFINISHED, outbox.c.recipient == recipient, deliveries.c.sent_s.is_(None))
    )
    return db.execute(query.order_by(outbox.c.level.desc(), attempts, outbox.c.id)).all()


def attachment(db: Connection, message_id: int) -> bytes:
    """Return the file that a message carries."""
    return bytes(db.scalar(select(outbox.c.attachment).where(outbox.c.id == message_id)) or b"")


def record_attempt(
    db: Connection, message_ids: Sequence[int], address: str, **outcome: Unpack[AttemptOutcome]
) -> None:
    """Record one attempt to deliver these messages to an address."""
    for message_id in message_ids:
        delivery = deliveries.update().where(
            deliveries.c.message_id == message_id, deliveries.c.address == address
        )
        if not db.execute(delivery.values(attempts=deliveries.c.attempts + 1, **outcome)).rowcount:
            first = {"message_id": message_id, "address": address, "attempts": 1, "next_attempt_s": 0}
            db.execute(deliveries.insert().values({**first, **outcome}))


def finish_delivered(db: Connection, recipient: str, addresses: Collection[str], now_s: int) -> None:
    """Take out of the queue every message that all of a recipient's addresses have accepted."""
    accepted = select(func.count()).where(
        deliveries.c.message_id == outbox.c.id,
        deliveries.c.address.in_(addresses),
        deliveries.c.sent_s.is_not(None),
    )
    complete = _UNFINISHED, outbox.c.recipient == recipient, accepted.scalar_subquery() == len(addresses)
    db.execute(outbox.update().where(*complete).values(sent_s=now_s, attachment=None))


def drop_outdated(
    db: Connection,
    recipient: str,
    kind: MessageKind,
    now_s: int,
    section_id: int | None = None,
    up_to: Level = Level.ALARM,
) -> None:
    """Take out of the queue a recipient's messages of one kind about a section, up to a level."""
    conditions = outbox.c.recipient == recipient, outbox.c.kind == kind, outbox.c.section_id == section_id
    db.execute(
        outbox.update().where(_UNFINISHED, *conditions, outbox.c.level <= int(up_to)).values(sent_s=now_s)
    )


def last_alarm_s(db: Connection, recipient: str) -> int | None:
    """Return when a recipient's latest alarm message first arrived, or else when it was queued."""
    conditions = outbox.c.recipient == recipient, outbox.c.level == int(Level.ALARM)
    query = select(outbox.c.id, outbox.c.created_s).where(*conditions)
    if (latest := db.execute(query.order_by(outbox.c.id.desc()).limit(1)).first()) is None:
        return None
    arrived_s = db.scalar(select(func.min(deliveries.c.sent_s)).where(deliveries.c.message_id == latest.id))
    return arrived_s or latest.created_s
