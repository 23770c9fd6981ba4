"""A table, its columns, and the roles that a column can have.

These roles say when and where a row was read, or what else holds for the whole row:

    time, day_number, year, month, day, hour, minute
    drive, section, section_chainage, point, kind, unit
    face_distance, face_chainage, chord_length, temperature
    stage, event, note                  in a face log or an event log

These are of one point:

    total, increment                    its movement since the zero reading, or since the reading before
    value                               a movement, and the heading does not say which of the two
    elevation, length, x, y, z          raw values, from whose changes the movement follows
    reading, repeat, mean, corrected    a raw value as read, one of several, their mean, or as corrected
    initial, foresight                  the raw value at the zero reading, and the staff reading of a level

"ignore" is a known quantity that is not stored, such as a rate or a limit. None is no known role.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from monitor.ingest.cells.sheet import Cells, Sheet, column_letter
from monitor.ingest.message_parts import NOTHING
from monitor.phrases import Phrase, say
from monitor.settings.profile import ColumnUse

DATE_PART_ROLES = ("year", "month", "day", "hour", "minute")
TIME_ROLES = ("time", "day_number", *DATE_PART_ROLES)
SERIES_ROLES = ("drive", "section", "point", "kind")  # rows that agree in these are one point's series
KEY_ROLES = ("time", "section", "point")  # a heading of one of these marks a table, or a new block in it
MOVEMENT_ROLES = ("total", "increment", "value")
RAW_ROLES = ("elevation", "length", "reading", "corrected", "mean", "repeat")
COORDINATE_ROLES = ("x", "y", "z")
MEASURED_ROLES = (*MOVEMENT_ROLES, *RAW_ROLES, *COORDINATE_ROLES)

LEVEL_SEPARATOR = " / "  # between the levels of a heading that takes several rows


@dataclass(frozen=True)
class Column:
    """One column of a table. HeadingMeaning explains the fields that the two share."""

    index: int  # in the sheet, from 0
    heading: str
    role: str | None
    kind: str | None = None
    own_unit: str | None = None  # in its own heading
    unit: str | None = None  # in its own heading, or in one over several columns
    name: str = ""
    label: str = ""
    bracketed: str = ""
    section: str | None = None  # where each column is a section
    date: Any = None  # where each column is a day
    names_movement: bool = False
    is_vague_change: bool = False
    mentions_limit: bool = False
    stated_use: ColumnUse | None = None  # by a profile or a person, which the values do not overrule
    doubt: Phrase = NOTHING  # why its values speak against the role that its heading gives

    @property
    def letter(self) -> str:
        """The column's letter, as a spreadsheet shows it."""
        return column_letter(self.index)

    @property
    def reference(self) -> Phrase:
        """The column as a message names it."""
        if self.heading:
            return say("column {letter} ({heading})", letter=self.letter, heading=self.heading)
        return say("column {letter}", letter=self.letter)

    @property
    def is_plain_value(self) -> bool:
        """Whether this is `value_mm` of the product's own plain file, which by definition has totals."""
        levels = self.heading.split(LEVEL_SEPARATOR)
        return any("".join(filter(str.isalnum, level)).casefold() == "valuemm" for level in levels)

    @property
    def is_headed_as_movement(self) -> bool:
        """Whether its heading says that it is of a movement, by a word or by a unit."""
        return self.names_movement or self.unit in ("mm", "cm") or self.role in ("total", "increment")

    def with_role(self, role: str | None) -> "Column":
        """Return this column with another role, or with none."""
        return replace(self, role=role)

    def with_doubt(self, doubt: Phrase) -> "Column":
        """Return this column with no role, and the reason to ask a person about it."""
        return replace(self, role=None, doubt=doubt)

    def sentence(self, finding: Phrase) -> Phrase:
        """Return the sentence that has this column as its subject, and a finding as the rest."""
        return say("{column} {finding}.", finding=finding, column=self.reference)


def has_role(columns: Iterable[Column], *roles: str) -> bool:
    """Return whether any column has one of these roles."""
    return any(column.role in roles for column in columns)


def columns_with_role(columns: Iterable[Column], *roles: str | None) -> list[Column]:
    """Return the columns that have one of these roles, in their own order."""
    return [column for column in columns if column.role in roles]


@dataclass(frozen=True)
class TableArea:
    """Where a table stands in its sheet. The ranges are indices into the sheet's cells."""

    sheet: Sheet
    titles: list[str]  # the lines above its headings
    header_row: int  # the main row of headings, as the user's editor numbers it
    heading_rows: range
    rows: range

    def cells(self, column: Column) -> Cells:
        """Return the cells under a column's heading."""
        return self.sheet.cells[self.rows.start : self.rows.stop, column.index]


@dataclass(frozen=True)
class Table(TableArea):
    """A table, with every column that is not empty."""

    columns: list[Column]
