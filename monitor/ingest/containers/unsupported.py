"""Name the kinds of file that are not read, so that the user knows what to send instead."""

import io
import re
import zipfile
from contextlib import suppress
from typing import NamedTuple

from monitor.ingest.context import Context
from monitor.phrases import Phrase, say

OLE_START = b"\xd0\xcf\x11\xe0"  # of xls and doc files alike
SIGNATURE_BYTES = 200  # every signature below stands within these


class UnsupportedFile(NamedTuple):
    """What a file is, and what to do about it."""

    what: Phrase
    advice: Phrase


_COPY = say("Copy its table into a workbook, and import that.")
_SOURCE = say("Ask for the workbook or the instrument file that it was made from.")
_UNPACK = say("Unpack it, and import the files in it.")
_RESAVE = say("Open it in Excel, and save it as xlsx.")
# What a file starts with, what it then is, and what to do.
_BY_START = (
    (rb"%PDF-", say("a PDF document"), _SOURCE),
    (rb"\{\\rtf", say("a Word (RTF) document"), _COPY),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", say("a picture"), _SOURCE),
    (rb"Rar!|7z\xbc\xaf|\x1f\x8b", say("an archive"), _UNPACK),
    (rb"AC10\d\d", say("a DWG drawing"), say("Export the points as CSV.")),
    (rb"SQLite format 3", say("a database"), say("Export its readings as CSV.")),
    (rb'"TOB[123]"', say("a binary Campbell logger file"), say("Convert it to TOA5 with CardConvert.")),
    (
        rb'"GROUP"\s*,\s*"\w{4}"|"\*\*\w{4}"',
        say("an AGS4 or AGS3 file"),
        say("Export its MOND group as CSV."),
    ),
    (rb"(?i)<(!doctype html|html|table|\?xml)", say("a web page or an XML file"), _RESAVE),
    (
        rb'\[?\s*\{\s*"',
        say("a JSON file"),
        say("Save it as CSV.").with_hint(say("Or send it to /api/readings.")),
    ),
)
# The same for a zip archive that has a member of this name.
_BY_MEMBER = (
    ("word/document.xml", say("a Word document"), _COPY),
    ("ppt/presentation.xml", say("a PowerPoint file"), _COPY),
    ("xl/workbook.bin", say("a binary (xlsb) workbook"), _RESAVE),
)


def refuse_unsupported(content: bytes, context: Context) -> None:
    """Raise InputError if the file is of a known kind that is not read."""
    if unsupported := identify_unsupported(content):
        raise context.refusal(
            say(
                "this is {what}, which is not read. {advice}",
                what=unsupported.what,
                advice=unsupported.advice,
            )
        )


def identify_unsupported(content: bytes) -> UnsupportedFile | None:
    """Return what a file is, if it is of a known kind that is not read."""
    start = content[:SIGNATURE_BYTES].removeprefix(b"\xef\xbb\xbf").lstrip()
    for pattern, what, advice in _BY_START:
        if re.match(pattern, start):
            return UnsupportedFile(what, advice)
    if content.startswith(OLE_START) and "WordDocument".encode("utf-16-le") in content:
        is_workbook = "Workbook".encode("utf-16-le") in content  # with a document embedded in it
        return None if is_workbook else UnsupportedFile(say("a Word document"), _COPY)
    if content.startswith(b"PK"):
        # The workbook reader says what is wrong with a damaged archive.
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _identify_archive(set(archive.namelist()), content)
    return None


def _identify_archive(names: set[str], content: bytes) -> UnsupportedFile | None:
    for member, what, advice in _BY_MEMBER:
        if member in names:
            return UnsupportedFile(what, advice)
    if b"opendocument.text" in content[:SIGNATURE_BYTES]:
        return UnsupportedFile(say("a text document"), _COPY)
    is_workbook = "content.xml" in names or any(name.startswith("xl/") for name in names)
    return None if is_workbook else UnsupportedFile(say("a zip archive"), _UNPACK)
