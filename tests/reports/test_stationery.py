"""The logo and the Word template, and who may change them."""

import io
import zipfile

import docx
import pypdf
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from PIL import Image

from monitor.project.admin import stationery
from monitor.project.admin.accounts import set_account
from monitor.project.status.provenance import audit_rows
from tests.reports.support import draft_form
from tests.support.visitor import PASSWORD, SHARED, Visitor

LOGO, TEMPLATE = "/reports/stationery/logo", "/reports/stationery/template"


def logo_file(file_type="png"):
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


def test_a_viewer_and_a_forged_request_change_nothing(analysed_site):
    engineer = Visitor(analysed_site)
    form = draft_form(engineer)
    upload(engineer, LOGO, logo_file())
    set_account(analysed_site.workspace, "client", "viewer", PASSWORD, "test")
    viewer = Visitor(analysed_site, SHARED)
    viewer.post("/sign-in", name="client", password=PASSWORD)
    before = audit_rows(analysed_site.workspace)
    del form["form_token"]
    for path in ("/reports/draft", "/reports/issue", LOGO, TEMPLATE, f"{LOGO}/remove", f"{TEMPLATE}/remove"):
        assert viewer.post(path, **form).status_code == 403
        assert engineer.post(path, **form, form_token="forged").status_code == 403
    assert viewer.get("/reports/draft").status_code == 403
    assert "Draft for issue" not in viewer.get("/reports").text
    assert audit_rows(analysed_site.workspace) == before and list(
        stationery.file_names(analysed_site.workspace)
    ) == ["logo"]


def test_a_logo_is_checked_shown_and_removed(analysed_site):
    visitor = Visitor(analysed_site)
    for wrong in (b"", b"<svg/>", logo_file("gif"), logo_file()[:60], b"x" * 5_000_001):
        assert upload(visitor, LOGO, wrong).status_code == 400
    assert visitor.post(LOGO).status_code == 400 and stationery.file_names(analysed_site.workspace) == {}
    assert "<i>" not in upload(visitor, LOGO, logo_file("jpeg")).text
    pdf = visitor.get("/reports/download?kind=monthly&format=pdf").data
    assert pypdf.PdfReader(io.BytesIO(pdf)).pages[0].images[0].image.size == (60, 20)
    word = docx.Document(io.BytesIO(visitor.get("/reports/download?format=docx").data))
    assert round(word.inline_shapes[0].width / word.inline_shapes[0].height) == 3
    visitor.post(f"{LOGO}/remove")
    assert stationery.file_names(analysed_site.workspace) == {}


def test_a_template_takes_the_report_and_its_values_stay_text(analysed_site):
    visitor = Visitor(analysed_site)
    template = word_file(
        ("For {{cli", "ent}}, {{ title }", "}!"), "{{report}}", "The end", header="{{status}}"
    )
    assert upload(visitor, TEMPLATE, template).status_code == 200
    visitor.post("/reports/issue", **draft_form(visitor) | {"conclusions": "{{number}} {{7*7}}"})
    word = docx.Document(io.BytesIO(visitor.get("/reports/issued/1.docx").data))
    lines = [paragraph.text for paragraph in word.paragraphs]
    assert (lines[0], lines[-1]) == ("For {{site}} <b>&, Monthly report!", "The end")
    assert "{{number}} {{7*7}}" in lines and "{{report}}" not in lines and word.tables
    assert word.sections[0].header.paragraphs[0].text == "No. JC/M-001"


def test_a_template_that_is_unsound_is_refused(analysed_site):
    visitor, packed = Visitor(analysed_site), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", b"0" * 51_000_000)
    linked = docx.Document(io.BytesIO(word_file("{{report}}")))
    linked.part.relate_to("logo.png", docx.opc.constants.RELATIONSHIP_TYPE.IMAGE, is_external=True)
    linked.save(with_link := io.BytesIO())
    for wrong, message in (
        (b"plain text", "no Word document"),
        (packed.getvalue(), "larger than"),
        (word_file("No place"), "needs {{report}} once"),
        (word_file("{{report}}", "{{report}}"), "needs {{report}} once"),
        (word_file("{{report}}", "{{7*7}}"), "not known: 7*7"),
        (word_file("{{report}}", field="INCLUDETEXT other.docx"), "link to another file"),
        (with_link.getvalue(), "link to another file"),
    ):
        page = upload(visitor, TEMPLATE, wrong)
        assert page.status_code == 400 and message in page.text
    assert stationery.file_names(analysed_site.workspace) == {}
    assert upload(visitor, TEMPLATE, visitor.get("/reports/template.docx").data).status_code == 200
