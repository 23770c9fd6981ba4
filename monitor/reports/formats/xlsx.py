"""Excel: the text on the first sheet, a sheet for each kind of table, and one for the charts.

Text is written as strings only, so that none of it can become a formula or a link.
"""

import io
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from monitor.phrases import say
from monitor.reports.document import (
    LEVEL_FILLS,
    Badge,
    Block,
    Cell,
    Document,
    Heading,
    Number,
    Paragraph,
    Picture,
    Signatures,
    Table,
    level_ink,
    printable,
)

# Excel's own measures.
_LONGEST_SHEET_NAME = 31
_A4_PAPER = 9
_NO_GRIDLINES = 2
_FONT_PT, _ROW_PT, _ROW_PX, _PX_PER_IN = 11, 15, 20, 96

_TABLE_WIDTH_CHARACTERS = 150  # across a page in landscape
# One column cannot be shrunk to fit a page by every program, so these fit A4 as they are.
_TEXT_WIDTH_CHARACTERS = 78
_PICTURE_WIDTH_PX = 690
_ROWS_PER_PAGE = 50
_WRAPPING_ALLOWANCE = 1.08  # lines break between words, and so hold less than their width


def render(document: Document) -> bytes:
    """Return the Excel file."""
    writer = _WorkbookWriter(saved := io.BytesIO(), document)
    writer.add_line(document.title, bold=True, font_size=15)
    writer.add_line(document.status, bold=True)
    for line in map(": ".join, document.cover.facts) if document.cover else [document.subtitle]:
        writer.add_line(line)
    for block in document.blocks:
        writer.add_block(block)
    writer.add_line(document.footer, italic=True)
    writer.finish()
    return saved.getvalue()


@dataclass
class _Sheet:
    """A worksheet of XlsxWriter, which is filled from the top."""

    worksheet: Any
    next_row: int = 0


class _WorkbookWriter:
    """Writes text down the first sheet, with a link wherever a table or a chart went to another."""

    def __init__(self, saved: io.BytesIO, document: Document) -> None:
        self._workbook = xlsxwriter.Workbook(saved, {"in_memory": True, "nan_inf_to_errors": True})
        # An ampersand starts a code in a footer, whose length is limited.
        self._status = printable(document.status)[:100].replace("&", "&&")
        self._formats: dict[str, Any] = {}
        self._sheets: dict[str, _Sheet] = {}
        self._text_sheet = self._sheet(say("Report").text(document.language))
        self._text_sheet.worksheet.set_column(0, 0, _TEXT_WIDTH_CHARACTERS)
        self._text_sheet.worksheet.hide_gridlines(_NO_GRIDLINES)
        self._charts_name = say("Curves").text(document.language)
        self._pictures: list[Picture] = []
        self._subheading = ""  # the latest, which is the caption of the tables below it
        self._linked_names: set[str] = set()  # the sheets that have a link below the latest heading

    def add_block(self, block: Block) -> None:
        """Add one block. A page break means nothing here."""
        match block:
            case Heading():
                self._subheading, self._linked_names = block.text if block.depth > 1 else "", set()
                self.add_line(block.text, bold=True, font_size=14 - block.depth)
            case Paragraph():
                self.add_line(block.text, bold=block.is_warning)
            case Signatures():
                for role in block.roles:
                    self.add_line(f"{role}: {'_' * 40}", font_size=13)
            case Table():
                self._add_link(block.title)
                self._add_table(block)
            case Picture():
                self._add_link(self._charts_name)
                self._pictures.append(block)

    def add_line(self, text: str, **properties: Any) -> None:
        """Add a row to the first sheet. The properties are those of XlsxWriter's formats."""
        sheet, size_pt = self._text_sheet, properties.get("font_size", _FONT_PT)
        lines = _line_count(text, _TEXT_WIDTH_CHARACTERS * _FONT_PT / size_pt)
        sheet.worksheet.write_string(sheet.next_row, 0, printable(text), self._format(**properties))
        sheet.worksheet.set_row(sheet.next_row, 1.4 * size_pt * lines)
        sheet.next_row += 1

    def finish(self) -> None:
        """Add the charts as the last sheet, and write the file."""
        if self._pictures:
            self._add_pictures(self._sheet(self._charts_name).worksheet)
        self._workbook.close()

    def _add_link(self, name: str) -> None:
        if name not in self._linked_names:
            self._linked_names.add(name)
            sheet, target = self._text_sheet, f"internal:'{name[:_LONGEST_SHEET_NAME]}'!A1"
            sheet.worksheet.write_url(sheet.next_row, 0, target, string=f"→ {name}")
            sheet.next_row += 1

    def _add_table(self, table: Table) -> None:
        """Add a table to the sheet of its title, below any others of that title."""
        sheet = self._sheet(table.title)
        worksheet, row = sheet.worksheet, sheet.next_row
        total_share = sum(share for _, share in table.columns)
        widths = [_TABLE_WIDTH_CHARACTERS * share / total_share for _, share in table.columns]
        worksheet.set_landscape()
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        if self._subheading:
            worksheet.write_string(
                row, 0, printable(self._subheading), self._format(bold=True, text_wrap=False)
            )
            row += 1
        elif row == 0:
            worksheet.freeze_panes(1, 0)
            worksheet.repeat_rows(0)
        headings = [heading for heading, _ in table.columns]
        self._write_row(worksheet, row, headings, widths, bold=True, bg_color="#F0F3F6")
        for body_row, cells in enumerate(table.rows, row + 1):
            self._write_row(worksheet, body_row, cells, widths)
        sheet.next_row = row + len(table.rows) + 2

    def _write_row(
        self, worksheet: Any, row: int, cells: Sequence[Cell], widths: list[float], **properties: Any
    ) -> None:
        worksheet.set_row(row, _ROW_PT * max(map(_line_count, cells, widths)))
        for column, cell in enumerate(cells):
            cell_format = self._format(border=1, **properties, **_cell_properties(cell))
            if isinstance(cell, Number):
                worksheet.write_number(row, column, round(cell.value, 9), cell_format)
            else:
                worksheet.write_string(row, column, printable(cell), cell_format)

    def _add_pictures(self, worksheet: Any) -> None:
        """Add the charts one below another, with page breaks between them."""
        row, page_start, page_breaks = 0, 0, []
        worksheet.set_column_pixels(0, 0, _PICTURE_WIDTH_PX + 10)
        worksheet.hide_gridlines(_NO_GRIDLINES)
        for picture in self._pictures:
            height_rows = math.ceil(_PICTURE_WIDTH_PX * picture.aspect / _ROW_PX) + 2
            if row + height_rows - page_start > _ROWS_PER_PAGE:
                page_start = row
                page_breaks.append(row)
            description = printable(picture.description)
            worksheet.write_string(row, 0, description, self._format(bold=True))
            scale = _PICTURE_WIDTH_PX / (_PX_PER_IN * picture.width_in)
            options = {"x_scale": scale, "y_scale": scale, "description": description}
            worksheet.insert_image(
                row + 1, 0, "chart.png", {"image_data": io.BytesIO(picture.image), **options}
            )
            row += height_rows
        worksheet.set_h_pagebreaks(page_breaks)

    def _format(self, **properties: Any) -> Any:
        """Return the cell format that has these properties. Each is made only once."""
        if (key := repr(properties)) not in self._formats:
            self._formats[key] = self._workbook.add_format({"text_wrap": True, "valign": "top"} | properties)
        return self._formats[key]

    def _sheet(self, name: str) -> _Sheet:
        """Return the sheet of this name. It is added, ready to print, if there is none yet."""
        if name not in self._sheets:
            worksheet = self._workbook.add_worksheet(name[:_LONGEST_SHEET_NAME])
            worksheet.set_paper(_A4_PAPER)
            worksheet.set_margins(left=0.4, right=0.4)
            worksheet.fit_to_pages(1, 0)
            worksheet.set_footer(f"&L{self._status}&R&A  &P / &N")
            self._sheets[name] = _Sheet(worksheet)
        return self._sheets[name]


def _cell_properties(cell: Cell) -> dict[str, str]:
    """Return a number's decimals, or a badge's colours, as properties of a format."""
    if isinstance(cell, Number):
        return {"num_format": f"{0:.{cell.decimals}f}"}
    if isinstance(cell, Badge):
        return {"bg_color": LEVEL_FILLS[cell.level], "font_color": level_ink(cell.level)}
    return {}


def _line_count(cell: Cell, width_characters: float) -> int:
    """Estimate the lines of a wrapped cell, since Excel does not fit a row to them until it is edited."""
    lengths = (
        sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in line)
        for line in str(cell).split("\n")
    )
    return sum(max(math.ceil(_WRAPPING_ALLOWANCE * length / width_characters), 1) for length in lengths)
