"""What an import's new readings show when set beside those already stored. Each check yields warnings."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.measurements.copies import copies
from monitor.measurements.screening import screen
from monitor.store import provenance
from monitor.store.places import Places
from monitor.store.series import load_series
from monitor.terms import DAY_S, Basis

RAW_AGREEMENT_MM = 2.0  # a tape's temperature explains up to this much
SAME_TARGET_MM = 1000.0


class CrossCheck:
    def __init__(self, db: Connection, places: Places, zone: ZoneInfo, fresh: pd.DataFrame) -> None:
        """`fresh` has the `point_id` and `time_s` of each new or corrected reading."""
        self.db, self.places, self.zone, self.series = db, places, zone, load_series(db)
        self.fresh = {
            id_: times_s.to_numpy()
            for id_, times_s in fresh.groupby("point_id")["time_s"]
            if id_ in self.series
        }

    def _at(self, point_id: int, time_s: float) -> str:
        return f"{self.places.point_label(point_id)} at {clock.shown(time_s, self.zone)}"

    def jumps(self, least_mm: float) -> Iterator[str]:
        """So that the surveyor hears at once of a number that may be mistyped."""
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            if np.abs(np.diff(own.value_mm)).max(initial=0) < least_mm:
                continue
            screened = screen(own.time_s / DAY_S, own.value_mm)
            for index in np.flatnonzero(
                (np.abs(screened.off_trend_mm) >= least_mm) & np.isin(own.time_s, times_s)
            ):
                when, jump_mm = clock.shown(own.time_s[index], self.zone), screened.off_trend_mm[index]
                told = f"{self.places.point_label(point_id)} jumps {jump_mm:+.1f} mm at {when}."
                if screened.blunder[index]:
                    yield f"{told} Later readings take it back, so the fit leaves it out."
                elif index == len(own.time_s) - 1:
                    yield f"{told} Confirm by re-reading."

    def copies(self) -> Iterator[str]:
        ids = sorted(self.series, key=lambda id_: self.series[id_].time_s[0])
        section_ids = [self.places.points[id_].section_id for id_ in ids]
        for copy in copies([self.series[id_].value_mm for id_ in ids], section_ids):
            if {ids[copy.series], ids[copy.original]} & self.fresh.keys():
                one, other = (self.places.point_label(ids[index]) for index in (copy.series, copy.original))
                yield f"{one} repeats {copy.increments} increments of {other} exactly. Were they copied?"

    def carried(self) -> Iterator[str]:
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            for index in own.carried:
                if own.time_s[index] in times_s:
                    yield (
                        f"{self._at(point_id, own.time_s[index])} starts "
                        f"from a new zero, so it keeps the total of "
                        f"{own.value_mm[index]:.1f} mm. Any movement since "
                        f"the reading before is not measured."
                    )

    def against_raw(self, rows: pd.DataFrame) -> Iterator[str]:
        """A point's first row in a file counts from the sheet's own total. The stored raw value checks it."""
        first = (
            rows[(rows["mm_per_raw"] > 0) & (rows["basis"] == Basis.TOTAL)]
            .sort_values("time_s")
            .drop_duplicates("point_id")
        )
        first = first[
            np.array([row.time_s in self.fresh.get(row.point_id, ()) for row in first.itertuples()], bool)
        ]
        if first.empty:
            return
        stored = provenance.in_use(self.db, first["point_id"].tolist())
        pairs = pd.merge_asof(
            first.astype({"time_s": "int64", "point_id": "int64"}),
            stored,
            on="time_s",
            by="point_id",
            allow_exact_matches=False,
            suffixes=("", "_before"),
        )
        for row in pairs.itertuples():
            raw_mm, written_mm = (
                (row.raw_value_before - row.raw_value) * row.mm_per_raw,
                row.amount_mm - row.amount_mm_before,
            )
            if abs(raw_mm) < SAME_TARGET_MM and abs(raw_mm - written_mm) > RAW_AGREEMENT_MM:
                yield (
                    f"{self._at(row.point_id, row.time_s)}: "
                    f"the raw value has moved {raw_mm:.1f} mm since the "
                    f"reading before, and the total {written_mm:.1f} mm. "
                    f"The total is used: correct it if it is wrong."
                )

    def interleaved(self, rows: pd.DataFrame) -> Iterator[str]:
        """Sheets that take turns at one point are more likely two points with one name."""
        if rows["sheet"].nunique() < 2:
            return
        rows = rows.drop_duplicates(["point_id", "time_s"], keep=False).sort_values("time_s")
        for point_id, sheets in rows.groupby("point_id")["sheet"]:
            if point_id in self.fresh and (sheets != sheets.shift()).sum() > sheets.nunique() + 1:
                yield (
                    f"{self.places.point_label(point_id)} takes turns between the sheets "
                    f"{' and '.join(sheets.unique()[:2])}. If they are "
                    f"two drives, undo this import and name them."
                )

    def gone(self, rows: pd.DataFrame, file_name: str) -> Iterator[str]:
        """Readings that have left a growing workbook, as when a date is corrected."""
        keys = ["point_id", "time_s"]
        stored = provenance.in_use(self.db, list(self.fresh), file_name)
        stored["kept"] = pd.MultiIndex.from_frame(stored[keys]).isin(pd.MultiIndex.from_frame(rows[keys]))
        # A file that has dropped its oldest rows is a moving window.
        whole = stored["point_id"].isin(stored.drop_duplicates("point_id").query("kept")["point_id"])
        for row in stored[whole & ~stored["kept"]].itertuples():
            yield (
                f"{self._at(row.point_id, row.time_s)} is no longer in this file, and is still in use. "
                f"If it was a mistake: monitor exclude {row.id}"
            )
