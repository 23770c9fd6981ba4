"""Dismiss held rows whose readings will never come, and hold them again."""

from collections.abc import Sequence

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.editing.signature import require_signature
from monitor.project.importing.import_alerts import refresh_alerts
from monitor.project.workspace import Workspace
from monitor.store import audit, held


def set_dismissed(workspace: Workspace, ids: Sequence[int], dismissed: bool, who: str, why: str) -> None:
    """Take held entries off their list, or put them back on it. Raises InputError for an unknown id."""
    require_signature(who, why)
    with workspace.database.writing() as db:
        entries = held.waiting(db) if dismissed else held.dismissed(db)
        file_names = {entry.id: entry.file_name for entry in entries}
        if unknown_ids := set(ids) - file_names.keys():
            message = say("No held row has the id {id}.", id=min(unknown_ids))
            raise InputError(message.with_hint(say("'monitor held' lists them.")))
        held.resolve(db, ids, clock.now_s() if dismissed else None)
        refresh_alerts(db, workspace.site, [file_names[id_] for id_ in ids])
        subject = say("held rows {ids}", ids=", ".join(map(str, ids)))
        audit.record(db, clock.now_s(), who, "dismiss" if dismissed else "hold again", subject, why)
