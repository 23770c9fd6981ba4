"""The site's logo and Word template. They are in the database, so that backups carry them."""

from typing import Literal

from monitor import clock
from monitor.phrases import say
from monitor.project.workspace import Workspace
from monitor.store import reports

StationeryKind = Literal["logo", "template"]
# The audit log's words.
_SET_ACTIONS = {"logo": say("set report logo"), "template": say("set report template")}
_REMOVE_ACTIONS = {"logo": say("remove report logo"), "template": say("remove report template")}


def file_names(workspace: Workspace) -> dict[str, str]:
    """Return the names of the files that the site has given, under "logo" and "template"."""
    with workspace.database.reading() as db:
        return reports.stationery_names(db)


def file_content(workspace: Workspace, kind: StationeryKind) -> bytes | None:
    """Return the logo or the template, if the site has given one."""
    with workspace.database.reading() as db:
        return reports.stationery_content(db, kind)


def store_file(
    workspace: Workspace, kind: StationeryKind, file_name: str, checked_content: bytes, who: str
) -> None:
    """Keep a file that has been checked, in place of the one before."""
    with workspace.database.writing() as db:
        reports.put_stationery(db, kind, file_name, checked_content)
        reports.record_without_new_cycle(db, clock.now_s(), who, _SET_ACTIONS[kind].template, file_name)


def remove_file(workspace: Workspace, kind: StationeryKind, who: str) -> None:
    """Remove the logo or the template. Reports that were issued with it keep it."""
    with workspace.database.writing() as db:
        if file_name := reports.stationery_names(db).get(kind):
            reports.put_stationery(db, kind, file_name, None)
            reports.record_without_new_cycle(
                db, clock.now_s(), who, _REMOVE_ACTIONS[kind].template, file_name
            )
