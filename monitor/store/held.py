"""The entries that imports have left for a person: held rows and series, refused files, and queries.

An entry is open until it is resolved. It is *settled* if a later import resolved it by bringing its readings,
and *dismissed* if a person did. The entries of an undone import are left out of every list.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, select

from monitor.store.database import in_chunks
from monitor.store.tables import held_rows, imports

HeldKind = Literal["row", "series", "file", "query"]  # a query is about readings that were stored


class HeldRecord(NamedTuple):
    """One entry, as it is stored."""

    import_id: int | None  # None for a refused file
    file_name: str
    sheet: str
    row: int  # 0 where it is of no one row
    kind: HeldKind
    reason: str  # in English
    phrase: str | None  # JSON: the reason, for any language; None in formats before 0004
    cells: str
    awaited: str | None  # JSON: how its readings are known when they arrive; None in the oldest formats
    id: int = 0  # given by the database


def _entries(db: Connection, *conditions: ColumnElement[bool]) -> list[HeldRecord]:
    query = select(*(held_rows.c[name] for name in HeldRecord._fields)).outerjoin(imports)
    query = query.where(imports.c.undone_s.is_(None), *conditions).order_by(held_rows.c.id)
    return [HeldRecord(*row) for row in db.execute(query)]


def unresolved(db: Connection) -> list[HeldRecord]:
    """Return every open entry, queries too, oldest first."""
    return _entries(db, held_rows.c.resolved_s.is_(None))


def waiting(db: Connection) -> list[HeldRecord]:
    """Return the open entries whose readings are not stored, oldest first."""
    return [entry for entry in unresolved(db) if entry.kind != "query"]


def dismissed(db: Connection) -> list[HeldRecord]:
    """Return the rows and series that were taken off the list although their readings never came."""
    is_dismissed = held_rows.c.resolved_s.is_not(None) & held_rows.c.settled_by.is_(None)
    return _entries(db, is_dismissed, held_rows.c.kind.in_(["row", "series"]))


def with_reasons(db: Connection, reasons: Sequence[str]) -> list[HeldRecord]:
    """Return the entries, open or not, that give any of these reasons in English."""
    return [entry for chunk in in_chunks(reasons) for entry in _entries(db, held_rows.c.reason.in_(chunk))]


def in_english_only(db: Connection) -> list[HeldRecord]:
    """Return the entries, open or not, that were stored before reasons were kept for any language."""
    return _entries(db, held_rows.c.phrase.is_(None))


def add(db: Connection, entries: Sequence[HeldRecord]) -> None:
    """Add open entries. The database gives them their ids."""
    rows = [{name: value for name, value in entry._asdict().items() if name != "id"} for entry in entries]
    if rows:
        db.execute(held_rows.insert(), rows)


def resolve(db: Connection, ids: Sequence[int], now_s: int | None, import_id: int | None = None) -> None:
    """Close entries, or with no time open them. `import_id` is of the import that brought their readings."""
    for chunk in in_chunks(ids):
        chosen = held_rows.update().where(held_rows.c.id.in_(chunk))
        db.execute(chosen.values(resolved_s=now_s, settled_by=import_id))


def reopen_settled_by(db: Connection, import_id: int) -> set[str]:
    """Open the entries that an import settled, and return the names of their files."""
    is_settled = held_rows.c.settled_by == import_id
    file_names = set(db.scalars(select(held_rows.c.file_name).where(is_settled)))
    db.execute(held_rows.update().where(is_settled).values(resolved_s=None, settled_by=None))
    return file_names
