"""The alerts of a section are shown, sent and acknowledged as one incident."""

from tests.support.alerting import headings


def test_one_entry_one_message_and_one_acknowledgement(notified_site, survey, receiver):
    survey(20, 26, 24)
    rows, (message,) = notified_site.json("alerts"), receiver.to("a")
    assert len({row["rule"] for row in rows}) > 2
    (lead,) = {row["incident"] for row in rows}
    assert notified_site("alerts").out.count("K1+000") == 1
    assert message["message"].startswith(f"#{lead} K1+000 crown") and message["message"].count("#") == 1
    notified_site("ack", lead, "--by", "engineer")
    assert {row["acknowledged_by"] for row in notified_site.json("alerts")} == {"engineer"}


def test_acknowledging_a_lesser_alert_leaves_the_alarm(notified_site, survey):
    survey(20, 26, 24)
    assert "is worse" in notified_site("ack", notified_site.alerts("jump")[0]["id"], "--by", "surveyor").err
    assert notified_site.alerts("rate")[0]["acknowledged_by"] is None


def test_an_alarm_is_not_all_clear_until_it_is_acknowledged(notified_site, survey, receiver):
    survey(20, 120, 12)
    survey(21, 12, 12)
    assert "ALL CLEAR" not in headings(receiver)
    notified_site("ack", notified_site.json("alerts")[0]["incident"], "--by", "engineer")
    notified_site("run")
    assert headings(receiver)[-1] == headings(receiver, "boss")[-1] == "ALL CLEAR"


def test_an_acknowledged_alarm_that_gets_much_worse_needs_a_new_answer(notified_site, survey, receiver):
    for day, value_mm in enumerate([120, 228, 230, 480], 20):
        survey(day, value_mm, 12)
        needs_answer = not all(row["acknowledged_by"] for row in notified_site.json("alerts"))
        assert needs_answer == (value_mm != 230)
        notified_site("ack", notified_site.json("alerts")[0]["incident"], "--by", "engineer")
    assert headings(receiver, "boss") == ["ALARM"] * 3
