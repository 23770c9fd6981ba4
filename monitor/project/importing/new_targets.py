"""Decide which target a file's readings are of, and which zero they count from. See zeros.py."""

from itertools import pairwise

import numpy as np
import pandas as pd

from monitor import clock
from monitor.ingest.message_parts import fill_phrase
from monitor.phrases import say
from monitor.project.importing.open_import import OpenImport, PlacedReadings
from monitor.project.importing.point_record import PointRecord, load_records
from monitor.project.importing.zeros import SURVEY_NOISE_MM, TwoZeros
from monitor.store import provenance
from monitor.store.series import replacement_times_s
from monitor.terms import DAY_S, Basis

# On the day of a replacement, a step back by this much shows the new target. A step forwards may be either.
TARGET_STEP_MM = 2.0
LEAST_OFFSET_MM = 3.0  # with the two zeros nearer than this, no number shows which it counts from
TREND_FACTOR = 2.0  # a total may outrun its recent trend by this factor; a larger step may be a collapse


def assign_to_targets(current_import: OpenImport, rows: PlacedReadings) -> PlacedReadings:
    """Return the rows with the time and the basis that put each on the right target."""
    point_ids = sorted(
        replacement_times_s(current_import.db).keys() & set(rows["point_id"].unique().tolist())
    )
    if not point_ids:
        return rows
    records = load_records(
        current_import.db,
        current_import.places,
        [current_import.places.points[id_].section_id for id_ in point_ids],
    )
    rows, typed = rows.copy(), provenance.load_typed(current_import.db)
    for record in (records[id_] for id_ in point_ids if id_ in records):
        point_id = record.point.id
        typed_s = list(typed[point_id].in_use_ids) if point_id in typed else []
        for replaced_s in record.replaced_s:
            _time_row_of_replacement_day(current_import, rows, record, replaced_s)
        is_total = (rows["point_id"] == point_id) & (rows["basis"] == Basis.TOTAL)
        for since_s, until_s in pairwise([*sorted(record.replaced_s), np.inf]):
            target_rows = rows[is_total & rows["time_s"].between(since_s, until_s - 1)].sort_values("time_s")
            carrying_on = _rows_that_carry_total_on(current_import, target_rows, record, since_s, typed_s)
            rows.loc[carrying_on, "basis"] = int(Basis.FIRST_ZERO)
    return rows


def _time_row_of_replacement_day(
    current_import: OpenImport, rows: PlacedReadings, record: PointRecord, replaced_s: int
) -> None:
    """Give the time of a replacement to that day's row, if it has only a date and is of the new target.

    Such a row counts from midnight, and would otherwise always be the old target's. `rows` is changed.
    """
    midnight_s = clock.day_start_s(clock.local(replaced_s, current_import.zone).date(), current_import.zone)
    point_rows = rows[rows["point_id"] == record.point.id]
    day_rows, earlier = point_rows[point_rows["time_s"] == midnight_s], record.before(midnight_s)
    if day_rows.empty or midnight_s == replaced_s or midnight_s in record.time_s or earlier.last_mm is None:
        return
    row = day_rows.iloc[0]
    if row["basis"] == Basis.INCREMENT or replaced_s in point_rows["time_s"].to_numpy():
        return
    on_old_target = earlier.resolve_amount(row["amount_mm"], Basis(row["basis"]), midnight_s)
    step_mm = on_old_target.total_mm - earlier.last_mm
    was_moved_before = replaced_s in record.time_s
    if was_moved_before or step_mm <= -TARGET_STEP_MM:
        rows.loc[day_rows.index[0], "time_s"] = replaced_s
    elif step_mm >= TARGET_STEP_MM:
        current_import.batch.queries.append(
            say(
                "{point}: the reading of {date} has no time, and is taken as the old target's. If it is the "
                "new one's, record the replacement at the start of that day instead.",
                point=current_import.places.point_label(record.point.id),
                date=current_import.shown_time(midnight_s)[: len("YYYY-MM-DD")],
            )
        )


def _rows_that_carry_total_on(
    current_import: OpenImport, rows: PlacedReadings, record: PointRecord, since_s: float, typed_s: list[int]
) -> pd.Index:
    """Return the index of those rows of one new target, in place since `since_s`, that carry the total on.

    Once a file has counted from the new zero, all later ones do, so that no collapse can pass for a total.
    """
    all_rows, no_rows = rows.index, rows.index[:0]
    is_stored_total = (record.time_s >= since_s) & (record.basis == Basis.FIRST_ZERO)
    for row in rows.itertuples():  # a total that is stored already shows where the file's totals start
        is_same_reading = (record.amount_mm == row.amount_mm) & (abs(record.time_s - row.time_s) < DAY_S)
        if (is_stored_total & is_same_reading).any():
            return rows.index[rows["time_s"] >= row.time_s]
    if rows.empty:
        return no_rows
    first_s, first_mm = int(rows["time_s"].iloc[0]), float(rows["amount_mm"].iloc[0])
    earlier = record.before(first_s)
    if (zeros := TwoZeros.after(earlier)) is None:
        return no_rows
    is_in_period = (record.time_s >= since_s) & (record.time_s <= rows["time_s"].iloc[-1])
    if (is_from_files := is_in_period & ~np.isin(record.time_s, typed_s)).any():
        is_nearer_total = zeros.beyond_total_mm(first_mm) >= -abs(zeros.offset_mm) / 2
        files_give_totals = record.basis[is_from_files][-1] == Basis.FIRST_ZERO
        return all_rows if files_give_totals and is_nearer_total else no_rows
    return (
        all_rows if _first_file_gives_totals(current_import, earlier, zeros, first_s, first_mm) else no_rows
    )


def _first_file_gives_totals(
    current_import: OpenImport, earlier: PointRecord, zeros: TwoZeros, first_s: int, first_mm: float
) -> bool:
    """Return whether the first file with a new target's readings carries the total on, and query that."""
    if abs(zeros.offset_mm) < LEAST_OFFSET_MM or zeros.falls_short_of_total(first_mm):
        return False
    # After a typed zero, only a number that keeps to the trend is a total. Any other may be a collapse.
    trend_mm = abs(earlier.rate_mm_d) * max((first_s - earlier.time_s[-1]) / DAY_S, 1)
    is_off_trend = zeros.beyond_total_mm(first_mm) > SURVEY_NOISE_MM + TREND_FACTOR * trend_mm
    gives_totals = not (zeros.counts_from_new_zero and is_off_trend)
    if gives_totals:
        total_mm = zeros.total_mm
        query = say(
            "{point} has a new target, but {value:.1f} mm at {time} goes on from its total of "
            "{total:.1f} mm. This file's numbers are taken as totals. If they count from the new "
            "target, undo this import, and add that target's zero reading to the file."
        )
    else:
        total_mm = first_mm + zeros.offset_mm
        query = say(
            "{point} has a new target, so {value:.1f} mm at {time} is counted from its zero, for a "
            "total of {total:.1f} mm. If the file gives the total itself, undo this import and that "
            "of the typed zero, and import the file again."
        )
    point, time = current_import.places.point_label(earlier.point.id), current_import.shown_time(first_s)
    current_import.batch.queries.append(
        fill_phrase(query, point=point, value=first_mm, time=time, total=total_mm)
    )
    return gives_totals
