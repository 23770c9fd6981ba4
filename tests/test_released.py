"""A project saved in any released format opens whole."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest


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
