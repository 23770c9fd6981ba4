"""The one way to change site.toml: read the file, propose edits, and save the proposal.

A saved change is checked and logged. The file keeps its comments, its order, its encoding and its line
endings.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

from sqlalchemy import Connection

from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.configuration.change_log import (
    SettingChange,
    compare_settings,
    log_changes,
    log_file_edits,
)
from monitor.project.cycle.run import CYCLE_WAIT_S
from monitor.project.workspace import Workspace, write_atomically
from monitor.settings.rewriting import TableEdit, apply_edit
from monitor.settings.site import Site
from monitor.settings.toml import detect_encoding, parse_toml, read_settings_text, validate_tables

EDIT_WAIT_S = 10  # for another writer, which holds the lock only while it logs and writes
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
class SettingsProposal:
    """A change to site.toml that has been checked, and not yet saved."""

    before: SettingsFile
    after: SettingsFile

    @cached_property
    def changes(self) -> list[SettingChange]:
        """Each value that differs. None of them holds a secret."""
        old, new = self.before.site, self.after.site
        changes = compare_settings(old.json_without_secrets(), new)
        # The comparison leaves the heartbeat's address out, as a secret.
        if old.schedule.heartbeat_url != new.schedule.heartbeat_url:
            hidden = (site.schedule.heartbeat_url and "..." for site in (old, new))
            changes.append(SettingChange(("schedule", "heartbeat_url"), *hidden))
        return changes


def read_settings(workspace: Workspace) -> SettingsFile:
    """Return the file as it is now, which may be newer than the workspace's settings."""
    return _parse_and_check(workspace, _read_text(workspace))


def propose_edits(workspace: Workspace, before: SettingsFile, edits: Iterable[TableEdit]) -> SettingsProposal:
    """Return the file as these edits would leave it. A bad result raises InputError."""
    return SettingsProposal(before, _parse_and_check(workspace, reduce(apply_edit, edits, before.text)))


def save_settings(workspace: Workspace, proposal: SettingsProposal, author: str) -> Workspace:
    """Write a change and log it under a person's name. Return the workspace with the new settings."""
    # A cycle under way would take the change for an edit of the file, and log it again.
    with workspace.job_lock("cycle", CYCLE_WAIT_S), workspace.database.writing() as db:
        save_settings_in_transaction(db, workspace, proposal, author)
    return replace(workspace, site=proposal.after.site)


def save_settings_in_transaction(
    db: Connection, workspace: Workspace, proposal: SettingsProposal, author: str
) -> None:
    """Log and write a change, as the last step of a transaction whose caller holds the "cycle" lock.

    It raises InputError if the file has changed since the proposal was made.
    """
    with workspace.job_lock("settings", EDIT_WAIT_S):
        if _read_text(workspace) != proposal.before.text:
            raise InputError(CHANGED_MEANWHILE)
        log_file_edits(db, replace(workspace, site=proposal.before.site))
        log_changes(db, proposal.after.site, proposal.changes, author, "")
        _write_text(workspace, proposal.after.text)


def _read_text(workspace: Workspace) -> str:
    return read_settings_text(workspace.folder / "site.toml").replace("\r\n", "\n")


def _parse_and_check(workspace: Workspace, text: str) -> SettingsFile:
    path = workspace.folder / "site.toml"
    tables = parse_toml(text, path)
    return SettingsFile(text, tables, validate_tables(Site, tables, path))


def _write_text(workspace: Workspace, text: str) -> None:
    """Replace the file, in the encoding and with the line endings that it has now."""
    path = workspace.folder / "site.toml"
    line_end = "\r\n" if "\r\n" in read_settings_text(path) else "\n"
    write_atomically(path, text.replace("\n", line_end).encode(detect_encoding(path.read_bytes())))
