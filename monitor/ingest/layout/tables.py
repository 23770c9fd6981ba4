"""Find the tables in a sheet: their titles, their headings and their rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, name_key
from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.headings import KEY_ROLES, Meaning, meaning
from monitor.ingest.cells.notes import closing_signs, line_of
from monitor.ingest.cells.numbers import looks_numeric, text
from monitor.ingest.cells.sheet import Sheet, column_letter, present
from monitor.ingest.context import Context

MOST_HEADING_ROWS = 4


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    role: str | None
    kind: str | None = None
    unit: str | None = None  # of its own heading
    wider_unit: str | None = None  # of a heading over several columns
    name: str = ""
    label: str = ""
    aside: str = ""
    section: str | None = None
    date: Any = None  # where each column is a day
    stated: bool = False  # by the profile

    def __str__(self) -> str:
        return f"column {column_letter(self.index)}" + (f" ({self.heading})" if self.heading else "")


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int  # as the user sees it
    titles: list[str]
    columns: list[Column]
    rows: range


def find_tables(sheet: Sheet, context: Context) -> list[Table]:
    bands = _bands(sheet, context)
    tables, title_from = [], 0
    for (top, anchor, end), following in zip(bands, [*bands[1:], None], strict=False):
        stop = following[0] if following else len(sheet.cells)
        while following and stop > end and _is_title(sheet.filled(stop - 1)):
            stop -= 1
        titles = [line_of(sheet.filled(row)) for row in range(title_from, top) if sheet.filled(row)][-12:]
        columns = _columns(sheet, top, end, context)
        tables.append(Table(sheet, int(sheet.row_numbers[max(anchor, 0)]), titles, columns, range(end, stop)))
        title_from = stop
    return tables


def _is_title(cells: list[Any]) -> bool:
    return not cells or (
        isinstance(cells[0], str) and not looks_like_date(cells[0]) and not any(map(looks_numeric, cells))
    )


def _role(cell: Any) -> str | None:
    return meaning(cell).role if isinstance(cell, str) else None


def _bands(sheet: Sheet, context: Context) -> list[tuple[int, int, int]]:
    """The first row of each heading, the row with its key columns, and the row after its last."""
    if (stated := context.profile.header_row) is not None:
        row = int(np.searchsorted(sheet.row_numbers, stated, side="right")) - 1
        return [(max(row, 0), row, row + 1)] if len(sheet.cells) else []
    keys = {name_key(heading) for heading, use in context.profile.columns.items() if use.role in KEY_ROLES}

    def is_key(cell: Any) -> bool:
        return (
            isinstance(cell, str)
            and not cell[0].isdigit()
            and (_role(cell) in KEY_ROLES or name_key(cell) in keys)
        )

    keyed = np.zeros(sheet.cells.shape, bool)
    for index, cells in enumerate(sheet.cells.T):
        codes, distinct = pd.factorize(cells)
        keyed[:, index] = np.array([*map(is_key, distinct), False])[codes]
    bands: list[tuple[int, int, int]] = []
    for anchor in np.flatnonzero(keyed.any(axis=1)).tolist():
        if not _is_heading(sheet, anchor, keyed[anchor]):
            continue
        if bands and anchor < bands[-1][2]:
            above, here = sheet.cells[bands[-1][1]], sheet.cells[anchor]
            labels = [
                index
                for index in np.flatnonzero(keyed[anchor])
                if _role(above[index]) not in (None, _role(here[index]))
            ]
            if not labels:
                continue
            bands.pop()  # that was a row of labels and values, such as "Section | A-12"
        floor = bands[-1][2] if bands else 0
        top = _reach(
            sheet, keyed[anchor], range(anchor - 1, max(floor, anchor - 3) - 1, -1), _is_upper_heading
        )
        last = _reach(
            sheet,
            keyed[anchor],
            range(anchor + 1, min(anchor + MOST_HEADING_ROWS, len(sheet.cells))),
            _is_lower_heading,
        )
        bands.append((top, anchor, last + 1))
    return bands


def _reach(
    sheet: Sheet, keyed: np.ndarray, rows: range, belongs: Callable[[Sheet, int, np.ndarray], bool]
) -> int:
    """The furthest of these rows in the heading. Across an empty row, every word must be known."""
    reached = rows.start - rows.step
    for row in rows:
        if cells := sheet.filled(row):
            adjacent = row == reached + rows.step
            if not belongs(sheet, row, keyed) or not (
                adjacent or all(_role(cell) or meaning(text(cell)).unit for cell in cells)
            ):
                break
            reached = row
    return reached


def _is_heading(sheet: Sheet, row: int, keyed: np.ndarray) -> bool:
    cells = sheet.filled(row)
    if sum(map(looks_like_date, cells)) >= 2:  # a column a day
        return (
            not any(_role(cell) == "time" or _role(cell) == "initial" for cell in cells)
            and bool(keyed[:3].any())
            and all(looks_like_date(cell) or (_role(cell) is not None) for cell in cells)
        )
    if len(cells) < 2 or any(
        looks_like_date(cell) or (looks_numeric(cell) and not text(cell).isdigit()) for cell in cells
    ):
        return False
    # "Section | K1+000" is a label and its value.
    after = sheet.cells[row, 1:][keyed[:-1]]
    labels = sheet.cells[row, :-1][keyed[:-1]]
    return not any(
        _role(key) == "section" and find_chainages(text(cell))
        for key, cell in zip(labels, after, strict=True)
    )


def _is_upper_heading(sheet: Sheet, row: int, keyed: np.ndarray) -> bool:
    cells = sheet.filled(row)
    if not all(cell is None or _role(cell) for cell in sheet.cells[row][keyed]):
        return False  # a title that its own commas have cut up
    if not cells or not all(
        isinstance(cell, str) and len(cell) <= 40 and not looks_numeric(cell) for cell in cells
    ):
        return False
    if any(looks_like_date(cell) or re.search("[:：]", cell) or _role(cell) in KEY_ROLES for cell in cells):
        return False
    return (
        (len(cells) > 1 or sheet.cells[row, 0] is None)
        and not closing_signs(cells)
        and (len(cells) > 1 or not meaning(cells[0]).role or len(meaning(cells[0]).name) <= 4)
    )


def _is_lower_heading(sheet: Sheet, row: int, keyed: np.ndarray) -> bool:
    cells = sheet.filled(row)

    def heads_a_key(cell: Any) -> bool:
        formats = r"(?i)[(\[]?([-/:. ymdhs年月日]+|utc|ts|text)[)\]]?"
        return cell is None or _role(cell) is not None or bool(re.fullmatch(formats, text(cell)))

    numbers = [text(cell) for cell in cells if looks_numeric(cell)]
    counts_points = all(re.fullmatch("[1-9][0-9]?", number) for number in numbers) and numbers[:1] in (
        [],
        ["1"],
    )
    return (
        bool(cells)
        and counts_points
        and all(map(heads_a_key, sheet.cells[row][keyed]))
        and not closing_signs([line_of(cells)])
    )


def _columns(sheet: Sheet, top: int, end: int, context: Context) -> list[Column]:
    band = sheet.cells[top:end].copy()
    for first_row, left, last_row, right in sheet.merged:
        if top <= first_row < end and left < band.shape[1]:
            band[first_row - top : last_row - top + 1, left : right + 1] = band[first_row - top, left]
    uses = {name_key(key): use for key, use in context.profile.columns.items()}
    headings = {name_key(text(cell)) for cell in band.ravel()}
    inherited: list[Meaning] = [Meaning()] * len(band)
    columns = []
    for index, cells in enumerate(band.T):
        own = [text(cell) for cell in dict.fromkeys(cells[present(cells)])]
        letter = column_letter(index).lower()
        use = next((uses[key] for key in map(name_key, [" / ".join(own), *own[::-1]]) if key in uses), None)
        use = use or (uses.get(letter) if letter not in headings else None)
        for level, cell in enumerate(cells[:-1]):
            if cell is not None or not own:
                inherited[level] = meaning(text(cell)) if cell is not None else Meaning()
        # A heading over several columns stands in the first of them only, once the merging is lost.
        above = [
            inherited[level]
            for level in range(len(cells) - 1)
            if cells[level] is None and present(cells[level:]).any()
        ]
        column = _described(index, list(dict.fromkeys(cells[present(cells)])), above)
        if use:
            given: dict[str, Any] = {
                "name": use.point or column.name,
                "kind": use.kind or column.kind,
                "unit": use.unit or column.unit,
            }
            column = replace(
                column, role=use.role, section=use.section or column.section, stated=True, **given
            )
        if own or use:
            columns.append(column)
    return columns


def _described(index: int, cells: list[Any], above: list[Meaning]) -> Column:
    heading, section, day, own = " / ".join(map(text, cells)), None, None, []
    for cell in cells:
        if looks_like_date(cell):
            day = cell
            continue
        spelled = text(cell)
        if found := find_chainages(spelled):
            section, spelled = found[0][0], spelled.replace(found[0][0], " ")
        own.append(meaning(spelled))
    lowest_first = [*own[::-1], *(one for one in above[::-1] if one.role not in KEY_ROLES)]
    strong = (one.role for one in lowest_first if one.role not in (None, "value"))
    role = next(strong, "value" if day or section or any(one.role for one in lowest_first) else None)
    kinds = [one.kind for one in lowest_first if one.kind]
    # The lowest heading that is more than a unit owns the units from there down.
    leaf = next((level for level in range(len(own) - 1, -1, -1) if own[level].role or own[level].name), 0)
    return Column(
        index=index,
        heading=heading,
        role=role,
        kind="crown" if "crown" in kinds and kinds[0] == "settlement" else next(iter(kinds), None),
        unit=next((one.unit for one in own[leaf:] if one.unit), None),
        wider_unit=next((one.unit for one in lowest_first if one.unit), None),
        name=" ".join(dict.fromkeys(one.name for one in own if one.name)),
        label=next((one.label for one in [*own, *above] if one.kind), ""),
        aside=" ".join(one.aside for one in lowest_first if one.aside),
        section=section,
        date=day,
    )
