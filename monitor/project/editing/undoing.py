"""Undo a whole import, and restore one that was undone."""

from typing import Any

from sqlalchemy import Connection, Row

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import Phrase, joined, say, term
from monitor.project.editing.signature import require_signature
from monitor.project.importing.import_alerts import refresh_alerts, reopen_entries
from monitor.project.importing.total_changes import shifted_totals
from monitor.project.workspace import Workspace
from monitor.store import audit, imports
from monitor.store.places import Places
from monitor.store.series import load_series


def set_undone(
    workspace: Workspace, import_id: int, undone: bool, who: str, why: str, dry_run: bool = False
) -> list[Phrase]:
    """Undo an import and bring back what it replaced, or restore an undone one. Return what that did.

    The first sentence names the import. Any others are of totals that change with it.
    """
    require_signature(who, why)
    with workspace.database.writing() as db:
        record, series_before = _import_to_change(db, import_id, undone), load_series(db)
        name = record.file_name if record.original else term(record.file_name)
        if undone:
            row_count = imports.undo(db, import_id, clock.now_s())
            headline = say(
                "Import {id} ({name}) is undone. Rows: {rows}.", id=import_id, name=name, rows=row_count
            )
        else:
            imports.restore(db, import_id)
            headline = say("Import {id} ({name}) is restored.", id=import_id, name=name)
        lines = [headline, *shifted_totals(series_before, load_series(db), Places(db))]
        audit.record(db, clock.now_s(), who, "undo" if undone else "restore import", joined(lines, " "), why)
        if undone:
            reopen_entries(db, workspace.site, import_id)
        refresh_alerts(db, workspace.site, [record.file_name])
        if dry_run:
            db.rollback()
    return lines


def _import_to_change(db: Connection, import_id: int, undone: bool) -> Row[Any]:
    """Return an import. Raises InputError if it does not exist, or is already as it is asked to be."""
    record = imports.by_id(db, import_id)
    if record is None:
        message = say("Import {id} does not exist.", id=import_id)
    elif undone and record.undone_s:
        message = say("Import {id} is already undone.", id=import_id)
    elif not undone and not record.undone_s:
        message = say("Import {id} is not undone.", id=import_id)
    else:
        return record
    raise InputError(message.with_hint(say("See 'monitor imports'.")))
