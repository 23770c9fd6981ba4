"""Messages, reminders and retries, from a run to a receiver on loopback."""

import logging
import threading
import time

import pytest
from aiosmtpd.controller import Controller

from monitor.notify import channel
from monitor.service.delivery import deliver
from monitor.service.watch import Service
from monitor.store import outbox
from tests.support.alerting import LIMIT
from tests.support.readings import at, series
from tests.support.receivers import Postbox, free_port


@pytest.fixture
def site(either_site, clock_at):
    clock_at(2.1)
    return either_site


def alarm(section="K1+000"):
    return series([0, 1, 13], section=section) + series(
        [0, 1, 7], section=section, point="AB", kind="convergence"
    )


def waiting(site, name="a"):
    """What the recipient's first address lacks."""
    (recipient,) = (one for one in site.workspace.site.recipients if one.name == name)
    with site.workspace.database.reading() as db:
        return outbox.waiting(db, name, channel.recipient_addresses(recipient)[0].key)


def test_one_short_message_a_section_by_level_and_drive(site, receiver):
    site.configure(
        LIMIT
        + receiver.recipient("all")
        + receiver.recipient("left", more='drives = ["zk"]')
        + receiver.recipient("boss", more='level = "alarm"')
    )
    site.load(alarm("ZK1+000"), series([0, 1, 7], section="YK1+000"))
    site("run")
    site("run")
    assert [message["title"] for message in receiver.to("all")] == [
        "ALARM: ZK1+000 (Test)",
        "WARNING: YK1+000 (Test)",
    ]
    assert len(receiver.to("left")) == len(receiver.to("boss")) == 1
    body = receiver.to("all")[0]["message"]
    assert all(part in body for part in ("ZK1+000 crown", "12.0 mm/d", "Stop work"))
    assert len(body) <= 600


def test_as_of_leaves_messages_for_the_next_ordinary_run(site, receiver):
    site.configure(LIMIT + receiver.recipient("a"))
    site.load(alarm())
    site("run", "--as-of", at(2))
    assert receiver.got == []
    site("run")
    assert len(receiver.got) == 1


def test_a_year_of_history_sends_one_summary(site, receiver, clock_at):
    clock_at(400)
    site.configure(LIMIT + receiver.recipient("a"))
    site.load(
        *(
            series([0, 12, 13, 13.5], days=[30 * n + d for d in range(4)], section=f"K1+{n:03d}")
            for n in range(12)
        )
    )
    site("run")
    (message,) = receiver.to("a")
    assert "12 sections" in message["title"]
    assert len(message["message"]) <= 600


@pytest.mark.parametrize(
    ("way", "fault"),
    [("broken", "HTTP 500"), ("errcode", "93000"), ("feishu", "19021"), ("hang", "timed out")],
)
def test_a_failed_message_is_retried_with_back_off_until_it_arrives(site, receiver, clock_at, way, fault):
    site.configure(LIMIT + receiver.recipient("a", way, query="?rto=0.3") + receiver.recipient("b"))
    site.load(alarm())
    assert fault in site("run").err
    tries = []
    for seconds in (10, 35, 70, 100):
        clock_at(2.1 + seconds / 86_400)
        deliver(site.workspace)
        tries.append(waiting(site)[0].attempts)
    assert tries == [1, 2, 2, 3]
    assert fault in site.alerts("delivery")[0]["reason"]
    receiver.mended[f"/{way}/a"] = "ok"
    clock_at(2.11)
    deliver(site.workspace)
    deliver(site.workspace)
    assert [message["title"] for message in receiver.to("a")] == ["ALARM: K1+000 (Test)"]
    assert "cannot be delivered" in receiver.to("b")[1]["message"]
    assert (waiting(site), site.alerts("delivery")) == ([], [])


def test_a_hanging_channel_delays_no_other_and_two_copies_send_once(site, receiver):
    site.configure(LIMIT + receiver.recipient("dead", "hang", query="?rto=30") + receiver.recipient("live"))
    site.load(alarm())
    site("run", "--as-of", at(2))
    copies = [threading.Thread(target=deliver, args=[site.workspace]) for _ in range(3)]
    for copy in copies:
        copy.start()
    while not receiver.got and any(copy.is_alive() for copy in copies):
        time.sleep(0.01)
    assert any(copy.is_alive() for copy in copies)
    receiver.release.set()
    for copy in copies:
        copy.join()
    assert len(receiver.to("live")) == 1


def test_the_weekly_report_is_mailed_once_on_monday_in_the_sites_language(site, clock_at):
    postbox, port = Postbox(refuse=False), free_port()
    url = f"mailto://127.0.0.1:{port}?from=site@localhost&to=client@localhost"
    weekly = 'reports = ["weekly"]\n'
    client = f'[[recipients]]\nname = "client"\nurl = "{url}"\ndaily_message = false\nlevel = "alarm"\n'
    site.configure(LIMIT + client + weekly + "[schedule]\n" + weekly)
    clock_at(10)
    settings = site.folder / "site.toml"
    settings.write_text('language = "zh"\n' + settings.read_text())
    site.load(series([0, 1, 1.5, 1.8], days=range(6, 10)))
    server = Controller(postbox, hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    try:
        for day in (10, 10.1, 11):  # day 10 is Monday, 11 March
            clock_at(day)
            service = Service(site.folder)
            service.cycle()
            service.calendar()
            service.deliver()
    finally:
        server.stop()
    (mail,) = postbox.mail
    (report,) = mail.iter_attachments()
    assert (mail["Subject"], report.get_filename()) == ("Test · 监控量测周报", "weekly-2024-03-10.pdf")
    assert report.get_content().startswith(b"%PDF")


def test_email_is_retried_through_refusals_and_carries_the_chart(site, clock_at, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG, "monitor")
    postbox, port = Postbox(), free_port()
    monkeypatch.setenv("MAIL_URL", f"mailto://127.0.0.1:{port}?from=site@localhost&to=hunter2@localhost")
    site.configure(LIMIT + '[[recipients]]\nname = "mail"\nurl_env = "MAIL_URL"\n')
    site.load(alarm("<b>K1</b>"))
    output = site("run").err
    server = Controller(postbox, hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    try:
        for day in (2.11, 2.12):
            assert len(waiting(site, "mail")) == 1
            clock_at(day)
            output += site("run").err
            postbox.refuse = False
    finally:
        server.stop()
    (mail,) = postbox.mail
    assert mail["Subject"] == "ALARM: <b>K1</b> (Test)"
    assert "<b>" not in mail.get_body().get_content() or mail.get_body().get_content_type() == "text/plain"
    assert next(mail.iter_attachments()).get_content().startswith(b"\x89PNG")
    assert "hunter2" not in output + "".join(
        r.getMessage() for r in caplog.records if not r.name.startswith("mail")
    )


def test_an_alarm_repeats_then_goes_to_the_next_person_until_acknowledged(site, receiver, clock_at):
    site.configure(
        LIMIT + receiver.recipient("first") + receiver.recipient("next", more="after_minutes = 60")
    )
    site.load(series([0, 12, 24]))
    counts = []
    for minutes in (0, 20, 31, 62):
        clock_at(2.1 + minutes / 1440)
        site("run")
        counts.append((len(receiver.to("first")), len(receiver.to("next"))))
    assert counts == [(1, 0), (1, 0), (2, 0), (3, 1)]
    for alert in site.json("alerts"):
        site("ack", alert["id"], "--by", "first")
    clock_at(2.3)
    site("run")
    assert len(receiver.got) == 4


def test_a_silence_ends_and_never_hides_an_escalation(site, receiver, clock_at):
    site.configure("allowable_mm = 1000.0\n" + receiver.recipient("a"))
    site.load(series([0, 6], days=[1, 2]))
    site("run")
    (alert,) = site.alerts("rate")
    site("silence", alert["id"], "--until", at(99), "--why", "for ever", expect=2)
    site("silence", alert["id"], "--until", at(4), "--why", "bolting under way")
    clock_at(3.1)
    site.load(series([18, 18.1], days=[3, 3.01]))
    site("run")
    assert receiver.to("a")[1]["title"].startswith("ALARM")
    site("silence", alert["id"], "--until", at(3.3), "--why", "heading cleared")
    for day, count in ((3.2, 2), (3.31, 3)):
        clock_at(day)
        site("run")
        assert len(receiver.got) == count
    steps = [row["step"] for row in site.json("alerts", "--history") if row["id"] == alert["id"]]
    assert steps == ["raised", "silenced", "worsened", "escalated", "silenced"]


def test_an_alert_and_its_message_are_one_transaction(site, receiver, monkeypatch):
    site.configure(LIMIT + receiver.recipient("a"))
    site.load(alarm())
    with monkeypatch.context() as broken:
        broken.setattr(
            outbox, "add", lambda *_, **__: (_ for _ in ()).throw(OSError(28, "No space left on device"))
        )
        site("run", expect=1)
    assert site.json("alerts") == []
    site("run")
    assert len(receiver.got) == 1


def test_notify_test_tries_every_channel(site, receiver):
    assert "no recipients" in site("notify", "test", expect=2).err
    others = '[[recipients]]\nname = "c"\nurl = "nonsense://secret"\n'
    others += '[[recipients]]\nname = "d"\nurl_env = "NOT_SET"\n'
    site.configure(LIMIT + receiver.recipient("a") + receiver.recipient("b", "broken") + others)
    output = site("notify", "test", expect=1).out
    assert [line.split(":")[1].strip() for line in output.splitlines()] == [
        "delivered",
        "FAILED",
        "FAILED",
        "FAILED",
    ]
    assert "NOT_SET" in output
    assert "secret" not in output + site("check", expect=1).out
