"""The rows of one block, with the drive, section and kind of each."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, parse_chainage
from monitor.ingest.cells import notes, numbers
from monitor.ingest.cells.headings import meaning
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.cells.sheet import Cells, Floats, each_distinct, flagged, present
from monitor.ingest.layout.columns import TIME_ROLES, Column
from monitor.ingest.reduction.dated_rows import DatedRows
from monitor.phrases import say
from monitor.terms import MAIN_DRIVE


class Body(DatedRows):
    """Rows, with the time and the place of each."""

    @cached_property
    def sections(self) -> Cells:
        named = self.texts("section", self._section_name)
        if named is not None:
            alike = {name for name in pd.unique(named) if notes.starts_like_remark(name) and name[0] != "#"}
            for name in alike - set(named[self._dated] if alike else ()):
                self._spoil_all(
                    named == name, say("section '{name}' reads like the label of a sum", name=name)
                )
            return self.require(named, "section")
        sections = np.full(self.count, self._stated_section(), object)
        for index, line in self.note_rows.items():  # a title between rows starts another section
            if len(found := notes.stated_sections([line])) == 1 and not self._is_summary(index):
                titled = notes.is_title_of(line, found[0])
                if titled or self._starts_again(index):
                    sections[index:] = found[0]
                if not titled and self.has_numbers[index:].any():
                    cause = say(
                        "this line names {named}. The rows below are stored as {section}.",
                        named=found[0],
                        section=sections[index],
                    )
                    self.context.query(cause, self.sheet.name, int(self.row_numbers[index]))
        if not present(sections)[self.has_numbers].all():
            cause = say("no column, title or sheet name gives the section.")
            raise (
                self.unclear(cause, "section", "K1+250")
                if self._may_be_one_section()
                else self.unclear(cause)
            )
        return sections

    def _may_be_one_section(self) -> bool:
        """Return whether one name for all the rows could be right.

        It cannot where points repeat at one time.
        """
        keys = [
            column for column in self.block.keys if column.role in (*TIME_ROLES, "drive", "point", "kind")
        ]
        rows = pd.DataFrame({column.index: self.cells(column) for column in keys}, dtype=object).ffill()
        is_alone = len(self.context.batch.sheets) <= 1 or self.context.profile.sheets != "*"
        return is_alone and (rows.empty or rows[self.has_numbers].duplicated().mean() < 0.3)

    def _starts_again(self, index: int) -> bool:
        """Whether the dates go back after this row."""
        before, after = (part[present(part)] for part in np.split(self.times_s, [index]))
        return not len(before) or (len(after) > 0 and after[0] <= before[-1])

    def _section_name(self, name: str) -> str:
        mistyped = re.search(r"(?i)k.*\d\+", name) and (
            not find_chainages(name) or re.search(r"\+\d{0,2}[OoIl]", name)
        )
        if mistyped or notes.is_sum_label(name):
            raise UnreadableError(say("'{cell}' is not a chainage"))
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
                say(
                    "the title says {title}, and the sheet's name {tab}. Stored as {chosen}.",
                    title=titled[0],
                    tab=tab,
                    chosen=chosen,
                ),
                tab,
            )
            return chosen
        if len(titled) == 1:
            if not on_tab and "+" in tab:
                self.context.warn(
                    say("the sheet's name conflicts with the title. Stored as {section}.", section=titled[0]),
                    tab,
                )
            alike = len(on_tab) == 1 and "+" in on_tab[0]
            return on_tab[0] if alike and (_has_drive(on_tab[0]) or not _has_drive(titled[0])) else titled[0]
        in_name = [spelled for spelled, _ in find_chainages(notes.name_as_words(self.context.file_name))]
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
            self.understand(say("A blank drive repeats the one above."))
            named = named[np.maximum.accumulate(np.where(given, np.arange(self.count), 0))]
        return np.where(present(named), named, default)

    def drives_of(self, sections: Cells | str) -> Cells:
        """With the tube that the title or the sheet's name gives, where a row gives none itself."""
        tube = notes.stated_drive(self.table.titles) or notes.stated_drive([self.sheet.name])
        tube = tube or self.context.named_drive
        if not tube:
            return self.drives
        prefixed = flagged(np.full(self.count, sections, object), _has_drive)
        return np.where((self.drives != "") | prefixed, self.drives, tube)

    @cached_property
    def kinds(self) -> Cells | None:
        def kind(name: str) -> str:
            if found := meaning(name).kind:
                return found
            raise UnreadableError(say("'{cell}' is not crown, settlement or convergence"))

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
