"""What a reader hands back."""

from dataclasses import dataclass, field

import pandas as pd

from monitor.ingest.cells.sheet import Sheet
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
    "face_distance_m": float("nan"),
    "chord_length_m": float("nan"),
}
FACE = PLACE | {"stage": "top", "chainage_m": 0.0, "prefix_drive": ""}
EVENT = PLACE | {"section": "", "point": "", "kind": "", "note": ""}


def place(sheet: str, row: int | None = None) -> str:
    return ", ".join(filter(None, [sheet and f"sheet '{sheet}'", f"row {row}" if row else ""]))


@dataclass(frozen=True)
class Held:
    """A row, or one cell of it, that was not stored and awaits review."""

    sheet: str
    row: int
    reason: str
    cells: str

    def __str__(self) -> str:
        return f"{place(self.sheet, self.row)}: {self.reason}"


@dataclass
class Batch:
    readings: list[pd.DataFrame] = field(default_factory=list)
    faces: list[pd.DataFrame] = field(default_factory=list)
    events: list[pd.DataFrame] = field(default_factory=list)
    held: list[Held] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # warnings too, of what may hide a movement
    understood: dict[str, list[str]] = field(
        default_factory=dict
    )  # each statement, and the sheets it holds for

    # For drafting a profile: an instrument's own names of its points, or else the first sheet.
    names: list[str] = field(default_factory=list)
    first_sheet: Sheet | None = None

    def understand(self, sheet: str, statement: str) -> None:
        self.understood.setdefault(statement, []).append(sheet)

    def hold(self, rows: pd.DataFrame, reason: str, shown: list[str]) -> None:
        """`reason` is a template over the rows' columns."""
        for row in rows.to_dict("records"):
            cells = " | ".join(str(row[name]) for name in shown)
            self.held.append(Held(row["sheet"], row["row"], reason.format(**row), cells))


def joined(parts: list[pd.DataFrame], columns: dict[str, object]) -> pd.DataFrame:
    complete = [
        part.assign(**{k: v for k, v in columns.items() if k not in part})[list(columns)] for part in parts
    ]
    return pd.concat(complete, ignore_index=True) if complete else pd.DataFrame(columns=list(columns))
