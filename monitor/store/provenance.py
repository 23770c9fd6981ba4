"""Readings with where they came from, in use or not."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import Connection, Row, Select, case, func, select

from monitor.store.database import in_chunks
from monitor.store.imports import settle_versions
from monitor.store.series import Floats, numbers
from monitor.store.tables import imports, points, readings


@dataclass(frozen=True)
class Versions:
    """One point's readings in order of time, with those that were corrected or excluded."""

    time_s: Floats
    amount_mm: Floats
    basis: Floats
    import_id: Floats
    in_use: NDArray[np.bool_]


def versions(db: Connection, point_ids: Sequence[int]) -> dict[int, Versions]:
    """Return the readings of each of these points, apart from those of undone imports."""
    column = readings.c
    in_use = case((column.current & column.excluded.is_(None), 1), else_=0)
    query = select(column.point_id, column.time_s, column.amount_mm, column.basis, column.import_id, in_use)
    query = query.join(imports).where(imports.c.undone_s.is_(None))
    parts = [numbers(db, query.where(column.point_id.in_(ids))) for ids in in_chunks(point_ids)]
    table = np.concatenate([np.empty((0, 6)), *parts])
    point_id, time_s, amount_mm, basis, import_id, used = table[np.lexsort((table[:, 1], table[:, 0]))].T
    spans = map(slice, *(np.searchsorted(point_id, point_ids, side=side) for side in ("left", "right")))
    return {
        id_: Versions(time_s[own], amount_mm[own], basis[own], import_id[own], used[own] > 0)
        for id_, own in zip(point_ids, spans, strict=True)
    }


def first_reading_of(db: Connection, file_name: str) -> tuple[int, ...]:
    """Return the point and time of the earliest reading from files of this name, or nothing."""
    query = (
        select(readings.c.point_id, readings.c.time_s).join(imports).where(imports.c.file_name == file_name)
    )
    return tuple(
        db.execute(query.where(readings.c.current).order_by(readings.c.time_s).limit(1)).first() or ()
    )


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


def typed(db: Connection) -> pd.DataFrame:
    """Return the `id`, `point_id`, `time_s` and `is_in_use` of every reading that a person ever typed."""
    by_hand = select(imports.c.id).where(imports.c.original.is_(None), imports.c.fingerprint == "")
    is_in_use = case((readings.c.current & readings.c.excluded.is_(None), 1), else_=0)
    query = select(readings.c.id, readings.c.point_id, readings.c.time_s, is_in_use)
    parts = [
        numbers(db, query.where(readings.c.import_id.in_(ids)))
        for ids in in_chunks(db.scalars(by_hand).all())
    ]
    table = np.concatenate([np.empty((0, 4)), *parts])
    return pd.DataFrame(table, columns=["id", "point_id", "time_s", "is_in_use"], dtype="int64")


def set_time(db: Connection, point_id: int, old_s: int, new_s: int) -> None:
    """Give every version of a reading another time. The audit log keeps the time that was typed."""
    chosen = readings.update().where(readings.c.point_id == int(point_id), readings.c.time_s == old_s)
    db.execute(chosen.values(time_s=new_s))


@contextmanager
def giving_way(db: Connection, reading_ids: Sequence[int]) -> Iterator[None]:
    """Take readings out of use while their next versions are stored. One that gets none comes back."""
    for ids in in_chunks(reading_ids):
        db.execute(readings.update().where(readings.c.id.in_(ids)).values(current=False))
    yield
    old = readings.alias()
    for ids in in_chunks(reading_ids):
        same = old.c.point_id == readings.c.point_id, old.c.time_s == readings.c.time_s
        settle_versions(db, readings, select(old.c.id).where(old.c.id.in_(ids), *same).exists())


def set_aside_by_merges(db: Connection) -> set[tuple[int, int, float]]:
    """Return the name's point, the time and the amount of each excluded reading that a merge has replaced."""
    named_id = func.coalesce(readings.c.named_point_id, readings.c.point_id)
    query = select(named_id, readings.c.time_s, readings.c.amount_mm).join(imports)
    query = query.where(~readings.c.current, readings.c.excluded.is_not(None), imports.c.undone_s.is_(None))
    return {(id_, time_s, amount_mm) for id_, time_s, amount_mm in db.execute(query)}


def section_spans_s(db: Connection) -> dict[int, tuple[int, int]]:
    query = select(points.c.section_id, func.min(readings.c.time_s), func.max(readings.c.time_s)).join(
        readings
    )
    return {
        id_: (first, last)
        for id_, first, last in db.execute(query.where(readings.c.current).group_by(points.c.section_id))
    }


def in_use(db: Connection, point_ids: Sequence[int], file_name: str | None = None) -> pd.DataFrame:
    """These points' readings in order of time; with a name, only those from files so named."""
    names = ["id", "point_id", "time_s", "amount_mm", "raw_value"]
    query = select(*(readings.c[name] for name in names)).where(
        readings.c.current, readings.c.excluded.is_(None)
    )
    if file_name:
        query = query.join(imports).where(imports.c.file_name == file_name)
    parts = [numbers(db, query.where(readings.c.point_id.in_(ids))) for ids in in_chunks(point_ids)]
    found = pd.DataFrame(np.concatenate([np.empty((0, len(names))), *parts]), columns=names)
    return found.astype(dict.fromkeys(names[:3], "int64")).sort_values("time_s")
