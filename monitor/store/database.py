"""Connections and transactions."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import (
    URL,
    Connection,
    Engine,
    Executable,
    NullPool,
    Select,
    Table,
    create_engine,
    event,
    func,
    make_url,
    select,
    text,
)
from sqlalchemy.exc import ArgumentError, DBAPIError

from monitor.errors import InputError, MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import joined, say, verbatim

BUSY_TIMEOUT_S = 30.0  # how long SQLite waits for another program's transaction
SERVER_WRITE_WAIT_S = 10 * BUSY_TIMEOUT_S  # how long a writer waits for its turn on PostgreSQL
SERVER_CONNECT_TIMEOUT_S = 15
LARGEST_ID = 2**31 - 1  # PostgreSQL refuses to compare an id with a larger number
MOST_PARAMETERS = 900  # ids in one query; under 999, the lowest limit that SQLite has had
BULK_ROWS = 50_000  # readings that are fetched or inserted at a time, to bound the memory used
COPIED_ROWS = 5000  # rows of any table that are copied at a time; some hold whole reports
OLDEST_SQLITE = (3, 35)  # the first with RETURNING
# Advice for a failure, by a part of the driver's message.
_REMEDIES = {
    "locked": say("Another program is holding it. Close that program and try again."),
    "full": say("The disk is full. Free some space and try again."),
    "disk i/o": say("The disk may be full or failing. Free some space and try again."),
    "readonly": say("You need permission to write to it."),
    "unable to open": say("Check that its folder exists and that you may write there."),
    "malformed": say("It is damaged. Restore a backup."),
    "not a database": say("It is damaged. Restore a backup."),
}

Key = TypeVar("Key", int, str)


class Database:
    """A SQLite file, or a PostgreSQL URL. SQLite keeps its rollback journal, as WAL fails on shares."""

    def __init__(self, place: Path | str) -> None:
        self.file = place if isinstance(place, Path) else None
        self.engine = _server_engine(place) if isinstance(place, str) else _file_engine(place)
        self.label = (
            verbatim(str(self.file))
            if self.file
            else say("PostgreSQL database {name}", name=str(self.engine.url.database))
        )

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Open a transaction that sees one consistent state. Keep it short: on SQLite it holds up writers."""
        with self._explaining_errors(), self.engine.connect() as connection:
            connection.exec_driver_sql(
                "BEGIN" if self.file else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            )
            yield connection

    @contextmanager
    def writing(self, *, foreign_keys: bool = True) -> Iterator[Connection]:
        """Open a transaction that is committed whole or not at all. There is one writer at a time."""
        with self._explaining_errors(), self.engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(foreign_keys)}")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                _server_lock(connection, "writing", SERVER_WRITE_WAIT_S)
            yield connection

    @contextmanager
    def claim(self, job: str, wait_s: float) -> Iterator[bool]:
        """Lock a job against the other machines that share the server, and yield whether that succeeded.

        The lock lasts until the block ends. With a SQLite file there is nothing to lock here.
        """
        if self.file:
            yield True
            return
        with self._explaining_errors():
            connection = self.engine.connect()
        with connection:
            try:
                _server_lock(connection, job, wait_s)
                claimed = True
            except DBAPIError:
                claimed = False
            yield claimed

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        """Turn a driver's error into a MonitorError that says what to do."""
        try:
            yield
        except DBAPIError as error:
            cause = system_cause(error.orig)
            message = say("{database}: {cause}. Nothing was changed.", database=self.label, cause=cause)
            remedies = [advice for words, advice in _REMEDIES.items() if words in str(cause).lower()]
            raise MonitorError(joined([message, *remedies[:1]], " ")) from error


def _file_engine(file: Path) -> Engine:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise MonitorError(
            say(
                "This Python has SQLite {found}, and tunnel-monitor needs {oldest} or later. "
                "Install a newer Python or SQLite.",
                found=sqlite3.sqlite_version,
                oldest=".".join(map(str, OLDEST_SQLITE)),
            )
        )
    # Without a pool no handle outlives its transaction, so Windows can always move or replace the file.
    engine = create_engine(
        URL.create("sqlite", database=str(file)), poolclass=NullPool, connect_args={"timeout": BUSY_TIMEOUT_S}
    )
    event.listen(engine, "connect", _disable_implicit_transactions)
    return engine


def _server_engine(address: str) -> Engine:
    try:
        url = make_url(address)
        if not url.drivername.startswith("postgres"):
            raise ValueError
        return create_engine(
            url.set(drivername="postgresql+psycopg"),
            poolclass=NullPool,
            connect_args={"connect_timeout": SERVER_CONNECT_TIMEOUT_S},
        )
    except (ArgumentError, ValueError):
        raise InputError(
            say("site.toml: the database URL must be like postgresql://user@host/name.")
        ) from None
    except ImportError:
        raise MonitorError(
            say("PostgreSQL needs an extra.").with_hint(
                say('In the checkout, run: pip install ".[postgresql]"')
            )
        ) from None


def _server_lock(connection: Connection, name: str, wait_s: float) -> None:
    """Take a PostgreSQL advisory lock until the transaction ends. Raises DBAPIError after `wait_s`."""
    connection.exec_driver_sql(f"SET LOCAL lock_timeout = {max(round(1000 * wait_s), 1)}")
    connection.execute(
        text("SELECT pg_advisory_xact_lock(hashtext(current_schema() || :name))"), {"name": name}
    )


def _disable_implicit_transactions(connection: Any, _record: Any) -> None:
    """Stop Python's sqlite3 from beginning transactions itself, since `reading` and `writing` do so."""
    connection.isolation_level = None


def insert_one(db: Connection, table: Table, **values: Any) -> int:
    """Insert a row, and return its id."""
    return db.execute(_insert_returning_id(table), values).scalar_one()


@cache  # building the statement takes longer than running it
def _insert_returning_id(table: Table) -> Executable:
    return table.insert().returning(table.c.id)


def plain_rows(db: Connection, query: Select[Any]) -> Iterator[Sequence[tuple[Any, ...]]]:
    """Yield a query's rows in chunks, as the driver's tuples. That is several times as fast as `Row`s."""
    with db.execute(query) as result:
        while rows := result.cursor.fetchmany(BULK_ROWS):
            yield rows


def insert_columns(db: Connection, table: Table, columns: Mapping[str, Sequence[Any]]) -> None:
    """Insert rows, given by column, through the driver. That is several times as fast as a dict a row."""
    rows = list(zip(*columns.values(), strict=True))
    names = ", ".join(f'"{table.c[name].name}"' for name in columns)
    placeholders = ", ".join(["?" if db.dialect.paramstyle == "qmark" else "%s"] * len(columns))
    if rows:
        db.exec_driver_sql(f"INSERT INTO {table.name} ({names}) VALUES ({placeholders})", rows)


def last_id(db: Connection, table: Table) -> int:
    """Return a table's highest id, or 0 if it is empty."""
    return db.scalar(select(func.max(table.c.id))) or 0


def in_chunks(ids: Sequence[Key]) -> Iterator[Sequence[Key]]:
    """Yield the ids in chunks that are short enough for any limit on a query's parameters."""
    return (ids[start : start + MOST_PARAMETERS] for start in range(0, len(ids), MOST_PARAMETERS))
