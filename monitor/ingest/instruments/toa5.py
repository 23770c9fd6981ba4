"""Campbell Scientific TOA5 files: four heading lines, and then a column a channel.

The lines give the logger, and each channel's name, unit and processing. They come again wherever the
logger's program was changed.
"""

import re
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from monitor.ingest.cells.headings import parse_unit
from monitor.ingest.cells.numbers import cell_text
from monitor.ingest.cells.sheet import Sheet, flag_cells, is_present
from monitor.ingest.context import Context
from monitor.ingest.format_contract import ExportFormat, ProfiledSheet
from monitor.ingest.message_parts import NO_DATA_MARK
from monitor.phrases import say
from monitor.settings.profile import ColumnUse

HEADING_LINES = 4
_STATISTICS = {"Std", "Max", "Min"}  # of the samples in an interval
_TIME_AND_RECORD_UNITS = ("TS", "RN")
_NO_DATA = re.compile(r"[+-]?(INF|[67]999(\.0*)?)|-99999(\.0*)?")
_NOT_A_LENGTH = re.compile(r"(?i)m?v(olts?)?(/v)?|ma|hz|digits?|counts?|ohms?|deg.*|k?n|[km]pa")


def _is_toa5(sheet: Sheet, _: Context) -> bool:
    """Return whether a logger wrote this sheet."""
    return len(sheet.cells) >= HEADING_LINES and sheet.cells.shape[1] > 1 and sheet.cells[0, 0] == "TOA5"


def _split_programs(sheet: Sheet, context: Context) -> Iterator[ProfiledSheet]:
    """Yield a sheet for each of the logger's programs, with a profile that gives each channel's role."""
    context.batch.record_assumption("", say("A Campbell TOA5 file."))
    summer, winter = (datetime(2024, month, 1, tzinfo=context.zone).utcoffset() for month in (7, 1))
    if summer != winter and not context.profile.timezone:
        cause = say(
            "a logger usually keeps standard time all year. If so, its import profile needs that time zone."
        )
        context.warn(cause.with_hint(say("Set timezone in its profile.")))
    starts = np.flatnonzero(sheet.cells[:, 0] == "TOA5").tolist()
    for start, stop in zip(starts, [*starts[1:], len(sheet.cells)], strict=True):
        if stop - start > HEADING_LINES:
            yield _prepare_program(sheet, start, stop, context)


def _prepare_program(sheet: Sheet, start: int, stop: int, context: Context) -> ProfiledSheet:
    """Return the rows from `start` to `stop` under the channels' names, with codes for no data marked."""
    names, units, processing = (sheet.cells[start + n][is_present(sheet.cells[start + 1])] for n in (1, 2, 3))
    columns = {
        cell_text(name): _channel_use(cell_text(name), cell_text(unit), cell_text(process), context)
        for name, unit, process in zip(names, units, processing, strict=True)
    }
    context.batch.instrument_names = [
        cell_text(name) for name, unit in zip(names, units, strict=True) if unit not in _TIME_AND_RECORD_UNITS
    ]
    header_row = int(sheet.row_numbers[start + 1])
    if all(use.role in ("time", "ignore") for use in columns.values()):
        cause = say(
            "none of its channels is mapped to a point. Give their section, or map them in an import profile."
        ).with_hint(say("--dry-run drafts a profile."))
        context.batch.outcome.offered_options.add("section")
        raise context.refusal(cause, row=header_row)
    kept = [start + 1, *range(start + HEADING_LINES, stop)]
    cells = sheet.cells[kept]
    for index, name in enumerate(cells[0]):
        if cell_text(name) in columns and columns[cell_text(name)].role not in ("time", "ignore"):
            # The cells are floats if the file has been saved as a workbook.
            no_data = flag_cells(cells[:, index], lambda cell: _NO_DATA.fullmatch(str(cell)))
            cells[no_data, index] = [cell_text(code) + NO_DATA_MARK for code in cells[no_data, index]]
    table = Sheet(
        "",
        cells,
        sheet.row_numbers[kept],
        row_widths=None if sheet.row_widths is None else sheet.row_widths[kept],
        ends_mid_line=sheet.ends_mid_line and stop == len(sheet.cells),
    )
    stated = {"columns": columns, "header_row": header_row, "points": {}}
    return ProfiledSheet(table, context.profile.model_copy(update=stated))


def _channel_use(channel: str, written_unit: str, processing: str, context: Context) -> ColumnUse:
    """Return a channel's role.

    The channels that the profile names are read; or, for a stated section, all with a unit of length.
    """
    profile, unit = context.profile, parse_unit(written_unit)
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


TOA5 = ExportFormat(recognises=_is_toa5, prepare=_split_programs)
