"""Set new rows beside the stored readings, and hold those that would spoil the record.

Every way in passes through here. Nothing is held for being a large movement, because that may be the
collapse. `--accept` opens the gate for one import.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.ingest.batch import Batch, Held
from monitor.ingest.cells.notes import name_as_words, stated_dates, stated_drive
from monitor.ingest.cells.numbers import listed
from monitor.ingest.layout.values import KEPT_NUMBERS
from monitor.ingest.reduction.plausibility import hold_where
from monitor.ingest.wording import NOTHING, filled
from monitor.phrases import Phrase, joined, say
from monitor.project.importing import slips
from monitor.project.importing.overlay import Overlay, overlays
from monitor.store import imports, series
from monitor.store.merging import Source
from monitor.terms import DAY_S, Basis

WITH_ACCEPT = say("To accept it, repeat this with --accept.")
WITH_DRIVE = say("For a drive, import with --drive.")
CLOCKS_DIFFER_S = 120  # two files that were saved within this time are of the same age
LONGEST_SHIFT_S = 26 * 3600  # between any two time zones
OVERWRITE_MM = 2.0  # two surveys of one point can differ by less
MATCHING_SHARE = 0.8  # of the new readings among stored ones, that repeat those at another time


def acceptable(cause: Phrase, batch: Batch) -> Phrase:
    """Return the reason for holding what a person may accept, and offer that choice with the batch."""
    batch.account.offered.add("accept")
    return say("{cause}. If it is right as it stands, accept it.", cause=cause).hinted(WITH_ACCEPT)


@dataclass(frozen=True)
class Passed:
    """The rows that may be stored, and the sections in which they change or precede a stored reading."""

    rows: pd.DataFrame
    revised_section_ids: list[int]
    overwrites: list[Phrase] = field(default_factory=list)  # of readings that another source had stored


class Gate:
    """The checks of one import's readings against the record."""

    def __init__(self, db: Connection, batch: Batch, source: Source, zone: ZoneInfo, jump_mm: float) -> None:
        self.db, self.batch, self.source, self.zone, self.jump_mm = db, batch, source, zone, jump_mm
        self.earlier: Mapping[int, imports.Earlier] = imports.sources(db)

    def passed(self, rows: pd.DataFrame, accept: bool) -> Passed:
        """`rows` have their point's id, and no two are of one point and time."""
        rows = rows.reset_index(drop=True)
        points = list(overlays(self.db, rows))
        corrected = sorted({one.section_id for one in points if one.revises})
        if accept:
            return Passed(rows, corrected)
        reasons, is_held = np.full(len(rows), None, object), np.zeros(len(rows), bool)
        rezeroed = series.replacements_s(self.db)
        for point in points:
            for flags, reason in slips.slips(point, rezeroed.get(point.id, [])):
                for at in point.rows[flags].tolist():
                    cause = filled(reason, value=float(rows["raw_value"].iat[at]))
                    reasons[at] = acceptable(cause, self.batch)
        foreign = {point.section_id: cause for point in points if (cause := self._other_source(point))}
        for point in points:
            is_sound = pd.isna(reasons[point.rows])
            for flags, cause in self._objections(point, foreign.get(point.section_id, NOTHING)):
                if (at := point.rows[flags & is_sound & ~is_held[point.rows]]).size:
                    is_held[at] = True
                    self._hold_series(rows.iloc[at], cause)
        overwrites = list(self._overwrites(points, rows, is_passed=~is_held & pd.isna(reasons)))
        rows = rows.assign(slip=reasons)[~is_held]
        rows = hold_where(rows, rows["slip"].notna(), Phrase("{slip}"), self.batch, self.zone)
        return Passed(rows, corrected, overwrites)

    def _overwrites(
        self, points: list[Overlay], rows: pd.DataFrame, is_passed: np.ndarray
    ) -> Iterator[Phrase]:
        """A book corrects its own readings. Replacing what was typed, or another file's, is told."""
        if self.source.is_typed or self.source.seen_before:
            return
        for point in (point for point in points if point.disagreeing):
            gap_mm = np.abs(point.level_mm - point.old_level_mm) * (point.disagrees & is_passed[point.rows])
            at = int(np.nanargmax(gap_mm))
            earlier = self.earlier[int(point.stored_import_id[point.at[at]])]
            is_own_book = earlier.file_name == self.source.file_name or point.agreeing > point.disagreeing
            # A daily sheet may be a copy of yesterday's, with the old date left in its title.
            is_other_day = _days_differ(earlier.file_name, self.source.file_name)
            is_large = gap_mm[at] > (0 if is_other_day else OVERWRITE_MM)
            if is_large and not (earlier.digest and is_own_book):
                row = rows.iloc[point.rows[at]]
                told = (
                    say(
                        "{section} {point} at {time}: {new:.1f} mm replaces {old:.1f} mm, which came from "
                        "{file}. If that value or its date is wrong, undo this import."
                    )
                    if earlier.digest
                    else say(
                        "{section} {point} at {time}: {new:.1f} mm replaces {old:.1f} mm, which was typed. "
                        "If that value or its date is wrong, undo this import."
                    )
                )
                yield filled(
                    told,
                    section=row["section"],
                    point=row["point"],
                    time=clock.shown(point.time_s[at], self.zone),
                    new=float(point.level_mm[at]),
                    old=float(point.old_level_mm[at]),
                    file=earlier.file_name,
                )

    def _hold_series(self, rows: pd.DataFrame, cause: Phrase) -> None:
        first, sizes = rows.iloc[0], rows["raw_value"].abs()
        numbers = tuple(sizes[sizes > 0].tail(KEPT_NUMBERS).tolist())
        told = say(
            "{count} readings of {section} {point} are not stored: {cause}",
            cause=cause,
            count=len(rows),
            section=first["section"],
            point=first["point"],
        )
        reason = acceptable(told, self.batch)
        self.batch.held.append(
            Held(first["sheet"], int(first["row"]), reason, listed(numbers), (), numbers, is_series=True)
        )

    def _objections(self, point: Overlay, foreign: Phrase) -> Iterator[tuple[np.ndarray, Phrase]]:
        """`foreign` says why the file's readings of this section are from another source, if they are."""
        if not len(point.stored_s):
            return
        if foreign and point.agreeing <= point.disagreeing:
            yield point.is_fresh, foreign
        yield from self._older_copy(point)
        yield from self._other_basis(point)
        yield from self._doubled(point)

    def _source_of(self, point: Overlay, flags: np.ndarray) -> imports.Earlier:
        """Return the import that stored the last of these readings, or else the point's last."""
        at = point.at[flags & (point.at >= 0)]
        return self.earlier[int(point.stored_import_id[at[-1] if len(at) else -1])]

    def _other_source(self, point: Overlay) -> Phrase:
        """Return why these readings seem to be of another place than the stored ones, or nothing."""
        if not len(point.stored_s) or self.source.is_typed or point.agreeing > point.disagreeing:
            return NOTHING
        earlier = self._source_of(point, point.disagrees)
        own, other = (
            stated_drive([name_as_words(name)]) for name in (self.source.file_name, earlier.file_name)
        )
        if own and other and own != other and not point.agreeing:
            self.batch.account.offered.add("drive")
            return say(
                "the point was read in {file}, of the other tube. Give '{drive}' as the drive",
                file=earlier.file_name,
                drive=own,
            ).hinted(say("Import with --drive '{drive}'.", drive=own))
        if earlier.digest == self.source.digest or point.agreeing >= point.disagreeing:
            return NOTHING
        if not self._replaces_the_series(point, is_same_name=earlier.file_name == self.source.file_name):
            return NOTHING
        at = np.flatnonzero(point.disagrees)[-1]
        self.batch.account.offered.add("drive")
        return say(
            "the file disagrees with {file} about this section ({new:.1f} against {old:.1f} mm, "
            "{time}). If it is of another drive, give that drive",
            file=earlier.file_name,
            new=point.level_mm[at],
            old=point.old_level_mm[at],
            time=clock.shown(point.time_s[at], self.zone),
        ).hinted(WITH_DRIVE)

    def _replaces_the_series(self, point: Overlay, is_same_name: bool) -> bool:
        """A correction mends a few readings, or shifts all by one amount. Another source does neither."""
        new_mm, old_mm = point.level_mm[point.disagrees], point.old_level_mm[point.disagrees]
        count = len(new_mm)
        if count >= (2 if is_same_name else 3) and np.ptp(new_mm - old_mm) < 0.25 < np.ptp(new_mm):
            return False
        kept = np.ones(len(point.stored_s), bool)
        kept[point.at[point.disagrees]] = False
        if count > max(int(np.count_nonzero(point.stored_level_mm[kept])), 1) or not kept.any():
            return count > 1
        trend_mm = np.interp(point.time_s[point.disagrees], point.stored_s[kept], point.stored_level_mm[kept])
        fits_worse = np.abs(new_mm - trend_mm).sum() > np.abs(old_mm - trend_mm).sum()
        return bool(fits_worse and (count > 2 or (old_mm - new_mm).max() >= self.jump_mm))

    def _older_copy(self, point: Overlay) -> Iterator[tuple[np.ndarray, Phrase]]:
        changes = point.differs & ~point.was_corrected
        if not changes.any() or self.source.seen_before or self.source.is_typed:
            return
        earlier, saved_s = self._source_of(point, changes), self.source.saved_s
        is_older = saved_s and earlier.saved_s and saved_s < earlier.saved_s - CLOCKS_DIFFER_S
        # Copying a file renews its date, but an older copy of a book also ends sooner.
        reached_s = point.stored_s[point.stored_import_id == earlier.id].max()
        ends_sooner = (
            point.agreeing > 1 and point.time_s[0] <= point.stored_s[0] and point.time_s[-1] < reached_s
        )
        if (is_older or ends_sooner) and earlier.digest != self.source.digest:
            yield (
                changes,
                say("they differ from those of {file}, which is the newer file", file=earlier.file_name),
            )

    def _other_basis(self, point: Overlay) -> Iterator[tuple[np.ndarray, Phrase]]:
        """The same numbers cannot be both totals and increments."""
        same = point.differs & (point.amount_mm == point.old_amount_mm) & (point.amount_mm != 0)
        if same.sum() > 1 and (earlier := self._source_of(point, same)).digest != self.source.digest:
            cause = (
                say("they are read as increments, and the same numbers in {file} as totals")
                if point.basis[same][0] == Basis.INCREMENT
                else say("they are read as totals, and the same numbers in {file} as increments")
            )
            yield point.is_fresh, filled(cause, file=earlier.file_name)

    def _doubled(self, point: Overlay) -> Iterator[tuple[np.ndarray, Phrase]]:
        """Find stored readings that come again at other times, as after a change of time zone."""
        is_new, shift_s = point.at < 0, _shifts_s(point)
        repeats = is_new & np.isfinite(shift_s)
        if not repeats.any() or self.source.is_typed:
            return
        import_ids = point.stored_import_id[np.isin(point.stored_s, (point.time_s - shift_s)[repeats])]
        among = is_new & (point.time_s <= point.stored_s[-1] + np.nanmedian(shift_s[repeats]))
        distinct = len(np.unique(point.amount_mm[repeats]))
        is_same_file = any(
            self.earlier[id_].digest == self.source.digest for id_ in np.unique(import_ids).tolist()
        )
        is_shifted = (
            point.time_s[repeats][0] < point.stored_s[-1]
            and distinct >= (2 if np.ptp(shift_s[repeats]) == 0 else 3)
            and (repeats & among).sum() >= MATCHING_SHARE * among.sum()
        )
        if is_same_file or is_shifted:
            hours = float(np.nanmedian(shift_s[repeats])) / 3600
            cause = (
                say(
                    "they repeat stored readings {hours:g} h later. If the time zone was corrected, first "
                    "undo import {ids}"
                )
                if hours > 0
                else say(
                    "they repeat stored readings {hours:g} h earlier. If the time zone was corrected, "
                    "first undo import {ids}"
                )
            )
            ids = joined(map(str, np.unique(import_ids)[:8]))
            yield repeats & among, filled(cause, hours=abs(hours), ids=ids)


def _days_differ(*file_names: str) -> bool:
    one, other = (stated_dates([name_as_words(name)]) for name in file_names)
    return bool(one and other and one != other)


def _shifts_s(point: Overlay) -> np.ndarray:
    """Return each row's time after the nearest stored reading of equal value that the file lacks, or NaN."""
    lacking = np.ones(len(point.stored_s), bool)
    lacking[point.at[point.at >= 0]] = False
    shift_s = np.full(len(point.time_s), np.nan)
    if not lacking.any() or point.time_s[0] > point.stored_s[-1] + LONGEST_SHIFT_S:
        return shift_s
    stored_s, stored_mm = point.stored_s[lacking], point.stored_amount_mm[lacking]
    for row in np.flatnonzero((point.at < 0) & (point.time_s <= stored_s[-1] + LONGEST_SHIFT_S)):
        near = slice(*np.searchsorted(stored_s, point.time_s[row] + np.array([-1, 1]) * LONGEST_SHIFT_S))
        gaps_s = point.time_s[row] - stored_s[near][np.abs(stored_mm[near] - point.amount_mm[row]) < 1e-5]
        # The same value a day later is a point at rest.
        if len(gaps_s := gaps_s[np.abs(gaps_s) != DAY_S]):
            shift_s[row] = gaps_s[np.abs(gaps_s).argmin()]
    return shift_s
