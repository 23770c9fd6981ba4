"""The record of imports."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, RowMapping, Table, select

from monitor.store.database import in_chunks, insert_one
from monitor.store.tables import events, face_positions, imports, readings

# Rows that agree in these columns are versions of one fact.
IDENTITY: dict[Table, list[str]] = {
    readings: ["point_id", "time_s"],
    face_positions: ["drive_id", "stage", "time_s"],
    events: ["section_id", "kind", "point_key", "time_s"],
}


@dataclass(frozen=True)
class Earlier:
    """An import, as a later one is compared with it."""

    id: int
    file_name: str
    digest: str  # of the file's bytes; empty for a typed entry
    saved_s: int | None


def sources(db: Connection) -> dict[int, Earlier]:
    """Return every import, by id."""
    query = select(imports.c.id, imports.c.file_name, imports.c.fingerprint, imports.c.saved_s)
    return {
        id_: Earlier(id_, name, mark.partition(" ")[0], at_s) for id_, name, mark, at_s in db.execute(query)
    }


def seen_before(db: Connection, fingerprint: str) -> bool:
    query = select(imports.c.id).where(imports.c.fingerprint == fingerprint, imports.c.undone_s.is_(None))
    return db.scalar(query.limit(1)) is not None


def begin(
    db: Connection,
    file_name: str,
    original: str | None,
    fingerprint: str,
    who: str,
    now_s: int,
    saved_s: int | None,
) -> int:
    return insert_one(
        db,
        imports,
        file_name=file_name,
        original=original,
        fingerprint=fingerprint,
        who=who,
        time_s=now_s,
        summary="",
        saved_s=saved_s,
    )


def finish(db: Connection, import_id: int, summary: str, phrases: str, choices: str) -> None:
    """Record an import's summary, in English and for any language, and the choices that it was read with."""
    own = imports.update().where(imports.c.id == import_id)
    db.execute(own.values(summary=summary, phrases=phrases, choices=choices))


def listed(db: Connection) -> Sequence[Row[Any]]:
    """Return every import, oldest first, without its phrases, which are long."""
    columns = [column for column in imports.c if column is not imports.c.phrases]
    return db.execute(select(*columns).order_by(imports.c.id)).all()


def latest(db: Connection, most: int | None) -> Sequence[Row[Any]]:
    """Return the last imports, or all, oldest first."""
    return db.execute(select(imports).order_by(imports.c.id.desc()).limit(most)).all()[::-1]


def by_id(db: Connection, import_id: int) -> Row[Any] | None:
    """Return one import, if there is such."""
    return db.execute(select(imports).where(imports.c.id == import_id)).first()


def undo(db: Connection, import_id: int, now_s: int) -> int:
    """Take an import's rows out of use, and bring back what they replaced. Returns how many were in use."""
    db.execute(imports.update().where(imports.c.id == import_id).values(undone_s=now_s))
    count = 0
    for table in IDENTITY:
        own = table.update().where(table.c.import_id == import_id, table.c.current)
        count += db.execute(own.values(current=False)).rowcount
        settle_versions(db, table, _has_version_in(table, import_id))
    return count


def restore(db: Connection, import_id: int) -> None:
    """Bring an undone import's rows back, except where a later import has another version."""
    db.execute(imports.update().where(imports.c.id == import_id).values(undone_s=None))
    for table in IDENTITY:
        settle_versions(db, table, _has_version_in(table, import_id))


def _has_version_in(table: Table, import_id: int) -> ColumnElement[bool]:
    own = table.alias()
    same = (own.c[name] == table.c[name] for name in IDENTITY[table])
    return select(own.c.id).where(own.c.import_id == import_id, *same).exists()


def settle_versions(db: Connection, table: Table, where: ColumnElement[bool]) -> None:
    """Leave one current version of each fact among these rows, unless all of its imports are undone.

    That is the latest. Where points were merged, it is the latest under a name whose own is not excluded.
    """
    query = select(table).join(imports).where(where, imports.c.undone_s.is_(None)).order_by(table.c.id)
    rows = db.execute(query).mappings().all()
    latest: dict[tuple[Any, ...], dict[int | None, RowMapping]] = defaultdict(dict)
    for row in rows:
        latest[tuple(row[name] for name in IDENTITY[table])][row.get("named_point_id")] = row
    winners = {
        max(by_name.values(), key=lambda row: (row.get("excluded") is None, row["id"]))["id"]
        for by_name in latest.values()
    }
    for is_current in (True, False):
        changed = [row["id"] for row in rows if (row["id"] in winners) == is_current != row["current"]]
        for ids in in_chunks(changed):
            db.execute(table.update().where(table.c.id.in_(ids)).values(current=is_current))
