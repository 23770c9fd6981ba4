"""Tell totals from increments. Each public function returns the columns that it changes."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from monitor.ingest.cells.headings import is_of_the_previous_survey
from monitor.ingest.cells.numbers import MM_PER_UNIT, ROUNDING_MM
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MOVED_ROLES, RAW_ROLES, TIME_ROLES, Column
from monitor.ingest.layout.groups import Group, blocks, is_code, is_place
from monitor.ingest.layout.relations import PROVEN_SHARE, Formula, Relation, Relations
from monitor.ingest.layout.values import Values
from monitor.ingest.wording import NOTHING
from monitor.phrases import Phrase, say

CONTRADICTING_ROWS = 5  # in which a formula must hold to overrule a heading
RECEDES = say("starts far from zero and only falls, like a length or a gauge's own reading")


def beside_the_previous_value(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """Beside last time's value, "this time" heads a total if another column has their difference."""
    previous = next((c for c in values.unsettled(columns) if is_of_the_previous_survey(c.heading)), None)
    steps = [column for column in values.unsettled(columns) if column.role == "increment"]
    if not (previous and steps) or any(column.role in ("total", "value", *RAW_ROLES) for column in columns):
        return []
    for current, step in permutations(steps, 2):
        change = values.numbers(current) - values.numbers(previous)
        if _agree(np.abs(change), np.abs(values.numbers(step))) and current.index < step.index:
            return [replace(current, role="total")]
    return [steps[0].doubted(say("may be a total or an increment, beside {column}", column=previous.named))]


def beside_a_column_a_day(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """There a column with no date must follow from the days. If it is their sum, they are increments."""
    days = [column for column in columns if column.date and column.role in MOVED_ROLES]
    if not days or any(column.role in TIME_ROLES for column in columns):
        return []
    undated = [column for column in values.unsettled(columns) if column.role in MOVED_ROLES]
    by_day = np.array([values.numbers(day) for day in days])
    sums, last = np.nansum(by_day, axis=0), pd.DataFrame(by_day).ffill().to_numpy()[-1]
    is_summed = any(_agree(own, sums) and not _agree(own, last) for own in map(values.numbers, undated))
    changed = [replace(day, role="increment") for day in days if is_summed and not day.use]
    for column in undated:
        if any(_agree(values.numbers(column), own) for own in (sums, last, *(last - by_day))):
            changed.append(replace(column, role="ignore"))
        else:
            changed.append(column.doubted(say("has no date, and does not follow from the days beside it")))
    return changed


def _agree(one: Floats, other: Floats) -> bool:
    known = np.isfinite(one + other)
    return bool(known.any() and np.mean(np.abs(one - other)[known] < ROUNDING_MM) >= PROVEN_SHARE)


def totals_or_increments(columns: list[Column], values: Values, relations: Relations) -> list[Column]:
    """Check the column that each point is read from against its neighbours, or else against its shape."""
    judged, changed = {column.index for column in values.unsettled(columns)}, []
    groups = [group for block in blocks(columns) for group in block.groups]
    for group in groups:
        main = group.get(*RAW_ROLES, "total", "increment")
        if main is None or main.index not in judged:
            continue
        proven = [one for one in relations.of(main) if one.is_proven]
        if doubt := _against_neighbours(main, group, groups, proven):
            changed.append(main.doubted(doubt))
        elif main.role in MOVED_ROLES and not any(_confirms(one, main, group) for one in proven):
            changed += _against_shape(main, values.series(main, columns), values)
    return changed


def _confirms(relation: Relation, main: Column, group: Group) -> bool:
    """Return whether a total is the sum of the increments beside it."""
    is_beside = any(column.index == relation.source.index for column in group.columns)
    return main.role == "total" and relation.formula == Formula.SUM and is_beside


def _against_neighbours(main: Column, group: Group, groups: list[Group], proven: list[Relation]) -> Phrase:
    if any(_confirms(one, main, group) for one in proven):
        return NOTHING
    for relation in (one for one in proven if one.rows >= CONTRADICTING_ROWS):
        owner = next((g for g in groups if any(c.index == relation.source.index for c in g.columns)), None)
        is_one_point = owner is not None and (owner.name == group.name or not (owner.name and group.name))
        if relation.formula == Formula.SUM and owner and not is_code(name := owner.name or group.name):
            is_one_point &= not is_place(name)  # whole millimetres at two places can add up by chance
        is_steps = relation.formula in (Formula.STEPS, Formula.RATE)
        # Two points can move alike, but one is never the other's increments.
        if owner is group and main.role == "total" and is_steps:
            return say("is headed as a total, but holds {relation}", relation=relation.told)
        if (
            owner not in (None, group)
            and not relation.is_copy
            and (is_one_point or (is_steps and main.role != "increment"))
        ):
            if relation.formula in (Formula.PARALLEL, Formula.COMBINED):
                return say("is headed as another point's readings, but is {relation}", relation=relation.told)
            return say("is headed as another point's readings, but holds {relation}", relation=relation.told)
    return NOTHING


def _against_shape(main: Column, series: shapes.Series, values: Values) -> list[Column]:
    context, sheet = values.context, values.table.sheet.name
    if main.role == "total":
        if main.name and not (main.kind or is_code(main.name)) and shapes.hovers(series):
            context.query(
                say("{column} does not grow like totals, but is read as totals.", column=main.named), sheet
            )
        if not shapes.fades(series, MM_PER_UNIT.get(main.wider_unit or context.profile.unit or "mm", 1)):
            return [main.doubted(RECEDES)] * (shapes.recedes(series) and not main.is_plain)
        if main.is_plain:
            context.query(
                say(
                    "{column} dies away like increments. It must hold totals, and is read so.",
                    column=main.named,
                ),
                sheet,
            )
            return []
        return [main.doubted(say("is headed as a total, but dies away like increments"))]
    if main.is_vague and (shapes.grows(series, 2) or shapes.persists(series)):
        return [main.doubted(say("does not say since when it counts, and looks like totals"))]
    if shapes.is_like_totals(series):
        return [main.doubted(say("is headed as increments, but grows and levels off like totals"))]
    # Growing increments may be a collapse, so they are stored.
    if shapes.grows(series):
        context.query(
            say(
                "{column} grows like totals. It is read as increments, as its heading says.",
                column=main.named,
            ),
            sheet,
        )
    elif main.is_vague and max(map(len, series), default=0) <= shapes.LEAST_SHAPE:
        context.query(
            say("{column} does not say since when it counts. It is read as increments.", column=main.named),
            sheet,
        )
    return []
