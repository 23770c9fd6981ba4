"""Recognise a survey that was typed first, and then arrives in the workbook with another time of day.

Stored twice, a reading would confirm itself, and its increment would show as zero. So the two are given one
time, and the row becomes the typed reading's next version. Undoing either import then leaves the other.
That time is the file's, since a book with dates only would otherwise get days of 6 or 40 hours. It is the
typed one where another reading or a new target lies between the two.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from monitor import clock
from monitor.phrases import Phrase, say
from monitor.project.importing.open_import import OpenImport, PlacedReadings
from monitor.project.importing.point_record import PointRecord, load_records
from monitor.store import provenance
from monitor.terms import Basis

SAME_READING_MM = 0.051  # a total that was typed to one decimal is this near to the file's
QUERIED_GAP_MM = 2.0  # two surveys of one day can differ by less


class PairedRows(NamedTuple):
    """A file's rows, each at one time with the typed reading that it repeats, if there is one."""

    rows: PlacedReadings
    typed_ids: list[int]  # of the readings that the rows are to supersede


@dataclass(frozen=True)
class _Pair:
    """A row of the file, and the reading of the same day that was typed and is nearest to it in value."""

    row_index: Hashable
    file_s: int
    typed_s: int
    typed_id: int | None  # None once a file's row has superseded the typed reading
    gap_mm: float
    is_same_row: bool  # the row has only a date, or its file has readings that are stored already


def pair_with_typed(current_import: OpenImport, rows: PlacedReadings) -> PairedRows:
    """Give each row the same time as the typed reading that it repeats. If the two differ, both are kept."""
    typed = provenance.load_typed(current_import.db)
    point_ids = sorted(typed.keys() & set(rows["point_id"].unique().tolist()))
    if not point_ids:
        return PairedRows(rows, [])
    records = load_records(
        current_import.db,
        current_import.places,
        list({current_import.places.points[id_].section_id for id_ in point_ids}),
    )
    by_point = rows[rows["point_id"].isin(point_ids)].sort_values("time_s").groupby("point_id")
    paired = PairedRows(rows.copy(), [])
    for id_ in point_ids:
        if id_ in records:
            for pair in _find_pairs(by_point.get_group(id_), records[id_], typed[id_], current_import.zone):
                _apply(current_import, pair, records[id_], paired)
    if count := len(paired.typed_ids):
        current_import.batch.warnings.append(
            say("Readings that were typed already, and are not stored twice: {count}.", count=count)
        )
    return paired


def _find_pairs(
    rows: PlacedReadings, record: PointRecord, typed: provenance.TypedReadings, zone: ZoneInfo
) -> Iterator[_Pair]:
    """Yield a pair for each of one point's rows, in order of time, that has a typed reading on its day."""
    was_typed, is_stored = np.isin(record.time_s, typed.time_s), rows["time_s"].isin(record.time_s)
    for row in rows[~is_stored | rows["time_s"].isin(list(typed.in_use_ids))].itertuples():
        day = clock.local(row.time_s, zone).date()
        start_s, end_s = clock.day_start_s(day, zone), clock.day_start_s(day + timedelta(days=1), zone)
        is_candidate = was_typed & (record.time_s >= start_s) & (record.time_s < end_s)
        # A file with several readings a day has its own times, and means them.
        rows_that_day = np.ptp(np.searchsorted(rows["time_s"], [start_s, end_s]))
        if row.time_s in typed.in_use_ids or rows_that_day > 1:
            is_candidate &= record.time_s == row.time_s
        if is_candidate.any():
            gap_mm, nearest = min(
                (_gap_mm(record, index, row.amount_mm, row.basis, row.raw_value), index)
                for index in np.flatnonzero(is_candidate).tolist()
            )
            typed_s, is_same_row = int(record.time_s[nearest]), row.time_s == start_s or is_stored.any()
            yield _Pair(
                row.Index, int(row.time_s), typed_s, typed.in_use_ids.get(typed_s), gap_mm, is_same_row
            )


def _apply(current_import: OpenImport, pair: _Pair, record: PointRecord, paired: PairedRows) -> None:
    """Give a pair one time if it is one survey, and query it if it is two that disagree."""
    agrees = pair.gap_mm <= SAME_READING_MM
    if pair.typed_id is None:
        # Once a book's row has taken the typed reading's place, a change to that row corrects it.
        if agrees or pair.is_same_row:
            paired.rows.loc[pair.row_index, "time_s"] = pair.typed_s
    elif agrees:
        paired.typed_ids.append(pair.typed_id)
        if _is_anything_between(record, pair):
            paired.rows.loc[pair.row_index, "time_s"] = pair.typed_s
        else:
            provenance.set_time(current_import.db, record.point.id, pair.typed_s, pair.file_s)
    elif pair.gap_mm >= QUERIED_GAP_MM and pair.typed_s != pair.file_s:
        current_import.batch.queries.append(_disagreement(current_import, record, pair))


def _disagreement(current_import: OpenImport, record: PointRecord, pair: _Pair) -> Phrase:
    return say(
        "{point} was typed at {time}, and the file's reading of that day differs by "
        "{gap:.1f} mm. Both are kept. If they are one survey, exclude the wrong one.",
        point=current_import.places.point_label(record.point.id),
        time=current_import.shown_time(pair.typed_s),
        gap=pair.gap_mm,
    )


def _is_anything_between(record: PointRecord, pair: _Pair) -> bool:
    """Return whether another reading, or a change of target, lies between the two times of a pair."""
    others_s = np.append(record.time_s[record.time_s != pair.typed_s], record.replaced_s)
    first_s, last_s = sorted((pair.file_s, pair.typed_s))
    return bool(((others_s >= first_s) & (others_s <= last_s)).any())


def _gap_mm(record: PointRecord, index: int, amount_mm: float, basis: int, raw_value: float) -> float:
    """Return how far a file's row is from the stored reading at an index, were it read at the same moment."""
    are_comparable = (basis == Basis.INCREMENT) == (record.basis[index] == Basis.INCREMENT)
    if are_comparable and raw_value == record.raw_value[index]:
        return 0.0
    if basis == record.basis[index]:
        return float(abs(amount_mm - record.amount_mm[index]))
    time_s = record.time_s[index]
    value = record.before(int(time_s)).resolve_amount(amount_mm, Basis(basis), time_s)
    return abs(value.total_mm - float(record.total_mm[index]))
