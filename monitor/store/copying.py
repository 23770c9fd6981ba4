"""Copy a whole database to another, of either kind, and check that one is sound."""

from sqlalchemy import func, select, text

from monitor.phrases import Phrase, say, verbatim
from monitor.store.database import COPIED_ROWS, Database
from monitor.store.tables import metadata


def is_empty(database: Database) -> bool:
    """Return whether no table has a row."""
    with database.reading() as db:
        return not any(db.scalar(select(func.count()).select_from(table)) for table in metadata.sorted_tables)


def copy_rows(source: Database, target: Database) -> int:
    """Replace all that the target holds, in one transaction, and return the number of rows.

    Both databases must have the current schema.
    """
    count = 0
    with source.reading() as old, target.writing() as new:
        for table in reversed(metadata.sorted_tables):
            new.execute(table.delete())
        for table in metadata.sorted_tables:
            query = select(table).order_by(table.c.id).execution_options(yield_per=COPIED_ROWS)
            for rows in old.execute(query).mappings().partitions():
                new.execute(table.insert(), [dict(row) for row in rows])
                count += len(rows)
            if target.file is None:  # PostgreSQL does not notice ids that it did not give
                next_id = f"coalesce(max(id), 0) + 1, false) FROM {table.name}"
                new.execute(text(f"SELECT setval(pg_get_serial_sequence('{table.name}', 'id'), {next_id}"))
    return count


def find_damage(database: Database) -> list[Phrase]:
    """Return the faults that SQLite finds in its file and its keys. PostgreSQL keeps its own sound."""
    with database.reading() as db:
        if database.file is None:
            return []
        faults = [
            verbatim(line) for (line,) in db.exec_driver_sql("PRAGMA integrity_check(5)") if line != "ok"
        ]
        orphans = db.exec_driver_sql("PRAGMA foreign_key_check").all()
    if orphans:
        faults.append(say("{count} rows refer to rows that are missing", count=len(orphans)))
    return faults
