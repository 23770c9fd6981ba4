"""Bring a database up to this version's schema, after a backup copy."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, MetaData, inspect, text

from monitor.errors import InputError, MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import say
from monitor.resources import bundled
from monitor.store import tables
from monitor.store.database import COPIED_ROWS, Database


def revision(db: Connection) -> str | None:
    """Return the Alembic revision of a database's schema, or None if it has none."""
    if not inspect(db).has_table("alembic_version"):
        return None
    return db.scalar(text("SELECT version_num FROM alembic_version"))


def migrate(database: Database, backups: Path) -> None:
    """Create or upgrade the schema. An older database is first copied into the folder `backups`.

    Raises InputError, with nothing changed, for a database of another program or of a newer version.
    """
    with database.reading() as db:
        stored_revision = revision(db)
        if stored_revision is None and inspect(db).get_table_names():
            raise InputError(
                say("{database} belongs to another program. It was not touched.", database=database.label)
            )
    if stored_revision == tables.REVISION:
        return
    from alembic import command  # slow to import, and seldom needed
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config()
    config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    if stored_revision is not None:
        if stored_revision not in {
            script.revision for script in ScriptDirectory.from_config(config).walk_revisions()
        }:
            raise InputError(
                say(
                    "{database} was saved by a newer tunnel-monitor (format {format}). "
                    "It was not touched. Upgrade tunnel-monitor to open it.",
                    database=database.label,
                    format=stored_revision,
                )
            )
        snapshot_to(database, backups / f"before-upgrade-from-{stored_revision}.db")
    with database.writing(foreign_keys=False) as db:
        config.attributes["connection"] = db
        command.upgrade(config, "head")


def snapshot_to(database: Database, target: Path) -> None:
    """Write a consistent copy as a SQLite file, even while the source is in use. No partial file is left."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(target.name + ".partial")
    partial.unlink(missing_ok=True)
    try:
        with database.reading() as db:
            if database.file:
                # This fails if the file is locked, whereas the backup would retry for ever.
                db.exec_driver_sql("SELECT count(*) FROM sqlite_master")
                with closing(sqlite3.connect(partial)) as copy:
                    db.connection.driver_connection.backup(copy)  # type: ignore[union-attr]
            else:
                _copy_server_to_file(db, Database(partial))
    except sqlite3.Error as error:
        raise MonitorError(
            say(
                "Copying {database} to {path} failed: {cause}.",
                database=database.label,
                path=str(target),
                cause=system_cause(error),
            )
        ) from error
    else:
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _copy_server_to_file(db: Connection, file: Database) -> None:
    """Copy every table. The schema is read from the server, since it may be older than this version's."""
    schema = MetaData()
    schema.reflect(db)
    with file.writing() as copy:
        for table in schema.sorted_tables:
            query = table.select().execution_options(yield_per=COPIED_ROWS)
            for column in table.columns:
                column.server_default, column.type = None, column.type.as_generic()
            table.create(copy)
            for rows in db.execute(query).mappings().partitions():
                copy.execute(table.insert(), [dict(row) for row in rows])
