"""The record of imports, and undoing and restoring them. A typed entry is an import too."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, RowMapping, Table, select

from monitor.store.database import LARGEST_ID, in_chunks, insert_one
from monitor.store.tables import events, face_positions, imports, readings

# Rows that agree in these columns are versions of one fact.
IDENTITY: dict[Table, list[str]] = {
    readings: ["point_id", "time_s"],
    face_positions: ["drive_id", "stage", "time_s"],
    events: ["section_id", "kind", "point_key", "time_s"],
}


@dataclass(frozen=True)
class EarlierImport:
    """An import, as a later one is compared with it."""

    id: int
    file_name: str
    digest: str  # of the file's bytes; empty for a typed entry
    saved_s: int | None  # when the file was last saved, where that is known


def sources_by_id(db: Connection) -> dict[int, EarlierImport]:
    """Return every import, by id."""
    query = select(imports.c.id, imports.c.file_name, imports.c.fingerprint, imports.c.saved_s)
    return {
        id_: EarlierImport(id_, file_name, fingerprint.partition(" ")[0], saved_s)
        for id_, file_name, fingerprint, saved_s in db.execute(query)
    }


def fingerprint_of(digest: str, settings_digest: str) -> str:
    """Return what identifies a file's bytes and the way in which they were read. A typed entry's is empty."""
    return f"{digest} {settings_digest}".strip()


def seen_before(db: Connection, fingerprint: str) -> bool:
    """Return whether an import with this fingerprint exists and is not undone."""
    query = select(imports.c.id).where(imports.c.fingerprint == fingerprint, imports.c.undone_s.is_(None))
    return db.scalar(query.limit(1)) is not None


def begin(
    db: Connection,
    *,
    file_name: str,
    original: str | None,
    fingerprint: str,
    who: str,
    now_s: int,
    saved_s: int | None,
) -> int:
    """Record an import that is about to be stored, and return its id. tables.py describes the columns."""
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
    chosen = imports.update().where(imports.c.id == import_id)
    db.execute(chosen.values(summary=summary, phrases=phrases, choices=choices))


def all_imports(db: Connection) -> Sequence[Row[Any]]:
    """Return every import, oldest first, without its phrases, which are long."""
    columns = [column for column in imports.c if column is not imports.c.phrases]
    return db.execute(select(*columns).order_by(imports.c.id)).all()


def latest(db: Connection, most: int | None) -> Sequence[Row[Any]]:
    """Return the last imports, or all, oldest first."""
    return db.execute(select(imports).order_by(imports.c.id.desc()).limit(most)).all()[::-1]


def by_id(db: Connection, import_id: int) -> Row[Any] | None:
    """Return one import, or None if none has this id."""
    if not 0 < import_id <= LARGEST_ID:
        return None
    return db.execute(select(imports).where(imports.c.id == import_id)).first()


def undo(db: Connection, import_id: int, now_s: int) -> int:
    """Take an import's rows out of use, and bring back what they replaced. Return how many were in use."""
    db.execute(imports.update().where(imports.c.id == import_id).values(undone_s=now_s))
    count = 0
    for table in IDENTITY:
        in_use = table.update().where(table.c.import_id == import_id, table.c.current)
        count += db.execute(in_use.values(current=False)).rowcount
        choose_current_versions(db, table, _has_version_in(table, import_id))
    return count


def restore(db: Connection, import_id: int) -> None:
    """Bring an undone import's rows back, except where a later import has another version."""
    db.execute(imports.update().where(imports.c.id == import_id).values(undone_s=None))
    for table in IDENTITY:
        choose_current_versions(db, table, _has_version_in(table, import_id))


def _has_version_in(table: Table, import_id: int) -> ColumnElement[bool]:
    """Return the condition that a row is a version of a fact of which this import also has one."""
    version = table.alias()
    same_identity = (version.c[name] == table.c[name] for name in IDENTITY[table])
    return select(version.c.id).where(version.c.import_id == import_id, *same_identity).exists()


def choose_current_versions(db: Connection, table: Table, where: ColumnElement[bool]) -> None:
    """Leave one current version of each fact among these rows, unless all of its imports are undone.

    That is the latest. Where points were merged, each former name has a latest version. Of those, one that is
    not excluded comes first.
    """
    query = select(table).join(imports).where(where, imports.c.undone_s.is_(None)).order_by(table.c.id)
    rows = db.execute(query).mappings().all()
    # The latest version of each fact under each name.
    latest: dict[tuple[Any, ...], dict[int | None, RowMapping]] = defaultdict(dict)
    for row in rows:
        latest[tuple(row[name] for name in IDENTITY[table])][row.get("named_point_id")] = row
    current_ids = {
        max(by_name.values(), key=lambda row: (row.get("excluded") is None, row["id"]))["id"]
        for by_name in latest.values()
    }
    for is_current in (True, False):
        changed = [
            row["id"]
            for row in rows
            if row["current"] != is_current and (row["id"] in current_ids) == is_current
        ]
        for ids in in_chunks(changed):
            db.execute(table.update().where(table.c.id.in_(ids)).values(current=is_current))
