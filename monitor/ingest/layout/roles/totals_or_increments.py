"""Tell totals from increments. Increments that are stored as totals would hide nearly all of a movement.

Each public function is a step of `choose_roles`, and returns the columns that it changes.
"""

from itertools import combinations

import numpy as np
import pandas as pd

from monitor.ingest.cells.headings import is_of_the_previous_survey
from monitor.ingest.cells.numbers import MM_PER_UNIT, ROUNDING_MM
from monitor.ingest.cells.point_names import is_point_code, names_a_position
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.blocks import PointColumns, split_into_blocks
from monitor.ingest.layout.columns import (
    MOVEMENT_ROLES,
    RAW_ROLES,
    TIME_ROLES,
    Column,
    columns_with_role,
    has_role,
)
from monitor.ingest.layout.relations import PROVEN_SHARE, Formula, Relation, Relations
from monitor.ingest.layout.sample import TableSample
from monitor.ingest.message_parts import NOTHING
from monitor.phrases import Phrase, say

MIN_OVERRULING_ROWS = 5  # a formula must hold in more rows to overrule a heading than to confirm one
MIN_VAGUE_READINGS = 2  # a heading such as "change" says so little that one rise is enough to doubt it

ONLY_FALLS = say("starts far from zero and only falls, like a length or a gauge's own reading")


def check_beside_previous_value(columns: list[Column], sample: TableSample) -> list[Column]:
    """Beside last time's value, take "this time" for a total if a third column has their difference."""
    undecided = sample.undecided(columns)
    previous = next((column for column in undecided if is_of_the_previous_survey(column.heading)), None)
    increments = columns_with_role(undecided, "increment")
    if not (previous and increments) or has_role(columns, "total", "value", *RAW_ROLES):
        return []
    for current, difference in combinations(increments, 2):
        change = sample.numbers(current) - sample.numbers(previous)
        if _agree(np.abs(change), np.abs(sample.numbers(difference))):
            return [current.with_role("total")]
    doubt = say("may be a total or an increment, beside {column}", column=previous.reference)
    return [increments[0].with_doubt(doubt)]


def check_beside_daily_columns(columns: list[Column], sample: TableSample) -> list[Column]:
    """Where each day has a column, check that any column with no date follows from the days.

    If it is their sum, the days hold increments.
    """
    days = [column for column in columns_with_role(columns, *MOVEMENT_ROLES) if column.date]
    if not days or has_role(columns, *TIME_ROLES):
        return []
    undated = columns_with_role(sample.undecided(columns), *MOVEMENT_ROLES)
    by_day = np.array([sample.numbers(day) for day in days])
    sums, latest = np.nansum(by_day, axis=0), pd.DataFrame(by_day).ffill().to_numpy()[-1]
    changed = []
    if any(_agree(numbers, sums) and not _agree(numbers, latest) for numbers in map(sample.numbers, undated)):
        changed += [day.with_role("increment") for day in days if not day.stated_use]
    for column in undated:
        if any(_agree(sample.numbers(column), result) for result in (sums, latest, *(latest - by_day))):
            changed.append(column.with_role("ignore"))
        else:
            changed.append(column.with_doubt(say("has no date, and does not follow from the days beside it")))
    return changed


def _agree(first: Floats, second: Floats) -> bool:
    """Return whether two columns are equal, but for rounding, in nearly all the rows that both have."""
    known = np.isfinite(first + second)
    return bool(known.any() and np.mean(np.abs(first - second)[known] < ROUNDING_MM) >= PROVEN_SHARE)


def check_each_point(columns: list[Column], sample: TableSample, relations: Relations) -> list[Column]:
    """Check the column that each point is read from against the other columns, and then by its shape."""
    undecided, changed = {column.index for column in sample.undecided(columns)}, []
    points = [point for block in split_into_blocks(columns) for point in block.points]
    for point in points:
        column = point.column(*RAW_ROLES, "total", "increment")
        if column is None or column.index not in undecided:
            continue
        proven = relations.proven(column)
        if _is_sum_of_own_increments(column, point, proven):
            continue
        doubts = (_doubt_by_relation(column, relation, point, points) for relation in proven)
        doubt = next(filter(None, doubts), NOTHING)
        if not doubt and column.role in MOVEMENT_ROLES:
            check_shape = _check_shape_of_totals if column.role == "total" else _check_shape_of_increments
            doubt = check_shape(column, sample.series(column, columns), sample)
        if doubt:
            changed.append(column.with_doubt(doubt))
    return changed


def _is_sum_of_own_increments(column: Column, point: PointColumns, proven: list[Relation]) -> bool:
    return column.role == "total" and any(
        relation.formula == Formula.RUNNING_SUM and relation.source in point for relation in proven
    )


def _doubt_by_relation(
    column: Column, relation: Relation, point: PointColumns, points: list[PointColumns]
) -> Phrase:
    """Return why a proven formula shows that a column is not what its heading says, or nothing."""
    source_point = next((other for other in points if relation.source in other), None)
    if source_point is None or relation.row_count < MIN_OVERRULING_ROWS:
        return NOTHING
    holds_steps = relation.formula in (Formula.INCREMENTS, Formula.RATE)
    if source_point is point:
        is_wrong = column.role == "total" and holds_steps
        cause = say("is headed as a total, but holds {relation}", relation=relation.description)
        return cause if is_wrong else NOTHING
    # Two points can move alike, but one is never the other's increments.
    is_other_points_steps = holds_steps and column.role != "increment"
    if relation.is_copy or not (is_other_points_steps or _may_be_one_point(point, source_point, relation)):
        return NOTHING
    if relation.formula in (Formula.PARALLEL, Formula.COMBINED):
        return say("is headed as another point's readings, but is {relation}", relation=relation.description)
    return say("is headed as another point's readings, but holds {relation}", relation=relation.description)


def _may_be_one_point(point: PointColumns, source_point: PointColumns, relation: Relation) -> bool:
    """Return whether two sets of columns that a formula links may be of one point, by their names."""
    name = source_point.name or point.name
    # Whole millimetres at two positions can add up by chance.
    if relation.formula == Formula.RUNNING_SUM and names_a_position(name) and not is_point_code(name):
        return False
    return point.name == source_point.name or not (point.name and source_point.name)


def _check_shape_of_totals(column: Column, series: shapes.Series, sample: TableSample) -> Phrase:
    """Return why a column is unlike totals, or nothing. A lesser sign of that is only queried."""
    is_named_by_a_word = column.name and not (column.kind or is_point_code(column.name))
    if is_named_by_a_word and shapes.fluctuates_about_a_level(series):
        sample.query(
            say("{column} does not grow like totals, but is read as totals.", column=column.reference)
        )
    mm_per_unit = MM_PER_UNIT.get(column.unit or sample.context.profile.unit or "mm", 1)
    if not shapes.dies_away(series, mm_per_unit):
        return ONLY_FALLS if shapes.only_falls(series) and not column.is_plain_value else NOTHING
    if not column.is_plain_value:
        return say("is headed as a total, but dies away like increments")
    sample.query(
        say(
            "{column} dies away like increments. It must hold totals, and is read so.",
            column=column.reference,
        )
    )
    return NOTHING


def _check_shape_of_increments(column: Column, series: shapes.Series, sample: TableSample) -> Phrase:
    """Return why a column is unlike increments, or nothing. A lesser sign of that is only queried."""
    if column.is_vague_change and (shapes.grows(series, MIN_VAGUE_READINGS) or shapes.stays_high(series)):
        return say("does not say since when it counts, and looks like totals")
    if shapes.is_like_totals(series):
        return say("is headed as increments, but grows and levels off like totals")
    name = column.reference
    if shapes.grows(series):  # growing increments may be a collapse, so they are stored
        sample.query(
            say("{column} grows like totals. It is read as increments, as its heading says.", column=name)
        )
    elif column.is_vague_change and max(map(len, series), default=0) <= shapes.MIN_SHAPE_READINGS:
        sample.query(
            say("{column} does not say since when it counts. It is read as increments.", column=name)
        )
    return NOTHING
