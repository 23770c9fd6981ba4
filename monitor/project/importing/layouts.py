"""Save a person's answers about a file's layout as a profile in site.toml.

A later file with the same headings is then read the same way, whatever its name.
"""

from collections.abc import Collection
from itertools import count

from monitor import clock
from monitor.ingest.outcomes import FileOutcome, TableOutcome
from monitor.project.configuration.site_file import propose_edits, read_settings, save_settings_in_transaction
from monitor.project.cycle.run import CYCLE_WAIT_S
from monitor.project.importing.options import ImportOptions
from monitor.project.workspace import Workspace
from monitor.settings.rewriting import TableEdit
from monitor.settings.site import Site
from monitor.store import audit

# The section, the drive and the time belong to one file, and not to its layout.
LAYOUT_KEYS = ("encoding", "decimal", "date_order", "unit", "raw_unit", "sign", "convergence_sign", "kind")


def save_layout_profiles(
    workspace: Workspace, outcome: FileOutcome, options: ImportOptions, author: str
) -> list[str]:
    """Save a profile for each layout that the answers are about. Return the profiles' names."""
    has_answer_for_whole_file = any(key in options.overrides for key in LAYOUT_KEYS)
    tables = [
        table
        for table in outcome.layouts()
        if (has_answer_for_whole_file or table.headings in options.answers) and _can_be_saved(table)
    ]
    if not tables:
        return []
    # The file is read inside the lock, so that a change saved during the wait does not refuse this one.
    with workspace.job_lock("cycle", CYCLE_WAIT_S), workspace.database.writing() as db:
        settings = read_settings(workspace)
        names: list[str] = []
        edits: list[TableEdit] = []
        for table in tables:
            names.append(table.profile_name or _free_name([*settings.site.profiles, *names]))
            edits += _profile_edits(settings.site, names[-1], table)
        audit.record(db, clock.now_s(), author, "confirm layout", ", ".join(names), "")
        save_settings_in_transaction(db, workspace, propose_edits(workspace, settings, edits), author)
    return names


def _can_be_saved(table: TableOutcome) -> bool:
    """Return False for the plain file, which means the same everywhere, and for a user's own columns."""
    is_plain = table.is_plain and not any(column.stated_use for column in table.columns)
    return any(table.headings) and not is_plain and not table.profile.columns


def _free_name(taken: Collection[str]) -> str:
    return next(name for number in count(1) if (name := f"layout-{number}") not in taken)


def _profile_edits(site: Site, name: str, table: TableOutcome) -> list[TableEdit]:
    """Return the edits that make a profile read this table. New columns replace all earlier ones."""
    values = {key: value for key in LAYOUT_KEYS if (value := getattr(table.profile, key))}
    edits = [TableEdit(("profiles", name), {"headings": list(table.headings)} | values)]
    columns = {
        column.letter: column.stated_use.model_dump(exclude_none=True)
        for column in table.columns
        if column.stated_use
    }
    if columns:
        removed = dict.fromkeys(site.profiles[name].columns if name in site.profiles else ())
        edits.append(TableEdit(("profiles", name, "columns"), removed | columns))
    return edits
