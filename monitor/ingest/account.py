"""What became of every sheet and column of a file, and what is still unclear."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from monitor.settings.profile import ColumnUse, Profile

Outcome = Literal["read", "derived", "text", "ignored", "unexplained"]
Headings = tuple[str, ...]  # of a table, from column A on; this is what identifies a layout

CONFIRM = "Import the file at a terminal or on the upload page to answer this, or use an import profile."
ANY_TIME = "'2024-05-06 08:00'"  # the example in a hint
SHOWN_SHEETS = 3
_TITLES = {
    "derived": "Derived",
    "text": "Text",
    "ignored": "Ignored by the profile",
    "unexplained": "Unexplained",
}


def place(sheet: str, row: int | None = None) -> str:
    """Return a sheet and a row as a message names them."""
    return ", ".join(filter(None, [sheet and f"sheet '{sheet}'", f"row {row}" if row else ""]))


def remedy(option: str, *choices: str) -> str:
    """Return the hint for an option, in words that serve both the command line and the inbox."""
    flags = " or ".join(f"--{option.replace('_', '-')} {choice}" for choice in choices)
    if option in ("time", "start"):
        return f"Import with {flags}."
    return f"Import with {flags}, or set {option} in an import profile."


@dataclass(frozen=True)
class Question:
    """Something that a file leaves unclear. What depends on it is not stored."""

    cause: str
    sheet: str = ""
    row: int | None = None
    option: str | None = None  # the option of `import` that settles it; without one, a column's role does
    choices: tuple[str, ...] = ()  # of the option; a single one is an example of free text

    @property
    def reason(self) -> str:
        """The cause, with what to do about it."""
        return f"{self.cause} {remedy(self.option, *self.choices) if self.option else CONFIRM}"


@dataclass(frozen=True)
class ColumnAccount:
    """What became of one column."""

    letter: str
    heading: str
    outcome: Outcome
    detail: str
    examples: tuple[str, ...]
    needs_answer: bool = False
    use: ColumnUse | None = None  # as a profile or a person stated it

    def __str__(self) -> str:
        return f"{self.letter} ({self.heading})" if self.heading else self.letter


@dataclass(frozen=True)
class TableAccount:
    """What became of one table's columns, and the profile that it was read with."""

    sheet: str
    header_row: int
    headings: Headings
    columns: list[ColumnAccount]
    profile: Profile
    profile_name: str | None = None  # of the remembered layout that has exactly these headings


@dataclass(frozen=True)
class SheetAccount:
    """What became of a sheet in which no table was read."""

    name: str
    outcome: Outcome
    detail: str


@dataclass
class Account:
    """The account of a whole file."""

    tables: list[TableAccount] = field(default_factory=list)
    sheets: list[SheetAccount] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def layouts(self) -> list[TableAccount]:
        """Return one table for each layout: the first that needs an answer, or else the first."""
        found: dict[Headings, TableAccount] = {}
        for table in sorted(self.tables, key=lambda one: not any(c.needs_answer for c in one.columns)):
            found.setdefault(table.headings, table)
        return list(found.values())

    def lines(self) -> list[str]:
        """Return the account as text. What holds for many sheets is said once."""
        sheets_of: dict[str, list[str]] = {}
        for table in self.tables:
            for line in _table_lines(table):
                sheets_of.setdefault(line, []).append(table.sheet)
        count = len({table.sheet for table in self.tables})
        return [
            *(line + on_sheets(sheets, count) for line, sheets in sheets_of.items()),
            *(f"{_TITLES[sheet.outcome]}: sheet '{sheet.name}', {sheet.detail}." for sheet in self.sheets),
        ]


def on_sheets(sheets: list[str], count: int) -> str:
    """Return the names of the sheets that a statement holds for, unless it holds for all `count` of them."""
    some = list(dict.fromkeys(filter(None, sheets)))
    if not 0 < len(some) < count:
        return ""
    return f" [{', '.join(some[:SHOWN_SHEETS])}{' …' * (len(some) > SHOWN_SHEETS)}]"


def _table_lines(table: TableAccount) -> Iterator[str]:
    for column in table.columns:
        if column.outcome == "read":
            yield f"Read: column {column}: {column.detail}."
    for outcome, title in _TITLES.items():
        by_detail: dict[str, list[str]] = {}
        for column in (column for column in table.columns if column.outcome == outcome):
            by_detail.setdefault(column.detail, []).append(str(column))
        for detail, names in by_detail.items():
            yield f"{title}: column {', '.join(names)}{': ' * bool(detail)}{detail}."
