"""Each way in which delivery can fail, on loopback."""

from contextlib import contextmanager

import pytest
from aiosmtpd.controller import Controller

from monitor.notify.messages import Attachment
from monitor.service.delivery import deliver
from monitor.terms import Level
from tests.support.alerting import LIMIT, post
from tests.support.readings import series
from tests.support.receivers import Postbox, free_port


@pytest.fixture(autouse=True)
def on_day_two(clock_at):
    clock_at(2.1)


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
            output = deliver(site.workspace)
        assert [(one["To"], one["Subject"]) for one in mail] == [
            ("good@localhost", "first"),
            ("good@localhost", "second"),
        ]
        assert (
            "a (address 1 of 2)" in str(output[0])
            and "address 1 of 2" in site.alerts("delivery")[0]["reason"]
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
        post(site, "report", Level.NORMAL, Attachment("weekly.pdf", bytes(50_000)))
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
