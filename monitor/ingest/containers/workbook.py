"""Read the sheets of an xlsx, xls or ods workbook, with calamine."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from monitor.errors import InputError
from monitor.ingest.cells.sheet import MergedRange, Sheet
from monitor.ingest.containers.unsupported import OLE_START, identify_unsupported
from monitor.ingest.containers.workbook_scan import SheetScan, scan_workbook
from monitor.ingest.context import MAX_CELLS, Context
from monitor.ingest.format_contract import ContainerFormat
from monitor.phrases import say, verbatim

OFFSET_1904_D = 1462  # from a spreadsheet's usual day 0 to that of one which counts from 1904
_ZIP_START = b"PK\x03\x04"


def _is_workbook(content: bytes) -> bool:
    """Return whether a file starts as a workbook does, and is no document or archive that starts alike."""
    return content.startswith((_ZIP_START, OLE_START)) and identify_unsupported(content) is None


def _read_workbook(content: bytes, context: Context) -> list[Sheet]:
    """Return every sheet, hidden ones too. Raises InputError if the workbook cannot be opened."""
    try:
        return list(_sheets(content, context))
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        cause = (
            say("the workbook has a password. Save it without one.")
            if "password" in str(error).lower()
            else say("the workbook is damaged. Save it again.")
        )
        raise context.refusal(cause.with_hint(verbatim(f"({str(error)[:80]})"))) from None


def _sheets(content: bytes, context: Context) -> Iterator[Sheet]:
    book_scan = scan_workbook(content, context)
    book, cell_count = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0
    for entry in book.sheets_metadata:
        source, scan = book.get_sheet_by_name(entry.name), book_scan.sheets.get(entry.name, SheetScan())
        last_row, last_column = source.end or (-1, -1)
        height, width = max(last_row + 1, scan.rows), max(last_column + 1, scan.columns)
        if (cell_count := cell_count + height * width) > MAX_CELLS:
            raise context.too_many_cells()
        grid = np.full((height, width), None, object)
        for index, row in enumerate(source.to_python(skip_empty_area=False) if source.end else ()):
            grid[index, : len(row)] = [_as_cell(value) for value in row]
        for position, fault in scan.faults.items():
            grid[position] = fault
        yield Sheet(
            entry.name,
            grid,
            row_numbers=np.arange(1, height + 1),
            merged=[MergedRange(*first, *last) for first, last in source.merged_cell_ranges or ()],
            hidden=entry.visible != SheetVisibleEnum.Visible,
            serial_offset_d=OFFSET_1904_D if book_scan.counts_from_1904 else 0,
        )


def _as_cell(value: Any) -> Any:
    """Return one of calamine's values as a type that a Sheet allows."""
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, bool):
        return str(value).upper()
    return float(value) if isinstance(value, int) else value


WORKBOOK = ContainerFormat(recognises=_is_workbook, read_sheets=_read_workbook)
