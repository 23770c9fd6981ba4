"""Each service's own plugin, pointed at a receiver on loopback."""

import json
import logging
from types import SimpleNamespace
from urllib.parse import parse_qs

import apprise
import pytest
import requests

from monitor.notify import channel
from monitor.settings.site import Recipient
from monitor.terms import Level
from tests.support import receivers

SECRET = "hunter2hunter2hunter2hunter2hunt"
SIGNED_DINGTALK = f"dingtalk://SEC123@{SECRET}/13800138000"
# Each URL, with an answer of the receiver in which its service refuses, and one in which it accepts.
SERVICES = {
    f"wecombot://{SECRET}": ("errcode", "93000", "ok"),
    f"dingtalk://{SECRET}": ("errcode", "93000", "ok"),
    SIGNED_DINGTALK: ("errcode", "93000", "ok"),
    f"dingtalk://{SECRET}?format=markdown": ("errcode", "93000", "ok"),
    f"qq://{SECRET}": ("feishu", "19021", "vonage-ok"),
    f"spugpush://{SECRET}": ("feishu", "19021", "ok"),
    f"vonage://key:{SECRET}@15551230000/15551230001": ("vonage", "code 9", "vonage-ok"),
    f"wxpusher://AT_{SECRET}/UID_1/7": ("wxpusher", "1001", "wxpusher-ok"),
    f"feishu://{SECRET}": ("feishu", "19021", "ok"),
    f"lark://{SECRET}": ("feishu", "19021", "ok"),
    f"json://user:{SECRET}@127.0.0.1:PORT/hook": ("errcode", "93000", "ok"),
    f"form://user:{SECRET}@127.0.0.1:PORT/hook": ("errcode", "93000", "vonage-ok"),
    f"xml://user:{SECRET}@127.0.0.1:PORT/hook": ("errcode", "93000", "vonage-ok"),
}
READ_BY_APPRISE = ("feishu", "lark")


def on_loopback(plugin, receiver, way):
    """Point a plugin at the receiver, and return it."""
    target = f"http://127.0.0.1:{receiver.server_port}/{way}/{SECRET}"
    attributes = [name for name in ("notify_url", "api_url", "webhook_url") if hasattr(plugin, name)]
    for name in attributes:
        setattr(plugin, name, target)
    if not attributes:
        assert (plugin.host, plugin.port) == ("127.0.0.1", receiver.server_port)
        plugin.fullpath = f"/{way}/{SECRET}"
    return plugin


def address_of(url, receiver):
    (address,) = channel.recipient_addresses(
        Recipient(name="a", url=url.replace("PORT", str(receiver.server_port)))
    )
    return address


def send(url, receiver, way):
    """Send without waiting for the rate limit, and return the fault."""
    plugin = on_loopback(address_of(url, receiver).plugin, receiver, way)
    return channel.Address("key", plugin, SimpleNamespace(wait=lambda: None)).send(
        Level.ALARM, "题 title", "body"
    )


@pytest.mark.parametrize("url", SERVICES)
def test_a_refusal_in_an_http_200_is_a_failure(receiver, url):
    refusing, code, accepting = SERVICES[url]
    assert code in str(send(url, receiver, refusing).cause)
    assert send(url, receiver, accepting) is None
    assert len(receiver.asked) == 2


@pytest.mark.parametrize("url", SERVICES)
def test_a_sign_in_page_a_pause_and_an_error_are_failures_that_show_no_secret(receiver, caplog, url):
    caplog.set_level(logging.DEBUG)
    redirected, busy, broken = (send(url, receiver, way) for way in ("portal", "busy", "broken"))
    assert "redirected" in str(redirected.cause)
    assert busy.pause_s == (60 if url.startswith(READ_BY_APPRISE) else 120)
    assert str(broken.cause) == "HTTP 500"
    assert SECRET not in caplog.text + str([redirected, busy, broken])


@pytest.mark.parametrize("scheme", ["wecombot", "feishu"])
def test_a_server_that_hangs_or_is_down_has_not_responded(receiver, scheme):
    hung = send(f"{scheme}://{SECRET}?rto=0.2", receiver, "hang")
    down = send(f"{scheme}://{SECRET}", SimpleNamespace(server_port=receivers.free_port()), "ok")
    assert (str(hung.cause), str(down.cause)) == ("it timed out", "the server could not be reached")
    assert not hung.server_responded and not down.server_responded


@pytest.mark.parametrize("options", ["", "?redirect=yes"])
def test_a_plugin_whose_response_is_not_read_follows_no_redirect(receiver, options):
    assert "redirected" in str(send(f"feishu://{SECRET}{options}", receiver, "portal").cause)


@pytest.mark.parametrize("scheme", ["wecombot", "feishu"])
def test_a_failure_counts_even_if_the_url_calls_the_service_optional(receiver, scheme):
    assert "HTTP 500" in str(send(f"{scheme}://{SECRET}?optional=yes", receiver, "broken").cause)


@pytest.mark.parametrize("url", SERVICES)
def test_our_request_is_the_one_that_apprise_would_make(receiver, monkeypatch, url):
    requests_seen = []

    def note_request(handler):
        body = handler.rfile.read(int(handler.headers["Content-Length"])).decode()
        content_type = handler.headers["Content-Type"].partition(";")[0]
        path, _, query = handler.path.partition("?")
        content = json.loads(body) if content_type == "application/json" else parse_qs(body) or body
        requests_seen.append(
            (path, set(parse_qs(query)), handler.headers["Authorization"], content_type, content)
        )
        handler.send_error(500)

    monkeypatch.setattr(receiver.RequestHandlerClass, "do_POST", note_request)
    send(url, receiver, "ok")
    asset = apprise.AppriseAsset(app_id="tunnel-monitor")
    original = apprise.Apprise.instantiate(url.replace("PORT", str(receiver.server_port)), asset=asset)
    sender = apprise.Apprise(on_loopback(original, receiver, "ok"))
    sender.notify("body", "题 title", apprise.NotifyType.FAILURE, body_format="text")
    ours, theirs = requests_seen
    assert ours == theirs


@pytest.mark.parametrize("url", [f"wecombot://{SECRET}", SIGNED_DINGTALK])
def test_a_chat_robot_gets_twenty_messages_a_minute_at_most(receiver, monkeypatch, url):
    waits_s = []
    monkeypatch.setattr(channel.time, "sleep", waits_s.append)
    rate_limit = address_of(url, receiver).rate_limit
    rate_limit.wait()
    rate_limit.wait()
    assert 2 < waits_s[-1] <= 3


def test_requests_is_left_as_it_is(receiver):
    send(f"wecombot://{SECRET}", receiver, "ok")
    assert requests.Session.send.__code__.co_filename == requests.sessions.__file__
