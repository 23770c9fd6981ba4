"""Named numbers, such as when a job last ran. The schedule catches up from these."""

from sqlalchemy import Connection, select

from monitor.store.tables import marks

EDITS_SEEN = "last change by hand that a run has seen"


def get(db: Connection, name: str) -> int | None:
    return db.scalar(select(marks.c.value).where(marks.c.name == name))


def put(db: Connection, name: str, value: int) -> None:
    if not db.execute(marks.update().where(marks.c.name == name).values(value=value)).rowcount:
        db.execute(marks.insert().values(name=name, value=value))
