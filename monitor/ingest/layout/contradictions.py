"""Take away a role that a column's values cannot have."""

from dataclasses import replace

import numpy as np

from monitor.ingest.cells.headings import has_other_unit
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MEASURES, MOVED_ROLES, Column
from monitor.ingest.layout.relations import Relations
from monitor.ingest.layout.values import Values
from monitor.ingest.wording import NOTHING
from monitor.phrases import Phrase, say

RAW_STEP_M = 0.1  # an elevation or a chord that usually changes by more is something else
LARGEST_MOVEMENT_MM = 300.0  # a column that is all above this holds something else
LARGEST_METRES = 2000.0  # a larger elevation or length with no unit may be in mm


def unlike_their_role(columns: list[Column], values: Values, _: Relations) -> list[Column]:
    """Return the columns that lose their role."""
    changed = []
    for column in values.unsettled(columns):
        series = values.series(column, columns)
        is_limit = column.mentions_limit and shapes.is_fixed_figure(series)
        if column.role in MEASURES and (is_limit or has_other_unit(column.heading)):
            changed.append(replace(column, role="ignore"))
        elif column.role == "mean" and _is_of_movements(column, columns, values):
            is_beside = any(other.role in MOVED_ROLES for other in columns)
            changed.append(replace(column, role="ignore" if is_beside else "value"))
        elif column.role == "chord_length" and _is_measured_chord(column, columns, series):
            changed.append(replace(column, role="length"))
        elif doubt := _contradiction(column, series, values.numbers(column)):
            changed.append(column.doubted(doubt))
    return changed


def _is_of_movements(column: Column, columns: list[Column], values: Values) -> bool:
    """A mean is usually of repeated lengths or elevations, but not where it is a few millimetres."""
    is_small = not (np.abs(values.numbers(column)) > LARGEST_MOVEMENT_MM).any()
    return is_small and column.wider_unit == "mm" and not any(other.role == "repeat" for other in columns)


def _is_measured_chord(column: Column, columns: list[Column], series: shapes.Series) -> bool:
    """A chord's length that changes is its reading, unless another column has that."""
    has_reading = any(
        one.kind == "convergence" or one.role in ("length", "point", "kind")
        for one in columns
        if one is not column
    )
    return shapes.is_raw(series, shapes.SQUEEZED_SHARE) and not shapes.is_constant(series) and not has_reading


def _contradiction(column: Column, series: shapes.Series, down_the_rows: Floats) -> Phrase:
    """Return how a column's values contradict its heading, or nothing."""
    known = down_the_rows[np.isfinite(down_the_rows)]
    if not len(known):
        return NOTHING
    if column.role in ("elevation", "length", "chord_length", "corrected") and not _is_surveyed(
        column, series, known
    ):
        if column.role == "elevation":
            return say("is headed as an elevation, but is unlike one")
        return say("is headed as a length, but is unlike one")
    if column.role == "face_distance" and not _is_advance(column, series, known):
        return say("is headed as the distance to the face, but looks like a movement")
    if column.role == "temperature" and not shapes.is_temperature(series):
        return say("is headed as a temperature, but is unlike one")
    if (
        column.role in ("face_distance", "face_chainage")
        and shapes.is_raw(series, shapes.SQUEEZED_SHARE)
        and shapes.decimals(known) > 3
    ):
        return say("is headed as of the face, but looks like an elevation or a length")
    if column.role in MOVED_ROLES and not column.is_plain:
        if shapes.is_raw(series) and (
            shapes.decimals(known) > 3 or np.abs(known).min() > LARGEST_MOVEMENT_MM
        ):
            return say("is headed as a movement, but looks like an elevation or a length")
        if known[0] == 1 and shapes.is_counter([known]) and column.says_movement:
            return say("is headed as a movement, but only counts the rows")
    return NOTHING


def _is_surveyed(column: Column, series: shapes.Series, known: Floats) -> bool:
    """Return whether values could be elevations or lengths, which do not start at zero or change much."""
    size, steps = float(np.median(np.abs(known))), np.concatenate([np.abs(np.diff(one)) for one in series])
    is_rough_metres = column.unit in (None, "m") and size < LARGEST_METRES and shapes.decimals(known) < 3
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
