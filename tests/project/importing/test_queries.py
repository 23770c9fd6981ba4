"""What is doubtful but may be right is stored, and a person is asked to check it."""

import pytest

from monitor.project.importing import inbox
from tests.support.dropped_files import SETTLING, drop, import_levels
from tests.support.imports import dated, import_messages
from tests.support.readings import at, series


@pytest.fixture
def site(either_site, monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)
    either_site("status")
    return either_site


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


def test_a_daily_sheet_that_keeps_yesterdays_title_is_queried(site):
    sheet = "Daily report 2024-03-05\nSection,Crown increment (mm)\nK1+000,{}\n"
    drop(site, sheet.format(4.5), "2024-03-05.csv")
    assert "or its date is wrong" in drop(site, sheet.format(4.8), "2024-03-06.csv")
    assert import_levels(site) == ["warning"]


def test_undo_names_the_totals_that_it_shifts(site):
    import_messages(site, dated("Crown elevation (m)", 100.0003, 99.9703))
    import_messages(site, dated("Crown elevation (m)", "", "", 99.9653, 99.9643))
    assert "goes from 36.0 to 1.0 mm" in site("undo", 1, "--why", "trial").err


def test_a_date_order_that_makes_months_of_days_is_queried(site):
    content = "Date,Section,Crown (mm)\n" + "".join(f"03/0{day}/2024,K1+000,{day}.5\n" for day in (1, 2, 3))
    assert "one date a month" in site("import", site.file(content), "--date-order", "dmy").err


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
def test_what_a_surveyor_would_query_is_stored_and_queried_once(site, rows, words):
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
