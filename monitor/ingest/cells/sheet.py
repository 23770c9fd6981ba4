"""A grid of cells, whatever file it came from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor.ingest.cells.numbers import UnreadableError, text
from monitor.ingest.wording import filled
from monitor.phrases import say

Cells = NDArray[np.object_]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

_UNREADABLE = say("'{cell}' is out of range")


@dataclass
class Sheet:
    """A cell is None, stripped text, a float, or a date or time."""

    name: str
    cells: Cells
    row_numbers: NDArray[np.int64]  # as the user's editor shows them
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
    widths: NDArray[np.int64] | None = None  # of each line of a text file
    cut_short: bool = False  # the text ends in the middle of a line
    hidden: bool = False
    serial_offset_d: int = 0  # 1462 where the workbook counts its dates from 1904

    def filled(self, row: int) -> list[Any]:
        return [cell for cell in self.cells[row] if cell is not None]

    def shown(self, row: int) -> str:
        return " | ".join(map(text, self.filled(row)))[:300]


def column_letter(index: int) -> str:
    """
    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def each_distinct(cells: Cells, convert: Callable[[Any], Any]) -> tuple[Cells, Cells]:
    """Convert a column, each distinct cell once. Returns the values, and the cause where one was refused."""
    codes, distinct = pd.factorize(cells)
    values, causes = np.full((2, len(distinct) + 1), None, object)
    for index, cell in enumerate(distinct):
        try:
            values[index] = convert(cell)
        except (ValueError, OverflowError) as error:
            cause = error.phrase if isinstance(error, UnreadableError) else _UNREADABLE
            causes[index] = filled(cause, cell=text(cell)[:60])
    return values[codes], causes[codes]


def present(cells: Cells) -> Flags:
    return ~pd.isna(cells)


def flagged(cells: Cells, test: Callable[[Any], object]) -> Flags:
    """Which cells pass a test. An empty cell does not."""
    return each_distinct(cells, test)[0].astype(bool)
