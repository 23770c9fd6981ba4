"""A point's stored readings, and what a further number would mean after them: its basis and its total."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection

from monitor.kinds import is_chord
from monitor.store import provenance
from monitor.store.places import Places, PointPlace
from monitor.store.series import load_series, replacement_times_s
from monitor.store.tables import AMOUNT_DECIMALS
from monitor.store.totals import Floats, running_totals
from monitor.terms import DAY_S, Basis

# What a typed number is: a total from the first zero, a movement from a new target's zero, or a raw value,
# which is an elevation or a length.
Mode = Literal["total", "new_target", "raw"]

MM_PER_RAW_UNIT = {"m": 1000.0, "cm": 10.0, "mm": 1.0}
# A written number that one of these factors turns into its amount was a movement, and not a raw value.
MM_PER_MOVEMENT_UNIT = (0.001, 0.01, 0.1, 1.0, 10.0, 25.4, 304.8, 1000.0)
UNIT_MATCH_MM = 1e-4  # allows for the rounding of a stored amount
# No chord is longer, and no tunnel lies higher, so a larger raw value is in mm.
LONGEST_CHORD_M = 100.0
HIGHEST_ELEVATION_M = 9000.0
TREND_READINGS = 4  # few enough for the present rate, and enough that one reading's noise does not set it


@dataclass(frozen=True)
class ResolvedValue:
    """A number as it would be stored, and the total that it would give."""

    amount_mm: float
    basis: Basis
    total_mm: float
    is_zero_reading: bool  # it only ties a new target, or a first elevation, to the total before


def _no_readings() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class PointRecord:
    """A point's readings in use, in order of time, and the times at which its target was replaced."""

    point: PointPlace
    time_s: Floats = field(default_factory=_no_readings)
    total_mm: Floats = field(default_factory=_no_readings)  # from the first zero
    amount_mm: Floats = field(default_factory=_no_readings)  # as stored, each on its own basis
    basis: Floats = field(default_factory=_no_readings)
    raw_value: Floats = field(default_factory=_no_readings)  # as written
    replaced_s: Sequence[int] = ()

    def before(self, time_s: int) -> "PointRecord":
        """Return the part of the record that a reading at this time would follow."""
        is_earlier = self.time_s < time_s
        names = ("time_s", "total_mm", "amount_mm", "basis", "raw_value")
        columns = {name: getattr(self, name)[is_earlier] for name in names}
        return replace(self, replaced_s=[at_s for at_s in self.replaced_s if at_s <= time_s], **columns)

    @property
    def last_mm(self) -> float | None:
        """The latest total, or None if there are no readings."""
        return float(self.total_mm[-1]) if len(self.time_s) else None

    @property
    def rate_mm_d(self) -> float:
        """The mean rate over the last few readings, taken over at least one day."""
        time_s, total_mm = self.time_s[-TREND_READINGS:], self.total_mm[-TREND_READINGS:]
        return float((total_mm[-1] - total_mm[0]) / max(np.ptp(time_s) / DAY_S, 1)) if len(time_s) else 0.0

    @property
    def new_target_s(self) -> int | None:
        """When the present target replaced one that had been read, or None if it did not."""
        return max((at_s for at_s in self.replaced_s if (self.time_s < at_s).any()), default=None)

    @property
    def new_target_mm(self) -> float | None:
        """The latest reading as counted from the new target's zero, or None while there is no such zero."""
        if self.new_target_s is None or (at_zero := self.resolve("new_target", 0.0)).is_zero_reading:
            return None
        return float(self.total_mm[-1]) - at_zero.total_mm

    @property
    def ends_on_a_zero(self) -> bool:
        """Whether the latest reading is the zero reading of a new target."""
        totals = running_totals(self.time_s, self.amount_mm, self.basis, self.replaced_s)
        return len(self.time_s) - 1 in totals.rezero_indices

    @cached_property
    def _is_raw(self) -> NDArray[np.bool_]:
        """Which readings were written as an elevation or a length."""
        as_movement_mm = np.abs(self.raw_value)[:, None] * MM_PER_MOVEMENT_UNIT
        matches = np.isclose(as_movement_mm, np.abs(self.amount_mm)[:, None], atol=UNIT_MATCH_MM)
        return (self.basis == Basis.ABSOLUTE) | ~matches.any(axis=1)

    @cached_property
    def _last_raw_index(self) -> int | None:
        """The index of the present target's latest elevation or length, if it has one."""
        indices = np.flatnonzero(self._is_raw & (self.time_s >= (self.new_target_s or -np.inf)))
        return int(indices[-1]) if len(indices) else None

    @property
    def last_raw(self) -> float | None:
        """The present target's latest elevation or length as it was written, if it has one."""
        return None if self._last_raw_index is None else float(self.raw_value[self._last_raw_index])

    @property
    def largest_raw_m(self) -> float:
        """The largest elevation or length in metres that this kind of point can have."""
        return LONGEST_CHORD_M if is_chord(self.point.kind) else HIGHEST_ELEVATION_M

    @property
    def raw_unit(self) -> str:
        """The unit in which elevations or lengths were written, as their changes or else their size show."""
        raw, total_mm = self.raw_value[self._is_raw], self.total_mm[self._is_raw]
        if (has_moved := (np.diff(raw) != 0) & (np.diff(total_mm) != 0)).any():
            mm_per_raw = np.median(np.abs(np.diff(total_mm)[has_moved] / np.diff(raw)[has_moved]))
            return min(MM_PER_RAW_UNIT, key=lambda unit: abs(np.log(mm_per_raw / MM_PER_RAW_UNIT[unit])))
        return "mm" if len(raw) and abs(raw[-1]) > self.largest_raw_m else "m"

    @property
    def usual_mode(self) -> Mode:
        """The way in which the point was last read."""
        if self._is_raw[-1:].any():
            return "raw"
        return "new_target" if self.new_target_s and self.basis[-1] != Basis.FIRST_ZERO else "total"

    @property
    def _basis_of_total(self) -> Basis:
        """The basis on which a total from the first zero is stored."""
        return Basis.FIRST_ZERO if self.new_target_s else Basis.TOTAL

    def resolve(self, mode: Mode, number: float, time_s: float | None = None) -> ResolvedValue:
        """Return what a typed number means after these readings.

        A movement is in mm, positive closing. A raw value is in `raw_unit`.
        """
        if mode == "raw":
            return self.resolve_amount(*self._amount_of_raw(number), time_s)
        return self.resolve_amount(number, self._basis_of_total if mode == "total" else Basis.TOTAL, time_s)

    def resolve_amount(self, amount_mm: float, basis: Basis, time_s: float | None = None) -> ResolvedValue:
        """Return what an amount on a basis means after these readings."""
        totals = running_totals(
            np.append(self.time_s, np.inf if time_s is None else time_s),
            np.append(self.amount_mm, amount_mm),
            np.append(self.basis, basis),
            self.replaced_s,
        )
        is_zero_reading = len(self.time_s) in totals.rezero_indices
        return ResolvedValue(
            round(amount_mm, AMOUNT_DECIMALS), basis, float(totals.value_mm[-1]), is_zero_reading
        )

    def last_mm_with(self, value: ResolvedValue, time_s: int) -> float:
        """Return what the latest total would be if a value were stored at this time, among the others."""
        is_kept = self.time_s != time_s
        index = int(np.searchsorted(self.time_s[is_kept], time_s))
        times_s = np.insert(self.time_s[is_kept], index, time_s)
        amounts_mm = np.insert(self.amount_mm[is_kept], index, value.amount_mm)
        bases = np.insert(self.basis[is_kept], index, value.basis)
        return float(running_totals(times_s, amounts_mm, bases, self.replaced_s).value_mm[-1])

    def last_mm_if_replaced(self, time_s: int) -> float:
        """Return what the latest total would be if the target had also been replaced at this time."""
        totals = running_totals(self.time_s, self.amount_mm, self.basis, [*self.replaced_s, time_s])
        return float(totals.value_mm[-1])

    def _amount_of_raw(self, number: float) -> tuple[float, Basis]:
        """Return the amount and the basis of an elevation or a length.

        It goes on from the last raw value on that one's basis, as a change of basis would lose the movement.
        """
        mm_per_unit, last = MM_PER_RAW_UNIT[self.raw_unit], self._last_raw_index
        if last is None:
            return -mm_per_unit * number, Basis.ABSOLUTE
        moved_mm, basis = float(self.raw_value[last] - number) * mm_per_unit, Basis(int(self.basis[last]))
        if basis == Basis.INCREMENT:
            # As an increment it would be added to the book's own for the same survey.
            return float(self.total_mm[last]) + moved_mm, self._basis_of_total
        return float(self.amount_mm[last]) + moved_mm, basis


def load_records(db: Connection, places: Places, section_ids: Sequence[int]) -> dict[int, PointRecord]:
    """Return the record of each point of these sections that has readings in use, by the point's id."""
    series_by_point, replaced_s = load_series(db, section_ids), replacement_times_s(db)
    in_use = provenance.load_in_use(db, list(series_by_point))
    by_id = np.argsort(in_use.id)
    reading_ids, raw_values = in_use.id[by_id], in_use.raw_value[by_id]
    return {
        point_id: PointRecord(
            places.points[point_id],
            time_s=series.time_s,
            total_mm=series.value_mm,
            amount_mm=series.amount_mm,
            basis=series.basis,
            raw_value=raw_values[np.searchsorted(reading_ids, series.reading_id)],
            replaced_s=replaced_s[point_id],
        )
        for point_id, series in series_by_point.items()
    }
