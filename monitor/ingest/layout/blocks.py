"""Sort a table's columns into blocks that stand side by side, and into the columns of each point."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from monitor.ingest.cells.notes import Direction
from monitor.ingest.cells.point_names import is_point_code, kind_from_name
from monitor.ingest.layout.columns import (
    KEY_ROLES,
    MEASURED_ROLES,
    TIME_ROLES,
    Column,
    columns_with_role,
    has_role,
)
from monitor.kinds import is_chord

_POINT_ROLES = (*MEASURED_ROLES, "initial", "foresight")
_DIRECTION_BY_ROLE: dict[str | None, Direction] = {"length": "chord", "elevation": "vertical"}


@dataclass
class PointColumns:
    """The columns of one point; or, where a column names the points, of one quantity."""

    columns: list[Column] = field(default_factory=list)
    name: str = ""

    def __contains__(self, column: Column) -> bool:
        return any(member.index == column.index for member in self.columns)

    def column(self, *roles: str) -> Column | None:
        """Return the first column with the first of these roles that any has."""
        return next((column for role in roles for column in self.columns if column.role == role), None)

    @property
    def kind(self) -> str | None:
        """The kind that its headings name."""
        return _first(column.kind for column in self.columns)

    @property
    def label(self) -> str | None:
        """The words in which its headings name that kind."""
        return _first(column.label for column in self.columns)

    @property
    def bracketed(self) -> str | None:
        """What its headings have in brackets."""
        return _first(column.bracketed for column in self.columns)

    @property
    def section(self) -> str | None:
        """The section that its headings name."""
        return _first(column.section for column in self.columns)

    @property
    def date(self) -> object:
        """The cell with the date that stands over it, or None."""
        return next((column.date for column in self.columns if column.date), None)

    def accepts(self, column: Column) -> bool:
        """Return whether a column can be of this point: its role is free, and its heading agrees."""
        if column.role not in ("repeat", "ignore") and self.column(column.role or ""):
            return False
        pairs = (
            (self.name, column.name),
            (_first(map(_direction, self.columns)), _direction(column)),
            (self.section, column.section),
            (self.date, column.date),
        )
        return not any(existing and new and existing != new for existing, new in pairs)


@dataclass
class Block:
    """Columns that share their times, sections and points."""

    keys: list[Column] = field(default_factory=list)  # the columns that hold for a whole row
    points: list[PointColumns] = field(default_factory=list)

    def keys_with_role(self, *roles: str) -> list[Column]:
        """Return the key columns that have one of these roles."""
        return columns_with_role(self.keys, *roles)

    def key(self, role: str) -> Column | None:
        """Return the first key column that has this role."""
        return next(iter(self.keys_with_role(role)), None)

    @property
    def is_dated(self) -> bool:
        """Whether its columns give the time."""
        return has_role(self.keys, *TIME_ROLES)


def split_into_blocks(columns: list[Column]) -> list[Block]:
    """Return the blocks from left to right. A key column that comes again after values starts a new one."""
    runs: list[list[Column]] = [[]]
    for column in columns:
        if _starts_block(column, runs[-1]):
            runs.append([])
        runs[-1].append(column)
    first, *later = blocks = [_make_block(run) for run in runs]
    for block in later:  # it shares the first block's times and names, where it has none of its own
        shared = first.keys_with_role(*KEY_ROLES, *TIME_ROLES, "drive")
        block.keys += [key for key in shared if not block.key(key.role or "")]
    _make_names_distinct([point for block in blocks for point in block.points])
    return blocks


def _starts_block(column: Column, run: list[Column]) -> bool:
    roles = [other.role for other in run]
    if column.role not in KEY_ROLES or column.role not in roles:
        return False
    return any(map(_may_hold_values, run[roles.index(column.role) :]))


def _may_hold_values(column: Column) -> bool:
    return column.role in _POINT_ROLES or bool(column.doubt) or (column.role is None and bool(column.heading))


def _make_block(columns: list[Column]) -> Block:
    block = Block()
    for column in (_resolve_value_role(column, columns) for column in columns):
        if column.role in _POINT_ROLES or (column.role == "ignore" and is_point_code(column.name)):
            _add_to_point(column, block.points)
        elif column.role not in (None, "ignore"):
            block.keys.append(column)
    block.points = [point for point in block.points if point.column(*MEASURED_ROLES)]
    return block


def _resolve_value_role(column: Column, columns: list[Column]) -> Column:
    """Return a bare "settlement" as a total; but beside an explicit total it is the step, and is ignored."""
    if column.role != "value":
        return column
    totals = columns_with_role(columns, "total")
    has_total = any(total.name == column.name and total.kind == column.kind for total in totals)
    return column.with_role("ignore" if has_total else "total")


def _add_to_point(column: Column, points: list[PointColumns]) -> None:
    """Add a column to the point of the same name, or else to the point on its left, or else to a new one."""
    same_name = [
        point
        for point in points
        if column.name and point.name == column.name and point.bracketed == (column.bracketed or None)
    ]
    point = next((point for point in [*same_name, *points[-1:]] if point.accepts(column)), None)
    if point is None:
        points.append(point := PointColumns())
    point.columns.append(column)
    point.name = point.name or column.name


def _make_names_distinct(points: list[PointColumns]) -> None:
    """Add what stands in brackets to each name that several points have."""
    counts = Counter(point.name for point in points)
    for point in points:
        if point.name and counts[point.name] > 1 and point.bracketed:
            point.name += f" ({point.bracketed})"


def _direction(column: Column) -> Direction | None:
    """Return whether a column is of a chord or of a vertical movement, where its heading shows that."""
    if not column.kind and column.role in _DIRECTION_BY_ROLE:
        return _DIRECTION_BY_ROLE[column.role]
    if kind := column.kind or kind_from_name(column.name):
        return "chord" if is_chord(kind) else "vertical"
    return None


def _first(texts: Iterable[str | None]) -> str | None:
    return next(filter(None, texts), None)
