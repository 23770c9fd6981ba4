"""Results that are out of date, or that the readings do not support, are not shown as sound."""

from datetime import date

import pytest

from monitor import Project
from monitor.reports.writing import ReportRequest, make_report
from tests.support.documents import rows
from tests.support.imports import import_messages
from tests.support.readings import at, series, settling


def test_the_python_api_warns_of_results_older_than_the_data(site):
    site.load(series([0, 1]))
    with pytest.warns(UserWarning, match="changed since the last run"):
        Project(site.folder).status()


def test_a_past_report_has_the_alerts_that_its_forecasts_call_for(site, clock_at):
    clock_at(59.1)
    site.configure("allowable_mm = 60.0\n")
    site.load(series(settling(60, final_mm=90, time_d=25)))
    site("run")
    document, _ = make_report(site.workspace, ReportRequest("daily", last_day=date(2024, 3, 21)))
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


def test_a_section_that_speeds_up_is_shown_no_final_value(site, clock_at):
    clock_at(26.1)
    site.load(series([*settling(20), *(19.5 + mm for mm in (0.8, 2, 3.6, 5.8, 8.8, 13, 19))]))
    site("run")
    assert site.json("status")[0]["speeding_up"] and "speeding up" in site("status").out
    assert (
        rows(make_report(site.workspace, ReportRequest("daily"))[0], "Points")[0][6] == "speeding up: unknown"
    )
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
