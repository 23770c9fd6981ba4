import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest
from sqlalchemy import Engine, event

from monitor.project.importing import inbox
from monitor.project.workspace import BusyError
from monitor.service import watch
from monitor.store import database
from tests.conftest import Site
from tests.support import killing
from tests.support.readings import at, plain_text, series, settling

LIMIT = "allowable_mm = 100.0\n"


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


def test_a_locked_database_is_told_and_loses_nothing(site, monkeypatch):
    monkeypatch.setattr(database, "BUSY_TIMEOUT_S", 0.05)
    site("status")
    site.file(plain_text(series([0, 1])), "inbox/today.csv")
    with closing(sqlite3.connect(site.folder / "monitor.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "Another program is holding it" in site("run", expect=1).err
    site("run")
    assert site.values() == [0, 1]


def test_a_full_disk_is_told_and_loses_nothing(site):
    def no_more_pages(connection, _record):
        connection.execute("PRAGMA max_page_count = 1")

    site.load(series([0, 1]))
    site.file(plain_text(series(settling(900), section="K2+000")), "inbox/today.csv")
    event.listen(Engine, "connect", no_more_pages)
    try:
        assert "The disk is full" in site("run", expect=1).err
    finally:
        event.remove(Engine, "connect", no_more_pages)
    assert site.values() == [0, 1]
    site("run")
    assert len(site.values()) == 902


def test_backup_and_restore(either_site, twin, tmp_path):
    site = either_site
    site.load(series([0, 1, 13]))
    site("run", "--as-of", at(2))
    before = site.json("status"), site.json("alerts")
    site("backup", "--output", tmp_path / "away" / "b.zip")
    site.load(series([14], days=[3]))
    assert "no backup" in site("restore", site.file("x"), expect=2).err
    for project in (site, twin):
        project("restore", tmp_path / "away" / "b.zip")
        assert (project.json("status"), project.json("alerts")) == before
        assert "No fault" in project("check").out
        project.load(series([15], days=[4]))
        assert project.values() == [0, 1, 13, 15]


def test_a_lost_or_damaged_database_is_noticed_and_restored(site):
    site.load(series([0, 1]))
    site("backup")
    (site.folder / "monitor.db").unlink()
    assert "is missing" in site("status", expect=1).err
    site.file(b"rubbish" * 999, "monitor.db")
    site("restore", next((site.folder / "backups").glob("*.zip")))
    assert site.values() == [0, 1]
    next((site.folder / "originals").iterdir()).write_text("changed")
    assert "missing or changed" in site("check", expect=1).out


def test_a_project_moves_to_postgresql_whole(site, postgresql, capsys, tmp_path):
    site.load(series([0, 1, 13]))
    site("run", "--as-of", at(2))
    before = [site.json(command) for command in ("status", "alerts", "export", "imports")]
    moved = Site(site.folder, capsys, postgresql)
    assert "copy-to-postgresql" in moved("status", expect=2).err
    moved("copy-to-postgresql")
    assert [moved.json(command) for command in ("status", "alerts", "export", "imports")] == before
    moved.load(series([30], days=[3]), name="next.csv")
    moved("run", "--as-of", at(3))
    elsewhere = Site(tmp_path / "another machine", capsys, postgresql)
    assert elsewhere.json("status")[0]["value_mm"] == 30
    with moved.workspace.alone("cycle"), pytest.raises(BusyError), elsewhere.workspace.alone("cycle"):
        pass
