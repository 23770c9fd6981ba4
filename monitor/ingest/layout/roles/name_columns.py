"""Find, by their values, the columns that name each row's drive, section and point.

Each public function is a step of `choose_roles`, and returns the columns that it changes.
"""

import re

import numpy as np

from monitor.ingest.cells import notes
from monitor.ingest.layout import shapes
from monitor.ingest.layout.cell_contents import Content
from monitor.ingest.layout.columns import (
    MEASURED_ROLES,
    SERIES_ROLES,
    TIME_ROLES,
    Column,
    columns_with_role,
    has_role,
)
from monitor.ingest.layout.sample import TableSample
from monitor.ingest.layout.series_order import SeriesOrder
from monitor.phrases import say

MIN_TIMES = 3  # with fewer, a number that differs each time may still be a name
MAX_DISTINCT_SHARE = 0.6  # names come back; a column with more distinct numbers than this is measured
# When a column tells several series apart:
MIN_REPEATED_SHARE = 0.25  # of rows; fewer repeats of a time are slips, and no sign of several points
REPEATS_REDUCED_BY = 4  # splitting the rows by that column must remove nearly all the repeats
MIN_ALTERNATING_SHARE = 0.4  # of rows, at which its name changes; a name that seldom does is a remark
SMOOTHED_BY = 3.0  # times; one point's series does not get so much smoother when it is split

_TEXT_ROLES = (*SERIES_ROLES, "unit", "stage", "event", "note")
_JAPANESE_STATION = re.compile(r"(?i)(no|sta)\.? ?\d+ ?\+ ?[\d.]+")  # No.62+10 is no chainage in metres
_SHIFT = re.compile(
    r"(?i)time|shift|round|session|[ap]\.?m\.?|morning|afternoon|evening|night|时段|班次|测回|[上下]午|[白夜早晚]班|午[前後]"
)
_TUBE = re.compile(
    r"(?i)[左右上下][洞线幅行り]線?|[zy]k|(north|south|east|west)(bound| tube)|(left|right) tube"
)


def reject_numbers_as_names(columns: list[Column], sample: TableSample) -> list[Column]:
    """Take the role from a column that is headed as names or text, but whose numbers name nothing."""
    numeric = columns_with_role(sample.unstated(columns, Content.NUMBERS), *_TEXT_ROLES)
    return [column.with_role(None) for column in numeric if not _can_be_names(column, columns, sample)]


def _can_be_names(column: Column, columns: list[Column], sample: TableSample) -> bool:
    """Return whether a column's numbers can name drives, sections or points."""
    days, all_numbers = sample.order(columns_with_role(columns, *TIME_ROLES)).days, sample.numbers(column)
    numbers = shapes.finite(all_numbers)
    counts_rows = shapes.is_counter([numbers]) and len(np.unique(shapes.finite(days))) >= MIN_TIMES
    if column.role not in ("drive", "section", "point") or (numbers < 0).any() or counts_rows:
        return False
    has_one_row_a_time = len(np.unique(days[np.isfinite(all_numbers)])) == len(numbers) >= MIN_TIMES
    changes_with_time = has_one_row_a_time and len(np.unique(numbers)) > MAX_DISTINCT_SHARE * len(numbers)
    if column.role != "section":
        return not changes_with_time
    if changes_with_time and (numbers[0] == 0 or sample.stated_section):
        return False
    # Chainages that are written out outrank numbers, unless those are of one section, or of a later block.
    has_chainages = any(
        sample.content(other) == Content.CHAINAGES for other in columns_with_role(columns, "section")
    )
    return (
        not has_chainages
        or len(np.unique(numbers)) == 1
        or has_role(columns[: column.index], *MEASURED_ROLES)
    )


def find_sections(columns: list[Column], sample: TableSample) -> list[Column]:
    """Take a column of chainages for the sections, unless it moves on with time, as the face does."""
    if not (has_role(columns, "section") or sample.stated_section):
        for column in sample.unstated(columns, Content.TEXT, Content.CHAINAGES):
            names_points_by_chainage = column.role == "point" and sample.content(column) == Content.CHAINAGES
            if names_points_by_chainage or all(
                map(_JAPANESE_STATION.fullmatch, sample.distinct_texts(column))
            ):
                return [column.with_role("section")]
    unknown = [
        column.with_role(None)
        for column in sample.unstated(columns, Content.CHAINAGES)
        if column.role not in ("section", "face_chainage", "point", "note")
    ]
    if (
        unknown
        and not has_role(columns, "section", "face_chainage")
        and _are_sections(unknown[0], columns, sample)
    ):
        unknown[0] = unknown[0].with_role("section")
    return unknown


def _are_sections(column: Column, columns: list[Column], sample: TableSample) -> bool:
    """Return whether chainages are the table's only section, or several that share the same days."""
    if sample.distinct_count(column) <= 1:
        return not sample.stated_section
    order = sample.order(columns)
    steps_d = np.diff(order.days)
    return order.repeated_share > 0 or bool((steps_d < 0).any() and (steps_d > 0).any())


def find_points_or_drives(columns: list[Column], sample: TableSample) -> list[Column]:
    """Find a column whose few values come back at each time, and so name the points or the drives.

    If a column only seems to tell several series apart, every measurement waits for a person's answer.
    """
    order = sample.order(columns)
    measured = [
        column
        for column in columns_with_role(columns, *MEASURED_ROLES)
        if sample.content(column) == Content.NUMBERS
    ]
    is_log = has_role(columns, "stage", "event") and not measured  # its rows differ by stage or by event
    for column in sample.unstated(columns, Content.TEXT, Content.NUMBERS):
        if not _has_few_names(column, sample):
            continue
        if all(_TUBE.fullmatch(name) or notes.stated_drive([name]) for name in sample.distinct_texts(column)):
            return [] if has_role(columns, "drive") else [column.with_role("drive")]
        split = sample.order(
            [*(other for other in columns if other is not column), column.with_role("drive")]
        )
        if _names_shifts(column, split, measured, sample):
            continue
        if _removes_repeats(order, split) and not (is_log or has_role(columns, "point")):
            return [column.with_role("point")]
        if np.isfinite(order.days).any() and _smooths_series(column, order, split, measured, sample):
            doubt = say(
                "cannot be read yet: {column} seems to tell several series apart. It may name the "
                "drives or the points",
                column=column.reference,
            )
            return [other.with_doubt(doubt) for other in measured if not other.stated_use]
    return []


def _has_few_names(column: Column, sample: TableSample) -> bool:
    """Return whether a spare column has several words or whole numbers, each twice or more on average."""
    if (
        column.role in (*TIME_ROLES, *SERIES_ROLES)
        or not 1 < sample.distinct_count(column) <= len(sample.rows) / 2
    ):
        return False
    if sample.content(column) == Content.NUMBERS:
        return column.role in (None, "ignore") and not shapes.decimals(sample.numbers(column))
    return True


def _names_shifts(column: Column, split: SeriesOrder, measured: list[Column], sample: TableSample) -> bool:
    """Return whether a column names the surveys of one point in a day, by its words or by their one zero."""
    return any(map(_SHIFT.fullmatch, [column.heading, *sample.distinct_texts(column)])) or any(
        shapes.share_one_zero(split.split(numbers)) for numbers in map(sample.numbers, measured)
    )


def _removes_repeats(order: SeriesOrder, split: SeriesOrder) -> bool:
    """Return whether many rows repeat a time in `order`, and hardly any do in `split`."""
    repeated_share = order.repeated_share
    return repeated_share > MIN_REPEATED_SHARE and split.repeated_share < repeated_share / REPEATS_REDUCED_BY


def _smooths_series(
    column: Column, order: SeriesOrder, split: SeriesOrder, measured: list[Column], sample: TableSample
) -> bool:
    """Return whether a column's names alternate, and some measurement zigzags with them."""
    alternates = np.mean(np.diff(sample.name_codes(column)[order.rows]) != 0) > MIN_ALTERNATING_SHARE
    return bool(alternates) and any(
        shapes.mean_step(order.split(numbers)) > SMOOTHED_BY * shapes.mean_step(split.split(numbers))
        for numbers in map(sample.numbers, measured)
    )
