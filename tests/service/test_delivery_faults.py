"""Each way in which delivery or the service can fail, on loopback."""

import io
import logging
import sqlite3
import sys
import threading
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import pairwise

import pytest
from aiosmtpd.controller import Controller
from apprise.plugins.custom_json import NotifyJSON

from monitor.notify.messages import Message
from monitor.project.cycle.announcements import queue
from monitor.service import watch
from monitor.service.delivery import deliver
from monitor.service.logs import service_log
from monitor.terms import Level
from monitor.web.app import create_app, serving
from tests.support.readings import series
from tests.support.receivers import Postbox, free_port

LIMIT = "allowable_mm = 100.0\n"


@pytest.fixture(autouse=True)
def on_day_two(clock_at):
    clock_at(2.1)


def post(site, title, level=Level.ALARM, attachment=None):
    with site.workspace.database.writing() as db:
        queue(db, Message("a", level, title, "body"), attachment)


def titles(receiver):
    return [message["title"] for _, message in receiver.got]


@contextmanager
def mailing(site, to, **options):
    postbox, port = Postbox(refuse=False), free_port()
    url = f"mailto://127.0.0.1:{port}?from=site@localhost&to={to}"
    site.configure(LIMIT + f'[[recipients]]\nname = "a"\nurl = "{url}"\n')
    server = Controller(postbox, hostname="127.0.0.1", port=port, server_hostname="localhost", **options)
    server.start()
    try:
        yield postbox.mail
    finally:
        server.stop()


def test_a_dead_mailbox_neither_repeats_nor_holds_up_the_other(either_site, clock_at):
    site = either_site
    with mailing(site, "dead@localhost,good@localhost") as mail:
        for day, title in ((2.1, "first"), (2.2, "second"), (2.3, None)):
            clock_at(day)
            title and post(site, title)
            told = deliver(site.workspace)
        assert [(one["To"], one["Subject"]) for one in mail] == [
            ("good@localhost", "first"),
            ("good@localhost", "second"),
        ]
        assert (
            "a (address 1 of 2)" in str(told[0]) and "address 1 of 2" in site.alerts("delivery")[0]["reason"]
        )
        settings = site.folder / "site.toml"
        settings.write_text(settings.read_text().replace("dead@", "mended@"))
        deliver(site.workspace)
    assert [one["To"] for one in mail[2:]] == ["mended@localhost"] * 2
    assert site.alerts("delivery") == []


def test_reminders_go_on_beside_a_dead_address(site, receiver, clock_at):
    urls = " ".join(f"json://127.0.0.1:{receiver.server_port}/{way}/a" for way in ("broken", "ok"))
    site.configure(LIMIT + f'[[recipients]]\nname = "a"\nurl = "{urls}"\n')
    site.load(series([0, 12, 24]))
    for day in (2.1, 2.11, 2.13):
        clock_at(day)
        site("run")
    assert titles(receiver) == ["ALARM: K1+000 (Test)", "ALARM: not yet acknowledged (Test)"]


def test_an_oversized_report_holds_up_nothing_and_goes_without_its_file(site, clock_at):
    with mailing(site, "good@localhost", data_size_limit=20_000) as mail:
        post(site, "report", Level.NORMAL, ("weekly.pdf", bytes(50_000)))
        post(site, "daily message", Level.NORMAL)
        post(site, "alarm")
        for day in (2.1, 2.2, 2.3):
            clock_at(day)
            deliver(site.workspace)
    assert [one["Subject"] for one in mail] == ["alarm", "daily message", "report"]
    assert "did not take the attached file, weekly.pdf" in mail[2].get_body(
        ["plain", "html"]
    ).get_content().replace("&nbsp;", " ")


def test_a_message_that_is_always_refused_holds_up_no_other_and_alarms_go_first(site, receiver):
    site.configure(LIMIT + receiver.recipient("a"))
    receiver.refused_text = "refused"
    for title, level in (("warning", Level.WARNING), ("refused", Level.ALARM), ("alarm", Level.ALARM)):
        post(site, title, level)
    deliver(site.workspace)
    assert titles(receiver) == ["alarm", "warning"]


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


def test_a_service_that_asks_for_a_pause_gets_it(site, receiver, clock_at):
    site.configure(LIMIT + receiver.recipient("a", "busy"))
    for seconds in (0, 60, 121):
        clock_at(2.1 + seconds / 86_400)
        post(site, str(seconds))
        deliver(site.workspace)
        receiver.mended["/busy/a"] = "ok"
        assert len(receiver.asked) == (1 if seconds < 120 else 4)


def test_a_clock_set_back_hides_no_reading_and_stops_no_retry_or_reminder(site, receiver, clock_at):
    site.configure(LIMIT + receiver.recipient("a", "broken"))
    site.load(series([0, 12, 24]))
    site("run")
    receiver.mended["/broken/a"] = "ok"
    for day in (1.5, 0.5):
        clock_at(day)
        site("run")
        assert site.json("status")[0]["value_mm"] == 24
    assert sorted(titles(receiver)) == ["ALARM: K1+000 (Test)", *["ALARM: not yet acknowledged (Test)"] * 2]


def test_the_schedule_goes_on_when_the_clock_is_set_back(site, monkeypatch):
    class SetBack(datetime):
        by = timedelta()

        @classmethod
        def now(cls, zone=None):
            return super().now(zone) - cls.by

    for module in ("apscheduler.schedulers.base", "monitor.service.watch"):
        monkeypatch.setattr(f"{module}.datetime", SetBack)
    monkeypatch.setattr(watch, "POLL_S", 0.05)
    service, cycles = watch.Service(site.folder), threading.Semaphore(0)
    monkeypatch.setattr(service, "cycle", cycles.release)
    monkeypatch.setattr(service, "calendar", lambda: None)
    with watch.running(service):
        assert cycles.acquire(timeout=60)
        SetBack.by = timedelta(hours=1)
        while cycles.acquire(blocking=False):
            pass
        assert all(cycles.acquire(timeout=60) for _ in range(5))


def test_a_blocked_console_stops_no_job(site, monkeypatch):
    unblocked = threading.Event()

    class Blocked(io.StringIO):
        def write(self, text):
            unblocked.wait(60)
            return super().write(text)

    monkeypatch.setattr(sys, "stderr", console := Blocked())
    with service_log(site.workspace):
        for number in range(3000):
            logging.getLogger("monitor.test").info("line %d", number)
        assert console.getvalue() == ""
        unblocked.set()
    assert "line 2999" in (site.folder / "logs" / "monitor.log").read_text(encoding="utf-8")
    assert "line 0" in console.getvalue()


def test_a_second_server_on_the_same_port_is_told(site, twin):
    port = free_port()
    with serving(create_app(lambda: site.workspace), "127.0.0.1", port):
        assert f"port {port}: it is in use" in twin("serve", "--port", port, expect=1).err


def test_too_old_an_sqlite_is_told(site, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    assert "needs 3.35 or later" in site("status", expect=1).err
    assert not (site.folder / "monitor.db").exists()


def test_a_plugin_with_its_own_rate_and_topics_is_served_like_any_other(site, receiver):
    url = f"ntfy://127.0.0.1:{receiver.server_port}/first/second?mode=private"
    receiver.mended["/"] = "ok"
    site.configure(LIMIT + f'[[recipients]]\nname = "a"\nurl = "{url}"\n')
    assert site("notify", "test").out.count("delivered") == 2
    assert sorted(message["topic"] for _, message in receiver.got) == ["first", "second"]


def test_a_refused_alarm_does_not_stop_its_reminders(site, receiver, clock_at):
    site.configure(LIMIT + receiver.recipient("a"))
    receiver.refused_text = "ALARM: K1"
    site.load(series([0, 12, 24]))
    for day in (2.1, 2.13):
        clock_at(day)
        site("run")
    assert titles(receiver) == ["ALARM: not yet acknowledged (Test)"]


def test_a_backlog_names_every_section(site, receiver):
    site.configure(LIMIT + receiver.recipient("a"))
    sections = [f"K1+{metres:03d}" for metres in range(45)]
    for name in sections:
        post(site, f"ALARM: {name} (Test)")
    deliver(site.workspace)
    assert all(name in str(receiver.got) for name in sections) and len(receiver.got) < 10


def test_of_many_waiting_all_clears_the_one_that_is_no_longer_true_is_dropped(site, receiver, clock_at):
    site.configure("allowable_mm = 4.0\n" + receiver.recipient("a"))
    site.load(*(series([0, 2, 3], section=f"K1+00{n}") for n in range(7)))
    site("run")
    receiver.mended["/ok/a"] = "broken"
    site.configure(LIMIT + receiver.recipient("a"))
    site("run")
    receiver.mended.clear()
    clock_at(3.1)
    site.load(series([11], [3], "K1+003"))
    site("run")
    _, warning, all_clear = receiver.to("a")
    assert "K1+003" in warning["title"] and "K1+003" not in str(all_clear)
    assert all_clear["message"].count("ALL CLEAR") == 6


def test_a_removed_recipients_delivery_alert_ends(site, receiver, clock_at):
    site.configure(LIMIT + receiver.recipient("a", "broken"))
    post(site, "alarm")
    for day in (2.1, 2.2, 2.3):
        clock_at(day)
        site("run")
    assert site.alerts("delivery")
    site.configure(LIMIT)
    site("run")
    assert site.json("alerts") == []
