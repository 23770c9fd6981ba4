"""Recognise, in a later import, the readings that a held entry is waiting for.

An entry is settled when its own readings arrive, or when a later copy of the same workbook lacks the fault.
The same name alone settles nothing, since one name may serve each day's new sheet.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor.chainage import name_key, section_key
from monitor.ingest.batch import Batch, ReadingKey
from monitor.ingest.layout.cell_contents import parse_numbers_leniently
from monitor.project.importing.open_import import PlacedReadings
from monitor.store.held import HeldRecord
from monitor.store.merging import Source

# How long before and after a held reading's time its replacement may be.
FILE_WINDOW_S = (-240, 240)  # a mended row need not have the very same minute
TYPED_WINDOW_S = (-3600, 24 * 3600)  # a typed reading may have the time at which it was typed
LEAST_DISTINCTIVE_NUMBERS = 3  # fewer could stand in any file
SEARCH_SPAN_FACTOR = 2  # a mended file may have as many other numbers among the expected ones
SEARCHED_ROWS = 20_000  # the last of each sheet; it bounds the time that a search takes


class WorkbookSpan(NamedTuple):
    """What a growing workbook is recognised by: its first reading, and how far it has grown."""

    point_id: int  # of its first reading
    first_s: int
    last_s: int | None = None  # None for a file that could not be read


@dataclass(frozen=True)
class ExpectedReadings:
    """How a held entry's readings are known when they arrive. Any one of the fields is enough.

    It is stored as JSON in `held_rows.awaited`, with these field names.
    """

    digest: str = ""  # the same file is read without this fault
    readings: Sequence[ReadingKey] = ()  # these are all stored
    numbers: Sequence[
        float
    ] = ()  # a file that has these absolute values, in this order, is read without this fault
    book: WorkbookSpan | None = None  # a later copy of this workbook, of the same name, lacks the fault

    @classmethod
    def from_json(cls, stored: str | None) -> "ExpectedReadings":
        """Return what a stored entry expects. An entry of the oldest formats expects nothing."""
        values = json.loads(stored or "{}")
        return cls(
            values.get("digest", ""),
            [tuple(key) for key in values.get("readings", ())],
            values.get("numbers", ()),
            WorkbookSpan(*values["book"]) if values.get("book") else None,
        )

    def to_json(self) -> str:
        """Return the stored form. Two refusals of one file are compared by this text."""
        book = [number for number in self.book or () if number is not None]
        return json.dumps(vars(self) | {"book": book}, default=int)  # `int` is for numpy's integers


@dataclass(frozen=True)
class ImportedReadings:
    """The readings of one import that passed its checks, and what they changed."""

    source: Source
    batch: Batch
    rows: PlacedReadings
    # The positions of the rows that were added or that corrected a reading.
    changed_positions: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    has_repeats: bool = False  # it repeats stored readings, as a later copy of a workbook does
    has_new_points: bool = False

    @property
    def workbook_span(self) -> WorkbookSpan | None:
        """The span by which a later copy of this file is known, or None if it has no readings."""
        if self.rows.empty:
            return None
        first = self.rows.loc[self.rows["time_s"].idxmin()]
        return WorkbookSpan(int(first["point_id"]), int(first["time_s"]), int(self.rows["time_s"].max()))

    def brings_readings_of(self, entry: HeldRecord) -> bool:
        """Return whether this import brings the readings that an entry is waiting for."""
        is_same_name = entry.file_name == self.source.file_name
        if entry.awaited is None:  # from a release that did not record what it expected
            return is_same_name and self.has_repeats
        expected = ExpectedReadings.from_json(entry.awaited)
        return (
            (bool(expected.digest) and expected.digest == self.source.digest)
            or (bool(expected.readings) and all(map(self._has_changed, expected.readings)))
            or (is_same_name and self._is_later_copy(expected))
            or (self._are_distinctive(expected.numbers, is_same_name) and self._has_run_of(expected.numbers))
        )

    def _has_changed(self, key: ReadingKey) -> bool:
        """Return whether a reading of this point was added or corrected at about this time."""
        drive, section, point, time_s = key
        earliest_s, latest_s = TYPED_WINDOW_S if self.source.is_typed else FILE_WINDOW_S
        return any(
            (not (drive and drive_key) or name_key(drive) == drive_key)
            and ((times_s >= time_s + earliest_s) & (times_s <= time_s + latest_s)).any()
            for drive_key, times_s in self._changed_times_s[section_key(section), name_key(point)]
        )

    def _is_later_copy(self, expected: ExpectedReadings) -> bool:
        """Return whether this is the expected workbook, grown past the fault.

        Yesterday's copy of a workbook lacks today's fault too, and must not settle it.
        """
        if (book := expected.book) is None or self.source.seen_before or self.rows.empty:
            return False
        point_ids, times_s = self.rows["point_id"].to_numpy(), self.rows["time_s"].to_numpy()
        has_first_reading = ((point_ids == book.point_id) & (times_s == book.first_s)).any()
        reached_s = book.first_s if book.last_s is None else book.last_s
        is_past_fault = all(times_s.max() > time_s for *_, time_s in expected.readings)
        return bool(has_first_reading and times_s.max() >= reached_s and is_past_fault)

    def _are_distinctive(self, numbers: Sequence[float], is_same_name: bool) -> bool:
        """Return whether finding these numbers would be more than chance.

        One or two count only among the changed readings of a typed entry, or of a file of the same name.
        """
        if len(numbers) >= LEAST_DISTINCTIVE_NUMBERS:
            return True
        return (is_same_name or self.source.is_typed) and not self._changed_magnitudes.isdisjoint(numbers)

    def _has_run_of(self, numbers: Sequence[float]) -> bool:
        """Return whether the numbers follow one another down a column or along a row, signs aside."""
        for grid in self._magnitude_grids:
            for row, column in np.argwhere(grid == numbers[0]):
                for line in (grid[row:, column], grid[row, column:]):
                    following = iter(line[line > 0][: SEARCH_SPAN_FACTOR * len(numbers)].tolist())
                    if all(number in following for number in numbers):  # `in` consumes the iterator
                        return True
        return False

    @cached_property
    def _changed_magnitudes(self) -> set[float]:
        """The absolute values of the changed readings, as they were written."""
        return set(self.rows["raw_value"].iloc[self.changed_positions].abs())

    @cached_property
    def _changed_times_s(self) -> defaultdict[tuple[str, str], list[tuple[str, NDArray[np.int64]]]]:
        """By the keys of a section and a point: each drive's key, with the times of its changed readings."""
        by_point = defaultdict(list)
        groups = self.rows.iloc[self.changed_positions].groupby(["drive", "section", "point"])
        for (drive, section, point), times_s in groups["time_s"]:
            by_point[section_key(section), name_key(point)].append((name_key(drive), times_s.to_numpy()))
        return by_point

    @cached_property
    def _magnitude_grids(self) -> list[NDArray[np.float64]]:
        """Absolute values: a grid for each sheet, and a column for the readings and for each face log."""
        cell_grids = [sheet.cells[-SEARCHED_ROWS:] for sheet in self.batch.sheets]
        sheet_grids = [
            np.abs(parse_numbers_leniently(grid.ravel())).reshape(grid.shape) for grid in cell_grids
        ]
        by_point = self.rows.tail(SEARCHED_ROWS).sort_values(["point_id", "time_s"])["raw_value"].abs()
        columns = [by_point, *(part["chainage_m"] for part in self.batch.faces)]
        return [*sheet_grids, *(column.to_numpy(float)[:, None] for column in columns)]
