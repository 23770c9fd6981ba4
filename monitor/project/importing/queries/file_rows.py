"""Query what only the file itself shows: its other columns, its sheets, and the rows that it has lost."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitor.phrases import Phrase, joined, say
from monitor.project.importing.queries.changed_readings import ChangedReadings
from monitor.store import provenance
from monitor.terms import Basis

RAW_AGREEMENT_MM = 2.0  # a tape's temperature explains a difference of up to this much
SAME_TARGET_MM = 1000.0  # raw values that are further apart are of two targets, or one is no raw value
SPARE_SHEET_CHANGES = 1  # a point's readings may go back to an earlier sheet once, as for a late entry


def find_totals_behind_increments(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each total that was not brought up to date, and so hides the increment that stands beside it."""
    rows, jump_mm = changed.imported.rows, changed.current_import.jump_mm
    for row in rows[rows["increment_mm"] >= jump_mm].itertuples():
        if not changed.includes(row.point_id, row.time_s):
            continue
        series = changed.series[row.point_id]
        index = int(np.searchsorted(series.time_s, row.time_s))
        step_mm = abs(series.value_mm[index] - series.value_mm[index - 1])
        if index and row.increment_mm - step_mm >= jump_mm:
            yield say(
                "{reading}: the increment is {increment:.1f} mm, but the total has changed by "
                "{step:.1f}. The total is used: correct it if it is wrong.",
                reading=changed.reading_name(row.point_id, row.time_s),
                increment=row.increment_mm,
                step=step_mm,
            )


def find_totals_unlike_raw_values(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each point whose first row in the file has moved otherwise in its total than in its raw value.

    That row counts from the sheet's own total, and only the stored reading before it can check that.
    """
    rows = changed.imported.rows
    has_both = (rows["mm_per_raw"] > 0) & (rows["basis"] == Basis.TOTAL)
    first_rows = rows[has_both].sort_values("time_s").drop_duplicates("point_id")
    is_changed = [changed.includes(row.point_id, row.time_s) for row in first_rows.itertuples()]
    if not any(is_changed):
        return
    first_rows = first_rows[is_changed]
    stored = provenance.load_in_use(changed.current_import.db, first_rows["point_id"].tolist())
    with_reading_before = pd.merge_asof(
        first_rows,
        pd.DataFrame(stored._asdict()),
        on="time_s",
        by="point_id",
        allow_exact_matches=False,
        suffixes=("", "_before"),
    )
    for row in with_reading_before.itertuples():
        raw_step_mm = (row.raw_value_before - row.raw_value) * row.mm_per_raw
        total_step_mm = row.amount_mm - row.amount_mm_before
        if abs(raw_step_mm) < SAME_TARGET_MM and abs(raw_step_mm - total_step_mm) > RAW_AGREEMENT_MM:
            yield say(
                "{reading}: the raw value has moved {raw:.1f} mm since the reading before, and the "
                "total {total:.1f} mm. The total is used: correct it if it is wrong.",
                reading=changed.reading_name(row.point_id, row.time_s),
                raw=raw_step_mm,
                total=total_step_mm,
            )


def find_alternating_sheets(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each point whose readings take turns between sheets. It may be two points with one name."""
    rows = changed.imported.rows
    if rows["sheet"].nunique() <= 1:
        return
    for point_id, sheets in rows.sort_values("time_s").groupby("point_id")["sheet"]:
        run_count = (sheets != sheets.shift()).sum()
        if point_id in changed.times_s and run_count > sheets.nunique() + SPARE_SHEET_CHANGES:
            yield say(
                "{point} takes turns between the sheets {sheets}. If they are two drives, undo this "
                "import and name them.",
                point=changed.point_name(point_id),
                sheets=joined(sheets.unique()[:2], " and "),
            )


def find_removed_rows(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each reading in use that has left a growing workbook, as when its date was corrected."""
    if not changed.imported.has_repeats:
        return
    current_import, identity = changed.current_import, ["point_id", "time_s"]
    stored = pd.DataFrame(
        provenance.load_in_use(
            current_import.db, list(changed.times_s), current_import.source.file_name
        )._asdict()
    )
    in_file = pd.MultiIndex.from_frame(changed.imported.rows[identity])
    is_in_file = pd.MultiIndex.from_frame(stored[identity]).isin(in_file)
    # A file that has dropped a point's oldest row is a moving window, and is expected to lose rows.
    is_oldest = ~stored["point_id"].duplicated()
    keeps_oldest = stored["point_id"].isin(stored["point_id"][is_oldest & is_in_file])
    for row in stored[keeps_oldest & ~is_in_file].itertuples():
        yield say(
            "{reading} is no longer in this file, and is still in use. If it was a mistake, exclude it.",
            reading=changed.reading_name(row.point_id, row.time_s),
        ).with_hint(say("Use: monitor exclude {id}", id=int(row.id)))
