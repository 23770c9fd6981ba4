"""What a reader hands back."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from operator import itemgetter
from string import Formatter

import pandas as pd

from monitor import phrases
from monitor.ingest.account import Account, Question
from monitor.ingest.cells.numbers import listed
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.wording import distinct, filled, located
from monitor.phrases import Phrase, say
from monitor.terms import Basis

PLACE = {"drive": "", "sheet": "", "row": 0, "time_s": 0}
# Each table's columns, with the value of one that a reader leaves out.
READING = PLACE | {
    "section": "",
    "point": "",
    "kind": "",
    "amount_mm": 0.0,
    "basis": int(Basis.TOTAL),
    "raw_value": 0.0,
    "mm_per_raw": 0.0,  # 0 unless the raw value is an elevation or a length
    "increment_mm": float("nan"),  # the size of the increment that the sheet gives beside a total
    "face_distance_m": float("nan"),
    "chord_length_m": float("nan"),
}
FACE = PLACE | {"stage": "top", "chainage_m": 0.0, "prefix_drive": ""}
EVENT = PLACE | {"section": "", "point": "", "kind": "", "note": ""}

MOST_REASONS = 3  # that are spelled out for one held row

ReadingKey = tuple[str, str, str, int]
KEY_COLUMNS = ["drive", "section", "point", "time_s"]


@dataclass(frozen=True)
class Held:
    """A row, a column or a point's series that was not stored and awaits review."""

    sheet: str
    row: int
    reason: Phrase
    cells: str
    # By these two, a later file is known to bring what was held.
    readings: tuple[ReadingKey, ...] = ()
    numbers: tuple[float, ...] = ()
    is_series: bool = False  # more than one row's worth: a column, a table or a point's readings

    @property
    def told(self) -> Phrase:
        """The reason, after its sheet and row."""
        return located(self.reason, self.sheet, self.row)


@dataclass
class Batch:
    """The rows of one file, or of one typed entry, and all that there is to tell about them."""

    readings: list[pd.DataFrame] = field(default_factory=list)
    faces: list[pd.DataFrame] = field(default_factory=list)
    events: list[pd.DataFrame] = field(default_factory=list)
    held: list[Held] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)
    queries: list[Phrase] = field(default_factory=list)  # warnings too, of what may hide a movement
    # Each statement about how the file was read, and the sheets that it holds for.
    understood: dict[Phrase, list[str]] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    sheets: list[Sheet] = field(default_factory=list)
    instrument_names: list[str] = field(default_factory=list)  # of its points or channels

    def understand(self, sheet: str, statement: Phrase) -> None:
        """Record how something was read."""
        self.understood.setdefault(statement, []).append(sheet)

    def ask(self, question: Question, numbers: tuple[float, ...] = ()) -> None:
        """Record a question, and hold what depends on it. `numbers` are some of that."""
        self.account.questions.append(question)
        self.held.append(
            Held(
                question.sheet,
                question.row or 0,
                question.reason,
                listed(numbers),
                (),
                numbers,
                is_series=True,
            )
        )

    def forget(self, sheet: str) -> None:
        """Drop the questions, the held entries and the tables of a sheet that gave no readings."""
        self.held = [one for one in self.held if one.sheet != sheet]
        self.account.questions = [one for one in self.account.questions if one.sheet != sheet]
        self.account.tables = [one for one in self.account.tables if one.sheet != sheet]

    def hold(self, rows: pd.DataFrame, reason: Phrase, shown: list[str], keys_are_sound: bool = True) -> None:
        """Hold rows that have been read. The fields of `reason` that have no value are their columns."""
        names = {name for _, name, _, _ in Formatter().parse(reason.template) if name} - reason.values.keys()
        for row in rows.to_dict("records"):
            cells = " | ".join(str(row[name]) for name in shown)
            keys = (itemgetter(*KEY_COLUMNS)(row),) if keys_are_sound and "point" in row else ()
            numbers = (abs(row["raw_value"]),) if not keys_are_sound and row.get("raw_value") else ()
            own = filled(reason, **{name: row[name] for name in sorted(names)})
            self.held.append(Held(row["sheet"], row["row"], own, cells, keys, numbers))


def once_a_row(held: Iterable[Held]) -> list[Held]:
    """Return the entries in order, with all the faults of one row joined into one."""
    by_row: dict[tuple[str, int, str], list[Held]] = {}
    for one in dict.fromkeys(held):
        by_row.setdefault((one.sheet, one.row, str(one.reason) if one.is_series else ""), []).append(one)
    return [_joined_faults(by_row[key]) for key in sorted(by_row, key=lambda key: key[:2])]


def _joined_faults(faults: list[Held]) -> Held:
    if len(faults) == 1:
        reason = faults[0].reason
    else:
        reasons = distinct(fault.reason for fault in faults)
        more = [say("and {count} more", count=len(reasons) - MOST_REASONS)] * (len(reasons) > MOST_REASONS)
        reason = phrases.joined(reasons[:MOST_REASONS] + more, "; ")
    return replace(
        faults[0],
        reason=reason,
        readings=tuple(key for fault in faults for key in fault.readings),
        numbers=tuple(dict.fromkeys(number for fault in faults for number in fault.numbers)),
    )


def joined(parts: list[pd.DataFrame], columns: dict[str, object]) -> pd.DataFrame:
    """Return the parts as one table with exactly these columns."""
    complete = [
        part.assign(**{k: v for k, v in columns.items() if k not in part})[list(columns)] for part in parts
    ]
    return pd.concat(complete, ignore_index=True) if complete else pd.DataFrame(columns=list(columns))
