"""Keep a person's answers about a layout as a profile in site.toml, where its headings find it again."""

from itertools import count
from typing import Any

import tomlkit

from monitor import clock
from monitor.ingest.account import Account, TableAccount
from monitor.project.configuration.site_file import editing_settings
from monitor.project.importing.options import ImportOptions
from monitor.project.workspace import Workspace
from monitor.store import audit

# The section, the drive and the time belong to one file, and not to its layout.
OF_A_LAYOUT = ("encoding", "decimal", "date_order", "unit", "raw_unit", "sign", "convergence_sign", "kind")


def remember(workspace: Workspace, account: Account, options: ImportOptions, who: str) -> list[str]:
    """Save a profile for each layout that the answers are about. Return the profiles' names."""
    is_set = any(key in options.overrides for key in OF_A_LAYOUT)
    tables = [
        table
        for table in account.layouts()
        if (is_set or table.headings in options.answers) and _can_be_remembered(table)
    ]
    if not tables:
        return []
    names = []
    with editing_settings(workspace) as document:
        profiles = document.setdefault("profiles", tomlkit.table(is_super_table=True))
        for table in tables:
            name = table.profile_name or next(n for i in count(1) if (n := f"layout-{i}") not in profiles)
            _write(profiles.setdefault(name, tomlkit.table()), table)
            names.append(name)
    with workspace.database.writing() as db:
        audit.record(db, clock.now_s(), who, "confirm layout", ", ".join(names), "")
    return names


def _can_be_remembered(table: TableAccount) -> bool:
    """The plain file means the same everywhere, and a profile that lists columns is the user's own."""
    is_plain = "value_mm" in table.headings and not any(column.use for column in table.columns)
    return any(table.headings) and not is_plain and not table.profile.columns


def _write(profile: Any, table: TableAccount) -> None:
    profile["headings"] = list(table.headings)
    for key in OF_A_LAYOUT:
        if value := getattr(table.profile, key):
            profile[key] = value
    columns = tomlkit.table()
    for column in table.columns:
        if column.use:
            columns[column.letter] = entry = tomlkit.inline_table()
            entry.update(column.use.model_dump(exclude_none=True))
    if columns:
        profile["columns"] = columns.add(tomlkit.nl())
