"""Single readings and their versions, in use or not, with the imports that they came from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Connection, Row, Select, case, func, select

from monitor.store.database import LARGEST_ID, in_chunks
from monitor.store.imports import choose_current_versions
from monitor.store.series import fetch_floats
from monitor.store.tables import imports, points, readings
from monitor.store.totals import Floats

_IS_IN_USE = readings.c.current & readings.c.excluded.is_(None)


@dataclass(frozen=True)
class ReadingVersions:
    """One point's readings in order of time, with those that were corrected or excluded."""

    time_s: Floats
    amount_mm: Floats
    basis: Floats  # values of `Basis`
    import_id: Floats
    in_use: NDArray[np.bool_]


class ReadingsInUse(NamedTuple):
    """The readings in use of several points, in order of time, as one array for each column."""

    id: NDArray[np.int64]
    point_id: NDArray[np.int64]
    time_s: NDArray[np.int64]
    amount_mm: Floats  # as stored, each on its own basis
    raw_value: Floats  # as written, in the file's unit and sign


@dataclass(frozen=True)
class TypedReadings:
    """The readings that people have typed for one point."""

    time_s: list[int] = field(default_factory=list)  # of all, also those that are out of use
    in_use_ids: dict[int, int] = field(default_factory=dict)  # the id of each that is in use, by its time


class PointTime(NamedTuple):
    """The identity of a reading."""

    point_id: int
    time_s: int


class NamedReading(NamedTuple):
    """A reading, with the point that its file named. That may be a former name."""

    named_point_id: int
    time_s: int
    amount_mm: float


class TimeSpan(NamedTuple):
    """The times of a first and a last reading."""

    first_s: int
    last_s: int


def _fetch_for(db: Connection, query: Select[Any], column: ColumnElement[int], ids: Sequence[int]) -> Floats:
    """Return the rows of a query of numbers that have one of these ids in a column."""
    parts = [fetch_floats(db, query.where(column.in_(chunk))) for chunk in in_chunks(ids)]
    return np.concatenate([np.empty((0, len(query.selected_columns))), *parts])


def load_versions(db: Connection, point_ids: Sequence[int]) -> dict[int, ReadingVersions]:
    """Return the readings of each of these points, apart from those of undone imports."""
    column, in_use = readings.c, case((_IS_IN_USE, 1), else_=0)
    query = select(column.point_id, column.time_s, column.amount_mm, column.basis, column.import_id, in_use)
    table = _fetch_for(
        db, query.join(imports).where(imports.c.undone_s.is_(None)), column.point_id, point_ids
    )
    point_id, time_s, amount_mm, basis, import_id, used = table[np.lexsort((table[:, 1], table[:, 0]))].T
    spans = map(slice, *(np.searchsorted(point_id, point_ids, side=side) for side in ("left", "right")))
    return {
        id_: ReadingVersions(time_s[span], amount_mm[span], basis[span], import_id[span], used[span] > 0)
        for id_, span in zip(point_ids, spans, strict=True)
    }


def load_in_use(db: Connection, point_ids: Sequence[int], file_name: str | None = None) -> ReadingsInUse:
    """Return these points' readings in use. With a file name, return only those from files of that name."""
    query = select(*(readings.c[name] for name in ReadingsInUse._fields)).where(_IS_IN_USE)
    if file_name:
        query = query.join(imports).where(imports.c.file_name == file_name)
    table = _fetch_for(db, query, readings.c.point_id, point_ids)
    ids, point_id, time_s = table[:, :3].T.astype(np.int64)
    amount_mm, raw_value = table[:, 3:].T
    order = np.argsort(time_s)
    return ReadingsInUse(ids[order], point_id[order], time_s[order], amount_mm[order], raw_value[order])


def load_typed(db: Connection) -> dict[int, TypedReadings]:
    """Return the readings that people have ever typed, by the point's id."""
    typed_imports = select(imports.c.id).where(imports.c.original.is_(None), imports.c.fingerprint == "")
    query = select(readings.c.id, readings.c.point_id, readings.c.time_s, case((_IS_IN_USE, 1), else_=0))
    table = _fetch_for(db, query, readings.c.import_id, db.scalars(typed_imports).all())
    by_point: dict[int, TypedReadings] = defaultdict(TypedReadings)
    for reading_id, point_id, time_s, is_in_use in table.astype(np.int64).tolist():
        by_point[point_id].time_s.append(time_s)
        if is_in_use:
            by_point[point_id].in_use_ids[time_s] = reading_id
    return dict(by_point)


def first_reading_of(db: Connection, file_name: str) -> PointTime | None:
    """Return the earliest current reading from files of this name, if there is one."""
    query = select(readings.c.point_id, readings.c.time_s).join(imports)
    query = query.where(imports.c.file_name == file_name, readings.c.current)
    row = db.execute(query.order_by(readings.c.time_s).limit(1)).first()
    return PointTime(*row) if row else None


def excluded_before_merges(db: Connection) -> set[NamedReading]:
    """Return the excluded readings that are no longer current, as happens when two points are merged."""
    named_id = func.coalesce(readings.c.named_point_id, readings.c.point_id)
    query = select(named_id, readings.c.time_s, readings.c.amount_mm).join(imports)
    query = query.where(~readings.c.current, readings.c.excluded.is_not(None), imports.c.undone_s.is_(None))
    return {NamedReading(*row) for row in db.execute(query)}


def section_spans(db: Connection) -> dict[int, TimeSpan]:
    """Return the span of each section's current readings, by the section's id."""
    query = select(points.c.section_id, func.min(readings.c.time_s), func.max(readings.c.time_s))
    query = query.join(readings).where(readings.c.current).group_by(points.c.section_id)
    return {id_: TimeSpan(first_s, last_s) for id_, first_s, last_s in db.execute(query)}


def _with_origin() -> Select[Any]:
    """Select whole readings, with their `section_id` and their import's `file_name`, `who` and `undone_s`."""
    query = select(readings, points.c.section_id, imports.c.file_name, imports.c.who, imports.c.undone_s)
    return query.join(imports).join(points).order_by(readings.c.time_s, readings.c.point_id, readings.c.id)


def of_section(db: Connection, section_id: int) -> Sequence[Row[Any]]:
    """Return every version of a section's readings, with its origin, in order of time."""
    return db.execute(_with_origin().where(points.c.section_id == section_id)).all()


def by_id(db: Connection, reading_id: int) -> Row[Any] | None:
    """Return one reading with its origin, or None if no reading has this id."""
    if not 0 < reading_id <= LARGEST_ID:
        return None
    return db.execute(_with_origin().where(readings.c.id == reading_id)).first()


def out_of_use(db: Connection) -> Sequence[Row[Any]]:
    """Return the readings that are excluded or were corrected, with their origin, in order of time."""
    return db.execute(_with_origin().where(imports.c.undone_s.is_(None), ~_IS_IN_USE)).all()


def set_excluded(db: Connection, reading_id: int, reason: str | None) -> None:
    """Exclude a reading for a reason. With no reason, include it again."""
    db.execute(readings.update().where(readings.c.id == reading_id).values(excluded=reason))


def set_time(db: Connection, point_id: int, old_s: int, new_s: int) -> None:
    """Give every version of a reading another time. The audit log keeps the time that was typed."""
    chosen = readings.update().where(readings.c.point_id == point_id, readings.c.time_s == old_s)
    db.execute(chosen.values(time_s=new_s))


@contextmanager
def superseding(db: Connection, reading_ids: Sequence[int]) -> Iterator[None]:
    """Take readings out of use while the block stores their next versions. One that gets none comes back."""
    for ids in in_chunks(reading_ids):
        db.execute(readings.update().where(readings.c.id.in_(ids)).values(current=False))
    yield
    old = readings.alias()
    same_identity = old.c.point_id == readings.c.point_id, old.c.time_s == readings.c.time_s
    for ids in in_chunks(reading_ids):
        is_version = select(old.c.id).where(old.c.id.in_(ids), *same_identity).exists()
        choose_current_versions(db, readings, is_version)
