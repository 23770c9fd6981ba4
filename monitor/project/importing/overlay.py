"""One point's rows in a file, laid over its stored readings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import Connection

from monitor.ingest.cells.numbers import ROUNDING_MM
from monitor.ingest.cells.sheet import Flags, Floats
from monitor.store import provenance
from monitor.store.series import totals_mm
from monitor.terms import Basis


@dataclass(frozen=True)
class Overlay:
    """Both sides are in order of time.

    An amount is as stored, on its own basis; a level is a running total.
    """

    id: int
    section_id: int
    rows: NDArray[np.int64]  # the places of these rows among the file's
    time_s: Floats
    amount_mm: Floats
    basis: Floats
    raw_value: Floats
    versions: provenance.Versions  # every stored reading, in use or replaced

    @cached_property
    def stored_s(self) -> Floats:
        """The times of the readings in use."""
        return self.versions.time_s[self.versions.in_use]

    @cached_property
    def stored_amount_mm(self) -> Floats:
        """Their amounts."""
        return self.versions.amount_mm[self.versions.in_use]

    @cached_property
    def stored_basis(self) -> Floats:
        """What those count from."""
        return self.versions.basis[self.versions.in_use]

    @cached_property
    def stored_import_id(self) -> NDArray[np.int64]:
        """The imports that stored them."""
        return self.versions.import_id[self.versions.in_use].astype(np.int64)

    @cached_property
    def stored_level_mm(self) -> Floats:
        """Their totals."""
        return totals_mm(self.stored_s, self.stored_amount_mm, self.stored_basis, [])[0]

    @cached_property
    def at(self) -> NDArray[np.int64]:
        """For each row, the place of the stored reading at its time, or -1."""
        at = np.searchsorted(self.stored_s, self.time_s)
        return np.where(np.append(self.stored_s, np.nan)[at] == self.time_s, at, -1)

    def _old(self, stored: Floats) -> Floats:
        return np.append(stored, np.nan)[self.at]

    @cached_property
    def old_amount_mm(self) -> Floats:
        """For each row, the stored amount at its time, or NaN."""
        return self._old(self.stored_amount_mm)

    @cached_property
    def old_level_mm(self) -> Floats:
        """For each row, the stored total at its time, or NaN."""
        return self._old(self.stored_level_mm)

    @cached_property
    def level_mm(self) -> Floats:
        """For each row that has a stored twin, the total that it would put in its place."""
        is_alike = self.basis == self._old(self.stored_basis)
        own_mm = totals_mm(self.time_s, self.amount_mm, self.basis, [])[0]
        if self.basis[0] != Basis.TOTAL and (twins := np.flatnonzero(self.at >= 0)).size:
            own_mm = own_mm + self.old_level_mm[twins[0]] - own_mm[twins[0]]
        return np.where(is_alike, self.old_level_mm + self.amount_mm - self.old_amount_mm, own_mm)

    @cached_property
    def differs(self) -> Flags:
        """The rows that would replace a stored reading."""
        is_same = (np.abs(self.amount_mm - self.old_amount_mm) < 1e-5) & (
            self.basis == self._old(self.stored_basis)
        )
        return (self.at >= 0) & ~is_same

    @cached_property
    def is_fresh(self) -> Flags:
        """The rows that would change the record."""
        return (self.at < 0) | self.differs if len(self.stored_s) else np.ones(len(self.time_s), bool)

    @property
    def revises(self) -> bool:
        """Whether a row would replace a stored reading, or come before one whose total may rest on it."""
        return bool((self.time_s[self.is_fresh] <= self.stored_s.max(initial=-np.inf)).any())

    @cached_property
    def was_corrected(self) -> Flags:
        """The rows that hold a value which was stored once, and has been replaced."""
        replaced = ~self.versions.in_use
        known = set(
            zip(self.versions.time_s[replaced], self.versions.amount_mm[replaced].round(4), strict=True)
        )
        return self.differs & np.array(
            [row in known for row in zip(self.time_s, self.amount_mm.round(4), strict=True)]
        )

    @cached_property
    def disagrees(self) -> Flags:
        """The rows that say something else than the record, and that it has not heard before."""
        if not self.differs.any():
            return self.differs
        return self.differs & ~self.was_corrected & (np.abs(self.level_mm - self.old_level_mm) > ROUNDING_MM)

    @cached_property
    def disagreeing(self) -> int:
        """How many those are."""
        return int(self.disagrees.sum())

    @cached_property
    def agreeing(self) -> int:
        """How many rows agree with the record. Zeros do not count, because every series starts with one."""
        return int(((self.at >= 0) & ~self.disagrees & (self.amount_mm != 0)).sum())


def overlays(db: Connection, rows: pd.DataFrame) -> Iterator[Overlay]:
    """Yield the points for which these rows would change the record."""
    order = np.lexsort((rows["time_s"].to_numpy(float), rows["point_id"].to_numpy(float)))
    point_id, section_id, *columns = (
        rows[name].to_numpy(float)[order]
        for name in ("point_id", "section_id", "time_s", "amount_mm", "basis", "raw_value")
    )
    ids, starts = np.unique(point_id, return_index=True)
    stored = provenance.versions(db, ids.astype(int).tolist())
    for id_, start, end in zip(ids.astype(int).tolist(), starts, [*starts[1:], len(order)], strict=False):
        time_s, amount_mm, basis, raw_value = (column[start:end] for column in columns)
        point = Overlay(
            id_, int(section_id[start]), order[start:end], time_s, amount_mm, basis, raw_value, stored[id_]
        )
        if point.is_fresh.any():
            yield point
