"""The readings in use, as totals from each point's zero, and the events and face logs that go with them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Row, Select, func, select

from monitor.store.database import plain_rows
from monitor.store.tables import events, face_positions, points, readings
from monitor.store.totals import Floats, running_totals


@dataclass(frozen=True)
class StoredSeries:
    """One point's readings in use, in order of time."""

    time_s: Floats
    value_mm: Floats  # the total from the point's first zero reading
    face_distance_m: Floats  # NaN where the reading has none
    reading_id: NDArray[np.int64]
    amount_mm: Floats  # as stored, each on its own basis
    basis: Floats  # values of `Basis`
    rezero_indices: Sequence[int] = ()  # the readings that are a new zero, and so measure no movement


SeriesByPoint = Mapping[int, StoredSeries]


class SectionStart(NamedTuple):
    """The time of a section's first reading."""

    section_id: int
    time_s: int


def fetch_floats(db: Connection, query: Select[Any]) -> Floats:
    """Return the result of a query of numbers as a two-dimensional array, with NaN for NULL."""
    chunks = [np.array(rows, float) for rows in plain_rows(db, query)]
    return np.concatenate([np.empty((0, len(query.selected_columns))), *chunks])


def load_series(db: Connection, section_ids: Sequence[int] | None = None) -> dict[int, StoredSeries]:
    """Return the series of each point of these sections, or of all sections, by the point's id."""
    column = readings.c
    query = select(
        column.point_id, column.time_s, column.amount_mm, column.basis, column.face_distance_m, column.id
    )
    query = query.where(column.current, column.excluded.is_(None))
    if section_ids is not None:
        chosen_points = select(points.c.id).where(points.c.section_id.in_(section_ids))
        query = query.where(column.point_id.in_(chosen_points))
    table = fetch_floats(db, query)
    by_point_and_time = np.lexsort((table[:, 1], table[:, 0]))
    point_id, time_s, amount_mm, basis, face_m, reading_id = table[by_point_and_time].T.copy()
    ids, starts = np.unique(point_id, return_index=True)
    reading_ids, replaced_s = reading_id.astype(np.int64), replacement_times_s(db)
    series = {}
    for id_, start, end in zip(ids.astype(int).tolist(), starts, [*starts[1:], len(time_s)], strict=False):
        span = slice(start, end)
        value_mm, rezero_indices = running_totals(time_s[span], amount_mm[span], basis[span], replaced_s[id_])
        series[id_] = StoredSeries(
            time_s[span],
            value_mm,
            face_m[span],
            reading_ids[span],
            amount_mm[span],
            basis[span],
            rezero_indices,
        )
    return series


def replacement_times_s(db: Connection) -> defaultdict[int, list[int]]:
    """Return the times at which each point's target was replaced, by the point's id and in no order."""
    query = (
        select(points.c.id, events.c.time_s)
        .join(events, events.c.section_id == points.c.section_id)
        .where(events.c.current, events.c.kind == "target_replaced")
        .where((events.c.point_key == "") | (events.c.point_key == points.c.key))
    )
    times_s = defaultdict(list)
    for point_id, time_s in db.execute(query):
        times_s[point_id].append(time_s)
    return times_s


def first_readings_s(db: Connection) -> list[SectionStart]:
    """Return each section's id and the time of its first reading, in order of time."""
    first_s = func.min(readings.c.time_s)
    query = select(points.c.section_id, first_s).join(readings).where(readings.c.current)
    query = query.group_by(points.c.section_id).order_by(first_s, points.c.section_id)
    return [SectionStart(*row) for row in db.execute(query)]


def load_events(db: Connection) -> Sequence[Row[Any]]:
    """Return the rows of `events` that are in use, in order of time."""
    return db.execute(select(events).where(events.c.current).order_by(events.c.time_s, events.c.id)).all()


def withdraw_events(db: Connection, section_id: int, kind: str) -> int:
    """Take a section's events of one kind out of use. Return how many there were."""
    chosen = events.update().where(events.c.current, events.c.section_id == section_id, events.c.kind == kind)
    return db.execute(chosen.values(current=False)).rowcount


def load_face_logs(db: Connection) -> dict[tuple[int, str], Floats]:
    """Return each face log by its drive's id and its stage, as two rows: times in s, and chainages in m."""
    logs = defaultdict(list)
    query = select(face_positions).where(face_positions.c.current).order_by(face_positions.c.time_s)
    for row in db.execute(query):
        logs[row.drive_id, row.stage].append((row.time_s, row.chainage_m))
    return {key: np.array(rows, float).T.copy() for key, rows in logs.items()}
