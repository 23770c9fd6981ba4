"""Who is notified of an incident, and when."""

import pytest

from tests.support.alerting import LIMIT, headings


@pytest.mark.parametrize(("acknowledged", "messages"), [(False, 1), (True, 2)])
def test_more_evidence_is_sent_only_once_the_incident_was_answered(
    notified_site, survey, receiver, acknowledged, messages
):
    survey(20, 18, 12)
    if acknowledged:
        notified_site("ack", notified_site.json("alerts")[0]["incident"], "--by", "engineer")
    survey(21, 18.1, 18)
    assert headings(receiver) == ["WARNING"] * messages


def test_the_all_clear_goes_to_those_who_were_notified(notified_site, survey, receiver):
    survey(20, 26, 12)
    survey(21, 12, 12)
    assert (headings(receiver), headings(receiver, "boss")) == (["WARNING", "ALL CLEAR"], [])
    assert "was a blunder" in receiver.to("a")[1]["message"]


def test_a_drive_that_reaches_nobody_is_reported(notified_site, survey, receiver):
    notified_site.configure(LIMIT + receiver.recipient("a", more='drives = ["YK"]'))
    for output in (notified_site("run").err, notified_site("check", expect=1).out):
        assert "follows drive 'YK'" in output and "no recipient follows drive 'main'" in output


def test_a_rise_after_an_easing_is_sent_again(notified_site, survey, receiver):
    for limit_mm in (15, 30, 15):
        notified_site.configure(
            f"allowable_mm = {limit_mm}\n" + receiver.recipient("a", more='level = "watch"')
        )
        notified_site("run")
    assert headings(receiver) == ["WARNING", "WARNING"]


def test_a_warning_that_gets_much_worse_is_sent_again(notified_site, survey, receiver):
    survey(20, 19, 12)
    survey(21, 38, 12)
    assert headings(receiver) == ["WARNING", "WARNING"]
    assert "19.0 mm/d" in receiver.to("a")[1]["message"] and "re-reading" in receiver.to("a")[1]["message"]
