"""PDF, through typst. The content goes in as JSON data, so no user's text is ever typst source."""

import json
import tempfile
from pathlib import Path
from typing import Any

import typst

from monitor.reports.document import (
    LEVEL_FILLS,
    Badge,
    Block,
    Cell,
    Document,
    Picture,
    Table,
    level_ink,
    printable,
)
from monitor.reports.fonts import chinese_font, latin_fonts_folder

_TEMPLATE = Path(__file__).parent.parent / "templates" / "report.typ"


def render(document: Document) -> bytes:
    """Return the PDF file."""
    font_folders = [str(latin_fonts_folder()), str(chinese_font().parent)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "content.json").write_text(json.dumps(_export_document(document, folder)), encoding="utf-8")
        (folder / "report.typ").write_bytes(_TEMPLATE.read_bytes())
        pdf = typst.compile(
            str(folder / "report.typ"), root=scratch, font_paths=font_folders, ignore_system_fonts=True
        )
    assert isinstance(pdf, bytes)
    return pdf


def _export_document(document: Document, folder: Path) -> dict[str, Any]:
    """Write the pictures into a folder, and return the data that report.typ reads."""
    if document.logo:
        (folder / "logo.png").write_bytes(document.logo)
    cover = document.cover and {
        "site": printable(document.cover.site),
        "title": document.cover.title,
        "facts": [[label, printable(text)] for label, text in document.cover.facts],
    }
    return {
        "title": printable(document.title),
        "subtitle": printable(document.subtitle),
        "footer": printable(document.footer),
        "status": printable(document.status),
        "language": document.language,
        "cover": cover,
        "logo": "logo.png" if document.logo else None,
        "blocks": [
            {"kind": type(block).__name__} | _export_block(block, folder / f"{index}.png")
            for index, block in enumerate(document.blocks)
        ],
    }


def _export_block(block: Block, picture_path: Path) -> dict[str, Any]:
    """Return a block's data. A picture is written to `picture_path`."""
    if isinstance(block, Picture):
        picture_path.write_bytes(block.image)
        return {"path": picture_path.name, "text": printable(block.description)}
    if isinstance(block, Table):
        columns = [
            {"text": printable(heading), "share": share, "right": block.is_numeric(index)}
            for index, (heading, share) in enumerate(block.columns)
        ]
        return {"columns": columns, "cells": [_cell_data(cell) for row in block.rows for cell in row]}
    return {key: printable(value) if isinstance(value, str) else value for key, value in vars(block).items()}


def _cell_data(cell: Cell) -> dict[str, str]:
    if isinstance(cell, Badge):
        return {"text": printable(cell), "fill": LEVEL_FILLS[cell.level], "ink": level_ink(cell.level)}
    return {"text": printable(cell)}
