"""Runs, and the results that they made. Old results stay, so that any past figure can be explained."""

import hashlib
from collections.abc import Sequence
from typing import Any, TypedDict

from sqlalchemy import Connection, Row, select

from monitor.store.database import in_chunks, insert_one
from monitor.store.tables import results, runs, settings


class ResultRow(TypedDict):
    """One section's result as it is saved. tables.py describes the columns."""

    section_id: int
    fingerprint: str  # of all that the result rests on; while it stays the same, the result is reused
    last_reading_id: int
    brief: str  # a `SectionSummary` as JSON
    detail: str  # a `SectionResult` as JSON


def latest_run(db: Connection) -> Row[Any] | None:
    """Return the latest run, or None before the first."""
    return db.execute(select(runs).order_by(runs.c.id.desc()).limit(1)).first()


def latest_settings(db: Connection) -> str | None:
    """Return the settings of the latest run, as JSON."""
    return db.scalar(select(settings.c.content).join(runs).order_by(runs.c.id.desc()).limit(1))


def settings_id(db: Connection, settings_json: str) -> int:
    """Return the id of these settings, which are stored if they are new."""
    digest = hashlib.sha256(settings_json.encode()).hexdigest()
    known = db.scalar(select(settings.c.id).where(settings.c.digest == digest))
    return known or insert_one(db, settings, digest=digest, content=settings_json)


def add_run(db: Connection, settings_json: str, **run: Any) -> int:
    """Record a run, and return its id. `run` has its `time_s`, `as_of_s`, `version` and `last_import_id`."""
    return insert_one(db, runs, settings_id=settings_id(db, settings_json), **run)


def current_summaries(db: Connection) -> dict[int, Row[Any]]:
    """Return each section's current result without its detail, which is long, by the section's id."""
    column = results.c
    query = select(column.section_id, column.fingerprint, column.last_reading_id, column.brief)
    return {row.section_id: row for row in db.execute(query.where(column.current))}


def current_details(db: Connection, section_ids: Sequence[int]) -> dict[int, str]:
    """Return the detail of these sections' current results, as JSON, by the section's id."""
    query = select(results.c.section_id, results.c.detail).where(results.c.current)
    return {
        row.section_id: row.detail
        for ids in in_chunks(section_ids)
        for row in db.execute(query.where(results.c.section_id.in_(ids)))
    }


def replace_results(
    db: Connection, run_id: int, section_ids: Sequence[int], rows: Sequence[ResultRow]
) -> None:
    """Make these rows current in place of the results of these sections. The old results stay stored."""
    for ids in in_chunks(section_ids):
        db.execute(
            results.update().where(results.c.current, results.c.section_id.in_(ids)).values(current=False)
        )
    if rows:
        db.execute(results.insert().values(run_id=run_id, current=True), rows)
