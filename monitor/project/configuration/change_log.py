"""Find what has changed in site.toml, log each change once, and describe it in words."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection

from monitor import clock
from monitor.errors import InputError
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, joined, say, verbatim
from monitor.project.workspace import Workspace
from monitor.settings.labels import keys_hint, place_label, value_label
from monitor.settings.site import Recipient, Schedule, SectionOverride, Site, load_site
from monitor.settings.thresholds import Thresholds
from monitor.settings.toml import SettingsTable
from monitor.store import audit, logged_settings, results

TABLES_AFFECTING_LEVELS = ("defaults", "support_classes", "drives", "zones", "sections", "thresholds")
MAX_CHANGES_IN_REASON = 3  # an alert's reason counts the others, so that it stays short enough for a message

_AUDIT_ACTION = "setting"
# This reads back what `SettingChange.audit_subject` writes: "zones.Fault.allowable_mm from 60 to not set".
_VALUE = r'not set|true|false|-?\d[\d.e+-]*|"(?:[^"\\]|\\.)*"|\[.*\]'
_AUDIT_SUBJECT = re.compile(rf"(\w+)(?:\.(.+?))??(?:\.(\w+))? from ({_VALUE}) to ({_VALUE})", re.DOTALL)
# In these tables a key that is left out is compared by its default, so writing out a default is no change.
_TABLES_WITH_DEFAULTS: dict[str, type[SettingsTable]] = {
    "thresholds": Thresholds,
    "schedule": Schedule,
    "recipients": Recipient,
}


@dataclass(frozen=True)
class SettingChange:
    """One key's old and new values. None is a key that is not set."""

    path: tuple[str, ...]  # the table, the name of a zone or the like, and the key
    old: object
    new: object

    @property
    def description(self) -> Phrase:
        """The change in words. It never shows a URL, which may hold a secret."""
        key, setting = self.path[-1], place_label(*self.path)
        if key.endswith("url"):
            message = say("{setting} is changed", setting=setting)
        else:
            old, new = value_label(key, self.old), value_label(key, self.new)
            message = say("{setting}: {old} → {new}", setting=setting, old=old, new=new)
        return message.with_hint(keys_hint(".".join(self.path)))

    @property
    def audit_subject(self) -> str:
        """The change with its exact key, as the audit log keeps it. `describe_audit_subject` reads it."""
        return f"{'.'.join(self.path)} from {_audit_value(self.old)} to {_audit_value(self.new)}"

    def affects(self, section: Section) -> bool:
        """Return whether the change can alter a level at this section."""
        table, name, key = self.path[0], self.path[1:-1], self.path[-1]
        if table == "zones":
            return name[0] == section.zone or key in ("from", "to", "drive")
        if table == "sections":
            return SectionOverride(name=name[0]).covers(section.drive, section.name, section.chainage_m)
        return table in TABLES_AFFECTING_LEVELS and key != "name"


def changes_since_last_run(db: Connection, site: Site) -> list[SettingChange]:
    """Return the differences from the settings of the latest run."""
    return compare_settings(results.latest_settings(db), site)


def compare_settings(earlier_json: str | None, site: Site) -> list[SettingChange]:
    """Return how a site differs from earlier settings, given as the JSON that is kept with a run."""
    if earlier_json is None or earlier_json == site.json_without_secrets():
        return []
    before, after = json.loads(earlier_json), json.loads(site.json_without_secrets())
    if "recipients" not in before:  # release 0.1 kept neither of these tables
        before |= {table: after[table] for table in ("recipients", "schedule") if table in after}
    old, new = (dict(_flatten({"thresholds": {}, "schedule": {}} | tables)) for tables in (before, after))
    return [
        SettingChange(path, old.get(path), new.get(path))
        for path in old | new
        if old.get(path) != new.get(path)
    ]


def log_file_edits(db: Connection, workspace: Workspace) -> None:
    """Log the changes that were made by editing the file, with "site.toml" as their author.

    A cycle calls this before it records its run. A database that has never logged its settings is compared
    with the settings of its latest run.
    """
    site, reason = workspace.site, ""
    changes = compare_settings(logged_settings.latest(db) or results.latest_settings(db), site)
    with suppress(OSError):
        saved_s = (workspace.folder / "site.toml").stat().st_mtime
        saved_at = clock.minute_text(saved_s, workspace.zone)
        reason = say("The file was saved at {time}.", time=saved_at).text(site.language)
    log_changes(db, site, changes, "site.toml", reason)


def log_changes(db: Connection, site: Site, changes: list[SettingChange], author: str, reason: str) -> None:
    """Add changes to the audit log, and note that it now accounts for all of these settings."""
    for change in changes:
        audit.record(db, clock.now_s(), author, _AUDIT_ACTION, change.audit_subject, reason)
    logged_settings.put(db, site.json_without_secrets())


def with_latest_settings(workspace: Workspace) -> Workspace:
    """Return the workspace with any settings that were saved and logged after it was opened.

    Otherwise a cycle that had waited its turn would judge by the old ones, and log a change back to them.
    """
    with workspace.database.reading() as db:
        logged = logged_settings.latest(db)
    if logged not in (None, workspace.site.json_without_secrets()):
        with suppress(InputError):
            if (site := load_site(workspace.folder / "site.toml")).json_without_secrets() == logged:
                return replace(workspace, site=site)
    return workspace


def describe_audit_subject(action: str, subject: str) -> Phrase:
    """Return the subject of an entry in the audit log for a page or a report, with no setting's key."""
    if action == _AUDIT_ACTION and (match := _AUDIT_SUBJECT.fullmatch(subject)):
        table, name, key, *values = match.groups()
        names = name.split(".") if name and table == "profiles" else [name]
        with suppress(ValueError):
            old, new = (None if text == "not set" else json.loads(text) for text in values)
            return SettingChange(tuple(filter(None, (table, *names, key))), old, new).description
    return verbatim(subject)


def describe_changes_at(section: Section, changes: list[SettingChange]) -> Phrase | None:
    """Return the changes that affect a section as one sentence for an alert's reason, if there are any."""
    relevant = [change for change in changes if change.affects(section)]
    if not relevant:
        return None
    relevant.sort(key=lambda change: "_mm" not in change.path[-1])  # limits and rates come first
    listed = joined([change.description for change in relevant[:MAX_CHANGES_IN_REASON]], "; ")
    if unlisted := relevant[MAX_CHANGES_IN_REASON:]:
        return say("The settings changed: {changes}; and {count} more.", changes=listed, count=len(unlisted))
    return say("The settings changed: {changes}.", changes=listed)


def _flatten(given: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], object]]:
    """Yield every value with its path. Tables in a list go by name, so that their order is no change."""
    if isinstance(given, list) and all(isinstance(entry, dict) for entry in given):
        names = [entry["name"] for entry in given]
        for index, (name, entry) in enumerate(zip(names, given, strict=True)):
            namesakes = names[:index].count(name)
            # A drive may have nothing but its name, and adding it must still show as a change.
            values = {key: value for key, value in entry.items() if key != "name" or path == ("drives",)}
            yield from _flatten(values, (*path, name, *([f"no. {namesakes + 1}"] if namesakes else [])))
    elif isinstance(given, dict):
        if path and path[0] in _TABLES_WITH_DEFAULTS:
            given = _TABLES_WITH_DEFAULTS[path[0]].model_construct().model_dump(mode="json") | given
        for key, value in given.items():
            yield from _flatten(value, (*path, key))
    else:
        yield path, given


def _audit_value(value: object) -> str:
    if value is None:
        return "not set"
    return f"{value:.6g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
