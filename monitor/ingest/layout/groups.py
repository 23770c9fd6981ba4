"""Sort a table's columns into blocks that stand side by side, and into the columns of each point."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import dropwhile

from monitor.ingest.cells.headings import KEY_ROLES, kind_from_name
from monitor.ingest.layout.columns import MEASURES, TIME_ROLES, Column

_ON_THE_WALL = re.compile(
    r"(?i)\b(left|right|upper|lower|middle|top|shoulder|invert|floor|side\w*|haunch|spring\w*|bench|foot"
    r"|surface|horizontal|diagonal)|[左右]|拱[腰脚肩底]|仰拱|[边邊側侧][墙壁]|地表|台阶|水平|斜|[上下]半|脚部|盤"
)
_OF_A_POINT = (*MEASURES, "initial", "sight")


def _direction(column: Column) -> str | None:
    """Return whether a column is of a chord or of a vertical movement, where its heading shows that."""
    by_role = {"length": "convergence", "elevation": "settlement"}.get(column.role or "")
    kind = column.kind or by_role or (kind_from_name(column.name) if column.name else None)
    return kind and ("chord" if kind == "convergence" else "vertical")


@dataclass
class Group:
    """The columns of one point; or, where a column names the points, of one quantity."""

    columns: list[Column] = field(default_factory=list)
    name: str = ""

    def all(self, role: str) -> list[Column]:
        return [column for column in self.columns if column.role == role]

    def get(self, *roles: str) -> Column | None:
        return next((column for role in roles for column in self.all(role)), None)

    def first(self, attribute: str) -> str | None:
        return next((value for column in self.columns if (value := getattr(column, attribute))), None)

    def takes(self, column: Column) -> bool:
        """Return whether a column can be of this group's point."""

        def differs(mine: object, theirs: object) -> bool:
            return bool(mine and theirs and mine != theirs)

        return not (
            (column.role not in ("repeat", "ignore") and self.get(column.role or ""))
            or differs(self.name, column.name)
            or differs(next(filter(None, map(_direction, self.columns)), None), _direction(column))
            or differs(self.first("section"), column.section)
            or differs(self.first("date"), column.date)
        )


@dataclass
class Block:
    """Columns that share their times, sections and points."""

    keys: list[Column] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)

    def all(self, role: str) -> list[Column]:
        return [column for column in self.keys if column.role == role]

    def get(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    @property
    def is_dated(self) -> bool:
        """Whether its columns give the time."""
        return any(column.role in TIME_ROLES for column in self.keys)


def blocks(columns: list[Column]) -> list[Block]:
    """A key column that comes again after measurements starts a new block."""
    runs: list[list[Column]] = [[]]
    for column in columns:
        since = list(dropwhile(lambda other: other.role != column.role, runs[-1]))  # noqa: B023
        if column.role in KEY_ROLES and any(map(_holds_values, since)):
            runs.append([])
        runs[-1].append(column)
    found = [_block(run) for run in runs]
    for block in found[1:]:
        block.keys += [
            key
            for key in found[0].keys
            if key.role in (*KEY_ROLES, *TIME_ROLES, "drive") and not block.get(key.role)
        ]
    names = Counter(group.name for block in found for group in block.groups)
    for group in (group for block in found for group in block.groups):
        if group.name and names[group.name] > 1 and (aside := group.first("aside")):
            group.name += f" ({aside})"
    return found


def _holds_values(column: Column) -> bool:
    return column.role in _OF_A_POINT or bool(column.doubt) or (column.role is None and bool(column.heading))


def _block(columns: list[Column]) -> Block:
    block = Block()
    for column in columns:
        if column.role == "value":
            # Beside an explicit total, a bare "settlement" is the step since the last reading.
            beside_total = any(
                other.role == "total" and other.name == column.name and other.kind == column.kind
                for other in columns
            )
            column = replace(column, role="ignore" if beside_total else "total")
        if column.role in _OF_A_POINT or (column.role == "ignore" and is_code(column.name)):
            _place(block.groups, column)
        elif column.role not in (None, "ignore"):
            block.keys.append(column)
    block.groups = [group for group in block.groups if group.get(*MEASURES)]
    return block


def is_code(name: str) -> bool:
    """Return whether a name is of the kind that points have, such as G1, AB or 左."""
    return bool(
        re.fullmatch(
            r"[A-Za-z]{0,3}[- ]?\d{1,3}|[A-Z]{1,3}|\w{1,4}-\w{1,4}"
            r"|(?i:upper|lower|left|right|middle)|[左右上下中].{0,3}",
            name,
        )
    )


def is_place(name: str) -> bool:
    """Return whether a name is a code, or has a word for a place on the tunnel's wall."""
    return is_code(name) or bool(_ON_THE_WALL.search(name))


def _place(groups: list[Group], column: Column) -> None:
    """With the point of the same name, wherever it stands; or else with the columns to its left."""
    named = [
        group
        for group in groups
        if column.name and group.name == column.name and group.first("aside") == (column.aside or None)
    ]
    group = next((group for group in [*named, *groups[-1:]] if group.takes(column)), None)
    if group is None:
        groups.append(group := Group())
    group.columns.append(column)
    group.name = group.name or column.name
