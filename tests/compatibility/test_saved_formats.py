"""A small project of each database format opens, and its migrations carry over what was waiting."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic import command

from monitor.service.delivery import deliver
from tests.compatibility.releases import RELEASED
from tests.support.readings import series
from tests.support.visitor import Visitor


@pytest.mark.parametrize(
    "saved", sorted(path.parent for path in RELEASED.glob("*/database.sql")), ids=lambda p: p.name
)
def test_a_released_project_opens_and_goes_on(site, saved):
    shutil.copy(saved / "site.toml", site.folder)
    with closing(sqlite3.connect(site.folder / "monitor.db")) as db:
        db.executescript((saved / "database.sql").read_text(encoding="utf-8"))
    answers = json.loads((saved / "answers.json").read_text(encoding="utf-8"))
    for listing, rows in answers.items():
        now = site.json(listing)
        assert [{key: new[key] for key in old} for old, new in zip(rows, now, strict=True)] == rows, listing
    visitor = Visitor(site)
    for page in ("/", "/day?all", "/data", "/changes", "/alerts", "/sections/1", "/reports"):
        assert visitor.get(page, follow_redirects=True).status_code == 200, page
    site("run")
    assert site.json("export") == answers["export"]
    # A later version may estimate the support's load better. What the readings earned must stay.
    earned = {alert["id"] for alert in answers["alerts"] if alert["rule"] not in ("support", "plastic_zone")}
    assert earned and earned <= {alert["id"] for alert in site.json("alerts")}


def test_a_message_waiting_in_the_first_format_is_sent_and_its_all_clear_is_owed(site, receiver):
    saved = RELEASED / "0001"
    site.file((saved / "site.toml").read_text(encoding="utf-8") + receiver.recipient("a"), "site.toml")
    with closing(sqlite3.connect(site.folder / "monitor.db")) as db, db:
        db.executescript((saved / "database.sql").read_text(encoding="utf-8"))
        db.execute(
            "INSERT INTO outbox (recipient, created_s, level, title, body, section_id, attempts, "
            "next_attempt_s) VALUES ('a', 1710000000, 4, 'ALARM: old', 'body', 1, 2, 1710000060)"
        )
    deliver(site.workspace)
    site("undo", 1, "--why", "another tunnel's file")
    site("run")
    assert [message["title"].split(":")[0] for message in receiver.to("a")] == [
        "ALARM",
        "CLEARED, BUT CANNOT BE JUDGED",
    ]
    assert [change["action"] for change in site.json("changes")][-1] == "undo"


def test_a_row_held_in_the_first_format_waits_until_its_book_is_mended(either_site, monkeypatch):
    site, upgrade = either_site, command.upgrade
    with monkeypatch.context() as first_format:
        first_format.setattr(command, "upgrade", lambda config, _: upgrade(config, "0001"))
        database = site.workspace.database
    with database.writing() as db:
        db.exec_driver_sql(
            "INSERT INTO imports (file_name, fingerprint, time_s, who, summary) "
            "VALUES ('book.csv', 'a b', 1710000000, 'surveyor', '')"
        )
        db.exec_driver_sql(
            'INSERT INTO held_rows (import_id, sheet, "row", reason, cells) '
            "VALUES (1, '', 4, 'not a number', '4O')"
        )
    assert [(row["file"], row["row"]) for row in site.json("held")] == [("book.csv", 4)]
    site.load(series([0, 2]), name="book.csv")
    assert len(site.json("held")) == 1
    site.load(series([0, 2, 40]), name="book.csv")
    assert site.json("held") == []
