"""Check a site's logo and Word template before they are kept, and make a template to start from."""

import io
import warnings

from PIL import Image, ImageOps

from monitor.errors import InputError
from monitor.phrases import say
from monitor.reports import word_template
from monitor.reports.cover import fact_labels
from monitor.reports.document import Block, Document, Heading, Table
from monitor.reports.formats import docx
from monitor.reports.localiser import Localiser

_LARGEST_LOGO_MB = 5
_MOST_LOGO_PIXELS = 40_000_000  # a small file can unpack to fill the memory
_KEPT_LOGO_PX = 900  # sharp at the width of a cover's logo; every report carries a copy


def checked_logo(content: bytes) -> bytes:
    """Return a PNG or JPEG picture as a small PNG, with nothing of the file but its pixels."""
    if len(content) > _LARGEST_LOGO_MB * 1e6:
        raise InputError(say("The file is larger than {most} MB.", most=_LARGEST_LOGO_MB))
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as uploaded,
        ):
            if uploaded.width * uploaded.height > _MOST_LOGO_PIXELS:
                raise Image.DecompressionBombError
            logo = ImageOps.exif_transpose(uploaded).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(say("The picture has too many pixels. Make it smaller.")) from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(say("This is no PNG or JPEG picture, or it is damaged.")) from None
    logo.thumbnail((_KEPT_LOGO_PX, _KEPT_LOGO_PX))
    logo.info.clear()
    logo.save(saved := io.BytesIO(), "png")
    return saved.getvalue()


def checked_template(content: bytes) -> bytes:
    """Return a Word template as it is, once a trial report has been written into it."""
    blocks: list[Block] = [Heading(""), Table("", [("", 1)], [[""]])]
    trial = Document(
        title="", subtitle="", footer="", language="en", blocks=blocks, status="", word_template=content
    )
    try:
        word_template.check(content)
        docx.render(trial)
    except InputError:
        raise
    except Exception:  # a damaged file fails in the zip, the XML or python-docx, each in its own way
        raise InputError(say("This is no Word document. Save it as .docx, without macros.")) from None
    return content


def starter_template(t: Localiser) -> bytes:
    """Return a template that has a cover of placeholders, for a site to restyle."""
    word = docx.blank_document()
    word.add_heading("{{site}} {{drive}}\n{{title}}", 0)
    word.add_paragraph("{{status}}")
    for placeholder, label in fact_labels(t).items():
        word.add_paragraph(t("{name}: {value}", name=label, value="{{" + placeholder + "}}"))
    word.add_page_break()
    word.add_paragraph("{{report}}")
    docx.set_footer(word, "{{site}} · {{status}}")
    word.save(saved := io.BytesIO())
    return saved.getvalue()
