"""Word, which sites edit and sign. A site's own template, where there is one, takes the report inside it.

Here `word` is a document of python-docx. Tables are written as XML, which is many times as fast as its cells.
"""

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
    Cover,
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
_CELL_STYLE, _CELL_PT = "Report Cell", 7.5
_LONGEST_TITLE = 250  # a document's properties hold no more than 255 characters
# Pieces of WordprocessingML.
_RIGHT = '<w:jc w:val="right"/>'
_LARGE = '<w:sz w:val="22"/>'
_INDENTED = '<w:ind w:left="200"/>'
_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:color="999999"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)


def blank_document() -> Any:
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
        has_own_cover = "title" in word_template.placeholder_names(word.element.body)
        anchor = word_template.report_paragraph(word)
        word_template.fill(word, document.placeholders)
    else:
        word, has_own_cover = blank_document(), False
        set_footer(word, f"{document.title} · {document.status}")
        anchor = word.add_paragraph()._p
    word.core_properties.title = printable(document.title)[:_LONGEST_TITLE]
    writer = _Writer(word, anchor)
    if document.cover and not has_own_cover:
        writer.add_cover(document, document.cover)
    else:
        writer.add_title_lines(document, with_title=not has_own_cover)
    for block in document.blocks:
        writer.add_block(block)
    writer.add_block(Paragraph(document.footer, is_note=True))
    writer.finish()
    word.save(saved := io.BytesIO())
    return saved.getvalue()


class _Writer:
    """Adds to a document just before one of its paragraphs, the anchor."""

    def __init__(self, word: Any, anchor: Any) -> None:
        self._word = word
        self._anchor = WordParagraph(anchor, word)
        self._starts_new_page = False  # true of the next paragraph
        # A template may have several page layouts. The one that counts is the anchor's.
        page = word.sections[len(anchor.xpath("preceding-sibling::w:p/w:pPr/w:sectPr"))]
        margins = (page.left_margin or 0) + (page.right_margin or 0)
        self._width = Length((page.page_width or Mm(210)) - margins)
        self._style_ids = {name: self._style_id(name, size_pt) for name, size_pt in _SIZES_PT.items()}
        self._style_ids[_CELL_STYLE] = self._style_id(_CELL_STYLE, _CELL_PT)

    def _style_id(self, name: str, size_pt: float) -> str:
        """Return a style's id. A template has only the styles that its author used, so others are made."""
        if name not in self._word.styles:
            style = self._word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.base_style = self._word.styles.default(WD_STYLE_TYPE.PARAGRAPH)
            is_heading, layout = name not in ("Normal", _CELL_STYLE), style.paragraph_format
            style.font.size, style.font.bold, layout.keep_with_next = Pt(size_pt), is_heading, is_heading
            layout.space_before, layout.space_after = Pt(10 if is_heading else 0), Pt(4 if is_heading else 1)
            layout.first_line_indent, layout.line_spacing = 0, 1.0
        return self._word.styles[name].style_id

    def _add_paragraph(
        self, text: str = "", style: str = "Normal", size_pt: float = 0, bold: bool = False
    ) -> Any:
        """Add a paragraph and return it. With no size, or not bold, it is as its style has it."""
        paragraph = self._anchor.insert_paragraph_before()
        paragraph._p.style = self._style_ids[style]  # by its id: looking the name up each time is slow
        paragraph.paragraph_format.page_break_before = self._starts_new_page or None
        self._starts_new_page = False
        run = paragraph.add_run(printable(text))
        run.bold, run.font.size = bold or None, Pt(size_pt) if size_pt else None
        return paragraph

    def _add_logo(self, document: Document, height_mm: float) -> Any:
        """Add a paragraph with the logo, if there is one, fitted into a box of 3 to 1."""
        paragraph = self._add_paragraph()
        if document.logo:
            shape = paragraph.add_run().add_picture(io.BytesIO(document.logo))
            scale = min(Mm(height_mm) / shape.height, Mm(3 * height_mm) / shape.width)
            shape.width, shape.height = round(scale * shape.width), round(scale * shape.height)
        return paragraph

    def add_title_lines(self, document: Document, with_title: bool) -> None:
        """Add the lines that stand for a cover.

        The status is given whatever a template leaves out, so that no draft can pass for an issue.
        """
        if document.logo:
            self._add_logo(document, 14)
        if with_title:
            self._add_paragraph(document.title, "Title")
        self._add_paragraph(document.status, bold=True)
        self._add_paragraph(document.subtitle)

    def add_cover(self, document: Document, cover: Cover) -> None:
        """Add the first page."""
        lines = (
            (self._add_logo(document, 24), 50),
            (self._add_paragraph(cover.site, size_pt=20, bold=True), 40),
            (self._add_paragraph(cover.title, size_pt=26, bold=True), 10),
            (self._add_paragraph(document.status, size_pt=12), 10),
            (self._add_paragraph(), 60),
        )
        for paragraph, above_pt in lines:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            paragraph.paragraph_format.space_before = Pt(above_pt)
        cell = '<w:tc><w:p><w:pPr><w:spacing w:before="120"/>{}</w:pPr>{}</w:p></w:tc>'.format
        rows = [
            f"<w:tr>{cell(_RIGHT, _run_xml(name, _LARGE))}{cell(_INDENTED, _run_xml(value, _LARGE))}</w:tr>"
            for name, value in cover.facts
        ]
        self._add_table([2, 3], rows, "")
        self._starts_new_page = True

    def add_block(self, block: Block) -> None:
        """Add one block."""
        match block:
            case Heading():
                self._add_paragraph(block.text, f"Heading {block.depth}")
            case Paragraph():
                self._add_paragraph(
                    block.text, size_pt=_CELL_PT if block.is_note else 0, bold=block.is_warning
                )
            case Picture():
                paragraph = self._add_paragraph(style=_CELL_STYLE)
                shape = paragraph.add_run().add_picture(io.BytesIO(block.image), width=self._width)
                shape._inline.docPr.set("descr", printable(block.description))
            case Table():
                right_aligned = [block.is_numeric(index) for index in range(len(block.columns))]
                rows = [self._row_xml([title for title, _ in block.columns], right_aligned, is_heading=True)]
                rows += [self._row_xml(cells, right_aligned) for cells in block.rows]
                self._add_table([share for _, share in block.columns], rows, _BORDERS)
            case Signatures():
                lines: list[Cell] = [f"\n\n\n{'_' * 22}\n{role}" for role in block.roles]
                self._add_table([1] * len(lines), [self._row_xml(lines, [False] * len(lines))], "")
            case PageBreak():
                self._starts_new_page = True

    def _row_xml(self, cells: list[Cell], right_aligned: list[bool], is_heading: bool = False) -> str:
        """Return a table's row. It is not split between pages, and a heading is repeated on each."""
        parts = [f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_heading}</w:trPr>"]
        for cell, is_right in zip(cells, right_aligned, strict=True):
            fill, run_properties = ("F0F3F6", "<w:b/>") if is_heading else ("auto", "")
            if isinstance(cell, Badge):
                fill = LEVEL_FILLS[cell.level].lstrip("#")
                run_properties = f'<w:color w:val="{level_ink(cell.level).lstrip("#")}"/>'
            parts.append(
                f'<w:tc><w:tcPr><w:shd w:val="clear" w:fill="{fill}"/></w:tcPr><w:p><w:pPr>'
                f"<w:pStyle w:val={quoteattr(self._style_ids[_CELL_STYLE])}/>"
                f"{'<w:keepNext/>' * is_heading}{_RIGHT * is_right}</w:pPr>"
                f"{_run_xml(cell, run_properties)}</w:p></w:tc>"
            )
        return "".join(parts) + "</w:tr>"

    def _add_table(self, shares: list[float], rows: list[str], borders: str) -> None:
        """Add a table across the page, and an empty line after it. `rows` and `borders` are XML."""
        grid = "".join(
            f'<w:gridCol w:w="{round(self._width.twips * share / sum(shares))}"/>' for share in shares
        )
        margins = '<w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/>'
        table = (
            f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{self._width.twips}" w:type="dxa"/>'
            f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>'
            f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
            f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
        )
        self._anchor._p.addprevious(parse_xml(table))
        self._add_paragraph(style=_CELL_STYLE)

    def finish(self) -> None:
        """Take away the anchor, unless it ends a section of the template."""
        self._anchor.clear()
        if not self._anchor._p.xpath("w:pPr/w:sectPr"):
            self._anchor._p.getparent().remove(self._anchor._p)


def _run_xml(content: Cell, run_properties: str) -> str:
    """Return text, with its line breaks, as a run that has these properties."""
    lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in printable(content).split("\n"))
    return f"<w:r><w:rPr>{run_properties}</w:rPr>{'<w:br/>'.join(lines)}</w:r>"
