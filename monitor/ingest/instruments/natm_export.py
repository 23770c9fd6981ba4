"""The section export of Japanese NATM survey systems, which its headings identify.

It does not say so, but its values are totals in mm, negative means closing, and unused channels hold 0.
"""

import re
from collections.abc import Iterator

from monitor.chainage import Chainage, normalise_text
from monitor.ingest.cells.numbers import cell_text, looks_numeric
from monitor.ingest.cells.sheet import Cells, Sheet
from monitor.ingest.context import Context
from monitor.ingest.format_contract import ExportFormat, ProfiledSheet
from monitor.kinds import CONVERGENCE, CROWN, SETTLEMENT
from monitor.phrases import say
from monitor.settings.profile import ColumnUse, Role

HEADINGS_WITHIN_ROWS = 20  # a short table about the section stands above them

_SECTION_HEADING, _CROWN_HEADING = "TD(m)", "沈下量1"  # TD is the distance from the portal
_KEY_ROLES: dict[str, Role] = {
    "計測日時": "time",
    _SECTION_HEADING: "section",
    "実TD": "section_chainage",
    "切羽TD": "face_chainage",
}
_CHANNEL_KINDS = {_CROWN_HEADING: CROWN, "沈下量[2-9]": SETTLEMENT, "[変变]位量[A-Z]": CONVERGENCE}


def _headings(sheet: Sheet, row: int) -> list[str]:
    return [normalise_text(cell_text(cell)) for cell in sheet.cells[row]]


def _heading_rows(sheet: Sheet) -> list[int]:
    rows = range(min(len(sheet.cells), HEADINGS_WITHIN_ROWS))
    return [row for row in rows if {*_KEY_ROLES, _CROWN_HEADING} <= {*_headings(sheet, row)}]


def _is_natm_export(sheet: Sheet, context: Context) -> bool:
    """Return whether a sheet has the export's headings, unless the user's profile lists its columns."""
    return not context.profile.columns and bool(_heading_rows(sheet))


def _prepare(sheet: Sheet, context: Context) -> Iterator[ProfiledSheet]:
    """Yield the sheet, with its sections spelled as chainages, and a profile that gives every role."""
    row, columns = _heading_rows(sheet)[0], {}
    for heading, cells in zip(_headings(sheet, row), sheet.cells[row + 1 :].T, strict=True):
        columns[heading] = _column_use(heading, cells)
        if heading == _SECTION_HEADING:
            cells[:] = [_as_chainage(cell) for cell in cells]
    context.batch.record_assumption(
        sheet.name, say("A Japanese NATM section export. Channels that hold only 0 are unused.")
    )
    fixed = {
        "columns": columns,
        "header_row": int(sheet.row_numbers[row]),
        "sign": context.profile.sign or "negative",
    }
    yield ProfiledSheet(sheet, context.profile.model_copy(update=fixed))


def _column_use(heading: str, cells: Cells) -> ColumnUse:
    kind = next((kind for pattern, kind in _CHANNEL_KINDS.items() if re.fullmatch(pattern, heading)), None)
    if kind and any(looks_numeric(cell) and cell_text(cell).strip("-0.") for cell in cells):
        return ColumnUse(role="total", point=heading, kind=kind.name, unit="mm")
    return ColumnUse(role=_KEY_ROLES.get(heading, "ignore"))


def _as_chainage(cell: object) -> object:
    """Return metres from the portal as a section's name: 30 is K0+030.0."""
    if not re.fullmatch(r"\d+(\.\d+)?", cell_text(cell)):
        return cell
    name = str(Chainage("K", float(cell_text(cell))))
    return name if "." in name else f"{name}.0"


NATM_EXPORT = ExportFormat(recognises=_is_natm_export, prepare=_prepare)
