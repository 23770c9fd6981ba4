"""Excel: the text on the first sheet, a sheet for each kind of table, and one for the charts.

Text is written as strings only, so that none of it can become a formula or a link.
"""

import io
import math
import unicodedata
from typing import Any

import xlsxwriter

from monitor.phrases import say
from monitor.reports.document import (
    LEVEL_FILLS,
    Badge,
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

PAGE_CHARACTERS = 150
ROW_PX = 20
# One column cannot be shrunk to fit a page by every program, so these fit A4 as they are.
LINE_CHARACTERS = 78
PICTURE_PX = 690
ROWS_A_PAGE = 50


def _lines(cell: Cell, width: float) -> int:
    """Excel does not fit a row to its wrapped text until someone edits it."""
    sizes = (
        sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in line)
        for line in str(cell).split("\n")
    )
    return sum(max(math.ceil(1.08 * size / width), 1) for size in sizes)


class _Book:
    def __init__(self, saved: io.BytesIO, status: str) -> None:
        self._status = printable(status)[:100].replace("&", "&&")  # an ampersand starts a code in a footer
        self.book = xlsxwriter.Workbook(saved, {"in_memory": True, "nan_inf_to_errors": True})
        self._formats: dict[str, Any] = {}
        self._sheets: dict[str, Any] = {}
        self.rows: dict[str, int] = {}

    def style(self, **properties: Any) -> Any:
        if (key := repr(properties)) not in self._formats:
            self._formats[key] = self.book.add_format({"text_wrap": True, "valign": "top"} | properties)
        return self._formats[key]

    def sheet(self, name: str) -> Any:
        if name not in self._sheets:
            sheet = self._sheets[name] = self.book.add_worksheet(name[:31])
            sheet.set_paper(9)
            sheet.set_margins(left=0.4, right=0.4)
            sheet.fit_to_pages(1, 0)
            sheet.set_footer(f"&L{self._status}&R&A  &P / &N")
            self.rows[name] = 0
        return self._sheets[name]

    def line(self, name: str, text: str, **properties: Any) -> None:
        sheet, row, size = self.sheet(name), self.rows[name], properties.get("font_size", 11)
        sheet.write_string(row, 0, printable(text), self.style(**properties))
        sheet.set_row(row, 1.4 * size * _lines(text, LINE_CHARACTERS * 11 / size))
        self.rows[name] += 1

    def link(self, name: str, target: str) -> None:
        self.sheet(name).write_url(self.rows[name], 0, f"internal:'{target[:31]}'!A1", string=f"→ {target}")
        self.rows[name] += 1

    def table(self, block: Table, caption: str) -> None:
        sheet, row = self.sheet(block.title), self.rows[block.title]
        total = sum(share for _, share in block.columns)
        widths = [PAGE_CHARACTERS * share / total for _, share in block.columns]
        sheet.set_landscape()
        if caption:
            sheet.write_string(row, 0, printable(caption), self.style(bold=True, text_wrap=False))
            row += 1
        elif row == 0:
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
        for column, ((title, _), width) in enumerate(zip(block.columns, widths, strict=True)):
            sheet.set_column(column, column, width)
            sheet.write_string(
                row, column, printable(title), self.style(bold=True, bg_color="#F0F3F6", border=1)
            )
        sheet.set_row(
            row,
            15 * max(_lines(title, width) for (title, _), width in zip(block.columns, widths, strict=True)),
        )
        for at, cells in enumerate(block.rows, row + 1):
            sheet.set_row(at, 15 * max(map(_lines, cells, widths)))
            for column, cell in enumerate(cells):
                if isinstance(cell, Number):
                    sheet.write_number(
                        at,
                        column,
                        round(cell.value, 9),
                        self.style(num_format=f"{0:.{cell.decimals}f}", border=1),
                    )
                else:
                    colours = (
                        {"bg_color": LEVEL_FILLS[cell.level], "font_color": level_ink(cell.level)}
                        if isinstance(cell, Badge)
                        else {}
                    )
                    sheet.write_string(at, column, printable(cell), self.style(border=1, **colours))
        self.rows[block.title] = row + len(block.rows) + 2

    def pictures(self, name: str, blocks: list[Picture]) -> None:
        sheet, row, page_start, breaks = self.sheet(name), 0, 0, []
        sheet.set_column_pixels(0, 0, PICTURE_PX + 10)
        sheet.hide_gridlines(2)
        for block in blocks:
            height = math.ceil(PICTURE_PX * block.aspect / ROW_PX) + 2
            if row + height - page_start > ROWS_A_PAGE:
                breaks.append(page_start := row)
            sheet.write_string(row, 0, printable(block.description), self.style(bold=True))
            scale = PICTURE_PX / (96 * block.width_in)
            placed = {"x_scale": scale, "y_scale": scale, "description": printable(block.description)}
            sheet.insert_image(row + 1, 0, "chart.png", {"image_data": io.BytesIO(block.image), **placed})
            row += height
        sheet.set_h_pagebreaks(breaks)


def render(document: Document) -> bytes:
    out = _Book(saved := io.BytesIO(), document.status)
    first, charts = (name.text(document.language) for name in (say("Report"), say("Curves")))
    out.sheet(first).set_column(0, 0, LINE_CHARACTERS)
    out.sheet(first).hide_gridlines(2)
    out.line(first, document.title, bold=True, font_size=15)
    out.line(first, document.status, bold=True)
    for line in map(": ".join, document.cover.facts) if document.cover else [document.subtitle]:
        out.line(first, line)
    caption = ""
    pointed: set[str] = set()
    for block in document.blocks:
        if isinstance(block, Heading):
            caption, pointed = block.text if block.depth > 1 else "", set()
            out.line(first, block.text, bold=True, font_size=14 - block.depth)
        elif isinstance(block, Paragraph):
            out.line(first, block.text, bold=block.loud)
        elif isinstance(block, Signatures):
            for role in block.roles:
                out.line(first, f"{role}: {'_' * 40}", font_size=13)
        elif isinstance(block, Table | Picture):
            if (name := block.title if isinstance(block, Table) else charts) not in pointed:
                out.link(first, name)
                pointed.add(name)
            if isinstance(block, Table):
                out.table(block, caption)
    out.line(first, document.footer, italic=True)
    if pictures := [block for block in document.blocks if isinstance(block, Picture)]:
        out.pictures(charts, pictures)
    out.book.close()
    return saved.getvalue()
