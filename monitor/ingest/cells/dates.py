"""Dates and times as people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

from monitor.chainage import tidy
from monitor.ingest.cells.numbers import UnreadableError, is_blank
from monitor.phrases import say

_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIALS = (18_264, 73_051)  # the years 1950 to 2099
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ERAS = {"令和": 2018, "平成": 1988}
_KOREAN = str.maketrans("년월일", "年月日")
_CLOCK = re.compile(
    r"(?P<half>上午|下午|午前|午後)? ?(?<!\d)(?P<h>\d{1,2})[:时時点]"
    r"(?:(?P<m>\d{1,2})[:分]?(?:(?P<s>\d{1,2})(?:[.,]\d+)?秒?)?)?"
    r" ?(?P<half2>[ap]\.?m\.?)? ?(?P<zone>z|(?:utc|gmt)(?![+-])|(?:utc|gmt)?[+-]\d{1,2}(?::?\d{2})?)?$"
)
_WEEKDAY = re.compile(
    r"\(?(星期.|周.|.曜日|\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?,?)\)?|\([月火水木金土日]\)"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年 ]) ?(\d{1,2}) ?[-/.月 ] ?(\d{1,4})[日号.]?")


_NO_DATE = say("'{cell}' is not a date")
_NO_TIME_OF_DAY = say("'{cell}' is not a time of day")


class AmbiguousDateError(ValueError):
    """Its arguments are a cell that could be read in more than one order, or two that disagree."""


def _split(cell: str) -> tuple[str, re.Match[str] | None]:
    plain = _WEEKDAY.sub("", tidy(cell).lower().translate(_KOREAN).removeprefix("=").strip("'\"")).strip()
    clock = _CLOCK.search(plain)
    return (plain[: clock.start()].rstrip("t ,_") if clock else plain), clock


def date_order(cells: Iterable[Any]) -> str | None:
    """The order that the cells prove, or None where every one starts with its year."""
    proofs, doubtful = {}, None
    for cell in cells:
        if (
            not isinstance(cell, str)
            or cell[:4].isdigit()
            or not (match := _NUMERIC.fullmatch(_split(cell)[0]))
        ):
            continue
        first, mark, second, third = match.groups()
        if len(first) == 4 or mark == "年":
            continue
        if len(third) < 4:
            raise AmbiguousDateError(cell)  # 21/05/23 is a date in three orders
        if int(first) > 12 >= int(second):
            proofs["dmy"] = cell
        elif int(second) > 12 >= int(first):
            proofs["mdy"] = cell
        elif int(first) != int(second):
            doubtful = doubtful or cell
    if len(proofs) > 1 or (doubtful and not proofs):
        raise AmbiguousDateError(*(proofs.values() or [doubtful]))
    return next(iter(proofs), None)


def moment(cell: Any, order: str | None, serial_offset_d: int = 0) -> datetime | None:
    """Return None for a blank, and raise ValueError for anything else that is not a date."""
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, float):
        return _from_number(cell + serial_offset_d * (cell <= _SERIALS[1]))
    if not isinstance(cell, str):
        raise UnreadableError(_NO_DATE)
    if len(cell) >= 10 and cell[4] == cell[7] == "-" and cell[10:11] in " T" and cell[13:14] in ":":
        try:
            return datetime.fromisoformat(cell)
        except ValueError:
            pass
    if is_blank(cell):
        return None
    day, clock = _split(cell)
    if not clock and re.fullmatch(r"\d{5}([.,]\d+)?|\d{8}|\d{12}|\d{14}", day):
        return _from_number(float(day.replace(",", ".")))
    if compact := re.fullmatch(r"(\d{8})t(\d{6})", day):
        return _from_number(float(compact[1] + compact[2]))
    try:
        found = datetime.combine(date(*_year_month_day(day, order)), _time(clock) if clock else time())
        return found + timedelta(days=_is_end_of_day(clock))
    except ValueError:
        raise UnreadableError(_NO_DATE) from None


def looks_like_date(cell: Any) -> bool:
    for order in ("dmy", "mdy"):
        try:
            return moment(cell, order) is not None
        except ValueError:
            continue
    return False


def time_of_day(cell: Any) -> timedelta | None:
    """A cell of a separate time column. None for a blank."""
    if isinstance(cell, datetime):
        cell = cell.time()
    elif is_blank(cell):
        return None
    elif isinstance(cell, str) and re.fullmatch(r"([01]\d|2[0-3])[0-5]\d", cell):
        cell = time(int(cell[:2]), int(cell[2:]))
    elif isinstance(cell, str) and re.fullmatch(r"0([.,]\d+)?", cell):
        cell = float(cell.replace(",", "."))
    elif isinstance(cell, str) and not (parts := _split(cell))[0] and parts[1] and not parts[1]["zone"]:
        cell = timedelta(days=1) if _is_end_of_day(parts[1]) else _time(parts[1])
    if isinstance(cell, timedelta):
        return cell
    if isinstance(cell, time):
        return timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=round(cell.second + cell.microsecond / 1e6)
        )
    if isinstance(cell, float) and 0 <= cell < 1:
        return timedelta(seconds=round(cell * 86_400))
    raise UnreadableError(_NO_TIME_OF_DAY)


def _from_number(value: float) -> datetime:
    if _SERIALS[0] <= value <= _SERIALS[1]:
        # Serials are often saved to five or six decimals, which is no finer than a second.
        seconds = value * 86_400
        whole_minute = round(seconds / 60) * 60
        return _SERIAL_ZERO + timedelta(
            seconds=whole_minute if abs(seconds - whole_minute) < 0.9 else round(seconds)
        )
    digits = f"{value:.0f}"
    if value.is_integer() and len(digits) in (8, 12, 14) and digits[:2] in ("19", "20"):
        try:
            return datetime.strptime(digits.ljust(14, "0"), "%Y%m%d%H%M%S")
        except ValueError:
            pass
    raise UnreadableError(_NO_DATE)


def _year_month_day(day: str, order: str | None) -> tuple[int, int, int]:
    if era := re.fullmatch(r"(令和|平成) ?(\d{1,2}|元)(年.*)", day):
        day = f"{_ERAS[era[1]] + int(era[2].replace('元', '1'))}{era[3]}"
    if re.fullmatch(r"\d{8}", day):
        return int(day[:4]), int(day[4:6]), int(day[6:])
    if match := _NUMERIC.fullmatch(day):
        order = "ymd" if len(match[1]) == 4 or match[2] == "年" else order or "dmy"
        fields = dict(zip(order, (int(match[1]), int(match[3]), int(match[4])), strict=True))
        return _full_year(fields["y"]), fields["m"], fields["d"]
    words, numbers = re.findall(r"[a-z]{3,}", day), re.findall(r"\d+", day)
    if len(words) == 1 and len(numbers) == 2:
        year, number = numbers if len(numbers[0]) == 4 else numbers[::-1]
        return _full_year(int(year)), _MONTHS.index(words[0][:3]) + 1, int(number)
    raise ValueError(day)


def _full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 70 else 1900)


def _is_end_of_day(clock: re.Match[str] | None) -> bool:
    """Return whether this is 24:00, which loggers write for the next midnight."""
    return clock is not None and clock["h"] == "24" and not int(clock["m"] or 0) and not int(clock["s"] or 0)


def _time(clock: re.Match[str]) -> time:
    hour, half, zone = 0 if _is_end_of_day(clock) else int(clock["h"]), clock["half"] or clock["half2"], None
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half[0] == "p" or half in ("下午", "午後"))
    if clock["zone"]:
        offset = re.search(r"([+-])(\d{1,2}):?(\d{2})?$", clock["zone"])
        minutes = int(offset[1] + "1") * (60 * int(offset[2]) + int(offset[3] or 0)) if offset else 0
        zone = timezone(timedelta(minutes=minutes))
    return time(hour, int(clock["m"] or 0), int(clock["s"] or 0), tzinfo=zone)
