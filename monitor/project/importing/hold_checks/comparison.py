"""One point's rows in an import, side by side with its stored readings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection

from monitor.ingest.cells.numbers import ROUNDING_MM
from monitor.project.importing.open_import import PlacedReadings
from monitor.store import provenance
from monitor.store.merging import Flags
from monitor.store.tables import SAME_VALUE_TOLERANCE
from monitor.store.totals import TOTAL_DECIMALS, Floats, running_totals
from monitor.terms import Basis


@dataclass(frozen=True)
class PointComparison:
    """One point's new rows and its stored readings, each in order of time.

    An array whose name starts with `stored_` has a value for each stored reading in use. Every other has one
    for each row. An *amount* is on its own basis. A *total* is their running total, which here takes no
    account of replaced targets, so that both sides are added up alike.
    """

    id: int
    section_id: int
    positions: NDArray[np.int64]  # of these rows among the import's
    time_s: Floats
    amount_mm: Floats
    basis: Floats
    raw_value: Floats
    versions: provenance.ReadingVersions  # every stored reading, in use or not

    @cached_property
    def stored_s(self) -> Floats:
        """The times of the stored readings."""
        return self.versions.time_s[self.versions.in_use]

    @cached_property
    def stored_amount_mm(self) -> Floats:
        """The amounts of the stored readings."""
        return self.versions.amount_mm[self.versions.in_use]

    @cached_property
    def stored_basis(self) -> Floats:
        """What each stored amount counts from."""
        return self.versions.basis[self.versions.in_use]

    @cached_property
    def stored_import_id(self) -> NDArray[np.int64]:
        """The import that each stored reading came from."""
        return self.versions.import_id[self.versions.in_use].astype(np.int64)

    @cached_property
    def stored_total_mm(self) -> Floats:
        """The totals of the stored readings."""
        return running_totals(self.stored_s, self.stored_amount_mm, self.stored_basis, []).value_mm

    @cached_property
    def match_index(self) -> NDArray[np.int64]:
        """For each row, the index of the stored reading at its time, or -1."""
        index = np.searchsorted(self.stored_s, self.time_s)
        return np.where(np.append(self.stored_s, np.nan)[index] == self.time_s, index, -1)

    @cached_property
    def has_match(self) -> Flags:
        """The rows at whose time a reading is stored."""
        return self.match_index >= 0

    def _at_matches(self, stored: Floats) -> Floats:
        """Return, for each row, the value of the stored reading at its time, or NaN."""
        return np.append(stored, np.nan)[self.match_index]

    @cached_property
    def old_amount_mm(self) -> Floats:
        """For each row, the stored amount at its time, or NaN."""
        return self._at_matches(self.stored_amount_mm)

    @cached_property
    def old_total_mm(self) -> Floats:
        """For each row, the stored total at its time, or NaN."""
        return self._at_matches(self.stored_total_mm)

    @cached_property
    def _keeps_basis(self) -> Flags:
        return self.basis == self._at_matches(self.stored_basis)

    @cached_property
    def new_total_mm(self) -> Floats:
        """For each row that has a match, the total that it would put in the stored one's place."""
        file_total_mm = running_totals(self.time_s, self.amount_mm, self.basis, []).value_mm
        if self.basis[0] != Basis.TOTAL and (matched := np.flatnonzero(self.has_match)).size:
            # Increments and raw values have no zero of their own, so they are tied to the first match.
            file_total_mm = file_total_mm + self.old_total_mm[matched[0]] - file_total_mm[matched[0]]
        return np.where(
            self._keeps_basis, self.old_total_mm + self.amount_mm - self.old_amount_mm, file_total_mm
        )

    @cached_property
    def replaces_stored(self) -> Flags:
        """The rows that differ from the stored reading at their time, in amount or in basis."""
        is_same_amount = np.abs(self.amount_mm - self.old_amount_mm) < SAME_VALUE_TOLERANCE
        return self.has_match & ~(is_same_amount & self._keeps_basis)

    @cached_property
    def changes_record(self) -> Flags:
        """The rows that are new, or that would replace a stored reading."""
        if not len(self.stored_s):
            return np.ones(len(self.time_s), bool)
        return ~self.has_match | self.replaces_stored

    @property
    def revises_record(self) -> bool:
        """Whether a row would replace a stored reading, or come before one whose total may rest on it."""
        return bool((self.time_s[self.changes_record] <= self.stored_s.max(initial=-np.inf)).any())

    @cached_property
    def was_corrected(self) -> Flags:
        """The rows that hold a value which was stored once, and has been replaced since."""
        is_replaced = ~self.versions.in_use
        replaced_mm = self.versions.amount_mm[is_replaced].round(TOTAL_DECIMALS)
        replaced = set(zip(self.versions.time_s[is_replaced], replaced_mm, strict=True))
        rows = zip(self.time_s, self.amount_mm.round(TOTAL_DECIMALS), strict=True)
        return self.replaces_stored & np.array([row in replaced for row in rows])

    @cached_property
    def disagrees(self) -> Flags:
        """The rows whose total differs from the stored one by more than rounding, and was never stored."""
        if not self.replaces_stored.any():
            return self.replaces_stored
        is_apart = np.abs(self.new_total_mm - self.old_total_mm) > ROUNDING_MM
        return self.replaces_stored & ~self.was_corrected & is_apart

    @cached_property
    def disagreeing_count(self) -> int:
        """How many rows disagree with the record."""
        return int(self.disagrees.sum())

    @cached_property
    def agreeing_count(self) -> int:
        """How many rows agree with the record. Zeros do not count, because every series starts with one."""
        return int((self.has_match & ~self.disagrees & (self.amount_mm != 0)).sum())

    @property
    def mostly_agrees(self) -> bool:
        """Whether more rows agree with the record than disagree, as in a later copy of its own workbook."""
        return self.agreeing_count > self.disagreeing_count


def compare_with_stored(db: Connection, rows: PlacedReadings) -> Iterator[PointComparison]:
    """Yield a comparison for each point at which these rows would change the record."""
    order = np.lexsort((rows["time_s"].to_numpy(float), rows["point_id"].to_numpy(float)))
    point_id, section_id, *columns = (
        rows[name].to_numpy(float)[order]
        for name in ("point_id", "section_id", "time_s", "amount_mm", "basis", "raw_value")
    )
    ids, starts = np.unique(point_id, return_index=True)
    versions = provenance.load_versions(db, ids.astype(int).tolist())
    for id_, start, end in zip(ids.astype(int).tolist(), starts, [*starts[1:], len(order)], strict=False):
        time_s, amount_mm, basis, raw_value = (column[start:end] for column in columns)
        point = PointComparison(
            id_, int(section_id[start]), order[start:end], time_s, amount_mm, basis, raw_value, versions[id_]
        )
        if point.changes_record.any():
            yield point
