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


def _cell(cell: Cell) -> dict[str, str]:
    colours = (
        {"fill": LEVEL_FILLS[cell.level], "ink": level_ink(cell.level)} if isinstance(cell, Badge) else {}
    )
    return {"text": printable(cell)} | colours


def _block(block: Block, picture_path: Path) -> dict[str, Any]:
    found: dict[str, Any] = {"kind": type(block).__name__}
    if isinstance(block, Picture):
        picture_path.write_bytes(block.image)
        return found | {"path": picture_path.name, "text": printable(block.description)}
    if isinstance(block, Table):
        columns = [
            {"text": printable(title), "share": share, "right": block.numeric(i)}
            for i, (title, share) in enumerate(block.columns)
        ]
        return found | {"columns": columns, "cells": [_cell(cell) for row in block.rows for cell in row]}
    return found | {
        key: printable(value) if isinstance(value, str) else value for key, value in vars(block).items()
    }


def render(document: Document) -> bytes:
    """Return the PDF file."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        content: dict[str, Any] = {
            key: printable(getattr(document, key))
            for key in ("title", "subtitle", "footer", "language", "status")
        }
        content["cover"] = document.cover and {
            "site": printable(document.cover.site),
            "title": document.cover.title,
            "facts": [[label, printable(value)] for label, value in document.cover.facts],
        }
        content["logo"] = "logo.png" if document.logo else None
        if document.logo:
            (folder / "logo.png").write_bytes(document.logo)
        content["blocks"] = [
            _block(block, folder / f"{index}.png") for index, block in enumerate(document.blocks)
        ]
        (folder / "content.json").write_text(json.dumps(content), encoding="utf-8")
        (folder / "report.typ").write_bytes(_TEMPLATE.read_bytes())
        fonts = [str(latin_fonts_folder()), str(chinese_font().parent)]
        made = typst.compile(
            str(folder / "report.typ"), root=scratch, font_paths=fonts, ignore_system_fonts=True
        )
    assert isinstance(made, bytes)
    return made
