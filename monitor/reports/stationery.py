"""Check a site's logo and Word template before they are kept, and make a template to start from."""

import io
import warnings

from PIL import Image, ImageOps

from monitor.errors import InputError
from monitor.phrases import say
from monitor.reports import word_template
from monitor.reports.cover import PARTIES, SIGNERS
from monitor.reports.document import Document, Heading, Table
from monitor.reports.formats import docx
from monitor.reports.language import Localiser
from monitor.settings.labels import label

LARGEST_LOGO_MB, MOST_LOGO_PIXELS, KEPT_LOGO_PX = 5, 40_000_000, 900


def checked_logo(content: bytes) -> bytes:
    """Return a PNG or JPEG picture as a small PNG, with nothing of the file but its pixels."""
    if len(content) > LARGEST_LOGO_MB * 1e6:
        raise InputError(say("The file is larger than {most} MB.", most=LARGEST_LOGO_MB))
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as given,
        ):
            if given.width * given.height > MOST_LOGO_PIXELS:
                raise Image.DecompressionBombError
            logo = ImageOps.exif_transpose(given).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(say("The picture has too many pixels. Make it smaller.")) from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(say("This is no PNG or JPEG picture, or it is damaged.")) from None
    logo.thumbnail((KEPT_LOGO_PX, KEPT_LOGO_PX))
    logo.info.clear()
    logo.save(saved := io.BytesIO(), "png")
    return saved.getvalue()


def checked_template(content: bytes) -> bytes:
    """Return a Word template as it is, once a trial report has been written into it."""
    trial = Document("", "", "", "en", [Heading(""), Table("", [("", 1)], [[""]])], "", word_template=content)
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
    word = docx.blank()
    word.add_heading("{{site}} {{drive}}\n{{title}}", 0)
    word.add_paragraph("{{status}}")
    labels = {
        "period": t("Period"),
        "as_of": t("State as of"),
        **{key: t.tell(label(key)) for key in (*PARTIES, *SIGNERS)},
        "issued_by": t("Issued by"),
        "issued_on": t("Issued on"),
    }
    for key, name in labels.items():
        word.add_paragraph(t("{name}: {value}", name=name, value="{{" + key + "}}"))
    word.add_page_break()
    word.add_paragraph("{{report}}")
    docx.set_footer(word, "{{site}} · {{status}}")
    word.save(saved := io.BytesIO())
    return saved.getvalue()
