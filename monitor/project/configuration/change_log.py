"""Finds what has changed in site.toml, and logs each change once."""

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
from monitor.settings.toml import Table
from monitor.store import audit, logged_settings, results

JUDGED_BY = (
    "defaults",
    "support_classes",
    "drives",
    "zones",
    "sections",
    "thresholds",
)  # levels follow these
ACTION = "setting"  # in the audit log
_VALUE = r'not set|true|false|-?\d[\d.e+-]*|"(?:[^"\\]|\\.)*"|\[.*\]'
_LOGGED = re.compile(rf"(\w+)(?:\.(.+?))??(?:\.(\w+))? from ({_VALUE}) to ({_VALUE})", re.DOTALL)
NAMED = 3  # changes in an alert's reason
_WITH_DEFAULTS: dict[str, type[Table]] = {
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
    def told(self) -> Phrase:
        """The change in words."""
        key, setting = self.path[-1], place_label(*self.path)
        if key.endswith("url"):
            told = say("{setting} is changed", setting=setting)
        else:
            old, new = value_label(key, self.old), value_label(key, self.new)
            told = say("{setting}: {old} → {new}", setting=setting, old=old, new=new)
        return told.hinted(keys_hint(".".join(self.path)))

    @property
    def logged(self) -> str:
        """The change as the audit log keeps it, with its exact key. `logged_in_words` reads it back."""
        return f"{'.'.join(self.path)} from {_logged(self.old)} to {_logged(self.new)}"

    def bears_on(self, section: Section) -> bool:
        """Return whether it can change a level at this section."""
        table, name, key = self.path[0], self.path[1:-1], self.path[-1]
        if table == "zones":
            return name[0] == section.zone or key in ("from", "to", "drive")
        if table == "sections":
            return SectionOverride(name=name[0]).covers(section.drive, section.name, section.chainage_m)
        return table in JUDGED_BY and key != "name"


def settings_changes(db: Connection, site: Site) -> list[SettingChange]:
    """Return the differences from the settings of the latest run."""
    return differences(results.latest_settings(db), site)


def differences(stored: str | None, site: Site) -> list[SettingChange]:
    """Return how a site differs from settings that `Site.without_secrets` gave."""
    if stored is None or stored == site.without_secrets():
        return []
    before, after = json.loads(stored), json.loads(site.without_secrets())
    if "recipients" not in before:  # release 0.1 kept neither of these tables
        before |= {table: after[table] for table in ("recipients", "schedule") if table in after}
    old, new = (dict(_values({"thresholds": {}, "schedule": {}} | one)) for one in (before, after))
    return [
        SettingChange(path, old.get(path), new.get(path))
        for path in old | new
        if old.get(path) != new.get(path)
    ]


def log_file_edits(db: Connection, workspace: Workspace) -> None:
    """Log the changes that nobody has signed, which were made in the file itself.

    A cycle calls this before it records its run, which is the starting point in an older database.
    """
    site, why = workspace.site, ""
    changes = differences(logged_settings.latest(db) or results.latest_settings(db), site)
    with suppress(OSError):
        saved_s = (workspace.folder / "site.toml").stat().st_mtime
        why = say("The file was saved at {time}.", time=clock.shown(saved_s, workspace.zone)).text(
            site.language
        )
    log_changes(db, site, changes, "site.toml", why)


def log_changes(db: Connection, site: Site, changes: list[SettingChange], who: str, why: str) -> None:
    """Add changes to the audit log, and note that it now accounts for all of these settings."""
    for change in changes:
        audit.record(db, clock.now_s(), who, ACTION, change.logged, why)
    logged_settings.put(db, site.without_secrets())


def as_last_saved(workspace: Workspace) -> Workspace:
    """Return the workspace with any settings that were saved and logged after it was opened.

    Otherwise a cycle that had waited its turn would judge by the old ones, and log a change back to them.
    """
    with workspace.database.reading() as db:
        logged = logged_settings.latest(db)
    if logged not in (None, workspace.site.without_secrets()):
        with suppress(InputError):
            if (site := load_site(workspace.folder / "site.toml")).without_secrets() == logged:
                return replace(workspace, site=site)
    return workspace


def logged_in_words(action: str, subject: str) -> Phrase:
    """Return the subject of an entry in the audit log for a page or a report, with no setting's key."""
    if action == ACTION and (found := _LOGGED.fullmatch(subject)):
        table, name, key, *values = found.groups()
        names = name.split(".") if name and table == "profiles" else [name]
        with suppress(ValueError):
            old, new = (None if one == "not set" else json.loads(one) for one in values)
            return SettingChange(tuple(filter(None, (table, *names, key))), old, new).told
    return verbatim(subject)


def cause_at(section: Section, changes: list[SettingChange]) -> Phrase | None:
    """Return the changes that bear on a section as one sentence, if there are any."""
    own = sorted((one for one in changes if one.bears_on(section)), key=lambda one: "_mm" not in one.path[-1])
    if not own:
        return None
    listed = joined([change.told for change in own[:NAMED]], "; ")
    if len(own) > NAMED:
        return say(
            "The settings changed: {changes}; and {count} more.", changes=listed, count=len(own) - NAMED
        )
    return say("The settings changed: {changes}.", changes=listed)


def _values(given: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], object]]:
    """Return every value by its path. Tables in a list go by name, so that their order is no change."""
    if isinstance(given, list) and all(isinstance(one, dict) for one in given):
        names = [one["name"] for one in given]
        for index, (name, one) in enumerate(zip(names, given, strict=True)):
            earlier = names[:index].count(name)
            own = {key: value for key, value in one.items() if key != "name" or path == ("drives",)}
            yield from _values(own, (*path, name, *([f"no. {earlier + 1}"] if earlier else [])))
    elif isinstance(given, dict):
        if path and path[0] in _WITH_DEFAULTS:
            given = _WITH_DEFAULTS[path[0]].model_construct().model_dump(mode="json") | given
        for key, value in given.items():
            yield from _values(value, (*path, key))
    else:
        yield path, given


def _logged(value: object) -> str:
    if value is None:
        return "not set"
    return f"{value:.6g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
