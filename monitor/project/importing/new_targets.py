"""Settle which zero a file's readings count from, at points whose target was replaced."""

from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.ingest.wording import filled
from monitor.phrases import say
from monitor.project.editing.typed_values import SURVEY_NOISE_MM, PointRecord, load_records
from monitor.store import provenance
from monitor.store.places import Places
from monitor.store.series import replacements_s
from monitor.terms import DAY_S, Basis

OPENING_MM = 2.0  # a target that seems to move back by this much is another target
LEAST_OFFSET_MM = 3.0  # with the two zeros nearer than this, no number shows which it counts from


def on_their_targets(
    db: Connection, places: Places, rows: pd.DataFrame, batch: Batch, zone: ZoneInfo
) -> pd.DataFrame:
    """Return the rows with the time and the basis that put each on the right target."""
    if not (ids := sorted(replacements_s(db).keys() & set(rows["point_id"].unique().tolist()))):
        return rows
    records = load_records(db, places, [places.points[id_].section_id for id_ in ids])
    rows, typed = rows.copy(), provenance.typed(db).query("is_in_use > 0")
    for id_ in filter(records.__contains__, ids):
        record, label = records[id_], places.point_label(id_)
        typed_s = typed.loc[typed["point_id"] == id_, "time_s"].to_numpy()
        for replaced_s in record.replaced_s:
            _date_the_days_row(rows, record, replaced_s, label, batch, zone)
        for since_s, until_s in pairwise([*sorted(record.replaced_s), np.inf]):
            is_own = (rows["point_id"] == id_) & (rows["basis"] == Basis.TOTAL)
            own = rows[is_own & rows["time_s"].between(since_s, until_s - 1)].sort_values("time_s")
            totals = _running_totals(own, record, since_s, typed_s, label, batch, zone)
            rows.loc[totals, "basis"] = int(Basis.FIRST_ZERO)
    return rows


def _date_the_days_row(
    rows: pd.DataFrame, record: PointRecord, replaced_s: int, label: str, batch: Batch, zone: ZoneInfo
) -> None:
    """A row with only a date counts from midnight, which is before that day's replacement."""
    midnight_s = clock.day_start_s(clock.local(replaced_s, zone).date(), zone)
    own = rows[rows["point_id"] == record.point.id]
    found, earlier = own[own["time_s"] == midnight_s], record.before(midnight_s)
    if found.empty or midnight_s == replaced_s or midnight_s in record.time_s or earlier.last_mm is None:
        return
    row = found.iloc[0]
    if row["basis"] == Basis.INCREMENT or replaced_s in own["time_s"].to_numpy():
        return
    step_mm = earlier.stored(row["amount_mm"], Basis(row["basis"]), midnight_s).total_mm - earlier.last_mm
    values = {"point": label, "date": clock.shown(midnight_s, zone)[:10]}
    if replaced_s in record.time_s or step_mm <= -OPENING_MM:
        rows.loc[found.index[0], "time_s"] = replaced_s
    elif step_mm >= OPENING_MM:
        batch.queries.append(
            say(
                "{point}: the reading of {date} has no time, and is taken as the old target's. If it is the "
                "new one's, record the replacement at the start of that day instead.",
                **values,
            )
        )


def _running_totals(
    own: pd.DataFrame,
    record: PointRecord,
    since_s: float,
    typed_s: np.ndarray,
    label: str,
    batch: Batch,
    zone: ZoneInfo,
) -> pd.Index:
    """Return those of one target's rows that carry the total on. Counted from its zero, that would double.

    Once a file has counted from the new zero, all later ones do, so that no collapse can pass for a total.
    """
    is_total = (record.time_s >= since_s) & (record.basis == Basis.FIRST_ZERO)
    for row in own.itertuples():  # a total that is stored already shows where the file's totals start
        if (is_total & (record.amount_mm == row.amount_mm) & (abs(record.time_s - row.time_s) < DAY_S)).any():
            return own.index[own["time_s"] >= row.time_s]
    if own.empty or (earlier := record.before(int(own["time_s"].iloc[0]))).new_target_s is None:
        return own.index[:0]
    first, total_mm = own.iloc[0], earlier.last_mm or 0.0
    from_files = (
        (record.time_s >= since_s)
        & (record.time_s <= own["time_s"].iloc[-1])
        & ~np.isin(record.time_s, typed_s)
    )
    offset_mm = total_mm - (earlier.new_target_mm or 0.0)
    beyond_mm = np.sign(offset_mm) * (first["amount_mm"] - total_mm)
    if from_files.any():
        goes_on = record.basis[from_files][-1] == Basis.FIRST_ZERO and beyond_mm >= -abs(offset_mm) / 2
        return own.index if goes_on else own.index[:0]
    # After a typed zero, only a number that keeps to the trend is a total. Any other may be a collapse.
    trend_mm = abs(earlier.rate_mm_d) * max((first["time_s"] - earlier.time_s[-1]) / DAY_S, 1)
    has_zero = earlier.new_target_mm is not None and earlier.basis[-1] != Basis.FIRST_ZERO
    most_mm = SURVEY_NOISE_MM + 2 * trend_mm if has_zero else np.inf
    if abs(offset_mm) < LEAST_OFFSET_MM or beyond_mm < -SURVEY_NOISE_MM:
        return own.index[:0]
    if beyond_mm > most_mm:
        totals, total_mm = own.index[:0], first["amount_mm"] + offset_mm
        query = say(
            "{point} has a new target, so {value:.1f} mm at {time} is counted from its zero, for a "
            "total of {total:.1f} mm. If the file gives the total itself, undo this import and that "
            "of the typed zero, and import the file again."
        )
    else:
        totals = own.index
        query = say(
            "{point} has a new target, but {value:.1f} mm at {time} goes on from its total of "
            "{total:.1f} mm. This file's numbers are taken as totals. If they count from the new "
            "target, undo this import, and add that target's zero reading to the file."
        )
    time = clock.shown(first["time_s"], zone)
    batch.queries.append(
        filled(query, point=label, value=float(first["amount_mm"]), time=time, total=float(total_mm))
    )
    return totals
