"""Find, by their values, the columns that say where the face was.

The two `find_` functions are steps of `choose_roles`, and return the columns that they change.
"""

from dataclasses import replace

import numpy as np

from monitor.ingest.cells.log_words import STAGE_WORDS, match_log_term, stage_of_heading
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.cell_contents import Content
from monitor.ingest.layout.columns import (
    COORDINATE_ROLES,
    MEASURED_ROLES,
    TIME_ROLES,
    Column,
    columns_with_role,
    has_role,
)
from monitor.ingest.layout.sample import TableSample

FACE_REACH_M = 1000.0  # a section is read while the face is within this distance
OUT_OF_REACH_M = 10 * FACE_REACH_M  # a small number this far from the section is no chainage of its face
NEAR_PORTAL_M = 50.0  # only beside a section within this chainage can the face's start at 0
MIN_ADVANCE_M = 0.5  # a face advances by a round at least; a chord or an elevation never changes so much
MAX_CHAINAGE_DECIMALS = 3  # what is written more finely than to a millimetre is an elevation or a length
DISTANCE_ROUNDING_M = 0.6  # a distance to the face is often rounded to whole metres
MIN_AGREEING_SHARE = 0.8  # of rows, in which a distance must agree with the chainages; the rest are slips
MIN_DISTANCE_M = 1.0  # a column of smaller numbers agrees with a standing face by chance


def is_face_log(columns: list[Column]) -> bool:
    """Return whether a table says where the face was, and names no section that could have been read."""
    roles = {column.role for column in columns}
    chainages = {"face_chainage", "section"} & roles
    return "point" not in roles and (
        chainages == {"face_chainage"} or (chainages == {"section"} and "stage" in roles)
    )


def find_stages(columns: list[Column], sample: TableSample) -> list[Column]:
    """In a face log, find a column of chainages for each stage, or one column that names the stages."""
    measured = columns_with_role(columns, *MEASURED_ROLES)
    if any(column.kind and sample.content(column) == Content.NUMBERS for column in measured):
        return []
    changed = [
        column.with_role("face_chainage")
        for column in sample.unstated(columns, Content.CHAINAGES)
        if stage_of_heading(column.heading)
    ]
    if has_role([*columns, *changed], "face_chainage") and not has_role(columns, "stage", "section", "point"):
        for column in sample.unstated(columns, Content.TEXT):
            if all(match_log_term(text, STAGE_WORDS) for text in sample.distinct_texts(column)):
                return [*changed, column.with_role("stage")]
    return changed


def find_face_position(columns: list[Column], sample: TableSample) -> list[Column]:
    """Find the face's chainage, which runs on near the section's, and its distance, the gap between them.

    Any other column of such chainages is no measurement, and loses its role.
    """
    section_m, changed = sample.section_chainages_m(columns), []
    face = next(iter(columns_with_role(columns, "face_chainage")), None)
    for column in sample.unstated(columns, Content.NUMBERS, Content.CHAINAGES):
        if _is_surveyed(column, sample) or column.role in (*TIME_ROLES, "section", "point"):
            continue
        if _is_near_section(column, section_m, sample):
            advances = _advances(column, columns, sample)
            if advances and face is None:
                face = column.with_role("face_chainage")
                changed.append(face)
            elif column.role != "face_chainage" and (advances or column.role not in ("length", "reading")):
                changed.append(column.with_role(None))
        elif column.role == "face_chainage" and _cannot_be_the_face(column, columns, section_m, sample):
            changed.append(column.with_role(None))
            face = None if face is column else face
    return changed + (_find_distance_to(face, columns, section_m, sample) if face else [])


def _is_surveyed(column: Column, sample: TableSample) -> bool:
    """Return whether a column has coordinates or elevations, which may be near the chainage by chance."""
    is_headed_so = column.role in (*COORDINATE_ROLES, "elevation", "initial")
    return is_headed_so and shapes.decimals(sample.numbers(column)) > 1


def _is_near_section(column: Column, section_m: Floats, sample: TableSample) -> bool:
    """Return whether most of a column's cells are chainages within reach of their section."""
    numbers = sample.numbers(column)
    # A bare number is taken for a chainage only where it is too large for a movement or a distance.
    is_chainage = (sample.content(column) == Content.CHAINAGES) | (numbers > FACE_REACH_M)
    is_near = is_chainage & (np.abs(numbers - section_m) < FACE_REACH_M)
    return is_near.sum() > np.isfinite(numbers).sum() / 2 and not column.is_plain_value


def _advances(column: Column, columns: list[Column], sample: TableSample) -> bool:
    moves_on = any(abs(values[-1] - values[0]) >= MIN_ADVANCE_M for values in sample.series(column, columns))
    return moves_on and shapes.decimals(sample.numbers(column)) <= MAX_CHAINAGE_DECIMALS


def _cannot_be_the_face(
    column: Column, columns: list[Column], section_m: Floats, sample: TableSample
) -> bool:
    """Return whether bare numbers are too far from the section, or too like a movement, to be the face's."""
    if sample.content(column) == Content.CHAINAGES:
        return False
    numbers = sample.numbers(column)
    if (np.abs(numbers - section_m) > OUT_OF_REACH_M).any() and np.nanmax(np.abs(numbers)) < FACE_REACH_M:
        return True
    return shapes.starts_at_zero(sample.series(column, columns)) and bool((section_m > NEAR_PORTAL_M).any())


def _find_distance_to(
    face: Column, columns: list[Column], section_m: Floats, sample: TableSample
) -> list[Column]:
    """Return the first column that holds the gap between the face and the section, as that distance in m."""
    gap_m = np.abs(sample.numbers(face) - section_m)
    for column in sample.unstated(columns, Content.NUMBERS):
        is_taken = any(other is not column for other in columns_with_role(columns, "face_distance"))
        if is_taken or column.index == face.index or column.is_plain_value or column.role in TIME_ROLES:
            continue
        numbers = sample.numbers(column)
        known = np.isfinite(numbers + gap_m)
        agrees = np.abs(np.abs(numbers) - gap_m)[known] < DISTANCE_ROUNDING_M
        if known.any() and np.mean(agrees) > MIN_AGREEING_SHARE and numbers[known].max() > MIN_DISTANCE_M:
            return [replace(column, role="face_distance", own_unit=None, unit=None)]
    return []
