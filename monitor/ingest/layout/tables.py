"""Find the tables in a sheet: their titles, their headings and their rows."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, name_key
from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.headings import KEY_ROLES, meaning
from monitor.ingest.cells.notes import closing_signs, line_of
from monitor.ingest.cells.numbers import looks_numeric, text
from monitor.ingest.cells.sheet import Sheet, present
from monitor.ingest.context import Context
from monitor.ingest.layout.columns import Table, headed_columns
from monitor.ingest.layout.values import is_date

MOST_HEADING_ROWS = 4
MOST_TITLE_ROWS = 100  # above a table that has neither dates nor a known heading


def find_tables(sheet: Sheet, context: Context) -> list[Table]:
    """Return the tables from top to bottom, with each column's role as its heading gives it."""
    bands = _bands(sheet, context)
    tables, title_from = [], 0
    for (top, anchor, end), following in zip(bands, [*bands[1:], None], strict=False):
        stop = following[0] if following else len(sheet.cells)
        while following and stop > end and _is_title(sheet.filled(stop - 1)):
            stop -= 1
        titles = [line_of(sheet.filled(row)) for row in range(title_from, top) if sheet.filled(row)][-12:]
        columns = headed_columns(sheet, range(top, end), range(end, stop))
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
        keyed[_headings_of_dates(sheet, index, codes, distinct), index] = True
    if not (bands := _keyed_bands(sheet, keyed)):
        rows = range(min(len(sheet.cells) - 1, MOST_TITLE_ROWS))
        if (anchor := next((row for row in rows if _heads(sheet, row, row + 1)), None)) is not None:
            top = _reach(
                sheet, keyed[anchor], range(anchor - 1, max(anchor - 3, 0) - 1, -1), _is_upper_heading
            )
            bands = [(top, anchor, anchor + 1)]
    return bands


def _headings_of_dates(sheet: Sheet, index: int, codes: np.ndarray, distinct: np.ndarray) -> list[int]:
    """Return the rows in which a word heads dates in this column, whatever the word is."""
    rows = np.flatnonzero(codes >= 0)
    words = np.flatnonzero(np.array([*map(_is_word, distinct), False])[codes[rows[:-1]]])
    if len(words) > len(rows) / 2 > MOST_HEADING_ROWS:  # a column of names
        return []
    found = []
    for above, first in zip(rows[words].tolist(), rows[words + 1].tolist(), strict=True):
        if first - above <= MOST_HEADING_ROWS and is_date(sheet.cells[first, index]):
            is_format = (
                above > 0
                and _is_format(sheet.cells[above, index])
                and _is_word(sheet.cells[above - 1, index])
            )
            if _heads(sheet, above - is_format, first):
                found.append(above - is_format)
    return found


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not cell[0].isdigit() and not looks_numeric(cell) and not is_date(cell)


def _heads(sheet: Sheet, top: int, first: int) -> bool:
    """Return whether the rows from `top` on are words that stand over the numbers in row `first`."""
    band, data = sheet.cells[top:first], sheet.cells[first]
    headed, is_number = present(band).any(axis=0), np.array([*map(looks_numeric, data)])
    return (
        len(sheet.filled(top)) > 1
        and all(_is_word(cell) for cell in sheet.filled(top))
        and (headed & is_number).any()
        and (headed & present(data)).sum() >= max(0.7 * present(data).sum(), 2)
    )


def _keyed_bands(sheet: Sheet, keyed: np.ndarray) -> list[tuple[int, int, int]]:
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


def _is_format(cell: Any) -> bool:
    return bool(re.fullmatch(r"(?i)[(\[]?([-/:. ymdhs年月日]+|utc|ts|text)[)\]]?", text(cell)))


def _is_lower_heading(sheet: Sheet, row: int, keyed: np.ndarray) -> bool:
    cells = sheet.filled(row)

    numbers = [text(cell) for cell in cells if looks_numeric(cell)]
    counts_points = all(re.fullmatch("[1-9][0-9]?", number) for number in numbers) and numbers[:1] in (
        [],
        ["1"],
    )
    return (
        bool(cells)
        and counts_points
        and all(cell is None or _role(cell) or _is_format(cell) for cell in sheet.cells[row][keyed])
        and not closing_signs([line_of(cells)])
    )
