"""A database that is locked, full or too old is reported, and loses nothing."""

import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import Engine, event

from monitor.project.importing import inbox
from monitor.store import database
from tests.support.readings import plain_text, series, settling


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)


def test_a_locked_database_is_reported_and_loses_nothing(site, monkeypatch):
    monkeypatch.setattr(database, "BUSY_TIMEOUT_S", 0.05)
    site("status")
    site.file(plain_text(series([0, 1])), "inbox/today.csv")
    with closing(sqlite3.connect(site.folder / "monitor.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "Another program is holding it" in site("run", expect=1).err
    site("run")
    assert site.values() == [0, 1]


def test_a_full_disk_is_reported_and_loses_nothing(site):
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


def test_too_old_an_sqlite_is_reported(site, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    assert "needs 3.35 or later" in site("status", expect=1).err
    assert not (site.folder / "monitor.db").exists()
