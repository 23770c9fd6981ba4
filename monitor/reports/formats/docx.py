"""Word, which sites edit and sign. A site's own template, where there is one, takes the report inside it."""

import io
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Length, Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from monitor.reports import word_template
from monitor.reports.document import (
    LEVEL_FILLS,
    Badge,
    Block,
    Cell,
    Document,
    Heading,
    PageBreak,
    Paragraph,
    Picture,
    Signatures,
    Table,
    level_ink,
    printable,
)

_SIZES_PT = {"Normal": 9, "Title": 17, "Heading 1": 12, "Heading 2": 10}
_CELL, _CELL_PT = "Report Cell", 7.5
_RIGHT, _LARGE = '<w:jc w:val="right"/>', '<w:sz w:val="22"/>'
_INDENTED = '<w:ind w:left="200"/>'
_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:color="999999"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)


def blank() -> Any:
    """Return an empty A4 document in the product's own styles."""
    word = docx.Document()
    word.core_properties.author = word.core_properties.comments = ""
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(15)
    page.header_distance = page.footer_distance = Mm(7)
    for name, size_pt in _SIZES_PT.items():
        style = word.styles[name]
        fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
        fonts.attrib.clear()  # theme fonts would override ours
        fonts.attrib.update(
            {qn("w:ascii"): "Arial", qn("w:hAnsi"): "Arial", qn("w:eastAsia"): "Microsoft YaHei"}
        )
        style.font.size, style.font.color.rgb = Pt(size_pt), RGBColor(0, 0, 0)
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(4), 1.0
    return word


def set_footer(word: Any, text: str) -> None:
    """Put text and the page's number at the foot of every page."""
    footer = word.sections[0].footer.paragraphs[0]
    footer.add_run(printable(text) + " · ")
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))


def render(document: Document) -> bytes:
    """Return the Word file."""
    if document.word_template:
        word = docx.Document(io.BytesIO(document.word_template))
        has_front = "title" in word_template.names_in(word.element.body)
        place = word_template.report_place(word)
        word_template.fill(word, document.placeholders)
    else:
        word, has_front = blank(), False
        set_footer(word, f"{document.title} · {document.status}")
        place = word.add_paragraph()._p
    word.core_properties.title = printable(document.title)[:250]
    writer = _Writer(word, place)
    if document.cover and not has_front:
        writer.cover(document)
    else:
        writer.head(document, with_title=not has_front)
    for block in document.blocks:
        writer.block(block)
    writer.block(Paragraph(document.footer, quiet=True))
    writer.finish()
    word.save(saved := io.BytesIO())
    return saved.getvalue()


class _Writer:
    """Adds to a document just before one of its paragraphs."""

    def __init__(self, word: Any, place: Any) -> None:
        self._word, self._place, self._new_page = word, WordParagraph(place, word), False
        page = word.sections[len(place.xpath("preceding-sibling::w:p/w:pPr/w:sectPr"))]
        margins = (page.left_margin or 0) + (page.right_margin or 0)
        self._width = Length((page.page_width or Mm(210)) - margins)
        self._styles = {name: self._style(name, size_pt) for name, size_pt in _SIZES_PT.items()}
        self._styles[_CELL] = self._style(_CELL, _CELL_PT)

    def _style(self, name: str, size_pt: float) -> str:
        """Return a style's id. A template has only the styles that its author used, so others are made."""
        if name not in self._word.styles:
            style = self._word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.base_style = self._word.styles.default(WD_STYLE_TYPE.PARAGRAPH)
            is_heading, layout = name not in ("Normal", _CELL), style.paragraph_format
            style.font.size, style.font.bold, layout.keep_with_next = Pt(size_pt), is_heading, is_heading
            layout.space_before, layout.space_after = Pt(10 * is_heading), Pt(4 if is_heading else 1)
            layout.first_line_indent, layout.line_spacing = 0, 1.0
        return self._word.styles[name].style_id

    def _paragraph(
        self, text: str = "", style: str = "Normal", size_pt: float = 0, bold: bool = False
    ) -> Any:
        paragraph = self._place.insert_paragraph_before()
        paragraph._p.style = self._styles[style]  # by its id: looking the name up each time is slow
        paragraph.paragraph_format.page_break_before, self._new_page = self._new_page or None, False
        run = paragraph.add_run(printable(text))
        run.bold, run.font.size = bold or None, Pt(size_pt) if size_pt else None
        return paragraph

    def _logo(self, document: Document, height_mm: float) -> Any:
        paragraph = self._paragraph()
        if document.logo:
            shape = paragraph.add_run().add_picture(io.BytesIO(document.logo))
            scale = min(Mm(height_mm) / shape.height, Mm(3 * height_mm) / shape.width)
            shape.width, shape.height = round(scale * shape.width), round(scale * shape.height)
        return paragraph

    def head(self, document: Document, with_title: bool) -> None:
        """The status is given whatever a template leaves out, so that no draft can pass for an issue."""
        if document.logo:
            self._logo(document, 14)
        if with_title:
            self._paragraph(document.title, "Title")
        self._paragraph(document.status, bold=True)
        self._paragraph(document.subtitle)

    def cover(self, document: Document) -> None:
        """Add the first page."""
        assert document.cover
        lines = (
            (self._logo(document, 24), 50),
            (self._paragraph(document.cover.site, size_pt=20, bold=True), 40),
            (self._paragraph(document.cover.title, size_pt=26, bold=True), 10),
            (self._paragraph(document.status, size_pt=12), 10),
            (self._paragraph(), 60),
        )
        for paragraph, above_pt in lines:
            paragraph.alignment, paragraph.paragraph_format.space_before = (
                WD_ALIGN_PARAGRAPH.CENTER,
                Pt(above_pt),
            )
        cell = '<w:tc><w:p><w:pPr><w:spacing w:before="120"/>{}</w:pPr>{}</w:p></w:tc>'.format
        rows = [
            f"<w:tr>{cell(_RIGHT, _run(name, _LARGE))}{cell(_INDENTED, _run(value, _LARGE))}</w:tr>"
            for name, value in document.cover.facts
        ]
        self._add_table([2, 3], rows, "")
        self._new_page = True

    def block(self, block: Block) -> None:
        """Add one block."""
        match block:
            case Heading():
                self._paragraph(block.text, f"Heading {block.depth}")
            case Paragraph():
                self._paragraph(block.text, size_pt=_CELL_PT * block.quiet, bold=block.loud)
            case Picture():
                paragraph = self._paragraph(style=_CELL)
                shape = paragraph.add_run().add_picture(io.BytesIO(block.image), width=self._width)
                shape._inline.docPr.set("descr", printable(block.description))
            case Table():
                right = [block.numeric(index) for index in range(len(block.columns))]
                rows = [self._row([title for title, _ in block.columns], right, is_heading=True)]
                rows += [self._row(cells, right) for cells in block.rows]
                self._add_table([share for _, share in block.columns], rows, _BORDERS)
            case Signatures():
                lines: list[Cell] = [f"\n\n\n{'_' * 22}\n{role}" for role in block.roles]
                self._add_table([1] * len(lines), [self._row(lines, [False] * len(lines))], "")
            case PageBreak():
                self._new_page = True

    def _row(self, cells: list[Cell], right: list[bool], is_heading: bool = False) -> str:
        """Return a row as XML, which is many times as fast as python-docx's cells."""
        parts = [f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_heading}</w:trPr>"]
        for cell, is_right in zip(cells, right, strict=True):
            fill, look = ("F0F3F6", "<w:b/>") if is_heading else ("auto", "")
            if isinstance(cell, Badge):
                fill, look = LEVEL_FILLS[cell.level][1:], f'<w:color w:val="{level_ink(cell.level)[1:]}"/>'
            parts.append(
                f'<w:tc><w:tcPr><w:shd w:val="clear" w:fill="{fill}"/></w:tcPr><w:p><w:pPr>'
                f"<w:pStyle w:val={quoteattr(self._styles[_CELL])}/>"
                f"{'<w:keepNext/>' * is_heading}{_RIGHT * is_right}</w:pPr>{_run(cell, look)}</w:p></w:tc>"
            )
        return "".join(parts) + "</w:tr>"

    def _add_table(self, shares: list[float], rows: list[str], borders: str) -> None:
        grid = "".join(f'<w:gridCol w:w="{round(self._width.twips * one / sum(shares))}"/>' for one in shares)
        margins = '<w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/>'
        table = (
            f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{self._width.twips}" w:type="dxa"/>'
            f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>'
            f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
            f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
        )
        self._place._p.addprevious(parse_xml(table))
        self._paragraph(style=_CELL)

    def finish(self) -> None:
        """Take away the paragraph that marked the place, unless it ends a section of the template."""
        self._place.clear()
        if not self._place._p.xpath("w:pPr/w:sectPr"):
            self._place._p.getparent().remove(self._place._p)


def _run(content: Cell, look: str) -> str:
    lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in printable(content).split("\n"))
    return f"<w:r><w:rPr>{look}</w:rPr>{'<w:br/>'.join(lines)}</w:r>"
