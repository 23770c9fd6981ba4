"""The record of imports."""

from sqlalchemy import Connection, Table, select

from monitor.store.database import insert_one
from monitor.store.tables import events, face_positions, imports, readings

# Rows that agree in these columns are versions of one fact.
IDENTITY: dict[Table, list[str]] = {
    readings: ["point_id", "time_s"],
    face_positions: ["drive_id", "stage", "time_s"],
    events: ["section_id", "kind", "point_key", "time_s"],
}


def seen_before(db: Connection, fingerprint: str) -> bool:
    query = select(imports.c.id).where(imports.c.fingerprint == fingerprint, imports.c.undone_s.is_(None))
    return db.scalar(query.limit(1)) is not None


def begin(
    db: Connection, file_name: str, original: str | None, fingerprint: str, who: str, now_s: int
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
    )


def finish(db: Connection, import_id: int, summary: str) -> None:
    db.execute(imports.update().where(imports.c.id == import_id).values(summary=summary))
