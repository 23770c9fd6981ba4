"""A site's Word template: a document with {{placeholders}}, which are replaced as text and never run."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from monitor.errors import InputError
from monitor.phrases import joined, say
from monitor.reports.cover import PLACEHOLDERS
from monitor.reports.document import printable

REPORT = "report"  # the placeholder for the report itself
LARGEST_MB, LARGEST_UNPACKED_MB = 10, 50
_PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}")
# Word would run or fetch these on the reader's computer.
_ACTIVE_PARTS = ("vbaProject", "oleObject", "control", "aFChunk", "package", "subDocument")
_ACTIVE_FIELDS = re.compile(r"\b(DDE|DDEAUTO|INCLUDE\w*|IMPORT|LINK|MACROBUTTON|DATABASE)\b", re.IGNORECASE)


def check(content: bytes) -> None:
    """Refuse a Word document that is too large, has active content, or has the wrong placeholders."""
    word = _opened(content)
    if _is_active(word):
        raise InputError(say("The template has a macro, an embedded object or a link to another file."))
    names = [name for root in _roots(word) for name in names_in(root)]
    if unknown := [name[:40] for name in dict.fromkeys(names) if name not in (REPORT, *PLACEHOLDERS)]:
        raise InputError(
            say("The template has placeholders that are not known: {names}.", names=joined(unknown[:5]))
        )
    if names.count(REPORT) != 1 or report_place(word) is None:
        raise InputError(
            say("The template needs {mark} once, on a line of its own outside any table.", mark="{{report}}")
        )


def _is_active(word: Any) -> bool:
    """Return whether Word would run or fetch anything for it."""
    roots = list(_roots(word))
    for link in word.part.package.iter_rels():
        kind = link.reltype.rpartition("/")[2]
        # Word notes the file that a document was made from. That is dropped when the template is filled.
        if kind in _ACTIVE_PARTS or (link.is_external and kind not in ("hyperlink", "attachedTemplate")):
            return True
        if kind in ("footnotes", "endnotes", "comments"):
            roots.append(parse_xml(link.target_part.blob))
    fields = [one.get(qn("w:instr"), "") for root in roots for one in root.iter(qn("w:fldSimple"))]
    fields += [
        "".join(piece.text or "" for piece in paragraph.iter(qn("w:instrText")))
        for root in roots
        for paragraph in root.iter(qn("w:p"))
    ]
    return any(_ACTIVE_FIELDS.search(re.sub('"[^"]*"', "", one)) for one in fields)


def _opened(content: bytes) -> Any:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(one.file_size for one in archive.infolist())
    if len(content) > LARGEST_MB * 1e6 or unpacked > LARGEST_UNPACKED_MB * 1e6:
        raise InputError(say("The file is larger than {most} MB.", most=LARGEST_MB))
    return docx.Document(io.BytesIO(content))


def names_in(root: Any) -> list[str]:
    """Return the name in each placeholder below an element."""
    return [
        name.strip() for paragraph in root.iter(qn("w:p")) for name in _PLACEHOLDER.findall(_text(paragraph))
    ]


def report_place(word: Any) -> Any:
    """Return the paragraph of the body that holds only the report's placeholder, or None."""
    for paragraph in word.element.body.iterchildren(qn("w:p")):
        if (found := _PLACEHOLDER.fullmatch(_text(paragraph).strip())) and found[1].strip() == REPORT:
            return paragraph
    return None


def fill(word: Any, values: Mapping[str, str]) -> None:
    """Replace the placeholders in the body, headers and footers. A value is never searched for more."""
    for root in _roots(word):
        for paragraph in root.iter(qn("w:p")):
            _fill_paragraph(paragraph, values)
    settings = word.settings
    for attached in settings.element.findall(qn("w:attachedTemplate")):
        settings.element.remove(attached)
        word.part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels.pop(attached.get(qn("r:id")), None)


def _fill_paragraph(paragraph: Any, values: Mapping[str, str]) -> None:
    """Word may split a placeholder among runs. Its value takes the look of the first."""
    pieces = _pieces(paragraph)
    starts = list(accumulate((len(piece.text or "") for piece in pieces), initial=0))
    for found in reversed(list(_PLACEHOLDER.finditer(_text(paragraph)))):
        value = printable(values.get(found[1].strip(), ""))
        for piece, start, end in zip(pieces, starts, starts[1:], strict=False):
            if start < found.end() and found.start() < end:
                piece.text = (
                    piece.text[: max(found.start() - start, 0)] + value + piece.text[found.end() - start :]
                )
                piece.set(qn("xml:space"), "preserve")
                value = ""


def _pieces(paragraph: Any) -> list[Any]:
    """Return a paragraph's own pieces of text, without those of the text boxes that it anchors."""
    return [one for one in paragraph.iter(qn("w:t")) if next(one.iterancestors(qn("w:p"))) is paragraph]


def _text(paragraph: Any) -> str:
    return "".join(piece.text or "" for piece in _pieces(paragraph))


def _roots(word: Any) -> Iterator[Any]:
    yield word.element
    kinds = RELATIONSHIP_TYPE.HEADER, RELATIONSHIP_TYPE.FOOTER
    yield from {link.target_part.element for link in word.part.rels.values() if link.reltype in kinds}
