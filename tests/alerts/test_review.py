"""Readings that come in a batch, come late or are mended, and settings that change."""

import pytest

from tests.support.alerting import headings
from tests.support.readings import at, series, settling


def run(site, day):
    site("run", "--as-of", at(day))


def test_an_alarm_inside_a_batch_stays_open_until_acknowledged(either_site):
    either_site.load(series([0, 1, 2, 14, 14.5, 15, 15.2]))
    run(either_site, 6)
    (alert,) = either_site.alerts("rate")
    assert alert["level"] == "alarm"
    assert "+12.0 mm in a day" in alert["reason"]
    assert "acknowledged" in either_site("ack", alert["id"], "--by", "engineer", "--note", "inspected").err
    run(either_site, 6.1)
    assert not either_site.alerts("rate")
    assert "closed" in either_site("ack", alert["id"], "--by", "a second person").err
    assert "does not exist" in either_site("ack", 999, expect=2).err


def test_a_correction_and_a_new_limit_each_re_evaluate(either_site):
    either_site.load(series([0, 70], days=[0, 50]))
    run(either_site, 50)
    either_site.load(series([7], days=[50]))
    run(either_site, 50)
    assert not either_site.alerts("displacement")
    either_site.configure("allowable_mm = 10.0\n")
    run(either_site, 50)
    assert either_site.alerts("displacement")[0]["level"] == "warning"


def test_a_late_reading_that_crossed_a_threshold_is_not_missed(either_site):
    either_site.load(series([0, 10, 12], days=[0, 20, 40]))
    run(either_site, 40)
    either_site.load(series([105], days=[30]))
    run(either_site, 40)
    assert either_site.alerts("displacement")[0]["level"] == "alarm"


@pytest.mark.parametrize("typo_mm", [19, 45, 120, -120])
@pytest.mark.parametrize("later", [0, 2])
@pytest.mark.parametrize("mend", ["exclude", "correct"])
def test_a_mended_typo_leaves_no_level(notified_site, survey, receiver, typo_mm, later, mend):
    survey(20, typo_mm, 12)
    for day in range(21, 21 + later):
        survey(day, 12, 12)
    if mend == "exclude":
        (typo,) = (row for row in notified_site.json("readings", "K1+000") if row["value_mm"] == typo_mm)
        notified_site("exclude", typo["id"], "--why", "a slip")
    else:
        notified_site.load(series([11.9], [20]))
    notified_site("run")
    assert notified_site.json("alerts") == []
    assert headings(receiver)[-1] == "ALL CLEAR"


def test_excluding_one_reading_leaves_an_alarm_that_the_others_earn(notified_site, survey):
    for day, value_mm in enumerate([26, 40, 40.1, 40.2, 40.3], 20):
        survey(day, value_mm, 12)
    notified_site("exclude", notified_site.json("readings", "K1+000")[3]["id"], "--why", "dust")
    notified_site("run")
    assert notified_site.alerts("rate")[0]["level"] == "alarm"


def test_a_change_of_settings_is_logged_and_the_alert_that_it_ends_says_so(notified_site, receiver, clock_at):
    recipient = receiver.recipient("a", query="?secret=hunter2")
    notified_site.configure("allowable_mm = 25.0\n" + recipient)
    clock_at(50)
    notified_site.load(series(settling(50)))
    notified_site("run")
    clock_at(51)
    notified_site.configure(
        "allowable_mm = 90.0\n[thresholds]\nrate_alarm_mm_d = 15\n"
        + recipient.replace("hunter2", "hunter3")
        + receiver.recipient("b")
    )
    notified_site("run")
    assert "has changed" not in notified_site("status").err
    notified_site("run")
    changes = notified_site.json("changes")
    logged = [change["subject"] for change in changes]
    assert logged[:2] == ["thresholds.rate_alarm_mm_d from 10 to 15", "defaults.allowable_mm from 25 to 90"]
    assert any(line.startswith("recipients.a.url from") for line in logged) and "hunter" not in str(logged)
    assert 'recipients.b.level from not set to "warning"' in logged
    ended = notified_site.json("alerts", "--history")[-1]
    assert (ended["step"], {ended["time"]}) == ("cleared", {change["time"] for change in changes})
    assert "Allowable displacement (mm): 25 → 90" in ended["reason"]
    assert "Allowable displacement (mm): 25 → 90" in receiver.to("a")[-1]["message"]


def test_undoing_everything_clears_the_results_and_alerts(either_site):
    either_site.load(series([0, 70], days=[0, 50]))
    either_site("run", "--as-of", at(50))
    either_site("undo", 1, "--why", "another tunnel's file")
    assert "has changed since" in either_site("status").err
    either_site("run", "--as-of", at(50))
    assert either_site.json("status") == either_site.json("alerts") == []
