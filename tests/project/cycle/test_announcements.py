"""Waiting messages are dropped when later ones make them untrue."""

import pytest

from tests.support.alerting import headings
from tests.support.readings import series


def test_an_all_clear_that_could_not_be_sent_is_dropped_when_the_trouble_returns(
    notified_site, survey, receiver
):
    survey(20, 26, 12)
    receiver.mended["/ok/a"] = "broken"
    survey(21, 12, 12)
    receiver.mended.clear()
    survey(22, 12, 27)
    assert headings(receiver) == ["WARNING", "WARNING"]


@pytest.mark.parametrize(
    ("refused", "expected"), [("", ["ALARM", "ALL CLEAR"]), ("Stop work", ["ALL CLEAR"])]
)
def test_an_alarm_never_arrives_after_its_all_clear(
    notified_site, survey, receiver, clock_at, refused, expected
):
    receiver.mended["/ok/a"] = "broken"
    survey(20, 120, 12)
    receiver.mended, receiver.refused_text = {}, refused
    notified_site.load(series([12], [20]))
    notified_site("run")
    receiver.refused_text = ""
    clock_at(20.5)
    notified_site("run")
    assert headings(receiver) == expected


def test_a_waiting_warning_does_not_follow_its_alarm(notified_site, survey, receiver):
    receiver.mended["/ok/a"] = "broken"
    survey(20, 26, 12)
    receiver.mended.clear()
    survey(21, 40, 12)
    assert headings(receiver) == ["ALARM"]
