"""Change site.toml, and keep its comments, its order, its encoding and its line endings."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import tomlkit
from sqlalchemy import Connection

from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.configuration.change_log import SettingChange, differences, log_changes, log_file_edits
from monitor.project.cycle.run import CYCLE_WAIT_S
from monitor.project.workspace import Workspace, write_whole
from monitor.settings.rewriting import Edit, rewritten
from monitor.settings.site import Site
from monitor.settings.toml import encoding_of, parsed, read_text, validated

EDIT_WAIT_S = 10
CHANGED_MEANWHILE = say(
    "Someone else changed these settings after this form was shown, so nothing was saved. "
    "Open it again from Settings to see their change."
)


@dataclass(frozen=True)
class SettingsFile:
    """A text of site.toml that has been checked, with its tables as written and as understood."""

    text: str
    tables: dict[str, Any]
    site: Site


@dataclass(frozen=True)
class Proposal:
    """A change to site.toml that has been checked, and not yet saved."""

    before: SettingsFile
    after: SettingsFile

    @cached_property
    def changes(self) -> list[SettingChange]:
        """Each value that differs. None of them holds a secret."""
        old, new = self.before.site, self.after.site
        found = differences(old.without_secrets(), new)
        if old.schedule.heartbeat_url != new.schedule.heartbeat_url:
            hidden = (site.schedule.heartbeat_url and "..." for site in (old, new))
            found.append(SettingChange(("schedule", "heartbeat_url"), *hidden))
        return found


def read_settings(workspace: Workspace) -> SettingsFile:
    """Return the file as it is now, which may be newer than the workspace's settings."""
    return _checked(workspace, _read(workspace))


def propose(workspace: Workspace, before: SettingsFile, edits: Iterable[Edit]) -> Proposal:
    """Return the file as these edits would leave it. A bad result raises InputError."""
    return Proposal(before, _checked(workspace, reduce(rewritten, edits, before.text)))


def save(workspace: Workspace, proposal: Proposal, who: str) -> Workspace:
    """Write a change and log it under a person's name. Return the workspace with the new settings."""
    # A cycle under way would take the change for an edit of the file, and log it again.
    with workspace.alone("cycle", CYCLE_WAIT_S), workspace.database.writing() as db:
        save_within(db, workspace, proposal, who)
    return replace(workspace, site=proposal.after.site)


def save_within(db: Connection, workspace: Workspace, proposal: Proposal, who: str) -> None:
    """Do the same as `save`, as the last step of a transaction that keeps the cycle out."""
    with workspace.alone("settings", EDIT_WAIT_S):
        if _read(workspace) != proposal.before.text:
            raise InputError(CHANGED_MEANWHILE)
        log_file_edits(db, replace(workspace, site=proposal.before.site))
        log_changes(db, proposal.after.site, proposal.changes, who, "")
        _write(workspace, proposal.after.text)


@contextmanager
def editing_settings(workspace: Workspace) -> Iterator[tomlkit.TOMLDocument]:
    """Yield the file's document, and then save it. A bad one raises InputError, and is not saved."""
    with workspace.alone("settings", EDIT_WAIT_S):
        document = tomlkit.parse(_read(workspace))
        yield document
        _write(workspace, _checked(workspace, tomlkit.dumps(document)).text)


def _read(workspace: Workspace) -> str:
    return read_text(workspace.folder / "site.toml").replace("\r\n", "\n")


def _checked(workspace: Workspace, text: str) -> SettingsFile:
    path = workspace.folder / "site.toml"
    tables = parsed(text, path)
    return SettingsFile(text, tables, validated(Site, tables, path))


def _write(workspace: Workspace, text: str) -> None:
    path = workspace.folder / "site.toml"
    line_end = "\r\n" if "\r\n" in read_text(path) else "\n"
    write_whole(path, text.replace("\n", line_end).encode(encoding_of(path.read_bytes())))
