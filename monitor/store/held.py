"""What imports have left open: held rows and series, refused files, and queries."""

from collections.abc import Sequence
from typing import Any, Literal

from sqlalchemy import Connection, Row, Select, select

from monitor.store.database import in_chunks
from monitor.store.tables import held_rows, imports

Kind = Literal["row", "series", "file", "query"]  # a query is about readings that were stored


def _standing() -> Select[Any]:
    query = select(held_rows).outerjoin(imports).order_by(held_rows.c.id)
    return query.where(imports.c.undone_s.is_(None))


def unresolved(db: Connection) -> Sequence[Row[Any]]:
    """Return every open entry, queries too."""
    return db.execute(_standing().where(held_rows.c.resolved_s.is_(None))).all()


def waiting(db: Connection) -> list[Row[Any]]:
    """Return the open entries whose readings are not stored."""
    return [row for row in unresolved(db) if row.kind != "query"]


def dismissed(db: Connection) -> Sequence[Row[Any]]:
    """Return the entries that were taken off the list although their readings never came."""
    is_dismissed = held_rows.c.resolved_s.is_not(None) & held_rows.c.settled_by.is_(None)
    return db.execute(_standing().where(is_dismissed, held_rows.c.kind.in_(["row", "series"]))).all()


def with_reasons(db: Connection, reasons: Sequence[str]) -> list[Row[Any]]:
    """Return the entries, open or not, that give any of these reasons."""
    parts = (db.execute(_standing().where(held_rows.c.reason.in_(some))) for some in in_chunks(reasons))
    return [row for part in parts for row in part]


def in_english_only(db: Connection) -> Sequence[Row[Any]]:
    """Return the entries, open or not, that were stored before reasons were kept for any language."""
    return db.execute(_standing().where(held_rows.c.phrase.is_(None))).all()


def add(db: Connection, rows: list[dict[str, Any]]) -> None:
    """Add entries."""
    if rows:
        db.execute(held_rows.insert(), rows)


def resolve(db: Connection, ids: Sequence[int], now_s: int | None, import_id: int | None = None) -> None:
    """Close entries, or with no time open them. `import_id` is of the import that brought their readings."""
    for some in in_chunks(ids):
        chosen = held_rows.update().where(held_rows.c.id.in_(some))
        db.execute(chosen.values(resolved_s=now_s, settled_by=import_id))


def reopen(db: Connection, import_id: int) -> set[str]:
    """Open the entries that an import settled, and return the names of their files."""
    is_settled = held_rows.c.settled_by == import_id
    names = set(db.scalars(select(held_rows.c.file_name).where(is_settled)))
    db.execute(held_rows.update().where(is_settled).values(resolved_s=None, settled_by=None))
    return names
