"""Send what comes under a former name to the section or the point that it became."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import Connection

from monitor.chainage import name_key
from monitor.ingest.batch import Batch
from monitor.ingest.reduction.plausibility import hold_where
from monitor.phrases import say
from monitor.store.places import Places
from monitor.store.series import StoredSeries, load_series
from monitor.terms import Basis

# A total that falls by this much, and to under half, has started again. Survey noise does neither.
RESTART_MM = 2.0


def followed(
    db: Connection,
    places: Places,
    rows: pd.DataFrame,
    batch: Batch,
    zone: ZoneInfo,
    accept: bool,
) -> pd.DataFrame:
    """Say which rows came under a former name, and hold those that start again.

    Only they keep their `named_point_id`.
    A mistyped chainage may one day be a real section's, whose readings must not go to the old one.
    """
    named_id, restarts = rows["named_point_id"].to_numpy(), np.zeros(len(rows), bool)
    if not (is_followed := named_id != rows["point_id"].to_numpy()).any():
        return rows.drop(columns="named_point_id")
    series = load_series(db, rows["section_id"][is_followed].unique().tolist())
    for named in np.unique(named_id[is_followed]).tolist():
        own, former = named_id == named, places.points[named]
        point = places.present_point(former)
        is_section = former.merged_into is None and name_key(former.name) == name_key(point.name)
        old, new = (
            (places.label(one.section_id) if is_section else places.point_label(one.id))
            for one in (former, point)
        )
        batch.warnings.append(say("{old} is stored under {new}, as it was renamed.", old=old, new=new))
        if point.id in series and not accept:
            restarts[own] = _starts_again(rows[own], series[point.id])
    rows = rows.assign(named_point_id=pd.Series(named_id, rows.index, object).where(is_followed, None))
    reason = say(
        "{section} {point} is a former name, and starts again here. If it is new, release the "
        "name; if not, accept it"
    )
    reason = reason.hinted(say("See 'monitor renamings --help', or repeat this with --accept."))
    batch.account.offered.update(["accept"] if restarts.any() else [])
    return hold_where(rows, restarts, reason, batch, zone)


def _starts_again(rows: pd.DataFrame, stored: StoredSeries) -> NDArray[np.bool_]:
    """Return the rows after the stored readings, if the first of them does not go on from those."""
    later, total_mm = rows[rows["time_s"] > stored.time_s[-1]], stored.value_mm[-1]
    if later.empty:
        return np.zeros(len(rows), bool)
    first, last_amount_mm = later.loc[later["time_s"].idxmin()], stored.amount_mm[-1]
    has_fallen = abs(first["amount_mm"]) < min(abs(last_amount_mm) / 2, abs(last_amount_mm) - RESTART_MM)
    is_zero = first["amount_mm"] == 0 and abs(total_mm) >= RESTART_MM / 2 and len(later) == len(rows)
    return rows.index.isin(later.index) & (first["basis"] == Basis.TOTAL and (has_fallen or is_zero))


def placed_events(places: Places, rows: pd.DataFrame) -> pd.DataFrame:
    """Return events with the id of their section and the key of their point, under the present names."""
    section_ids, keys = [], []
    for row in rows.itertuples():
        section = places.present_section(places.ensure_section(row.section, row.drive))
        point = places.find_point(section.id, row.point)
        section_ids.append(point.section_id if point else section.id)
        keys.append(name_key(point.name if point else row.point))
    return rows.assign(section_id=np.array(section_ids, int), point_key=pd.Series(keys, rows.index, object))
