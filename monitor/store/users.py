"""Accounts for the web page. Only hashes of their secrets are kept."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from monitor.store.tables import users


def all_users(db: Connection) -> Sequence[Row[Any]]:
    """Return every account, in order of name."""
    return db.execute(select(users).order_by(users.c.name)).all()


def add(db: Connection, name: str, role: str, secret_hash: str) -> None:
    """Add an account."""
    db.execute(users.insert().values(name=name, role=role, secret_hash=secret_hash))


def remove(db: Connection, name: str) -> bool:
    """Remove an account, and return whether it existed."""
    return bool(db.execute(users.delete().where(users.c.name == name)).rowcount)
