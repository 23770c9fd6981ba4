"""Issued reports, which are never changed, and the site's logo and Word template."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from monitor.store import audit, checkpoints, tables
from monitor.store.database import insert_one, last_id
from monitor.store.tables import issued_files, issued_reports, stationery


def issued(db: Connection) -> Sequence[Row[Any]]:
    """Return every issue and revision, oldest first."""
    return db.execute(select(issued_reports).order_by(issued_reports.c.id)).all()


def add_issued(db: Connection, values: Mapping[str, Any], files: Mapping[str, bytes]) -> None:
    """Add a report. `values` has the columns of `issued_reports`, and `files` its bytes in each format."""
    report_id = insert_one(db, issued_reports, **values)
    for format_name, content in files.items():
        insert_one(db, issued_files, report_id=report_id, format=format_name, content=content)


def issued_file(db: Connection, report_id: int, format_name: str) -> bytes:
    """Return a report's file in one format."""
    wanted = (issued_files.c.report_id == report_id) & (issued_files.c.format == format_name)
    return db.execute(select(issued_files.c.content).where(wanted)).scalar_one()


def stationery_names(db: Connection) -> dict[str, str]:
    """Return the file name of the "logo" and of the "template", for those that the site has given."""
    return {row.kind: row.file_name for row in db.execute(select(stationery.c.kind, stationery.c.file_name))}


def stationery_content(db: Connection, kind: str) -> bytes | None:
    """Return the logo or the template."""
    return db.scalar(select(stationery.c.content).where(stationery.c.kind == kind))


def put_stationery(db: Connection, kind: str, file_name: str, content: bytes | None) -> None:
    """Replace the logo or the template. With no content, remove it."""
    db.execute(stationery.delete().where(stationery.c.kind == kind))
    if content is not None:
        insert_one(db, stationery, kind=kind, file_name=file_name, content=content)


def record_without_new_cycle(
    db: Connection, now_s: int, who: str, action: str, subject: str, why: str = ""
) -> None:
    """Add to the audit log something that changes no result, and so calls for no new cycle."""
    results_were_current = last_id(db, tables.audit) <= (
        checkpoints.get(db, checkpoints.LAST_ANALYSED_EDIT) or 0
    )
    audit.record(db, now_s, who, action, subject, why)
    if results_were_current:
        checkpoints.put(db, checkpoints.LAST_ANALYSED_EDIT, last_id(db, tables.audit))
