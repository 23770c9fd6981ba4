"""No way in changes the record in silence."""

import os
import time

import pytest

from monitor.project.importing import inbox
from tests.support.imports import dated, import_messages
from tests.support.readings import at, plain_text, series
from tests.support.visitor import Visitor

LEFT, RIGHT = [0, 6, 15, 33, 61, 95], [0, 1.2, 2.5, 3.3, 4.4, 5.1]
SETTLING = [0, 4.1, 7.5, 10.2, 12.4, 14.1, 15.5]


@pytest.fixture
def site(either_site, monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)
    either_site("status")
    return either_site


def drop(site, content, name="today.csv", days_old=0.0):
    path = site.file(content if isinstance(content, str | bytes) else plain_text(content), f"inbox/{name}")
    os.utime(path, (time.time() - 86_400 * days_old,) * 2)
    return " ".join(map(str, inbox.take_inbox(site.workspace)))


def import_levels(site):
    return [alert["level"] for alert in site.alerts("import")]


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


def test_accept_stores_what_was_held_and_clears_its_alert(site):
    drop(site, series(LEFT), "a.csv")
    drop(site, series(RIGHT), "b.csv")
    said = site("import", site.file(plain_text(series(RIGHT)), "b.csv"), "--accept").err
    assert "corrected down from 95.0 to 5.1" in said
    assert site.values() == RIGHT and site.json("held") == [] and import_levels(site) == []


@pytest.mark.parametrize(
    "mended", [[0, 4.1, 7.5, 10.9, 12.4, 14.1, 15.5], [0, *(round(mm - 1.5, 1) for mm in SETTLING[1:])]]
)
def test_a_mended_reading_or_zero_is_a_correction(site, mended):
    drop(site, series(SETTLING), "book 1.csv", days_old=1)
    drop(site, series(mended), "book 2.csv")
    assert site.values() == mended and import_levels(site) == []


def test_a_correction_that_takes_movement_away_is_announced(site):
    drop(site, series([*SETTLING, 160]), "a.csv")
    assert "corrected down from 160.0 to 16.0" in drop(site, series([16], days=[7]), "b.csv")
    assert site.values()[-1] == 16 and import_levels(site) == ["warning"]


def test_a_file_that_replaces_another_files_reading_or_a_typed_one_is_announced(site):
    drop(site, series(SETTLING), "book.csv")
    assert "12.0 mm replaces 15.5 mm, which came from book.csv" in drop(site, series([12], days=[6]), "b.csv")
    site("add", "K1+000", "crown", "20", "--time", at(7))
    assert "replaces 20.0 mm, which was typed" in drop(site, series([*SETTLING, 16.5]), "book.csv")
    assert import_levels(site) == ["warning"] * 2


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


def test_a_daily_sheet_that_keeps_yesterdays_title_is_queried(site):
    sheet = "Daily report 2024-03-05\nSection,Crown increment (mm)\nK1+000,{}\n"
    drop(site, sheet.format(4.5), "2024-03-05.csv")
    assert "or its date is wrong" in drop(site, sheet.format(4.8), "2024-03-06.csv")
    assert import_levels(site) == ["warning"]


def test_undo_tells_of_the_totals_that_it_shifts(site):
    import_messages(site, dated("Crown elevation (m)", 100.0003, 99.9703))
    import_messages(site, dated("Crown elevation (m)", "", "", 99.9653, 99.9643))
    assert "goes from 36.0 to 1.0 mm" in site("undo", 1, "--why", "trial").err


def test_a_date_order_that_makes_months_of_days_is_queried(site):
    content = "Date,Section,Crown (mm)\n" + "".join(f"03/0{day}/2024,K1+000,{day}.5\n" for day in (1, 2, 3))
    assert "one date a month" in site("import", site.file(content), "--date-order", "dmy").err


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


def test_a_new_target_is_checked_against_its_own_elevations(site):
    import_messages(site, dated("Crown elevation (m)", 100.0001, 99.9981))
    site("rezero", "K1+000", "Crown", "--time", at(1.5), "--why", "blasted")
    import_messages(site, dated("Crown elevation (m)", "", "", 106.2001, 106.1991))
    assert "metres from" in drop(site, dated("Crown elevation (m)", "", "", "", "", 116.1981))
    assert site.values() == pytest.approx([0, 2, 2, 3])


def test_a_log_of_two_faces_is_cleared_by_its_copy_with_drives(site):
    rows = [(at(day), f"K{day % 2}+10{day}", "AB"[day % 2]) for day in range(6)]
    drop(site, "time,face_chainage\n" + "".join(f"{time},{chainage}\n" for time, chainage, _ in rows))
    assert import_levels(site) == ["warning"]
    drop(site, "time,face_chainage,drive\n" + "".join(",".join(row) + "\n" for row in rows))
    assert import_levels(site) == []


@pytest.mark.parametrize("is_daily", [True, False])
def test_a_total_that_was_not_brought_up_to_date_is_queried(site, is_daily):
    headings, rows = "Crown increment (mm),Crown total (mm)", ["0,0", "6.5,6.5", "2.1,8.6", "24.1,8.6"]
    drop(site, dated(headings, *rows[:3]))
    assert import_levels(site) == []
    lines = dated(headings, *rows).splitlines(keepends=True)
    assert "the increment is 24.1 mm" in drop(site, "".join(lines[:2] + lines[-1:] if is_daily else lines))
    assert import_levels(site) == ["warning"]


def test_an_increment_dated_before_the_zero_is_queried(site):
    drop(site, dated("Crown increment (mm)", 0, 2.5, 1.5))
    assert "Check its date" in drop(site, dated("Crown increment (mm)", 24.9).replace("03-01", "02-04"))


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
def test_a_slip_is_held_whichever_way_it_comes(site, value, words):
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


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (series([0.2], days=[7]), "returns to zero from 15.5"),
        (series([16.6], days=[7], section="K1+100"), "K1+000 crown left off"),
        (series([16.6], days=[7], point="crwon"), "K1+000 crown left off"),
        (series([31], days=[7], section="K1+100"), "K1+000 crown left off"),
        (series([0], days=[7], point="roof", kind="crown"), "is a second crown"),
        (series([*SETTLING, 16], section="K1+100"), "is new, and repeats K1+000 crown"),
        (series([31], days=[-23]), "Check its date"),
        (series([31], days=[1.1]), "Check its date"),
        (series([0], days=[7], section="K7+000"), "outside every zone"),
        (
            [(at(day), "K1+010", "crown", "crown", m, "") for day, m in enumerate([0, 0.0041, 0.0075])],
            "seems to be in metres",
        ),
    ],
)
def test_what_a_surveyor_would_query_is_stored_and_told_once(site, rows, words):
    site.configure('[[zones]]\nname = "A"\nfrom = 900\nto = 1200\n')
    drop(site, series(SETTLING))
    assert import_levels(site) == []
    assert words in drop(site, rows)
    assert len(site.values()) == len(SETTLING) + len(rows) and import_levels(site) == ["warning"]
    site("undo", 2, "--why", "mistyped")
    assert import_levels(site) == []


def test_a_third_drive_beside_two_is_queried(site):
    drop(site, [*series([0], section="ZK1+000"), *series([0], section="YK1+000")])
    assert import_levels(site) == []
    assert "'XK' is a new drive beside ZK and YK" in drop(site, series([0], section="XK1+010"))


def test_raw_values_far_from_the_totals_raise_an_alert(site):
    drop(
        site, dated("Crown elevation (m),Crown total (mm)", "100.000,0", "99.998,2", "99.996,4", "99.995,50")
    )
    assert "disagree" in site.alerts("import")[0]["reason"]


def test_a_face_that_leaps_to_and_fro_is_two_faces_and_one_leap_is_queried(site):
    def log(*metres):
        return "time,face_chainage\n" + "".join(f"{at(day)},{m}\n" for day, m in enumerate(metres))

    assert "two drives" in site("import", site.file(log(100, 900, 103, 897, 106)), expect=2).err
    assert "leaps 903 m" in import_messages(site, log(100, 103, 1006))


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
