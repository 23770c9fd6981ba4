"""Send what comes under a former name to the section or the point that it became."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import Connection

from monitor.chainage import name_key, section_key
from monitor.ingest.batch import Batch
from monitor.ingest.reduction.plausibility import hold_where
from monitor.phrases import say
from monitor.project.importing.holding import Awaited
from monitor.store import held, provenance
from monitor.store.places import Places
from monitor.store.series import StoredSeries, load_series
from monitor.terms import DAY_S, Basis

# A total that falls by this much, and to under half, has started again. Survey noise does neither.
RESTART_MM = 2.0
OTHER_TARGET_MM = 100.0  # an elevation or a length this far from the last is of another place
LONG_GAP_D = 14  # the usual intervals are shorter, so an increment of zero after it is a first reading
_STARTS_AGAIN = say(
    "{section} {point} is a former name, and starts again here. If it is new, release the name; "
    "if not, accept it"
).hinted(say("See 'monitor renamings --help', or repeat this with --accept."))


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
    doubted = set() if accept else _held_names(db)
    for named in np.unique(named_id[is_followed]).tolist():
        own, former = named_id == named, places.points[named]
        point, first = places.present_point(former), rows[own].iloc[0]
        is_section = former.merged_into is None and name_key(former.name) == name_key(point.name)
        old, new = (
            (places.label(one.section_id) if is_section else places.point_label(one.id))
            for one in (former, point)
        )
        batch.warnings.append(say("{old} is stored under {new}, as it was renamed.", old=old, new=new))
        if point.id in series and not accept:
            is_doubted = (section_key(first["section"]), name_key(first["point"])) in doubted
            restarts[own] = _starts_again(rows[own], series[point.id], is_doubted)
    # A reading that was excluded to allow a merge is still in the workbook.
    set_aside = provenance.set_aside_by_merges(db)
    is_settled = np.array(
        [
            key in set_aside
            for key in zip(named_id, rows["time_s"], rows["amount_mm"].astype(float).round(5), strict=True)
        ]
    )
    rows = rows.assign(named_point_id=pd.Series(named_id, rows.index, object).where(is_followed, None))
    batch.account.offered.update(["accept"] if restarts.any() else [])
    return hold_where(rows[~is_settled], restarts[~is_settled], _STARTS_AGAIN, batch, zone)


def _held_names(db: Connection) -> set[tuple[str, str]]:
    """Return the former names whose restart still awaits an answer. Their next readings wait with it."""
    return {
        (section_key(section), name_key(point))
        for row in held.waiting(db)
        if _STARTS_AGAIN.template in (row.phrase or "")
        for _, section, point, _ in Awaited.of(row).readings
    }


def _starts_again(rows: pd.DataFrame, stored: StoredSeries, is_doubted: bool) -> NDArray[np.bool_]:
    """Return the rows after the stored readings, if the first of them does not go on from those."""
    later, last_mm = rows[rows["time_s"] > stored.time_s[-1]], float(stored.amount_mm[-1])
    if later.empty:
        return np.zeros(len(rows), bool)
    first = later.loc[later["time_s"].idxmin()]
    starts_at_zero = first["amount_mm"] == 0 and len(later) == len(rows)
    if first["basis"] == Basis.INCREMENT:
        is_new = starts_at_zero and first["time_s"] - stored.time_s[-1] > LONG_GAP_D * DAY_S
    elif first["basis"] != stored.basis[-1]:
        is_new = starts_at_zero
    elif first["basis"] == Basis.ABSOLUTE:
        is_new = abs(first["amount_mm"] - last_mm) > OTHER_TARGET_MM
    else:
        has_fallen = abs(first["amount_mm"]) < min(abs(last_mm) / 2, abs(last_mm) - RESTART_MM)
        is_new = has_fallen or (starts_at_zero and abs(last_mm) >= RESTART_MM / 2)
    return rows.index.isin(later.index) & bool(is_new or is_doubted)


def placed_events(places: Places, rows: pd.DataFrame) -> pd.DataFrame:
    """Return events with the id of their section and the key of their point, under the present names."""
    section_ids, keys = [], []
    for row in rows.itertuples():
        section = places.present_section(places.ensure_section(row.section, row.drive))
        point = places.find_point(section.id, row.point)
        section_ids.append(point.section_id if point else section.id)
        keys.append(name_key(point.name if point else row.point))
    return rows.assign(section_id=np.array(section_ids, int), point_key=pd.Series(keys, rows.index, object))
