"""Times are whole seconds since 1970 in UTC; people read and write them in the site's zone."""

import time
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from monitor.errors import InputError
from monitor.phrases import say

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
FIRST_YEAR, LAST_YEAR = 1900, 2200  # a year outside these is mistyped


def now_s() -> int:
    """Return the present time. All code asks here, so that a test can set the clock."""
    return int(time.time())


def seconds(moment: datetime, zone: ZoneInfo) -> int:
    """Return a date and time as seconds since 1970. One without a zone is taken to be in `zone`."""
    return round(((moment if moment.tzinfo else moment.replace(tzinfo=zone)) - EPOCH).total_seconds())


def day_start_s(day: date, zone: ZoneInfo) -> int:
    """Return the midnight at which a day starts in a zone."""
    return seconds(datetime(day.year, day.month, day.day), zone)


def local(time_s: float, zone: ZoneInfo) -> datetime:
    """Return a time as a zone's clocks show it."""
    # Not fromtimestamp: on Windows it fails before 1970.
    return (EPOCH + timedelta(seconds=round(time_s))).astimezone(zone)


def iso(time_s: float | None, zone: ZoneInfo) -> str | None:
    """Return a time as ISO 8601 with the zone's offset, for JSON."""
    return None if time_s is None else local(time_s, zone).isoformat()


def minute_text(time_s: float, zone: ZoneInfo) -> str:
    """Return a time to the minute, for people."""
    return local(time_s, zone).strftime("%Y-%m-%d %H:%M")


def parse(given: str | datetime, zone: ZoneInfo) -> int:
    """Read a time given as an option or typed in a form."""
    try:
        moment = given if isinstance(given, datetime) else datetime.fromisoformat(given.strip())
    except ValueError:
        raise InputError(
            say("'{text}' is not a time. Write it as 2024-05-06 or '2024-05-06 08:30'.", text=str(given))
        ) from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise InputError(say("'{text}' is not between the years 1900 and 2200.", text=str(given)))
    return seconds(moment, zone)


def parse_day(given: str | None) -> date | None:
    """Read a date given as an option or typed in a form. None stays None."""
    return None if given is None else local(parse(given, ZoneInfo("UTC")), ZoneInfo("UTC")).date()
