"""What an import's new readings show when set beside those already stored. They are stored, and queried."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.chainage import name_key
from monitor.ingest.wording import WITH_REZERO, sentences
from monitor.measurements.copies import copies
from monitor.measurements.screening import screen
from monitor.phrases import Phrase, joined, say
from monitor.project.editing.total_changes import shifted_totals
from monitor.store import alerts, provenance
from monitor.store.places import Places
from monitor.store.series import StoredSeries, load_series
from monitor.terms import DAY_S, Basis

RAW_AGREEMENT_MM = 2.0  # a tape's temperature explains up to this much
SAME_TARGET_MM = 1000.0
NEAR_ZERO_SHARE = 0.15  # of the total before
CONTINUES_WITHIN_D = 10.0  # a new point may carry on a series that was last read this long ago
CONTINUES_WITHIN_MM, CONTINUES_WITHIN_SHARE = 2.0, 0.25
LEAST_CONTINUED_MM = 3.0  # a first reading below this may be an honest zero
MOST_MISDATED = 3  # more new readings among the stored ones are an old part of the record
LEAST_DOUBLED = 4  # different values; two points can share fewer by chance
FINE_MM = 0.2  # a series that stays below this, in four decimals, is in metres
OTHER_TARGET_MM = 20.0  # no opening widens by this much between two surveys
EASED_MM = 0.5  # a correction by less changes no level that matters


class CrossCheck:
    """Each method yields the queries of one kind."""

    def __init__(
        self, db: Connection, places: Places, zone: ZoneInfo, fresh: pd.DataFrame, jump_mm: float
    ) -> None:
        """`fresh` has the `point_id` and `time_s` of each new or corrected reading."""
        self.db, self.places, self.zone, self.series = db, places, zone, load_series(db)
        self.jump_mm = jump_mm
        self.fresh = {
            id_: times_s.to_numpy()
            for id_, times_s in fresh.groupby("point_id")["time_s"]
            if id_ in self.series
        }

    def _at(self, point_id: int, time_s: float) -> Phrase:
        return say(
            "{point} at {time}", point=self.places.point_label(point_id), time=clock.shown(time_s, self.zone)
        )

    def jumps(self) -> Iterator[Phrase]:
        """So that the surveyor hears at once of a number that may be mistyped."""
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            if np.abs(np.diff(own.value_mm)).max(initial=0) < self.jump_mm:
                continue
            screened = screen(own.time_s / DAY_S, own.value_mm)
            for index in np.flatnonzero(
                (np.abs(screened.off_trend_mm) >= self.jump_mm) & np.isin(own.time_s, times_s)
            ):
                when, jump_mm = clock.shown(own.time_s[index], self.zone), screened.off_trend_mm[index]
                told = say(
                    "{point} jumps {jump:+.1f} mm at {time}.",
                    point=self.places.point_label(point_id),
                    jump=jump_mm,
                    time=when,
                )
                if screened.blunder[index]:
                    yield sentences(told, say("Later readings take it back, so the fit leaves it out."))
                elif index == len(own.time_s) - 1:
                    yield sentences(told, say("Confirm by re-reading."))

    def copies(self) -> Iterator[Phrase]:
        ids = sorted(self.series, key=lambda id_: self.series[id_].time_s[0])
        section_ids = [self.places.points[id_].section_id for id_ in ids]
        for copy in copies([self.series[id_].value_mm for id_ in ids], section_ids):
            if {ids[copy.series], ids[copy.original]} & self.fresh.keys():
                one, other = (self.places.point_label(ids[index]) for index in (copy.series, copy.original))
                yield say(
                    "{point} repeats {count} increments of {other} exactly. Were they copied?",
                    point=one,
                    count=int(copy.increments),
                    other=other,
                )

    def carried(self) -> Iterator[Phrase]:
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            for index in own.carried:
                if own.time_s[index] in times_s:
                    yield (
                        say(
                            "{reading} starts from a new zero, so it keeps the total of {total:.1f} mm. Any "
                            "movement since the reading before is not measured.",
                            reading=self._at(point_id, own.time_s[index]),
                            total=own.value_mm[index],
                        )
                    )

    def new_targets(self) -> Iterator[Phrase]:
        """Tell of an increment that a new zero leaves out, and of a leap that looks like a new target."""
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            is_fresh, step_mm = np.isin(own.time_s, times_s), np.diff(own.value_mm, prepend=own.value_mm[0])
            for index in own.carried:
                if (
                    is_fresh[index]
                    and own.basis[index] == Basis.INCREMENT
                    and own.amount_mm[index] >= EASED_MM
                ):
                    yield say(
                        "{reading}: its increment of {step:.1f} mm is not in the total, as it spans the "
                        "change of target. If the ground did move so, undo the record of that change.",
                        reading=self._at(point_id, own.time_s[index]),
                        step=own.amount_mm[index],
                    )
            for index in np.flatnonzero(
                is_fresh & (own.basis == Basis.ABSOLUTE) & (step_mm <= -OTHER_TARGET_MM)
            )[:1]:
                yield say(
                    "{reading} moves back by {step:.1f} mm. If the target was replaced, record that.",
                    reading=self._at(point_id, own.time_s[index]),
                    step=-step_mm[index],
                ).hinted(WITH_REZERO)

    def between_increments(self) -> Iterator[Phrase]:
        """An increment after a reading of another kind may count from that, or from the increment before."""
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            at = np.flatnonzero(own.basis == Basis.INCREMENT)
            for before, index in np.column_stack([at[:-1], at[1:]])[np.diff(at) > 1].tolist():
                either_mm = own.value_mm[[before, index - 1]] + own.amount_mm[index]
                if own.time_s[index] in times_s and np.ptp(either_mm) >= RAW_AGREEMENT_MM:
                    yield say(
                        "{reading}: its increment gives a total of {total:.1f} mm. The reading of {time} "
                        "lies between it and the increment before, so the total may be {other:.1f} mm. If "
                        "so, type that total in the increment's place.",
                        reading=self._at(point_id, own.time_s[index]),
                        total=own.value_mm[index],
                        other=either_mm[np.abs(either_mm - own.value_mm[index]).argmax()],
                        time=clock.shown(own.time_s[index - 1], self.zone),
                    )

    def returns_to_zero(self) -> Iterator[Phrase]:
        """A total that falls to nothing and stays there has a new target, or has become an increment."""
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            size_mm = np.abs(own.value_mm)
            before_mm = np.minimum(size_mm[:-2], size_mm[1:-1])
            is_low = size_mm[2:] <= NEAR_ZERO_SHARE * size_mm[1:-1]
            for index in (
                np.flatnonzero(is_low & (size_mm[1:-1] >= self.jump_mm) & (before_mm > size_mm[1:-1] / 3)) + 2
            ):
                is_taken_back = (size_mm[index + 1 : index + 2] > 0.8 * size_mm[index - 1]).any()
                if own.time_s[index] in times_s and not is_taken_back:
                    yield say(
                        "{reading} returns to zero from {total:.1f} mm. If the target was replaced, record a "
                        "new target. If the value is an increment or no reading, correct it.",
                        reading=self._at(point_id, own.time_s[index]),
                        total=own.value_mm[index - 1],
                    ).hinted(WITH_REZERO)

    def misdated(self) -> Iterator[Phrase]:
        """Today's movement under an earlier date would pass for an old blunder, and raise nothing."""
        for point_id, times_s in self.fresh.items():
            own = self.series[point_id]
            if len(times_s) == len(own.time_s):
                continue
            is_old = ~np.isin(own.time_s, times_s)
            among = np.flatnonzero(~is_old & (own.time_s < own.time_s[is_old].max(initial=0)))
            for index in among if len(among) <= MOST_MISDATED else ():
                after = np.searchsorted(own.time_s[is_old], own.time_s[index])
                beside_mm = own.value_mm[is_old][max(after - 1, 0) : after + 1].max()
                if after == 0 and beside_mm == own.value_mm[index]:
                    beside_mm = 0.0  # an increment before the zero reading lifts that reading with it
                if (above_mm := own.value_mm[index] - beside_mm) >= self.jump_mm:
                    yield (
                        say(
                            "{reading} is {above:.1f} mm above the stored readings on either side of it. "
                            "Check its date.",
                            reading=self._at(point_id, own.time_s[index]),
                            above=above_mm,
                        )
                    )

    def continuations(self) -> Iterator[Phrase]:
        """A new point that goes on from where another left off may be that point under a mistyped name."""
        for point_id in self.places.new_points:
            own = self.series.get(point_id)
            if own is None or abs(own.value_mm[0]) < LEAST_CONTINUED_MM:
                continue
            label = self.places.point_label(point_id)
            left_mm = {
                self.places.point_label(other): last_mm
                for other in sorted(self._alike(point_id, own.time_s[0] - 1))
                if (last_mm := self._continued_mm(own, other)) is not None
            }
            if nearest := get_close_matches(label, left_mm, n=1, cutoff=0):
                yield (
                    say(
                        "{point} is new, and starts at {first:.1f} mm. {other} left off at {last:.1f} mm. If "
                        "the name is mistyped, undo this import.",
                        point=label,
                        first=own.value_mm[0],
                        other=nearest[0],
                        last=left_mm[nearest[0]],
                    )
                )

    def doubles(self) -> Iterator[Phrase]:
        """A corrected section name or a reworded heading stores a point again, under another name."""
        new_ids = set(self.places.new_points) & self.series.keys()
        for point_id in sorted(new_ids) if len(new_ids) < len(self.series) else ():
            point, own = self.places.points[point_id], self.series[point_id]
            for other_id in sorted(self._alike(point_id, own.time_s[0]) - new_ids):
                other, old = self.places.points[other_id], self.series[other_id]
                label, other_label = self.places.point_label(point_id), self.places.point_label(other_id)
                shared = slice(min(len(own.time_s), len(old.time_s)))
                if other.section_id == point.section_id and other.kind == point.kind == "crown":
                    yield (
                        say(
                            "{point} is a second crown, beside {other}. "
                            "If they are one point, undo this import.",
                            point=label,
                            other=other_label,
                        )
                    )
                elif (
                    np.array_equal(own.time_s[shared], old.time_s[shared])
                    and np.array_equal(own.value_mm[shared], old.value_mm[shared])
                    and len(np.unique(own.value_mm[shared])) >= LEAST_DOUBLED
                ):
                    yield (
                        say(
                            "{point} is new, and repeats {other}. If they are one point, undo one import.",
                            point=label,
                            other=other_label,
                        )
                    )

    def _alike(self, point_id: int, started_by_s: float) -> set[int]:
        """Return the other points of a point's section, and those of its name that were being read then."""
        point, groups = self.places.points[point_id], self._points_by_section_and_name
        ids, first_s, last_s = groups[name_key(point.name)].T
        is_current = (first_s <= started_by_s) & (last_s >= started_by_s - CONTINUES_WITHIN_D * DAY_S)
        return {*groups[point.section_id][:, 0].tolist(), *ids[is_current].tolist()} - {point_id}

    @cached_property
    def _points_by_section_and_name(self) -> dict[int | str, np.ndarray]:
        """A row for each point: its id, its first time and its last."""
        found: dict[int | str, list[tuple[int, float, float]]] = defaultdict(list)
        for id_, own in self.series.items():
            for key in (self.places.points[id_].section_id, name_key(self.places.points[id_].name)):
                found[key].append((id_, own.time_s[0], own.time_s[-1]))
        return {key: np.array(rows, np.int64) for key, rows in found.items()}

    def _continued_mm(self, own: StoredSeries, other_id: int) -> float | None:
        """Return the value at which another point left off, if a series can follow from there."""
        other = self.series[other_id]
        before, after = np.searchsorted(other.time_s, own.time_s[0] + np.array([-1, 1]) * DAY_S / 8)
        is_missed = before > 0 and before == after
        if not is_missed or own.time_s[0] - other.time_s[before - 1] > CONTINUES_WITHIN_D * DAY_S:
            return None
        last_mm = float(other.value_mm[before - 1])
        step_mm = last_mm - other.value_mm[max(before - 2, 0)]
        within_mm = max(CONTINUES_WITHIN_MM, CONTINUES_WITHIN_SHARE * abs(last_mm), 2 * step_mm)
        # The name may be mistyped on the very day that the ground moves.
        has_ended = own.time_s[0] - other.time_s[-1] >= DAY_S / 2 and other_id not in self.places.new_points
        may_have_moved = has_ended and own.value_mm[0] > last_mm
        return last_mm if may_have_moved or abs(own.value_mm[0] - last_mm) <= within_mm else None

    def in_metres(self) -> Iterator[Phrase]:
        """No earlier readings show a new series' unit, but no survey resolves 0.0001 mm."""
        for point_id in self.places.new_points:
            mm = self.series[point_id].value_mm if point_id in self.series else np.zeros(1)
            if len(mm) > 2 and 0.001 < np.abs(mm).max() < FINE_MM and (np.abs(mm - mm.round(3)) > 1e-6).any():
                yield say(
                    "{point} seems to be in metres. Check the unit.", point=self.places.point_label(point_id)
                )

    def lowered(self, before: Mapping[int, StoredSeries]) -> Iterator[Phrase]:
        """Tell of each correction that takes away enough movement to lower a level."""
        alerted = {row.section_id for row in alerts.open_alerts(self.db)} if before else set()
        for point_id in self.fresh.keys() & before.keys():
            old, new = before[point_id], self.series[point_id]
            times_s, was, now = np.intersect1d(old.time_s, new.time_s, return_indices=True)
            fall_mm = np.abs(old.value_mm[was]) - np.abs(new.value_mm[now])
            least_mm = EASED_MM if self.places.points[point_id].section_id in alerted else self.jump_mm
            if fall_mm.max(initial=0) >= least_mm:
                at = fall_mm.argmax()
                yield (
                    say(
                        "{reading} was corrected down from {old:.1f} to {new:.1f} mm, which may lower its "
                        "level. If that is wrong, undo this import.",
                        reading=self._at(point_id, times_s[at]),
                        old=old.value_mm[was[at]],
                        new=new.value_mm[now[at]],
                    )
                )

    def shifted(self, before: Mapping[int, StoredSeries]) -> list[Phrase]:
        """Tell of latest totals that change although their own reading does not."""
        return shifted_totals(before, self.series, self.places)

    def against_raw(self, rows: pd.DataFrame) -> Iterator[Phrase]:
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
                    say(
                        "{reading}: the raw value has moved {raw:.1f} mm since the reading before, and the "
                        "total {total:.1f} mm. The total is used: correct it if it is wrong.",
                        reading=self._at(row.point_id, row.time_s),
                        raw=raw_mm,
                        total=written_mm,
                    )
                )

    def against_increments(self, rows: pd.DataFrame) -> Iterator[Phrase]:
        """A total that was not brought up to date hides the movement in the increment beside it."""
        for row in rows[rows["increment_mm"] >= self.jump_mm].itertuples():
            if row.time_s not in self.fresh.get(row.point_id, ()):
                continue
            own = self.series[row.point_id]
            index = int(np.searchsorted(own.time_s, row.time_s))
            step_mm = abs(own.value_mm[index] - own.value_mm[index - 1])
            if index and row.increment_mm - step_mm >= self.jump_mm:
                yield (
                    say(
                        "{reading}: the increment is {increment:.1f} mm, but the total has changed by "
                        "{step:.1f}. The total is used: correct it if it is wrong.",
                        reading=self._at(row.point_id, row.time_s),
                        increment=row.increment_mm,
                        step=step_mm,
                    )
                )

    def interleaved(self, rows: pd.DataFrame) -> Iterator[Phrase]:
        """Sheets that take turns at one point are more likely two points with one name."""
        if rows["sheet"].nunique() < 2:
            return
        rows = rows.drop_duplicates(["point_id", "time_s"], keep=False).sort_values("time_s")
        for point_id, sheets in rows.groupby("point_id")["sheet"]:
            if point_id in self.fresh and (sheets != sheets.shift()).sum() > sheets.nunique() + 1:
                yield (
                    say(
                        "{point} takes turns between the sheets {sheets}. If they are two drives, undo this "
                        "import and name them.",
                        point=self.places.point_label(point_id),
                        sheets=joined(sheets.unique()[:2], "\x20and\x20"),
                    )
                )

    def gone(self, rows: pd.DataFrame, file_name: str) -> Iterator[Phrase]:
        """Readings that have left a growing workbook, as when a date is corrected."""
        keys = ["point_id", "time_s"]
        stored = provenance.in_use(self.db, list(self.fresh), file_name)
        stored["kept"] = pd.MultiIndex.from_frame(stored[keys]).isin(pd.MultiIndex.from_frame(rows[keys]))
        # A file that has dropped its oldest rows is a moving window.
        whole = stored["point_id"].isin(stored.drop_duplicates("point_id").query("kept")["point_id"])
        for row in stored[whole & ~stored["kept"]].itertuples():
            yield say(
                "{reading} is no longer in this file, and is still in use. If it was a mistake, exclude it.",
                reading=self._at(row.point_id, row.time_s),
            ).hinted(say("Use: monitor exclude {id}", id=int(row.id)))
