"""What a reader hands back: tables of readings, face positions and events, and all that it could not use.

`ReadingRow`, `FaceRow` and `EventRow` declare the columns of the three tables. A reader adds its rows in
parts, and may leave out a column that has a default. Other packages take the whole tables, which have exactly
the declared columns and types.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from string import Formatter
from typing import Annotated, NamedTuple, TypeAlias, get_type_hints
from zoneinfo import ZoneInfo

import pandas as pd

from monitor import clock, phrases
from monitor.ingest.cells.numbers import format_numbers
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.message_parts import distinct_phrases, fill_phrase, with_location
from monitor.ingest.outcomes import FileOutcome, Question
from monitor.phrases import Phrase, say
from monitor.terms import Basis

MOST_REASONS = 3  # that are spelled out for one held row


class ReadingRow(NamedTuple):
    """One reading of one point."""

    drive: str = ""  # empty where the file names none
    sheet: str = ""  # empty where the file has no sheets
    row: int = 0  # in the sheet, from 1; 0 for a typed entry
    time_s: int = 0  # since 1970, in UTC
    section: str = ""  # the name as it was written, like that of the point
    point: str = ""
    kind: str = ""  # a key of `KINDS`
    amount_mm: float = 0.0  # positive closing or settling
    basis: int = int(Basis.TOTAL)  # what the amount counts from
    raw_value: float = 0.0  # as written, in the file's unit and sign
    mm_per_raw: float = 0.0  # 0 unless the raw value is an elevation or a length
    increment_mm: float = math.nan  # the size of the increment that the sheet gives beside a total
    face_distance_m: float = math.nan  # from the section to the face
    chord_length_m: float = math.nan


class FaceRow(NamedTuple):
    """One position of the face, or of a later stage. The first four fields are as in `ReadingRow`."""

    drive: str = ""
    sheet: str = ""
    row: int = 0
    time_s: int = 0
    stage: str = "top"  # a `Stage`
    chainage_m: float = 0.0
    prefix_drive: str = ""  # the drive that the letters before the chainage stand for, if it has any


class EventRow(NamedTuple):
    """One event at a section or a point. The first four fields are as in `ReadingRow`."""

    drive: str = ""
    sheet: str = ""
    row: int = 0
    time_s: int = 0
    section: str = ""
    point: str = ""  # empty for the whole section
    kind: str = ""  # an `EventKind`
    note: str = ""


# Each table has one column for each field of its row. A file may have a million rows, so they stay in pandas.
ReadingTable: TypeAlias = Annotated[pd.DataFrame, ReadingRow]
FaceTable: TypeAlias = Annotated[pd.DataFrame, FaceRow]
EventTable: TypeAlias = Annotated[pd.DataFrame, EventRow]

# What identifies a reading in a file, and a tuple of the values in those columns.
KEY_COLUMNS = ["drive", "section", "point", "time_s"]
ReadingKey = tuple[str, str, str, int]


@dataclass(frozen=True)
class HeldItem:
    """A row, a column or a point's series that was not stored and awaits review."""

    sheet: str
    row: int  # 0 where it is of no one row
    reason: Phrase
    cells: str  # what the file had, as it is shown to the reviewer
    # A later file is known to bring what was held if it has these readings, or else these numbers in order.
    readings: tuple[ReadingKey, ...] = ()
    numbers: tuple[float, ...] = ()
    is_series: bool = False  # more than one row's worth: a column, a table or a point's readings

    @property
    def located_reason(self) -> Phrase:
        """The reason, after its sheet and row."""
        return with_location(self.reason, self.sheet, self.row)


@dataclass
class Batch:
    """The rows of one file, or of one typed entry, and all that is to be said about them."""

    # The parts of the three tables, as the readers add them.
    readings: list[pd.DataFrame] = field(default_factory=list)
    faces: list[pd.DataFrame] = field(default_factory=list)
    events: list[pd.DataFrame] = field(default_factory=list)
    held: list[HeldItem] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)  # shown in the summary only
    queries: list[Phrase] = field(default_factory=list)  # of what may hide a movement; they can alert
    # Each statement about how the file was read, and the sheets that it holds for.
    understood: dict[Phrase, list[str]] = field(default_factory=dict)
    outcome: FileOutcome = field(default_factory=FileOutcome)
    sheets: list[Sheet] = field(default_factory=list)
    instrument_names: list[str] = field(default_factory=list)  # of an instrument's points or channels

    @classmethod
    def from_rows(
        cls,
        readings: Sequence[ReadingRow] = (),
        faces: Sequence[FaceRow] = (),
        events: Sequence[EventRow] = (),
    ) -> "Batch":
        """Return a batch of rows that came from no file."""
        parts = [[pd.DataFrame(rows)] if rows else [] for rows in (readings, faces, events)]
        return cls(readings=parts[0], faces=parts[1], events=parts[2])

    def take_readings(self) -> ReadingTable:
        """Return the readings as one table, and drop the parts, so that they are not in memory twice."""
        parts, self.readings = self.readings, []
        return join_as_table(parts, ReadingRow)

    def face_table(self) -> FaceTable:
        """Return the face positions as one table."""
        return join_as_table(self.faces, FaceRow)

    def event_table(self) -> EventTable:
        """Return the events as one table."""
        return join_as_table(self.events, EventRow)

    def record_assumption(self, sheet: str, statement: Phrase) -> None:
        """Record how something was read."""
        self.understood.setdefault(statement, []).append(sheet)

    def add_question(self, question: Question, numbers: tuple[float, ...] = ()) -> None:
        """Record a question, and hold the values that depend on it. `numbers` are a few of those values."""
        self.outcome.questions.append(question)
        row, cells = question.row or 0, format_numbers(numbers)
        self.held.append(
            HeldItem(question.sheet, row, question.reason, cells, numbers=numbers, is_series=True)
        )

    def drop_sheet(self, sheet: str) -> None:
        """Drop the questions, the held entries and the tables of a sheet that gave no readings."""
        self.held = [entry for entry in self.held if entry.sheet != sheet]
        self.outcome.questions = [question for question in self.outcome.questions if question.sheet != sheet]
        self.outcome.tables = [table for table in self.outcome.tables if table.sheet != sheet]

    def hold_rows(
        self, rows: pd.DataFrame, reason: Phrase, shown: list[str], keys_are_sound: bool = True
    ) -> None:
        """Hold rows that have been read, and show the reviewer the columns `shown`.

        A field of `reason` that has no value is filled from the column of its name. `keys_are_sound` is false
        where the fault is in a row's place or time. The row is then recognised later by its number.
        """
        fields = {name for _, name, _, _ in Formatter().parse(reason.template) if name}
        open_fields = sorted(fields - reason.values.keys())
        for row in rows.to_dict("records"):
            cells = " | ".join(str(row[name]) for name in shown)
            keys = (itemgetter(*KEY_COLUMNS)(row),) if keys_are_sound and "point" in row else ()
            numbers = (abs(row["raw_value"]),) if not keys_are_sound and row.get("raw_value") else ()
            row_reason = fill_phrase(reason, **{name: row[name] for name in open_fields})
            self.held.append(HeldItem(row["sheet"], row["row"], row_reason, cells, keys, numbers))

    def hold_readings(self, rows: ReadingTable, reasons: Sequence[Phrase], zone: ZoneInfo) -> None:
        """Hold readings whose value is at fault, each for a reason of its own."""
        shown = rows.assign(time=[clock.minute_text(time_s, zone) for time_s in rows["time_s"]], slip=reasons)
        self.hold_rows(shown, Phrase("{slip}"), ["time", "section", "point", "raw_value"])


def join_faults_by_row(held: Iterable[HeldItem]) -> list[HeldItem]:
    """Return the entries in order of sheet and row, with all the faults of one row joined into one entry."""
    by_row: dict[tuple[str, int, str], list[HeldItem]] = {}
    for entry in dict.fromkeys(held):
        series_reason = str(entry.reason) if entry.is_series else ""  # each held series stays apart
        by_row.setdefault((entry.sheet, entry.row, series_reason), []).append(entry)
    return [_as_one_entry(by_row[key]) for key in sorted(by_row, key=lambda key: key[:2])]


def _as_one_entry(faults: list[HeldItem]) -> HeldItem:
    if len(faults) == 1:
        reason = faults[0].reason
    else:
        reasons = distinct_phrases(fault.reason for fault in faults)
        if len(reasons) > MOST_REASONS:
            reasons[MOST_REASONS:] = [say("and {count} more", count=len(reasons) - MOST_REASONS)]
        reason = phrases.joined(reasons, "; ")
    return replace(
        faults[0],
        reason=reason,
        readings=tuple(key for fault in faults for key in fault.readings),
        numbers=tuple(dict.fromkeys(number for fault in faults for number in fault.numbers)),
    )


def join_as_table(parts: list[pd.DataFrame], row_type: type[ReadingRow | FaceRow | EventRow]) -> pd.DataFrame:
    """Return the parts as one table with exactly the columns of a row type, and its types of number."""
    defaults = row_type._field_defaults
    complete = [
        part.assign(**{name: value for name, value in defaults.items() if name not in part})[list(defaults)]
        for part in parts
    ]
    table = pd.concat(complete, ignore_index=True) if complete else pd.DataFrame(columns=list(defaults))
    dtypes = {int: "int64", float: "float64"}
    return table.astype(
        {name: dtypes[hint] for name, hint in get_type_hints(row_type).items() if hint in dtypes}
    )
