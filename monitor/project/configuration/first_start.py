"""The first start: a project that `monitor serve` made itself, and that nobody has set up yet."""

import hashlib
from contextlib import suppress
from pathlib import Path

from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.configuration.preview import has_readings
from monitor.project.workspace import DATABASE, Workspace, create_workspace

_MARKER_FILE = ".first-start"  # holds a digest of site.toml as the first start left it
_PROJECT_FILES = (DATABASE, "originals", "backups", ".web-secret")
# The system leaves these in a folder that its user thinks is empty.
_IGNORED_FILES = (".ds_store", "desktop.ini", "thumbs.db", "lost+found", "nohup.out", "*.log")


def make_project_if_new(folder: Path) -> None:
    """Make a project in a folder that is empty or does not exist. Refuse any other that has no site.toml."""
    if (folder / "site.toml").exists():
        return
    if project_files := [name for name in _PROJECT_FILES if (folder / name).exists()]:
        message = say(
            "{folder} holds a project's data ({names}), but its site.toml is missing. Nothing was changed. "
            "Put that file back, from a backup if need be: it has the limits and the recipients.",
            folder=str(folder.resolve()),
            names=", ".join(project_files),
        )
        raise InputError(
            message.with_hint(say("To enter the settings anew and keep the data, run 'monitor init DIR'."))
        )
    if any(not any(map(Path(path.name.lower()).match, _IGNORED_FILES)) for path in folder.glob("*")):
        message = say(
            "{folder} has no site.toml, and is not empty, so no project was made.",
            folder=str(folder.resolve()),
        )
        hint = say(
            "Name a new folder or your project with 'monitor --project DIR serve', or run 'monitor init DIR'."
        )
        raise InputError(message.with_hint(hint))
    continue_first_start(create_workspace(folder))


def is_first_start(workspace: Workspace) -> bool:
    """Return whether the setup is under way: not left, no reading stored, and no other edit of site.toml."""
    with suppress(OSError):
        return (workspace.folder / _MARKER_FILE).read_bytes() == _settings_digest(
            workspace
        ) and not has_readings(workspace)
    return False


def continue_first_start(workspace: Workspace) -> None:
    """Record that the setup wrote the present site.toml, so that this edit does not end the first start."""
    (workspace.folder / _MARKER_FILE).write_bytes(_settings_digest(workspace))


def end_first_start(workspace: Workspace) -> None:
    """End the first start, so that the page no longer leads through the setup."""
    (workspace.folder / _MARKER_FILE).unlink(missing_ok=True)


def _settings_digest(workspace: Workspace) -> bytes:
    return hashlib.sha256((workspace.folder / "site.toml").read_bytes()).digest()
