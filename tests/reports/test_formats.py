import base64
import io
import re
import zipfile
from datetime import date

import pypdf
import pytest
from fontTools.ttLib import TTFont

from monitor.reports.document import Heading, Paragraph, Picture
from monitor.reports.writing import Request, make_report, rendered
from tests.support.documents import FORMATS, HOSTILE, rows, text_of
from tests.support.readings import at, series, settling

GROUND = """\
overburden_m = 120
unit_weight_kn_m3 = 24
modulus_mpa = 900
poisson = 0.35
cohesion_mpa = 0.3
friction_deg = 28
ring_thickness_m = 0.25
lining_thickness_m = 0.4
allowable_mm = 100.0
"""


@pytest.fixture
def running(site, clock_at):
    """K1+000 has settled. K1+020 closed 12 mm in each of its last two days."""
    clock_at(40.1)
    site.configure(GROUND)
    site.load(
        series(settling(41), face=range(2, 84, 2)),
        series([0, 2, 14, 26], days=range(37, 41), section="K1+020", face=[2, 4, 6, 8]),
    )
    site("run")
    return site


@pytest.mark.parametrize("kind", ["daily", "weekly", "monthly", "final"])
@pytest.mark.parametrize(("language", "word"), [("en", "Stop work"), ("zh", "暂停施工")])
def test_every_format_tells_the_alarm_and_its_numbers(running, kind, language, word):
    document, _ = make_report(running.workspace, Request(kind, language=language))
    for suffix in FORMATS:
        text = " ".join(text_of(rendered(document, suffix), suffix).split())
        assert word in text and "K1+020" in text and "12.0" in text, suffix


def test_the_daily_report_has_each_points_increment_total_rate_and_level(running):
    document, name = make_report(running.workspace, Request("daily"))
    section, point, day, increment, total, rate, _, limit, level = rows(document, "Points")[0]
    assert (section, point, day, name) == ("K1+020", "crown", "2024-04-10", "daily-2024-04-10")
    assert (increment, total, rate, limit, level) == ("12.0", "26.0", "12.00", "100.0", "■\xa0alarm")


def test_the_first_page_names_every_warning_however_many_there_are(site, clock_at):
    clock_at(2.1)
    site.load(*(series([0, 1, 14], section=f"K1+{metres:03d}") for metres in range(0, 120, 5)))
    site("run")
    document, _ = make_report(site.workspace, Request("daily"))
    first = pypdf.PdfReader(io.BytesIO(rendered(document, "pdf"))).pages[0].extract_text()
    assert re.search(r"Open \w+: K1\+000, .* K1\+115\.", first, re.DOTALL)
    assert (
        len(rows(document, "Needs action")) == len({alert["incident"] for alert in site.json("alerts")}) == 24
    )


def test_a_past_report_knows_nothing_of_later_readings(running):
    document, name = make_report(running.workspace, Request("weekly", last_day=date(2024, 4, 9)))
    assert name == "weekly-2024-04-09"
    assert {row[0]: row[2] for row in rows(document, "Crown settlement")}["K1+020"] == "14.0"
    assert "alarm" not in str([row[0] for row in rows(document, "Needs action")])


def test_a_report_for_one_drive_leaves_the_others_out(site, clock_at):
    clock_at(2.1)
    site.configure('allowable_mm = 100.0\n[[drives]]\nname = "east"\n[[drives]]\nname = "west"\n')
    lines = [
        f"{at(day)},{drive},K1+000,crown,crown,{day * size}"
        for day in range(3)
        for drive, size in (("east", 1), ("west", 12))
    ]
    site("import", site.file("\n".join(["time,drive,section,point,kind,value_mm", *lines])))
    site("run")
    document, _ = make_report(site.workspace, Request("daily", drive="east"))
    assert [row[4] for row in rows(document, "Points")] == ["2.0"]
    assert rows(document, "Needs action") == []
    assert "There is no drive 'north'" in site("report", "daily", "--drive", "north", expect=None).err


def test_the_final_report_has_responses_exclusions_and_its_inputs(running):
    running("ack", running.alerts("rate")[0]["id"], "--by", "engineer", "--note", "Props set")
    running("exclude", 6, "--why", "Tape snagged")
    running("run")
    document, _ = make_report(running.workspace, Request("final"))
    text = text_of(rendered(document, "html"), "html")
    assert "Props set" in text and "Tape snagged" in text and "file1.csv" in text
    headings = [block.text for block in document.blocks if isinstance(block, Heading)]
    assert {"Ground and criteria", "Back-calculated parameters", "Data quality", "Methods"} <= set(headings)
    assert [row[0] for row in rows(document, "Early forecasts")] == ["3", "7", "14"]


def test_a_regression_that_has_not_begun_to_bend_gives_no_final_value(site, clock_at):
    clock_at(11.1)
    site.load(series(settling(12, final_mm=400, time_d=400, noise_mm=0)))
    site("run")
    equations = rows(make_report(site.workspace, Request("weekly"))[0], "Regression equations")
    assert equations[0][-2] == "–"


def test_a_report_says_when_the_data_has_changed_since_the_cycle(running):
    running.load(series([30], days=[40.05], section="K1+020"))
    document, _ = make_report(running.workspace, Request("daily"))
    assert any(isinstance(b, Paragraph) and b.loud and "has changed" in b.text for b in document.blocks)


def test_users_text_stays_text(site, clock_at):
    clock_at(3.1)
    site.load(*(series([0, 1, 2, 15], section=name, point=name) for name in HOSTILE))
    site("run")
    site("ack", site.alerts("rate")[0]["id"], "--by", "=2+2", "--note", "<b>#pagebreak()</b>\x07")
    document, _ = make_report(site.workspace, Request("final"))
    for suffix in ("pdf", "docx", "xlsx"):
        text = re.sub(r"\s", "", text_of(rendered(document, suffix), suffix))
        for typed in (*HOSTILE, "=2+2", "<b>#pagebreak()</b>"):
            assert typed.replace(" ", "") in text, (suffix, typed)
    page = rendered(document, "html").decode()
    assert "<script" not in page and "<b>" not in page and "&lt;script&gt;" in page


def test_a_chinese_pdf_carries_its_font_and_no_chart_lacks_a_glyph(running, monkeypatch):
    missing = []
    monkeypatch.setattr(
        "matplotlib._text_helpers.warn_on_missing_glyph", lambda code, *_: missing.append(code)
    )
    document, _ = make_report(running.workspace, Request("weekly", language="zh"))
    assert any(isinstance(block, Picture) for block in document.blocks) and missing == []
    fonts = pypdf.PdfReader(io.BytesIO(rendered(document, "pdf"))).pages[0]["/Resources"]["/Font"]
    assert any("NotoSansSC" in font.get_object()["/BaseFont"] for font in fonts.values())


def test_a_chinese_page_carries_the_glyphs_that_it_needs(running):
    page = rendered(make_report(running.workspace, Request("daily", language="zh"))[0], "html").decode()
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"font/woff;base64,(.+?)\)", page)[1])))
    assert {*map(ord, re.findall("[一-龥]", page))} <= font.getBestCmap().keys()


def test_the_command_picks_the_format_by_suffix(running, tmp_path):
    running("report", "daily", "--output", tmp_path / "a.docx")
    assert "word/document.xml" in zipfile.ZipFile(tmp_path / "a.docx").namelist()
    assert (
        "'.txt' is no report format"
        in running("report", "daily", "--output", tmp_path / "a.txt", expect=None).err
    )
