"""Draft an import profile for a file, as text to paste into site.toml."""

import json
from pathlib import PurePath
from typing import Any, get_args

from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.headings import parse_heading
from monitor.ingest.cells.numbers import cell_text, looks_numeric
from monitor.ingest.cells.point_names import kind_from_name
from monitor.ingest.cells.sheet import Sheet, column_letter
from monitor.ingest.context import Context
from monitor.ingest.outcomes import EXAMPLE_SECTION
from monitor.kinds import SETTLEMENT
from monitor.settings.profile import Role

# These keep a draft short enough to read.
MAX_POINTS, MAX_LINE_CHARS = 40, 200
DATA_WITHIN_ROWS = 100  # titles and headings do not take more
NAME_CELLS = 2  # a row of data has its section and its point, and half of the rest are numbers or dates

_ROLES = get_args(Role)
_POINT_ROLES = ("total", "increment", "elevation", "length")


def draft_profile(context: Context) -> str:
    """Return a profile for the file that was just read with this context.

    Lines whose value the file does not settle are commented out, so that nothing is assumed unread.
    """
    file_name = _quote(PurePath(context.file_name).name)
    lines = [
        "[profiles.mine]",
        f"files = {file_name}  # a pattern with *; these files then use it unasked",
        f'# section = "{EXAMPLE_SECTION}"   # if the file does not say',
    ]
    if context.batch.sheets:
        lines += [
            '# unit = "mm"',
            '# sign = "positive"    # the sign that means closing',
            '# date_order = "dmy"',
        ]
    if names := context.batch.instrument_names:
        lines += ["", "[profiles.mine.points]"]
        lines += [
            f'# {name} = {{ section = "{EXAMPLE_SECTION}", point = {name}, kind = "{SETTLEMENT.name}" }}'
            for name in map(_quote, names[:MAX_POINTS])
        ]
    elif context.batch.sheets:
        lines += _draft_columns(context.batch.sheets[0])
    return "\n".join(lines)


def _quote(value: str) -> str:
    return json.dumps(value, ensure_ascii=False)


def _is_data_row(cells: list[Any]) -> bool:
    figure_count = sum(looks_numeric(cell) or looks_like_date(cell) for cell in cells)
    return len(cells) > 1 and any(map(looks_numeric, cells)) and figure_count >= (len(cells) - NAME_CELLS) / 2


def _draft_columns(sheet: Sheet) -> list[str]:
    """Return a line for each column, judged by the first row of data and the row above it."""
    rows = range(min(len(sheet.cells), DATA_WITHIN_ROWS))
    data_row = next((row for row in rows if _is_data_row(sheet.filled_cells(row))), None)
    if data_row is None:
        return []
    headings = [*map(cell_text, sheet.cells[data_row - 1])] if data_row else [""] * sheet.cells.shape[1]
    header_row = sheet.row_numbers[data_row - 1] if data_row else 0
    lines = [f"header_row = {header_row}", "", "[profiles.mine.columns]", "# Roles: " + ", ".join(_ROLES)]
    for index, (heading, cell) in enumerate(zip(headings, sheet.cells[data_row], strict=True)):
        if cell is not None or heading:
            letter = column_letter(index)
            # A letter that is also some column's heading would be taken for that heading.
            key = heading if letter.casefold() in map(str.casefold, headings) else letter
            line = f"{_quote(key)} = {_draft_use(heading, letter, cell)}  # {heading}: {cell_text(cell)}"
            lines.append(line[:MAX_LINE_CHARS])
    return lines


def _draft_use(heading: str, letter: str, cell: Any) -> str:
    """Return a column's likely use, as TOML."""
    meaning = parse_heading(heading)
    if looks_like_date(cell):
        return '"time"'
    if meaning.role in _ROLES and meaning.role not in _POINT_ROLES:
        return f'"{meaning.role}"'
    if not looks_numeric(cell):
        return '"ignore"'
    role = meaning.role if meaning.role in _POINT_ROLES else "total"
    fields = f'role = "{role}", point = {_quote(meaning.name or heading or letter)}'
    if kind := meaning.kind or kind_from_name(meaning.name):
        return f'{{ {fields}, kind = "{kind}" }}'
    return f'{{ {fields} }}  # add kind = ..., or make it "ignore"'
