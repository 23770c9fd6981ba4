"""Sending to one address: what counts as sent, rate limits, and URLs with several addresses."""

from itertools import pairwise

import pytest
from apprise.plugins.custom_json import NotifyJSON

from monitor.service.delivery import deliver
from tests.support.alerting import LIMIT, post


@pytest.fixture(autouse=True)
def on_day_two(clock_at):
    clock_at(2.1)


@pytest.mark.parametrize(
    ("way", "fault"),
    [
        ("vonage", "error code 9"),
        ("portal", "redirected"),
        ("wxpusher", "error code 1001"),
        ("vonage-ok", None),
        ("wxpusher-ok", None),
        ("moved", None),
        ("slow", None),
    ],
)
def test_sent_means_accepted(site, receiver, way, fault):
    site.configure(LIMIT + receiver.recipient("a", way))
    assert (fault or "a: delivered") in site("notify", "test", expect=int(bool(fault))).out


def test_a_rate_limit_holds_across_messages(site, receiver, monkeypatch):
    monkeypatch.setattr(NotifyJSON, "request_rate_per_sec", 0.4)
    site.configure(LIMIT + receiver.recipient("a"))
    for title in "xyz":
        post(site, title)
        deliver(site.workspace)
    assert len(receiver.got) == 3
    assert all(later - earlier > 0.2 for (_, earlier), (_, later) in pairwise(receiver.asked))


def test_a_plugin_with_its_own_rate_and_topics_is_served_like_any_other(site, receiver):
    url = f"ntfy://127.0.0.1:{receiver.server_port}/first/second?mode=private"
    receiver.mended["/"] = "ok"
    site.configure(LIMIT + f'[[recipients]]\nname = "a"\nurl = "{url}"\n')
    assert site("notify", "test").out.count("delivered") == 2
    assert sorted(message["topic"] for _, message in receiver.got) == ["first", "second"]
