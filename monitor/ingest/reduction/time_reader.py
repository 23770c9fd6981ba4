"""Read when each row of a block was read: from dates, day numbers, the parts of a date, or a title."""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from monitor import clock
from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.cells.sheet import Cells, Converted, convert_cells, is_present
from monitor.ingest.layout.columns import DATE_PART_ROLES, MOVEMENT_ROLES, SERIES_ROLES, Column
from monitor.ingest.outcomes import EXAMPLE_TIME
from monitor.ingest.reduction.row_reader import RowReader
from monitor.phrases import joined, say, term

POSSIBLE_YEARS = range(1950, 2200)  # any other is mistyped
MIN_FULL_YEAR = 1000  # a shorter year could be of any century, or of a Japanese era
CLOCK_SAMPLE_ROWS = 200  # enough to tell times of day from dates
MIN_MONTHLY_DATES = 3  # two dates can fall on one day of the month by chance
MAX_REPEATED_SHARE = 0.5  # of the rows of a table with no times; with more it is not of one survey

_OF_THE_SURVEY = re.compile(r"(?i)read|survey|measur|observ|[测測]")
_IN_UTC = re.compile(r"(?i)\b(utc|gmt)\b(?! ?[+-])")
_ORDER_NAMES = {
    "dmy": say("day, month, year"),
    "mdy": say("month, day, year"),
    "ymd": say("year, month, day"),
    None: say("year first"),
}


class TimeReader(RowReader):
    """A RowReader that also reads the time of each row."""

    @cached_property
    def times_s(self) -> Cells:
        """Each row's time in seconds since 1970, or None in a row that is marked as unusable for it."""
        columns = self.block.keys_with_role("time")
        clock_columns = [column for column in columns if self._holds_times_of_day(column)]
        date_columns = [column for column in columns if column not in clock_columns]
        date_columns.sort(key=lambda column: not _OF_THE_SURVEY.search(column.heading))
        moments = self._read_dates(date_columns)
        if clock_columns:
            moments = self._add_times_of_day(moments, clock_columns[0])
        if any(_IN_UTC.search(column.heading) for column in (*date_columns[:1], *clock_columns[:1])):
            moments = convert_cells(
                moments, lambda moment: moment.replace(tzinfo=moment.tzinfo or UTC)
            ).values
        times_s, faults = convert_cells(moments, self._seconds)
        self._mark_faults(faults, "time")
        return times_s

    def time_of_column_s(self, column: Column) -> int:
        """Return the time that stands over a column, where each day has a column."""
        try:
            return self._seconds(self._parse_dates([column.date]).values[0])
        except UnreadableError:
            cause = say("the date over {column} has a wrong year.", column=column.reference)
            raise self.unclear(cause) from None

    def _read_dates(self, date_columns: list[Column]) -> Cells:
        """Return each row's date, with its time if that is in the same cell, from the best source."""
        if date_columns:
            return self._from_date_columns(*date_columns)
        if day_numbers := self.block.key("day_number"):
            return self.require(self._from_day_numbers(day_numbers), "time")
        if years := self.block.key("year"):
            return self.require(self._from_date_parts(years), "time")
        return np.full(self.row_count, self._stated_moment(), object)

    def _from_date_columns(self, column: Column, *others: Column) -> Cells:
        if others and self._calendar_dates(column) != self._calendar_dates(others[0]):
            cause = say(
                "{first} and {second} have different dates. The first is used.",
                first=column.reference,
                second=others[0].reference,
            )
            self.query(cause)
        moments, faults = self._parse_dates(self.cells(column))
        self._mark_faults(faults, "time")
        self._query_swapped_day_and_month(column, moments)
        moments = self.require(moments, "time")
        self.record_column(column, say("the time"))
        if column.doubt:
            self.query(column.sentence(column.doubt))
        return moments

    def _from_day_numbers(self, column: Column) -> Cells:
        if self.context.start_s is None:
            cause = say("{column} counts days, and nothing gives day 0.", column=column.reference)
            raise self.unclear(cause, "start", EXAMPLE_TIME)
        start = clock.local(self.context.start_s, self.context.zone)
        self.record_column(column, say("days since {time}", time=f"{start:%Y-%m-%d %H:%M}"))
        day_numbers, faults = self.numbers(column)
        self._mark_faults(faults, "day")
        return convert_cells(day_numbers.astype(object), lambda days: start + timedelta(days=days)).values

    def _from_date_parts(self, years: Column) -> Cells:
        """Join the parts of each date. A year or a month may be written only where it changes."""
        parts = {}
        for role in DATE_PART_ROLES:
            if column := self.block.key(role):
                self.record_column(column, say("the {role}", role=term(role)))
                numbers, faults = self.numbers(column)
                self._mark_faults(faults, role)
                parts[role] = pd.Series(numbers).ffill() if role in ("year", "month") else pd.Series(numbers)
        if not {"year", "month", "day"} <= parts.keys():
            raise self.unclear(say("a date in parts needs a year, a month and a day."))
        if (parts["year"] < MIN_FULL_YEAR).any():
            raise self.unclear(say("{column} must give the year in full.", column=years.reference))
        rows = pd.DataFrame(parts, columns=DATE_PART_ROLES, dtype=float).fillna({"hour": 0, "minute": 0})
        texts = [
            None if np.isnan(year + month + day) else f"{year:g}-{month:g}-{day:g} {hour:g}:{minute:02g}"
            for year, month, day, hour, minute in rows.to_numpy()
        ]
        moments, faults = self._parse_dates(texts)
        self._mark_faults(faults, "time")
        return moments

    def _stated_moment(self) -> datetime:
        """Return the time that an option gives, or else a title, the sheet's name or the file's name."""
        if self._repeats_its_points():
            raise self.unclear(say("the rows seem to be of several times, and no column gives them."))
        if self.context.time_s is not None:
            return clock.local(self.context.time_s, self.context.zone)
        sources = (self.table.titles, [self.sheet.name], [notes.name_as_words(self.context.file_name)])
        stated: list[str] = next(filter(None, map(notes.stated_dates, sources)), [])
        if len(stated) == 1 and (moment := self._parse_dates(stated).values[0]):
            self.record_assumption(say("The readings are of {time}.", time=f"{moment:%Y-%m-%d %H:%M}"))
            return moment
        raise self.unclear(say("the readings have no one date."), "time", EXAMPLE_TIME)

    def _repeats_its_points(self) -> bool:
        """Return whether most rows repeat the point of an earlier row, so that one time cannot serve all."""
        has_raw_values = any(column.role not in MOVEMENT_ROLES for column in self._point_columns)
        may_be_repeated_sights = has_raw_values and bool(self.block.keys_with_role(*SERIES_ROLES))
        if may_be_repeated_sights or any(column.date for column in self._point_columns):
            return False
        is_repeat = pd.Series(self._series_codes[self.has_numbers]).duplicated()
        return is_repeat.sum() > 1 and is_repeat.mean() > MAX_REPEATED_SHARE

    def _add_times_of_day(self, moments: Cells, column: Column) -> Cells:
        self.record_column(column, say("the time of day"))
        times_of_day, faults = convert_cells(self.cells(column), dates.parse_time_of_day)
        self._mark_faults(faults, "time")
        moments, has_both = moments.copy(), is_present(moments) & is_present(times_of_day)
        moments[has_both] = [
            datetime.combine(day, time(), day.tzinfo) + time_of_day
            for day, time_of_day in zip(moments[has_both], times_of_day[has_both], strict=True)
        ]
        return moments

    def _holds_times_of_day(self, column: Column) -> bool:
        """Return whether most of a time column has no dates. An empty one counts, if it is not the first."""
        cells = self.cells(column)[self.has_numbers][:CLOCK_SAMPLE_ROWS]
        if not len(cells := cells[is_present(cells)]):
            return column is not self.block.key("time")
        date_count = sum(
            cell.year > dates.LAST_EPOCH_YEAR if isinstance(cell, date) else dates.looks_like_date(cell)
            for cell in cells
        )
        return (
            date_count
            < len(cells) / 2
            < is_present(convert_cells(cells, dates.parse_time_of_day).values).sum()
        )

    def _parse_dates(self, cells: Any) -> Converted:
        """Return the datetime in each cell. Raises UnclearError if the order of day and month is unclear."""
        cells = np.asarray(cells, object)
        try:
            order = self.context.profile.date_order or dates.infer_date_order(pd.unique(cells))
        except dates.AmbiguousDateError as error:
            examples = joined(error.args, " and ")
            choices = ("dmy", "mdy") if re.search(r"\d{4}", str(examples)) else ("dmy", "mdy", "ymd")
            cause = say("the order of day and month in '{cell}' is unclear.", cell=examples)
            raise self.unclear(cause, "date_order", *choices) from None
        self.record_assumption(
            say(
                "Dates are {order}; a time without a zone is {zone}.",
                order=_ORDER_NAMES[order],
                zone=self.context.zone.key,
            )
        )
        offset_d = self.sheet.serial_offset_d
        return convert_cells(cells, lambda cell: dates.parse_datetime(cell, order, offset_d))

    def _calendar_dates(self, column: Column) -> list[date | None]:
        return [moment and moment.date() for moment in self._parse_dates(self.cells(column)).values]

    def _seconds(self, moment: datetime) -> int:
        if moment.year not in POSSIBLE_YEARS:
            raise UnreadableError(say("'{cell}' has a wrong year"))
        return clock.seconds(moment, self.context.zone)

    def _query_swapped_day_and_month(self, column: Column, moments: Cells) -> None:
        """Query a stated order by which all the dates fall on one day of the month, as swapped ones do."""
        if self.context.profile.date_order not in ("dmy", "mdy"):
            return
        months_and_days = {(moment.month, moment.day) for moment in moments[is_present(moments)]}
        days = {day for _, day in months_and_days}
        if len(months_and_days) >= MIN_MONTHLY_DATES and len(days) == 1 and max(days) <= dates.MONTHS_A_YEAR:
            cause = say(
                "{column} has one date a month. Its day and month may be in the other order.",
                column=column.reference,
            )
            self.query(cause)
