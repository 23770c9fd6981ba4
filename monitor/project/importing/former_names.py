"""Check the readings that come under the former name of a section or a point.

They go to the section or the point that it became. But a chainage that was once mistyped may one day be a
real section's, whose readings must not join the old one's. So a series that starts again is held.
"""

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection

from monitor.chainage import name_key, section_key
from monitor.ingest.reduction.plausibility import hold_where
from monitor.phrases import Phrase, say
from monitor.project.importing.expected_readings import ExpectedReadings
from monitor.project.importing.open_import import OpenImport, PlacedReadings
from monitor.store import held, provenance
from monitor.store.places import Places, PointPlace
from monitor.store.series import StoredSeries, load_series
from monitor.store.tables import AMOUNT_DECIMALS
from monitor.terms import DAY_S, Basis

# A total that falls by this much, and to under this share of itself, has started again. Noise does neither.
RESTART_FALL_MM = 2.0
RESTART_SHARE = 0.5
LEAST_TOTAL_BEFORE_ZERO_MM = 1.0  # a smaller total can return to exactly zero by noise
OTHER_PLACE_MM = 100.0  # an elevation or a length this far from the last is of another place
LONG_GAP_D = 14  # the usual intervals are shorter, so an increment of zero after it is a first reading

# A held entry has no code for its fault, so `_names_held_for_restart` knows these entries by this template,
# which is stored with them. If it is reworded, that function must also look for the old words.
RESTART_REASON = say(
    "{section} {point} is a former name, and starts again here. If it is new, release the name; "
    "if not, accept it"
).with_hint(say("See 'monitor renamings --help', or repeat this with --accept."))


def check_former_names(current_import: OpenImport, rows: PlacedReadings) -> PlacedReadings:
    """Warn of each former name, hold the series that start again under one, and return the other rows."""
    db, places, accept = current_import.db, current_import.places, current_import.options.accept
    named_id = rows["named_point_id"].to_numpy()
    if not (is_former_name := named_id != rows["point_id"].to_numpy()).any():
        return rows
    series = load_series(db, rows["section_id"][is_former_name].unique().tolist())
    held_names = set() if accept else _names_held_for_restart(db)
    is_restart = np.zeros(len(rows), bool)
    for former_id in np.unique(named_id[is_former_name]).tolist():
        former = places.points[former_id]
        point, has_name = places.present_point(former), named_id == former_id
        current_import.batch.warnings.append(_renaming_warning(places, former, point))
        if point.id in series and not accept:
            first = rows[has_name].iloc[0]
            is_held_already = (section_key(first["section"]), name_key(first["point"])) in held_names
            is_restart[has_name] = _restarted_rows(rows[has_name], series[point.id], is_held_already)
    if is_restart.any():
        current_import.offer("accept")
    is_kept = ~_excluded_before_a_merge(db, rows)
    return hold_where(
        rows[is_kept], is_restart[is_kept], RESTART_REASON, current_import.batch, current_import.zone
    )


def _renaming_warning(places: Places, former: PointPlace, present: PointPlace) -> Phrase:
    """Return where a former name's readings go. It names only the sections if the point kept its name."""
    if former.merged_into is None and name_key(former.name) == name_key(present.name):
        old, new = places.label(former.section_id), places.label(present.section_id)
    else:
        old, new = places.point_label(former.id), places.point_label(present.id)
    return say("{old} is stored under {new}, as it was renamed.", old=old, new=new)


def _excluded_before_a_merge(db: Connection, rows: PlacedReadings) -> NDArray[np.bool_]:
    """Flag the readings that were excluded to allow a merge. The workbook still has them."""
    excluded = provenance.excluded_before_merges(db)
    amount_mm = rows["amount_mm"].round(AMOUNT_DECIMALS)
    readings = zip(rows["named_point_id"], rows["time_s"], amount_mm, strict=True)
    return np.array([reading in excluded for reading in readings])


def _names_held_for_restart(db: Connection) -> set[tuple[str, str]]:
    """Return the keys of each section and point whose restart is still held. Later readings wait with it."""
    return {
        (section_key(section), name_key(point))
        for entry in held.waiting(db)
        if RESTART_REASON.template in (entry.phrase or "")
        for _, section, point, _ in ExpectedReadings.from_json(entry.awaited).readings
    }


def _restarted_rows(rows: PlacedReadings, stored: StoredSeries, is_held_already: bool) -> NDArray[np.bool_]:
    """Flag one name's rows after the stored readings, if the first of them does not go on from those."""
    later, last_mm = rows[rows["time_s"] > stored.time_s[-1]], float(stored.amount_mm[-1])
    if later.empty:
        return np.zeros(len(rows), bool)
    first = later.loc[later["time_s"].idxmin()]
    starts_at_zero = first["amount_mm"] == 0 and len(later) == len(rows)
    if first["basis"] == Basis.INCREMENT:
        is_restart = starts_at_zero and first["time_s"] - stored.time_s[-1] > LONG_GAP_D * DAY_S
    elif first["basis"] != stored.basis[-1]:
        is_restart = starts_at_zero
    elif first["basis"] == Basis.ABSOLUTE:
        is_restart = abs(first["amount_mm"] - last_mm) > OTHER_PLACE_MM
    else:
        has_fallen = abs(first["amount_mm"]) < min(
            RESTART_SHARE * abs(last_mm), abs(last_mm) - RESTART_FALL_MM
        )
        is_restart = has_fallen or (starts_at_zero and abs(last_mm) >= LEAST_TOTAL_BEFORE_ZERO_MM)
    return rows.index.isin(later.index) & bool(is_restart or is_held_already)
