"""What each file format shows: the alarm, the cover, users' text as text, and Chinese characters."""

import base64
import io
import re
import zipfile

import pypdf
import pytest
from fontTools.ttLib import TTFont

from monitor.reports.document import Picture
from monitor.reports.writing import ReportRequest, make_report, render_report
from tests.reports.support import monthly_report
from tests.support.documents import FORMATS, HOSTILE, rows, text_of
from tests.support.readings import series


@pytest.mark.parametrize("kind", ["daily", "weekly", "monthly", "final"])
@pytest.mark.parametrize(("language", "word"), [("en", "Stop work"), ("zh", "暂停施工")])
def test_every_format_shows_the_alarm_and_its_numbers(alarmed_site, kind, language, word):
    document, _ = make_report(alarmed_site.workspace, ReportRequest(kind, language=language))
    for suffix in FORMATS:
        text = " ".join(text_of(render_report(document, suffix), suffix).split())
        assert word in text and "K1+020" in text and "12.0" in text, suffix


def test_the_first_page_names_every_warning_however_many_there_are(site, clock_at):
    clock_at(2.1)
    site.load(*(series([0, 1, 14], section=f"K1+{metres:03d}") for metres in range(0, 120, 5)))
    site("run")
    document, _ = make_report(site.workspace, ReportRequest("daily"))
    first = pypdf.PdfReader(io.BytesIO(render_report(document, "pdf"))).pages[0].extract_text()
    assert re.search(r"Open \w+: K1\+000, .* K1\+115\.", first, re.DOTALL)
    assert (
        len(rows(document, "Needs action")) == len({alert["incident"] for alert in site.json("alerts")}) == 24
    )


def test_users_text_stays_text(site, clock_at):
    clock_at(3.1)
    site.load(*(series([0, 1, 2, 15], section=name, point=name) for name in HOSTILE))
    site("run")
    site("ack", site.alerts("rate")[0]["id"], "--by", "=2+2", "--note", "<b>#pagebreak()</b>\x07")
    document, _ = make_report(site.workspace, ReportRequest("final"))
    for suffix in ("pdf", "docx", "xlsx"):
        text = re.sub(r"\s", "", text_of(render_report(document, suffix), suffix))
        for typed in (*HOSTILE, "=2+2", "<b>#pagebreak()</b>"):
            assert typed.replace(" ", "") in text, (suffix, typed)
    page = render_report(document, "html").decode()
    assert "<script" not in page and "<b>" not in page and "&lt;script&gt;" in page


def test_a_chinese_pdf_carries_its_font_and_no_chart_lacks_a_glyph(alarmed_site, monkeypatch):
    missing = []
    monkeypatch.setattr(
        "matplotlib._text_helpers.warn_on_missing_glyph", lambda code, *_: missing.append(code)
    )
    document, _ = make_report(alarmed_site.workspace, ReportRequest("weekly", language="zh"))
    assert any(isinstance(block, Picture) for block in document.blocks) and missing == []
    fonts = pypdf.PdfReader(io.BytesIO(render_report(document, "pdf"))).pages[0]["/Resources"]["/Font"]
    assert any("NotoSansSC" in font.get_object()["/BaseFont"] for font in fonts.values())


def test_a_chinese_page_carries_the_glyphs_that_it_needs(alarmed_site):
    page = render_report(
        make_report(alarmed_site.workspace, ReportRequest("daily", language="zh"))[0], "html"
    ).decode()
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"font/woff;base64,(.+?)\)", page)[1])))
    assert {*map(ord, re.findall("[一-龥]", page))} <= font.getBestCmap().keys()


def test_the_command_picks_the_format_by_suffix(alarmed_site, tmp_path):
    alarmed_site("report", "daily", "--output", tmp_path / "a.docx")
    assert "word/document.xml" in zipfile.ZipFile(tmp_path / "a.docx").namelist()
    assert (
        "'.txt' is no report format"
        in alarmed_site("report", "daily", "--output", tmp_path / "a.txt", expect=None).err
    )


def test_every_format_has_the_cover_and_says_that_it_is_not_issued(surveyed_site):
    surveyed_site.configure(
        'allowable_mm = 100.0\n[report]\nclient = "Roads & <Rails>"\nchecked_by = "=A1"\n'
    )
    document = monthly_report(surveyed_site)
    for suffix in FORMATS:
        text = text_of(render_report(document, suffix), suffix)
        assert "Not issued" in text and "=A1" in text, suffix
        assert ("Roads &amp; &lt;Rails&gt;" if suffix == "html" else "Roads & <Rails>") in text
