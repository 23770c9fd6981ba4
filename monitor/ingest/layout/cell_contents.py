"""What cells hold, whatever their headings say. This serves to judge a column, and never to store it."""

import re
from collections import Counter
from contextlib import suppress
from datetime import datetime, time, timedelta
from enum import Enum, auto
from typing import Any

import numpy as np
import pandas as pd

from monitor.chainage import parse_chainage
from monitor.ingest.cells.dates import is_written_as_date
from monitor.ingest.cells.numbers import (
    infer_decimal_mark,
    is_blank,
    looks_numeric,
    parse_number,
    unit_in_cell,
)
from monitor.ingest.cells.sheet import Cells, Floats, convert_cells, is_present
from monitor.ingest.message_parts import UNCALCULATED

MIN_NUMBER_SHARE = 0.3  # a column of text with so many numbers holds readings, among remarks and slips
# What is held keeps its last few numbers, so that a later file which brings them can be recognised.
KEPT_NUMBERS, SEARCHED_CELLS = 8, 200


class Content(Enum):
    """What a cell is, or most cells of a column."""

    EMPTY = auto()
    NUMBERS = auto()
    DATES = auto()
    CLOCKS = auto()  # times of day
    CHAINAGES = auto()  # written out, as K1+250 is
    TEXT = auto()


def cell_content(cell: Any) -> Content:
    """Return what one cell is."""
    if isinstance(cell, float) or cell == UNCALCULATED:
        return Content.NUMBERS
    if is_blank(cell):
        return Content.EMPTY
    if is_written_as_date(cell):
        return Content.DATES
    if looks_numeric(cell):
        return Content.NUMBERS
    if isinstance(cell, datetime | time | timedelta) or re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?", cell):
        return Content.CLOCKS
    return Content.CHAINAGES if parse_chainage(cell) else Content.TEXT


def column_content(cell_contents: Cells) -> Content:
    """Return what a column is, given the Content of each of its cells."""
    counts = Counter(cell_contents)
    del counts[None], counts[Content.EMPTY]
    usual = counts.most_common(1)[0][0] if counts else Content.EMPTY
    is_partly_numbers = usual == Content.TEXT and counts[Content.NUMBERS] >= MIN_NUMBER_SHARE * counts.total()
    return Content.NUMBERS if is_partly_numbers else usual


def parse_numbers_leniently(cells: Cells) -> Floats:
    """Return each cell's number, or NaN, with the likelier decimal mark and whatever its unit."""
    mark = "."
    with suppress(ValueError):
        mark = infer_decimal_mark(cell for cell in pd.unique(cells) if isinstance(cell, str) and "," in cell)
    return convert_cells(cells, lambda cell: parse_number(cell, mark, unit_in_cell(cell))).values.astype(
        float
    )


def last_numbers(cells: Cells) -> tuple[float, ...]:
    """Return the sizes of the last few numbers other than 0, by which these cells can be known again."""
    sizes = np.abs(parse_numbers_leniently(cells[is_present(cells)][-SEARCHED_CELLS:]))
    return tuple(sizes[sizes > 0][-KEPT_NUMBERS:].tolist())
