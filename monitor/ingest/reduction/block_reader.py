"""Read where each row of a block was read: its drive and its section, from a column, a title or a name."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, parse_chainage
from monitor.ingest.cells import notes
from monitor.ingest.cells.headings import parse_heading
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.cells.sheet import Cells, chainages_m, flag_cells, is_present
from monitor.ingest.layout.columns import TIME_ROLES
from monitor.ingest.layout.roles.face_columns import DISTANCE_ROUNDING_M
from monitor.ingest.outcomes import EXAMPLE_SECTION
from monitor.ingest.reduction.row_reader import fill_down
from monitor.ingest.reduction.time_reader import TimeReader
from monitor.kinds import KINDS
from monitor.phrases import say
from monitor.terms import MAIN_DRIVE

FIRST_TABLE_WITHIN_ROWS = 15  # a table that starts lower is a later one, which the sheet's name is not about
SEVERAL_SECTIONS_SHARE = 0.3  # of rows; where so many repeat a point and a time, there are several sections


class BlockReader(TimeReader):
    """A TimeReader that also reads the section, the drive and the kind of each row."""

    @cached_property
    def sections(self) -> Cells:
        """Each row's section, from its column, or else from the titles. Raises UnclearError for none."""
        names = self.read_key("section", _check_section_name)
        if names is not None:
            self._mark_summary_labels(names)
            return self.require(names, "section")
        sections = self._sections_from_titles()
        if not is_present(sections)[self.has_numbers].all():
            cause = say("no column, title or sheet name gives the section.")
            if self._may_be_one_section():
                raise self.unclear(cause, "section", EXAMPLE_SECTION)
            raise self.unclear(cause)
        return sections

    @cached_property
    def drives(self) -> Cells:
        """Each row's drive, from its column, or else from the profile, or else ""."""
        names, default = self.read_key("drive"), self.context.profile.drive or ""
        if names is None:
            return np.full(self.row_count, default, object)
        is_given = is_present(names)
        is_never_repeated = not (is_given[1:] & (names[1:] == names[:-1])).any()
        if (
            is_never_repeated
            and is_given[self.has_numbers][:1].all()
            and (~is_given & self.has_numbers).any()
        ):
            self.record_assumption(say("A blank drive repeats the one above."))
            names = fill_down(names, is_given)
        return np.where(is_present(names), names, default)

    def drives_of(self, sections: Cells | str) -> Cells:
        """Return the drives, with the tube that a title or a name gives to rows with no drive or prefix."""
        tube = notes.stated_drive(self.table.titles) or notes.stated_drive([self.sheet.name])
        tube = tube or self.context.named_drive
        if not tube:
            return self.drives
        has_prefix = flag_cells(np.full(self.row_count, sections, object), _has_drive_prefix)
        return np.where((self.drives != "") | has_prefix, self.drives, tube)

    @cached_property
    def kinds(self) -> Cells | None:
        """Each row's kind of measurement, if a column gives it."""
        return self.read_key("kind", _parse_kind)

    def _mark_summary_labels(self, names: Cells) -> None:
        """Mark the rows of each section whose name starts like a sum's label, and never has a date."""
        labels = {name for name in pd.unique(names) if notes.starts_like_remark(name) and name[0] != "#"}
        for name in labels - set(names[self._has_date] if labels else ()):
            self._mark_rows(names == name, say("section '{name}' reads like the label of a sum", name=name))

    def _sections_from_titles(self) -> Cells:
        """Return the table's section for each row, until a title between the rows starts another."""
        sections = np.full(self.row_count, self._section_of_table(), object)
        for index, line in self._note_rows.items():
            if len(named := notes.stated_sections([line])) != 1 or self._is_summary(index):
                continue
            is_title = notes.is_title_of(line, named[0])
            if is_title or self._dates_start_again(index):
                sections[index:] = named[0]
            if not is_title and self.has_numbers[index:].any():
                cause = say(
                    "this line names {named}. The rows below are stored as {section}.",
                    named=named[0],
                    section=sections[index],
                )
                self.query(cause, int(self.row_numbers[index]))
        return sections

    def _dates_start_again(self, index: int) -> bool:
        """Return whether the first time after a row is no later than the last before it."""
        before_s, after_s = (part[is_present(part)] for part in np.split(self.times_s, [index]))
        return not len(before_s) or (len(after_s) > 0 and after_s[0] <= before_s[-1])

    def _section_of_table(self) -> str | None:
        """Return the section that the profile gives, or else the title, or the sheet's or file's name."""
        if self.context.profile.section:
            return self.context.profile.section
        in_title, in_sheet_name = (
            notes.stated_sections(self.table.titles),
            _sections_in_sheet_name(self.sheet.name),
        )
        if len(in_title) == len(in_sheet_name) == 1:
            return self._reconcile(in_title[0], in_sheet_name[0])
        if len(in_title) == 1:
            if not in_sheet_name and "+" in self.sheet.name:  # a mistyped chainage
                self.warn(
                    say(
                        "the sheet's name conflicts with the title. Stored as {section}.", section=in_title[0]
                    )
                )
            return in_title[0]
        in_file_name = [spelled for spelled, _ in find_chainages(notes.name_as_words(self.context.file_name))]
        return next((named[0] for named in (in_sheet_name, in_file_name) if len(named) == 1), None)

    def _reconcile(self, in_title: str, in_sheet_name: str) -> str:
        """Return the section where the title and the sheet's name each give one, and warn if they differ."""
        if _is_same_chainage(in_title, in_sheet_name):
            loses_drive = _has_drive_prefix(in_title) and not _has_drive_prefix(in_sheet_name)
            return in_sheet_name if "+" in in_sheet_name and not loses_drive else in_title
        if self.table.header_row > FIRST_TABLE_WITHIN_ROWS:
            return in_title
        chosen = self._section_by_face_distance(in_sheet_name, in_title) or in_sheet_name
        cause = say(
            "the title says {title}, and the sheet's name {tab}. Stored as {chosen}.",
            title=in_title,
            tab=in_sheet_name,
            chosen=chosen,
        )
        self.warn(cause)
        return chosen

    def _section_by_face_distance(self, *sections: str) -> str | None:
        """Return the first section that agrees with the face's chainage and distance, if both are given."""
        by_role = {column.role: column for column in self.table.columns}
        if not {"face_chainage", "face_distance"} <= by_role.keys():
            return None
        face_m = chainages_m(self.cells(by_role["face_chainage"]))
        distance_m = self.numbers(by_role["face_distance"]).values
        for section in sections:
            chainage = parse_chainage(section)
            if (
                chainage
                and (np.abs(np.abs(face_m - chainage.metres) - distance_m) < DISTANCE_ROUNDING_M).any()
            ):
                return section
        return None

    def _may_be_one_section(self) -> bool:
        """Return whether one name could be right for all the rows that the option would apply to."""
        keys = self.block.keys_with_role(*TIME_ROLES, "drive", "point", "kind")
        rows = pd.DataFrame({column.index: self.cells(column) for column in keys}, dtype=object).ffill()
        is_only_sheet = len(self.context.batch.sheets) <= 1 or self.context.profile.sheets != "*"
        return is_only_sheet and (
            rows.empty or rows[self.has_numbers].duplicated().mean() < SEVERAL_SECTIONS_SHARE
        )


def _check_section_name(name: str) -> str:
    """Return a name, unless it is a sum's label, or a mistyped chainage such as K1+2O0."""
    is_meant_as_chainage = re.search(r"(?i)k.*\d\+", name)
    is_mistyped = is_meant_as_chainage and (not find_chainages(name) or re.search(r"\+\d{0,2}[OoIl]", name))
    if is_mistyped or notes.is_summary_label(name):
        raise UnreadableError(say("'{cell}' is not a chainage"))
    return name


def _parse_kind(text: str) -> str:
    """Return the kind that a cell gives, by its stored name or by the words of a heading."""
    if kind := text if text in KINDS else parse_heading(text).kind:
        return kind
    raise UnreadableError(say("'{cell}' is not crown, settlement or convergence"))


def _sections_in_sheet_name(name: str) -> list[str]:
    """Return the chainages in a sheet's name, which may also be a bare number of metres."""
    if re.fullmatch(r"\d{4,6}(\.\d+)?", name):
        return [name]
    return [spelled for spelled, _ in find_chainages(name)]


def _has_drive_prefix(section: str) -> bool:
    chainage = parse_chainage(section)
    return chainage is not None and chainage.drive != MAIN_DRIVE


def _is_same_chainage(first_name: str, second_name: str) -> bool:
    """Return whether two names have the same metres, and do not name different drives."""
    first, second = parse_chainage(first_name), parse_chainage(second_name)
    if first is None or second is None:
        return False
    return first.metres == second.metres and (
        first.drive == second.drive or MAIN_DRIVE in (first.drive, second.drive)
    )
