"""Propose each column's role from its heading, which may take several rows.

cells/headings.py reads one cell. This module joins the cells that stand above one column.
"""

from typing import Any

from monitor.chainage import find_chainages
from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.headings import HeadingMeaning, parse_heading
from monitor.ingest.cells.kind_words import most_specific
from monitor.ingest.cells.numbers import cell_text
from monitor.ingest.cells.sheet import Cells, is_present
from monitor.ingest.layout.columns import KEY_ROLES, LEVEL_SEPARATOR, Column, Table, TableArea


def propose_roles(area: TableArea) -> Table:
    """Return the table with each column that has a heading or any value, as its heading describes it."""
    grid = _unmerged_headings(area)
    # A heading over several columns stands in the first of them only, once the merging is lost.
    spanning = [HeadingMeaning()] * len(grid)
    columns = []
    for index, cells in enumerate(grid.T):
        own_cells = list(dict.fromkeys(cells[is_present(cells)]))
        for level, cell in enumerate(cells[:-1]):
            if cell is not None or not own_cells:
                spanning[level] = parse_heading(cell_text(cell))
        inherited = [
            spanning[level]
            for level in range(len(cells) - 1)
            if cells[level] is None and is_present(cells[level:]).any()
        ]
        if own_cells or is_present(area.sheet.cells[area.rows.start : area.rows.stop, index]).any():
            columns.append(_describe_column(index, own_cells, inherited))
    return Table(area.sheet, area.titles, area.header_row, area.heading_rows, area.rows, columns)


def _unmerged_headings(area: TableArea) -> Cells:
    """Return the rows of headings, with each merged cell's text in all the cells that it covers."""
    first_row = area.heading_rows.start
    grid = area.sheet.cells[first_row : area.heading_rows.stop].copy()
    for top, left, bottom, right in area.sheet.merged:
        if top in area.heading_rows and left < grid.shape[1]:
            grid[top - first_row : bottom - first_row + 1, left : right + 1] = grid[top - first_row, left]
    return grid


def _describe_column(index: int, cells: list[Any], inherited: list[HeadingMeaning]) -> Column:
    """Join the levels of one column's heading. Where they disagree, the lowest level decides."""
    section, date, own_levels = None, None, []
    for cell in cells:
        if looks_like_date(cell):
            date = cell
            continue
        text = cell_text(cell)
        if chainages := find_chainages(text):
            section = chainages[0][0]
            text = text.replace(section, " ")
        own_levels.append(parse_heading(text))
    lowest_first = [*own_levels[::-1], *(level for level in inherited[::-1] if level.role not in KEY_ROLES)]
    roles = [level.role for level in lowest_first if level.role]
    role = next((role for role in roles if role != "value"), "value" if roles or date or section else None)
    return Column(
        index=index,
        heading=LEVEL_SEPARATOR.join(map(cell_text, cells)),
        role=role,
        kind=most_specific([level.kind for level in lowest_first if level.kind]),
        own_unit=_own_unit(own_levels),
        unit=next((level.unit for level in lowest_first if level.unit), None),
        name=" ".join(dict.fromkeys(level.name for level in own_levels if level.name)),
        label=next((level.label for level in [*own_levels, *inherited] if level.kind), ""),
        bracketed=" ".join(level.bracketed for level in lowest_first if level.bracketed),
        section=section,
        date=date,
        names_movement=any(level.names_movement for level in lowest_first),
        is_vague_change=next((level.is_vague_change for level in lowest_first if level.role == role), False),
        mentions_limit=any(level.mentions_limit for level in own_levels),
    )


def _own_unit(levels: list[HeadingMeaning]) -> str | None:
    """Return the unit in or under the lowest level that is more than a unit."""
    lowest = max((at for at, level in enumerate(levels) if level.role or level.name), default=0)
    return next((level.unit for level in levels[lowest:] if level.unit), None)
