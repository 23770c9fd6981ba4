"""The day sheet: nothing is stored unseen, an unlikely number is queried, and what was typed survives."""

import html
import re

import pytest

from tests.support.readings import at, series
from tests.support.visitor import Visitor


class Sheet:
    """Fills the form as a browser would. Inputs are named by their labels."""

    def __init__(self, site, query="all=1"):
        site("run")
        self.visitor, self.typed = Visitor(site), {}
        self.answer = self.visitor.get(f"/day?{query}")
        self.names = {
            label: name for name, label in self.find(r'id="([^"]+)" name="[^"]+" value="" aria-label="(.+?)"')
        }

    def find(self, pattern):
        return re.findall(pattern, self.answer.text)

    def send(self, inputs=None, **fields):
        self.typed |= {self.names.get(label, label): text for label, text in (inputs or {}).items()}
        shown = {name: self.find(f'name="{name}" value="(.*?)"') for name in ("section", "time", "checked")}
        self.answer = self.visitor.post("/day", **shown | self.typed | fields)
        return html.unescape(self.answer.text)

    def store(self, confirm=False):
        return self.send(store=1, confirmed=self.find('name="confirmed" value="(.+?)"') if confirm else [])


@pytest.fixture
def site_with_readings(site, clock_at):
    clock_at(4)
    site.load(series([0, 9, 14, 17]), series([0, 1, 1.5, 1.8], point="AB", kind="convergence"))
    return site


def test_a_typo_is_queried_and_corrected_before_anything_is_stored(site_with_readings):
    sheet = Sheet(site_with_readings)
    assert "<b>17.0</b>" in sheet.answer.text
    page = sheet.send({"K1+000 crown": "118", "K1+000 AB": "２，０"})
    assert "Change +101.0 mm" in page and "Change +0.2 mm" in page and page.count("I have checked it") == 1
    assert "Correct each queried number" in sheet.store() and len(site_with_readings.values()) == 8
    assert "I have checked it" not in sheet.send({"K1+000 crown": "18"})
    assert "New readings: 2" in sheet.store()
    assert site_with_readings.values("crown")[-1] == 18 and site_with_readings.values("AB")[-1] == 2


def test_a_real_collapse_is_stored_once_confirmed_and_alarms_at_once(site_with_readings):
    sheet = Sheet(site_with_readings)
    sheet.send({"K1+000 crown": "118"})
    assert "Moving at 101.0 mm/d" in sheet.store(confirm=True)
    assert "Queried and confirmed: 1" in site_with_readings.json("changes")[-1]["subject"]


def test_a_number_changed_after_the_check_is_shown_again_before_it_is_stored(site_with_readings):
    sheet = Sheet(site_with_readings)
    sheet.send({"K1+000 crown": "118"})
    sheet.typed[sheet.names["K1+000 crown"]] = "181"
    assert "Something has changed" in sheet.store(confirm=True)
    assert " checked>" not in sheet.answer.text and len(site_with_readings.values()) == 8


@pytest.mark.parametrize(
    ("text", "query"),
    [("1.8", "backwards"), ("-18", "its sign"), ("17", "repeats the last"), ("0.018", "backwards")],
)
def test_typos_that_would_hide_a_movement_are_queried(site_with_readings, text, query):
    assert query in Sheet(site_with_readings).send({"K1+000 crown": text})


@pytest.mark.parametrize(
    "wrong",
    [{"K1+000 crown": text} for text in ("l8", "nan", "1e999", "18 19", "9999", "<b>")]
    + [{"time": "soon"}, {"time": at(9)}, {"face": "far"}, {"new-0": "0"}, {"point-99": "3"}],
)
def test_what_was_typed_survives_an_error(site_with_readings, wrong):
    sheet = Sheet(site_with_readings)
    page = sheet.send({"K1+000 AB": "2.1"} | wrong, store=1)
    assert sheet.answer.status_code == 400 and 'value="2.1"' in page and len(site_with_readings.values()) == 8
    assert all(text in page for text in wrong.values()) and 'value="<b>"' not in sheet.answer.text


@pytest.mark.parametrize("totals", [("", "", "", ""), (",Settlement (mm)", ",0", ",3", ",5")])
def test_an_elevation_goes_on_from_the_workbooks_last(site, clock_at, totals):
    clock_at(3)
    rows = [f"{at(day)},K1+000,G1,{level}" for day, level in enumerate(["794.925", "794.922", "794.920"])]
    lines = zip(["Time,Section,Point,Elevation (m)", *rows], totals, strict=True)
    site("import", site.file("\n".join(map("".join, lines))))
    sheet = Sheet(site)
    assert "<b>794.92</b> m" in sheet.answer.text
    assert "Change +1.5 mm, total 6.5 mm" in sheet.send({"K1+000 G1": "794.9185"})
    sheet.store()
    assert site.values() == pytest.approx([0, 3, 5, 6.5])


def test_a_new_chord_is_started_with_a_tape_length(site, clock_at):
    clock_at(0)
    new_site = {
        "new-0-section": "K1+020",
        "new-0-point": "AB",
        "new-0-kind": "convergence",
        "new-0-mode": "raw",
    }
    sheet = Sheet(site)
    assert "First reading: 0.0 mm" in sheet.send(new_site | {"new-0": "11.9175"})
    sheet.store()
    clock_at(1)
    sheet = Sheet(site)
    sheet.send({"K1+020 AB": "11.9150"})
    sheet.store()
    assert site.values() == pytest.approx([0, 2.5])


def test_a_site_that_writes_closing_as_negative_types_it_so(site_with_readings):
    site_with_readings.configure('allowable_mm = 100.0\n[report]\nsign = "negative"\n')
    sheet = Sheet(site_with_readings)
    assert "<b>-17.0</b>" in sheet.answer.text and "Change -1.0 mm" in sheet.send({"K1+000 crown": "-18"})
    sheet.store()
    assert site_with_readings.values("crown")[-1] == 18


def test_after_a_new_target_the_sheet_offers_both_zeros(site_with_readings):
    site_with_readings("rezero", "K1+000", "crown", "--time", at(3.5), "--why", "blasted")
    sheet = Sheet(site_with_readings)
    assert (
        "The total stays 17.0 mm" in sheet.send({"K1+000 crown": "19.5"})
        and "Is it a total?" in sheet.answer.text
    )
    assert "Change +2.5 mm, total 19.5 mm" in sheet.send({sheet.names["K1+000 crown"] + "-mode": "total"})
    sheet.store()
    assert site_with_readings.values("crown")[-1] == pytest.approx(19.5)


def test_positions_are_stored_and_a_leap_is_queried(site_with_readings, clock_at):
    sheet = Sheet(site_with_readings)
    sheet.send({"face": "K1+030", "invert": "1010"})
    assert "top heading at K1+030" in sheet.store()
    clock_at(5)
    assert "advanced 270.0 m" in Sheet(site_with_readings).send({"face": "K1+300"})


def test_sections_come_in_the_order_of_the_walk_to_the_face(site, clock_at):
    clock_at(3)
    site.configure('allowable_mm = 100.0\n[[drives]]\nname = "main"\ndirection = "falling"\n')
    site.load(*(series([0, 2], section=name) for name in ("K1+020", "K1+040", "K1+000")))
    assert Sheet(site, "").find("<legend>(K.+?)<") == ["K1+040", "K1+020", "K1+000"]


def test_an_elevation_dated_before_the_first_says_that_every_total_changes(site, clock_at):
    clock_at(3)
    site(
        "import",
        site.file(f"Time,Section,Point,Elevation (m)\n{at(1)},K1+000,G1,794.925\n{at(2)},K1+000,G1,794.922"),
    )
    assert "would change by 5.0 mm" in Sheet(site).send(
        {"K1+000 G1": "794.920", "point-1-mode": "raw"}, time=at(0)
    )


def test_lengths_in_millimetres_stay_so_on_a_new_target(site, clock_at):
    clock_at(3)
    rows = [f"{at(day)},K1+000,AB,{mm}" for day, mm in enumerate([11500, 11497.5, 11496])]
    site("import", site.file("\n".join(["Time,Section,Point,Length (mm)", *rows])))
    site("rezero", "K1+000", "AB", "--time", at(2.5), "--why", "hit")
    assert '"raw" selected>Length (mm)' in Sheet(site).answer.text


@pytest.mark.parametrize(("section", "message"), [("YK1+020", "a new drive"), ("K1+900", "a former name")])
def test_a_new_point_in_a_doubtful_place_is_asked_about(site_with_readings, section, message):
    site_with_readings.load(series([0, 1], section="K1+900"))
    site_with_readings("rename", "K1+900", "K1+090")
    new_site = {"new-0-section": section, "new-0-point": "crown", "new-0-kind": "crown", "new-0": "0"}
    assert message in Sheet(site_with_readings).send(new_site)


def test_more_sections_are_shown_without_losing_what_was_typed(site_with_readings):
    site_with_readings.load(series([0, 1], section="K1+020"))
    page = Sheet(site_with_readings, "section=1").send({"K1+000 crown": "18"}, all=1)
    assert 'value="18"' in page and "<legend>K1+020" in page


def test_the_face_is_where_it_was_last_recorded(site, clock_at):
    clock_at(4)
    site.load(series([0, 3, 5], face=[2, 5, 8]), series([0, 2], [1, 2], "K1+004", face=[1, 4]))
    site("add", "K1+000", "crown", "6", "--time", at(4))
    site("run")
    assert "top heading at K1+008 on 2024-03-03" in Visitor(site).get("/").text
    sheet = Sheet(site)
    sheet.send({"face": "K1+014"})
    sheet.store()
    report = sheet.visitor.get("/reports/download?kind=weekly&format=html").text
    assert "K1+002 (2024-03-01)" in report and "K1+014 (2024-03-05)" in report
