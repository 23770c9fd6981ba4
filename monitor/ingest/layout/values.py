"""What a table's cells hold, whatever their headings say: dates, chainages, text or series of numbers."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor.chainage import find_chainages, parse_chainage
from monitor.ingest.cells import dates, notes, numbers
from monitor.ingest.cells.headings import DATE_PARTS
from monitor.ingest.cells.sheet import Cells, Floats, each_distinct, present
from monitor.ingest.context import Context
from monitor.ingest.layout.columns import MEASURES, Column, Table
from monitor.ingest.wording import UNCALCULATED

SAMPLE_ROWS = 5000  # the first rows, by which a column's role is judged
KEPT_NUMBERS = 8
NUMBER_SHARE = 0.3  # of its cells; a column with fewer numbers is text

Codes = NDArray[np.int64]


class Content(Enum):
    """What a cell is, or most cells of a column."""

    EMPTY = auto()
    NUMBERS = auto()
    DATES = auto()
    CLOCKS = auto()
    CHAINAGES = auto()
    TEXT = auto()


def is_date(cell: Any) -> bool:
    """Return whether a cell is written as a date. A bare number is not, though it may stand for one."""
    if isinstance(cell, date):
        return cell.year > 1904  # a spreadsheet dates a time of day on its own day 0
    return (
        isinstance(cell, str)
        and len(re.findall(r"\d+", cell[:40])) > 1
        and not re.fullmatch(r"[-+]?\d*[.,]?\d*", cell)
        and dates.looks_like_date(cell)
    )


def content_of(cell: Any) -> Content:
    """Return what one cell is."""
    if isinstance(cell, float) or cell == UNCALCULATED:
        return Content.NUMBERS
    if numbers.is_blank(cell):
        return Content.EMPTY
    if is_date(cell):
        return Content.DATES
    if numbers.looks_numeric(cell):
        return Content.NUMBERS
    if isinstance(cell, datetime | time | timedelta) or re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?", cell):
        return Content.CLOCKS
    return Content.CHAINAGES if parse_chainage(cell) else Content.TEXT


@dataclass(frozen=True)
class Order:
    """How a table's rows fall into series, each of one point in order of time."""

    series: Codes  # of each row
    days: Floats  # NaN where the table has no times

    @cached_property
    def rows(self) -> Codes:
        """The rows, series after series."""
        return np.lexsort((np.nan_to_num(self.days), self.series))

    def split(self, values: Floats) -> list[Floats]:
        """Return the known values of each series."""
        rows = self.rows[np.isfinite(values[self.rows])]
        return np.split(values[rows], np.flatnonzero(np.diff(self.series[rows])) + 1) if len(rows) else []

    def previous(self, values: Floats, of: Floats | None = None) -> Floats:
        """Return the known value before each row's in its series; or what `of` holds in that earlier row."""
        rows, found = self.rows[np.isfinite(values[self.rows])], np.full(len(values), np.nan)
        follows = np.diff(self.series[rows]) == 0
        found[rows[1:][follows]] = (values if of is None else of)[rows[:-1][follows]]
        return found

    def steps(self, values: Floats) -> Floats:
        """Return each row's change since the reading before."""
        return values - self.previous(values)

    def running_sum(self, values: Floats) -> Floats:
        """Return the sum of each row's series up to that row."""
        found = np.full(len(values), np.nan)
        found[self.rows[np.isfinite(values[self.rows])]] = np.concatenate(
            [[], *map(np.cumsum, self.split(values))]
        )
        return found

    @property
    def repeated_share(self) -> float:
        """The share of rows whose series already has a row at that time."""
        keys = pd.DataFrame({"series": self.series, "days": self.days})
        return float(keys.duplicated().mean()) if len(keys) else 0.0


class Values:
    """The first rows of a table that hold data, by column."""

    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.context = table, context
        start = table.rows.start
        cells = table.sheet.cells[start : min(table.rows.stop, start + SAMPLE_ROWS)]
        contents = each_distinct(cells.ravel(), content_of)[0].reshape(cells.shape)
        is_data = (contents == Content.NUMBERS).any(axis=1)
        is_keyed = ((contents == Content.DATES) | (contents == Content.CHAINAGES)).any(axis=1)
        is_data |= (contents == Content.DATES).any(axis=1)
        # Below the last row with a date or a chainage, and below a gap, stand the sheet's own sums.
        after = np.arange(len(cells)) > (np.flatnonzero(is_keyed)[-1] if is_keyed.any() else len(cells))
        is_data &= ~np.logical_or.accumulate(after & ~is_data)
        for row in np.flatnonzero(is_data & ~is_keyed):
            is_data[row] = not any(map(notes.starts_like_remark, cells[row][present(cells[row])][:1]))
        is_title = np.zeros(len(cells), bool)
        for row in np.flatnonzero(~is_data & present(cells).any(axis=1)):
            is_title[row] = bool(find_chainages(notes.line_of(cells[row][present(cells[row])])))
        self.rows = np.flatnonzero(is_data)  # counted from the table's first row
        self._cells, self._part = cells[is_data], np.cumsum(is_title)[is_data]
        self._column_contents = [_most_common(column) for column in contents[is_data].T]
        self._numbers: dict[int, Floats] = {}
        self._orders: dict[tuple[tuple[int, str | None], ...], Order] = {}

    def cells(self, column: Column) -> Cells:
        """Return a column's cells."""
        return self._cells[:, column.index]

    def content(self, column: Column) -> Content:
        """Return what most of a column's cells are."""
        return self._column_contents[column.index]

    def numbers(self, column: Column) -> Floats:
        """Return a column's numbers or chainages, with NaN for any other cell."""
        if column.index not in self._numbers:
            cells = self.cells(column)
            is_chainage = self.content(column) == Content.CHAINAGES
            self._numbers[column.index] = _metres(cells) if is_chainage else loose_numbers(cells)
        return self._numbers[column.index]

    def series(self, column: Column, columns: Sequence[Column]) -> list[Floats]:
        """Return a column's numbers for each point, in order of time."""
        return self.order(columns, column).split(self.numbers(column))

    def unsettled(self, columns: Sequence[Column]) -> list[Column]:
        """Return the columns of numbers whose role the values may still change."""
        return [c for c in columns if not (c.use or c.doubt or c.date) and self.content(c) == Content.NUMBERS]

    def labels(self, column: Column) -> Codes:
        """Return a code for each distinct cell. A blank repeats the cell above."""
        return pd.factorize(pd.Series(self.cells(column), dtype=object).ffill())[0]

    def order(self, columns: Sequence[Column], of: Column | None = None) -> Order:
        """Return the series by the key columns among `columns`; of several alike, those that go with `of`."""
        keys = []
        for role in ("drive", "section", "point", "kind", "day_number", *DATE_PARTS):
            keys += _of_block([column for column in columns if column.role == role], of, columns)
        times = [column for column in columns if column.role == "time"]
        for is_clock in (False, True):
            keys += _of_block(
                [c for c in times if (self.content(c) == Content.CLOCKS) == is_clock], of, columns
            )
        name = tuple((key.index, key.role) for key in keys)
        if name not in self._orders:
            self._orders[name] = self._order(keys)
        return self._orders[name]

    def _order(self, keys: list[Column]) -> Order:
        series, parts_d = self._part, []
        for key in keys:
            if key.role in ("drive", "section", "point", "kind"):
                series = pd.factorize(series * (len(series) + 1) + self.labels(key) + 1)[0]
            else:
                parts_d.append(self.days(key))
        return Order(series, np.sum(parts_d, axis=0) if parts_d else np.full(len(series), np.nan))

    def days(self, column: Column) -> Floats:
        """Return what a column adds to each row's time, in days.

        This serves to order rows, not to date them.
        """
        days_in = {
            "year": 365.25,
            "month": 30.44,
            "day": 1,
            "day_number": 1,
            "hour": 1 / 24,
            "minute": 1 / 1440,
        }
        cells, order = self.cells(column), self.context.profile.date_order
        if column.role in days_in:
            found = self.numbers(column) * days_in[column.role]
        elif self.content(column) == Content.CLOCKS:
            spans = each_distinct(cells, dates.time_of_day)[0]
            return np.array([span / timedelta(days=1) if span else 0 for span in spans], float)
        else:
            with suppress(dates.AmbiguousDateError):
                order = order or dates.date_order(pd.unique(cells))  # type: ignore[assignment]
            found = each_distinct(cells, lambda cell: _day(dates.moment(cell, order)))[0].astype(float)
        return pd.Series(found).ffill().to_numpy()

    def section_m(self, columns: Iterable[Column]) -> Floats:
        """Return the chainage of each row's section, or NaN."""
        for column in columns:
            if column.role == "section":
                return pd.Series(_metres(self.cells(column))).ffill().to_numpy()
        chainage = parse_chainage(self.stated_section or "")
        return np.full(len(self.rows), chainage.metres if chainage else np.nan)

    @cached_property
    def stated_section(self) -> str | None:
        """The section that an option, a title, the sheet's name or the file's name gives."""
        named = [self.table.sheet.name, notes.name_as_words(self.context.file_name)]
        found = [*notes.stated_sections(self.table.titles), *(s for n in named for s, _ in find_chainages(n))]
        return self.context.profile.section or next(iter(found), None)


def _most_common(contents: Cells) -> Content:
    counts = Counter(contents)
    del counts[None], counts[Content.EMPTY]
    most = counts.most_common(1)[0][0] if counts else Content.EMPTY
    is_partly_numbers = most == Content.TEXT and counts[Content.NUMBERS] >= NUMBER_SHARE * counts.total()
    return Content.NUMBERS if is_partly_numbers else most


def loose_numbers(cells: Cells) -> Floats:
    """Return the numbers among cells, with the likelier decimal mark. This serves to judge, not to store."""
    mark = "."
    with suppress(ValueError):
        mark = numbers.decimal_mark(
            cell for cell in pd.unique(cells) if isinstance(cell, str) and "," in cell
        )
    return each_distinct(cells, lambda cell: numbers.number(cell, mark, numbers.written_unit(cell)))[
        0
    ].astype(float)


def last_numbers(cells: Cells) -> tuple[float, ...]:
    """Return the sizes of the last few numbers other than 0, by which these cells can be known again."""
    sizes = np.abs(loose_numbers(cells[present(cells)][-200:]))
    return tuple(sizes[sizes > 0][-KEPT_NUMBERS:].tolist())


def _metres(cells: Cells) -> Floats:
    found = each_distinct(cells, lambda cell: getattr(parse_chainage(numbers.text(cell)), "metres", None))
    return found[0].astype(float)


def _day(moment: datetime | None) -> float | None:
    return None if moment is None else (moment.replace(tzinfo=None) - datetime.min) / timedelta(days=1)


def _of_block(keys: list[Column], of: Column | None, columns: Sequence[Column]) -> list[Column]:
    """Of several keys alike, one that comes after measurements starts another block."""
    found = keys[:1]
    for key in keys[1:] if of else ():
        is_new = any(found[0].index < other.index < key.index for other in columns if other.role in MEASURES)
        found = [key] if is_new and of and key.index < of.index else found
    return found
