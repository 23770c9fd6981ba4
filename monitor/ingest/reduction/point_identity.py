"""Decide the name and the kind of each point in a block."""

import numpy as np
import pandas as pd

from monitor.chainage import name_key
from monitor.ingest.cells.kind_words import is_more_specific, kinds_named
from monitor.ingest.cells.notes import is_summary_label
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.cells.point_names import kind_from_name
from monitor.ingest.cells.sheet import Cells, convert_cells, is_present
from monitor.ingest.layout.blocks import PointColumns
from monitor.ingest.layout.columns import Column
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.kinds import CONVERGENCE, CROWN, KINDS, SETTLEMENT
from monitor.phrases import say

KIND_WITHIN_TITLES = 3  # the nearest lines above a table; those further up name the whole report's kinds


# Names


def read_keys(reader: BlockReader, point: PointColumns) -> pd.DataFrame:
    """Return the time, drive, section, point, sheet and row of each row, with None where it has none."""
    names, sections = reader.read_key("point", _check_point_name), point.section or reader.sections
    dated = next((column for column in point.columns if column.date), None)
    keys = {
        "time_s": reader.times_s if dated is None else reader.time_of_column_s(dated),
        "drive": reader.drives_of(sections),
        "section": sections,
        "point": (point.name or _default_name(reader, point))
        if names is None
        else reader.require(names, "point"),
        "sheet": reader.sheet.name,
        "row": reader.row_numbers,
    }
    return pd.DataFrame(keys, dtype=object)


def _check_point_name(name: str) -> str:
    if is_summary_label(name):
        raise UnreadableError(say("'{cell}' is the label of a sum"))
    return name


def _default_name(reader: BlockReader, point: PointColumns) -> str | Cells:
    """Return the words for its kind as the name of a point that has none. Two such points are asked about."""
    if (kinds := reader.block.key("kind")) and not point.label:
        return reader.convert_key(kinds, str)
    alike = [other for other in reader.block.points if not other.name and other.label == point.label]
    if len({(str(other.section), str(other.date)) for other in alike}) < len(alike):
        cause = say(
            "{first} and {second} do not name their points.",
            first=alike[0].columns[0].reference,
            second=alike[1].columns[0].reference,
        )
        raise reader.unclear(cause)
    name = point.label or _kind_of_table(reader) or "point"
    return CROWN.name if name.casefold() == "crown settlement" else name


def add_quantity_to_shared_names(points: list[tuple[PointColumns, pd.DataFrame]]) -> None:
    """Rename, in place, each point that a column names and that has readings of several quantities."""
    quantities = [point.name or point.label or "" for point, _ in points]
    quantities_by_name: dict[str, set[str]] = {}
    for (_, rows), quantity in zip(points, quantities, strict=True):
        for name in rows["point"].unique():
            quantities_by_name.setdefault(name, set()).add(quantity)
    if shared := [name for name, its_quantities in quantities_by_name.items() if len(its_quantities) > 1]:
        for (_, rows), quantity in zip(points, quantities, strict=True):
            rows.loc[rows["point"].isin(shared), "point"] += f" {quantity}"


# Kinds


def assign_kinds(
    reader: BlockReader, point: PointColumns, column: Column, rows: pd.DataFrame
) -> pd.DataFrame:
    """Return the rows with their kinds. Those of an unknown kind are held, or asked about if all are.

    `column` is the one that the point is read from.
    """
    stated = np.full(len(rows), None, object) if reader.kinds is None else reader.kinds[rows.index]
    inferred = convert_cells(rows["point"].to_numpy(), lambda name: _infer_kind(reader, point, name)).values
    rows["kind"] = pd.Series(np.where(is_present(stated), stated, inferred), rows.index, object)
    is_unknown = rows["kind"].isna()
    if not is_unknown.any():
        return rows
    if reader.kinds is None and is_unknown.all():
        cause = say(
            "it is unclear whether '{point}' in {column} is a settlement or a chord.",
            point=rows["point"].iloc[0],
            column=column.reference,
        )
        others = (other for other in reader.block.points if other is not point)
        if not all(_infer_kind(reader, other, other.name) for other in others):
            raise reader.unclear(cause)  # the option would give every unknown column the same kind
        raise reader.unclear(cause, "kind", SETTLEMENT.name, CONVERGENCE.name)
    reason = say("'{point}' is not known as a settlement or a chord. A profile's points can give its kind")
    reader.context.batch.hold_rows(rows[is_unknown], reason, ["section", "point"])
    return rows[~is_unknown]


def _infer_kind(reader: BlockReader, point: PointColumns, name: str) -> str | None:
    """Return a point's kind by the first evidence that there is, from the most direct to the least."""
    profile = reader.context.profile
    if (use := profile.points.get(name)) and use.kind:
        return use.kind
    by_columns = point.kind or _kind_by_raw_values(point, name)
    by_context = profile.kind or reader.context.known_kinds.get(name_key(name)) or _kind_of_table(reader)
    # Under the title "Surface settlement", a column headed "P1 settlement" is not of the tunnel's wall.
    is_off_wall = by_context in KINDS and not KINDS[by_context].is_on_wall
    is_stated = any(column.stated_use and column.stated_use.kind for column in point.columns)
    if (
        by_columns
        and by_context
        and is_off_wall
        and is_more_specific(by_context, by_columns)
        and not is_stated
    ):
        return by_context
    return by_columns or by_context or kind_from_name(name)


def _kind_by_raw_values(point: PointColumns, name: str) -> str | None:
    if point.column("length"):
        return CONVERGENCE.name
    return (kind_from_name(name) or SETTLEMENT.name) if point.column("elevation") else None


def _kind_of_table(reader: BlockReader) -> str | None:
    """Return the one kind that the nearest titles name, or else that the sheet's name does."""
    for text in (" ".join(reader.table.titles[-KIND_WITHIN_TITLES:]), reader.sheet.name):
        if len(kinds := kinds_named(text)) == 1:
            return kinds[0]
    return None


def demote_shared_crowns(reader: BlockReader, point: PointColumns, rows: pd.DataFrame) -> None:
    """Make several crowns of one section settlement points, in place, as the file names no highest."""
    beside = (
        other
        for other in reader.block.points
        if other is not point and other.name and other.section == point.section
    )
    has_crown_beside = any(
        (other.kind or _infer_kind(reader, other, other.name)) == CROWN.name for other in beside
    )
    is_one_of_several = rows[rows["kind"] == CROWN.name].groupby("section")["point"].transform("nunique") > 1
    rows.loc[is_one_of_several.index[is_one_of_several | has_crown_beside], "kind"] = SETTLEMENT.name
