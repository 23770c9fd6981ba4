"""Checkpoints: named whole numbers, such as when a job last ran, from which work resumes after a stop."""

from collections.abc import Collection

from sqlalchemy import Connection, select

from monitor.store.tables import marks

# Its value is the id of an entry of the audit log. A later entry means that the results are out of date.
LAST_ANALYSED_EDIT = "last change by hand that a run has seen"


def get(db: Connection, name: str) -> int | None:
    """Return the number that has this name, or None if it was never set."""
    return db.scalar(select(marks.c.value).where(marks.c.name == name))


def names_starting_with(db: Connection, start: str) -> set[str]:
    """Return the names that are set and have this start."""
    return set(db.scalars(select(marks.c.name).where(marks.c.name.startswith(start, autoescape=True))))


def remove(db: Connection, names: Collection[str]) -> None:
    """Forget the numbers that have these names."""
    db.execute(marks.delete().where(marks.c.name.in_(names)))


def put(db: Connection, name: str, value: int) -> None:
    """Set the number that has this name."""
    if not db.execute(marks.update().where(marks.c.name == name).values(value=value)).rowcount:
        db.execute(marks.insert().values(name=name, value=value))
