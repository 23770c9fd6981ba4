"""A grid of cells, whatever file it came from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from string import ascii_uppercase
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor.chainage import parse_chainage
from monitor.ingest.cells.numbers import UnreadableError, cell_text
from monitor.ingest.message_parts import fill_phrase
from monitor.phrases import say

Cells = NDArray[np.object_]
Codes = NDArray[np.int64]  # equal where the rows have equal names
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

QUOTED_ROW_CHARS = 300  # of a held row, which a person needs only to recognise
QUOTED_CELL_CHARS = 60

_OUT_OF_RANGE = say("'{cell}' is out of range")


class MergedRange(NamedTuple):
    """The first and last rows and columns of a merged cell, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    """A sheet of a workbook, or a whole text file, which has no name.

    A cell is None, stripped text, a float, or a date or time.
    """

    name: str
    cells: Cells
    row_numbers: NDArray[np.int64]  # as the user's editor shows them
    merged: list[MergedRange] = field(default_factory=list)
    row_widths: NDArray[np.int64] | None = None  # the number of cells in each line of a text file
    ends_mid_line: bool = False
    hidden: bool = False
    serial_offset_d: int = 0  # 1462 where the workbook counts its dates from 1904

    def filled_cells(self, row: int) -> list[Any]:
        """Return the cells of a row that are not empty."""
        return [cell for cell in self.cells[row] if cell is not None]

    def quote_row(self, row: int) -> str:
        """Return a row as it is shown when it is held."""
        return " | ".join(map(cell_text, self.filled_cells(row)))[:QUOTED_ROW_CHARS]


def column_letter(index: int) -> str:
    """Return the letter that a spreadsheet gives a column.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    turns, place = divmod(index, len(ascii_uppercase))
    return (column_letter(turns - 1) if turns else "") + ascii_uppercase[place]


class Converted(NamedTuple):
    """A column after conversion, with None in each array where the other has something."""

    values: Cells
    faults: Cells  # the Phrase that says why a cell was refused


def convert_cells(cells: Cells, convert: Callable[[Any], Any]) -> Converted:
    """Convert a column's cells. `convert` may refuse one with ValueError, and is never given an empty one.

    Each distinct cell is converted only once, which is what makes a large file fast.
    """
    codes, distinct = pd.factorize(cells)
    values, faults = np.full((2, len(distinct) + 1), None, object)
    for index, cell in enumerate(distinct):
        try:
            values[index] = convert(cell)
        except (ValueError, OverflowError) as error:
            cause = error.phrase if isinstance(error, UnreadableError) else _OUT_OF_RANGE
            faults[index] = fill_phrase(cause, cell=cell_text(cell)[:QUOTED_CELL_CHARS])
    return Converted(values[codes], faults[codes])


def is_present(cells: Cells) -> Flags:
    """Return which cells are not empty."""
    return ~pd.isna(cells)


def flag_cells(cells: Cells, test: Callable[[Any], object]) -> Flags:
    """Return which cells pass a test. An empty cell does not."""
    return convert_cells(cells, test).values.astype(bool)


def chainages_m(cells: Cells) -> Floats:
    """Return each cell's chainage in metres, or NaN where it is none."""

    def metres(cell: Any) -> float | None:
        chainage = parse_chainage(cell_text(cell))
        return chainage.metres if chainage else None

    return convert_cells(cells, metres).values.astype(float)
