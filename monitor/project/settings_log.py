"""Finds what has changed in site.toml since the last run, and logs it."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from monitor import clock
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, say
from monitor.project.workspace import Workspace
from monitor.settings.site import Recipient, Schedule, SectionOverride, Site
from monitor.settings.thresholds import Thresholds
from monitor.settings.toml import Table
from monitor.store import audit, results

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
        return say(
            "{key} from {old} to {new}", key=".".join(self.path), old=_shown(self.old), new=_shown(self.new)
        )

    def bears_on(self, section: Section) -> bool:
        """Return whether it can change a level at this section."""
        table, name, key = self.path[0], self.path[1:-1], self.path[-1]
        if table == "zones":
            return name[0] == section.zone or key in ("from", "to", "drive")
        if table == "sections":
            return SectionOverride(name=name[0]).covers(section.drive, section.name, section.chainage_m)
        return table in ("defaults", "thresholds", "support_classes", "drives")


def settings_changes(db: Connection, site: Site) -> list[SettingChange]:
    """Return the differences from the settings of the latest run."""
    stored = results.latest_settings(db)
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


def log_changes(db: Connection, workspace: Workspace, changes: list[SettingChange]) -> None:
    """Add the changes to the audit log, at the time when they come into force."""
    why = ""
    with suppress(OSError):
        saved_s = (workspace.folder / "site.toml").stat().st_mtime
        why = f"The file was saved at {clock.shown(saved_s, workspace.zone)}."
    for change in changes:
        audit.record(db, clock.now_s(), "site.toml", "setting", str(change.told), why)


def cause_at(section: Section, changes: list[SettingChange]) -> Phrase | None:
    """Return the changes that bear on a section as one sentence, if there are any."""
    own = sorted((one for one in changes if one.bears_on(section)), key=lambda one: "_mm" not in one.path[-1])
    if not own:
        return None
    listed = own[0].told
    for change in own[1:NAMED]:
        listed = say("{first}; {second}", first=listed, second=change.told)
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
            own = {key: value for key, value in one.items() if key != "name"}
            yield from _values(own, (*path, name, *([f"no. {earlier + 1}"] if earlier else [])))
    elif isinstance(given, dict):
        if path and path[0] in _WITH_DEFAULTS:
            given = _WITH_DEFAULTS[path[0]].model_construct().model_dump(mode="json") | given
        for key, value in given.items():
            yield from _values(value, (*path, key))
    else:
        yield path, given


def _shown(value: object) -> str | Phrase:
    if value is None:
        return say("not set")
    return f"{value:.6g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
