"""What a file format must provide. There are three classes of format, by where they join the import.

    ContainerFormat   bytes -> sheets of cells, as in a workbook
    SurveyFormat      lines of text -> sights of named points, as from a total station or a level
    ExportFormat      a sheet -> tables whose columns' roles are known, as from a logger

formats.py lists the formats.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.context import Context
from monitor.settings.profile import Profile


@dataclass(frozen=True)
class ContainerFormat:
    """A format that holds sheets of cells, and says nothing of what they mean."""

    recognises: Callable[[bytes], bool]
    read_sheets: Callable[[bytes, Context], list[Sheet]]


@dataclass(frozen=True)
class Sight:
    """One observation of one point by a level or a total station. A coordinate not measured is NaN."""

    row: int  # the line of the file, counted from 1
    point: str
    x_m: float  # the easting
    y_m: float
    z_m: float  # the elevation
    moment: datetime | None = None
    time_of_day: timedelta | None = None  # where the record has no date
    failed: bool = False


@dataclass(frozen=True)
class SurveyFormat:
    """A survey instrument's text format. instruments/sights.py turns its sights into readings."""

    name: str  # as messages give it
    start: re.Pattern[str]  # matches the start of its files
    read_sights: Callable[[list[str], Context], Iterable[Sight]]


class ProfiledSheet(NamedTuple):
    """A sheet, and the import profile to read it with."""

    sheet: Sheet
    profile: Profile


@dataclass(frozen=True)
class ExportFormat:
    """A table that a logger or another program writes, in any container.

    `prepare` adds what the format fixes, such as the heading row and the columns' roles, to the profile of
    the context. It may split the sheet into several.
    """

    recognises: Callable[[Sheet, Context], bool]
    prepare: Callable[[Sheet, Context], Iterable[ProfiledSheet]]


FileFormat = ContainerFormat | SurveyFormat | ExportFormat
