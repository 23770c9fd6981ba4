"""The site's logo and Word template. They are in the database, so that backups carry them."""

from typing import Literal

from monitor import clock
from monitor.phrases import say
from monitor.project.workspace import Workspace
from monitor.store import reports

Kind = Literal["logo", "template"]
# The audit log's words for keeping and for removing each.
_ACTIONS = {
    "logo": (say("set report logo"), say("remove report logo")),
    "template": (say("set report template"), say("remove report template")),
}


def names(workspace: Workspace) -> dict[str, str]:
    """Return the file name of each that the site has given, by its kind."""
    with workspace.database.reading() as db:
        return reports.stationery_names(db)


def content(workspace: Workspace, kind: Kind) -> bytes | None:
    """Return the logo or the template, if the site has given one."""
    with workspace.database.reading() as db:
        return reports.stationery_content(db, kind)


def keep(workspace: Workspace, kind: Kind, file_name: str, checked: bytes, who: str) -> None:
    """Keep a file that has been checked, in place of the one before."""
    with workspace.database.writing() as db:
        reports.put_stationery(db, kind, file_name, checked)
        reports.log(db, clock.now_s(), who, _ACTIONS[kind][0].template, file_name)


def remove(workspace: Workspace, kind: Kind, who: str) -> None:
    """Remove the logo or the template. Reports that were issued with it keep it."""
    with workspace.database.writing() as db:
        if file_name := reports.stationery_names(db).get(kind):
            reports.put_stationery(db, kind, file_name, None)
            reports.log(db, clock.now_s(), who, _ACTIONS[kind][1].template, file_name)
