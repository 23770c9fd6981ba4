"""Work out what a typed number means for a point: what is stored, and the total that results."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection

from monitor.store import provenance
from monitor.store.places import Places, PointPlace
from monitor.store.series import Floats, load_series, replacements_s, totals_mm
from monitor.terms import DAY_S, Basis

# A total from the first zero, a movement from a new target's zero, or an elevation or a length.
Mode = Literal["total", "new_target", "raw"]
MODES: tuple[Mode, ...] = get_args(Mode)

MM_PER_UNIT = {"m": 1000.0, "cm": 10.0, "mm": 1.0}
MM_PER_WRITTEN_UNIT = (0.001, 0.01, 0.1, 1.0, 10.0, 25.4, 304.8, 1000.0)  # of any total in a file
LARGEST_M = {"convergence": 100.0, "crown": 9000.0, "settlement": 9000.0}  # a larger raw value is in mm
TREND_READINGS = 4
SURVEY_NOISE_MM = 1.0  # a total can fall by this much and still be the total


@dataclass(frozen=True)
class Value:
    """A typed number as it will be stored."""

    amount_mm: float
    basis: Basis
    total_mm: float
    is_zero_reading: bool  # it only ties a new target, or a first elevation, to the total before


@dataclass(frozen=True)
class PointRecord:
    """A point's readings in use, and the times at which its target was replaced."""

    point: PointPlace
    time_s: Floats = field(default_factory=lambda: np.empty(0))
    total_mm: Floats = field(default_factory=lambda: np.empty(0))
    amount_mm: Floats = field(default_factory=lambda: np.empty(0))
    basis: Floats = field(default_factory=lambda: np.empty(0))
    raw_value: Floats = field(default_factory=lambda: np.empty(0))
    replaced_s: Sequence[int] = ()

    def before(self, time_s: int) -> "PointRecord":
        """Return the record as it stands for a reading at this time."""
        kept = self.time_s < time_s
        names = ("time_s", "total_mm", "amount_mm", "basis", "raw_value")
        columns = {name: getattr(self, name)[kept] for name in names}
        return replace(self, replaced_s=[at_s for at_s in self.replaced_s if at_s <= time_s], **columns)

    @property
    def last_mm(self) -> float | None:
        """The latest total."""
        return float(self.total_mm[-1]) if len(self.time_s) else None

    @property
    def rate_mm_d(self) -> float:
        """The mean rate over the last few readings."""
        time_s, total_mm = self.time_s[-TREND_READINGS:], self.total_mm[-TREND_READINGS:]
        return float((total_mm[-1] - total_mm[0]) / max(np.ptp(time_s) / DAY_S, 1)) if len(time_s) else 0.0

    @property
    def new_target_s(self) -> int | None:
        """When the present target replaced an earlier one, if it did."""
        return max((at_s for at_s in self.replaced_s if (self.time_s < at_s).any()), default=None)

    @property
    def new_target_mm(self) -> float | None:
        """The latest reading as counted from the new target's zero, once that target has been read so."""
        if self.new_target_s is None or (value := self.value("new_target", 0.0)).is_zero_reading:
            return None
        return float(self.total_mm[-1]) - value.total_mm

    @property
    def ends_on_a_zero(self) -> bool:
        """Whether the latest reading is the zero reading of a new target."""
        return len(self.time_s) - 1 in totals_mm(self.time_s, self.amount_mm, self.basis, self.replaced_s)[1]

    @cached_property
    def _is_raw(self) -> NDArray[np.bool_]:
        """Which readings were written as an elevation or a length."""
        size_mm = np.abs(self.raw_value)[:, None] * MM_PER_WRITTEN_UNIT
        is_movement = np.isclose(size_mm, np.abs(self.amount_mm)[:, None], atol=1e-4).any(axis=1)
        return (self.basis == Basis.ABSOLUTE) | ~is_movement

    @cached_property
    def _raw_indices(self) -> list[int]:
        """Those of the present target."""
        return np.flatnonzero(self._is_raw & (self.time_s >= (self.new_target_s or -np.inf))).tolist()

    @property
    def last_raw(self) -> float | None:
        """The latest elevation or length, as it was written."""
        return float(self.raw_value[self._raw_indices[-1]]) if self._raw_indices else None

    @property
    def raw_unit(self) -> str:
        """The unit in which elevations or lengths were written, as their changes show it."""
        raw, total_mm = self.raw_value[self._is_raw], self.total_mm[self._is_raw]
        if (moved := (np.diff(raw) != 0) & (np.diff(total_mm) != 0)).any():
            ratio = np.median(np.abs(np.diff(total_mm)[moved] / np.diff(raw)[moved]))
            return min(MM_PER_UNIT, key=lambda unit: abs(np.log(ratio / MM_PER_UNIT[unit])))
        return "mm" if len(raw) and abs(raw[-1]) > LARGEST_M[self.point.kind] else "m"

    @property
    def usual_mode(self) -> Mode:
        """The way in which the point was last read."""
        if self._is_raw[-1:].any():
            return "raw"
        return "new_target" if self.new_target_s and self.basis[-1] != Basis.FIRST_ZERO else "total"

    def value(self, mode: Mode, number: float, time_s: float | None = None) -> Value:
        """Return what a number means after these readings. A movement is in mm, positive closing."""
        amount_mm, basis = number, Basis.FIRST_ZERO if mode == "total" and self.new_target_s else Basis.TOTAL
        if mode == "raw":
            amount_mm, basis = self._from_raw(number)
        return self.stored(amount_mm, basis, time_s)

    def stored(self, amount_mm: float, basis: Basis, time_s: float | None = None) -> Value:
        """Return what an amount on a basis means after these readings."""
        totals, carried = totals_mm(
            np.append(self.time_s, np.inf if time_s is None else time_s),
            np.append(self.amount_mm, amount_mm),
            np.append(self.basis, basis),
            self.replaced_s,
        )
        return Value(round(amount_mm, 5), basis, float(totals[-1]), len(self.time_s) in carried)

    def latest_with(self, value: Value, time_s: int) -> float:
        """Return the latest total once a value is stored at this time, among the other readings."""
        kept = self.time_s != time_s
        at = int(np.searchsorted(self.time_s[kept], time_s))
        pairs = (self.time_s, time_s), (self.amount_mm, value.amount_mm), (self.basis, value.basis)
        times_s, amounts_mm, bases = (np.insert(column[kept], at, new) for column, new in pairs)
        return float(totals_mm(times_s, amounts_mm, bases, self.replaced_s)[0][-1])

    def _from_raw(self, number: float) -> tuple[float, Basis]:
        """Go on from the last raw value on its own basis, as a change of basis would lose the movement."""
        mm_per_unit = MM_PER_UNIT[self.raw_unit]
        if not self._raw_indices:
            return -mm_per_unit * number, Basis.ABSOLUTE
        last = self._raw_indices[-1]
        moved_mm, basis = float(self.raw_value[last] - number) * mm_per_unit, Basis(int(self.basis[last]))
        if basis == Basis.INCREMENT:
            # As an increment it would be added to the book's own for the same survey.
            return float(
                self.total_mm[last]
            ) + moved_mm, Basis.FIRST_ZERO if self.new_target_s else Basis.TOTAL
        return float(self.amount_mm[last]) + moved_mm, basis


def load_records(db: Connection, places: Places, section_ids: Sequence[int]) -> dict[int, PointRecord]:
    """Return the record of each point of these sections that has readings in use, by its id."""
    series, replaced_s = load_series(db, section_ids), replacements_s(db)
    raw_values = provenance.in_use(db, list(series)).set_index("id")["raw_value"]
    return {
        id_: PointRecord(
            places.points[id_],
            *(one.time_s, one.value_mm, one.amount_mm, one.basis),
            raw_values.loc[one.reading_id].to_numpy(),
            replaced_s[id_],
        )
        for id_, one in series.items()
    }
