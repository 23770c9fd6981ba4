"""When each row of a block was read."""

import re
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from monitor import clock
from monitor.ingest.account import ANY_TIME
from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.headings import DATE_PARTS
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.cells.sheet import Cells, each_distinct, present
from monitor.ingest.layout.columns import MOVED_ROLES, Column
from monitor.ingest.reduction.rows import Rows
from monitor.phrases import joined, say, term

_OF_READING = re.compile(r"(?i)read|survey|measur|observ|[测測]")
_IN_UTC = re.compile(r"(?i)\b(utc|gmt)\b(?! ?[+-])")
_ORDERS = {
    "dmy": say("day, month, year"),
    "mdy": say("month, day, year"),
    "ymd": say("year, month, day"),
    None: say("year first"),
}


class DatedRows(Rows):
    """Rows, with the time of each."""

    def moments(self, cells: Any) -> tuple[Cells, Cells]:
        order = self.context.profile.date_order
        try:
            order = order or dates.date_order(pd.unique(np.asarray(cells, object)))  # type: ignore[assignment]
        except dates.AmbiguousDateError as error:
            cell = joined(error.args, " and ")
            choices = ("dmy", "mdy") if re.search(r"\d{4}", str(cell)) else ("dmy", "mdy", "ymd")
            cause = say("the order of day and month in '{cell}' is unclear.", cell=cell)
            raise self.unclear(cause, "date_order", *choices) from None
        self.understand(
            say(
                "Dates are {order}; a time without a zone is {zone}.",
                order=_ORDERS[order],
                zone=self.context.zone.key,
            )
        )
        offset_d = self.sheet.serial_offset_d
        return each_distinct(np.asarray(cells, object), lambda cell: dates.moment(cell, order, offset_d))

    def seconds(self, moment: datetime) -> int:
        if not 1950 <= moment.year < 2200:
            raise UnreadableError(say("'{cell}' has a wrong year"))
        return clock.seconds(moment, self.context.zone)

    @cached_property
    def times_s(self) -> Cells:
        columns = self.block.all("time")
        clocks = [column for column in columns if self._is_clock(column)]
        days = [column for column in columns if column not in clocks]
        days.sort(key=lambda column: not _OF_READING.search(column.heading))
        if len(days) > 1 and self._dates(days[0]) != self._dates(days[1]):
            self.context.query(
                say(
                    "{first} and {second} have different dates. The first is used.",
                    first=days[0].named,
                    second=days[1].named,
                ),
                self.sheet.name,
            )
        if days:
            moments, causes = self.moments(self.cells(days[0]))
            self._spoil(causes, "time")
            self._query_swapped(days[0], moments)
            moments = self.require(moments, "time")
            self.use(days[0], say("the time"))
            if days[0].doubt:
                self.context.query(days[0].told(days[0].doubt), self.sheet.name)
        elif self.block.get("day_number"):
            moments = self.require(self._counted_days(), "time")
        elif self.block.get("year"):
            moments = self.require(self._joined_parts(), "time")
        else:
            moments = np.full(self.count, self._stated_moment(), object)
        if clocks:
            self.use(clocks[0], say("the time of day"))
            of_day, causes = each_distinct(self.cells(clocks[0]), dates.time_of_day)
            self._spoil(causes, "time")
            both = present(moments) & present(of_day)
            moments = moments.copy()
            moments[both] = [
                datetime.combine(day, time(), day.tzinfo) + at
                for day, at in zip(moments[both], of_day[both], strict=True)
            ]
        if any(_IN_UTC.search(column.heading) for column in (*days[:1], *clocks[:1])):
            moments = each_distinct(
                moments, lambda one: one if one.tzinfo else one.replace(tzinfo=clock.EPOCH.tzinfo)
            )[0]
        times_s, causes = each_distinct(moments, self.seconds)
        self._spoil(causes, "time")
        return times_s

    def _query_swapped(self, column: Column, moments: Cells) -> None:
        """Days that are read as months all fall on one day of the month."""
        if self.context.profile.date_order not in ("dmy", "mdy"):
            return
        found = {(one.month, one.day) for one in moments[present(moments)]}
        if len(found) > 2 and len(days := {day for _, day in found}) == 1 and max(days) <= 12:
            cause = say(
                "{column} has one date a month. Its day and month may be in the other order.",
                column=column.named,
            )
            self.context.query(cause, self.sheet.name)

    def _counted_days(self) -> Cells:
        (column,), start_s = self.block.all("day_number")[:1], self.context.start_s
        if start_s is None:
            raise self.unclear(
                say("{column} counts days, and nothing gives day 0.", column=column.named), "start", ANY_TIME
            )
        start = clock.local(start_s, self.context.zone)
        self.use(column, say("days since {time}", time=f"{start:%Y-%m-%d %H:%M}"))
        counts, causes = self.numbers(column)
        self._spoil(causes, "day")
        return each_distinct(counts.astype(object), lambda count: start + timedelta(days=count))[0]

    def _joined_parts(self) -> Cells:
        """A year or a month may be written only where it changes."""
        parts = {}
        for role in DATE_PARTS:
            if column := self.block.get(role):
                self.use(column, say("the {role}", role=term(role)))
                own, causes = self.numbers(column)
                self._spoil(causes, role)
                parts[role] = pd.Series(own).ffill() if role in ("year", "month") else pd.Series(own)
        if not {"year", "month", "day"} <= parts.keys():
            raise self.unclear(say("a date in parts needs a year, a month and a day."))
        if (parts["year"] < 1000).any():
            raise self.unclear(
                say("{column} must give the year in full.", column=self.block.all("year")[0].named)
            )
        spelled = [
            None if np.isnan(y + m + d) else f"{y:g}-{m:g}-{d:g} {hour:g}:{minute:02g}"
            for y, m, d, hour, minute in pd.DataFrame(parts, columns=DATE_PARTS, dtype=float)
            .fillna({"hour": 0, "minute": 0})
            .to_numpy()
        ]
        moments, causes = self.moments(spelled)
        self._spoil(causes, "time")
        return moments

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
        """Return the time of a table that has no column of dates."""
        if self._repeats_its_points:
            raise self.unclear(say("the rows seem to be of several times, and no column gives them."))
        if self.context.time_s is not None:
            return clock.local(self.context.time_s, self.context.zone)
        for lines in (
            self.table.titles,
            [self.sheet.name],
            [notes.name_as_words(self.context.file_name)],
        ):
            found = notes.stated_dates(lines)
            if len(found) == 1 and (moment := self.moments(found)[0][0]):
                self.understand(say("The readings are of {time}.", time=f"{moment:%Y-%m-%d %H:%M}"))
                return moment
            if found:
                break
        raise self.unclear(say("the readings have no one date."), "time", ANY_TIME)

    @property
    def _repeats_its_points(self) -> bool:
        """Whether most rows repeat the point of an earlier row, so that one time cannot serve them all."""
        has_names = any(column.role in ("drive", "section", "point", "kind") for column in self.block.keys)
        is_sighted = any(column.role not in MOVED_ROLES for column in self._measured)  # sights are repeated
        is_by_day = any(column.date for column in self._measured)
        repeats = pd.Series(self.places[self.has_numbers]).duplicated()
        return repeats.sum() > 1 and repeats.mean() > 0.5 and not (is_by_day or (is_sighted and has_names))
