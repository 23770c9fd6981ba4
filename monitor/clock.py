"""Times are whole seconds since 1970 in UTC; people read and write them in the site's zone."""

import time
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from monitor.errors import InputError
from monitor.phrases import say

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def now_s() -> int:
    return int(time.time())


def seconds(moment: datetime, zone: ZoneInfo) -> int:
    """A time without a zone is site time."""
    return round(((moment if moment.tzinfo else moment.replace(tzinfo=zone)) - EPOCH).total_seconds())


def day_start_s(day: date, zone: ZoneInfo) -> int:
    return seconds(datetime(day.year, day.month, day.day), zone)


def local(time_s: float, zone: ZoneInfo) -> datetime:
    # Not fromtimestamp: on Windows it fails before 1970.
    return (EPOCH + timedelta(seconds=round(time_s))).astimezone(zone)


def iso(time_s: float | None, zone: ZoneInfo) -> str | None:
    return None if time_s is None else local(time_s, zone).isoformat()


def shown(time_s: float, zone: ZoneInfo) -> str:
    return local(time_s, zone).strftime("%Y-%m-%d %H:%M")


def parse(given: str | datetime, zone: ZoneInfo) -> int:
    """Read a time given as an option or typed in a form."""
    try:
        moment = given if isinstance(given, datetime) else datetime.fromisoformat(given.strip())
    except ValueError:
        raise InputError(
            say("'{text}' is not a time. Write it as 2024-05-06 or '2024-05-06 08:30'.", text=str(given))
        ) from None
    if not 1900 <= moment.year <= 2200:
        raise InputError(say("'{text}' is not between the years 1900 and 2200.", text=str(given)))
    return seconds(moment, zone)


def parse_day(given: str | None) -> date | None:
    return None if given is None else local(parse(given, ZoneInfo("UTC")), ZoneInfo("UTC")).date()
