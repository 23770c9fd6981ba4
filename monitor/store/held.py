"""Rows that were not stored, and await review."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from monitor.store.database import in_chunks
from monitor.store.tables import held_rows, imports


def waiting(db: Connection) -> Sequence[Row[Any]]:
    query = select(held_rows, imports.c.file_name, imports.c.time_s).join(imports).order_by(held_rows.c.id)
    return db.execute(query.where(held_rows.c.resolved_s.is_(None), imports.c.undone_s.is_(None))).all()


def resolve(db: Connection, ids: Sequence[int], now_s: int) -> None:
    for some in in_chunks(ids):
        db.execute(held_rows.update().where(held_rows.c.id.in_(some)).values(resolved_s=now_s))


def record(
    db: Connection, import_id: int, file_name: str, rows: list[dict[str, Any]], same_book: bool, now_s: int
) -> int:
    """Returns how many are new. A later copy of the same book that no longer has a fault resolves it."""
    query = (
        select(held_rows).join(imports).where(imports.c.file_name == file_name, imports.c.undone_s.is_(None))
    )
    earlier = {(row.sheet, row.row, row.reason): row for row in db.execute(query)}
    current = {(row["sheet"], row["row"], row["reason"]): row for row in rows}
    if same_book:
        resolve(
            db,
            [row.id for key, row in earlier.items() if key not in current and row.resolved_s is None],
            now_s,
        )
    fresh = [
        row
        for key, row in current.items()
        if key not in earlier or not (same_book or earlier[key].cells == row["cells"])
    ]
    if fresh:
        db.execute(held_rows.insert().values(import_id=import_id), fresh)
    return len(fresh)
