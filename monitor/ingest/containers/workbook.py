"""xlsx, xls and ods to sheets."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from monitor.errors import InputError
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.context import MOST_CELLS, MOST_ROWS, MOST_UNPACKED_MB, Context
from monitor.ingest.wording import UNCALCULATED
from monitor.phrases import say, verbatim

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00"  # the DATEMODE record, near the start of the file
OFFSET_1904_D = 1462


def is_workbook(content: bytes) -> bool:
    return content.startswith(_SIGNATURES)


@dataclass
class _Survey:
    """A sheet's size, known before calamine lays it out as a full rectangle; and what calamine drops."""

    rows: int = 0
    columns: int = 0
    # Error cells, and formulas with no result.
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)
    has_results: bool = False  # some formula has another result than 0

    def reach(self, rows: int, columns: int, context: Context) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)
        if self.rows > MOST_ROWS or self.rows * self.columns > MOST_CELLS:
            raise context.too_large(
                say("{count:,} cells a sheet (look for a stray cell far from the table)", count=MOST_CELLS)
            )


@dataclass(frozen=True)
class _BookSurvey:
    sheets: dict[str, _Survey] = field(default_factory=dict)
    counts_from_1904: bool = False


def workbook_sheets(content: bytes, context: Context) -> list[Sheet]:
    """Return every sheet, hidden ones too."""
    try:
        whole = (
            _survey_archive(content, context)
            if content.startswith(b"PK")
            else _BookSurvey(counts_from_1904=_XLS_1904 in content[:8192])
        )
        book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), [], 0
        for listed in book.sheets_metadata:
            name, hidden = listed.name, listed.visible != SheetVisibleEnum.Visible
            found, survey = book.get_sheet_by_name(name), whole.sheets.get(name, _Survey())
            end = found.end or (-1, -1)
            shape = max(end[0] + 1, survey.rows), max(end[1] + 1, survey.columns)
            if (cells := cells + shape[0] * shape[1]) > MOST_CELLS:
                raise context.too_large(say("{count:,} cells", count=MOST_CELLS))
            grid = np.full(shape, None, object)
            for index, row in enumerate(found.to_python(skip_empty_area=False) if found.end else ()):
                grid[index, : len(row)] = [_cell(cell) for cell in row]
            for at, fault in survey.faults.items():
                grid[at] = fault
            merged = [(*first, *last) for first, last in found.merged_cell_ranges or ()]
            offset_d = OFFSET_1904_D * whole.counts_from_1904
            rows = np.arange(1, shape[0] + 1)
            sheets.append(Sheet(name, grid, rows, merged, hidden=hidden, serial_offset_d=offset_d))
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        cause = (
            say("the workbook has a password. Save it without one.")
            if "password" in str(error).lower()
            else say("the workbook is damaged. Save it again.")
        )
        raise context.refusal(cause.hinted(verbatim(f"({str(error)[:80]})"))) from None
    return sheets


def _cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.strip() or None
    if isinstance(cell, bool):
        return str(cell).upper()
    return float(cell) if isinstance(cell, int) else cell


def _survey_archive(content: bytes, context: Context) -> _BookSurvey:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile reads no more than these stated sizes, and fails on a member that holds more.
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MB * 1e6:
            raise context.too_large(say("{size} MB unpacked", size=MOST_UNPACKED_MB))
        for member in archive.infolist():
            with archive.open(member) as stream:
                while stream.read(1 << 20):
                    pass
        if "content.xml" in archive.namelist():
            _survey_ods(archive.open("content.xml"), context)
            return _BookSurvey()
        links = {
            e.get("Id"): e.get("Target", "")
            for e in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        }
        book, sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")), {}
        for entry in book.findall(".//{*}sheet"):
            target = next(links[value] for key, value in entry.items() if key.endswith("}id"))
            path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
            sheets[entry.get("name", "")] = _survey_xlsx(archive.open(path), context)

    def is_set(tag: str, flag: str) -> bool:
        return any(entry.get(flag) in ("1", "true") for entry in book.findall(f".//{{*}}{tag}"))

    # A program that cannot calculate writes 0 for every result, and asks Excel to calculate on opening.
    if is_set("calcPr", "fullCalcOnLoad") and not any(survey.has_results for survey in sheets.values()):
        for survey in sheets.values():
            survey.faults |= dict.fromkeys(survey.zero_formulas, UNCALCULATED)
    return _BookSurvey(sheets, is_set("workbookPr", "date1904"))


def _survey_xlsx(stream: IO[bytes], context: Context) -> _Survey:
    survey, parser = _Survey(), expat.ParserCreate()
    row = column = 0
    cell_type, formula, value = "", False, ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, cell_type, formula, value
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c":
            cell_type, formula, value, column = attributes.get("t", ""), False, "", column + 1
            if place := re.fullmatch(r"([A-Za-z]+)(\d+)", attributes.get("r", "")):
                column, row = (
                    sum((ord(c) - 64) * 26**i for i, c in enumerate(place[1].upper()[::-1])),
                    int(place[2]),
                )
        formula |= tag == "f"
        parser.CharacterDataHandler = keep if tag in ("v", "t") else None

    def keep(data: str) -> None:
        nonlocal value
        value = value or data

    def end(tag: str) -> None:
        if tag.rpartition(":")[2] == "c" and (value or formula):
            survey.reach(row, column, context)
            if cell_type == "e" or not (value or cell_type == "str"):
                survey.faults[row - 1, column - 1] = value or UNCALCULATED
            elif formula and value == "0":
                survey.zero_formulas.append((row - 1, column - 1))
            elif formula and value:
                survey.has_results = True

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.ParseFile(stream)
    return survey


def _survey_ods(stream: IO[bytes], context: Context) -> None:
    parser, survey, rows, columns, cells = expat.ParserCreate(), _Survey(), 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal survey, rows, columns, cells
        if tag == "table:table":
            survey, rows, cells = _Survey(), 0, cells + survey.rows * survey.columns
        elif tag == "table:table-row":
            rows, columns = rows + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            columns += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                survey.reach(rows, columns, context)
        if cells > MOST_CELLS:
            raise context.too_large(say("{count:,} cells", count=MOST_CELLS))

    parser.StartElementHandler = start
    parser.ParseFile(stream)
