"""Sort a table's columns into blocks that stand side by side, and into the columns of each point."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from monitor.ingest.cells.headings import KEY_ROLES
from monitor.ingest.layout.tables import Column

MEASURES = (
    "total",
    "increment",
    "elevation",
    "length",
    "reading",
    "corrected",
    "mean",
    "repeat",
    "x",
    "y",
    "z",
)
_OF_A_POINT = (*MEASURES, "initial", "sight")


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
        def is_chord(kind: str | None) -> str | None:
            return kind and str(kind == "convergence")

        def differs(mine: object, theirs: object) -> bool:
            return bool(mine and theirs and mine != theirs)

        return not (
            (column.role not in ("repeat", "ignore") and self.get(column.role or ""))
            or differs(self.name, column.name)
            or differs(is_chord(self.first("kind")), is_chord(column.kind))
            or differs(self.first("section"), column.section)
            or differs(self.first("date"), column.date)
        )


@dataclass
class Block:
    keys: list[Column] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    unknown: list[Column] = field(default_factory=list)

    def all(self, role: str) -> list[Column]:
        return [column for column in self.keys if column.role == role]

    def get(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)


def blocks(columns: list[Column]) -> list[Block]:
    """A key column that comes again after measurements starts a new block."""
    runs: list[list[Column]] = [[]]
    for column in columns:
        earlier = [other.role for other in runs[-1]]
        if (
            column.role in KEY_ROLES
            and column.role in earlier
            and {*_OF_A_POINT, "value", None} & {*earlier[earlier.index(column.role) :]}
        ):
            runs.append([])
        runs[-1].append(column)
    found = [_block(run) for run in runs]
    for block in found[1:]:
        block.keys += [
            key for key in found[0].keys if key.role in (*KEY_ROLES, "drive") and not block.get(key.role)
        ]
    names = Counter(group.name for block in found for group in block.groups)
    for group in (group for block in found for group in block.groups):
        if group.name and names[group.name] > 1 and (aside := group.first("aside")):
            group.name += f" ({aside})"
    return found


def _block(columns: list[Column]) -> Block:
    block, long = Block(), any(column.role == "point" for column in columns)
    measured = any(column.role in (*MEASURES, "value") for column in columns)
    for column in columns:
        if column.role is None and not long and (column.wider_unit or _is_code(column.name) or not measured):
            column = replace(column, role="value")
        if column.role == "value":
            # Beside an explicit total, a bare "settlement" is the step since the last reading.
            beside_total = any(
                other.role == "total" and other.name == column.name and other.kind == column.kind
                for other in columns
            )
            column = replace(column, role="ignore" if beside_total else "total")
        if column.role in _OF_A_POINT or (column.role == "ignore" and _is_code(column.name)):
            _place(block.groups, column)
        elif column.role is None:
            block.unknown.append(column)
        elif column.role != "ignore":
            block.keys.append(column)
    block.groups = [group for group in block.groups if group.get(*MEASURES)]
    return block


def _is_code(name: str) -> bool:
    return bool(
        re.fullmatch(
            r"[A-Za-z]{0,3}[- ]?\d{1,3}|[A-Z]{1,3}|\w{1,4}-\w{1,4}"
            r"|(?i:upper|lower|left|right|middle)|[左右上下中].{0,3}",
            name,
        )
    )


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
