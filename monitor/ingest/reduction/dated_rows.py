"""When each row of a block was read."""

import re
from datetime import date, datetime, time
from functools import cached_property
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from monitor import clock
from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.sheet import Cells, each_distinct, present
from monitor.ingest.context import remedy
from monitor.ingest.layout.tables import Column
from monitor.ingest.reduction.rows import Rows

_OF_READING = re.compile(r"(?i)read|survey|measur|observ|[测測]")
_ORDERS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    None: "year first",
}


class DatedRows(Rows):
    def moments(self, cells: Any) -> tuple[Cells, Cells]:
        order = self.context.profile.date_order
        try:
            order = order or dates.date_order(pd.unique(np.asarray(cells, object)))  # type: ignore[assignment]
        except dates.AmbiguousDateError as cell:
            choices = ("dmy", "mdy") if re.search(r"\d{4}", str(cell)) else ("dmy", "mdy", "ymd")
            raise self.refusal(
                f"the order of day and month in '{cell}' is unclear. {remedy('date_order', *choices)}"
            ) from None
        self.understand(f"Dates are {_ORDERS[order]}; a time without a zone is {self.context.zone.key}.")
        return each_distinct(np.asarray(cells, object), lambda cell: dates.moment(cell, order))

    def seconds(self, moment: datetime) -> int:
        if not 1950 <= moment.year < 2200:
            raise ValueError("has a wrong year")
        return clock.seconds(moment, self.context.zone)

    @cached_property
    def times_s(self) -> Cells:
        columns = self.block.all("time")
        clocks = [column for column in columns if self._is_clock(column)]
        days = [column for column in columns if column not in clocks]
        days.sort(key=lambda column: not _OF_READING.search(column.heading))
        if len(days) > 1 and self._dates(days[0]) != self._dates(days[1]):
            self.context.warn(
                f"{days[0]} and {days[1]} have different dates. The first is used.", self.sheet.name
            )
        if days:
            moments, causes = self.moments(self.cells(days[0]))
            self._spoil(causes, "time ")
            moments = self.require(moments, "time")
        else:
            moments = np.full(self.count, self._stated_moment(), object)
        if clocks:
            of_day, causes = each_distinct(self.cells(clocks[0]), dates.time_of_day)
            self._spoil(causes, "time ")
            both = present(moments) & present(of_day)
            moments = moments.copy()
            moments[both] = [
                datetime.combine(day, time(), day.tzinfo) + at
                for day, at in zip(moments[both], of_day[both], strict=True)
            ]
        if days and re.search(r"(?i)\b(utc|gmt)\b(?![ ]?[+-])", days[0].heading):
            moments = each_distinct(
                moments, lambda one: one if one.tzinfo else one.replace(tzinfo=clock.EPOCH.tzinfo)
            )[0]
        times_s, causes = each_distinct(moments, self.seconds)
        self._spoil(causes, "time ")
        return times_s

    def _dates(self, column: Column) -> list[date | None]:
        return [moment and moment.date() for moment in self.moments(self.cells(column))[0]]

    def _is_clock(self, column: Column) -> bool:
        cells = self.cells(column)[self.has_numbers][:200]
        cells = cells[present(cells)]
        dated = sum(dates.looks_like_date(cell) and getattr(cell, "year", 2000) > 1904 for cell in cells)
        return (
            2 * dated < len(cells)
            and 2 * present(each_distinct(cells, dates.time_of_day)[0]).sum() > len(cells)
        ) or (not len(cells) and column is not self.block.get("time"))

    def _stated_moment(self) -> datetime:
        """For a table with no column of dates."""
        if self.context.time_s is not None:
            return clock.local(self.context.time_s, self.context.zone)
        for lines in (
            self.table.titles,
            [self.sheet.name],
            [PurePath(self.context.file_name).stem.replace("_", " ")],
        ):
            found = notes.stated_dates(lines)
            if len(found) == 1 and (moment := self.moments(found)[0][0]):
                self.understand(f"The readings are of {moment:%Y-%m-%d %H:%M}.")
                return moment
            if found:
                break
        raise self.refusal("the readings have no one date. Import with --time '2024-05-06 08:00'.")
