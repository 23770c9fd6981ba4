"""Find, by their values, the columns that say when a row was read.

Each public function is a step of `choose_roles`, and returns the columns that it changes.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.headings import counts_days, parse_heading
from monitor.ingest.cells.sheet import flag_cells, is_present
from monitor.ingest.layout import shapes
from monitor.ingest.layout.cell_contents import Content
from monitor.ingest.layout.columns import (
    DATE_PART_ROLES,
    MEASURED_ROLES,
    TIME_ROLES,
    Column,
    columns_with_role,
    has_role,
)
from monitor.ingest.layout.sample import TableSample
from monitor.phrases import say

# With no heading to say so, a number is taken for a date only in ranges where a chainage is unlikely.
RECENT_SERIALS = (42_000, 50_000)  # a spreadsheet's numbers for the years 2015 to 2036
MIN_COMPACT_DATE = 1e7  # eight digits, as in 20240506
FIRST_UNHEADED_YEAR = 1990
MIN_IN_RANGE_SHARE = 0.8  # of the cells of a year, month or day; the others are slips, whose rows are held

_PART_RANGES = {"year": (0, 2100), "month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59)}
_OTHER_TIME_UNIT = re.compile(r"(?i)\b(h|hrs?|hours?|min\w*|s|sec\w*|weeks?|months?)\b|小时|分钟|秒|周")


def find_dates_and_clocks(columns: list[Column], sample: TableSample) -> list[Column]:
    """Give the role "time" to columns of dates and of times of day, and take it from any other."""
    headed = [
        column for column in columns_with_role(columns, "time") if sample.content(column) != Content.EMPTY
    ]
    unheaded = [column for column in sample.unstated(columns, Content.DATES) if column.role != "time"]
    rejected = [
        *(
            column
            for column in headed
            if not (column.stated_use or _holds_times(column, headed, columns, sample))
        ),
        *(column for column in unheaded if _is_installation_date(column, columns, sample)),
    ]
    headed, unheaded = (
        [column for column in group if column not in rejected] for group in (headed, unheaded)
    )
    headed_dates = [column for column in headed if sample.content(column) != Content.CLOCKS]
    if not headed_dates and not unheaded:
        numeric = sample.unstated(columns, Content.NUMBERS)
        unheaded = [column for column in numeric if _holds_dates_as_numbers(column, sample)][:1]
    candidates = _DateColumns(headed_dates, unheaded, columns, sample)
    changed = [*(column.with_role(None) for column in rejected), *map(candidates.decide, unheaded)]
    clocks = sample.unstated(columns, Content.CLOCKS)
    if len(clocks) == 1 and headed == headed_dates:
        changed.append(clocks[0].with_role("time"))
    return changed


def _holds_times(column: Column, headed: list[Column], columns: list[Column], sample: TableSample) -> bool:
    """Return whether a column that is headed as a time bears that out. `headed` are all such columns."""
    cells, content = sample.cells(column), sample.content(column)
    is_time = flag_cells(cells, dates.looks_like_date) | flag_cells(cells, dates.parse_time_of_day)
    if content == Content.NUMBERS:
        if is_time[is_present(cells)].all() and len(headed) > 1:  # 0800 and 1630, beside the dates
            return True
        return is_time.sum() > is_present(cells).sum() / 2 and sample.numbers(column)[is_time].min() > 0
    # Dates in an unknown spelling keep their role, so that their rows are held with the cause.
    has_other_dates = any(sample.content(other) == Content.DATES for other in columns)
    return content != Content.CHAINAGES and bool(is_time.any() or not has_other_dates)


def _is_installation_date(column: Column, columns: list[Column], sample: TableSample) -> bool:
    """Return whether a column is headed as some other date, and has only one for each point."""
    days_of_each_point = sample.order_without_times(columns).split(sample.days(column))
    return notes.is_of_another_date(column.heading) and not any(map(np.ptp, days_of_each_point))


def _holds_dates_as_numbers(column: Column, sample: TableSample) -> bool:
    """Return whether a column holds 20240506 and the like, or a spreadsheet's numbers for recent dates."""
    numbers = shapes.finite(sample.numbers(column))
    if not len(numbers):
        return False
    is_recent = RECENT_SERIALS[0] < numbers.min() and numbers.max() < RECENT_SERIALS[1]
    are_serials = column.role is None and len(numbers) > 1 and is_recent
    return (numbers.min() > MIN_COMPACT_DATE or are_serials) and all(
        map(dates.looks_like_date, numbers.tolist())
    )


@dataclass(frozen=True)
class _DateColumns:
    """A table's columns of dates, with and without a heading that says so."""

    headed: list[Column]
    unheaded: list[Column]
    all_columns: list[Column]
    sample: TableSample

    def decide(self, column: Column) -> Column:
        """Return an unheaded column as the time, or with no role.

        The main time is the first headed column, or else the one that changes most. Another column is a time
        too if both have measurements after them, as two blocks side by side do.
        """
        main = self.headed[0] if self.headed else max(self.unheaded, key=self.sample.distinct_count)
        if column is main:
            if all(self._have_same_dates(rival, main) for rival in self._rivals(main)):
                return column.with_role("time")
            doubt = say("is taken as the time, though another column has dates too")
            return replace(column, role="time", doubt=doubt)
        changes_as_often = self.sample.distinct_count(column) > self.sample.distinct_count(main) / 2
        if not (changes_as_often and self._starts_block(column) and self._starts_block(main)):
            return column.with_role(None)
        if self._have_same_dates(column, main):
            return column.with_role("time")
        return replace(column, role="time", doubt=say("is taken as the time of the columns after it"))

    def _rivals(self, main: Column) -> list[Column]:
        """Return the unheaded columns that could as well be the main time."""
        if _has_one_row_a_point(self.all_columns, self.sample):  # so that no date can change
            return self.unheaded
        count = self.sample.distinct_count
        return [
            other for other in self.unheaded if count(other) == count(main) and not self._starts_block(other)
        ]

    def _starts_block(self, column: Column) -> bool:
        """Return whether any measurement stands between a column and the next column of dates."""
        later = (other.index for other in [*self.headed, *self.unheaded] if other.index > column.index)
        end = min(later, default=np.inf)
        measured = columns_with_role(self.all_columns, *MEASURED_ROLES)
        return any(column.index < other.index < end for other in measured if other not in self.unheaded)

    def _have_same_dates(self, first: Column, second: Column) -> bool:
        return np.array_equal(self.sample.days(first), self.sample.days(second), equal_nan=True)


def _has_one_row_a_point(columns: list[Column], sample: TableSample) -> bool:
    """Return whether the table has one row for each point, as a daily sheet has."""
    return not sample.order_without_times(columns).repeated_share


def find_date_parts(columns: list[Column], sample: TableSample) -> list[Column]:
    """In a table with no dates, find a year, a month and a day, by their headings or side by side."""
    headed = columns_with_role(columns, *DATE_PART_ROLES)
    valid = [
        column for column in headed if column.stated_use or _fits_part(column, column.role or "", sample)
    ]
    has_dates = any(sample.content(column) != Content.CLOCKS for column in columns_with_role(columns, "time"))
    if {"year", "month", "day"} <= {column.role for column in valid} and not has_dates:
        return [column.with_role(None) for column in headed if column not in valid]
    spare = [
        column.with_role("ignore" if column in valid else None) for column in headed if not column.stated_use
    ]
    return spare if has_dates else spare + _unheaded_date_parts(columns, sample)


def _unheaded_date_parts(columns: list[Column], sample: TableSample) -> list[Column]:
    """Return the first three columns of numbers in a row that can be a year, a month and a day."""
    numeric = sample.unstated(columns, Content.NUMBERS)
    for year, month, day in zip(numeric, numeric[1:], numeric[2:], strict=False):
        parts = {"year": year, "month": month, "day": day}
        is_recent = not (sample.numbers(year) < FIRST_UNHEADED_YEAR).any()
        if is_recent and all(_fits_part(column, role, sample) for role, column in parts.items()):
            return [column.with_role(role) for role, column in parts.items()]
    return []


def _fits_part(column: Column, role: str, sample: TableSample) -> bool:
    """Return whether a column has whole numbers in the range of that part of a date."""
    numbers, (lowest, highest) = shapes.finite(sample.numbers(column)), _PART_RANGES[role]
    in_range = (numbers >= lowest) & (numbers <= highest) & (numbers % 1 == 0)
    return len(numbers) > 0 and np.mean(in_range) > MIN_IN_RANGE_SHARE


def find_day_numbers(columns: list[Column], sample: TableSample) -> list[Column]:
    """In a table with no other time, find a column that counts the days since some start."""
    has_start = sample.context.start_s is not None
    if has_role(columns, *TIME_ROLES) or (_has_one_row_a_point(columns, sample) and not has_start):
        return []
    for column in sample.unstated(columns, Content.NUMBERS):
        numbers, headed_role = sample.numbers(column), parse_heading(column.heading).role
        if (numbers < 0).any() or _OTHER_TIME_UNIT.search(column.heading.replace("_", " ")):
            continue
        # Under "Date", 11.5 and 11.6 are more likely days of November than a count.
        is_headed_as_time = headed_role == "time" and not (numbers[0] > 1 and shapes.decimals(numbers))
        is_unknown_first = column is columns[0] and column.role is None and headed_role is None
        counts_from_start = (
            has_start and is_unknown_first and not (sample.order(columns).steps(numbers) < 0).any()
        )
        if counts_days(column.heading) or is_headed_as_time or counts_from_start:
            return [column.with_role("day_number")]
    return []
