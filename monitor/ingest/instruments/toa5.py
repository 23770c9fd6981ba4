"""Campbell Scientific TOA5 files: a table with four heading lines and a column a channel."""

from dataclasses import replace

from monitor.ingest.cells.headings import meaning
from monitor.ingest.cells.numbers import text
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.context import Context, UnrecognisedError
from monitor.settings.profile import ColumnUse

_OVER_RANGE = ("INF", "-INF", "7999", "-7999", "6999", "-6999")


def is_toa5(sheet: Sheet) -> bool:
    return len(sheet.cells) >= 4 and sheet.cells.shape[1] > 1 and sheet.cells[0, 0] == "TOA5"


def as_table(sheet: Sheet, context: Context) -> tuple[Sheet, Context]:
    """The channels that the profile names; or, for a stated section, every channel with a unit of length."""
    profile, channels = context.profile, [text(cell) for cell in sheet.cells[1]]
    context.batch.understand("", "A Campbell TOA5 file.")
    context.batch.names = [channel for channel in channels if channel not in ("", "TIMESTAMP", "RECORD")]
    columns = {}
    for channel, written_unit in zip(channels, sheet.cells[2], strict=True):
        unit, use = meaning(f"({text(written_unit)})").unit, profile.points.get(channel)
        given: dict[str, object] = {"role": "time" if channel == "TIMESTAMP" else "ignore"}
        if use or (unit and profile.section and not profile.points):
            given = {"role": "total", "point": channel} | (use.model_dump(exclude_none=True) if use else {})
            given["unit"] = unit if unit in ("mm", "cm", "m") else None
        columns[channel] = ColumnUse.model_validate(given)
    if all(use.role in ("time", "ignore") for use in columns.values()):
        cause = (
            "none of its channels is mapped to a point. Map them in an import profile; --dry-run drafts one."
        )
        raise UnrecognisedError(context.told(cause, row=2))
    kept = [1, *range(4, len(sheet.cells))]
    cells = sheet.cells[kept]
    for mark in _OVER_RANGE:
        cells[cells == mark] = f"{mark}, over range"
    table = Sheet(
        "",
        cells,
        sheet.row_numbers[kept],
        widths=None if sheet.widths is None else sheet.widths[kept],
        cut_short=sheet.cut_short,
    )
    return table, replace(
        context, profile=profile.model_copy(update={"columns": columns, "header_row": 2, "points": {}})
    )
