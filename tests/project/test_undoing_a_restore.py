"""A restore keeps the database that it replaces."""

from tests.support.readings import series


def test_a_restore_can_be_taken_back(site, tmp_path):
    site.load(series([0, 1]))
    site("backup", "--output", tmp_path / "old.zip")
    site.load(series([2], days=[2]))
    site("restore", tmp_path / "old.zip")
    site("restore", next((site.folder / "backups").glob("before-restore-*.db")))
    assert site.values() == [0, 1, 2]
