"""The readings in use, as totals from each point's zero, and the logs that go with them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Row, Select, func, select

from monitor.store.database import plain_rows
from monitor.store.tables import events, face_positions, points, readings
from monitor.terms import DAY_S, Basis

Floats = NDArray[np.float64]

RHYTHM_ROWS, RHYTHM_FACTOR = 4, 1.4  # a gap of up to this many times the recent ones has skipped no survey


@dataclass(frozen=True)
class StoredSeries:
    time_s: Floats
    value_mm: Floats
    face_distance_m: Floats
    reading_id: NDArray[np.int64]
    amount_mm: Floats  # as stored, each on its own basis
    basis: Floats
    carried: Sequence[int] = ()  # the readings that only carry the total on


def numbers(db: Connection, query: Select[Any]) -> Floats:
    """A query of numbers as an array, NULL as NaN, without an object for every row."""
    chunks = [np.array(rows, float) for rows in plain_rows(db, query)]
    return np.concatenate([np.empty((0, len(query.selected_columns))), *chunks])


def load_series(db: Connection, section_ids: Sequence[int] | None = None) -> dict[int, StoredSeries]:
    """By point id."""
    column = readings.c
    query = select(
        column.point_id, column.time_s, column.amount_mm, column.basis, column.face_distance_m, column.id
    )
    query = query.where(column.current, column.excluded.is_(None))
    if section_ids is not None:
        query = query.where(
            column.point_id.in_(select(points.c.id).where(points.c.section_id.in_(section_ids)))
        )
    table = numbers(db, query)
    point_id, time_s, amount_mm, basis, face_m, reading_id = table[
        np.lexsort((table[:, 1], table[:, 0]))
    ].T.copy()
    ids, starts = np.unique(point_id, return_index=True)
    reading_ids, replaced_s = reading_id.astype(np.int64), replacements_s(db)
    found = {}
    for id_, start, end in zip(ids.astype(int).tolist(), starts, [*starts[1:], len(time_s)], strict=False):
        own = slice(start, end)
        value_mm, carried = totals_mm(time_s[own], amount_mm[own], basis[own], replaced_s[id_])
        found[id_] = StoredSeries(
            time_s[own], value_mm, face_m[own], reading_ids[own], amount_mm[own], basis[own], carried
        )
    return found


def replacements_s(db: Connection) -> dict[int, list[int]]:
    """Return the times at which each point got a new target."""
    query = (
        select(points.c.id, events.c.time_s)
        .join(events, events.c.section_id == points.c.section_id)
        .where(events.c.current, events.c.kind == "target_replaced")
        .where((events.c.point_key == "") | (events.c.point_key == points.c.key))
    )
    found = defaultdict(list)
    for point_id, time_s in db.execute(query):
        found[point_id].append(time_s)
    return found


def totals_mm(
    time_s: Floats, amount_mm: Floats, basis: Floats, replaced_s: Sequence[int]
) -> tuple[Floats, list[int]]:
    """Each total rests on earlier readings only.

    The first reading of a replaced target, and the first absolute one, carry on from the total before.
    Their indices are returned too.
    """
    if not replaced_s and not basis.any():
        return amount_mm, []
    restarts = set()
    for at_s, index in zip(replaced_s, np.searchsorted(time_s, replaced_s).tolist(), strict=True):
        # A reading with only a date counts from midnight, and so comes before the replacement of that day.
        zero = (
            index > 1
            and at_s - time_s[index - 1] < DAY_S
            and basis[index - 1] == Basis.TOTAL
            and amount_mm[index - 1] == 0
        )
        restarts.add(index - 1 if zero and abs(amount_mm[index - 2]) > 1 else index)
    restarts.discard(0)
    offsets_mm = {Basis.TOTAL.value: 0.0}
    total_mm, totals, carried, increments = 0.0, list[float](), [], list[int]()
    for index, (amount, counts_from) in enumerate(
        zip(amount_mm.tolist(), basis.astype(int).tolist(), strict=True)
    ):
        if index in restarts:
            offsets_mm, increments = {}, []
        elif counts_from == Basis.INCREMENT:
            total_mm = totals[_counted_from(index, increments, time_s)] + amount if index else amount
        increments += [index] * (counts_from == Basis.INCREMENT)
        if counts_from == Basis.FIRST_ZERO:
            totals.append(total_mm := amount)
            continue
        if index and (index in restarts or counts_from not in (*offsets_mm, Basis.INCREMENT)):
            carried.append(index)
        if counts_from != Basis.INCREMENT:
            total_mm = amount + offsets_mm.setdefault(counts_from, total_mm - amount)
        totals.append(total_mm)
    return np.round(totals, 4) + 0.0, carried


def _counted_from(index: int, increments: list[int], time_s: Floats) -> int:
    """Return the reading that an increment counts from, given the earlier increments.

    A book of increments that keeps to its rhythm knows nothing of a reading typed between two of its rows.
    """
    if len(increments) < 2 or increments[-1] == index - 1:
        return index - 1
    usual_s = np.median(np.diff(time_s[increments[-RHYTHM_ROWS:]]))
    return increments[-1] if time_s[index] - time_s[increments[-1]] <= RHYTHM_FACTOR * usual_s else index - 1


def first_readings_s(db: Connection) -> list[tuple[int, int]]:
    """Return each section's id and the time of its first reading, in order of time."""
    first_s = func.min(readings.c.time_s)
    query = select(points.c.section_id, first_s).join(readings).where(readings.c.current)
    query = query.group_by(points.c.section_id).order_by(first_s, points.c.section_id)
    return [(row[0], row[1]) for row in db.execute(query)]


def load_events(db: Connection) -> Sequence[Row[Any]]:
    return db.execute(select(events).where(events.c.current).order_by(events.c.time_s, events.c.id)).all()


def withdraw_events(db: Connection, section_id: int, kind: str) -> int:
    """Take a section's events of one kind out of use. Return how many there were."""
    chosen = events.update().where(events.c.current, events.c.section_id == section_id, events.c.kind == kind)
    return db.execute(chosen.values(current=False)).rowcount


def load_face_logs(db: Connection) -> dict[tuple[int, str], Floats]:
    """By drive id and stage: a row of times and a row of chainages."""
    logs = defaultdict(list)
    for row in db.execute(
        select(face_positions).where(face_positions.c.current).order_by(face_positions.c.time_s)
    ):
        logs[row.drive_id, row.stage].append((row.time_s, row.chainage_m))
    return {key: np.array(rows, float).T.copy() for key, rows in logs.items()}
