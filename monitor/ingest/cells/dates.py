"""Dates and times as people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

from monitor.chainage import normalise_text
from monitor.ingest.cells.numbers import UnreadableError, is_blank
from monitor.phrases import say
from monitor.terms import DAY_S

# A spreadsheet stores a date as a serial: the number of days since _SERIAL_ZERO.
FIRST_SERIAL, LAST_SERIAL = 18_264, 73_051  # the years 1950 to 2099; any other number is no date
SERIAL_ROUNDING_S = 0.9  # serials are often saved to five decimals, so a time this near a minute is on it
LAST_EPOCH_YEAR = 1904  # a spreadsheet dates a bare time of day on its own day 0, in this year or before
CENTURY_PIVOT = 70  # a year of two digits is of the 1900s from here on
MAX_DATE_CHARS = 40  # a date shows its numbers within so many characters; a longer cell is a note
MONTHS_A_YEAR = 12

_SERIAL_ZERO = datetime(1899, 12, 30)
_YEAR_DIGITS = 4
_CENTURY_YEARS = 100
_HALF_DAY_H = 12
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_YEAR_BEFORE_ERA = {"令和": 2018, "平成": 1988}
_KOREAN = str.maketrans("년월일", "年月日")
_CLOCK = re.compile(
    r"(?P<half>上午|下午|午前|午後)? ?(?<!\d)(?P<h>\d{1,2})[:时時点]"
    r"(?:(?P<m>\d{1,2})[:分]?(?:(?P<s>\d{1,2})(?:[.,]\d+)?秒?)?)?"
    r" ?(?P<latin_half>[ap]\.?m\.?)? ?(?P<zone>z|(?:utc|gmt)(?![+-])|(?:utc|gmt)?[+-]\d{1,2}(?::?\d{2})?)?$"
)
_WEEKDAY = re.compile(
    r"\(?(星期.|周.|.曜日|\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?,?)\)?|\([月火水木金土日]\)"
)
_NUMERIC_DATE = re.compile(r"(\d{1,4}) ?([-/.年 ]) ?(\d{1,2}) ?[-/.月 ] ?(\d{1,4})[日号.]?")


_NOT_A_DATE = say("'{cell}' is not a date")
_NOT_A_TIME_OF_DAY = say("'{cell}' is not a time of day")


class AmbiguousDateError(ValueError):
    """The order of day and month is unclear. The arguments are a cell, or two cells that disagree."""


def _split_date_and_clock(cell: str) -> tuple[str, re.Match[str] | None]:
    """Return the date in a cell without its weekday, and the time of day that follows it, if any."""
    plain = _WEEKDAY.sub(
        "", normalise_text(cell).lower().translate(_KOREAN).removeprefix("=").strip("'\"")
    ).strip()
    clock = _CLOCK.search(plain)
    return (plain[: clock.start()].rstrip("t ,_") if clock else plain), clock


def infer_date_order(cells: Iterable[Any]) -> str | None:
    """Return "dmy" or "mdy" if the cells prove it, or None where the order makes no difference.

    Raises AmbiguousDateError where it makes one and they prove neither order, or both.
    """
    proofs, ambiguous_cell = {}, None
    for cell in cells:
        if (
            not isinstance(cell, str)
            or cell[:_YEAR_DIGITS].isdigit()
            or not (match := _NUMERIC_DATE.fullmatch(_split_date_and_clock(cell)[0]))
        ):
            continue
        first, mark, second, third = match.groups()
        if len(first) == _YEAR_DIGITS or mark == "年":
            continue
        if len(third) < _YEAR_DIGITS:
            raise AmbiguousDateError(cell)  # 21/05/23 is a date in three orders
        if int(first) > MONTHS_A_YEAR >= int(second):
            proofs["dmy"] = cell
        elif int(second) > MONTHS_A_YEAR >= int(first):
            proofs["mdy"] = cell
        elif int(first) != int(second):
            ambiguous_cell = ambiguous_cell or cell
    if len(proofs) > 1 or (ambiguous_cell and not proofs):
        raise AmbiguousDateError(*(proofs.values() or [ambiguous_cell]))
    return next(iter(proofs), None)


def parse_datetime(cell: Any, order: str | None, serial_offset_d: int = 0) -> datetime | None:
    """Return a cell's date and time, or None for a blank. Raises ValueError for anything else.

    `order` is that of day, month and year, such as "dmy", for a date that does not start with its year.
    """
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, float):
        return _from_number(cell + serial_offset_d * (cell <= LAST_SERIAL))
    if not isinstance(cell, str):
        raise UnreadableError(_NOT_A_DATE)
    # ISO 8601 is tried first, because a large plain file has nothing else.
    if (
        len(cell) >= len("YYYY-MM-DD")
        and cell[4] == cell[7] == "-"
        and cell[10:11] in " T"
        and cell[13:14] in ":"
    ):
        try:
            return datetime.fromisoformat(cell)
        except ValueError:
            pass
    return None if is_blank(cell) else _from_text(cell, order)


def _from_text(cell: str, order: str | None) -> datetime:
    day, clock = _split_date_and_clock(cell)
    if not clock and re.fullmatch(r"\d{5}([.,]\d+)?|\d{8}|\d{12}|\d{14}", day):
        return _from_number(float(day.replace(",", ".")))
    if compact := re.fullmatch(r"(\d{8})t(\d{6})", day):
        return _from_number(float(compact[1] + compact[2]))
    try:
        moment = datetime.combine(date(*_year_month_day(day, order)), _clock_time(clock) if clock else time())
        return moment + timedelta(days=_is_end_of_day(clock))
    except ValueError:
        raise UnreadableError(_NOT_A_DATE) from None


def is_written_as_date(cell: Any) -> bool:
    """Return whether a cell is written as a date. A bare number is not, though it may stand for one."""
    if isinstance(cell, date):
        return cell.year > LAST_EPOCH_YEAR
    return (
        isinstance(cell, str)
        and len(re.findall(r"\d+", cell[:MAX_DATE_CHARS])) > 1
        and not re.fullmatch(r"[-+]?\d*[.,]?\d*", cell)
        and looks_like_date(cell)
    )


def looks_like_date(cell: Any) -> bool:
    """Return whether a cell can be read as a date in some order. A number such as 45000 can."""
    for order in ("dmy", "mdy"):
        try:
            return parse_datetime(cell, order) is not None
        except ValueError:
            continue
    return False


def parse_time_of_day(cell: Any) -> timedelta | None:
    """Return the time since midnight in a cell such as 8:30, 0830 or 0.354, or None for a blank."""
    if isinstance(cell, datetime):
        cell = cell.time()
    elif is_blank(cell):
        return None
    elif isinstance(cell, str) and re.fullmatch(r"([01]\d|2[0-3])[0-5]\d", cell):
        cell = time(int(cell[:2]), int(cell[2:]))
    elif isinstance(cell, str) and re.fullmatch(r"0([.,]\d+)?", cell):
        cell = float(cell.replace(",", "."))
    elif isinstance(cell, str):
        day, clock = _split_date_and_clock(cell)
        if clock and not (day or clock["zone"]):
            cell = timedelta(days=1) if _is_end_of_day(clock) else _clock_time(clock)
    if isinstance(cell, timedelta):
        return cell
    if isinstance(cell, time):
        return timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=round(cell.second + cell.microsecond / 1e6)
        )
    if isinstance(cell, float) and 0 <= cell < 1:
        return timedelta(seconds=round(cell * DAY_S))
    raise UnreadableError(_NOT_A_TIME_OF_DAY)


def _from_number(value: float) -> datetime:
    """Return the date of a spreadsheet's serial, or of digits such as 20240506 or 202405060830."""
    if FIRST_SERIAL <= value <= LAST_SERIAL:
        seconds = value * DAY_S
        whole_minute = round(seconds / 60) * 60
        return _SERIAL_ZERO + timedelta(
            seconds=whole_minute if abs(seconds - whole_minute) < SERIAL_ROUNDING_S else round(seconds)
        )
    digits = f"{value:.0f}"
    if value.is_integer() and len(digits) in (8, 12, 14) and digits[:2] in ("19", "20"):
        try:
            return datetime.strptime(digits.ljust(14, "0"), "%Y%m%d%H%M%S")
        except ValueError:
            pass
    raise UnreadableError(_NOT_A_DATE)


def _year_month_day(day: str, order: str | None) -> tuple[int, int, int]:
    if era := re.fullmatch(r"(令和|平成) ?(\d{1,2}|元)(年.*)", day):
        day = f"{_YEAR_BEFORE_ERA[era[1]] + int(era[2].replace('元', '1'))}{era[3]}"
    if re.fullmatch(r"\d{8}", day):
        return int(day[:4]), int(day[4:6]), int(day[6:])
    if match := _NUMERIC_DATE.fullmatch(day):
        order = "ymd" if len(match[1]) == _YEAR_DIGITS or match[2] == "年" else order or "dmy"
        fields = dict(zip(order, (int(match[1]), int(match[3]), int(match[4])), strict=True))
        return _full_year(fields["y"]), fields["m"], fields["d"]
    words, numbers = re.findall(r"[a-z]{3,}", day), re.findall(r"\d+", day)
    if (len(words), len(numbers)) == (1, 2):  # 6 May 2024, or 2024-May-06
        year, number = numbers if len(numbers[0]) == _YEAR_DIGITS else numbers[::-1]
        return _full_year(int(year)), _MONTHS.index(words[0][:3]) + 1, int(number)
    raise ValueError(day)


def _full_year(year: int) -> int:
    return year if year >= _CENTURY_YEARS else year + (2000 if year < CENTURY_PIVOT else 1900)


def _is_end_of_day(clock: re.Match[str] | None) -> bool:
    """Return whether this is 24:00, which loggers write for the next midnight."""
    return clock is not None and clock["h"] == "24" and not int(clock["m"] or 0) and not int(clock["s"] or 0)


def _clock_time(clock: re.Match[str]) -> time:
    hour = 0 if _is_end_of_day(clock) else int(clock["h"])
    half, zone = clock["half"] or clock["latin_half"], None
    if half and hour <= _HALF_DAY_H:
        hour = hour % _HALF_DAY_H + _HALF_DAY_H * (half[0] == "p" or half in ("下午", "午後"))
    if clock["zone"]:
        offset = re.search(r"([+-])(\d{1,2}):?(\d{2})?$", clock["zone"])
        minutes = int(offset[1] + "1") * (60 * int(offset[2]) + int(offset[3] or 0)) if offset else 0
        zone = timezone(timedelta(minutes=minutes))
    return time(hour, int(clock["m"] or 0), int(clock["s"] or 0), tzinfo=zone)
