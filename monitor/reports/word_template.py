"""A site's Word template: a document with {{placeholders}}, which are replaced as text and never run.

Here `word` is a document of python-docx, and a `root` or a `paragraph` is an element of its XML.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from monitor.errors import InputError
from monitor.phrases import joined, say
from monitor.reports.cover import PLACEHOLDERS
from monitor.reports.document import printable

_LARGEST_MB = 10
_LARGEST_UNPACKED_MB = 50  # a small zip file can unpack to fill the memory
_PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}")
_REPORT_PLACEHOLDER = "report"  # for the report itself
# Word would run or fetch these on the reader's computer.
_ACTIVE_PARTS = ("vbaProject", "oleObject", "control", "aFChunk", "package", "subDocument")
_ACTIVE_FIELDS = re.compile(r"\b(DDE|DDEAUTO|INCLUDE\w*|IMPORT|LINK|MACROBUTTON|DATABASE)\b", re.IGNORECASE)


def check(content: bytes) -> None:
    """Refuse a Word document that is too large, has active content, or has the wrong placeholders."""
    _check_size(content)
    word = docx.Document(io.BytesIO(content))
    if _has_active_content(word):
        raise InputError(say("The template has a macro, an embedded object or a link to another file."))
    names = [name for root in _body_headers_and_footers(word) for name in placeholder_names(root)]
    known = (_REPORT_PLACEHOLDER, *PLACEHOLDERS)
    if unknown := [name[:40] for name in dict.fromkeys(names) if name not in known]:
        raise InputError(
            say("The template has placeholders that are not known: {names}.", names=joined(unknown[:5]))
        )
    if names.count(_REPORT_PLACEHOLDER) != 1 or report_paragraph(word) is None:
        raise InputError(
            say("The template needs {mark} once, on a line of its own outside any table.", mark="{{report}}")
        )


def _check_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
    if len(content) > _LARGEST_MB * 1e6 or unpacked_bytes > _LARGEST_UNPACKED_MB * 1e6:
        raise InputError(say("The file is larger than {most} MB.", most=_LARGEST_MB))


def _has_active_content(word: Any) -> bool:
    """Return whether Word would run or fetch anything on opening a document."""
    roots = list(_body_headers_and_footers(word))
    for link in word.part.package.iter_rels():
        kind = link.reltype.rpartition("/")[2]
        # Word notes the file that a document was made from. That is dropped when the template is filled.
        if kind in _ACTIVE_PARTS or (link.is_external and kind not in ("hyperlink", "attachedTemplate")):
            return True
        if kind in ("footnotes", "endnotes", "comments"):
            roots.append(parse_xml(link.target_part.blob))
    # What is in quotes is an argument, such as a hyperlink's address, and may have any word in it.
    codes = (re.sub('"[^"]*"', "", code) for root in roots for code in _field_codes(root))
    return any(map(_ACTIVE_FIELDS.search, codes))


def _field_codes(root: Any) -> Iterator[str]:
    """Yield the instructions of Word's fields, in both of the forms in which it stores them."""
    for simple_field in root.iter(qn("w:fldSimple")):
        yield simple_field.get(qn("w:instr"), "")
    for paragraph in root.iter(qn("w:p")):
        yield "".join(piece.text or "" for piece in paragraph.iter(qn("w:instrText")))


def placeholder_names(root: Any) -> list[str]:
    """Return the name in each placeholder below an element."""
    return [
        name.strip() for paragraph in root.iter(qn("w:p")) for name in _PLACEHOLDER.findall(_text(paragraph))
    ]


def report_paragraph(word: Any) -> Any:
    """Return the paragraph of the body that holds only the report's placeholder, or None."""
    for paragraph in word.element.body.iterchildren(qn("w:p")):
        match = _PLACEHOLDER.fullmatch(_text(paragraph).strip())
        if match and match[1].strip() == _REPORT_PLACEHOLDER:
            return paragraph
    return None


def fill(word: Any, values: Mapping[str, str]) -> None:
    """Replace the placeholders in the body, headers and footers. A value is never searched for more."""
    for root in _body_headers_and_footers(word):
        for paragraph in root.iter(qn("w:p")):
            _fill_paragraph(paragraph, values)
    settings = word.settings
    for attached in settings.element.findall(qn("w:attachedTemplate")):
        settings.element.remove(attached)
        word.part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels.pop(attached.get(qn("r:id")), None)


def _fill_paragraph(paragraph: Any, values: Mapping[str, str]) -> None:
    """Replace a paragraph's placeholders. Word may split one among runs; its value goes in the first."""
    pieces = _text_pieces(paragraph)
    spans = list(pairwise(accumulate((len(piece.text or "") for piece in pieces), initial=0)))
    # From the last to the first, so that the places of those still to do do not move.
    for match in reversed(list(_PLACEHOLDER.finditer(_text(paragraph)))):
        value = printable(values.get(match[1].strip(), ""))
        for piece, (start, end) in zip(pieces, spans, strict=True):
            if start < match.end() and match.start() < end:
                before, after = piece.text[: max(match.start() - start, 0)], piece.text[match.end() - start :]
                piece.text = before + value + after
                piece.set(qn("xml:space"), "preserve")
                value = ""


def _text_pieces(paragraph: Any) -> list[Any]:
    """Return a paragraph's own pieces of text, without those of the text boxes that it anchors."""
    return [piece for piece in paragraph.iter(qn("w:t")) if next(piece.iterancestors(qn("w:p"))) is paragraph]


def _text(paragraph: Any) -> str:
    return "".join(piece.text or "" for piece in _text_pieces(paragraph))


def _body_headers_and_footers(word: Any) -> Iterator[Any]:
    yield word.element
    kinds = RELATIONSHIP_TYPE.HEADER, RELATIONSHIP_TYPE.FOOTER
    yield from {link.target_part.element for link in word.part.rels.values() if link.reltype in kinds}
