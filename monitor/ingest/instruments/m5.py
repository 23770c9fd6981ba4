"""Trimble and Zeiss M5, from a DiNi level or a total station: a record is a line of fields between bars."""

import re
from collections.abc import Iterator
from datetime import timedelta

from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.context import Context
from monitor.ingest.format_contract import Sight, SurveyFormat
from monitor.ingest.instruments.sights import FOOT_M, hold_line
from monitor.phrases import say

# A record has the format, an address, a label, three values, and what follows the last bar.
_RECORD_FIELDS = 7
_LABEL_IN_LINE = slice(21, 48)  # the label's text, after its type
_METRES_PER_UNIT = {"m": 1.0, "ft": FOOT_M, "in": FOOT_M / 12}
_TIME_OF_DAY = re.compile(r"([01]\d|2[0-3]):([0-5]\d):([0-5]\d)")


def _metres(field: str | None) -> float:
    """Return the length in a field such as "Z  100.1234 m", or NaN if there is no field."""
    if field is None:
        return float("nan")
    if not (length := re.fullmatch(r"\w+ +([+-]?\d+\.\d+) +(m|ft|in) *", field)):
        raise UnreadableError(say("'{word}' is not a length", word=field.strip()))
    return float(length[1]) * _METRES_PER_UNIT[length[2]]


def _time_of_day(text: str) -> timedelta | None:
    match = _TIME_OF_DAY.search(text)
    return timedelta(hours=int(match[1]), minutes=int(match[2])) if match else None


def _read_sights(lines: list[str], context: Context) -> Iterator[Sight]:
    # A height has no time of its own. It takes that of the sight before it, or else of the first sight.
    times = (_time_of_day(line[_LABEL_IN_LINE]) for line in lines)
    of_day = next((time for time in times if time is not None), None)
    for row, line in enumerate(lines, 1):
        fields = line.strip().split("|")
        try:
            if len(fields) >= _RECORD_FIELDS:
                if (time := _time_of_day(fields[2][12:])) is not None:  # it follows the point's name
                    of_day = time
                yield from _read_record(row, fields, of_day, context)
            elif line.strip() and line.strip() != "END":
                raise UnreadableError(say("it is not a whole M5 record"))
        except ValueError as error:
            hold_line(context, row, line, error)


def _read_record(row: int, fields: list[str], of_day: timedelta | None, context: Context) -> Iterator[Sight]:
    """Yield the sight in a record, if it is of a levelled height (KD1) or of a surveyed point (PI)."""
    label, values = fields[2], {field[:2].strip(): field for field in fields[3:6]}
    is_levelled = label.startswith("KD1") and "Z" in values and "Sh" not in values  # Sh closes a line
    is_surveyed = label.startswith("PI") and bool(label[4:].strip()) and bool({"Z", "SD"} & {*values})
    if not (is_levelled or is_surveyed):
        return
    if "#####" in label:
        context.batch.record_assumption(
            "", say("Sights marked ##### were rejected in the field, and are left out.")
        )
        return
    name = label[4:12].strip() if is_levelled else _TIME_OF_DAY.sub(" ", label[4:]).strip().rpartition(" ")[2]
    if not name:
        raise UnreadableError(say("it names no point"))
    x_m, y_m, z_m = (_metres(values.get(axis)) for axis in "YXZ")  # Y is the easting
    yield Sight(row, name, x_m, y_m, z_m, time_of_day=of_day, failed=x_m == y_m == z_m == 0)


M5 = SurveyFormat(name="Trimble M5", start=re.compile(r"\s*For[ _]M5\|"), read_sights=_read_sights)
