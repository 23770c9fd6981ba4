import numpy as np
import pytest

from monitor.alerts.findings import graded
from monitor.terms import Level
from tests.support.readings import at, series, settling


@pytest.fixture
def site(either_site):
    return either_site


def run(site, day):
    site("run", "--as-of", at(day))


@pytest.mark.parametrize(
    ("value", "level"), [(33, None), (34, "watch"), (67, "warning"), (100, "alarm"), (-100, "alarm")]
)
def test_displacement_levels(site, value, level):
    site.load(series([0, value], days=[0, 50]))
    run(site, 50)
    assert [alert["level"] for alert in site.alerts("displacement")] == ([level] if level else [])


def test_an_alert_gives_its_numbers_and_the_sites_action(site):
    site.configure('allowable_mm = 100.0\n[actions]\nwarning = "Ring {0} the office."\n')
    site.load(series([0, 70], days=[0, 50]))
    run(site, 50)
    (alert,) = site.alerts("displacement")
    assert alert["reason"] == "70.0 mm is 70% of the allowable 100.0 mm."
    assert alert["action"] == "Ring {0} the office."


def test_the_limit_near_the_face_is_an_option(site):
    site.configure("allowable_mm = 10.0\n[thresholds]\nreduce_limit_near_face = true\n")
    site.load(series([0, 3.5, 7], face=[2, 4, 6]))
    run(site, 2)
    assert site.alerts("displacement")[0]["reason"] == "7.0 mm is 108% of the allowable 6.5 mm."


@pytest.mark.parametrize(
    ("days", "values", "level"),
    [
        ([0, 1], [0, 4], None),
        ([0, 1], [0, 6], "warning"),
        ([0, 2], [0, -21], "warning"),
        ([0, 2, 4], [0, -21, -42], "alarm"),
        ([0, 0.01], [0, 0.5], None),
        ([0, 0.2], [0, 11], "warning"),
        ([0, 0.2, 0.4], [0, 11, 17], "alarm"),
    ],
)
def test_rate_levels(site, days, values, level):
    site.load(series(values, days))
    run(site, days[-1])
    assert [alert["level"] for alert in site.alerts("rate")] == ([level] if level else [])


def test_the_forecast_warns_before_the_limit_is_reached(site):
    site.configure("allowable_mm = 16.0\n")
    site.load(series(settling(9, final_mm=25, time_d=9)))
    run(site, 8)
    assert site.json("status")[0]["value_mm"] < 16
    assert site.alerts("forecast")[0]["level"] == "warning"


def test_overdue_comes_and_goes(site):
    site.load(series([0, 2, 3.5, 5]))
    run(site, 4)
    assert not site.alerts("overdue")
    run(site, 8)
    assert "5.0 days ago" in site.alerts("overdue")[0]["reason"]
    assert site.json("status")[0]["level"] == "watch"
    site.load(series([8], days=[8.1]))
    run(site, 8.2)
    assert not site.alerts("overdue")


def test_levels_clear_with_hysteresis():
    levels = graded(np.array([4, 5, 4.6, 5.1, 4.4, 4.2, 4.9]), {Level.WARNING: 5}, 0.85)
    assert (levels == Level.WARNING).tolist() == [False, True, True, True, True, False, False]


def test_an_alarm_inside_a_batch_stays_open_until_acknowledged(site):
    site.load(series([0, 1, 2, 14, 14.5, 15, 15.2]))
    run(site, 6)
    (alert,) = site.alerts("rate")
    assert alert["level"] == "alarm"
    assert "+12.0 mm in a day" in alert["reason"]
    assert "acknowledged" in site("ack", alert["id"], "--by", "engineer", "--note", "inspected").err
    run(site, 6.1)
    assert not site.alerts("rate")
    assert "closed" in site("ack", alert["id"], "--by", "a second person").err
    assert "does not exist" in site("ack", 999, expect=2).err


def test_an_escalation_needs_a_new_acknowledgement(site):
    site.load(series([0, 40], days=[0, 50]))
    run(site, 50)
    site("ack", site.alerts("displacement")[0]["id"], "--by", "engineer")
    assert site.alerts("displacement")[0]["acknowledged_by"] == "engineer"
    site.load(series([70], days=[60]))
    run(site, 60)
    assert site.alerts("displacement")[0]["acknowledged_by"] is None


def test_a_correction_and_a_new_limit_each_re_evaluate(site):
    site.load(series([0, 70], days=[0, 50]))
    run(site, 50)
    site.load(series([7], days=[50]))
    run(site, 50)
    assert not site.alerts("displacement")
    site.configure("allowable_mm = 10.0\n")
    run(site, 50)
    assert site.alerts("displacement")[0]["level"] == "warning"


def test_a_late_reading_that_crossed_is_not_missed(site):
    site.load(series([0, 10, 12], days=[0, 20, 40]))
    run(site, 40)
    site.load(series([105], days=[30]))
    run(site, 40)
    assert site.alerts("displacement")[0]["level"] == "alarm"
