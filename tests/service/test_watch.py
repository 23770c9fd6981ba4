"""The service: its schedule, its failing jobs, and stopping it."""

import signal
import subprocess
import sys
import threading
import time
from datetime import datetime, timedelta

import pytest

from monitor.project.importing import inbox
from monitor.service import watch
from monitor.web.app import create_app, serve_in_background
from tests.support import killing
from tests.support.alerting import LIMIT
from tests.support.readings import plain_text, series, settling
from tests.support.receivers import free_port


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)


def tick(service):
    service.cycle()
    service.calendar()
    service.deliver()


def test_the_service_catches_up_once_and_says_all_quiet(site, receiver, clock_at):
    beat = (
        f'[schedule]\nbackups_kept = 2\nheartbeat_url = "http://127.0.0.1:{receiver.server_port}/ok/beat"\n'
    )
    site.configure(LIMIT + beat + receiver.recipient("a"))
    site.load(series(settling(60)))
    for day in (60, 60.5, 64, 65):  # each a restart; days 61 to 63 are slept through
        clock_at(day)
        for service in (watch.Service(site.folder), watch.Service(site.folder)):
            tick(service)
            tick(service)
    assert [message["title"] for message in receiver.to("a")] == ["Test: all quiet"] * 3
    assert len(list((site.folder / "reports").glob("daily-*.pdf"))) == 3
    assert len(list((site.folder / "backups").glob("*.zip"))) == 2
    assert len(receiver.to("beat")) == 8


def test_a_bad_edit_keeps_the_old_settings_and_alerts(site, receiver, clock_at):
    clock_at(2.1)
    site.configure(LIMIT + receiver.recipient("a", more="daily_message = false"))
    tick(service := watch.Service(site.folder))
    site.configure("allowable_mm = oops")
    site.file(plain_text(series([0, 12, 24])), "inbox/today.csv")
    tick(service)
    assert {message["title"] for message in receiver.to("a")} == {
        "ALARM: K1+000 (Test)",
        "WARNING: site.toml (Test)",
    }
    site.configure()
    tick(service)
    assert site.alerts("service") == []


def test_a_failing_job_alerts_and_stops_no_other(site, clock_at, monkeypatch):
    clock_at(2.1)
    site.load(series([0, 1, 2]))
    service = watch.Service(site.folder)
    with monkeypatch.context() as broken:
        broken.setattr("monitor.reports.writing.make_report", lambda *_, **__: 1 / 0)
        tick(service)
    assert "division by zero" in site.alerts("service")[0]["reason"]
    assert list((site.folder / "backups").glob("*.zip"))
    clock_at(2.2)
    tick(service)
    assert site.alerts("service") == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to send")
def test_watch_takes_a_file_and_stops_cleanly(site, receiver):
    site.configure(LIMIT + receiver.recipient("a", more="daily_message = false"))
    site("status")
    site.file(plain_text(series([0, 12, 24])), "inbox/today.csv")
    with subprocess.Popen(
        [sys.executable, "-m", "monitor", "--project", site.folder, "watch"], stderr=subprocess.PIPE
    ) as service:
        deadline = time.monotonic() + 120
        while not receiver.got and service.poll() is None and time.monotonic() < deadline:
            time.sleep(0.1)
        service.send_signal(signal.SIGTERM)
        assert b"Traceback" not in service.communicate(timeout=120)[1]
    assert (service.returncode, receiver.to("a")[0]["title"]) == (0, "ALARM: K1+000 (Test)")
    assert "Stopped" in (site.folder / "logs" / "monitor.log").read_text(encoding="utf-8")


def test_killed_at_random_it_loses_nothing(tmp_path):
    assert killing.survive(tmp_path, kills=3) <= 3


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
    with watch.run_in_background(service):
        assert cycles.acquire(timeout=60)
        SetBack.by = timedelta(hours=1)
        while cycles.acquire(blocking=False):
            pass
        assert all(cycles.acquire(timeout=60) for _ in range(5))


def test_a_second_server_on_the_same_port_is_reported(site, twin):
    port = free_port()
    with serve_in_background(create_app(lambda: site.workspace), "127.0.0.1", port):
        assert f"port {port}: it is in use" in twin("serve", "--port", port, expect=1).err
