"""Decide which columns of numbers are the measurements of a point.

Each public function is a step of `choose_roles`, and returns the columns that it changes.
"""

import re

import numpy as np

from monitor.ingest.cells.point_names import is_point_code, names_a_position
from monitor.ingest.cells.sheet import is_present
from monitor.ingest.layout import shapes
from monitor.ingest.layout.cell_contents import Content
from monitor.ingest.layout.columns import (
    MEASURED_ROLES,
    MOVEMENT_ROLES,
    RAW_ROLES,
    Column,
    columns_with_role,
    has_role,
)
from monitor.ingest.layout.relations import Formula, Relations
from monitor.ingest.layout.roles.face_columns import is_face_log
from monitor.ingest.layout.sample import TableSample
from monitor.phrases import say

MAX_UNHEADED_MOVEMENT = 1000.0  # under a heading that names no movement, more is a chainage or a code
# A table in which the section moves on with the time is a log of the face, and has no series.
MIN_LOG_TIMES = 3
MIN_NEW_SECTION_SHARE = 0.8  # of its rows; a standing face repeats a few
MAX_START_SHARE = 0.5  # of the largest movement beside it; a column that starts higher has no zero reading


def accept_unknown_headings(columns: list[Column], sample: TableSample) -> list[Column]:
    """Take an unknown heading over numbers for a point's name.

    It needs a unit or a point's code, unless the table has no other measurement.
    """
    has_measurement = any(column.role in MEASURED_ROLES or column.doubt for column in columns)
    if has_role(columns, "event") or (has_role(columns, "point") and has_measurement):
        return []
    is_log = is_face_log(columns) and not sample.stated_section

    def is_point(column: Column) -> bool:
        is_named = bool(column.unit) or is_point_code(column.name) or not has_measurement
        return column.unit in ("mm", "cm") or (is_named and not is_log)

    unknown = columns_with_role(sample.undecided(columns), None)
    return [column.with_role("value") for column in unknown if column.heading and is_point(column)]


def reject_text_and_derived(columns: list[Column], sample: TableSample, relations: Relations) -> list[Column]:
    """Take the role from a column of words, and from a vaguely headed one that follows from another."""
    measured = columns_with_role(columns, *MEASURED_ROLES)
    # The roles of the columns that are measurements by their heading, and not by a mere name.
    sure_roles = {
        column.index: column.role for column in measured if column.role != "value" or not column.name
    }

    def is_rejected(column: Column) -> bool:
        is_words = _holds_words(column, sample)
        if column.role == "value" and column.name and not is_point_code(column.name):
            return is_words or _is_derived(column, sure_roles, relations)
        if column.role == "increment" and not column.name and not is_words:
            return _is_of_a_distant_total(column, sure_roles, relations)
        # In a row or two, a word may be the news that a target is lost.
        return is_words and is_present(sample.cells(column)).sum() > shapes.MIN_SHAPE_READINGS

    return [column.with_role(None) for column in measured if not column.stated_use and is_rejected(column)]


def _holds_words(column: Column, sample: TableSample) -> bool:
    """Return whether a column is text, with no mistyped number and no error such as #REF! in it."""
    return sample.content(column) == Content.TEXT and not any(
        re.search(r"[\d#]", str(cell)) for cell in sample.cells(column)
    )


def _is_derived(column: Column, sure_roles: dict[int, str | None], relations: Relations) -> bool:
    """Return whether a column is worked out from one of the columns in `sure_roles`."""
    for relation in relations.proven(column):
        source_role = sure_roles.get(relation.source.index)
        # Whole millimetres at two positions can agree by chance, and two points can move alike.
        may_be_chance = names_a_position(column.name) and source_role not in RAW_ROLES
        moves_alike = relation.is_copy and source_role in MOVEMENT_ROLES
        if source_role and not (may_be_chance or moves_alike):
            return True
    return False


def _is_of_a_distant_total(column: Column, sure_roles: dict[int, str | None], relations: Relations) -> bool:
    """Return whether a column holds the increments of a total that does not stand next to it."""
    return any(
        relation.formula == Formula.INCREMENTS
        and sure_roles.get(relation.source.index) == "total"
        and abs(relation.source.index - column.index) > 1
        for relation in relations.proven(column)
    )


def reject_constants_and_scores(columns: list[Column], sample: TableSample) -> list[Column]:
    """Where headings hardly name a movement, reject constants and counters, and doubt a table of scores."""
    rejected, without_zero = [], []
    for column in sample.undecided(columns):
        if _is_weakly_headed(column, sample):
            series = sample.series(column, columns)
            if not column.kind and _is_constant_or_counter(series):
                rejected.append(column.with_role(None))
            elif not shapes.starts_at_zero(series):
                without_zero.append(column)
    if _has_a_new_section_each_row(columns, sample):  # as in a log of overbreak
        without_zero += [column for column in _named_by_a_word(columns, sample) if not column.names_movement]
    elif not any(_holds_scores_or_codes(column, columns, sample) for column in without_zero):
        return rejected
    doubt = say("may hold no movement: this table looks like a log of the face, or of something else")
    return rejected + [column.with_doubt(doubt) for column in without_zero]


def _is_weakly_headed(column: Column, sample: TableSample) -> bool:
    """Return whether neither a column's heading nor its decimals show that it is a measurement."""
    if column.is_headed_as_movement:
        return False
    if column.role in ("mean", "repeat", "reading", "length"):
        return shapes.decimals(sample.numbers(column)) < shapes.MILLIMETRE_DECIMALS
    return column.role == "value"


def _is_constant_or_counter(series: shapes.Series) -> bool:
    is_constant = shapes.is_nonzero_constant(series) and not shapes.is_raw(series)
    is_counter = shapes.is_counter(series, shapes.MIN_PATTERN_READINGS) and not shapes.starts_at_zero(series)
    return is_constant or is_counter


def _holds_scores_or_codes(column: Column, columns: list[Column], sample: TableSample) -> bool:
    series = sample.series(column, columns)
    is_large = any(np.abs(values).min() > MAX_UNHEADED_MOVEMENT for values in series)
    return column.role == "value" and (shapes.is_score(series) or is_large)


def _has_a_new_section_each_row(columns: list[Column], sample: TableSample) -> bool:
    """Return whether the section moves on with the time, so that hardly any is read twice."""
    order = sample.order(columns)
    return (
        len(np.unique(shapes.finite(order.days))) >= MIN_LOG_TIMES
        and len(np.unique(order.series_codes)) > MIN_NEW_SECTION_SHARE * len(order.series_codes)
        and not has_role(columns, "point")
    )


def doubt_possible_limits(columns: list[Column], sample: TableSample) -> list[Column]:
    """Beside the points, doubt a column of round or fixed figures, and one that has no zero."""
    totals = _totals(columns, sample)
    from_zero = [column for column in totals if shapes.starts_at_zero(sample.series(column, columns))]
    largest = max((np.nanmax(np.abs(sample.numbers(column))) for column in from_zero), default=np.inf)
    are_all_round = all(shapes.is_round(sample.numbers(column)) for column in totals)
    changed = []
    for column in _named_by_a_word(columns, sample):
        series = sample.series(column, columns)
        is_round = shapes.is_round(sample.numbers(column)) and not are_all_round
        if is_round or (from_zero and shapes.is_nonzero_constant(series)):
            changed.append(column.with_doubt(say("holds only round or fixed figures, like limits")))
        elif min((abs(values[0]) for values in series), default=0) > MAX_START_SHARE * largest:
            changed.append(column.with_doubt(say("starts far from zero, unlike the points beside it")))
    return changed


def _totals(columns: list[Column], sample: TableSample) -> list[Column]:
    return columns_with_role(sample.undecided(columns), "value", "total")


def _named_by_a_word(columns: list[Column], sample: TableSample) -> list[Column]:
    """Return the columns of totals whose heading has a word left over, which need not be a point's name."""
    return [
        column for column in _totals(columns, sample) if column.name and not names_a_position(column.name)
    ]
