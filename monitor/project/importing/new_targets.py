"""Settle which zero a file's readings count from, at points whose target was replaced."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.phrases import say
from monitor.project.typed_values import SURVEY_NOISE_MM, PointRecord, load_records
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
    replaced = {id_: max(times_s) for id_, times_s in replacements_s(db).items()}
    if not (ids := sorted(replaced.keys() & set(rows["point_id"].unique().tolist()))):
        return rows
    records = load_records(db, places, [places.points[id_].section_id for id_ in ids])
    rows, typed = rows.copy(), provenance.typed(db)
    for id_ in filter(records.__contains__, ids):
        record, label = records[id_], places.point_label(id_)
        for replaced_s in record.replaced_s:
            _date_the_days_row(rows, record, replaced_s, label, batch, zone)
        typed_s = typed.loc[typed["point_id"] == id_, "time_s"].to_numpy()
        _keep_running_totals(rows, record, typed_s, label, batch, zone)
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


def _keep_running_totals(
    rows: pd.DataFrame, record: PointRecord, typed_s: np.ndarray, label: str, batch: Batch, zone: ZoneInfo
) -> None:
    """A workbook may carry the total on by itself. Counted from the new zero, that total would double.

    Once a file has counted from the new zero, all later ones do, so that no collapse can pass for a total.
    """
    if (since_s := record.new_target_s) is None:
        return
    is_own = (rows["point_id"] == record.point.id) & (rows["basis"] == Basis.TOTAL)
    own = rows[is_own & (rows["time_s"] >= since_s)].sort_values("time_s")
    if own.empty:
        return
    is_since, is_total = record.time_s >= since_s, record.basis == Basis.FIRST_ZERO
    for row in own.itertuples():  # a total that is stored already shows where the file's totals start
        if (is_total & (record.amount_mm == row.amount_mm) & (abs(record.time_s - row.time_s) < DAY_S)).any():
            rows.loc[own.index[own["time_s"] >= row.time_s], "basis"] = int(Basis.FIRST_ZERO)
            return
    files_bases = record.basis[is_since & ~np.isin(record.time_s, typed_s)][-1:].tolist()
    first, earlier = own.iloc[0], record.before(int(own["time_s"].iloc[0]))
    total_mm, has_begun = earlier.last_mm or 0.0, files_bases == [Basis.FIRST_ZERO]
    offset_mm = total_mm - (earlier.new_target_mm or 0.0)
    short_mm = np.sign(offset_mm) * (total_mm - first["amount_mm"])
    if has_begun and short_mm <= abs(offset_mm) / 2:
        rows.loc[own.index, "basis"] = int(Basis.FIRST_ZERO)
    elif not files_bases and short_mm <= SURVEY_NOISE_MM and abs(offset_mm) >= LEAST_OFFSET_MM:
        rows.loc[own.index, "basis"] = int(Basis.FIRST_ZERO)
        batch.queries.append(
            say(
                "{point} has a new target, but {value:.1f} mm at {time} goes on from its total of "
                "{total:.1f} mm. This file's numbers are taken as totals. If they count from the new "
                "target, undo this import, and add that target's zero reading to the file.",
                point=label,
                value=first["amount_mm"],
                time=clock.shown(first["time_s"], zone),
                total=total_mm,
            )
        )
