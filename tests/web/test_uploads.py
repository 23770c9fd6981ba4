"""The upload page speaks the reader's language, keeps what was typed, and opens an earlier import again."""

import io
import re
from html.parser import HTMLParser

import pytest
from sqlalchemy import text

from monitor.project.admin.accounts import set_account
from monitor.project.importing import inbox
from monitor.project.status import provenance
from tests.support import workbooks
from tests.support.readings import at, plain_text, series
from tests.support.visitor import PASSWORD, SHARED, Visitor

# Units, and the names of formats, programs, encodings and the test site's zone.
NAMES = {"mm", "cm", "utf", "gb", "cp", "pdf", "csv", "json", "xlsx", "xml", "excel", "word", "rtf", "leica"}
NAMES |= {"gsi", "trimble", "campbell", "toa", "asia", "tokyo", "english", "test"}
OF_A_TERMINAL = re.compile(r"--[a-z]|\bmonitor [a-z]|\w_\w|site\.toml|\[profiles|\b(dmy|mdy|ymd|None)\b")


class Page(HTMLParser):
    """A page's visible text, and the fields of its upload form as a browser would send them."""

    def __init__(self, response):
        super().__init__()
        self.status, self.html, self.text, self.fields = response.status_code, response.text, "", {}
        self.feed(response.text)

    def handle_data(self, data):
        self.text += f" {data}"

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and "selected" in given:
            self.fields[self._select] = [given["value"]]
        elif (
            tag == "input" and given.get("value") and (given.get("type") != "checkbox" or "checked" in given)
        ):
            self.fields.setdefault(given["name"], []).append(given["value"])

    @property
    def unfolded(self):
        return self.html.partition("<details")[0]


def upload(visitor, content, name="今日.csv"):
    content = content if isinstance(content, bytes) else content.encode()
    return Page(visitor.post("/uploads", file=(io.BytesIO(content), name)))


def send(visitor, page, path="/uploads", **changes):
    return Page(visitor.post(path, **page.fields | changes))


def english_in(words):
    return {word for word in re.findall("[A-Za-z]{2,}", words) if word.lower() not in NAMES}


def speak_chinese(site):
    path = site.folder / "site.toml"
    path.write_text('language = "zh"\n' + path.read_text(encoding="utf-8"), encoding="utf-8")


def table(headings, *rows, section="K2+000", first_day=0):
    lines = (f"{at(day)},{section},{row}\n" for day, row in enumerate(rows, first_day))
    return f"日期,断面,{headings}\n" + "".join(lines)


CROWN = "拱顶累计沉降(mm)"
STORED = table(CROWN, 0, 6, 11, 14, 15.5, section="K1+000")
TOA5 = '"TOA5","甲"\n"时间","甲"\n"TS","mm"\n"",""\n"2024-03-01 08:00:00",1\n"2024-03-02 08:00:00",7999\n'
# Each has a fault or a doubt, and no English of its own.
FAULTY = {
    "empty": " ",
    "pdf": b"%PDF-1.7",
    "picture": b"\x89PNG....",
    "json": '[{"甲": 1}]',
    "binary": b"\x01\x02\x03 1",
    "damaged workbook": b"PK\x03\x04 123",
    "no table": "甲乙丙\n丁\n",
    "open quotation": table(CROWN, 0, '"1', 2, 3),
    "no unit": table("拱顶累计沉降", 0, 1, 2),
    "no raw unit": table("拱顶高程", 512, 511, 510),
    "no sign": table(CROWN, 0, -1, -2),
    "no section": f"日期,{CROWN}\n2024-03-01,0\n2024-03-02,1\n",
    "no time": f"断面,{CROWN}\nK2+000,1\nK2+010,2\n",
    "day numbers": f"天数,断面,{CROWN}\n0,K2+000,0\n1,K2+000,2\n2,K2+000,3\n",
    "date order": f"日期,断面,{CROWN}\n01/03/2024,K2+000,0\n02/03/2024,K2+000,1\n",
    "two date orders": f"日期,断面,{CROWN}\n13/03/2024,K2+000,0\n03/14/2024,K2+000,1\n",
    "decimal mark": f"日期;断面;{CROWN}\n2024-03-01;K2+000;1,234\n",
    "no kind": table("甲(mm)", 0, 1, 2),
    "unexplained column": table(f"{CROWN},甲乙丙丁戊", "0,7.3", "1,2.9", "2.5,8.1", "3,4.4"),
    "increments as totals": table(CROWN, 0, 9, 6, 4, 2, 1, 0.5),
    "totals as increments": table("拱顶本次沉降(mm)", 0, 5, 9, 12, 13.5, 14, 14.2),
    "bad cells": table(CROWN, 0, "坏", "1.2.3", "2 cm", 9000, 3, "3,4"),
    "bad keys": table(CROWN, 0, 1) + "某日,K2+000,2\n,K2+000,3\n2099-01-01,K2+000,4\n2024-03-09,K2+0O0,5\n",
    "two values": table(CROWN, 0, 1) + f"{at(1)},K2+000,2\n",
    "another source": table(CROWN, 0, 1, 1.5, 1.8, 2, section="K1+000"),
    "correction": table(CROWN, 0, 6, 11, 14, 9, section="K1+000"),
    "no data": table(CROWN, 999, section="K1+000", first_day=5),
    "metres": table(CROWN, 0.0166, section="K1+000", first_day=5),
    "return to zero": table(CROWN, 0, section="K1+000", first_day=5),
    "mistyped section": table(CROWN, 16.2, section="K1+900", first_day=5),
    "events": "日期,断面,事件\n2024-03-01,K1+000,封闭成环\n2024-03-02,K1+000,放假\n",
    "faces": (
        "日期,掌子面里程,工序\n2024-03-01,K1+010,上台阶\n2024-03-02,K1+510,上台阶\n2024-03-03,K1+512,某\n"
    ),
    "logger": TOA5,
    "angles": "110001+00000001 21.322+03496940 22.322+09364360 31..00+00030485\n",
    "undated sights": "110001+00000001 81..00+00001000 82..00+00002000 83..00+00003000\n",
    "formula": workbooks.xlsx(
        {"甲": [["日期", "断面", CROWN], [at(0), "K2+000", 0], [at(1), "K2+000", "=1+1"]], "乙": [[1, 2, 3]]}
    ),
}


def test_faulty_files_leave_no_english_on_a_chinese_page_and_no_option_on_any(site):
    speak_chinese(site)
    site("import", site.file(STORED, "昨日.csv"))
    chinese, english, seen = Visitor(site), Visitor(site), set()
    english.get("/language/en")
    for fault, content in FAULTY.items():
        page = upload(chinese, content)
        assert page.status in (200, 422) and english_in(page.text) == set(), fault
        assert not OF_A_TERMINAL.search(upload(english, content).text), fault
        seen.add(page.text)
    assert len(seen) == len(FAULTY)


def test_what_the_inbox_leaves_behind_is_in_chinese_too(site, monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)
    speak_chinese(site)
    site("import", site.file(STORED, "昨日.csv"))
    (site.folder / "inbox").mkdir(exist_ok=True)
    for number, content in enumerate(FAULTY.values()):
        site.file(content, f"inbox/{number:02}.csv")
    site("run")
    held, imports = provenance.held_entries(site.workspace), provenance.import_entries(site.workspace)
    assert {entry.kind for entry in held} == {"row", "series", "file"}
    phrases = [phrase for entry in held for phrase in (entry.reason, entry.cells)]
    phrases += [line for entry in imports for line in entry.lines]
    assert english_in(" ".join(phrase.text("zh") for phrase in phrases)) == set()
    assert not OF_A_TERMINAL.search(" ".join(phrase.text() for phrase in phrases))
    assert [str(entry.reason) for entry in held] == [row["reason"] for row in site.json("held")]
    visitor, alerts = Visitor(site), site.alerts("import")
    assert len(alerts) > 20
    for alert in alerts:
        assert english_in(Page(visitor.get(f"/alerts/{alert['id']}")).text) == set()
    assert "文件是空的" in next(site.folder.glob("inbox/refused/*/00.csv.reason.txt")).read_text(
        encoding="utf-8"
    )


def test_only_what_needs_an_answer_is_unfolded(site):
    visitor = Visitor(site)
    assert "<select" not in upload(visitor, STORED).unfolded
    assert re.findall('<select name="(.+?)"', upload(visitor, FAULTY["no unit"]).unfolded) == ["unit"]
    asked = re.findall('<select name="(.+?)"', upload(visitor, FAULTY["unexplained column"]).unfolded)
    assert asked == ["role-0-D", "kind-0-D"]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"who": " "}, "Give your name"),
        ({"time": "yesterday"}, "is not a time"),
        ({"unit": "furlong"}, "Unit of the movements: choose from the list"),
        ({"kind-0-B": "crown"}, "Column B: choose from the list"),
        ({"profile": "gone"}, "no profile"),
    ],
)
def test_bad_input_stores_nothing_and_keeps_what_was_typed(site, wrong, cause):
    visitor = Visitor(site)
    typed = {"drive": '<b>"north"', "role-0-C": "total", "kind-0-C": "crown", "point-0-C": "<b>top"} | wrong
    first = upload(visitor, STORED)
    del first.fields["previewed"]
    page = send(visitor, first, "/uploads/confirm", **typed)
    assert page.status in (400, 422) and cause in page.text and "<b>" not in page.html
    assert all(page.fields[name] == [value] for name, value in typed.items() if value.strip())
    assert site.values() == []


def test_an_answer_stays_with_its_table_when_the_tables_change_places(site):
    def sheet(section, heading):
        rows = [
            [at(day), section, mm, other] for day, (mm, other) in enumerate([(0, 7.3), (1, 2.9), (3, 8.1)])
        ]
        return [["日期", "断面", CROWN, heading], *rows]

    visitor = Visitor(site)
    book = workbooks.xlsx({"一": sheet("K2+000", "甲乙丙丁戊"), "二": sheet("K2+010", "己庚辛壬癸")})
    page = send(visitor, upload(visitor, book, "book.xlsx"), **{"role-0-D": "ignore"})
    assert page.fields["heading-1"][-1] == "甲乙丙丁戊"
    assert page.fields["role-1-D"] == ["ignore"] and "role-0-D" not in page.fields


@pytest.fixture
def with_a_held_row(site):
    site("import", site.file(plain_text(series([0, 1, 999])), "book.csv"), "--drive", "north")
    return site


def test_an_import_opens_again_as_it_was_read_and_its_held_row_can_be_accepted(with_a_held_row):
    site, visitor = with_a_held_row, Visitor(with_a_held_row)
    (entry,) = provenance.held_entries(site.workspace)
    assert [key[:3] for key in entry.awaited] == [("north", "K1+000", "crown")]
    page = Page(visitor.post(f"/imports/{entry.import_id}/again"))
    assert page.fields["drive"] == ["north"] and 'name="accept"' in page.unfolded
    assert "New readings: 0" in page.text and site.values() == [0, 1]
    send(visitor, send(visitor, page, accept="1"), "/uploads/confirm")
    assert site.values() == [0, 1, 999] and provenance.held_entries(site.workspace) == []
    assert {row["drive"] for row in site.json("export")} == {"north"}


def test_a_held_column_is_settled_by_answering_in_the_kept_original(site):
    site("import", site.file(FAULTY["unexplained column"]))
    visitor = Visitor(site)
    page = send(visitor, Page(visitor.post("/imports/1/again")), **{"role-0-D": "ignore"})
    send(visitor, page, "/uploads/confirm")
    assert provenance.held_entries(site.workspace) == [] and site.values() == [0, 1, 2.5, 3]
    assert Page(visitor.post("/imports/2/again")).fields["role-0-D"] == ["ignore"]


def test_only_an_engineer_on_our_page_opens_an_import_and_only_one_with_a_file(with_a_held_row):
    site, visitor = with_a_held_row, Visitor(with_a_held_row)
    site("add", "K1+000", "crown", "2", "--time", at(3))
    assert visitor.post("/imports/1/again", form_token="forged").status_code == 403
    for import_id in (2, 3, 10**30):
        page = visitor.post(f"/imports/{import_id}/again")
        assert page.status_code == 400 and "No file is kept" in page.text
    set_account(site.workspace, "client", "viewer", PASSWORD, "test")
    viewer = Visitor(site, SHARED)
    viewer.post("/sign-in", name="client", password=PASSWORD)
    assert viewer.post("/imports/1/again").status_code == 403
    assert list(site.folder.glob(".uploads/*")) == []
    assert [entry.is_typed for entry in provenance.import_entries(site.workspace)] == [False, True]


def test_a_row_that_an_earlier_release_held_is_no_new_fault_and_shows_no_option(site):
    site.load(series([0, 1, 999]), name="book.csv")
    former = (
        "999 is no possible movement, but a mark for no data. "
        "If it is right as it stands, repeat this with --accept"
    )
    with site.workspace.database.writing() as db:
        db.execute(text("UPDATE held_rows SET reason = :former, phrase = NULL"), {"former": former})
        db.execute(text("UPDATE imports SET phrases = NULL, choices = NULL"))
    (summary,) = site.json("import", site.file(plain_text(series([0, 1, 999, 2])), "book.csv"))
    assert (len(summary["held"]), summary["newly_held"]) == (1, 0)
    (entry,) = provenance.held_entries(site.workspace)
    assert str(entry.reason) == former and "--accept" not in entry.reason.text()
    assert "--accept" not in " ".join(
        line.text() for line in provenance.import_entries(site.workspace)[0].lines
    )
    assert "were not recorded" in Visitor(site).post("/imports/1/again").text


def test_an_upload_is_stored_only_once_confirmed(site, clock_at):
    clock_at(2.1)
    visitor = Visitor(site)
    page, ticket = visitor.upload(plain_text(series([0, 1, 13])), "..\\..\\site.toml.csv")
    assert "New readings: 3" in page.text and site.values() == []
    assert "12.0 mm/d" in visitor.post("/uploads/confirm", ticket=ticket, name="today.csv").text
    assert site.values() == [0, 1, 13]
    assert visitor.post("/uploads/confirm", ticket="../site.toml").status_code == 404


def test_a_refused_upload_says_why_and_can_be_answered(site):
    visitor = Visitor(site)
    page, ticket = visitor.upload(
        "date,section,crown settlement\n2024-03-01,K1+000,0\n2024-03-02,K1+000,0.2\n"
    )
    assert page.status_code == 422 and "today.csv" in page.text and "unit" in page.text
    visitor.post("/uploads/confirm", ticket=ticket, name="today.csv", unit="cm", sign="positive")
    assert site.values() == [0, 2]


def test_an_upload_over_the_limit_is_refused(site):
    site.configure("[web]\nupload_mb = 0.01\n")
    assert Visitor(site).post("/uploads", file=(io.BytesIO(b"0" * 20_000), "big.csv")).status_code == 413
