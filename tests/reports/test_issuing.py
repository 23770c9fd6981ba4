"""Issued reports and their revisions, by command and on the page."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date

from monitor.errors import InputError
from monitor.project.admin.issued_reports import list_issued_reports
from monitor.project.status.provenance import audit_rows
from monitor.project.status.snapshot import snapshot
from monitor.reports.issuing import issue_report
from monitor.reports.writing import ReportRequest, report_scope
from tests.reports.support import draft_form, fields_of, load_and_run
from tests.support.documents import FORMATS, HOSTILE, text_of
from tests.support.readings import series
from tests.support.visitor import Visitor


def test_a_correction_makes_a_revision_and_the_first_issue_stays(either_site, clock_at, tmp_path):
    site, first, again = load_and_run(either_site, clock_at), tmp_path / "first.pdf", tmp_path / "again.pdf"
    site("report", "monthly", "--issue", "--by", "Li", "--output", first)
    assert "No. JC/M-001" in text_of(first.read_bytes(), "pdf")
    assert "Not issued" not in text_of(first.read_bytes(), "pdf")
    assert not snapshot(site.workspace).has_unanalysed_changes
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
    assert [
        (row["number"], row["revision"], row["who"], row["readings_changed"]) for row in site.json("reports")
    ] == [
        ("JC/M-001", 0, "Li", True),
        ("JC/M-001", 1, "Wu", False),
    ]
    site("reports", "JC/M-001", "--revision", 0, "--output", again)
    assert again.read_bytes() == first.read_bytes()
    assert [row["who"] for row in audit_rows(site.workspace) if row["action"] == "issue report"] == [
        "Li",
        "Wu",
    ]


def test_later_readings_do_not_change_an_issued_period(analysed_site, clock_at):
    analysed_site("report", "daily", "--issue")
    clock_at(3.1)
    analysed_site.load(series([2], days=[3]))
    assert [row["readings_changed"] for row in analysed_site.json("reports")] == [False]


def test_refused_commands_spend_no_number(analysed_site, tmp_path):
    analysed_site("report", "daily", "--issue", "--output", tmp_path / "a.txt", expect=2)
    analysed_site("report", "daily", "--revise", "D-9", "--why", "x", expect=2)
    analysed_site("report", "daily", "--why", "x", expect=2)
    analysed_site("reports", "D-9", expect=2)
    assert analysed_site.json("reports") == []


def test_people_who_issue_at_once_get_different_numbers_or_are_refused(either_site, clock_at):
    workspace = load_and_run(either_site, clock_at).workspace

    def attempt(who, day):
        try:
            return issue_report(
                report_scope(workspace, ReportRequest("daily", date(2024, 3, day))), "daily", who
            ).number
        except InputError:
            return "refused"

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(attempt, "abc", (1, 2, 2))) == ["JC/D-001", "JC/D-002", "refused"]


def test_the_page_drafts_previews_issues_and_revises(analysed_site):
    visitor, typed = Visitor(analysed_site), "\n".join(HOSTILE)
    form = draft_form(visitor) | {"conclusions": typed}
    assert "Go on reading" in form["recommendations"]
    preview = visitor.post("/reports/draft", **form)
    assert "Not issued" in preview.text and "<script>alert" not in preview.text
    assert fields_of(preview)["conclusions"] == typed
    assert "=1+1" in text_of(visitor.post("/reports/draft", **form, format="docx").data, "docx")
    assert list_issued_reports(analysed_site.workspace) == []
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
    assert [report.revision for report in list_issued_reports(analysed_site.workspace)] == [0, 1]
    assert {suffix: visitor.get(f"/reports/issued/1.{suffix}").data for suffix in FORMATS} == files
    analysed_site("exclude", 2, "--why", "Tape snagged")
    assert "have changed since it was issued" in visitor.get("/reports").text


def test_an_alarm_that_comes_after_the_draft_stops_the_issue(analysed_site, clock_at):
    visitor = Visitor(analysed_site)
    form = draft_form(visitor) | {"conclusions": "All is quiet."}
    clock_at(2.6)
    analysed_site.load(series([40], days=[2.5]))
    page = visitor.post("/reports/issue", **form)
    assert page.status_code == 400 and "The results have changed" in page.text
    assert (
        fields_of(page)["conclusions"] == "All is quiet."
        and list_issued_reports(analysed_site.workspace) == []
    )


def test_bad_input_is_refused_and_the_text_survives(analysed_site):
    visitor = Visitor(analysed_site)
    form = draft_form(visitor) | {"conclusions": "Typed with care."}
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
    assert list_issued_reports(analysed_site.workspace) == []
