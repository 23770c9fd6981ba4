"""Read the cells of one block as numbers and names, and tell its data from sums, notes and broken rows."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, unguard_formula
from monitor.ingest.batch import KEY_COLUMNS, HeldItem, ReadingKey
from monitor.ingest.cells import notes
from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.numbers import cell_text, infer_decimal_mark, looks_numeric, parse_number
from monitor.ingest.cells.sheet import Cells, Codes, Flags, Floats, convert_cells, flag_cells, is_present
from monitor.ingest.context import Context, UnclearError
from monitor.ingest.layout.blocks import Block
from monitor.ingest.layout.cell_contents import last_numbers
from monitor.ingest.layout.columns import SERIES_ROLES, TIME_ROLES, Column, Table, columns_with_role
from monitor.ingest.layout.unread_columns import Explanation
from monitor.ingest.outcomes import Outcome, Question
from monitor.phrases import Phrase, joined, say, term

# A key that is left blank in this many rows means "as above". Fewer blanks are omissions, and are held.
MIN_DITTO_SHARE, MIN_DITTO_ROWS = 0.3, 2
LABEL_WITHIN_CELLS = 2  # the label of a sum stands first in its row, or after the row's number
FIRST_NOTE_ROWS, LAST_NOTE_ROWS = 5000, 50  # of the rows with no reading, only these are searched, for speed
# A row that was pasted with another separator fills few cells, and has several fields after its first.
MAX_UNSPLIT_CELLS = 2
MAX_NOTE_FIELDS = 3  # with no more than these, it is a dated note unless it ends in a number
QUOTED_LINE_CHARS = 40

_FIGURE = re.compile(r"\d\.\d|\d ?mm")
_OTHER_TERMS = (say("chainage"),)  # puts in the catalogue a word that `require` is given, and that is no role


class ColumnNumbers(NamedTuple):
    """A column's numbers, with NaN where a cell is blank or refused, and why each refused one was."""

    values: Floats
    faults: Cells


class RowReader:
    """Reads a block's cells. Every array that it takes or returns has one item for each row of the table.

    Reading a key column marks the rows whose key is unusable, and `accept_rows` then holds those.
    """

    def __init__(self, table: Table, block: Block, context: Context) -> None:
        self.table, self.block, self.context, self.sheet = table, block, context, table.sheet
        self.row_count = len(table.rows)
        self.row_numbers = self.sheet.row_numbers[table.rows.start : table.rows.stop]
        self.explained: dict[int, Explanation] = {}  # what became of each column so far, by its index
        self.rows_read = np.zeros(self.row_count, bool)
        self._row_faults: Cells = np.full(self.row_count, None, object)  # why each row is unusable

    # Recording what was read, and what was not

    def record_assumption(self, statement: Phrase) -> None:
        """Record how something in this sheet was read."""
        self.context.batch.record_assumption(self.sheet.name, statement)

    def record_column(self, column: Column, detail: Phrase, outcome: Outcome = "read") -> None:
        """Record what a column was read as. A column of several kinds of point has a detail for each."""
        earlier = self.explained.get(column.index)
        if earlier and earlier.outcome == outcome and earlier.detail:
            is_repeat = detail.text() in earlier.detail.text()
            detail = earlier.detail if is_repeat else joined([earlier.detail, detail], "; ")
        if not (earlier and earlier.outcome == "unexplained"):
            self.explained[column.index] = Explanation(outcome, detail)

    def warn(self, cause: Phrase, row: int | None = None) -> None:
        """Warn of something in this sheet, at a row as the user's editor numbers it."""
        self.context.warn(cause, self.sheet.name, row)

    def query(self, cause: Phrase, row: int | None = None) -> None:
        """Query something in this sheet, at a row as the user's editor numbers it."""
        self.context.query(cause, self.sheet.name, row)

    def unclear(self, cause: Phrase, option: str | None = None, *choices: str) -> UnclearError:
        """Return the error for a question about this table, which an option of `import` may settle."""
        return self.context.unclear(Question(cause, self.sheet.name, self.table.header_row, option, choices))

    def ask(self, question: Question, columns: list[Column]) -> None:
        """Leave columns unread until a question is answered. It is about the first of them."""
        if question not in self.context.batch.outcome.questions:
            self.context.batch.add_question(
                question, last_numbers(self.table.cells(columns[0])) if columns else ()
            )
        for column in columns:
            needs_answer = column is columns[0] and question.option in (None, "kind")
            self.explained[column.index] = Explanation("unexplained", say("not read yet"), needs_answer)

    def hold(
        self, rows: Flags, faults: Cells, column: Column | None = None, keys: pd.DataFrame | None = None
    ) -> None:
        """Hold rows with their faults, which may be of one column.

        `keys` has the drive, section, point and time of each row, if those could be read.
        """
        measured = [other.index for other in self._point_columns]
        for index in np.flatnonzero(rows).tolist():
            sheet_row, reason = self.table.rows[index], faults[index]
            if column:
                reason = say("{place}: {cause}", place=column.reference, cause=reason)
            readings: tuple[ReadingKey, ...] = () if keys is None else (tuple(keys.loc[index, KEY_COLUMNS]),)
            numbers = () if readings else last_numbers(self.sheet.cells[sheet_row, measured])
            cells, row_number = self.sheet.quote_row(sheet_row), int(self.row_numbers[index])
            self.context.batch.held.append(
                HeldItem(self.sheet.name, row_number, reason, cells, readings, numbers)
            )

    # Cells and numbers

    def cells(self, column: Column) -> Cells:
        """Return a column's cells. In a key column, a merged cell holds for each row that it covers."""
        rows, cells = self.table.rows, self.table.cells(column)
        if column in self.block.keys and (
            merged := [area for area in self.sheet.merged if area.left == column.index and area.top in rows]
        ):
            cells = cells.copy()
            for area in merged:
                cells[area.top - rows.start : area.bottom - rows.start + 1] = cells[area.top - rows.start]
        return cells

    def numbers(self, column: Column, unit: str | None = None) -> ColumnNumbers:
        """Return a column's numbers. A cell may spell out `unit`, or else the heading's, and no other."""
        mark, unit = self._decimal_mark, unit or column.unit
        values, faults = convert_cells(self.cells(column), lambda cell: parse_number(cell, mark, unit))
        return ColumnNumbers(values.astype(float), faults)

    def previous(self, values: Floats) -> Floats:
        """Return the last known value above each row's that is of the same point, or NaN."""
        codes = self._series_codes
        return pd.Series(values).groupby(codes).ffill().groupby(codes).shift().to_numpy()

    @cached_property
    def _point_columns(self) -> list[Column]:
        return [column for point in self.block.points for column in point.columns if column.role != "ignore"]

    @cached_property
    def _decimal_mark(self) -> str:
        if self.context.profile.decimal:
            return "," if self.context.profile.decimal == "comma" else "."
        columns = self._point_columns + self.block.keys_with_role("face_distance")
        columns += self.block.keys_with_role("temperature")
        texts = [
            cell for column in columns for cell in pd.unique(self.cells(column)) if isinstance(cell, str)
        ]
        try:
            mark = infer_decimal_mark(texts) if any("," in text or "，" in text for text in texts) else "."
        except ValueError as error:
            cause = say("'{cell}' could be a decimal or thousands.", cell=str(error))
            raise self.unclear(cause, "decimal", "comma", "point") from None
        if mark == ",":
            self.record_assumption(say("Numbers have a decimal comma."))
        return mark

    @cached_property
    def _series_codes(self) -> Codes:
        """A code for each row's point, by the names beside it and the titles above it."""
        keys, indices = self.block.keys_with_role(*SERIES_ROLES), range(self.row_count)
        names = pd.DataFrame({key.index: self.cells(key) for key in keys}, indices, dtype=object)
        titles = [index for index, line in self._note_rows.items() if find_chainages(line)]
        names["title"] = np.cumsum(np.isin(np.arange(self.row_count), titles))
        return names.ffill().groupby(list(names), sort=False, dropna=False).ngroup().to_numpy()

    # Key columns

    def read_key(self, role: str, convert: Callable[[str], Any] = str) -> Cells | None:
        """Return the converted key column that has this role, if there is one, and record it as read."""
        if not (column := self.block.key(role)):
            return None
        self.record_column(column, say("the {role}", role=term(role)))
        return self.convert_key(column, convert)

    def convert_key(self, column: Column, convert: Callable[[str], Any]) -> Cells:
        """Return a key column's converted cells. A cell that `convert` refuses makes its row unusable."""

        def read(cell: Any) -> Any:
            text = cell_text(cell)
            return None if text in ("", "/", "-") else convert(unguard_formula(text))

        values, faults = convert_cells(self.cells(column), read)
        self._mark_faults(faults, column.role or "")
        return values

    def require(self, values: Cells, key_name: str) -> Cells:
        """Return a key's values with its blanks filled from above, or else mark those rows as unusable.

        A blank can mean "as above" only where several rows share the key: a time or a section over several
        points, or a time over several sections.
        """
        is_given = is_present(values)
        is_shared = (key_name != "point" and self.block.key("point")) or (
            key_name == "time" and self.block.key("section")
        )
        if is_shared and (~is_given & self.has_numbers).sum() >= max(
            MIN_DITTO_SHARE * self.has_numbers.sum(), MIN_DITTO_ROWS
        ):
            self.record_assumption(say("A blank {what} repeats the one above.", what=term(key_name)))
            values = np.where(self._is_trailing, values, fill_down(values, is_given | ~self.is_usable))
        self._mark_rows(~is_present(values), say("it has no {what}", what=term(key_name)))
        return values

    def _mark_faults(self, faults: Cells, role: str = "") -> None:
        """Mark each row that has a fault as unusable. A row keeps its first fault, told after `role`."""
        is_new = is_present(faults) & self.is_usable
        self._row_faults[is_new] = [
            say("{role} {fault}", fault=fault, role=term(role)) if role else fault for fault in faults[is_new]
        ]

    def _mark_rows(self, rows: Flags, fault: Phrase) -> None:
        self._row_faults[rows & self.is_usable] = fault

    # Which rows are data

    @property
    def is_usable(self) -> Flags:
        """Which rows have no fault in the keys that have been read so far."""
        return ~is_present(self._row_faults)

    def accept_rows(self, wanted: Flags) -> Flags:
        """Return the wanted rows that are usable. The others are held, unless they are sums or notes."""
        self._mark_faults(self._width_faults)
        self._mark_faults(self._forecast_faults)
        to_hold = wanted & ~self.is_usable
        unusable = np.flatnonzero(to_hold).tolist()
        if summaries := [index for index in unusable if self._is_trailing[index] or self._is_summary(index)]:
            self.record_assumption(say("Summary rows are passed over."))
            to_hold[summaries] = False
        self.hold(to_hold, self._row_faults)
        self.hold(is_present(self._misplaced_value_faults), self._misplaced_value_faults)
        return wanted & self.is_usable

    @cached_property
    def has_numbers(self) -> Flags:
        """Which rows have a number for any point; or in a log, anything besides a time and a section."""
        if self._point_columns:
            return self._any_cell(self._point_columns, looks_numeric)
        return self._any_cell(
            (key for key in self.block.keys if key.role not in (*TIME_ROLES, "section")), bool
        )

    @cached_property
    def note_lines(self) -> list[str]:
        """The table's titles, and the lines of text among its rows."""
        return [*self.table.titles, *self._note_rows.values()]

    @cached_property
    def _note_rows(self) -> dict[int, str]:
        """The lines of text among the rows, by their index."""
        indices = np.flatnonzero(~self.has_numbers).tolist()
        indices = indices[:FIRST_NOTE_ROWS] + indices[FIRST_NOTE_ROWS:][-LAST_NOTE_ROWS:]
        rows = {index: self._filled_cells(index) for index in indices}
        return {
            index: notes.join_cells(cells)
            for index, cells in rows.items()
            if cells and not looks_like_date(cells[0])
        }

    @cached_property
    def _has_date(self) -> Flags:
        has_day_number = self._any_cell(self.block.keys_with_role("day", "day_number"), looks_numeric)
        return self._any_cell(self.block.keys_with_role("time"), looks_like_date) | has_day_number

    @cached_property
    def _is_trailing(self) -> Flags:
        """Which rows are below the last one with any key, and below a gap: the sheet's own sums."""
        has_key = np.zeros(self.row_count, bool)
        for column in self.block.keys_with_role(*TIME_ROLES, "section", "point"):
            has_key |= is_present(self.cells(column))
        is_after_keys = np.arange(self.row_count) > (
            np.flatnonzero(has_key)[-1] if has_key.any() else self.row_count
        )
        is_gap = ~self.has_numbers
        # A row that lacks the raw value which every reading has is no reading either.
        if raw_columns := columns_with_role(self._point_columns, "elevation", "length"):
            is_gap |= ~is_present(self.cells(raw_columns[0]))
        return np.logical_or.accumulate(is_after_keys & is_gap)

    def _is_summary(self, index: int) -> bool:
        """Return whether a row is a sum or a remark. One with a date and a number may be of "Max Street"."""
        labels = self._filled_cells(index)[:LABEL_WITHIN_CELLS]
        is_reading = self.has_numbers[index] and (not self.block.is_dated or self._has_date[index])
        return any(map(notes.is_summary_label, labels)) or (
            not is_reading and any(map(notes.starts_like_remark, labels[:1]))
        )

    @cached_property
    def _width_faults(self) -> Cells:
        """The fault of each line of text that has too many cells, which may then be in the wrong columns."""
        faults, rows, all_widths = (
            np.full(self.row_count, None, object),
            self.table.rows,
            self.sheet.row_widths,
        )
        if all_widths is None or not self.row_count:
            return faults
        widths = all_widths[rows.start : rows.stop]
        heading_width = max(
            max(column.index for column in self.table.columns if column.heading or column.role) + 1,
            int(all_widths[rows.start - 1]) if rows.start else self.sheet.cells.shape[1],
        )
        has_extra_cell = is_present(self.sheet.cells[rows.start : rows.stop, heading_width:]).any(axis=1)
        is_too_wide = has_extra_cell | (widths > max(heading_width, np.median(widths)))
        faults[is_too_wide] = say("it has more cells than the headings; look for a stray separator")
        if self.sheet.ends_mid_line and rows.stop == len(self.sheet.cells) and widths[-1] < np.median(widths):
            faults[-1] = say("the file ends in the middle of this row")
        return faults

    @cached_property
    def _misplaced_value_faults(self) -> Cells:
        """The fault of each row that has no reading where it should be, and seems to have one elsewhere."""
        faults = np.full(self.row_count, None, object)
        for index in self._note_rows:
            if _is_unsplit_row(self._filled_cells(index)):
                faults[index] = say("its values all stand in one cell")
        if (remarks := self.block.key("note")) and self._point_columns:
            has_figure = flag_cells(self.cells(remarks), lambda cell: _FIGURE.search(str(cell)))
            fault = say("it has no reading, but its remark has a figure")
            faults[has_figure & self._has_date & ~self.has_numbers] = fault
        return faults

    @cached_property
    def _forecast_faults(self) -> Cells:
        """The fault of each row under a line between the rows which says that a forecast follows."""
        faults = np.full(self.row_count, None, object)
        for index, line in self._note_rows.items():
            if self.has_numbers[:index].any():
                fault = say(
                    "it stands under '{line}', and may not be measured", line=line[:QUOTED_LINE_CHARS]
                )
                faults[index:] = fault if notes.mentions_forecast(line) else None
        return faults

    def _filled_cells(self, index: int) -> list[Any]:
        return self.sheet.filled_cells(self.table.rows[index])

    def _any_cell(self, columns: Iterable[Column], test: Callable[[Any], object]) -> Flags:
        """Return the rows in which a cell of any of these columns passes a test."""
        passes = np.zeros(self.row_count, bool)
        for column in columns:
            passes |= flag_cells(self.cells(column), test)
        return passes


def fill_down(values: Cells, is_source: Flags) -> Cells:
    """Return for each row the value of the nearest source row at or above it, or else of the first row."""
    return values[np.maximum.accumulate(np.where(is_source, np.arange(len(values)), 0))]


def _is_unsplit_row(cells: list[Any]) -> bool:
    """Return whether a row's first cell holds a whole row: a date or a chainage, and then a number."""
    first, *rest = re.split(r"[;,\s]+", cell_text(cells[0]))
    has_key = looks_like_date(first) or bool(find_chainages(first))
    has_fields = len(rest) > 1 and (len(rest) > MAX_NOTE_FIELDS or looks_numeric(rest[-1]))
    return len(cells) <= MAX_UNSPLIT_CELLS and has_key and has_fields and any(map(looks_numeric, rest))
