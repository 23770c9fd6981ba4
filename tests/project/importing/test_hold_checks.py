"""Rows that would spoil the record are held, however they come. A large movement is not."""

import pytest

from monitor.project.importing import inbox
from tests.support.dropped_files import LEFT, RIGHT, SETTLING, drop, import_levels
from tests.support.imports import dated, import_messages
from tests.support.readings import at, plain_text, series
from tests.support.visitor import Visitor


@pytest.fixture
def site(either_site, monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)
    either_site("status")
    return either_site


@pytest.mark.parametrize("names", [("a.csv", "b.csv"), ("data.csv", "data.csv")])
@pytest.mark.parametrize("rows", [series([*RIGHT, 5.5]), series(RIGHT[-1:], days=[5])], ids=["book", "day"])
def test_another_source_overwrites_nothing(site, names, rows):
    drop(site, series(LEFT), names[0])
    for _ in range(2):
        assert "disagrees with" in drop(site, rows, names[1])
        assert site.values() == LEFT and import_levels(site) == ["warning"]


def test_a_tube_that_is_named_once_is_known_by_its_files_name(site):
    drop(site, series(LEFT), "左洞.csv")
    assert "--drive '右线'" in drop(site, series([0], days=[6]), "右洞.csv")
    site("import", site.file(plain_text(series([0], days=[6])), "右洞.csv"), "--drive", "右线")
    drop(site, series([1], days=[7]), "右洞 3月8日.csv")
    assert [row["value_mm"] for row in site.json("export") if row["drive"] == "右线"] == [0, 1]
    assert import_levels(site) == []


@pytest.mark.parametrize(
    "mended", [[0, 4.1, 7.5, 10.9, 12.4, 14.1, 15.5], [0, *(round(mm - 1.5, 1) for mm in SETTLING[1:])]]
)
def test_a_mended_reading_or_zero_is_a_correction(site, mended):
    drop(site, series(SETTLING), "book 1.csv", days_old=1)
    drop(site, series(mended), "book 2.csv")
    assert site.values() == mended and import_levels(site) == []


def test_a_new_target_is_checked_against_its_own_elevations(site):
    import_messages(site, dated("Crown elevation (m)", 100.0001, 99.9981))
    site("rezero", "K1+000", "Crown", "--time", at(1.5), "--why", "blasted")
    import_messages(site, dated("Crown elevation (m)", "", "", 106.2001, 106.1991))
    assert "metres from" in drop(site, dated("Crown elevation (m)", "", "", "", "", 116.1981))
    assert site.values() == pytest.approx([0, 2, 2, 3])


@pytest.mark.parametrize(("old", "days_old"), [([*SETTLING[:6], 1.55], 2), ([*SETTLING[:4], 1.24], 0)])
def test_an_older_copy_corrects_nothing(site, old, days_old):
    drop(site, series(SETTLING), "new.csv", days_old=1)
    assert "is the newer file" in drop(site, series(old), "old.csv", days_old)
    assert site.values() == SETTLING and import_levels(site) == ["warning"]


def test_tomorrows_book_does_not_bring_back_a_typo_that_was_mended_by_hand(site):
    drop(site, series([0, 4.1, 7.9]), "book 1.csv")
    site("add", "K1+000", "crown", "7.5", "--time", at(2))
    assert "The correction stands" in drop(site, series([0, 4.1, 7.9, 10.2]), "book 2.csv")
    assert site.values() == SETTLING[:4]


@pytest.mark.parametrize("count", [1, 5])
def test_another_time_zone_doubles_nothing(site, count):
    drop(site, series(SETTLING[1:][:count]))
    path = site.folder / "site.toml"
    path.write_text(path.read_text().replace("Asia/Tokyo", "Europe/Berlin"))
    assert "8 h later" in drop(site, series(SETTLING[1:][: count + (count > 1)]))
    assert site.values() == SETTLING[1:][: count + (count > 1)]


def test_a_point_at_rest_is_not_taken_for_a_double(site):
    drop(site, series([0, 5, 5, 5]))
    drop(site, series([5, 5, 5], days=[1.5, 2.5, 3.5]), "evening.csv")
    assert len(site.values()) == 7


@pytest.mark.parametrize(("value", "words"), [(0.0166, "in metres"), (-999, "no data"), (-99.9, "no data")])
def test_a_bad_value_is_held_whichever_way_it_comes(site, value, words):
    site.load(series(SETTLING))
    text = plain_text(series([value], days=[7]))
    assert words in site("import", site.file(text), expect=2).err
    assert words in drop(site, text)
    assert words in Visitor(site).client.post("/api/readings", data=text, content_type="text/csv").text
    assert words in site("add", "K1+000", "crown", value, "--time", at(7), expect=2).err
    assert site.values() == SETTLING and import_levels(site) == ["warning"] * 2
    site("add", "K1+000", "crown", value, "--time", at(7), "--accept")
    assert site.values()[-1] == pytest.approx(value) and import_levels(site) == []


def test_totals_that_turn_up_under_a_heading_of_increments_are_held(site):
    import_messages(site, dated("Crown (mm)", *SETTLING))
    assert "as large as the total" in drop(
        site, "Section K1+000\nDate,Crown increment (mm)\n2024-03-08,16.6\n"
    )
    assert site.values() == SETTLING


@pytest.mark.parametrize("value", [99.9, 480])
def test_a_large_movement_gets_through_and_alerts_at_once(site, value):
    drop(site, series(SETTLING))
    drop(site, series([value], days=[7]))
    site("run", "--as-of", at(7))
    assert site.values()[-1] == value and site.json("status")[0]["level"] in ("warning", "alarm")


def test_a_face_that_leaps_to_and_fro_is_two_faces_and_one_leap_is_queried(site):
    def log(*metres):
        return "time,face_chainage\n" + "".join(f"{at(day)},{m}\n" for day, m in enumerate(metres))

    assert "two drives" in site("import", site.file(log(100, 900, 103, 897, 106)), expect=2).err
    assert "leaps 903 m" in import_messages(site, log(100, 103, 1006))
