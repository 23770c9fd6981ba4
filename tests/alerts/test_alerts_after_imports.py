"""Sequences of readings and events in which an alert could be missed or lost."""

import pytest

from tests.support.imports import import_messages
from tests.support.readings import at, plain_text, series, settling
from tests.support.visitor import Visitor


def section_levels(site):
    return {row["section"]: row["level"] for row in site.json("status")}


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
    assert section_levels(site) == {"K1+000": "normal"}
    import_messages(site, log)
    site("run")
    assert len(site.alerts("overdue")) == 1


def test_a_section_lined_while_moving_fast_stays_due(site, clock_at):
    clock_at(30)
    site.load(series(settling(6, time_d=10)))
    import_messages(site, f"time,section,event\n{at(6)},K1+000,lining_cast\n")
    site("run")
    assert len(site.alerts("overdue")) == 1


def test_a_sections_own_limit_reaches_it_or_is_reported(site, clock_at):
    clock_at(11.1)
    own = '[[sections]]\nname = "{}"\nallowable_mm = 15\n'
    site.configure("allowable_mm = 100.0\n" + own.format("K1+400") + own.format("K1+500"))
    site.load(series(settling(12), section="ZK1+400"))
    assert "'K1+500', and no readings" in site("run").err
    assert section_levels(site) == {"ZK1+400": "alarm"}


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


def test_a_forecast_alert_keeps_its_level_and_loses_its_figures_when_the_section_speeds_up(site):
    site.configure("allowable_mm = 19.0\n")
    site.load(series([*settling(20), *(19.5 + mm for mm in (0.8, 2, 3.6, 5.8, 8.8, 13, 19))]))
    site("run", "--as-of", at(19))
    site("run", "--as-of", at(26))
    (alert,) = site.alerts("forecast")
    assert (alert["level"], "Final value" in alert["reason"]) == ("warning", False)
