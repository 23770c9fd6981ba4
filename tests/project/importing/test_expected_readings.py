"""A held entry and its alert last until its own readings arrive."""

import pytest

from monitor.project.importing import inbox
from monitor.project.importing.expected_readings import ExpectedReadings
from tests.support.dropped_files import LEFT, RIGHT, SETTLING, drop, import_levels
from tests.support.imports import dated
from tests.support.readings import at, plain_text, series


@pytest.fixture
def site(either_site, monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)
    either_site("status")
    return either_site


def test_accept_stores_what_was_held_and_clears_its_alert(site):
    drop(site, series(LEFT), "a.csv")
    drop(site, series(RIGHT), "b.csv")
    said = site("import", site.file(plain_text(series(RIGHT)), "b.csv"), "--accept").err
    assert "corrected down from 95.0 to 5.1" in said
    assert site.values() == RIGHT and site.json("held") == [] and import_levels(site) == []


def test_a_held_row_is_not_cleared_by_another_survey_of_that_day(site):
    drop(site, plain_text(series([*SETTLING, 40.5])).replace("40.5", "4O.5"))
    drop(site, series([16, 16.2], days=[6.7, 7.3]), "other.csv")
    site("add", "K1+000", "crown", "16.1", "--time", at(6.8))
    assert len(site.json("held")) == 1
    site("add", "K1+000", "crown", "40.5", "--time", at(7.1))
    assert site.json("held") == [] and import_levels(site) == []


def test_yesterdays_copy_of_a_book_does_not_clear_todays_held_row(site):
    drop(site, series(SETTLING))
    drop(site, plain_text(series([*SETTLING, 40.5])).replace("40.5", "4O.5"))
    drop(site, series(SETTLING))
    drop(site, series(SETTLING[:-1]))
    assert len(site.json("held")) == 1 and import_levels(site) == ["warning"]


def test_a_held_row_is_not_cleared_by_the_other_tube_a_chance_number_or_a_shorter_book(site):
    head = "time,drive,section,point,kind,value_mm,face_distance_m\n"
    days = [f"{at(day)},left,K1+000,crown,crown,{day},2\n" for day in range(4)]
    bad = [f"{at(4)},left,K1+000,crown,crown,3O,2\n", "2124-03-01,left,K1+010,crown,crown,30,2\n"]
    drop(site, head + "".join(days + bad))
    drop(site, head + f"{at(4)},right,K1+000,crown,crown,0.4,30\n")
    drop(site, head + "".join(days[:3]))
    assert len(site.json("held")) == 2


def test_undoing_the_mended_file_holds_the_row_again(site):
    drop(site, plain_text(series([*SETTLING, 40.5])).replace("40.5", "4O.5"))
    drop(site, series([40.5], days=[7]), "mended.csv")
    assert site.json("held") == []
    site("undo", 2, "--why", "another tunnel's file")
    assert len(site.json("held")) == 1 and import_levels(site) == ["watch"]


def test_a_log_of_two_faces_is_cleared_by_its_copy_with_drives(site):
    rows = [(at(day), f"K{day % 2}+10{day}", "AB"[day % 2]) for day in range(6)]
    drop(site, "time,face_chainage\n" + "".join(f"{time},{chainage}\n" for time, chainage, _ in rows))
    assert import_levels(site) == ["warning"]
    drop(site, "time,face_chainage,drive\n" + "".join(",".join(row) + "\n" for row in rows))
    assert import_levels(site) == []


def test_a_row_with_a_wrong_year_is_cleared_by_typing_it(site):
    drop(site, series([*SETTLING, 16.6], days=[*range(7), 36_500]))
    site("add", "K1+000", "crown", "16.6", "--time", at(7))
    assert site.json("held") == [] and import_levels(site) == []


def test_an_alert_names_the_held_row_and_the_query_and_drops_what_is_mended(site):
    drop(site, series(SETTLING))
    text = plain_text(series([16.6], days=[7], section="K1+100"), series([0.5], days=[7], section="K1+010"))
    drop(site, text.replace("0.5", "O.5"))
    reason = site.alerts("import")[0]["reason"]
    assert "O.5" in reason and "left off" in reason
    drop(site, text)
    reason = site.alerts("import")[0]["reason"]
    assert "O.5" not in reason and "left off" in reason and import_levels(site) == ["warning"]


@pytest.mark.parametrize(
    ("bad", "mended"),
    [
        (plain_text(series([16.6], days=[7])).replace("16.6", "16 ?"), plain_text(series([16.6], days=[7]))),
        (dated("Crown", "", 3.5, 5.5, 7).replace("+000", "+020"), dated("Crown (mm)", "", 3.5, 5.5, 7)),
    ],
    ids=["a value", "a layout"],
)
def test_a_refusal_is_cleared_only_by_its_own_readings(site, bad, mended):
    drop(site, series(SETTLING))
    drop(site, bad)
    for other in (series([0], days=[7], section="K1+010"), series([*SETTLING, 17], days=[*range(7), 8])):
        drop(site, other)
        assert import_levels(site) == ["warning"]
    drop(site, mended.replace("Section K1+000", "Section K1+020"), "mended.csv")
    assert import_levels(site) == [] and site.json("held") == []


def test_unattended_what_is_sure_is_stored_and_the_recipients_hear_of_the_rest(site, receiver):
    site.configure(receiver.recipient("a"))
    site.file(dated("Crown (mm),AB", "0,0", "1,9", "2,40"), "inbox/today.csv")
    site("run")
    assert site.values() == [0, 1, 2]
    assert any("(AB) does not say its unit" in message["message"] for message in receiver.to("a"))
    assert {path.name for path in (site.folder / "inbox" / "held").rglob("*.*")} == {
        "today.csv",
        "today.csv.reason.txt",
    }


@pytest.mark.parametrize("book", ["[]", "[7, 100]", "[7, 100, 900]"])
def test_what_an_entry_expects_keeps_its_stored_form(book):
    stored = (
        f'{{"digest": "ab", "readings": [["", "K1+000", "crown", 900]], "numbers": [1.5], "book": {book}}}'
    )
    assert ExpectedReadings.from_json(stored).to_json() == stored
