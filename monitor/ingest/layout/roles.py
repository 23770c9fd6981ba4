"""Choose each column's role. Its heading proposes one, and its values confirm it or take it away.

A column that loses its role is not stored. If it has a `doubt`, a person is asked; otherwise explaining.py
must find another explanation for it. A role that a profile states is never changed.
"""

import re
from dataclasses import replace

import numpy as np

from monitor.ingest.cells.headings import has_other_unit
from monitor.ingest.cells.numbers import MM_PER_UNIT
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MEASURES, MOVED_ROLES, RAW_ROLES, Column, Table
from monitor.ingest.layout.groups import Group, blocks, is_code
from monitor.ingest.layout.keys import with_keys
from monitor.ingest.layout.relations import Formula, Relation, Relations
from monitor.ingest.layout.values import Content, Values

LARGE = 1000.0  # under a heading that names no movement, such a number is a chainage or a code
CONTRADICTING_ROWS = 5  # in which a formula must hold to overrule a heading
RAW_STEP_M = 0.1  # an elevation or a chord that usually changes by more is something else


def with_roles(table: Table, values: Values) -> tuple[Table, Relations]:
    """Return the table with its roles settled, and the relations between its columns."""
    columns = with_keys(table.columns, values)
    relations = Relations(values, columns)
    for step in (
        _unknown_as_points,
        _not_points,
        _unlike_their_role,
        _unlike_movements,
        _unlike_the_other_points,
        _totals_or_increments,
    ):
        changed = {column.index: column for column in step(columns, values, relations)}
        columns = [changed.get(column.index, column) for column in columns]
    for column in _judged(columns, values):
        if (
            column.role in (*MOVED_ROLES, *RAW_ROLES)
            and not column.is_plain
            and (cause := _oddity(column, columns, values))
        ):
            values.context.query(f"{column} {cause}.", table.sheet.name)
    return replace(table, columns=columns), relations


# Each step returns the columns that it changes.


def _series(column: Column, columns: list[Column], values: Values) -> shapes.Series:
    return values.order(columns, column).split(values.numbers(column))


def _judged(columns: list[Column], values: Values) -> list[Column]:
    """Return the columns of numbers whose role is open to doubt."""
    return [c for c in columns if not (c.use or c.doubt or c.date) and values.content(c) == Content.NUMBERS]


def _doubted(column: Column, doubt: str) -> Column:
    return replace(column, role=None, doubt=doubt)


def is_face_log(columns: list[Column]) -> bool:
    """Return whether a table says where the face was, and names no section that could have been read."""
    roles = {column.role for column in columns}
    places = {"face_chainage", "section"} & roles
    return "point" not in roles and (
        places == {"face_chainage"} or (places == {"section"} and "stage" in roles)
    )


def _unknown_as_points(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """An unknown heading over numbers may be a point's name."""
    is_measured = any(column.role in MEASURES or column.doubt for column in columns)
    roles = {column.role for column in columns}
    if "event" in roles or ("point" in roles and is_measured):
        return []
    is_log = is_face_log(columns) and not values.stated_section

    def is_point(column: Column) -> bool:
        is_named = bool(column.wider_unit) or is_code(column.name) or not is_measured
        return column.wider_unit in ("mm", "cm") or (is_named and not is_log)

    unknown = [column for column in _judged(columns, values) if column.role is None and column.heading]
    return [replace(column, role="value") for column in unknown if is_point(column)]


def _not_points(columns: list[Column], values: Values, relations: Relations) -> list[Column]:
    """A column that only has a name is no point if it holds words, or is worked out from another."""
    explicit = {c.index: c.role for c in columns if c.role in MEASURES and (c.role != "value" or not c.name)}

    def is_derived(one: Relation) -> bool:
        # Two points can move alike, but one is never the other's increments.
        is_twin = one.is_copy and explicit.get(one.source.index) in MOVED_ROLES
        return one.is_proven and one.source.index in explicit and not is_twin

    changed = []
    for column in columns:
        if column.role == "value" and column.name and not (column.use or is_code(column.name)):
            is_words = not any(re.search(r"[\d#]", str(cell)) for cell in values.cells(column))
            if (is_words and values.content(column) == Content.TEXT) or any(
                map(is_derived, relations.of(column))
            ):
                changed.append(replace(column, role=None))
    return changed


def _unlike_their_role(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """Take away a role that a column's values cannot have."""
    changed = []
    for column in _judged(columns, values):
        series = _series(column, columns, values)
        is_limit = column.mentions_limit and _is_constant_figure(series)
        if column.role in MEASURES and (is_limit or has_other_unit(column.heading)):
            changed.append(replace(column, role="ignore"))
        elif doubt := _contradiction(column, series, values.numbers(column)):
            changed.append(_doubted(column, doubt))
    return changed


def _is_constant_figure(series: shapes.Series) -> bool:
    return shapes.is_constant(series) and all(values.all() for values in series)


def _contradiction(column: Column, series: shapes.Series, down_the_rows: Floats) -> str:
    """Return how a column's values contradict its heading, or nothing."""
    known = down_the_rows[np.isfinite(down_the_rows)]
    if not len(known):
        return ""
    if column.role in ("elevation", "length", "chord_length", "corrected") and not _is_surveyed(
        column, series, known
    ):
        return (
            f"is headed as {'an elevation' if column.role == 'elevation' else 'a length'}, but is unlike one"
        )
    if column.role == "face_distance" and not _is_advance(column, series, known):
        return "is headed as the distance to the face, but looks like a movement"
    if column.role == "temperature" and not shapes.is_temperature(series):
        return "is headed as a temperature, but is unlike one"
    if (
        column.role in ("face_distance", "face_chainage")
        and shapes.is_raw(series)
        and shapes.decimals(known) > 3
    ):
        return "is headed as of the face, but looks like an elevation or a length"
    if column.role in MOVED_ROLES and not column.is_plain:
        if shapes.is_raw(series) and (shapes.decimals(known) > 3 or np.abs(known).min() > 300):
            return "is headed as a movement, but looks like an elevation or a length"
        if known[0] == 1 and shapes.is_counter([known]) and _says_movement(column):
            return "is headed as a movement, but only counts the rows"
    return ""


def _is_surveyed(column: Column, series: shapes.Series, known: Floats) -> bool:
    """Return whether values could be elevations or lengths, which do not start at zero or change much."""
    size, steps = float(np.median(np.abs(known))), np.concatenate([np.abs(np.diff(one)) for one in series])
    is_rough_metres = column.unit in (None, "m") and size < 2 * LARGE and shapes.decimals(known) < 3
    if is_rough_metres and len(steps) > 1 and np.median(steps) >= max(RAW_STEP_M, 0.01 * size):
        return False
    is_own_datum = (
        column.role == "elevation" and column.unit == "m" and size < 0.5 and shapes.decimals(known) > 2
    )
    return is_own_datum or not shapes.starts_at_zero(series)


def _is_advance(column: Column, series: shapes.Series, known: Floats) -> bool:
    """Return whether values could be distances to a face, which moves away by rounds or stands."""
    is_slowing = shapes.decimals(known) > 0 and (shapes.levels_off(series) or shapes.fades(series))
    is_falling = np.mean(np.concatenate([np.diff(one) < 0 for one in series]).tolist() or [0]) > 0.3
    is_settling = shapes.starts_at_zero(series) and (is_slowing or is_falling)
    return not (is_settling or column.unit == "mm" or np.mean(known < 0) > 0.6)


def _oddity(column: Column, columns: list[Column], values: Values) -> str:
    """Return what is odd about a column that is read all the same, or nothing."""
    own, order = values.numbers(column), values.order(columns, column)
    series, known = order.split(own), np.isfinite(own)
    takes_turns = np.count_nonzero(np.diff(order.series[known])) > 1.5 * len(series)
    if takes_turns and len(np.unique(order.days[known])) == known.sum():
        has_one_zero = own[known][0] == 0 and sum(one[0] == 0 for one in series) == 1
        is_one_target = column.role in RAW_ROLES and shapes.roughness([own[known]]) < shapes.roughness(series)
        if has_one_zero or is_one_target:
            return "looks like one series, but the names beside it split it into several. Check those names"
    if column.role in RAW_ROLES:
        return ""
    rates = (order.steps(own) / np.maximum(order.days - order.previous(own, order.days), 1e-3))[known][1:]
    others = [other for other in columns if other.role in MOVED_ROLES and other is not column]
    is_even = len(rates) >= shapes.LEAST_SHAPE and np.ptp(rates) < 0.1 * rates.min()
    if (
        is_even
        and own[known][0]
        and any(shapes.starts_at_zero(_series(one, columns, values)) for one in others)
    ):
        return "grows evenly and has no zero, like the distance to the face. It is read as a movement"
    return ""


def _says_movement(column: Column) -> bool:
    return column.names_movement or column.wider_unit in ("mm", "cm") or column.role in ("total", "increment")


def _unlike_movements(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """Where a heading hardly says that it is of a movement, a constant, a counter or a score is none."""
    weak = [
        column
        for column in _judged(columns, values)
        if column.role in ("value", "mean", "repeat", "reading", "length")
        and not _says_movement(column)
        and (column.role == "value" or shapes.decimals(values.numbers(column)) < 3)
    ]
    changed, others = [], []
    for column in weak:
        series = _series(column, columns, values)
        is_figure = _is_constant_figure(series) and not column.kind and not shapes.is_raw(series)
        if is_figure or (
            shapes.is_counter(series, 3) and not column.kind and not shapes.starts_at_zero(series)
        ):
            changed.append(replace(column, role=None))
        elif not shapes.starts_at_zero(series):
            others.append((column, series))
    is_other_table = _is_a_row_a_place(columns, values) or any(
        column.role == "value" and (shapes.is_score(series) or any(np.abs(v).min() > LARGE for v in series))
        for column, series in others
    )
    if is_other_table:
        doubt = "may hold no movement: this table looks like a log of the face, or of something else"
        changed += [_doubted(column, doubt) for column, _ in others]
    return changed


def _unlike_the_other_points(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """Beside points that start at zero, a column with a word for its name and no zero may be a limit."""
    totals = [column for column in _judged(columns, values) if column.role in ("value", "total")]
    series = {column.index: _series(column, columns, values) for column in totals}
    from_zero = [series[column.index] for column in totals if shapes.starts_at_zero(series[column.index])]
    if not from_zero:
        return []
    changed = []
    for column in (column for column in totals if column.name and not is_code(column.name)):
        if _is_constant_figure(own := series[column.index]):
            changed.append(replace(column, role="ignore"))
        elif (
            min((abs(one[0]) for one in own), default=0) > max(np.abs(one).max() for one in from_zero[0]) / 2
        ):
            changed.append(_doubted(column, "starts far from zero, unlike the points beside it"))
    return changed


def _is_a_row_a_place(columns: list[Column], values: Values) -> bool:
    """Return whether the section moves on with the time, so that no place is read twice."""
    order = values.order(columns)
    places = len(np.unique(order.series))
    return (
        len(np.unique(order.days[np.isfinite(order.days)])) > 2
        and places > 0.8 * len(order.series)
        and not any(column.role == "point" for column in columns)
    )


def _totals_or_increments(columns: list[Column], values: Values, relations: Relations) -> list[Column]:
    """Check the column that each point is read from against its neighbours, or else against its shape."""
    judged, changed = {column.index for column in _judged(columns, values)}, []
    groups = [group for block in blocks(columns) for group in block.groups]
    for group in groups:
        main = group.get(*RAW_ROLES, "total", "increment")
        if main is None or main.index not in judged:
            continue
        proven = [one for one in relations.of(main) if one.is_proven]
        if doubt := _against_neighbours(main, group, groups, proven):
            changed.append(_doubted(main, doubt))
        elif main.role in MOVED_ROLES and not any(_confirms(one, main, group) for one in proven):
            changed += _against_shape(main, _series(main, columns, values), values)
    return changed


def _confirms(relation: Relation, main: Column, group: Group) -> bool:
    """Return whether a total is the sum of the increments beside it."""
    is_beside = any(column.index == relation.source.index for column in group.columns)
    return main.role == "total" and relation.formula == Formula.SUM and is_beside


def _against_neighbours(main: Column, group: Group, groups: list[Group], proven: list[Relation]) -> str:
    if any(_confirms(one, main, group) for one in proven):
        return ""
    for relation in (one for one in proven if one.rows >= CONTRADICTING_ROWS):
        owner = next((g for g in groups if any(c.index == relation.source.index for c in g.columns)), None)
        is_one_point = owner is not None and (owner.name == group.name or not (owner.name and group.name))
        is_steps = relation.formula in (Formula.STEPS, Formula.RATE)
        # Two points can move alike, but one is never the other's increments.
        if owner is group and main.role == "total" and is_steps:
            return f"is headed as a total, but holds {relation}"
        if (
            owner not in (None, group)
            and not relation.is_copy
            and (is_one_point or (is_steps and main.role != "increment"))
        ):
            return f"is headed as another point's readings, but is {relation}".replace("is the", "holds the")
    return ""


def _against_shape(main: Column, series: shapes.Series, values: Values) -> list[Column]:
    context, sheet = values.context, values.table.sheet.name
    if main.role == "total":
        if main.name and not (main.kind or is_code(main.name)) and shapes.hovers(series):
            context.query(f"{main} does not grow like totals, but is read as totals.", sheet)
        if not shapes.fades(series, MM_PER_UNIT.get(main.wider_unit or context.profile.unit or "mm", 1)):
            return []
        if main.is_plain:
            context.query(f"{main} dies away like increments. It must hold totals, and is read so.", sheet)
            return []
        return [_doubted(main, "is headed as a total, but dies away like increments")]
    if main.is_vague and (shapes.grows(series, 2) or shapes.persists(series)):
        return [_doubted(main, "does not say since when it counts, and looks like totals")]
    if shapes.grows(series) and shapes.levels_off(series):
        return [_doubted(main, "is headed as increments, but grows and levels off like totals")]
    # Growing increments may be a collapse, so they are stored.
    if shapes.grows(series):
        context.query(f"{main} grows like totals. It is read as increments, as its heading says.", sheet)
    elif main.is_vague and max(map(len, series), default=0) <= shapes.LEAST_SHAPE:
        context.query(f"{main} does not say since when it counts. It is read as increments.", sheet)
    return []
