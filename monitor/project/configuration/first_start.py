"""A project that `monitor serve` makes itself, until someone has set it up."""

import hashlib
from contextlib import suppress
from pathlib import Path

from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.configuration.preview import has_readings
from monitor.project.workspace import DATABASE, Workspace, create_workspace

_MARKER = ".first-start"  # holds a digest of site.toml as the first start left it
_OF_A_PROJECT = (DATABASE, "originals", "backups", ".web-secret")
_HARMLESS = (".ds_store", "desktop.ini", "thumbs.db", "lost+found", "nohup.out", "*.log")


def make_project_if_new(folder: Path) -> None:
    """Make a project in a folder that is empty or does not exist. Refuse any other that has no site.toml."""
    if (folder / "site.toml").exists():
        return
    if traces := [name for name in _OF_A_PROJECT if (folder / name).exists()]:
        told = say(
            "{folder} holds a project's data ({names}), but its site.toml is missing. Nothing was changed. "
            "Put that file back, from a backup if need be: it has the limits and the recipients.",
            folder=str(folder.resolve()),
            names=", ".join(traces),
        )
        raise InputError(
            told.hinted(say("To enter the settings anew and keep the data, run 'monitor init DIR'."))
        )
    if any(not any(map(Path(one.name.lower()).match, _HARMLESS)) for one in folder.glob("*")):
        told = say(
            "{folder} has no site.toml, and is not empty, so no project was made.",
            folder=str(folder.resolve()),
        )
        hint = say(
            "Name a new folder or your project with 'monitor --project DIR serve', or run 'monitor init DIR'."
        )
        raise InputError(told.hinted(hint))
    continue_first_start(create_workspace(folder))


def is_first_start(workspace: Workspace) -> bool:
    """Return False once it has been left, a reading is stored, or site.toml was edited some other way."""
    with suppress(OSError):
        return (workspace.folder / _MARKER).read_bytes() == _digest(workspace) and not has_readings(workspace)
    return False


def continue_first_start(workspace: Workspace) -> None:
    """Note that site.toml, as it is now, is the first start's own work."""
    (workspace.folder / _MARKER).write_bytes(_digest(workspace))


def end_first_start(workspace: Workspace) -> None:
    """Leave the first start for good."""
    (workspace.folder / _MARKER).unlink(missing_ok=True)


def _digest(workspace: Workspace) -> bytes:
    return hashlib.sha256((workspace.folder / "site.toml").read_bytes()).digest()
