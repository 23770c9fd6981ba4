"""Recognise a survey that was typed first, and then arrives in the workbook with another time of day.

Stored twice, a reading would confirm itself, and its increment would show as zero.
"""

from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.phrases import say
from monitor.project.typed_values import PointRecord, load_records
from monitor.store import provenance
from monitor.store.places import Places
from monitor.terms import Basis

SAME_MM = 0.051  # a total that was typed to one decimal
APART_MM = 2.0  # two surveys of one day can differ by less


def without_typed(
    db: Connection, places: Places, rows: pd.DataFrame, batch: Batch, zone: ZoneInfo
) -> pd.DataFrame:
    """Return a file's rows without those that were typed already. Where the two differ, both are kept."""
    typed = provenance.typed(db)
    typed = typed[typed["point_id"].isin(rows["point_id"].unique())]
    if typed.empty:
        return rows
    section_ids = {places.points[id_].section_id for id_ in typed["point_id"].tolist()}
    records, repeats = load_records(db, places, list(section_ids)), []
    by_point = rows[rows["point_id"].isin(typed["point_id"])].sort_values("time_s").groupby("point_id")
    for point_id, typed_s in typed.groupby("point_id")["time_s"]:
        own, record = by_point.get_group(point_id), records[point_id]
        times_s = own["time_s"].to_numpy()
        for row in own[~own["time_s"].isin(record.time_s)].itertuples():
            day = clock.local(row.time_s, zone).date()
            start_s, end_s = (clock.day_start_s(one, zone) for one in (day, day + timedelta(days=1)))
            twins = np.flatnonzero(np.isin(record.time_s, typed_s[typed_s.between(start_s, end_s - 1)]))
            # A file with several readings a day has its own times, and means them.
            if not len(twins) or np.ptp(np.searchsorted(times_s, [start_s, end_s])) > 1:
                continue
            gap_mm, at = min(
                (_gap_mm(record, at, row.amount_mm, row.basis, row.raw_value), at) for at in twins.tolist()
            )
            if gap_mm <= SAME_MM:
                repeats.append(row.Index)
            elif gap_mm >= APART_MM:
                batch.queries.append(
                    say(
                        "{point} was typed as {typed:.10g} at {time}, and the file has {written:.10g} "
                        "for that day. Both are kept. If they are one survey, exclude the wrong one.",
                        point=places.point_label(point_id),
                        typed=record.raw_value[at],
                        time=clock.shown(record.time_s[at], zone),
                        written=row.raw_value,
                    )
                )
    if repeats:
        batch.warnings.append(
            say("Readings that were typed already, and are not stored twice: {count}.", count=len(repeats))
        )
    return rows.drop(repeats)


def _gap_mm(record: PointRecord, at: int, amount_mm: float, basis: int, raw_value: float) -> float:
    """Return how far a file's row is from a typed reading, were it read at the same moment."""
    if raw_value == record.raw_value[at] and (basis == Basis.INCREMENT) == (
        record.basis[at] == Basis.INCREMENT
    ):
        return 0.0
    if basis == record.basis[at]:
        return float(abs(amount_mm - record.amount_mm[at]))
    earlier = record.before(int(record.time_s[at]))
    return abs(
        earlier.stored(amount_mm, Basis(basis), record.time_s[at]).total_mm - float(record.total_mm[at])
    )
