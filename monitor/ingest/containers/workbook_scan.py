"""Scan a workbook's own XML before calamine reads it.

Calamine lays each sheet out as a full rectangle, so the sizes must be checked first. It also gives an empty
cell for an error such as #REF! and for a formula with no result, which must be held and not taken as blank.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from monitor.ingest.context import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_MB, Context
from monitor.ingest.message_parts import UNCALCULATED
from monitor.phrases import say

_XLS_1904 = b"\x22\x00\x02\x00\x01\x00"  # the DATEMODE record of an xls file
_XLS_HEADER_BYTES = 8192  # within which that record stands


@dataclass
class SheetScan:
    """A sheet's size, and the cells that calamine drops, by their row and column."""

    rows: int = 0
    columns: int = 0
    faults: dict[tuple[int, int], str] = field(default_factory=dict)  # an error's text, or UNCALCULATED
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)  # whose result is 0
    has_results: bool = False  # some formula has another result than 0

    def extend_to(self, rows: int, columns: int, context: Context) -> None:
        """Make the sheet large enough for a cell. Raises InputError if it is then over the limits."""
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)
        if self.rows > MAX_ROWS or self.rows * self.columns > MAX_CELLS:
            raise context.too_large(
                say("{count:,} cells a sheet (look for a stray cell far from the table)", count=MAX_CELLS)
            )


@dataclass(frozen=True)
class WorkbookScan:
    """The scan of each sheet of an xlsx file, by name, and the year from which dates count."""

    sheets: dict[str, SheetScan] = field(default_factory=dict)
    counts_from_1904: bool = False


def scan_workbook(content: bytes, context: Context) -> WorkbookScan:
    """Return what calamine does not tell of a workbook. Raises InputError if it is over the limits."""
    if not content.startswith(b"PK"):
        return WorkbookScan(counts_from_1904=_XLS_1904 in content[:_XLS_HEADER_BYTES])
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_unpacked_size(archive, context)
        if "content.xml" in archive.namelist():
            _check_ods_size(archive.open("content.xml"), context)
            return WorkbookScan()
        return _scan_xlsx(archive, context)


def _check_unpacked_size(archive: zipfile.ZipFile, context: Context) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 1e6:
        raise context.too_large(say("{size} MB unpacked", size=MAX_UNPACKED_MB))
    # zipfile reads no more than these stated sizes, and fails on a member that holds more.
    for member in archive.infolist():
        with archive.open(member) as stream:
            while stream.read(1 << 20):
                pass


def _scan_xlsx(archive: zipfile.ZipFile, context: Context) -> WorkbookScan:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    book, sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")), {}
    for entry in book.findall(".//{*}sheet"):
        target = next(targets[value] for key, value in entry.items() if key.endswith("}id"))
        path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
        sheets[entry.get("name", "")] = _scan_xlsx_sheet(archive.open(path), context)

    def is_set(tag: str, flag: str) -> bool:
        return any(entry.get(flag) in ("1", "true") for entry in book.findall(f".//{{*}}{tag}"))

    # A program that cannot calculate writes 0 for every result, and asks Excel to calculate on opening.
    if is_set("calcPr", "fullCalcOnLoad") and not any(scan.has_results for scan in sheets.values()):
        for scan in sheets.values():
            scan.faults |= dict.fromkeys(scan.zero_formulas, UNCALCULATED)
    return WorkbookScan(sheets, is_set("workbookPr", "date1904"))


def _scan_xlsx_sheet(stream: IO[bytes], context: Context) -> SheetScan:
    scanner = _XlsxSheetScanner(context)
    scanner.parser.ParseFile(stream)
    return scanner.scan


class _XlsxSheetScanner:
    """Handlers for a sheet's XML, in which a cell <c> has a formula <f>, and a value <v> or a text <t>."""

    def __init__(self, context: Context) -> None:
        self.context, self.scan, self.parser = context, SheetScan(), expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.row = self.column = 0  # counted from 1
        self.cell_type, self.has_formula, self.value = "", False, ""

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.cell_type, self.has_formula, self.value = attributes.get("t", ""), False, ""
            self.column += 1
            if reference := re.fullmatch(r"([A-Za-z]+)(\d+)", attributes.get("r", "")):
                self.column, self.row = _column_number(reference[1]), int(reference[2])
        self.has_formula |= tag == "f"
        self.parser.CharacterDataHandler = self._keep_value if tag in ("v", "t") else None

    def _keep_value(self, data: str) -> None:
        self.value = self.value or data

    def _end(self, tag: str) -> None:
        if tag.rpartition(":")[2] != "c" or not (self.value or self.has_formula):
            return
        self.scan.extend_to(self.row, self.column, self.context)
        if self.cell_type == "e" or not (self.value or self.cell_type == "str"):
            self.scan.faults[self.row - 1, self.column - 1] = self.value or UNCALCULATED
        elif self.has_formula and self.value == "0":
            self.scan.zero_formulas.append((self.row - 1, self.column - 1))
        elif self.has_formula and self.value:
            self.scan.has_results = True


def _column_number(letters: str) -> int:
    """Return 1 for A and 27 for AA."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _check_ods_size(stream: IO[bytes], context: Context) -> None:
    """Raise InputError if an ods file is over the limits, once its repeated rows and cells are laid out."""
    parser, scan = expat.ParserCreate(), SheetScan()
    rows = columns = earlier_cells = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal scan, rows, columns, earlier_cells
        if tag == "table:table":
            scan, rows, earlier_cells = SheetScan(), 0, earlier_cells + scan.rows * scan.columns
        elif tag == "table:table-row":
            rows, columns = rows + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            columns += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                scan.extend_to(rows, columns, context)
        if earlier_cells > MAX_CELLS:
            raise context.too_many_cells()

    parser.StartElementHandler = start
    parser.ParseFile(stream)
