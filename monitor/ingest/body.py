"""The rows of one block: their times and places, their numbers, and which of them are not data."""

import re
from collections.abc import Callable
from datetime import datetime, time
from functools import cached_property
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor import clock
from monitor.chainage import find_chainages, parse_chainage, unguard_formula
from monitor.ingest import dates, notes, numbers
from monitor.ingest.batch import Held
from monitor.ingest.context import Context, remedy
from monitor.ingest.groups import Block
from monitor.ingest.headings import meaning
from monitor.ingest.layout import Column, Table
from monitor.ingest.sheet import Cells, Flags, each_distinct, present
from monitor.terms import MAIN_DRIVE

Floats = NDArray[np.float64]

_OF_READING = re.compile(r"(?i)read|survey|measur|observ|[测測]")
_ORDERS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    None: "year first",
}


class Body:
    def __init__(self, table: Table, block: Block, context: Context) -> None:
        self.table, self.block, self.context, self.sheet = table, block, context, table.sheet
        self.count = len(table.rows)
        self.row_numbers = self.sheet.row_numbers[table.rows.start : table.rows.stop]
        self._causes: Cells = np.full(self.count, None, object)  # why a row's keys are unusable

    def cells(self, column: Column) -> Cells:
        rows = self.table.rows
        cells = self.sheet.cells[rows.start : rows.stop, column.index]
        if column in self.block.keys and (
            spans := [m for m in self.sheet.merged if m[1] == column.index and m[0] in rows]
        ):
            cells = cells.copy()
            for top, _, bottom, _ in spans:
                cells[top - rows.start : bottom - rows.start + 1] = cells[top - rows.start]
        return cells

    def understand(self, statement: str) -> None:
        self.context.batch.understand(self.sheet.name, statement)

    def refusal(self, cause: str) -> Exception:
        return self.context.refusal(cause, self.sheet.name, self.table.header_row)

    def hold(self, rows: Flags, causes: Cells, prefix: str = "") -> None:
        for index in np.flatnonzero(rows).tolist():
            shown = self.sheet.shown(self.table.rows[index])
            self.context.batch.held.append(
                Held(self.sheet.name, int(self.row_numbers[index]), prefix + causes[index], shown)
            )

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
            raise self.refusal(
                f"'{cell}' could be a decimal or thousands. {remedy('decimal', 'comma', 'point')}"
            ) from None
        if mark == ",":
            self.understand("Numbers have a decimal comma.")
        return mark

    def numbers(self, column: Column, unit: str | None = None) -> tuple[Floats, Cells]:
        """NaN where blank or refused; and the cause where refused."""
        mark, unit = self.decimal_mark, unit or column.wider_unit
        values, causes = each_distinct(self.cells(column), lambda cell: numbers.number(cell, mark, unit))
        return values.astype(float), causes

    def texts(self, role: str, convert: Callable[[str], Any] = str) -> Cells | None:
        """A key column. A cell that `convert` refuses spoils its row."""
        if not (column := self.block.get(role)):
            return None

        def read(cell: Any) -> Any:
            return (
                None if numbers.text(cell) in ("", "/", "-") else convert(unguard_formula(numbers.text(cell)))
            )

        values, causes = each_distinct(self.cells(column), read)
        self._spoil(causes, f"{role} ")
        return values

    def _spoil(self, causes: Cells, prefix: str = "") -> None:
        fresh = present(causes) & ~present(self._causes)
        self._causes[fresh] = prefix + causes[fresh]

    def require(self, values: Cells, what: str) -> Cells:
        """Where most rows leave a key blank, a blank means "as above". Otherwise it spoils the row."""
        given = present(values)
        repeats = (what != "point" and self.block.get("point") is not None) or (
            what == "time" and self.block.get("section")
        )
        if repeats and (~given & self.has_numbers).sum() >= max(0.3 * self.has_numbers.sum(), 2):
            self.understand(f"A blank {what} repeats the one above.")
            source = np.maximum.accumulate(np.where(given | present(self._causes), np.arange(self.count), 0))
            values = np.where(self._trailing, values, values[source])
        self._spoil(np.where(present(values), None, f"it has no {what}"))  # type: ignore[call-overload]
        return values

    # Which rows are data

    @cached_property
    def has_numbers(self) -> Flags:
        found = np.zeros(self.count, bool)
        for column in self._measured or [
            key for key in self.block.keys if key.role not in ("time", "section")
        ]:
            found |= each_distinct(self.cells(column), numbers.looks_numeric if self._measured else bool)[
                0
            ].astype(bool)
        return found

    @cached_property
    def _trailing(self) -> Flags:
        """Rows below the last one with any key, and below a gap: the sheet's own sums."""
        keyed = np.zeros(self.count, bool)
        for column in (key for key in self.block.keys if key.role in ("time", "section", "point")):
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
            found |= each_distinct(self.cells(column), dates.looks_like_date)[0].astype(bool)
        return found

    def _is_summary(self, index: int) -> bool:
        """A row that only starts like one may be a reading of "Max Street", unless it lacks the date."""
        first = self.sheet.filled(self.table.rows[index])[:2]
        no_reading = not self.has_numbers[index] or (bool(self.block.get("time")) and not self._dated[index])
        return any(map(notes.is_sum_label, first)) or (
            no_reading and any(map(notes.starts_like_remark, first[:1]))
        )

    def sound(self, wanted: Flags) -> Flags:
        """The wanted rows whose keys are usable. The others are held, unless they are sums or notes."""
        self._spoil(self._misshapen)
        spoilt = np.flatnonzero(wanted & present(self._causes))
        passed = [index for index in spoilt.tolist() if self._trailing[index] or self._is_summary(index)]
        if passed:
            self.understand("Summary rows are passed over.")
        held = np.zeros(self.count, bool)
        held[spoilt], held[passed] = True, False
        self.hold(held, self._causes)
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
        headed = max(column.index for column in self.table.columns) + 1
        usual = max(
            headed, int(self.sheet.widths[rows.start - 1]) if rows.start else self.sheet.cells.shape[1]
        )
        beyond = present(self.sheet.cells[rows.start : rows.stop, usual:]).any(axis=1)
        causes[beyond | (widths > max(usual, np.median(widths)))] = (
            "it has more cells than the headings; look for a stray separator"
        )
        if self.sheet.cut_short and rows.stop == len(self.sheet.cells) and widths[-1] < np.median(widths):
            causes[-1] = "the file ends in the middle of this row"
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

    # Times

    def moments(self, cells: Any) -> tuple[Cells, Cells]:
        order = self.context.profile.date_order
        try:
            order = order or dates.date_order(pd.unique(np.asarray(cells, object)))  # type: ignore[assignment]
        except dates.AmbiguousDateError as cell:
            choices = ("dmy", "mdy") if re.search(r"\d{4}", str(cell)) else ("dmy", "mdy", "ymd")
            raise self.refusal(
                f"the order of day and month in '{cell}' is unclear. {remedy('date_order', *choices)}"
            ) from None
        self.understand(f"Dates are {_ORDERS[order]}; a time without a zone is {self.context.zone.key}.")
        return each_distinct(np.asarray(cells, object), lambda cell: dates.moment(cell, order))

    def seconds(self, moment: datetime) -> int:
        if not 1950 <= moment.year < 2200:
            raise ValueError("has a wrong year")
        return clock.seconds(moment, self.context.zone)

    @cached_property
    def times_s(self) -> Cells:
        columns = self.block.all("time")
        clocks = [column for column in columns if self._is_clock(column)]
        days = [column for column in columns if column not in clocks]
        days.sort(key=lambda column: not _OF_READING.search(column.heading))
        if (
            len(days) > 1
            and len(
                {
                    tuple(getattr(one, "date", str)() for one in self.moments(self.cells(day))[0])
                    for day in days
                }
            )
            > 1
        ):
            self.context.warn(
                f"{days[0]} and {days[1]} have different dates. The first is used.", self.sheet.name
            )
        if days:
            moments, causes = self.moments(self.cells(days[0]))
            self._spoil(causes, "time ")
            moments = self.require(moments, "time")
        else:
            moments = np.full(self.count, self._stated_moment(), object)
        if clocks:
            of_day, causes = each_distinct(self.cells(clocks[0]), dates.time_of_day)
            self._spoil(causes, "time ")
            both = present(moments) & present(of_day)
            moments = moments.copy()
            moments[both] = [
                datetime.combine(day, time(), day.tzinfo) + at
                for day, at in zip(moments[both], of_day[both], strict=True)
            ]
        if days and re.search(r"(?i)\b(utc|gmt)\b(?![ ]?[+-])", days[0].heading):
            moments = each_distinct(
                moments, lambda one: one if one.tzinfo else one.replace(tzinfo=clock.EPOCH.tzinfo)
            )[0]
        times_s, causes = each_distinct(moments, self.seconds)
        self._spoil(causes, "time ")
        return times_s

    def _is_clock(self, column: Column) -> bool:
        cells = self.cells(column)[self.has_numbers][:200]
        cells = cells[present(cells)]
        dated = sum(dates.looks_like_date(cell) and getattr(cell, "year", 2000) > 1904 for cell in cells)
        return (
            2 * dated < len(cells)
            and 2 * present(each_distinct(cells, dates.time_of_day)[0]).sum() > len(cells)
        ) or (not len(cells) and column is not self.block.get("time"))

    def _stated_moment(self) -> datetime:
        """For a table with no column of dates."""
        if self.context.time_s is not None:
            return clock.local(self.context.time_s, self.context.zone)
        for lines in (
            self.table.titles,
            [self.sheet.name],
            [PurePath(self.context.file_name).stem.replace("_", " ")],
        ):
            found = notes.stated_dates(lines)
            if len(found) == 1 and (moment := self.moments(found)[0][0]):
                self.understand(f"The readings are of {moment:%Y-%m-%d %H:%M}.")
                return moment
            if found:
                break
        raise self.refusal("the readings have no one date. Import with --time '2024-05-06 08:00'.")

    # Places

    @cached_property
    def sections(self) -> Cells:
        named = self.texts("section", self._section_name)
        if named is not None:
            alike = {name for name in pd.unique(named) if notes.starts_like_remark(name) and name[0] != "#"}
            for name in alike - set(named[self._dated] if alike else ()):
                self._spoil(np.where(named == name, f"section '{name}' reads like the label of a sum", None))  # type: ignore[call-overload]
            return self.require(named, "section")
        sections = np.full(self.count, self._stated_section(), object)
        for index, line in self.note_rows.items():  # a title between rows starts another section
            if len(found := notes.stated_sections([line])) == 1 and not self._is_summary(index):
                titled = notes.is_title_of(line, found[0])
                if titled or self._starts_again(index):
                    sections[index:] = found[0]
                if not titled and self.has_numbers[index:].any():
                    cause = f"this line names {found[0]}. The rows below are stored as {sections[index]}."
                    self.context.warn(cause, self.sheet.name, int(self.row_numbers[index]), gap=True)
        if not present(sections)[self.has_numbers].all():
            raise self.refusal(
                f"no column, title or sheet name gives the section. {remedy('section', 'K1+250')}"
            )
        return sections

    def _starts_again(self, index: int) -> bool:
        """Whether the dates go back after this row."""
        before, after = (part[present(part)] for part in np.split(self.times_s, [index]))
        return not len(before) or (len(after) > 0 and after[0] <= before[-1])

    def _section_name(self, name: str) -> str:
        mistyped = re.search(r"(?i)k.*\d\+", name) and (
            not find_chainages(name) or re.search(r"\+\d{0,2}[OoIl]", name)
        )
        if mistyped or notes.is_sum_label(name):
            raise ValueError("is not a chainage")
        return name

    def _stated_section(self) -> str | None:
        if self.context.profile.section:
            return self.context.profile.section
        tab, titled = self.sheet.name, notes.stated_sections(self.table.titles)
        on_tab = [spelled for spelled, _ in find_chainages(tab)] or [tab] * bool(
            re.fullmatch(r"\d{4,6}(\.\d+)?", tab)
        )
        if len(titled) == 1 and len(on_tab) == 1 and not _same_chainage(titled[0], on_tab[0]):
            if self.table.header_row > 15:  # a later table of the sheet, under a title of its own
                return titled[0]
            chosen = self._nearer_by_face(on_tab[0], titled[0])
            self.context.warn(
                f"the title says {titled[0]}, and the sheet's name {tab}. Stored as {chosen}.", tab
            )
            return chosen
        if len(titled) == 1:
            if not on_tab and "+" in tab:
                self.context.warn(f"the sheet's name conflicts with the title. Stored as {titled[0]}.", tab)
            alike = len(on_tab) == 1 and "+" in on_tab[0]
            return on_tab[0] if alike and (_has_drive(on_tab[0]) or not _has_drive(titled[0])) else titled[0]
        in_name = [
            spelled for spelled, _ in find_chainages(PurePath(self.context.file_name).stem.replace("_", " "))
        ]
        return next((found[0] for found in (on_tab, in_name) if len(found) == 1), None)

    def _nearer_by_face(self, *names: str) -> str:
        """The face's chainage and its distance settle it, where the sheet has both. Else the first."""
        by_role = {column.role: column for column in self.table.columns}
        if {"face_chainage", "face_distance"} <= by_role.keys():
            face_m, distance_m = (
                self.metres(by_role["face_chainage"]),
                self.numbers(by_role["face_distance"])[0],
            )
            for name in names:
                chainage = parse_chainage(name)
                if chainage and (np.abs(np.abs(face_m - chainage.metres) - distance_m) < 0.6).any():
                    return name
        return names[0]

    def metres(self, column: Column) -> Floats:
        """A column of chainages. NaN where a cell is none."""
        found = each_distinct(
            self.cells(column), lambda cell: getattr(parse_chainage(numbers.text(cell)), "metres", None)
        )
        return found[0].astype(float)

    @cached_property
    def drives(self) -> Cells:
        named, default = self.texts("drive"), self.context.profile.drive or ""
        if named is None:
            return np.full(self.count, default, object)
        given = present(named)
        heads_runs = not (given[1:] & (named[1:] == named[:-1])).any()
        if heads_runs and given[self.has_numbers][:1].all() and (~given & self.has_numbers).any():
            self.understand("A blank drive repeats the one above.")
            named = named[np.maximum.accumulate(np.where(given, np.arange(self.count), 0))]
        return np.where(present(named), named, default)

    def drives_of(self, sections: Cells | str) -> Cells:
        """With the tube that the title or the sheet's name gives, where a row gives none itself."""
        tube = notes.stated_drive(self.table.titles) or notes.stated_drive([self.sheet.name])
        if not tube:
            return self.drives
        prefixed = each_distinct(np.full(self.count, sections, object), _has_drive)[0].astype(bool)
        return np.where((self.drives != "") | prefixed, self.drives, tube)

    @cached_property
    def kinds(self) -> Cells | None:
        def kind(name: str) -> str:
            if found := meaning(name).kind:
                return found
            raise ValueError("is not crown, settlement or convergence")

        return self.texts("kind", kind)


def _has_drive(section: str) -> bool:
    return getattr(parse_chainage(section), "drive", MAIN_DRIVE) != MAIN_DRIVE


def _same_chainage(first: str, second: str) -> bool:
    one, other = parse_chainage(first), parse_chainage(second)
    if one is None or other is None:
        return False
    return one.metres == other.metres and (
        one.drive == other.drive or "K" in (one.prefix or "K", other.prefix or "K")
    )
