"""Find the tables in a sheet: their titles, their rows of headings and their rows of data.

A table is known by its main row of headings, which has a key heading: one for a time, a section or a point,
or any word that stands over dates. More rows of headings may stand above and below that row.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from monitor.chainage import find_chainages, name_key
from monitor.ingest.cells.dates import is_written_as_date, looks_like_date
from monitor.ingest.cells.headings import parse_heading
from monitor.ingest.cells.notes import closing_signs, join_cells
from monitor.ingest.cells.numbers import cell_text, looks_numeric
from monitor.ingest.cells.sheet import Cells, Codes, Flags, Sheet, is_present
from monitor.ingest.layout.columns import KEY_ROLES, TableArea
from monitor.settings.profile import Profile

# Headings seldom take more rows than these. What stands further off is a title, or data.
MAX_ROWS_ABOVE_MAIN, MAX_ROWS_FROM_MAIN = 3, 4
MAX_TITLE_ROWS = 100  # that are searched above a table which has no key heading
KEPT_TITLES = 12  # the nearest lines above a table; those further up are not about it
MIN_COLUMNS = 2  # a row with one cell is a title
MIN_HEADED_SHARE = 0.7  # of a row's cells have a heading over them; a title's few words cover fewer
KEY_WITHIN_COLUMNS = 3  # where each day has a column, the names stand to the left of the days
MAX_UPPER_HEADING_CHARS = 40  # a longer cell above the headings is a title
MAX_LONE_NAME_CHARS = 4  # so is a lone cell with more than a point's code besides its known words


class _HeadingRows(NamedTuple):
    """The indices of a table's first and main rows of headings, and of the row after its last."""

    start: int
    main: int
    stop: int


def find_tables(sheet: Sheet, profile: Profile) -> list[TableArea]:
    """Return the tables from top to bottom. Each reaches down to the titles of the next."""
    all_headings = _find_headings(sheet, profile)
    areas, titles_start = [], 0
    for headings, following in zip(all_headings, [*all_headings[1:], None], strict=False):
        stop = following.start if following else len(sheet.cells)
        while following and stop > headings.stop and _is_title(sheet.filled_cells(stop - 1)):
            stop -= 1
        title_rows = filter(None, map(sheet.filled_cells, range(titles_start, headings.start)))
        area = TableArea(
            sheet,
            titles=[join_cells(cells) for cells in title_rows][-KEPT_TITLES:],
            header_row=int(sheet.row_numbers[max(headings.main, 0)]),
            heading_rows=range(headings.start, headings.stop),
            rows=range(headings.stop, stop),
        )
        areas.append(area)
        titles_start = stop
    return areas


def _find_headings(sheet: Sheet, profile: Profile) -> list[_HeadingRows]:
    """Return the row that the profile states, or each with a key heading, or the first over numbers."""
    if profile.header_row is not None:  # 0 gives a main row of -1, and so no headings
        main = int(np.searchsorted(sheet.row_numbers, profile.header_row, side="right")) - 1
        return [_HeadingRows(max(main, 0), main, main + 1)] if len(sheet.cells) else []
    is_key = _flag_key_headings(sheet, profile)
    if headings := _headings_with_keys(sheet, is_key):
        return headings
    for main in range(min(len(sheet.cells) - 1, MAX_TITLE_ROWS)):
        if _are_words_over_numbers(sheet, main, main + 1):
            return [_HeadingRows(_first_heading_row(sheet, main, is_key[main], floor=0), main, main + 1)]
    return []


# Key headings


def _flag_key_headings(sheet: Sheet, profile: Profile) -> Flags:
    """Return which cells of a sheet could be key headings, by their words, the profile or the dates below."""
    stated = {name_key(heading) for heading, use in profile.columns.items() if use.role in KEY_ROLES}

    def is_key_word(cell: Any) -> bool:
        is_text = isinstance(cell, str) and not cell[0].isdigit()
        return is_text and (_role(cell) in KEY_ROLES or name_key(cell) in stated)

    is_key = np.zeros(sheet.cells.shape, bool)
    for index, cells in enumerate(sheet.cells.T):
        codes, distinct = pd.factorize(cells)  # an empty cell has the code -1
        is_key[:, index] = np.array([*map(is_key_word, distinct), False])[codes]
        is_key[_rows_heading_dates(sheet, index, codes, distinct), index] = True
    return is_key


def _rows_heading_dates(sheet: Sheet, index: int, codes: Codes, distinct: Cells) -> list[int]:
    """Return the rows in which a word heads dates in this column, whatever the word is."""
    rows, cells = np.flatnonzero(codes >= 0), sheet.cells[:, index]
    words = np.flatnonzero(np.array([*map(_is_word, distinct), False])[codes[rows[:-1]]])
    if len(words) > len(rows) / 2 > MAX_ROWS_FROM_MAIN:  # a column of names
        return []
    heading_rows = []
    for word_row, next_row in zip(rows[words].tolist(), rows[words + 1].tolist(), strict=True):
        if next_row - word_row <= MAX_ROWS_FROM_MAIN and is_written_as_date(cells[next_row]):
            is_under_heading = word_row > 0 and _is_format(cells[word_row]) and _is_word(cells[word_row - 1])
            heading_row = word_row - 1 if is_under_heading else word_row
            if _are_words_over_numbers(sheet, heading_row, next_row):
                heading_rows.append(heading_row)
    return heading_rows


def _headings_with_keys(sheet: Sheet, is_key: Flags) -> list[_HeadingRows]:
    headings: list[_HeadingRows] = []
    for main in np.flatnonzero(is_key.any(axis=1)).tolist():
        if not _is_main_heading(sheet, main, is_key[main]):
            continue
        if headings and main < headings[-1].stop:
            if not _has_other_roles(sheet, headings[-1].main, main, is_key[main]):
                continue  # this is one more row of the same headings
            headings.pop()  # that was a row of labels and values, such as "Section | A-12"
        start = _first_heading_row(sheet, main, is_key[main], floor=headings[-1].stop if headings else 0)
        below = range(main + 1, min(main + MAX_ROWS_FROM_MAIN, len(sheet.cells)))
        last = _furthest_heading_row(sheet, below, is_key[main], _is_lower_heading)
        headings.append(_HeadingRows(start, main, last + 1))
    return headings


def _has_other_roles(sheet: Sheet, upper_row: int, row: int, is_key: Flags) -> bool:
    """Return whether any key heading of a row stands under a word for another role."""
    pairs = zip(sheet.cells[upper_row][is_key], sheet.cells[row][is_key], strict=True)
    return any(_role(upper) not in (None, _role(key)) for upper, key in pairs)


def _first_heading_row(sheet: Sheet, main: int, is_key: Flags, floor: int) -> int:
    above = range(main - 1, max(floor, main - MAX_ROWS_ABOVE_MAIN) - 1, -1)
    return _furthest_heading_row(sheet, above, is_key, _is_upper_heading)


def _furthest_heading_row(
    sheet: Sheet, rows: range, is_key: Flags, is_heading: Callable[[Sheet, int, Flags], bool]
) -> int:
    """Return the furthest of these rows that has headings, or else the main row, from which they lead away.

    Across an empty row, every word must be a known one.
    """
    furthest = rows.start - rows.step
    for row in rows:
        if cells := sheet.filled_cells(row):
            is_adjacent = row == furthest + rows.step
            if not (is_heading(sheet, row, is_key) and (is_adjacent or all(map(_is_known_word, cells)))):
                break
            furthest = row
    return furthest


# What a row is. `is_key` says which columns have a key heading in the main row.


def _is_title(cells: list[Any]) -> bool:
    return not cells or (
        isinstance(cells[0], str) and not looks_like_date(cells[0]) and not any(map(looks_numeric, cells))
    )


def _are_words_over_numbers(sheet: Sheet, start: int, data_row: int) -> bool:
    """Return whether the rows from `start` on are words that stand over the numbers in `data_row`."""
    words, data = sheet.filled_cells(start), sheet.cells[data_row]
    is_headed = is_present(sheet.cells[start:data_row]).any(axis=0)
    return (
        len(words) >= MIN_COLUMNS
        and all(map(_is_word, words))
        and any(map(looks_numeric, data[is_headed]))
        and is_present(data[is_headed]).sum() >= max(MIN_HEADED_SHARE * is_present(data).sum(), MIN_COLUMNS)
    )


def _is_main_heading(sheet: Sheet, row: int, is_key: Flags) -> bool:
    """Return whether a row with a key's word in it is one of headings, and not of data or labels."""
    cells = sheet.filled_cells(row)
    if sum(map(looks_like_date, cells)) > 1:  # each day has a column
        return (
            not any(_role(cell) in ("time", "initial") for cell in cells)
            and bool(is_key[:KEY_WITHIN_COLUMNS].any())
            and all(looks_like_date(cell) or _role(cell) for cell in cells)
        )
    has_data = any(
        looks_like_date(cell) or (looks_numeric(cell) and not cell_text(cell).isdigit()) for cell in cells
    )
    if len(cells) < MIN_COLUMNS or has_data:
        return False
    # "Section | K1+000" is a label and its value.
    keys, next_cells = sheet.cells[row, :-1][is_key[:-1]], sheet.cells[row, 1:][is_key[:-1]]
    return not any(
        _role(key) == "section" and find_chainages(cell_text(cell))
        for key, cell in zip(keys, next_cells, strict=True)
    )


def _is_upper_heading(sheet: Sheet, row: int, is_key: Flags) -> bool:
    """Return whether a row that is not empty heads groups of columns, and is no title or note."""
    cells = sheet.filled_cells(row)
    if not all(cell is None or _role(cell) for cell in sheet.cells[row][is_key]):
        return False  # a title that its own commas have cut up
    if not all(map(_can_head_a_group, cells)) or closing_signs(cells):
        return False
    if len(cells) > 1:
        return True
    meaning = parse_heading(cells[0])
    return sheet.cells[row, 0] is None and (not meaning.role or len(meaning.name) <= MAX_LONE_NAME_CHARS)


def _is_lower_heading(sheet: Sheet, row: int, is_key: Flags) -> bool:
    """Return whether a row that is not empty has subheadings, units, or numbers of points from 1 on."""
    cells = sheet.filled_cells(row)
    numbers = [cell_text(cell) for cell in cells if looks_numeric(cell)]
    are_point_numbers = all(re.fullmatch("[1-9][0-9]?", number) for number in numbers)
    return (
        (not numbers or (are_point_numbers and numbers[0] == "1"))
        and all(cell is None or _role(cell) or _is_format(cell) for cell in sheet.cells[row][is_key])
        and not closing_signs([join_cells(cells)])
    )


# What a cell is


def _role(cell: Any) -> str | None:
    return parse_heading(cell).role if isinstance(cell, str) else None


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not (
        cell[0].isdigit() or looks_numeric(cell) or is_written_as_date(cell)
    )


def _is_known_word(cell: Any) -> bool:
    return bool(_role(cell) or parse_heading(cell_text(cell)).unit)


def _is_format(cell: Any) -> bool:
    """Return whether a cell gives a column's format, such as "(yyyy-mm-dd)"."""
    return bool(re.fullmatch(r"(?i)[(\[]?([-/:. ymdhs年月日]+|utc|ts|text)[)\]]?", cell_text(cell)))


def _can_head_a_group(cell: Any) -> bool:
    """Return whether a cell is short text, and no number, date, key heading or label with a colon."""
    if not isinstance(cell, str) or len(cell) > MAX_UPPER_HEADING_CHARS:
        return False
    return not (
        looks_numeric(cell) or looks_like_date(cell) or re.search("[:：]", cell) or _role(cell) in KEY_ROLES
    )
