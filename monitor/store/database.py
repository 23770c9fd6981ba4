"""Connections and transactions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, NullPool, Table, create_engine, event, func, select
from sqlalchemy.exc import DBAPIError

from monitor.errors import MonitorError

BUSY_TIMEOUT_S = 30.0
_REMEDIES = {
    "locked": "Another program is holding it. Close that program and try again.",
    "full": "The disk is full. Free some space and try again.",
    "disk i/o": "The disk may be full or failing. Free some space and try again.",
    "readonly": "You need permission to write to it.",
    "unable to open": "Check that its folder exists and that you may write there.",
    "malformed": "It is damaged. Restore a backup.",
    "not a database": "It is damaged. Restore a backup.",
}


class Database:
    """SQLite keeps its rollback journal here: WAL is unsafe on network shares."""

    def __init__(self, file: Path) -> None:
        self.file, self.label = file, str(file)
        # Without a pool no handle outlives its transaction, so Windows can always move or replace the file.
        self.engine = create_engine(
            URL.create("sqlite", database=str(file)),
            poolclass=NullPool,
            connect_args={"timeout": BUSY_TIMEOUT_S},
        )
        event.listen(self.engine, "connect", _leave_transactions_to_us)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view. Keep it short: on SQLite it holds up writers."""
        with self._explained(), self.engine.connect() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def writing(self, *, foreign_keys: bool = True) -> Iterator[Connection]:
        """All or nothing, and one writer at a time."""
        with self._explained(), self.engine.begin() as connection:
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(foreign_keys)}")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            cause = str(error.orig).strip().splitlines()[0]
            remedy = next((text for sign, text in _REMEDIES.items() if sign in cause.lower()), "")
            raise MonitorError(f"{self.label}: {cause}. Nothing was changed. {remedy}".strip()) from error


def _leave_transactions_to_us(connection: Any, _record: Any) -> None:
    connection.isolation_level = None


def insert_one(db: Connection, table: Table, **values: Any) -> int:
    return db.execute(table.insert().values(values).returning(table.c.id)).scalar_one()


def insert_columns(db: Connection, table: Table, columns: Mapping[str, Sequence[Any]]) -> None:
    """Bulk insert through the driver, several times as fast as a dictionary a row."""
    rows = list(zip(*columns.values(), strict=True))
    names = ", ".join(f'"{table.c[name].name}"' for name in columns)
    marks = ", ".join(["?" if db.dialect.paramstyle == "qmark" else "%s"] * len(columns))
    if rows:
        db.exec_driver_sql(f"INSERT INTO {table.name} ({names}) VALUES ({marks})", rows)


def last_id(db: Connection, table: Table) -> int:
    return db.scalar(select(func.max(table.c.id))) or 0


def in_chunks(ids: Sequence[int], size: int = 900) -> Iterator[Sequence[int]]:
    """Short enough for any limit on a query's parameters."""
    return (ids[start : start + size] for start in range(0, len(ids), size))
