"""The first rows of a table, by which the roles of its columns are judged."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, parse_chainage
from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.numbers import cell_text
from monitor.ingest.cells.sheet import Cells, Codes, Flags, Floats, chainages_m, convert_cells, is_present
from monitor.ingest.context import Context
from monitor.ingest.layout.cell_contents import Content, cell_content, column_content, parse_numbers_leniently
from monitor.ingest.layout.columns import (
    DATE_PART_ROLES,
    MEASURED_ROLES,
    SERIES_ROLES,
    TIME_ROLES,
    Column,
    Table,
    columns_with_role,
)
from monitor.ingest.layout.series_order import SeriesOrder
from monitor.phrases import Phrase

SAMPLE_ROWS = 5000  # enough to show a column's role, and few enough to keep a large file fast

_DAYS_IN = {"year": 365.25, "month": 30.44, "day": 1, "day_number": 1, "hour": 1 / 24, "minute": 1 / 1440}


class TableSample:
    """The first rows of a table that hold data, by column.

    The roles change while they are being chosen, so a method that needs them takes the present `columns`.
    """

    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.context = table, context
        cells = table.sheet.cells[table.rows.start : min(table.rows.stop, table.rows.start + SAMPLE_ROWS)]
        contents = convert_cells(cells.ravel(), cell_content).values.reshape(cells.shape)
        is_data = _is_data_row(cells, contents)
        self.rows = np.flatnonzero(is_data)  # counted from the table's first row
        self._cells = cells[is_data]
        self._titles_above: Codes = np.cumsum(_is_section_title(cells, is_data), dtype=np.int64)[is_data]
        self._contents = [column_content(column) for column in contents[is_data].T]
        self._numbers: dict[int, Floats] = {}
        self._orders: dict[tuple[tuple[int, str | None], ...], SeriesOrder] = {}

    def query(self, cause: Phrase) -> None:
        """Add a query about this table's sheet to the batch."""
        self.context.query(cause, self.table.sheet.name)

    # Selecting columns

    def unstated(self, columns: Iterable[Column], *contents: Content) -> list[Column]:
        """Return the columns that hold such cells, and whose role no profile or person has stated."""
        return [column for column in columns if not column.stated_use and self.content(column) in contents]

    def undecided(self, columns: Iterable[Column]) -> list[Column]:
        """Return the columns of numbers whose role the values may still change."""
        numeric = self.unstated(columns, Content.NUMBERS)
        return [column for column in numeric if not (column.doubt or column.date)]

    # One column

    def cells(self, column: Column) -> Cells:
        """Return a column's cells."""
        return self._cells[:, column.index]

    def content(self, column: Column) -> Content:
        """Return what most of a column's cells are."""
        return self._contents[column.index]

    def numbers(self, column: Column) -> Floats:
        """Return a column's numbers, or its chainages in metres, with NaN for any other cell."""
        if column.index not in self._numbers:
            convert = chainages_m if self.content(column) == Content.CHAINAGES else parse_numbers_leniently
            self._numbers[column.index] = convert(self.cells(column))
        return self._numbers[column.index]

    def name_codes(self, column: Column) -> Codes:
        """Return a code for each cell, equal for equal cells. A blank repeats the cell above."""
        return pd.factorize(pd.Series(self.cells(column), dtype=object).ffill())[0]

    def distinct_count(self, column: Column) -> int:
        """Return how many different `name_codes` a column has."""
        return len(np.unique(self.name_codes(column)))

    def distinct_texts(self, column: Column) -> list[str]:
        """Return each different cell of a column as text."""
        return [cell_text(cell) for cell in pd.unique(self.cells(column)) if cell is not None]

    def days(self, column: Column) -> Floats:
        """Return what a column adds to each row's time, in days. This orders the rows, and dates none."""
        cells = self.cells(column)
        if column.role in _DAYS_IN:
            days = self.numbers(column) * _DAYS_IN[column.role]
        elif self.content(column) == Content.CLOCKS:
            spans = convert_cells(cells, dates.parse_time_of_day).values
            return np.array([span / timedelta(days=1) if span else 0 for span in spans], float)
        else:
            days = _dates_as_days(cells, self.context.profile.date_order)
        return pd.Series(days).ffill().to_numpy()

    # Series

    def series(self, column: Column, columns: Sequence[Column]) -> list[Floats]:
        """Return a column's numbers for each point, in order of time."""
        return self.order(columns, column).split(self.numbers(column))

    def order(self, columns: Sequence[Column], for_column: Column | None = None) -> SeriesOrder:
        """Return the rows' series, by the names and times among `columns`.

        Where blocks stand side by side, those of the block of `for_column` count, or else the first block's.
        """
        times = columns_with_role(columns, "time")
        alternatives = [
            *(columns_with_role(columns, role) for role in (*SERIES_ROLES, "day_number", *DATE_PART_ROLES)),
            [column for column in times if self.content(column) != Content.CLOCKS],
            [column for column in times if self.content(column) == Content.CLOCKS],
        ]
        keys = [_key_of_block(alike, for_column, columns) for alike in alternatives if alike]
        identity = tuple((key.index, key.role) for key in keys)
        if identity not in self._orders:
            self._orders[identity] = self._order_by(keys)
        return self._orders[identity]

    def order_without_times(self, columns: Sequence[Column]) -> SeriesOrder:
        """Return the rows' series by their names alone."""
        return self.order([column for column in columns if column.role not in TIME_ROLES])

    def _order_by(self, keys: list[Column]) -> SeriesOrder:
        codes, parts_d = self._titles_above, []
        for key in keys:
            if key.role in SERIES_ROLES:  # a code for each pair of the code so far and this name
                codes = pd.factorize(codes * (len(codes) + 1) + self.name_codes(key) + 1)[0]
            else:
                parts_d.append(self.days(key))
        return SeriesOrder(codes, np.sum(parts_d, axis=0) if parts_d else np.full(len(codes), np.nan))

    # Sections

    def section_chainages_m(self, columns: Iterable[Column]) -> Floats:
        """Return the chainage of each row's section, or NaN."""
        if sections := columns_with_role(columns, "section"):
            return pd.Series(chainages_m(self.cells(sections[0]))).ffill().to_numpy()
        chainage = parse_chainage(self.stated_section or "")
        return np.full(len(self.rows), chainage.metres if chainage else np.nan)

    @cached_property
    def stated_section(self) -> str | None:
        """The section that an option, a title, the sheet's name or the file's name gives."""
        sections = notes.stated_sections(self.table.titles)
        for name in (self.table.sheet.name, notes.name_as_words(self.context.file_name)):
            sections += [spelled for spelled, _ in find_chainages(name)]
        return self.context.profile.section or next(iter(sections), None)


def _is_data_row(cells: Cells, contents: Cells) -> Flags:
    """Return which rows have a number or a date, and are not the sheet's own sums or remarks."""
    has_date = (contents == Content.DATES).any(axis=1)
    has_key = has_date | (contents == Content.CHAINAGES).any(axis=1)
    is_data = has_date | (contents == Content.NUMBERS).any(axis=1)
    # Below the last row with a date or a chainage, and below a gap, stand the sheet's own sums.
    is_after_keys = np.arange(len(cells)) > (np.flatnonzero(has_key)[-1] if has_key.any() else len(cells))
    is_data &= ~np.logical_or.accumulate(is_after_keys & ~is_data)
    for row in np.flatnonzero(is_data & ~has_key):
        is_data[row] = not notes.starts_like_remark(cells[row][is_present(cells[row])][0])
    return is_data


def _is_section_title(cells: Cells, is_data: Flags) -> Flags:
    """Return which of the other rows name a chainage, and so start new series."""
    is_title = np.zeros(len(cells), bool)
    for row in np.flatnonzero(~is_data & is_present(cells).any(axis=1)):
        is_title[row] = bool(find_chainages(notes.join_cells(cells[row][is_present(cells[row])])))
    return is_title


def _dates_as_days(cells: Cells, date_order: str | None) -> Floats:
    with suppress(dates.AmbiguousDateError):
        date_order = date_order or dates.infer_date_order(pd.unique(cells))

    def as_days(cell: object) -> float | None:
        moment = dates.parse_datetime(cell, date_order)
        return None if moment is None else (moment.replace(tzinfo=None) - datetime.min) / timedelta(days=1)

    return convert_cells(cells, as_days).values.astype(float)


def _key_of_block(keys: list[Column], column: Column | None, columns: Sequence[Column]) -> Column:
    """Return which of several keys of one role serves a column. One after measurements starts a block."""
    chosen = keys[0]
    for key in keys[1:]:
        between = [other for other in columns if chosen.index < other.index < key.index]
        if column and key.index < column.index and columns_with_role(between, *MEASURED_ROLES):
            chosen = key
    return chosen
