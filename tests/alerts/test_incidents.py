import pytest

from tests.support.readings import series, settling

LIMIT = "allowable_mm = 100.0\n"


@pytest.fixture
def site(either_site, receiver):
    either_site.configure(
        LIMIT + receiver.recipient("a") + receiver.recipient("boss", more='level = "alarm"')
    )
    return either_site


@pytest.fixture
def read(site, clock_at):
    """Stores one day's readings of a crown and a chord, and runs the cycle."""

    def on(day, *values_mm):
        clock_at(day + 0.1)
        points = ("crown", "crown"), ("AB", "convergence")
        site.load(
            *(
                series([mm], [day], point=name, kind=kind)
                for mm, (name, kind) in zip(values_mm, points, strict=False)
            )
        )
        site("run")

    clock_at(19.1)
    site.load(series(settling(20, 12)), series(settling(20, 12), point="AB", kind="convergence"))
    site("run")
    return on


def titles(receiver, name="a"):
    return [message["title"].partition(":")[0] for message in receiver.to(name)]


def test_one_entry_one_message_and_one_acknowledgement(site, read, receiver):
    read(20, 26, 24)
    rows, (message,) = site.json("alerts"), receiver.to("a")
    assert len({row["rule"] for row in rows}) > 2
    (lead,) = {row["incident"] for row in rows}
    assert site("alerts").out.count("K1+000") == 1
    assert message["message"].startswith(f"#{lead} K1+000 crown") and message["message"].count("#") == 1
    site("ack", lead, "--by", "engineer")
    assert {row["acknowledged_by"] for row in site.json("alerts")} == {"engineer"}


def test_acknowledging_a_lesser_alert_leaves_the_alarm(site, read):
    read(20, 26, 24)
    assert "is worse" in site("ack", site.alerts("jump")[0]["id"], "--by", "surveyor").err
    assert site.alerts("rate")[0]["acknowledged_by"] is None


@pytest.mark.parametrize(("acknowledged", "messages"), [(False, 1), (True, 2)])
def test_more_evidence_is_told_only_once_the_incident_was_answered(
    site, read, receiver, acknowledged, messages
):
    read(20, 18, 12)
    if acknowledged:
        site("ack", site.json("alerts")[0]["incident"], "--by", "engineer")
    read(21, 18.1, 18)
    assert titles(receiver) == ["WARNING"] * messages


def test_the_all_clear_goes_to_those_who_were_told(site, read, receiver):
    read(20, 26, 12)
    read(21, 12, 12)
    assert (titles(receiver), titles(receiver, "boss")) == (["WARNING", "ALL CLEAR"], [])
    assert "was a blunder" in receiver.to("a")[1]["message"]


def test_an_alarm_is_not_all_clear_until_it_is_acknowledged(site, read, receiver):
    read(20, 120, 12)
    read(21, 12, 12)
    assert "ALL CLEAR" not in titles(receiver)
    site("ack", site.json("alerts")[0]["incident"], "--by", "engineer")
    site("run")
    assert titles(receiver)[-1] == titles(receiver, "boss")[-1] == "ALL CLEAR"


@pytest.mark.parametrize("typo_mm", [19, 45, 120, -120])
@pytest.mark.parametrize("later", [0, 2])
@pytest.mark.parametrize("mend", ["exclude", "correct"])
def test_a_mended_typo_leaves_no_level(site, read, receiver, typo_mm, later, mend):
    read(20, typo_mm, 12)
    for day in range(21, 21 + later):
        read(day, 12, 12)
    if mend == "exclude":
        (typo,) = (row for row in site.json("readings", "K1+000") if row["value_mm"] == typo_mm)
        site("exclude", typo["id"], "--why", "a slip")
    else:
        site.load(series([11.9], [20]))
    site("run")
    assert site.json("alerts") == []
    assert titles(receiver)[-1] == "ALL CLEAR"


def test_excluding_one_reading_leaves_an_alarm_that_the_others_earn(site, read):
    for day, value_mm in enumerate([26, 40, 40.1, 40.2, 40.3], 20):
        read(day, value_mm, 12)
    site("exclude", site.json("readings", "K1+000")[3]["id"], "--why", "dust")
    site("run")
    assert site.alerts("rate")[0]["level"] == "alarm"


def test_an_all_clear_that_could_not_be_sent_is_dropped_when_the_trouble_returns(site, read, receiver):
    read(20, 26, 12)
    receiver.mended["/ok/a"] = "broken"
    read(21, 12, 12)
    receiver.mended.clear()
    read(22, 12, 27)
    assert titles(receiver) == ["WARNING", "WARNING"]


def test_a_change_of_settings_is_logged_and_the_alert_that_it_ends_says_so(site, receiver, clock_at):
    recipient = receiver.recipient("a", query="?secret=hunter2")
    site.configure("allowable_mm = 25.0\n" + recipient)
    clock_at(50)
    site.load(series(settling(50)))
    site("run")
    clock_at(51)
    site.configure(
        "allowable_mm = 90.0\n[thresholds]\nrate_alarm_mm_d = 15\n"
        + recipient.replace("hunter2", "hunter3")
        + receiver.recipient("b")
    )
    site("run")
    assert "has changed" not in site("status").err
    site("run")
    changes = site.json("changes")
    logged = [change["subject"] for change in changes]
    assert logged[:2] == ["thresholds.rate_alarm_mm_d from 10 to 15", "defaults.allowable_mm from 25 to 90"]
    assert any(line.startswith("recipients.a.url from") for line in logged) and "hunter" not in str(logged)
    assert 'recipients.b.level from not set to "warning"' in logged
    ended = site.json("alerts", "--history")[-1]
    assert (ended["step"], {ended["time"]}) == ("cleared", {change["time"] for change in changes})
    assert "Allowable displacement (mm): 25 → 90" in ended["reason"]
    assert "Allowable displacement (mm): 25 → 90" in receiver.to("a")[-1]["message"]


def test_replay_ends_with_what_the_site_would_have_received(twin):
    twin.load(
        series([*settling(20, 12), 26, *[12] * 8]), series([0, 12, 24, 25, 25.2, 25.3], section="K1+020")
    )
    lines = [
        line.split()
        for line in twin("replay").out.partition("would have received in 4.0 weeks")[2].splitlines()
    ]
    assert ["alarm", "rate", "1", "1", "0.25", "0.25"] in lines
    assert ["warning", "rate", "1", "2", "0.25", "0.50"] in lines
    assert ["all-clear", "all", "0", "2", "0.00", "0.50"] in lines


def test_a_warning_that_gets_much_worse_is_told_again(site, read, receiver):
    read(20, 19, 12)
    read(21, 38, 12)
    assert titles(receiver) == ["WARNING", "WARNING"]
    assert "19.0 mm/d" in receiver.to("a")[1]["message"] and "re-reading" in receiver.to("a")[1]["message"]


def test_an_acknowledged_alarm_that_gets_much_worse_needs_a_new_answer(site, read, receiver):
    for day, value_mm in enumerate([120, 228, 230, 480], 20):
        read(day, value_mm, 12)
        needs_answer = not all(row["acknowledged_by"] for row in site.json("alerts"))
        assert needs_answer == (value_mm != 230)
        site("ack", site.json("alerts")[0]["incident"], "--by", "engineer")
    assert titles(receiver, "boss") == ["ALARM"] * 3


def test_a_batch_is_told_with_its_latest_figures(site, read, receiver, clock_at):
    clock_at(22.1)
    site.load(series([24, 36, 54], [20, 21, 22]))
    site("run")
    assert "18.0 mm/d" in receiver.to("a")[0]["message"]


@pytest.mark.parametrize(("refused", "told"), [("", ["ALARM", "ALL CLEAR"]), ("Stop work", ["ALL CLEAR"])])
def test_an_alarm_never_arrives_after_its_all_clear(site, read, receiver, clock_at, refused, told):
    receiver.mended["/ok/a"] = "broken"
    read(20, 120, 12)
    receiver.mended, receiver.refused_text = {}, refused
    site.load(series([12], [20]))
    site("run")
    receiver.refused_text = ""
    clock_at(20.5)
    site("run")
    assert titles(receiver) == told


def test_an_alert_that_ends_because_its_limit_is_gone_is_no_all_clear(site, read, receiver):
    for limit in ("allowable_mm = 15.0\n", ""):
        site.configure(limit + receiver.recipient("a"))
        site("run")
    assert titles(receiver) == ["WARNING", "CLEARED, BUT CANNOT BE JUDGED"]


def test_a_drive_that_reaches_nobody_is_told(site, read, receiver):
    site.configure(LIMIT + receiver.recipient("a", more='drives = ["YK"]'))
    for told in (site("run").err, site("check", expect=1).out):
        assert "follows drive 'YK'" in told and "no recipient follows drive 'main'" in told


def test_a_rise_after_an_easing_is_told_again(site, read, receiver):
    for limit_mm in (15, 30, 15):
        site.configure(f"allowable_mm = {limit_mm}\n" + receiver.recipient("a", more='level = "watch"'))
        site("run")
    assert titles(receiver) == ["WARNING", "WARNING"]


def test_a_waiting_warning_does_not_follow_its_alarm(site, read, receiver):
    receiver.mended["/ok/a"] = "broken"
    read(20, 26, 12)
    receiver.mended.clear()
    read(21, 40, 12)
    assert titles(receiver) == ["ALARM"]
