"""An unclear layout is confirmed once, at a terminal or on the page, and found again by its headings."""

import html
import io
import re

import pytest

from monitor.cli import importing
from monitor.project.importing import inbox
from tests.support.visitor import Visitor


def book(section="K1+000", headings="Firste;Ulme", rows=("0;0", "-2,5;-1,5", "-4;-3")):
    return f"Tag;Ort;{headings}\n" + "".join(
        f"{13 + day}.03.2024;{section};{row}\n" for day, row in enumerate(rows)
    )


@pytest.fixture
def answer(site, monkeypatch):
    def at_a_terminal(path, *typed, expect=0, options=()):
        with monkeypatch.context() as patch:
            patch.setattr(importing, "has_terminal", lambda: True)
            patch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in typed)))
            return site("import", path, *options, expect=expect)

    return at_a_terminal


@pytest.fixture
def confirmed(site, answer, monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)
    site.configure("# A comment of the site's own.\n")
    first, second = ["C", "total", "crown", ""], ["d", "total", "convergence", "upper"]
    done = answer(site.file(book()), *first, "mm", "negative", *second, "done")
    assert "Firste" in done.out and "[profiles.layout-1]" in done.err
    return site


def drop(site, content):
    site.file(content, "inbox/any name.csv")
    return " ".join(map(str, inbox.import_inbox(site.workspace)))


def totals(site, section):
    found = {}
    for row in site.json("export"):
        found.setdefault((row["point"], row["kind"]), []).extend(
            [row["value_mm"]] * (row["section"] == section)
        )
    return {key: values for key, values in found.items() if values}


EXPECTED = {("Firste", "crown"): [0, 2.5, 4], ("upper", "convergence"): [0, 1.5, 3]}


def test_the_answers_are_used_and_kept_beside_the_sites_comments(confirmed):
    assert totals(confirmed, "K1+000") == EXPECTED
    assert "# A comment of the site's own." in (confirmed.folder / "site.toml").read_text(encoding="utf-8")
    assert confirmed.json("changes")[0]["action"] == "confirm layout"


@pytest.mark.parametrize(
    "tomorrow", [book("K1+020"), book("K1+020", "Ulme;Firste", ("0;0", "-1,5;-2,5", "-3;-4"))]
)
def test_tomorrows_file_reads_the_same_way_under_any_name(confirmed, tomorrow):
    drop(confirmed, tomorrow)
    assert totals(confirmed, "K1+020") == EXPECTED and confirmed.alerts("import") == []


def test_a_changed_layout_is_told(confirmed):
    assert "lost Ulme and gained Sohle" in drop(confirmed, book("K1+020", "Firste;Sohle"))
    assert list(totals(confirmed, "K1+020")) == [("Firste", "crown")]
    assert confirmed.alerts("import")[0]["level"] == "warning"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (["0", "-3,1", "-2,2", "-1,5", "-0,7", "-0,3"], "dies away like increments"),
        (["-105,0000", "-104,9971", "-104,9952"], "looks like an elevation"),
        (["0", "3", "5", "6"], "opens or heaves"),
    ],
)
def test_each_file_whose_values_speak_against_the_answers_is_queried(confirmed, values, words):
    for section in ("K1+020", "K1+040"):
        assert words in drop(confirmed, book(section, rows=[f"{value};0" for value in values]))
        (alert,) = confirmed.alerts("import")
        confirmed("ack", alert["id"], "--by", "engineer", "--note", "seen")


def test_the_answers_can_be_changed(confirmed, answer):
    answer(confirmed.file(book("K1+020")), "C", "increment", "crown", "", "done", options=["--ask"])
    assert totals(confirmed, "K1+020")["Firste", "crown"] == [0, 2.5, 6.5]
    assert confirmed.workspace.site.profiles["layout-1"].columns["C"].role == "increment"


def test_another_layout_does_not_get_the_answers(confirmed):
    assert "unit" in drop(confirmed, book("K1+020", "Crown;AB"))
    assert totals(confirmed, "K1+020") == {}


def test_a_clear_file_is_not_asked_about_and_an_unanswered_one_is_not_remembered(site, answer):
    answer(site.file(book(headings="Crown (mm)", rows=("0", "1"))))
    answer(site.file(book("K1+020")), "done", expect=2)
    assert site.values() == [0, 1] and site.workspace.site.profiles == {}


def test_the_section_is_not_remembered(site, answer):
    answer(site.file("Date,Crown\n2024-03-01,0\n2024-03-02,1\n"), "K1+000", "mm", "done")
    assert site.values() == [0, 1]
    assert "--section" in site("import", site.file("Date,Crown\n2024-03-03,7\n"), expect=2).err


def fields(page, action):
    form = re.search(rf'action="{action}">(.*?)</form>', page.text, re.DOTALL)[1]
    found = {}
    for name, value in re.findall(r'<input type="hidden" name="(.+?)" value="(.*?)">', form):
        found.setdefault(name, []).append(html.unescape(value))
    return found


def test_the_upload_page_takes_the_answers_and_remembers_them(site):
    visitor = Visitor(site)
    page, _ = visitor.upload(book(headings="Firste;<b>Ulme"))
    assert page.status_code == 422 and "&lt;b&gt;Ulme" in page.text and "<b>" not in page.text
    given = {"role-0-C": "total", "kind-0-C": "crown", "unit": "mm", "sign": "negative"}
    given |= {"role-0-D": "total", "kind-0-D": "convergence", "point-0-D": "upper"}
    page = visitor.post("/uploads", **fields(page, "/uploads") | given)
    assert page.status_code == 200 and site.values() == []
    changed = visitor.post("/uploads/confirm", **fields(page, "/uploads") | given | {"role-0-C": "increment"})
    assert "read again with your changes" in changed.text and site.values() == []
    visitor.post("/uploads/confirm", **fields(page, "/uploads") | given, remember="1")
    site("import", site.file(book("K1+020", "Firste;<b>Ulme")))
    assert totals(site, "K1+000") == totals(site, "K1+020") == EXPECTED
