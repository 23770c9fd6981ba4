"""A project saved in any released format opens whole."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from monitor.service.delivery import deliver


@pytest.mark.parametrize(
    "saved", sorted((Path(__file__).parent / "released").iterdir()), ids=lambda p: p.name
)
def test_a_released_project_opens_and_goes_on(site, saved):
    shutil.copy(saved / "site.toml", site.folder)
    with closing(sqlite3.connect(site.folder / "monitor.db")) as db:
        db.executescript((saved / "database.sql").read_text(encoding="utf-8"))
    answers = json.loads((saved / "answers.json").read_text(encoding="utf-8"))
    for command, rows in answers.items():
        now = site.json(command)
        assert [{key: new[key] for key in old} for old, new in zip(rows, now, strict=True)] == rows, command
    site("run")
    assert site.json("export") == answers["export"]
    assert {alert["id"] for alert in answers["alerts"]} <= {alert["id"] for alert in site.json("alerts")}


def test_a_message_waiting_in_the_first_format_is_sent_and_its_all_clear_is_owed(site, receiver):
    saved = Path(__file__).parent / "released" / "0001"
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
