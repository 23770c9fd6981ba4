"""Files and sequences in which a movement could go unnoticed."""

from datetime import date

import pytest

from monitor import Project
from monitor.reports.writing import Request, make_report
from tests.support import workbooks
from tests.support.documents import rows
from tests.support.imports import TITLE, dated, import_messages, stored
from tests.support.readings import at, plain_text, series, settling
from tests.support.visitor import Visitor


def levels(site):
    return {row["section"]: row["level"] for row in site.json("status")}


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Convergence at bench level (mm)", [0, 3, 3]),
        ("Settlement at invert level (mm)", [0, 3, 3]),
        ("Crown change since initial reading (mm)", [0, 3, 3]),
        ("日沉降量(mm)", [0, 3, 6]),
        ("本期沉降(mm)", [0, 3, 6]),
        ("Crown settlement this week (mm)", [0, 3, 6]),
        ("Crown settlement since last reading (mm)", [0, 3, 6]),
        ("Crown Δ (mm)", [0, 3, 6]),
        ("Crown diff (mm)", [0, 3, 6]),
        ("Crown (last 24 h) (mm)", [0, 3, 6]),
    ],
)
def test_headings(site, heading, expected):
    assert list(stored(site, dated(heading, 0, 3, 3)).values()) == [expected]


@pytest.mark.parametrize(
    ("headings", "lines"),
    [
        ("Crown change (mm),Crown total (mm)", ["0,0", "2,2", "30,"]),
        ("Crown elevation (m),Crown change (mm)", ["100.000,0", "99.998,2", ",30"]),
        ("Crown elevation (m),Crown total (mm)", ["100.000,0", "99.998,2", ",45*"]),
        ("Crown elevation (m),Crown total (mm)", ["100.000,0", "99.998,2", ",600"]),
        ("Foresight (m),Crown elevation (m)", ["1.5,100.000", "1.502,99.998", ",99.951"]),
        ("Point,X (m),Y (m),Z (m)", ["G,1,2,100", "G,1,2,99.998", "G,#N/A,#N/A,#N/A"]),
    ],
)
def test_a_row_whose_main_cell_is_blank_is_held(site, headings, lines):
    assert "Held: row 5" in import_messages(site, dated(headings, *lines))
    assert site.values() == [0, 2] and len(site.alerts("import")) == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            dated("Crown (mm),Sidewall", "0,", "1,", "2,0", "3,35"),
            "(Sidewall) holds numbers that nothing explains",
        ),
        (dated("Crown (mm)", 0, "NaN", "N/A", 3), "no value in 2 rows"),
        (
            dated("Initial elevation (m),Crown elevation (m)", "100,100", "100,99.971", "99.5,99.5"),
            "new zero",
        ),
        (dated("Crown (mm)", 0, 2) + "K1+012 bench mucked out\n2024-03-03,9\n", "stored as K1+000"),
        (
            dated("Survey date,Crown (mm)", "2024-02-01,0", "2024-02-02,1"),
            "column B (Survey date) and column A",
        ),
        (dated("Crown change (mm)", 0, 3) + "2024-03-02,3\n", "row 4 already has a value"),
        (
            workbooks.xlsx(
                {"K1+000": [["Date", "Crown (mm)"], *([date(2024, 3, d), d, 9 * d] for d in (1, 2, 3))]}
            ),
            "column C holds numbers that nothing explains",
        ),
    ],
    ids=range(7),
)
def test_what_is_in_doubt_is_told(site, content, words):
    assert words in import_messages(site, content)


@pytest.mark.parametrize("remark", ["Bench excavated to K1+012", "仰拱施工至K1+012"])
def test_a_remark_starts_no_section(site, remark):
    assert stored(site, dated("Crown (mm)", 0, 2) + f"{remark}\n2024-03-03,9\n") == {
        "K1+000 Crown crown": [0, 2, 9]
    }


@pytest.mark.parametrize("note", ["Overburden (m): 35", "Bolts (m): 4", "Chainages in m"])
def test_the_unit_of_another_figure_is_not_the_readings(site, note):
    content = f"{note}\n" + dated("Crown", 0, 1.2)
    assert "unit" in site("import", site.file(content), expect=2).err


def tubes(names, title):
    def sheet(hour, size):
        return [
            [title],
            ["Date", "Crown (mm)"],
            *([f"2024-03-0{day + 1} {hour}:00", day * size] for day in range(3)),
        ]

    return workbooks.xlsx({names[0]: sheet(10, 1), names[1]: sheet(14, 4)})


@pytest.mark.parametrize("names", [("ZK1+000", "YK1+000"), ("左洞", "右洞"), ("Northbound", "Southbound")])
def test_twin_tubes_stay_apart(site, names):
    import_messages(site, tubes(names, "Section K1+000"), "twins.xlsx")
    assert len({(row.get("drive"), row["section"]) for row in site.json("export")}) == 2


def test_sheets_that_take_turns_at_a_point_are_told(site):
    assert "takes turns" in import_messages(site, tubes(("A", "B"), "Section K1+000"), "twins.xlsx")


def test_a_drive_written_once_holds_for_the_rows_below(site):
    lines = [
        "Left,2024-03-01,K1+000,0",
        ",2024-03-02,K1+000,1",
        "Right,2024-03-01,K1+000,0",
        ",2024-03-03,K1+000,9",
    ]
    import_messages(site, "\n".join(["Drive,Date,Section,Crown (mm)", *lines]))
    assert [row["value_mm"] for row in site.json("export") if row["drive"] == "Right"] == [0, 9]


def test_a_row_that_leaves_the_workbook_is_told(site):
    import_messages(site, dated("Crown change (mm)", 0, 6) + "2024-03-13,5\n", "book.csv")
    assert "2024-03-13 00:00 is no longer in this file" in import_messages(
        site, dated("Crown change (mm)", 0, 6, 5), "book.csv"
    )


def test_a_daily_total_is_checked_against_the_stored_elevation(site):
    headings = TITLE + "Date,Crown elevation (m),Crown total (mm)\n"
    import_messages(site, headings + "2024-03-01,100.000,0\n")
    assert "raw value has" not in import_messages(site, headings + "2024-03-02,99.998,2\n")
    assert "moved 27.0 mm since the reading before, and the total 0.9" in import_messages(
        site, headings + "2024-03-03,99.971,2.9\n"
    )


def test_a_first_elevation_after_totals_says_that_it_measures_nothing(site):
    site.load(series([0, 5]))
    assert "is not measured" in import_messages(site, TITLE + "Date,Crown elevation (m)\n2024-03-04,99.901\n")


def test_a_target_replaced_on_the_day_of_its_undated_zero(site):
    import_messages(site, dated("Crown (mm)", 0, 20, 30, 0, 5))
    import_messages(site, "time,section,event\n2024-03-04 07:00,K1+000,target_replaced\n")
    assert site.values() == [0, 20, 30, 30, 35]
    assert "no point 'G1'" in import_messages(
        site, "time,section,event,point\n2024-03-05,K1+000,target_replaced,G1\n"
    )


@pytest.mark.parametrize(("again_mm", "expected"), [(30.1, ["warning"]), (18.0, [])])
def test_a_jump_stands_if_the_re_reading_bears_it_out(site, clock_at, again_mm, expected):
    clock_at(14.1)
    site.load(series(settling(12)), series([30, again_mm], days=[14, 14.04]))
    site("run")
    assert [alert["level"] for alert in site.alerts("jump")] == expected


@pytest.mark.parametrize(
    "log",
    [
        f"time,section,event\n{at(70)},K1+000,bench_passed\n",
        f"time,face_chainage,stage\n{at(60)},K0+980,bench\n{at(70)},K1+002,bench\n",
    ],
)
def test_a_passing_bench_makes_a_settled_section_due(site, clock_at, log):
    clock_at(75)
    site.load(series(settling(50)))
    site("run")
    assert levels(site) == {"K1+000": "normal"}
    import_messages(site, log)
    site("run")
    assert len(site.alerts("overdue")) == 1


def test_a_section_lined_while_moving_fast_stays_due(site, clock_at):
    clock_at(30)
    site.load(series(settling(6, time_d=10)))
    import_messages(site, f"time,section,event\n{at(6)},K1+000,lining_cast\n")
    site("run")
    assert len(site.alerts("overdue")) == 1


def test_a_sections_own_limit_reaches_it_or_is_told(site, clock_at):
    clock_at(11.1)
    own = '[[sections]]\nname = "{}"\nallowable_mm = 15\n'
    site.configure("allowable_mm = 100.0\n" + own.format("K1+400") + own.format("K1+500"))
    site.load(series(settling(12), section="ZK1+400"))
    assert "'K1+500', and no readings" in site("run").err
    assert levels(site) == {"ZK1+400": "alarm"}


def test_the_python_api_warns_of_results_older_than_the_data(site):
    site.load(series([0, 1]))
    with pytest.warns(UserWarning, match="changed since the last run"):
        Project(site.folder).status()


def test_a_loggers_lost_batch_is_not_made_good_by_the_next(site):
    client = Visitor(site).client
    for text in ("nonsense", plain_text(series([0, 1]))):
        client.post("/api/readings", data=text, content_type="text/csv")
    assert site.values() == [0, 1] and len(site.alerts("import")) == 1


def test_an_unacknowledged_alarm_keeps_its_time(site, clock_at):
    clock_at(5.1)
    site.load(series([0, 1, 13, 14, 14.5, 14.6]))
    site("run")
    assert site.alerts("rate")[0]["time"].startswith("2024-03-04T08:00")


def test_a_past_report_has_the_alerts_that_its_forecasts_call_for(site, clock_at):
    clock_at(59.1)
    site.configure("allowable_mm = 60.0\n")
    site.load(series(settling(60, final_mm=90, time_d=25)))
    site("run")
    document, _ = make_report(site.workspace, Request("daily", last_day=date(2024, 3, 21)))
    assert any("[forecast, crown, found afterwards]" in row[3] for row in rows(document, "Needs action"))


def test_readings_from_before_the_face_arrived_set_the_log_aside(site, clock_at):
    clock_at(20.1)
    site.load(series(settling(21)))
    import_messages(
        site, "time,face_chainage\n" + "".join(f"{at(day)},{970 + 2 * day}\n" for day in range(21))
    )
    site("run")
    assert "before the logged face got here" in " ".join(site("forecast", "K1+000").out.split())
    assert 19 < site.json("status")[0]["final_mm"] < 30


def test_no_settling_date_is_given_on_the_day_of_a_jump(site, clock_at):
    clock_at(41.1)
    site.load(series([*settling(41), 85]))
    site("run")
    assert not (site.json("status")[0]["settles"] or "").startswith("2024-04-11")


def test_a_restore_can_be_taken_back(site, tmp_path):
    site.load(series([0, 1]))
    site("backup", "--output", tmp_path / "old.zip")
    site.load(series([2], days=[2]))
    site("restore", tmp_path / "old.zip")
    site("restore", next((site.folder / "backups").glob("before-restore-*.db")))
    assert site.values() == [0, 1, 2]


def test_a_section_that_speeds_up_is_shown_no_final_value(site, clock_at):
    clock_at(26.1)
    site.load(series([*settling(20), *(19.5 + mm for mm in (0.8, 2, 3.6, 5.8, 8.8, 13, 19))]))
    site("run")
    assert site.json("status")[0]["speeding_up"] and "speeding up" in site("status").out
    assert rows(make_report(site.workspace, Request("daily"))[0], "Points")[0][6] == "speeding up: unknown"
    for row in (
        *site.json("status"),
        *site.json("forecast", "K1+000"),
        *site.json("backtest", "--days", "26"),
    ):
        assert [row[key] for key in row if key.startswith(("final_", "in_7_", "in_30_"))] == [None] * 9
    (row,) = site.json("forecast", "K1+000")
    assert row["ground"]["radial_ahead_mm"] is None
    assert [one["final_mm"] for one in row["comparisons"]] == [None] * 3
    assert not any(one["determined"] for one in row["parameters"].values())


def test_a_forecast_alert_keeps_its_level_and_loses_its_figures_when_the_section_speeds_up(site):
    site.configure("allowable_mm = 19.0\n")
    site.load(series([*settling(20), *(19.5 + mm for mm in (0.8, 2, 3.6, 5.8, 8.8, 13, 19))]))
    site("run", "--as-of", at(19))
    site("run", "--as-of", at(26))
    (alert,) = site.alerts("forecast")
    assert (alert["level"], "Final value" in alert["reason"]) == ("warning", False)
