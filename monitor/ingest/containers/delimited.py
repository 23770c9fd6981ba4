"""Split text such as CSV into a sheet of cells, finding its separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from monitor.ingest.cells.headings import parse_heading
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.context import MAX_CELLS, MAX_ROWS, Context
from monitor.phrases import say

# The separator is found from the start of the file, for speed.
SAMPLE_CHARS, SAMPLE_LINES, HEADINGS_WITHIN_ROWS = 100_000, 300, 40
ENOUGH_HEADINGS = 2  # in one row; a single known word may be part of a title
MIN_EVEN_SHARE = 1 / 3  # of the lines must be cut alike, or the headings were found in a title or a note
SHORT_FILE_LINES = 12  # in a shorter file the titles may outnumber the rows, so that share is not asked for
SPACE_LEAD = 2  # titles and dates have spaces too, so spaces must cut this many times as many lines alike
# A line with this much is a row of readings, and no part of a quoted note.
ROW_SEPARATORS, ROW_DIGITS = 2, 6

# Where two do equally well, the earlier is chosen.
_SEPARATOR_NAMES = {
    "\t": say("tabs"),
    ";": say("semicolons"),
    "|": say("bars"),
    ",": say("commas"),
    "，": say("full-width commas"),
    " ": say("spaces"),
}
_SPACE_BEFORE_TIME = re.compile(r"(?<=\d[-/.]\d\d)(\d\d)? (?=\d{1,2}:\d\d)")


class _SeparatorScore(NamedTuple):
    """How well a separator cuts a file. The headings count first."""

    known_headings: int = 0  # in the best row, up to ENOUGH_HEADINGS
    even_lines: int = 0  # that are cut into the most usual number of cells


def read_delimited(text: str, context: Context) -> Sheet:
    """Return the cells of a text file, all as text. Excel's first line "sep=;" may declare the separator."""
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise context.too_large(say("{count:,} rows", count=MAX_ROWS))
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text)
    separator = declared[1] if declared else _infer_separator(text[:SAMPLE_CHARS].splitlines()[:SAMPLE_LINES])
    if separator != " " and text.count(separator) > MAX_CELLS:
        raise context.too_many_cells()
    separator_name = _SEPARATOR_NAMES.get(separator, separator)
    context.batch.record_assumption(
        "", say("Columns are separated by {separator}.", separator=separator_name)
    )
    all_cells: list[str | None] = []
    widths, row_numbers = [], []
    interned: dict[str, str | None] = {"": None}  # one object for each spelling keeps a large file small
    lines = io.StringIO(text[declared.end() :] if declared else text, newline="")
    for row_number, cells in _split_rows(lines, separator, context):
        cells = list(map(str.strip, cells))
        all_cells += map(interned.setdefault, cells, cells)
        widths.append(len(cells))
        row_numbers.append(row_number)
        if len(all_cells) > MAX_CELLS:
            break
    lines.close()  # frees its copy of the text
    if len(widths) * max(widths, default=0) > MAX_CELLS:
        raise context.too_many_cells()
    grid = np.full((len(widths), max(widths, default=0)), None, object)
    grid[np.arange(grid.shape[1]) < np.array(widths)[:, None]] = all_cells
    ends_mid_line = not text.endswith(("\n", "\r"))
    return Sheet("", grid, np.array(row_numbers), row_widths=np.array(widths), ends_mid_line=ends_mid_line)


def _split_rows(lines: Iterable[str], separator: str, context: Context) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of the line on which each row starts, and the row's cells."""
    if separator == " ":  # a no-break space keeps a date and its time in one cell
        lines = (_SPACE_BEFORE_TIME.sub("\\1\u00a0", line.strip()) for line in lines)
    reader, row_number = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t"), 1
    try:
        for cells in reader:
            # A note may run over lines, but not over lines that are full rows.
            if reader.line_num > row_number and any(_contains_rows(cell, separator) for cell in cells):
                raise csv.Error
            yield row_number, cells
            row_number = reader.line_num + 1
    except csv.Error:
        raise context.refusal(
            say("a quotation mark is opened and never closed. Remove it."), row=row_number
        ) from None


def _contains_rows(cell: str, separator: str) -> bool:
    return any(
        line.count(separator) >= ROW_SEPARATORS and len(re.findall(r"\d", line)) >= ROW_DIGITS
        for line in cell.splitlines()[1:]
    )


def _infer_separator(lines: list[str]) -> str:
    """Return the separator that reveals a row of headings, or else the one that cuts lines most evenly."""
    scores = {separator: _score_separator(separator, lines) for separator in _SEPARATOR_NAMES}
    spaces = scores.pop(" ")
    separator, best = max(scores.items(), key=lambda item: item[1])
    only_spaces_give_a_table = (
        spaces.known_headings == ENOUGH_HEADINGS and not best.known_headings and best.even_lines <= 1
    )
    return " " if only_spaces_give_a_table or spaces.even_lines > SPACE_LEAD * best.even_lines else separator


def _score_separator(separator: str, lines: list[str]) -> _SeparatorScore:
    try:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
    except csv.Error:
        return _SeparatorScore()
    if not (rows := [row for row in rows if len(row) > 1]):
        return _SeparatorScore()
    width, even_lines = Counter(map(len, rows)).most_common(1)[0]
    if even_lines / len(lines) <= MIN_EVEN_SHARE and len(lines) >= SHORT_FILE_LINES:
        return _SeparatorScore(0, even_lines)
    known_headings = (
        sum(parse_heading(cell).role is not None for cell in row)
        for row in rows[:HEADINGS_WITHIN_ROWS]
        if abs(len(row) - width) <= 1
    )
    return _SeparatorScore(min(max(known_headings, default=0), ENOUGH_HEADINGS), even_lines)
