"""The schema, its upgrades, and databases that cannot be opened."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from monitor.resources import bundled
from monitor.store import migrate, tables
from tests.support.readings import series

NEXT = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "next", "{}"
def upgrade():
    with op.batch_alter_table("points", recreate="always") as table:
        table.add_column(sa.Column("colour", sa.Text))
    {}
"""


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_migrations_build_the_schema_in_the_code(site):
    with site.workspace.database.reading() as db:
        assert compare_metadata(MigrationContext.configure(db), tables.metadata) == []
        assert migrate.revision(db) == tables.REVISION


def test_a_newer_database_is_refused_untouched(site):
    site.load(series([0, 1]))
    sql(site.folder / "monitor.db", "UPDATE alembic_version SET version_num = '9999'")
    before = (site.folder / "monitor.db").read_bytes()
    assert "newer" in site("run", expect=2).err
    assert (site.folder / "monitor.db").read_bytes() == before


@pytest.mark.parametrize("fails", [False, True])
def test_an_upgrade_is_backed_up_first_and_is_all_or_nothing(site, tmp_path, monkeypatch, fails):
    site.load(series([0, 1]))
    old, scripts = tables.REVISION, shutil.copytree(bundled("migrations"), tmp_path / "migrations")
    (scripts / "versions" / "next.py").write_text(NEXT.format(old, "op.execute('nonsense')" * fails))
    monkeypatch.setattr(migrate, "bundled", lambda _: scripts)
    monkeypatch.setattr(tables, "REVISION", "next")
    site("export", expect=int(fails))
    columns = [column[1] for column in sql(site.folder / "monitor.db", "PRAGMA table_info(points)")]
    assert ("colour" in columns) != fails
    for path in (site.folder / "monitor.db", site.folder / "backups" / f"before-upgrade-from-{old}.db"):
        assert sql(path, "SELECT count(*) FROM readings JOIN points ON points.id = point_id") == [(2,)]


def test_a_damaged_database_is_named(site):
    site.file(b"not a database at all" * 100, "monitor.db")
    assert "damaged" in site("status", expect=1).err
