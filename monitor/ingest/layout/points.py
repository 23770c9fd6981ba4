"""Decide which columns of numbers are points. Each public function returns the columns that it changes."""

import re
from dataclasses import replace

import numpy as np

from monitor.ingest.cells.sheet import present
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MEASURES, MOVED_ROLES, RAW_ROLES, Column
from monitor.ingest.layout.groups import is_code, is_place
from monitor.ingest.layout.relations import Formula, Relation, Relations
from monitor.ingest.layout.values import Content, Values
from monitor.phrases import say

LARGE = 1000.0  # under a heading that names no movement, such a number is a chainage or a code


def is_face_log(columns: list[Column]) -> bool:
    """Return whether a table says where the face was, and names no section that could have been read."""
    roles = {column.role for column in columns}
    places = {"face_chainage", "section"} & roles
    return "point" not in roles and (
        places == {"face_chainage"} or (places == {"section"} and "stage" in roles)
    )


def unknown_as_points(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """An unknown heading over numbers may be a point's name."""
    is_measured = any(column.role in MEASURES or column.doubt for column in columns)
    roles = {column.role for column in columns}
    if "event" in roles or ("point" in roles and is_measured):
        return []
    is_log = is_face_log(columns) and not values.stated_section

    def is_point(column: Column) -> bool:
        is_named = bool(column.wider_unit) or is_code(column.name) or not is_measured
        return column.wider_unit in ("mm", "cm") or (is_named and not is_log)

    unknown = [column for column in values.unsettled(columns) if column.role is None and column.heading]
    return [replace(column, role="value") for column in unknown if is_point(column)]


def not_points(columns: list[Column], values: Values, relations: Relations) -> list[Column]:
    """A column of words is no point. Nor is one that only has a name, and is worked out from another."""
    explicit = {c.index: c.role for c in columns if c.role in MEASURES and (c.role != "value" or not c.name)}

    def is_derived(one: Relation, column: Column) -> bool:
        if is_place(column.name) and explicit.get(one.source.index) not in RAW_ROLES:
            return False  # whole millimetres at two places can agree by chance
        # Two points can move alike, but one is never the other's increments.
        is_twin = one.is_copy and explicit.get(one.source.index) in MOVED_ROLES
        return one.is_proven and one.source.index in explicit and not is_twin

    def is_of_a_distant_total(one: Relation, column: Column) -> bool:
        is_steps = one.is_proven and one.formula == Formula.STEPS
        return (
            is_steps
            and explicit.get(one.source.index) == "total"
            and abs(one.source.index - column.index) > 1
        )

    def is_words(column: Column) -> bool:
        has_digits = any(re.search(r"[\d#]", str(cell)) for cell in values.cells(column))
        return values.content(column) == Content.TEXT and not has_digits

    changed = []
    for column in (column for column in columns if column.role in MEASURES and not column.use):
        if column.role == "value" and column.name and not is_code(column.name):
            is_other = is_words(column) or any(is_derived(one, column) for one in relations.of(column))
        elif column.role == "increment" and not column.name and not is_words(column):
            is_other = any(is_of_a_distant_total(one, column) for one in relations.of(column))
        else:  # in a row or two, a word may be the news that a target is lost
            is_other = is_words(column) and present(values.cells(column)).sum() > shapes.LEAST_SHAPE
        if is_other:
            changed.append(replace(column, role=None))
    return changed


def unlike_movements(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """Where a heading hardly says that it is of a movement, a constant, a counter or a score is none."""
    weak = [
        column
        for column in values.unsettled(columns)
        if column.role in ("value", "mean", "repeat", "reading", "length")
        and not column.says_movement
        and (column.role == "value" or shapes.decimals(values.numbers(column)) < 3)
    ]
    changed, others = [], []
    for column in weak:
        series = values.series(column, columns)
        is_figure = shapes.is_fixed_figure(series) and not column.kind and not shapes.is_raw(series)
        if is_figure or (
            shapes.is_counter(series, 3) and not column.kind and not shapes.starts_at_zero(series)
        ):
            changed.append(replace(column, role=None))
        elif not shapes.starts_at_zero(series):
            others.append((column, series))
    if is_a_row_a_place := _is_a_row_a_place(columns, values):  # as in a log of overbreak
        others += [(column, []) for column in _named_by_a_word(columns, values) if not column.names_movement]
    is_other_table = is_a_row_a_place or any(
        column.role == "value" and (shapes.is_score(series) or any(np.abs(v).min() > LARGE for v in series))
        for column, series in others
    )
    if is_other_table:
        doubt = say("may hold no movement: this table looks like a log of the face, or of something else")
        changed += [column.doubted(doubt) for column, _ in others]
    return changed


def unlike_the_other_points(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """Beside the points, a column of round figures, or one that has no zero, may be of limits."""
    totals = [column for column in values.unsettled(columns) if column.role in ("value", "total")]
    from_zero = [c for c in totals if shapes.starts_at_zero(values.series(c, columns))]
    reach = max((np.nanmax(np.abs(values.numbers(column))) for column in from_zero), default=np.inf)
    is_read_finely = not all(shapes.is_round(values.numbers(column)) for column in totals)
    changed = []
    for column in _named_by_a_word(columns, values):
        series = values.series(column, columns)
        is_round = is_read_finely and shapes.is_round(values.numbers(column))
        if is_round or (from_zero and shapes.is_fixed_figure(series)):
            changed.append(column.doubted(say("holds only round or fixed figures, like limits")))
        elif min((abs(one[0]) for one in series), default=0) > reach / 2:
            changed.append(column.doubted(say("starts far from zero, unlike the points beside it")))
    return changed


def _named_by_a_word(columns: list[Column], values: Values) -> list[Column]:
    """Return the columns of totals whose heading has a word left over, which need not be a point's name."""
    totals = (column for column in values.unsettled(columns) if column.role in ("value", "total"))
    return [column for column in totals if column.name and not is_place(column.name)]


def _is_a_row_a_place(columns: list[Column], values: Values) -> bool:
    """Return whether the section moves on with the time, so that no place is read twice."""
    order = values.order(columns)
    places = len(np.unique(order.series))
    return (
        len(np.unique(order.days[np.isfinite(order.days)])) > 2
        and places > 0.8 * len(order.series)
        and not any(column.role == "point" for column in columns)
    )
