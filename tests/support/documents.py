"""Read the text and the tables of a report."""

import io

import docx
import openpyxl
import pypdf

from monitor.reports.document import Table

HOSTILE = ("<script>alert(1)</script>", "=1+1", '#import "x": *', "$\\frac{$", "{{7*7}}")
FORMATS = ("html", "pdf", "docx", "xlsx")


def text_of(content, suffix):
    if suffix == "pdf":
        return " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages)
    if suffix == "docx":
        return " ".join(docx.Document(io.BytesIO(content)).element.xpath("//w:t/text()"))
    if suffix == "xlsx":
        cells = [c for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for c in row]
        assert not [cell for cell in cells if cell.data_type == "f"]
        return " ".join(str(cell.value) for cell in cells if cell.value is not None)
    return content.decode()


def rows(document, title):
    return [
        [str(cell) for cell in row]
        for block in document.blocks
        if isinstance(block, Table) and block.title == title
        for row in block.rows
    ]
