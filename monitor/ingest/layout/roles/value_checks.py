"""Check that a column's values can be what its heading says: a length, a temperature, a movement."""

import numpy as np

from monitor.ingest.cells.headings import has_non_length_unit
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MEASURED_ROLES, MOVEMENT_ROLES, Column, has_role
from monitor.ingest.layout.sample import TableSample
from monitor.ingest.message_parts import NOTHING
from monitor.kinds import is_chord
from monitor.phrases import Phrase, say

LARGE_MOVEMENT_MM = 300.0  # a column that hardly changes, and is all above this, holds raw values
# An elevation or a length whose usual step is above both of these is something else.
MAX_RAW_STEP_M, MAX_RAW_STEP_SHARE = 0.1, 0.01
MAX_RAW_M = 2000.0  # a larger elevation or length with no unit may be in mm
LOCAL_DATUM_M = 0.5  # smaller elevations count from the point's own first position, and so may start at 0
# A face does not come back, and it is ahead of the section for most of the time.
MAX_FALLING_SHARE, MAX_NEGATIVE_SHARE = 0.3, 0.6


def check_values_fit_roles(columns: list[Column], sample: TableSample) -> list[Column]:
    """Return the columns whose values call for another role, or for a question. A step of `choose_roles`."""
    changed = []
    for column in sample.undecided(columns):
        series, numbers = sample.series(column, columns), shapes.finite(sample.numbers(column))
        is_limit = column.mentions_limit and shapes.is_nonzero_constant(series)
        if column.role in MEASURED_ROLES and (is_limit or has_non_length_unit(column.heading)):
            changed.append(column.with_role("ignore"))
        elif column.role == "mean" and _is_mean_of_movements(column, columns, numbers):
            changed.append(column.with_role("ignore" if has_role(columns, *MOVEMENT_ROLES) else "value"))
        elif column.role == "chord_length" and _is_measured_chord(column, columns, series):
            changed.append(column.with_role("length"))
        elif len(numbers) and (doubt := _doubt_about(column, series, numbers)):
            changed.append(column.with_doubt(doubt))
    return changed


def _is_mean_of_movements(column: Column, columns: list[Column], numbers: Floats) -> bool:
    """Return whether a mean is a few millimetres, and so not of repeated lengths or elevations."""
    is_small = not (np.abs(numbers) > LARGE_MOVEMENT_MM).any()
    return is_small and column.unit == "mm" and not has_role(columns, "repeat")


def _is_measured_chord(column: Column, columns: list[Column], series: shapes.Series) -> bool:
    """Return whether a chord's length changes, and no other column can be the chord's reading."""
    others = [other for other in columns if other is not column]
    has_reading = any(is_chord(other.kind) for other in others) or has_role(others, "length", "point", "kind")
    return shapes.is_raw(series, shapes.SQUEEZED_SHARE) and not shapes.is_constant(series) and not has_reading


def _doubt_about(column: Column, series: shapes.Series, numbers: Floats) -> Phrase:
    """Return how a column's values contradict its role, or nothing. `numbers` are in the rows' order."""
    match column.role:
        case "elevation" if not _can_be_raw(column, series, numbers):
            return say("is headed as an elevation, but is unlike one")
        case "length" | "chord_length" | "corrected" if not _can_be_raw(column, series, numbers):
            return say("is headed as a length, but is unlike one")
        case "temperature" if not shapes.is_temperature(series):
            return say("is headed as a temperature, but is unlike one")
        case "face_distance" if not _can_be_face_distance(column, series, numbers):
            return say("is headed as the distance to the face, but looks like a movement")
        case "face_distance" | "face_chainage" if _is_finely_read(numbers) and shapes.is_raw(
            series, shapes.SQUEEZED_SHARE
        ):
            return say("is headed as of the face, but looks like an elevation or a length")
        case role if role in MOVEMENT_ROLES and not column.is_plain_value:
            return _doubt_about_movement(column, series, numbers)
    return NOTHING


def _doubt_about_movement(column: Column, series: shapes.Series, numbers: Floats) -> Phrase:
    if shapes.is_raw(series) and (_is_finely_read(numbers) or np.abs(numbers).min() > LARGE_MOVEMENT_MM):
        return say("is headed as a movement, but looks like an elevation or a length")
    if numbers[0] == 1 and shapes.is_counter([numbers]) and column.is_headed_as_movement:
        return say("is headed as a movement, but only counts the rows")
    return NOTHING


def _is_finely_read(numbers: Floats) -> bool:
    """Return whether numbers would be finer than a millimetre, if they were metres."""
    return shapes.decimals(numbers) > shapes.MILLIMETRE_DECIMALS


def _can_be_raw(column: Column, series: shapes.Series, numbers: Floats) -> bool:
    """Return whether values could be elevations or lengths, which do not start at zero or change much."""
    size = float(np.median(np.abs(numbers)))
    steps = np.concatenate([np.abs(np.diff(values)) for values in series])
    shows_millimetres = shapes.decimals(numbers) >= shapes.MILLIMETRE_DECIMALS
    is_coarse_metres = column.own_unit in (None, "m") and size < MAX_RAW_M and not shows_millimetres
    if (
        is_coarse_metres
        and len(steps) > 1
        and np.median(steps) >= max(MAX_RAW_STEP_M, MAX_RAW_STEP_SHARE * size)
    ):
        return False
    is_elevation_in_m = column.role == "elevation" and column.own_unit == "m"
    has_local_datum = is_elevation_in_m and size < LOCAL_DATUM_M and shows_millimetres
    return has_local_datum or not shapes.starts_at_zero(series)


def _can_be_face_distance(column: Column, series: shapes.Series, numbers: Floats) -> bool:
    """Return whether values could be distances to a face, which moves away by rounds or stands."""
    slows_down = shapes.decimals(numbers) > 0 and (shapes.levels_off(series) or shapes.dies_away(series))
    falls = np.concatenate([np.diff(values) < 0 for values in series])
    often_falls = len(falls) > 0 and np.mean(falls) > MAX_FALLING_SHARE
    is_like_movement = shapes.starts_at_zero(series) and (slows_down or often_falls)
    return not (is_like_movement or column.own_unit == "mm" or np.mean(numbers < 0) > MAX_NEGATIVE_SHARE)
