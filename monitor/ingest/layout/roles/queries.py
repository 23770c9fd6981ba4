"""Query the columns that keep their role, and are read, although their values are unusual for it."""

import numpy as np

from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MOVEMENT_ROLES, RAW_ROLES, Column, columns_with_role
from monitor.ingest.layout.roles.totals_or_increments import ONLY_FALLS
from monitor.ingest.layout.sample import TableSample
from monitor.ingest.message_parts import NOTHING
from monitor.phrases import Phrase, say

MIN_NAME_CHANGES = 1.5  # for each series; series that stand one below another change name once each
MAX_EVEN_RATE_SPREAD = 0.1  # of the slowest rate; ground does not move as evenly as this, but a face does
MIN_INTERVAL_D = 1e-3  # keeps the rate between two rows of one time finite

# What a column that is stated to hold totals should not look like.
_UNLIKE_TOTALS = (
    (shapes.dies_away, say("dies away like increments")),
    (shapes.is_raw, say("looks like an elevation or a length")),
    (shapes.only_falls, ONLY_FALLS),
)


def query_unusual_columns(columns: list[Column], sample: TableSample) -> None:
    """Add a query for each such column. This is the last step of `choose_roles`."""
    measured = columns_with_role(sample.undecided(columns), *MOVEMENT_ROLES, *RAW_ROLES)
    for column in columns:
        if column.stated_use:
            finding = _check_stated_role(column, sample.series(column, columns))
        elif column in measured and not column.is_plain_value:
            finding = _check_inferred_role(column, columns, sample)
        else:
            continue
        if finding:
            sample.query(column.sentence(finding))


def _check_stated_role(column: Column, series: shapes.Series) -> Phrase:
    """Return what is unusual, or nothing. A stated role is final, but what a column holds may change."""
    if column.role == "increment" and shapes.is_like_totals(series):
        return say("grows and levels off like totals. It is read as increments, as stated")
    if column.role == "total":
        for has_shape, finding in _UNLIKE_TOTALS:
            if has_shape(series):
                return say("{finding}. It is read as totals, as stated", finding=finding)
    return NOTHING


def _check_inferred_role(column: Column, columns: list[Column], sample: TableSample) -> Phrase:
    """Return what is unusual, or nothing."""
    if _is_one_series_split_by_names(column, columns, sample):
        return say("looks like one series, but the names beside it split it into several. Check those names")
    if column.role in MOVEMENT_ROLES and _is_like_face_distance(column, columns, sample):
        return say("grows evenly and has no zero, like the distance to the face. It is read as a movement")
    return NOTHING


def _is_one_series_split_by_names(column: Column, columns: list[Column], sample: TableSample) -> bool:
    """Return whether the names alternate, never share a time, and have one zero or one elevation."""
    numbers, order = sample.numbers(column), sample.order(columns, column)
    series, known = order.split(numbers), np.isfinite(numbers)
    names_alternate = np.count_nonzero(np.diff(order.series_codes[known])) > MIN_NAME_CHANGES * len(series)
    if not (names_alternate and len(np.unique(order.days[known])) == known.sum()):
        return False
    has_one_zero = numbers[known][0] == 0 and sum(values[0] == 0 for values in series) == 1
    is_smoother_joined = shapes.mean_step([numbers[known]]) < shapes.mean_step(series)
    return has_one_zero or (column.role in RAW_ROLES and is_smoother_joined)


def _is_like_face_distance(column: Column, columns: list[Column], sample: TableSample) -> bool:
    """Return whether a column grows at an even rate and has no zero, while another movement has one."""
    numbers, order = sample.numbers(column), sample.order(columns, column)
    known = np.isfinite(numbers)
    rates = (order.steps(numbers) / np.maximum(order.intervals_d(numbers), MIN_INTERVAL_D))[known][1:]
    is_even = len(rates) >= shapes.MIN_SHAPE_READINGS and np.ptp(rates) < MAX_EVEN_RATE_SPREAD * rates.min()
    others = [other for other in columns_with_role(columns, *MOVEMENT_ROLES) if other is not column]
    return (
        is_even
        and numbers[known][0] != 0
        and any(shapes.starts_at_zero(sample.series(other, columns)) for other in others)
    )
