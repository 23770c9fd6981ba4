"""Take the files that people drop in inbox/."""

import logging
from pathlib import Path

from monitor import clock
from monitor.errors import InputError
from monitor.workflow.project import Workspace

log = logging.getLogger(__name__)


def waiting(workspace: Workspace) -> list[Path]:
    """Oldest first, so that a later file corrects an earlier one."""
    files = [path for path in workspace.subfolder("inbox").iterdir() if path.is_file()]
    return sorted(files, key=lambda path: (path.stat().st_mtime, path.name))


def take_inbox(workspace: Workspace) -> list[str]:
    """Returns what there is to tell about each file."""
    told = []
    for path in waiting(workspace):
        from monitor.workflow.importing import import_file  # brings pandas, which most cycles do not need

        name = f"{clock.local(clock.now_s(), workspace.zone):%Y%m%d-%H%M%S}-{path.name}"
        try:
            told.append(str(import_file(workspace, path, "inbox")))
            path.replace(workspace.subfolder("inbox/imported") / name)
        except InputError as error:
            told.append(str(error))
            path.replace(workspace.subfolder("inbox/refused") / name)
    return told
