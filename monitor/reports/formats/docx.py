"""Word, which sites edit and sign."""

import io
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from monitor.reports.document import (
    LEVEL_FILLS,
    Badge,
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

WIDTH_MM = 180
_SIZES_PT = {"Normal": 9, "Title": 17, "Heading 1": 12, "Heading 2": 10}


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _new(document: Document) -> Any:
    word = docx.Document()
    word.core_properties.title, word.core_properties.author, word.core_properties.comments = (
        printable(document.title)[:250],
        "",
        "",
    )
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(15)
    page.footer_distance = Mm(7)
    for name, size_pt in _SIZES_PT.items():
        style = word.styles[name]
        fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
        fonts.attrib.clear()  # theme fonts would override ours
        fonts.attrib.update(
            {qn("w:ascii"): "Arial", qn("w:hAnsi"): "Arial", qn("w:eastAsia"): "Microsoft YaHei"}
        )
        style.font.size, style.font.color.rgb = Pt(size_pt), RGBColor(0, 0, 0)
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(4), 1.0
    cell = word.styles.add_style("Cell", WD_STYLE_TYPE.PARAGRAPH)
    cell.base_style, cell.font.size, cell.paragraph_format.space_after = word.styles["Normal"], Pt(7.5), Pt(1)
    footer = page.footer.paragraphs[0]
    footer.add_run(printable(document.title) + " · ")
    footer._p.append(_element("w:fldSimple", instr="PAGE"))
    return word


def _table(word: Any, block: Table) -> None:
    table, total = (
        word.add_table(0, len(block.columns), "Table Grid"),
        sum(share for _, share in block.columns),
    )
    table.autofit = False
    for column, (_, share) in zip(table.columns, block.columns, strict=True):
        column.width = Mm(WIDTH_MM * share / total)
    numeric = [block.numeric(index) for index in range(len(block.columns))]
    rows: list[Any] = [[title for title, _ in block.columns], *block.rows]
    for index, cells in enumerate(rows):
        row = table.add_row()
        row._tr.get_or_add_trPr().extend([_element("w:cantSplit"), *[_element("w:tblHeader")] * (index == 0)])
        for target, cell, right in zip(row.cells, cells, numeric, strict=True):
            paragraph = target.paragraphs[0]
            paragraph._p.style = "Cell"  # by its id: looking the name up for every cell is slow
            run = paragraph.add_run(printable(cell))
            if right:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if index == 0:
                run.bold = paragraph.paragraph_format.keep_with_next = True
            if isinstance(cell, Badge):
                run.font.color.rgb = RGBColor.from_string(level_ink(cell.level)[1:])
            if fill := LEVEL_FILLS[cell.level][1:] if isinstance(cell, Badge) else "F0F3F6" * (index == 0):
                target._tc.get_or_add_tcPr().append(_element("w:shd", val="clear", fill=fill))
    word.add_paragraph(style="Cell")


def render(document: Document) -> bytes:
    word = _new(document)
    word.add_heading(printable(document.title), 0)
    word.add_paragraph(printable(document.subtitle))
    new_page = False
    for block in document.blocks:
        if isinstance(block, Heading):
            word.add_heading(printable(block.text), block.depth).paragraph_format.page_break_before = new_page
        elif isinstance(block, Paragraph):
            word.add_paragraph().add_run(printable(block.text)).bold = block.loud
        elif isinstance(block, Table):
            _table(word, block)
        elif isinstance(block, Picture):
            word.add_picture(io.BytesIO(block.image), width=Mm(WIDTH_MM))._inline.docPr.set(
                "descr", printable(block.description)
            )
        elif isinstance(block, Signatures):
            for cell, role in zip(
                word.add_table(1, len(block.roles)).rows[0].cells, block.roles, strict=True
            ):
                cell.text = f"\n\n{'_' * 28}\n{role}"
        new_page = isinstance(block, PageBreak)
    word.add_paragraph(document.footer)
    word.save(saved := io.BytesIO())
    return saved.getvalue()
