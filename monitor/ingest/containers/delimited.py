"""Text to a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from monitor.ingest.cells.headings import meaning
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.context import MOST_CELLS, MOST_ROWS, Context
from monitor.phrases import say

_SEPARATORS = {
    "\t": say("tabs"),
    ";": say("semicolons"),
    "|": say("bars"),
    ",": say("commas"),
    "，": say("full-width commas"),
    " ": say("spaces"),
}
_DATE_THEN_TIME = re.compile(r"(?<=\d[-/.]\d\d)(\d\d)? (?=\d{1,2}:\d\d)")


def text_sheet(text: str, context: Context) -> Sheet:
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise context.too_large(say("{count:,} rows", count=MOST_ROWS))
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text)
    separator = declared[1] if declared else _separator(text[:100_000].splitlines()[:300])
    if separator != " " and text.count(separator) > MOST_CELLS:
        raise context.too_large(say("{count:,} cells", count=MOST_CELLS))
    context.batch.understand(
        "", say("Columns are separated by {separator}.", separator=_SEPARATORS.get(separator, separator))
    )
    flat: list[str | None] = []
    widths, numbers = [], []
    shared: dict[str, str | None] = {"": None}  # one object for each spelling keeps a large file small
    body = text[declared.end() :] if declared else text
    for number, cells in _rows(io.StringIO(body, newline=""), separator, context):
        cells = list(map(str.strip, cells))
        flat += map(shared.setdefault, cells, cells)
        widths.append(len(cells))
        numbers.append(number)
        if len(flat) > MOST_CELLS:
            break
    if len(widths) * max(widths, default=0) > MOST_CELLS:
        raise context.too_large(say("{count:,} cells", count=MOST_CELLS))
    grid = np.full((len(widths), max(widths, default=0)), None, object)
    grid[np.arange(grid.shape[1]) < np.array(widths)[:, None]] = flat
    return Sheet(
        "", grid, np.array(numbers), widths=np.array(widths), cut_short=not text.endswith(("\n", "\r"))
    )


def _rows(lines: Iterable[str], separator: str, context: Context) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = (_DATE_THEN_TIME.sub("\\1\u00a0", line.strip()) for line in lines)
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t"), 1
    try:
        for cells in reader:
            # A note may run over lines, but not over lines that are full rows.
            if reader.line_num > number and any(_swallows_rows(cell, separator) for cell in cells):
                raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise context.refusal(
            say("a quotation mark is opened and never closed. Remove it."), row=number
        ) from None


def _swallows_rows(cell: str, separator: str) -> bool:
    return any(
        line.count(separator) >= 2 and len(re.findall(r"\d", line)) >= 6 for line in cell.splitlines()[1:]
    )


def _separator(lines: list[str]) -> str:
    """The one that reveals a row of headings; failing that, the one that cuts the lines most evenly."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = [
                next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines
            ]
        except csv.Error:
            return 0, 0
        rows = [row for row in rows if len(row) > 1]
        if not rows:
            return 0, 0
        width, count = Counter(map(len, rows)).most_common(1)[0]
        headings = (
            sum(meaning(cell).role is not None for cell in row)
            for row in rows[:40]
            if abs(len(row) - width) <= 1
        )
        return min(max(headings, default=0), 2) * (3 * count > len(lines) or len(lines) < 12), count

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best = max(list(_SEPARATORS)[:-1], key=lambda separator: merits[separator])
    return (
        " "
        if 2 * merits[best][1] < merits[" "][1]
        or (not merits[best][0] and merits[" "][0] == 2 > merits[best][1])
        else best
    )
