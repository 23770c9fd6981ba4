"""Readings with where they came from, in use or not."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, Select, func, select

from monitor.store.tables import imports, points, readings


def _traced() -> Select[Any]:
    columns = readings, points.c.section_id, imports.c.file_name, imports.c.who, imports.c.undone_s
    return (
        select(*columns)
        .join(imports)
        .join(points)
        .order_by(readings.c.time_s, readings.c.point_id, readings.c.id)
    )


def of_section(db: Connection, section_id: int) -> Sequence[Row[Any]]:
    return db.execute(_traced().where(points.c.section_id == section_id)).all()


def by_id(db: Connection, reading_id: int) -> Row[Any] | None:
    return (
        db.execute(_traced().where(readings.c.id == reading_id)).first() if 0 < reading_id < 2**31 else None
    )


def out_of_use(db: Connection) -> Sequence[Row[Any]]:
    """Those excluded or corrected."""
    return db.execute(
        _traced().where(imports.c.undone_s.is_(None), ~readings.c.current | readings.c.excluded.is_not(None))
    ).all()


def set_excluded(db: Connection, reading_id: int, reason: str | None) -> None:
    db.execute(readings.update().where(readings.c.id == reading_id).values(excluded=reason))


def section_spans_s(db: Connection) -> dict[int, tuple[int, int]]:
    query = select(points.c.section_id, func.min(readings.c.time_s), func.max(readings.c.time_s)).join(
        readings
    )
    return {
        id_: (first, last)
        for id_, first, last in db.execute(query.where(readings.c.current).group_by(points.c.section_id))
    }
