"""Campbell Scientific TOA5 files: four heading lines, and then a column a channel."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

import numpy as np

from monitor.ingest.cells.headings import meaning
from monitor.ingest.cells.numbers import text
from monitor.ingest.cells.sheet import Sheet, flagged, present
from monitor.ingest.context import Context
from monitor.ingest.wording import NO_DATA_MARK
from monitor.phrases import say
from monitor.settings.profile import ColumnUse

HEADING_LINES = 4
_STATISTICS = {"Std", "Max", "Min"}  # of the samples in an interval
_NO_DATA = re.compile(r"[+-]?(INF|[67]999(\.0*)?)|-99999(\.0*)?")
_NOT_A_LENGTH = re.compile(r"(?i)m?v(olts?)?(/v)?|ma|hz|digits?|counts?|ohms?|deg.*|k?n|[km]pa")


def is_toa5(sheet: Sheet) -> bool:
    """Return whether a logger wrote this sheet."""
    return len(sheet.cells) >= HEADING_LINES and sheet.cells.shape[1] > 1 and sheet.cells[0, 0] == "TOA5"


def as_tables(sheet: Sheet, context: Context) -> Iterator[tuple[Sheet, Context]]:
    """Yield a sheet for each of the logger's programs, with a profile that gives each channel's role."""
    context.batch.understand("", say("A Campbell TOA5 file."))
    summer, winter = (datetime(2024, month, 1, tzinfo=context.zone).utcoffset() for month in (7, 1))
    if summer != winter and not context.profile.timezone:
        cause = say(
            "a logger usually keeps standard time all year. If so, its import profile needs that time zone."
        )
        context.warn(cause.hinted(say("Set timezone in its profile.")))
    starts = np.flatnonzero(sheet.cells[:, 0] == "TOA5").tolist()
    for start, stop in zip(starts, [*starts[1:], len(sheet.cells)], strict=True):
        if stop - start > HEADING_LINES:
            yield _program(sheet, start, stop, context)


def _program(sheet: Sheet, start: int, stop: int, context: Context) -> tuple[Sheet, Context]:
    names, units, processing = (sheet.cells[start + n][present(sheet.cells[start + 1])] for n in (1, 2, 3))
    columns = {
        text(name): _use(text(name), text(unit), text(process), context)
        for name, unit, process in zip(names, units, processing, strict=True)
    }
    context.batch.instrument_names = [
        text(name) for name, unit in zip(names, units, strict=True) if unit not in ("TS", "RN")
    ]
    header_row = int(sheet.row_numbers[start + 1])
    if all(use.role in ("time", "ignore") for use in columns.values()):
        cause = say(
            "none of its channels is mapped to a point. Give their section, or map them in an import profile."
        ).hinted(say("--dry-run drafts a profile."))
        context.batch.account.offered.add("section")
        raise context.refusal(cause, row=header_row)
    kept = [start + 1, *range(start + HEADING_LINES, stop)]
    cells = sheet.cells[kept]
    for index, name in enumerate(cells[0]):
        if text(name) in columns and columns[text(name)].role not in ("time", "ignore"):
            no_data = flagged(cells[:, index], _NO_DATA.fullmatch)
            cells[no_data, index] += NO_DATA_MARK
    table = Sheet(
        "",
        cells,
        sheet.row_numbers[kept],
        widths=None if sheet.widths is None else sheet.widths[kept],
        cut_short=sheet.cut_short and stop == len(sheet.cells),
    )
    stated = {"columns": columns, "header_row": header_row, "points": {}}
    return table, replace(context, profile=context.profile.model_copy(update=stated))


def _use(channel: str, written_unit: str, processing: str, context: Context) -> ColumnUse:
    """The channels that the profile names are read; or, for a stated section, all with a unit of length."""
    profile, unit = context.profile, meaning(f"({written_unit})").unit
    if written_unit == "TS" or channel in ("TIMESTAMP", "TMSTAMP"):
        return ColumnUse(role="time")
    mapped = profile.points.get(channel)
    if not mapped and {processing, channel.rpartition("_")[2]} & _STATISTICS:
        return ColumnUse(role="ignore")
    if not mapped and not (unit and profile.section and not profile.points):
        if unit and profile.points:
            context.query(
                say(
                    "channel {channel} is in {unit}, and is not in the profile. It is passed over.",
                    channel=channel,
                    unit=unit,
                )
            )
        return ColumnUse(role="ignore")
    if _NOT_A_LENGTH.fullmatch(written_unit):
        raise context.refusal(
            say(
                "channel {channel} is in {unit}, which is no length. Convert it to mm.",
                channel=channel,
                unit=written_unit,
            )
        )
    given = {"role": "total", "point": channel, "unit": unit}
    return ColumnUse.model_validate(given | (mapped.model_dump(exclude_none=True) if mapped else {}))
