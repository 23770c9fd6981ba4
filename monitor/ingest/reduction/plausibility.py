"""Hold back the rows that cannot be right. A large movement is not one of them: it may be the collapse."""

from collections.abc import Mapping
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.phrases import Phrase, say
from monitor.terms import DAY_S, Basis

CLOCK_SLACK_S = 3600
LARGEST_MM = 5000.0
REPEAT_SPREAD_MM = 2.0
YEAR_D = 365.25
NEAR_D = 40  # a date this near its neighbours, but for whole years, has the wrong year
APART_D = 200


def hold_where(
    rows: pd.DataFrame, bad: object, reason: Phrase, batch: Batch, zone: ZoneInfo, keys_are_sound: bool = True
) -> pd.DataFrame:
    """Hold the bad rows, and return the others. The open fields of `reason` are columns, or `time`."""
    flags = np.asarray(bad, bool)
    if not flags.any():
        return rows
    held = rows[flags].assign(time=[clock.shown(time_s, zone) for time_s in rows["time_s"][flags]])
    batch.hold(
        held,
        reason,
        [name for name in ("time", "section", "point", "raw_value", "chainage_m") if name in held],
        keys_are_sound,
    )
    return rows[~flags]


def possible(rows: pd.DataFrame, now_s: int, batch: Batch, zone: ZoneInfo) -> pd.DataFrame:
    """Hold the rows that are in the future or larger than any movement, and return the others."""
    is_future = rows["time_s"] > now_s + CLOCK_SLACK_S
    rows = hold_where(rows, is_future, say("{time} is in the future"), batch, zone, keys_are_sound=False)
    if "amount_mm" not in rows:
        return rows
    size_mm = rows["amount_mm"].abs().astype(float)
    impossible = (rows["basis"] != Basis.ABSOLUTE) & (size_mm > LARGEST_MM)
    reason = say(
        "{raw_value:g} is no possible movement; check the unit, and whether it is a length or an elevation"
    )
    return hold_where(rows, impossible, reason, batch, zone)


def wrong_years(rows: pd.DataFrame, owner: str, known_s: Mapping[int, tuple[int, int]]) -> np.ndarray:
    """`known_s` is the span of each owner's stored readings. Rows must be in the file's order."""
    wrong, times_d = np.zeros(len(rows), bool), rows["time_s"].to_numpy(float) / DAY_S
    for key, at in rows.groupby(owner).indices.items():
        time_d = times_d[at]
        # A row a year from both its neighbours, which are close together.
        before, after = np.roll(time_d, 1), np.roll(time_d, -1)
        lone = (np.abs(after - before) < 2 * NEAR_D) & _years_off(time_d, before, before)
        wrong[at[1:-1]] = lone[1:-1]
        # A run of rows away from the rest, which whole years would bring back to them.
        days = np.unique(time_d)
        runs = np.split(days, np.flatnonzero(np.diff(days) > APART_D) + 1)
        main = max(runs, key=len)
        start_d, end_d = (main[0], main[-1]) if key not in known_s else np.array(known_s[key]) / DAY_S
        if key in known_s or len(main) >= 3:
            for run in runs:
                if len(run) <= max(len(main) / 2, 3) and (
                    run[0] > end_d + APART_D or run[-1] < start_d - APART_D
                ):
                    # Only the next reading can have the wrong year, not one from the middle of the record.
                    near_d = (
                        (end_d, end_d)
                        if run[0] > end_d and at[time_d == run[0]][0] >= at[time_d <= end_d].max(initial=0)
                        else (start_d, end_d)
                    )
                    wrong[at] |= np.isin(time_d, run) & _years_off(time_d, *near_d) & (end_d - start_d > 1)
    return wrong


def _years_off(time_d: np.ndarray, start_d: float | np.ndarray, end_d: float | np.ndarray) -> np.ndarray:
    years = np.round((time_d - (start_d + end_d) / 2) / YEAR_D)
    moved_d = time_d - years * YEAR_D
    return (years != 0) & (moved_d > start_d - NEAR_D) & (moved_d < end_d + NEAR_D)


def one_each(
    rows: pd.DataFrame, identity: list[str], value: str, batch: Batch, zone: ZoneInfo
) -> pd.DataFrame:
    """Repeated sights that agree are averaged. Of other rows that disagree, the first stands."""
    if not rows.duplicated(identity).any():
        return rows
    same = rows.groupby(identity)
    first = same[value].transform("first")
    differs = rows[value] != first
    if "basis" in rows:
        sights = rows["basis"] == Basis.ABSOLUTE
        differs = (rows[value] - first).abs() > np.where(sights, REPEAT_SPREAD_MM, 1e-6)
        agreed = rows[~differs].groupby(identity)[["amount_mm", "raw_value"]].transform("mean")
        rows = rows.assign(**{name: agreed[name].reindex(rows.index).fillna(rows[name]) for name in agreed})
        # Two equal increments may be two shifts' movement, or one row typed twice.
        again = (
            rows.duplicated([*identity, "sheet"]) & (rows["basis"] == Basis.INCREMENT) & (rows[value] != 0)
        )
        differs |= again
    rows = rows.assign(first_row=same["row"].transform("first"), first_sheet=same["sheet"].transform("first"))
    is_own_sheet = rows["first_sheet"] == rows["sheet"]
    on_own = say("row {first_row} already has a value for the same time, {time}")
    on_other = say("row {first_row} of sheet '{first_sheet}' already has a value for the same time, {time}")
    for where, reason in ((is_own_sheet, on_own), (~is_own_sheet, on_other)):
        hold_where(rows, differs & where, reason, batch, zone, keys_are_sound=False)
    return rows[~differs].drop_duplicates(identity)
