"""Backing up and restoring a project, and moving it to PostgreSQL."""

import pytest

from monitor.project.workspace import BusyError
from tests.conftest import Site
from tests.support.readings import at, series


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
    with moved.workspace.job_lock("cycle"), pytest.raises(BusyError), elsewhere.workspace.job_lock("cycle"):
        pass
