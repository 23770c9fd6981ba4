"""What is odd about a column that is read all the same."""

from collections.abc import Iterator

import numpy as np

from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MOVED_ROLES, RAW_ROLES, Column
from monitor.ingest.layout.increments import RECEDES
from monitor.ingest.layout.values import Values
from monitor.ingest.wording import NOTHING
from monitor.phrases import Phrase, say


def oddities(columns: list[Column], values: Values) -> Iterator[Phrase]:
    """Yield a query for each such column."""
    unsettled = values.unsettled(columns)
    for column in columns:
        cause = NOTHING
        if column.use:
            cause = _against_its_stated_role(column, values.series(column, columns))
        elif column in unsettled and column.role in (*MOVED_ROLES, *RAW_ROLES) and not column.is_plain:
            cause = _oddity(column, columns, values)
        if cause:
            yield column.told(cause)


def _oddity(column: Column, columns: list[Column], values: Values) -> Phrase:
    own, order = values.numbers(column), values.order(columns, column)
    series, known = order.split(own), np.isfinite(own)
    takes_turns = np.count_nonzero(np.diff(order.series[known])) > 1.5 * len(series)
    if takes_turns and len(np.unique(order.days[known])) == known.sum():
        has_one_zero = own[known][0] == 0 and sum(one[0] == 0 for one in series) == 1
        is_one_target = column.role in RAW_ROLES and shapes.roughness([own[known]]) < shapes.roughness(series)
        if has_one_zero or is_one_target:
            return say(
                "looks like one series, but the names beside it split it into several. Check those names"
            )
    if column.role in RAW_ROLES:
        return NOTHING
    rates = (order.steps(own) / np.maximum(order.days - order.previous(own, order.days), 1e-3))[known][1:]
    others = [other for other in columns if other.role in MOVED_ROLES and other is not column]
    is_even = len(rates) >= shapes.LEAST_SHAPE and np.ptp(rates) < 0.1 * rates.min()
    if (
        is_even
        and own[known][0]
        and any(shapes.starts_at_zero(values.series(one, columns)) for one in others)
    ):
        return say("grows evenly and has no zero, like the distance to the face. It is read as a movement")
    return NOTHING


def _against_its_stated_role(column: Column, series: shapes.Series) -> Phrase:
    """A profile's word is final, but tomorrow's file may use the same headings for something else."""
    if column.role == "increment" and shapes.is_like_totals(series):
        return say("grows and levels off like totals. It is read as increments, as stated")
    tests = {
        say("dies away like increments"): shapes.fades,
        say("looks like an elevation or a length"): shapes.is_raw,
        RECEDES: shapes.recedes,
    }
    found = next((cause for cause, test in tests.items() if column.role == "total" and test(series)), NOTHING)
    return found and say("{finding}. It is read as totals, as stated", finding=found)
