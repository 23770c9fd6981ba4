"""Exports that state neither unit nor sign, but whose headings identify the system that wrote them."""

import re
from dataclasses import replace

from monitor.chainage import Chainage, tidy
from monitor.ingest.cells.numbers import looks_numeric, text
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.context import Context
from monitor.phrases import say
from monitor.settings.profile import ColumnUse

_NATM_KEYS = {"計測日時": "time", "TD(m)": "section", "実TD": "section_chainage", "切羽TD": "face_chainage"}


def with_vendor_profile(sheet: Sheet, context: Context) -> Context:
    """The section export of Japanese NATM survey systems: mm, negative closing, and 0 in unused channels."""
    for row in range(min(len(sheet.cells), 20)) if not context.profile.columns else ():
        headings = [tidy(text(cell)) for cell in sheet.cells[row]]
        if not {*_NATM_KEYS, "沈下量1"} <= {*headings}:
            continue
        columns = {}
        for heading, cells in zip(headings, sheet.cells[row + 1 :].T, strict=True):
            use = {"role": _NATM_KEYS.get(heading, "ignore")}
            in_use = any(looks_numeric(cell) and text(cell).strip("-0.") for cell in cells)
            if re.fullmatch("[変变]位量[A-Z]|沈下量[1-9]", heading) and in_use:
                kind = (
                    "crown" if heading == "沈下量1" else "settlement" if heading[0] == "沈" else "convergence"
                )
                use = {"role": "total", "point": heading, "kind": kind, "unit": "mm"}
            elif heading == "TD(m)":  # metres from the portal
                cells[:] = [_as_chainage(cell) for cell in cells]
            columns[heading] = ColumnUse.model_validate(use)
        context.batch.understand(
            sheet.name, say("A Japanese NATM section export. Channels that hold only 0 are unused.")
        )
        known = {
            "columns": columns,
            "header_row": int(sheet.row_numbers[row]),
            "sign": context.profile.sign or "negative",
        }
        return replace(context, profile=context.profile.model_copy(update=known))
    return context


def _as_chainage(cell: object) -> object:
    if not re.fullmatch(r"\d+(\.\d+)?", text(cell)):
        return cell
    name = str(Chainage("K", float(text(cell))))
    return name if "." in name else f"{name}.0"
