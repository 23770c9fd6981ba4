"""The rows of one block: their cells and numbers, and which of them are not data."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, unguard_formula
from monitor.ingest.account import Outcome, Question
from monitor.ingest.batch import KEY_COLUMNS, Held, ReadingKey
from monitor.ingest.cells import dates, notes, numbers
from monitor.ingest.cells.sheet import Cells, Flags, Floats, each_distinct, flagged, present
from monitor.ingest.context import Context, UnclearError
from monitor.ingest.layout.columns import TIME_ROLES, Column, Table
from monitor.ingest.layout.explaining import Explanation
from monitor.ingest.layout.groups import Block
from monitor.ingest.layout.values import Codes, last_numbers
from monitor.phrases import Phrase, joined, say, term

_FIGURE = re.compile(r"\d\.\d|\d ?mm")
_KEYS = (say("chainage"),)  # which `term` shows beside the roles of columns


class Rows:
    """A block's cells as numbers and names. It records which columns and rows were read."""

    def __init__(self, table: Table, block: Block, context: Context) -> None:
        self.table, self.block, self.context, self.sheet = table, block, context, table.sheet
        self.count = len(table.rows)
        self.row_numbers = self.sheet.row_numbers[table.rows.start : table.rows.stop]
        self._causes: Cells = np.full(self.count, None, object)  # why a row's keys are unusable
        self.explained: dict[int, Explanation] = {}  # by column
        self.rows_read = np.zeros(self.count, bool)

    def cells(self, column: Column) -> Cells:
        rows = self.table.rows
        cells = self.table.cells(column)
        if column in self.block.keys and (
            spans := [m for m in self.sheet.merged if m[1] == column.index and m[0] in rows]
        ):
            cells = cells.copy()
            for top, _, bottom, _ in spans:
                cells[top - rows.start : bottom - rows.start + 1] = cells[top - rows.start]
        return cells

    def understand(self, statement: Phrase) -> None:
        self.context.batch.understand(self.sheet.name, statement)

    def use(self, column: Column, detail: Phrase, outcome: Outcome = "read") -> None:
        """Record what a column was read as. A column of several kinds of point has a detail for each."""
        before = self.explained.get(column.index)
        if before and before.outcome == outcome and before.detail:
            is_told = detail.text() in before.detail.text()
            detail = before.detail if is_told else joined([before.detail, detail], "; ")
        if not (before and before.outcome == "unexplained"):
            self.explained[column.index] = Explanation(outcome, detail)

    def unclear(self, cause: Phrase, option: str | None = None, *choices: str) -> UnclearError:
        """Return the error for a question about this table."""
        return self.context.unclear(Question(cause, self.sheet.name, self.table.header_row, option, choices))

    def ask(self, question: Question, columns: list[Column]) -> None:
        """Leave columns unread until a question is answered."""
        if question not in self.context.batch.account.questions:
            numbers = last_numbers(self.table.cells(columns[0])) if columns else ()
            self.context.batch.ask(question, numbers)
        for at, column in enumerate(columns):
            is_open = question.option in (None, "kind") and not at
            self.explained[column.index] = Explanation("unexplained", say("not read yet"), is_open)

    def hold(
        self, rows: Flags, causes: Cells, column: Column | None = None, keys: pd.DataFrame | None = None
    ) -> None:
        """Hold rows with their causes, which may be of one column.

        `keys` has the drive, section, point and time of each, where they are sound.
        """
        for index in np.flatnonzero(rows).tolist():
            row = self.table.rows[index]
            readings: tuple[ReadingKey, ...] = ()
            if keys is not None:
                readings = (tuple(keys.loc[index, KEY_COLUMNS]),)
            own = () if readings else last_numbers(self.sheet.cells[row, [c.index for c in self._measured]])
            shown, number = self.sheet.shown(row), int(self.row_numbers[index])
            cause = causes[index]
            reason = say("{place}: {cause}", place=column.named, cause=cause) if column else cause
            self.context.batch.held.append(Held(self.sheet.name, number, reason, shown, readings, own))

    # Numbers

    @cached_property
    def _measured(self) -> list[Column]:
        return [column for group in self.block.groups for column in group.columns if column.role != "ignore"]

    @cached_property
    def decimal_mark(self) -> str:
        if self.context.profile.decimal:
            return "," if self.context.profile.decimal == "comma" else "."
        columns = self._measured + self.block.all("face_distance") + self.block.all("temperature")
        cells = [
            cell for column in columns for cell in pd.unique(self.cells(column)) if isinstance(cell, str)
        ]
        try:
            mark = numbers.decimal_mark(cells) if any("," in cell or "，" in cell for cell in cells) else "."
        except ValueError as cell:
            cause = say("'{cell}' could be a decimal or thousands.", cell=str(cell))
            raise self.unclear(cause, "decimal", "comma", "point") from None
        if mark == ",":
            self.understand(say("Numbers have a decimal comma."))
        return mark

    def numbers(self, column: Column, unit: str | None = None) -> tuple[Floats, Cells]:
        """NaN where blank or refused; and the cause where refused."""
        mark, unit = self.decimal_mark, unit or column.wider_unit
        values, causes = each_distinct(self.cells(column), lambda cell: numbers.number(cell, mark, unit))
        return values.astype(float), causes

    @cached_property
    def places(self) -> Codes:
        """A code for each row's point, by the names beside it and the titles above it."""
        keys = [column for column in self.block.keys if column.role in ("drive", "section", "point", "kind")]
        names = pd.DataFrame({key.index: self.cells(key) for key in keys}, range(self.count), dtype=object)
        titles = [index for index, line in self.note_rows.items() if find_chainages(line)]
        names["title"] = np.cumsum(np.isin(np.arange(self.count), titles))
        return names.ffill().groupby(list(names), sort=False, dropna=False).ngroup().to_numpy()

    def previous(self, values: Floats) -> Floats:
        """Return the last known value above each row's that is of the same point, or NaN."""
        return pd.Series(values).groupby(self.places).ffill().groupby(self.places).shift().to_numpy()

    def texts(self, role: str, convert: Callable[[str], Any] = str) -> Cells | None:
        """Return the key column that has this role, if there is one."""
        if not (column := self.block.get(role)):
            return None
        self.use(column, say("the {role}", role=term(role)))
        return self.converted(column, convert)

    def converted(self, column: Column, convert: Callable[[str], Any]) -> Cells:
        """Return a key column's cells. A cell that `convert` refuses spoils its row."""

        def read(cell: Any) -> Any:
            written = numbers.text(cell)
            return None if written in ("", "/", "-") else convert(unguard_formula(written))

        values, causes = each_distinct(self.cells(column), read)
        self._spoil(causes, column.role or "")
        return values

    def _spoil(self, causes: Cells, role: str = "") -> None:
        """Mark the rows that have a cause. A cell's cause is told after the role of its column."""
        fresh = present(causes) & ~present(self._causes)
        self._causes[fresh] = [
            say("{role} {fault}", fault=fault, role=term(role)) if role else fault for fault in causes[fresh]
        ]

    def _spoil_all(self, rows: Flags, cause: Phrase) -> None:
        self._causes[rows & self.keyed] = cause

    def require(self, values: Cells, what: str) -> Cells:
        """Where most rows leave a key blank, a blank means "as above". Otherwise it spoils the row."""
        given = present(values)
        repeats = (what != "point" and self.block.get("point") is not None) or (
            what == "time" and self.block.get("section")
        )
        if repeats and (~given & self.has_numbers).sum() >= max(0.3 * self.has_numbers.sum(), 2):
            self.understand(say("A blank {what} repeats the one above.", what=term(what)))
            source = np.maximum.accumulate(np.where(given | present(self._causes), np.arange(self.count), 0))
            values = np.where(self._trailing, values, values[source])
        self._spoil_all(~present(values), say("it has no {what}", what=term(what)))
        return values

    # Which rows are data

    @cached_property
    def has_numbers(self) -> Flags:
        found = np.zeros(self.count, bool)
        for column in self._measured or [
            key for key in self.block.keys if key.role not in (*TIME_ROLES, "section")
        ]:
            found |= flagged(self.cells(column), numbers.looks_numeric if self._measured else bool)
        return found

    @cached_property
    def _trailing(self) -> Flags:
        """Rows below the last one with any key, and below a gap: the sheet's own sums."""
        keyed = np.zeros(self.count, bool)
        for column in (key for key in self.block.keys if key.role in (*TIME_ROLES, "section", "point")):
            keyed |= present(self.cells(column))
        after = np.arange(self.count) > (np.flatnonzero(keyed)[-1] if keyed.any() else self.count)
        # Without a gap, a row that lacks the raw values which every reading has is no reading either.
        raw = [column for column in self._measured if column.role in ("elevation", "length")]
        unread = ~present(self.cells(raw[0])) if raw else np.zeros(self.count, bool)
        return after & np.logical_or.accumulate(after & (~self.has_numbers | unread))

    @cached_property
    def _dated(self) -> Flags:
        found = np.zeros(self.count, bool)
        for column in self.block.all("time"):
            found |= flagged(self.cells(column), dates.looks_like_date)
        for column in (*self.block.all("day"), *self.block.all("day_number")):
            found |= flagged(self.cells(column), numbers.looks_numeric)
        return found

    def _is_summary(self, index: int) -> bool:
        """A row that only starts like one may be a reading of "Max Street", unless it lacks the date."""
        first = self.sheet.filled(self.table.rows[index])[:2]
        no_reading = not self.has_numbers[index] or (self.block.is_dated and not self._dated[index])
        return any(map(notes.is_sum_label, first)) or (
            no_reading and any(map(notes.starts_like_remark, first[:1]))
        )

    def sound(self, wanted: Flags) -> Flags:
        """The wanted rows whose keys are usable. The others are held, unless they are sums or notes."""
        self._spoil(self._misshapen)
        self._spoil(self._forecast_rows)
        spoilt = np.flatnonzero(wanted & present(self._causes))
        passed = [index for index in spoilt.tolist() if self._trailing[index] or self._is_summary(index)]
        if passed:
            self.understand(say("Summary rows are passed over."))
        held = np.zeros(self.count, bool)
        held[spoilt], held[passed] = True, False
        self.hold(held, self._causes)
        self.hold(present(self._misplaced), self._misplaced)
        return wanted & self.keyed

    @property
    def keyed(self) -> Flags:
        return ~present(self._causes)

    @cached_property
    def _misshapen(self) -> Cells:
        """In text, a stray separator moves every later cell of its row into the wrong column."""
        causes, rows = np.full(self.count, None, object), self.table.rows
        if self.sheet.widths is None or not self.count:
            return causes
        widths = self.sheet.widths[rows.start : rows.stop]
        headed = max(column.index for column in self.table.columns if column.heading or column.role) + 1
        usual = max(
            headed, int(self.sheet.widths[rows.start - 1]) if rows.start else self.sheet.cells.shape[1]
        )
        beyond = present(self.sheet.cells[rows.start : rows.stop, usual:]).any(axis=1)
        causes[beyond | (widths > max(usual, np.median(widths)))] = say(
            "it has more cells than the headings; look for a stray separator"
        )
        if self.sheet.cut_short and rows.stop == len(self.sheet.cells) and widths[-1] < np.median(widths):
            causes[-1] = say("the file ends in the middle of this row")
        return causes

    @cached_property
    def _misplaced(self) -> Cells:
        """The cause, for each row that has no reading where it should be and seems to have one elsewhere."""
        causes = np.full(self.count, None, object)
        for index in self.note_rows:
            if _is_unsplit_row(self.sheet.filled(self.table.rows[index])):
                causes[index] = say("its values all stand in one cell")
        if (note := self.block.get("note")) and self._measured:
            has_figure = flagged(self.cells(note), lambda cell: bool(_FIGURE.search(str(cell))))
            causes[has_figure & self._dated & ~self.has_numbers] = say(
                "it has no reading, but its remark has a figure"
            )
        return causes

    @cached_property
    def _forecast_rows(self) -> Cells:
        """A line between the rows may say that those below it were not measured."""
        causes = np.full(self.count, None, object)
        for index, line in self.note_rows.items():
            if self.has_numbers[:index].any():
                is_forecast = notes.is_of_a_forecast(line)
                causes[index:] = (
                    say("it stands under '{line}', and may not be measured", line=line[:40])
                    if is_forecast
                    else None
                )
        return causes

    @cached_property
    def note_rows(self) -> dict[int, str]:
        """The lines of text among the rows."""
        rows = np.flatnonzero(~self.has_numbers).tolist()
        rows = rows[:5000] + rows[5000:][-50:]
        filled = {index: self.sheet.filled(self.table.rows[index]) for index in rows}
        return {
            i: notes.line_of(cells)
            for i, cells in filled.items()
            if cells and not dates.looks_like_date(cells[0])
        }

    @cached_property
    def all_notes(self) -> list[str]:
        headings = [column.heading for column in self.table.columns]
        return [*self.table.titles, *self.note_rows.values(), *headings]


def _is_unsplit_row(cells: list[Any]) -> bool:
    """A row that was pasted with another separator starts with a date or a chainage, and has a number."""
    first, *rest = re.split(r"[;,\s]+", numbers.text(cells[0]))
    is_keyed = dates.looks_like_date(first) or bool(find_chainages(first))
    is_row = len(rest) > 1 and (len(rest) > 3 or numbers.looks_numeric(rest[-1]))
    return len(cells) <= 2 and is_keyed and is_row and any(map(numbers.looks_numeric, rest))
