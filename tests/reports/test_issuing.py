"""Issued reports and their revisions, by command and on the page; the logo and the Word template."""

import html
import io
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import docx
import pypdf
import pytest
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from PIL import Image

from monitor.errors import InputError
from monitor.project.admin import stationery
from monitor.project.admin.accounts import set_account
from monitor.project.admin.issued_reports import register
from monitor.project.status.provenance import change_rows
from monitor.project.status.snapshot import snapshot
from monitor.reports.issuing import issue
from monitor.reports.writing import Request, report_scope
from tests.support.documents import FORMATS, HOSTILE, text_of
from tests.support.readings import series
from tests.support.visitor import PASSWORD, SHARED, Visitor

LOGO, TEMPLATE = "/reports/stationery/logo", "/reports/stationery/template"


def fill(site, clock_at):
    clock_at(2.1)
    site.configure('allowable_mm = 100.0\n[report]\nnumber_prefix = "JC/"\nclient = "{{site}} <b>&"\n')
    site.load(series([0, 1, 1.5]))
    site("run")
    return site


@pytest.fixture
def read(site, clock_at):
    return fill(site, clock_at)


def fields_of(page):
    found = re.findall(r'<input type="hidden" name="(\w+)" value="(.*?)">', page.text)
    found += re.findall(r'<textarea name="(\w+)".*?>(.*?)</textarea>', page.text, re.DOTALL)
    return {name: html.unescape(value) for name, value in found}


def draft(visitor, query="kind=monthly"):
    return fields_of(visitor.get(f"/reports/draft?{query}"))


def picture(file_type="png"):
    Image.new("RGB", (60, 20), "red").save(saved := io.BytesIO(), file_type)
    return saved.getvalue()


def word_file(*lines, header="", field=""):
    """A line that is a tuple is split into runs, as Word splits them."""
    word = docx.Document()
    word.styles["Heading 1"].delete()
    for line in lines:
        paragraph = word.add_paragraph()
        for run in [line] if isinstance(line, str) else line:
            paragraph.add_run(run)
    word.sections[0].header.paragraphs[0].text = header
    if field:
        word.add_paragraph()._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): field}))
    word.save(saved := io.BytesIO())
    return saved.getvalue()


def upload(visitor, path, content):
    return visitor.post(path, file=(io.BytesIO(content), "<i>ours</i>.bin"), page="/reports")


def test_a_correction_makes_a_revision_and_the_first_issue_stays(either_site, clock_at, tmp_path):
    site, first, again = fill(either_site, clock_at), tmp_path / "first.pdf", tmp_path / "again.pdf"
    site("report", "monthly", "--issue", "--by", "Li", "--output", first)
    assert "No. JC/M-001" in text_of(first.read_bytes(), "pdf")
    assert "Not issued" not in text_of(first.read_bytes(), "pdf")
    assert not snapshot(site.workspace).behind
    assert [row["readings_changed"] for row in site.json("reports")] == [False]
    site("exclude", 3, "--why", "Tape snagged")
    revise = "report", "monthly", "--revise", "jc/m-001", "--by", "Wu"
    assert "nothing was issued" in site(*revise, "--why", "Bad reading", expect=2).err
    site("run")
    assert "already issued" in site("report", "monthly", "--issue", "--from", "2024-02-03", expect=2).err
    assert "Give the reason" in site(*revise, expect=2).err
    site(*revise, "--why", "Bad reading", "--output", again)
    assert "revision 1" in text_of(again.read_bytes(), "pdf") and "Bad reading" in text_of(
        again.read_bytes(), "pdf"
    )
    assert [(r["number"], r["revision"], r["who"], r["readings_changed"]) for r in site.json("reports")] == [
        ("JC/M-001", 0, "Li", True),
        ("JC/M-001", 1, "Wu", False),
    ]
    site("reports", "JC/M-001", "--revision", 0, "--output", again)
    assert again.read_bytes() == first.read_bytes()
    assert [row["who"] for row in change_rows(site.workspace) if row["action"] == "issue report"] == [
        "Li",
        "Wu",
    ]


def test_later_readings_do_not_change_an_issued_period(read, clock_at):
    read("report", "daily", "--issue")
    clock_at(3.1)
    read.load(series([2], days=[3]))
    assert [row["readings_changed"] for row in read.json("reports")] == [False]


def test_refused_commands_spend_no_number(read, tmp_path):
    read("report", "daily", "--issue", "--output", tmp_path / "a.txt", expect=2)
    read("report", "daily", "--revise", "D-9", "--why", "x", expect=2)
    read("report", "daily", "--why", "x", expect=2)
    read("reports", "D-9", expect=2)
    assert read.json("reports") == []


def test_people_who_issue_at_once_get_different_numbers_or_are_refused(either_site, clock_at):
    workspace = fill(either_site, clock_at).workspace

    def attempt(who, day):
        try:
            return issue(report_scope(workspace, Request("daily", date(2024, 3, day))), "daily", who).number
        except InputError:
            return "refused"

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(attempt, "abc", (1, 2, 2))) == ["JC/D-001", "JC/D-002", "refused"]


def test_the_page_drafts_previews_issues_and_revises(read):
    visitor, typed = Visitor(read), "\n".join(HOSTILE)
    form = draft(visitor) | {"conclusions": typed}
    assert "Go on reading" in form["recommendations"]
    preview = visitor.post("/reports/draft", **form)
    assert "Not issued" in preview.text and "<script>alert" not in preview.text
    assert fields_of(preview)["conclusions"] == typed
    assert "=1+1" in text_of(visitor.post("/reports/draft", **form, format="docx").data, "docx")
    assert register(read.workspace) == []
    for _click in range(2):
        page = visitor.post("/reports/issue", **form)
        assert "Issued JC/M-001." in page.text and "Issued by shift boss" in page.text
    files = {suffix: visitor.get(f"/reports/issued/1.{suffix}").data for suffix in FORMATS}
    for suffix in ("pdf", "docx", "xlsx"):
        text = re.sub(r"\s", "", text_of(files[suffix], suffix))
        assert all(line.replace(" ", "") in text for line in HOSTILE), suffix
    assert b"<script" not in files["html"]

    other = visitor.post("/reports/issue", **form | {"who": "Wu", "conclusions": "Mine."})
    assert other.status_code == 400 and "already issued" in other.text
    revision = fields_of(other) | {"reason": "<b>Wording</b>"}
    assert revision["conclusions"] == "Mine." and revision["revises"] == "1"
    for _click in range(2):
        page = visitor.post("/reports/issue", **revision)
        assert "Superseded by revision 1" in page.text and "&lt;b&gt;Wording" in page.text
    assert visitor.post("/reports/issue", **revision | {"conclusions": "Late."}).status_code == 400
    assert [one.revision for one in register(read.workspace)] == [0, 1]
    assert {suffix: visitor.get(f"/reports/issued/1.{suffix}").data for suffix in FORMATS} == files
    read("exclude", 2, "--why", "Tape snagged")
    assert "have changed since it was issued" in visitor.get("/reports").text


def test_an_alarm_that_comes_after_the_draft_stops_the_issue(read, clock_at):
    visitor = Visitor(read)
    form = draft(visitor) | {"conclusions": "All is quiet."}
    clock_at(2.6)
    read.load(series([40], days=[2.5]))
    page = visitor.post("/reports/issue", **form)
    assert page.status_code == 400 and "The results have changed" in page.text
    assert fields_of(page)["conclusions"] == "All is quiet." and register(read.workspace) == []


def test_bad_input_is_refused_and_the_text_survives(read):
    visitor = Visitor(read)
    form = draft(visitor) | {"conclusions": "Typed with care."}
    for wrong in ({"who": " "}, {"recommendations": " \x07"}, {"recommendations": "x" * 20_001}):
        page = visitor.post("/reports/issue", **form | wrong)
        assert page.status_code == 400 and fields_of(page)["conclusions"] == "Typed with care."
    for wrong in (
        {"kind": "yearly"},
        {"from": "soon"},
        {"from": "2030-01-01"},
        {"drive": "x"},
        {"revises": "x"},
    ):
        assert visitor.post("/reports/issue", **form | wrong).status_code in (400, 404)
    for path in ("/reports/issued/1.pdf", f"/reports/issued/{10**30}.pdf", "/reports/draft?revises=7"):
        assert visitor.get(path).status_code == 404
    assert register(read.workspace) == []


def test_a_viewer_and_a_forged_request_change_nothing(read):
    engineer = Visitor(read)
    form = draft(engineer)
    upload(engineer, LOGO, picture())
    set_account(read.workspace, "client", "viewer", PASSWORD, "test")
    viewer = Visitor(read, SHARED)
    viewer.post("/sign-in", name="client", password=PASSWORD)
    before = change_rows(read.workspace)
    del form["form_token"]
    for path in ("/reports/draft", "/reports/issue", LOGO, TEMPLATE, f"{LOGO}/remove", f"{TEMPLATE}/remove"):
        assert viewer.post(path, **form).status_code == 403
        assert engineer.post(path, **form, form_token="forged").status_code == 403
    assert viewer.get("/reports/draft").status_code == 403
    assert "Draft for issue" not in viewer.get("/reports").text
    assert change_rows(read.workspace) == before and list(stationery.names(read.workspace)) == ["logo"]


def test_a_logo_is_checked_shown_and_removed(read):
    visitor = Visitor(read)
    for wrong in (b"", b"<svg/>", picture("gif"), picture()[:60], b"x" * 5_000_001):
        assert upload(visitor, LOGO, wrong).status_code == 400
    assert visitor.post(LOGO).status_code == 400 and stationery.names(read.workspace) == {}
    assert "<i>" not in upload(visitor, LOGO, picture("jpeg")).text
    pdf = visitor.get("/reports/download?kind=monthly&format=pdf").data
    assert pypdf.PdfReader(io.BytesIO(pdf)).pages[0].images[0].image.size == (60, 20)
    word = docx.Document(io.BytesIO(visitor.get("/reports/download?format=docx").data))
    assert round(word.inline_shapes[0].width / word.inline_shapes[0].height) == 3
    visitor.post(f"{LOGO}/remove")
    assert stationery.names(read.workspace) == {}


def test_a_template_takes_the_report_and_its_values_stay_text(read):
    visitor = Visitor(read)
    ours = word_file(("For {{cli", "ent}}, {{ title }", "}!"), "{{report}}", "The end", header="{{status}}")
    assert upload(visitor, TEMPLATE, ours).status_code == 200
    visitor.post("/reports/issue", **draft(visitor) | {"conclusions": "{{number}} {{7*7}}"})
    word = docx.Document(io.BytesIO(visitor.get("/reports/issued/1.docx").data))
    lines = [paragraph.text for paragraph in word.paragraphs]
    assert (lines[0], lines[-1]) == ("For {{site}} <b>&, Monthly report!", "The end")
    assert "{{number}} {{7*7}}" in lines and "{{report}}" not in lines and word.tables
    assert word.sections[0].header.paragraphs[0].text == "No. JC/M-001"


def test_a_template_that_is_unsound_is_refused(read):
    visitor, packed = Visitor(read), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", b"0" * 51_000_000)
    linked = docx.Document(io.BytesIO(word_file("{{report}}")))
    linked.part.relate_to("logo.png", docx.opc.constants.RELATIONSHIP_TYPE.IMAGE, is_external=True)
    linked.save(with_link := io.BytesIO())
    for wrong, told in (
        (b"plain text", "no Word document"),
        (packed.getvalue(), "larger than"),
        (word_file("No place"), "needs {{report}} once"),
        (word_file("{{report}}", "{{report}}"), "needs {{report}} once"),
        (word_file("{{report}}", "{{7*7}}"), "not known: 7*7"),
        (word_file("{{report}}", field="INCLUDETEXT other.docx"), "link to another file"),
        (with_link.getvalue(), "link to another file"),
    ):
        page = upload(visitor, TEMPLATE, wrong)
        assert page.status_code == 400 and told in page.text
    assert stationery.names(read.workspace) == {}
    assert upload(visitor, TEMPLATE, visitor.get("/reports/template.docx").data).status_code == 200
