"""Hold back the rows that cannot be right. A large movement is not one of them: it may be the collapse."""

from collections.abc import Mapping
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.ingest.cells.sheet import Codes, Flags, Floats
from monitor.phrases import Phrase, say
from monitor.terms import DAY_S, Basis

CLOCK_SLACK_S = 3600  # an instrument's clock may be this far ahead, as one on summer time is
MAX_MOVEMENT_MM = 5000.0  # a larger movement is a length or an elevation, or is in another unit
REPEAT_SPREAD_MM = 2.0  # repeated sights of one point agree within this, unless one is a blunder
FLOAT_ERROR_MM = 1e-6

# A date has the wrong year if it is far from the others, and whole years would bring it near them.
YEAR_D = 365.25
NEAR_D = 40  # a little more than the interval of monthly readings
FAR_D = 200  # more than half a year, so that another year is nearer
MIN_MAIN_DATES = 3  # fewer dates of a file do not show which year is the right one
FEW_DATES = 3  # a run of so few may be mistyped, however short the main run is


def hold_where(
    rows: pd.DataFrame, bad: object, reason: Phrase, batch: Batch, zone: ZoneInfo, keys_are_sound: bool = True
) -> pd.DataFrame:
    """Hold the bad rows, and return the others.

    The unfilled fields of `reason` are columns of the rows, or `time`. `keys_are_sound` is false where the
    time or the names of a bad row may themselves be wrong.
    """
    is_bad = np.asarray(bad, bool)
    if not is_bad.any():
        return rows
    held = rows[is_bad].assign(time=[clock.minute_text(time_s, zone) for time_s in rows["time_s"][is_bad]])
    batch.hold_rows(
        held,
        reason,
        [name for name in ("time", "section", "point", "raw_value", "chainage_m") if name in held],
        keys_are_sound,
    )
    return rows[~is_bad]


def hold_impossible_rows(rows: pd.DataFrame, now_s: int, batch: Batch, zone: ZoneInfo) -> pd.DataFrame:
    """Hold the rows that are in the future or larger than any movement, and return the others."""
    is_future = rows["time_s"] > now_s + CLOCK_SLACK_S
    rows = hold_where(rows, is_future, say("{time} is in the future"), batch, zone, keys_are_sound=False)
    if "amount_mm" not in rows:
        return rows
    size_mm = rows["amount_mm"].abs().astype(float)
    impossible = (rows["basis"] != Basis.ABSOLUTE) & (size_mm > MAX_MOVEMENT_MM)
    reason = say(
        "{raw_value:g} is no possible movement; check the unit, and whether it is a length or an elevation"
    )
    return hold_where(rows, impossible, reason, batch, zone)


def flag_wrong_years(rows: pd.DataFrame, owner: str, known_s: Mapping[int, tuple[int, int]]) -> Flags:
    """Return which rows seem to have a mistyped year. The rows must be in the file's order.

    `owner` is the column of their section or drive, and `known_s` the span of each one's stored times.
    """
    is_wrong, all_times_d = np.zeros(len(rows), bool), rows["time_s"].to_numpy(float) / DAY_S
    for owner_id, indices in rows.groupby(owner).indices.items():
        times_d = all_times_d[indices]
        is_wrong[indices] = _is_lone_wrong_year(times_d) | _is_in_wrong_run(
            times_d, indices, known_s.get(owner_id)
        )
    return is_wrong


def _is_lone_wrong_year(times_d: Floats) -> Flags:
    """Return which rows are whole years from both their neighbours, while those are close together."""
    is_wrong, before_d, after_d = np.zeros(len(times_d), bool), times_d[:-2], times_d[2:]
    is_wrong[1:-1] = (np.abs(after_d - before_d) < 2 * NEAR_D) & _is_years_off(
        times_d[1:-1], before_d, before_d
    )
    return is_wrong


def _is_in_wrong_run(times_d: Floats, indices: Codes, stored_span_s: tuple[int, int] | None) -> Flags:
    """Return which rows are in a short run of dates that whole years would bring back to the record.

    The record is the span of the stored times, or else of the file's longest run.
    """
    is_wrong, distinct_d = np.zeros(len(times_d), bool), np.unique(times_d)
    runs = np.split(distinct_d, np.flatnonzero(np.diff(distinct_d) > FAR_D) + 1)
    main = max(runs, key=len)
    start_d, end_d = np.array(stored_span_s) / DAY_S if stored_span_s else (main[0], main[-1])
    if end_d - start_d <= 1 or (not stored_span_s and len(main) < MIN_MAIN_DATES):
        return is_wrong
    for run in runs:
        is_far = run[0] > end_d + FAR_D or run[-1] < start_d - FAR_D
        if is_far and len(run) <= max(len(main) / 2, FEW_DATES):
            # A later date below all the record's rows can stand only for the next reading.
            is_last = run[0] > end_d and indices[times_d == run[0]][0] >= indices[times_d <= end_d].max(
                initial=0
            )
            is_wrong |= np.isin(times_d, run) & _is_years_off(times_d, end_d if is_last else start_d, end_d)
    return is_wrong


def _is_years_off(times_d: Floats, start_d: float | Floats, end_d: float | Floats) -> Flags:
    """Return which times a whole number of years, other than none, would bring near a span."""
    years = np.round((times_d - (start_d + end_d) / 2) / YEAR_D)
    shifted_d = times_d - years * YEAR_D
    return (years != 0) & (shifted_d > start_d - NEAR_D) & (shifted_d < end_d + NEAR_D)


def merge_duplicate_rows(
    rows: pd.DataFrame, identity: list[str], value: str, batch: Batch, zone: ZoneInfo
) -> pd.DataFrame:
    """Return one row for each `identity`, and hold the later rows whose `value` differs from the first.

    Repeated sights that agree are averaged.
    """
    if not rows.duplicated(identity).any():
        return rows
    by_identity = rows.groupby(identity)
    first = by_identity[value].transform("first")
    differs = rows[value] != first
    if "basis" in rows:
        is_sight = rows["basis"] == Basis.ABSOLUTE
        differs = (rows[value] - first).abs() > np.where(is_sight, REPEAT_SPREAD_MM, FLOAT_ERROR_MM)
        agreed = rows[~differs].groupby(identity)[["amount_mm", "raw_value"]].transform("mean")
        rows = rows.assign(**{name: agreed[name].reindex(rows.index).fillna(rows[name]) for name in agreed})
        # Two equal increments may be two shifts' movement, or one row typed twice.
        is_repeated_increment = (
            rows.duplicated([*identity, "sheet"]) & (rows["basis"] == Basis.INCREMENT) & (rows[value] != 0)
        )
        differs |= is_repeated_increment
    rows = rows.assign(
        first_row=by_identity["row"].transform("first"), first_sheet=by_identity["sheet"].transform("first")
    )
    is_own_sheet = rows["first_sheet"] == rows["sheet"]
    on_own_sheet = say("row {first_row} already has a value for the same time, {time}")
    on_other_sheet = say(
        "row {first_row} of sheet '{first_sheet}' already has a value for the same time, {time}"
    )
    for where, reason in ((is_own_sheet, on_own_sheet), (~is_own_sheet, on_other_sheet)):
        hold_where(rows, differs & where, reason, batch, zone, keys_are_sound=False)
    return rows[~differs].drop(columns=["first_row", "first_sheet"]).drop_duplicates(identity)
