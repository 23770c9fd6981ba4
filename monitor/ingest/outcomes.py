"""What became of every sheet and column of a file, and what is still unclear."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from monitor.ingest.message_parts import fill_phrase, join_sentences, with_sheet_names
from monitor.phrases import Phrase, joined, say
from monitor.settings.profile import ColumnUse, Profile

# "derived" is worked out from columns that are read, "text" has no numbers, and "ignored" is so by a profile.
Outcome = Literal["read", "derived", "text", "ignored", "unexplained"]
Headings = tuple[str, ...]  # of a table, from column A on; this is what identifies a layout

# The examples in hints.
EXAMPLE_TIME = "'2024-05-06 08:00'"
EXAMPLE_SECTION = "K1+250"

_OUTCOME_LINES = {
    "read": say("Read: {what}."),
    "derived": say("Derived: {what}."),
    "text": say("Text: {what}."),
    "ignored": say("Ignored by the profile: {what}."),
    "unexplained": say("Unexplained: {what}."),
}
_ANY_REMEDY = say("Answer this on the upload page.")
_REMEDY_BY_OPTION = {
    "unit": say("Choose the unit on the upload page."),
    "raw_unit": say("Choose the unit on the upload page."),
    "section": say("Give the section on the upload page."),
    "time": say("Give the time of the readings on the upload page."),
    "start": say("Give day 0 on the upload page."),
}


def option_hint(option: str, *choices: str) -> Phrase:
    """Return the hint for an option, in words that serve both the command line and the inbox."""
    flags = joined([f"--{option.replace('_', '-')} {choice}" for choice in choices], " or ")
    if option in ("time", "start"):
        return say("Import with {flags}.", flags=flags)
    return say("Import with {flags}, or set {option} in an import profile.", flags=flags, option=option)


@dataclass(frozen=True)
class Question:
    """Something that a file leaves unclear. What depends on it is not stored."""

    cause: Phrase
    sheet: str = ""
    row: int | None = None
    option: str | None = None  # the option of `import` that settles it; without one, a column's role does
    choices: tuple[str, ...] = ()  # of the option; a single one is an example of free text

    @property
    def reason(self) -> Phrase:
        """The cause, with what to do about it."""
        hint = (
            option_hint(self.option, *self.choices)
            if self.option
            else say("Or import the file at a terminal, or use an import profile.")
        )
        return join_sentences(self.cause, _REMEDY_BY_OPTION.get(self.option or "", _ANY_REMEDY)).with_hint(
            hint
        )


@dataclass(frozen=True)
class ColumnOutcome:
    """What became of one column."""

    letter: str
    heading: str
    outcome: Outcome
    detail: Phrase
    examples: tuple[str, ...]  # of its cells
    needs_answer: bool = False
    stated_use: ColumnUse | None = None  # as a profile or a person stated it

    def __str__(self) -> str:
        return f"{self.letter} ({self.heading})" if self.heading else self.letter


@dataclass(frozen=True)
class TableOutcome:
    """What became of one table's columns, and the profile that it was read with."""

    sheet: str
    header_row: int
    headings: Headings
    columns: list[ColumnOutcome]
    profile: Profile
    profile_name: str | None = None  # of the remembered layout that has exactly these headings

    @property
    def needs_answer(self) -> bool:
        """Whether a person is asked about any of its columns."""
        return any(column.needs_answer for column in self.columns)

    @property
    def is_plain(self) -> bool:
        """Whether it has the plain readings file's own heading for the values."""
        return "value_mm" in self.headings


@dataclass(frozen=True)
class SheetOutcome:
    """What became of a sheet in which no table was read."""

    name: str
    outcome: Outcome
    detail: Phrase


@dataclass
class FileOutcome:
    """What became of a whole file."""

    tables: list[TableOutcome] = field(default_factory=list)
    sheets: list[SheetOutcome] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    offered_options: set[str] = field(default_factory=set)  # options that may settle what is held or queried

    def layouts(self) -> list[TableOutcome]:
        """Return one table for each layout: the first that needs an answer, or else the first."""
        by_headings: dict[Headings, TableOutcome] = {}
        for table in sorted(self.tables, key=lambda table: not table.needs_answer):
            by_headings.setdefault(table.headings, table)
        return list(by_headings.values())

    def lines(self) -> list[Phrase]:
        """Return the outcomes as text. What holds for many sheets is said once."""
        sheets_of: dict[Phrase, list[str]] = {}
        for table in self.tables:
            for line in _table_lines(table):
                sheets_of.setdefault(line, []).append(table.sheet)
        count = len({table.sheet for table in self.tables})
        return [
            *(with_sheet_names(line, sheets, count) for line, sheets in sheets_of.items()),
            *map(_sheet_line, self.sheets),
        ]


def _sheet_line(sheet: SheetOutcome) -> Phrase:
    what = say("sheet '{sheet}', {detail}", sheet=sheet.name, detail=sheet.detail)
    return fill_phrase(_OUTCOME_LINES[sheet.outcome], what=what)


def _table_lines(table: TableOutcome) -> Iterator[Phrase]:
    """Yield a line for each column that was read, and one for all others that have the same detail."""
    for outcome, line in _OUTCOME_LINES.items():
        names_by_detail: dict[tuple[Phrase, str], list[str]] = {}
        for column in (column for column in table.columns if column.outcome == outcome):
            line_key = column.detail, column.letter if outcome == "read" else ""
            names_by_detail.setdefault(line_key, []).append(str(column))
        for (detail, _), names in names_by_detail.items():
            what = say("column {names}", names=joined(names))
            yield fill_phrase(
                line, what=say("{place}: {cause}", place=what, cause=detail) if detail else what
            )
