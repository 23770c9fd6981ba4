"""Checkpoints: named whole numbers, such as when a job last ran, from which work resumes after a stop."""

from sqlalchemy import Connection, select

from monitor.store.tables import marks

# Its value is the id of an entry of the audit log. A later entry means that the results are out of date.
LAST_ANALYSED_EDIT = "last change by hand that a run has seen"


def get(db: Connection, name: str) -> int | None:
    """Return the number that has this name, or None if it was never set."""
    return db.scalar(select(marks.c.value).where(marks.c.name == name))


def remove(db: Connection, name: str) -> None:
    """Forget the number that has this name, if there is one."""
    db.execute(marks.delete().where(marks.c.name == name))


def put(db: Connection, name: str, value: int) -> None:
    """Set the number that has this name."""
    if not db.execute(marks.update().where(marks.c.name == name).values(value=value)).rowcount:
        db.execute(marks.insert().values(name=name, value=value))
