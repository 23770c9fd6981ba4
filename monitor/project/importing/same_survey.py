"""Recognise a survey that was typed first, and then arrives in the workbook with another time of day.

Stored twice, a reading would confirm itself, and its increment would show as zero. So the two are given one
time, and the row becomes the typed reading's next version. Undoing either import then leaves the other.
That time is the file's, since a book with dates only would otherwise get days of 6 or 40 hours. It is the
typed one where another reading or a new target lies between the two.
"""

from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.phrases import say
from monitor.project.editing.typed_values import PointRecord, load_records
from monitor.store import provenance
from monitor.store.places import Places
from monitor.terms import Basis

SAME_MM = 0.051  # a total that was typed to one decimal
APART_MM = 2.0  # two surveys of one day can differ by less


def paired_with_typed(
    db: Connection, places: Places, rows: pd.DataFrame, batch: Batch, zone: ZoneInfo
) -> tuple[pd.DataFrame, list[int]]:
    """Return a file's rows, each at one time with its typed twin; and the readings that they repeat.

    Where a row and a typed reading differ, both are kept.
    """
    typed = provenance.typed(db)
    typed = typed[typed["point_id"].isin(rows["point_id"].unique())]
    if typed.empty:
        return rows, []
    section_ids = {places.points[id_].section_id for id_ in typed["point_id"].tolist()}
    records, rows, repeated = load_records(db, places, list(section_ids)), rows.copy(), []
    by_point = rows[rows["point_id"].isin(typed["point_id"])].sort_values("time_s").groupby("point_id")
    for point_id, own_typed in typed[typed["point_id"].isin(list(records))].groupby("point_id"):
        own, record = by_point.get_group(point_id), records[point_id]
        in_use = dict(own_typed.loc[own_typed["is_in_use"] > 0, ["time_s", "id"]].to_numpy().tolist())
        was_typed = np.isin(record.time_s, own_typed["time_s"])
        for row in own[~own["time_s"].isin(record.time_s) | own["time_s"].isin(list(in_use))].itertuples():
            day = clock.local(row.time_s, zone).date()
            ends_s = [clock.day_start_s(one, zone) for one in (day, day + timedelta(days=1))]
            is_twin = was_typed & (record.time_s >= ends_s[0]) & (record.time_s < ends_s[1])
            # A file with several readings a day has its own times, and means them.
            if row.time_s in in_use or np.ptp(np.searchsorted(own["time_s"], ends_s)) > 1:
                is_twin &= record.time_s == row.time_s
            if not is_twin.any():
                continue
            gap_mm, at = min(
                (_gap_mm(record, at, row.amount_mm, row.basis, row.raw_value), at)
                for at in np.flatnonzero(is_twin).tolist()
            )
            time_s = int(record.time_s[at])
            # Once a book's row has taken the place, a change to that row corrects it.
            is_same_row = row.time_s == ends_s[0] or own["time_s"].isin(record.time_s).any()
            if gap_mm <= SAME_MM or (time_s not in in_use and is_same_row):
                if time_s in in_use and _nothing_between(record, row.time_s, time_s):
                    provenance.set_time(db, point_id, time_s, int(row.time_s))
                else:
                    rows.loc[row.Index, "time_s"] = time_s
                repeated += [in_use[time_s]] if time_s in in_use else []
            elif gap_mm >= APART_MM and time_s in in_use and time_s != row.time_s:
                batch.queries.append(
                    say(
                        "{point} was typed at {time}, and the file's reading of that day differs by "
                        "{gap:.1f} mm. Both are kept. If they are one survey, exclude the wrong one.",
                        point=places.point_label(point_id),
                        time=clock.shown(time_s, zone),
                        gap=gap_mm,
                    )
                )
    if repeated:
        batch.warnings.append(
            say("Readings that were typed already, and are not stored twice: {count}.", count=len(repeated))
        )
    return rows, repeated


def _nothing_between(record: PointRecord, file_s: int, typed_s: int) -> bool:
    others_s = np.append(record.time_s[record.time_s != typed_s], record.replaced_s)
    return not ((others_s >= min(file_s, typed_s)) & (others_s <= max(file_s, typed_s))).any()


def _gap_mm(record: PointRecord, at: int, amount_mm: float, basis: int, raw_value: float) -> float:
    """Return how far a file's row is from a stored reading, were it read at the same moment."""
    is_alike = (basis == Basis.INCREMENT) == (record.basis[at] == Basis.INCREMENT)
    if is_alike and raw_value == record.raw_value[at]:
        return 0.0
    if basis == record.basis[at]:
        return float(abs(amount_mm - record.amount_mm[at]))
    value = record.before(int(record.time_s[at])).stored(amount_mm, Basis(basis), record.time_s[at])
    return abs(value.total_mm - float(record.total_mm[at]))
