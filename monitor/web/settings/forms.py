"""The form of one table of site.toml: its boxes, and the edits that a filled-in form asks for."""

import hmac
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from zoneinfo import available_timezones

from flask import current_app
from werkzeug.datastructures import MultiDict

from monitor.alerts.actions import action
from monitor.chainage import name_key, section_key
from monitor.errors import InputError
from monitor.phrases import LANGUAGES, Phrase, joined, say, verbatim
from monitor.project.configuration.site_file import SettingsFile
from monitor.settings.labels import label, value_label
from monitor.settings.rewriting import Edit, TablePath
from monitor.settings.site import Actions, Defaults, Site
from monitor.settings.toml import SettingsTable
from monitor.terms import MAIN_DRIVE, Level
from monitor.web.context import localiser
from monitor.web.settings import addresses
from monitor.web.settings.boxes import Box, box_for, one_line
from monitor.web.settings.parts import Part

_INHERITING = ("support_classes", "zones", "sections")
_REGIONS = ("Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")
_SUMMARISED = 5  # values beside an entry's name


@dataclass(frozen=True)
class Form:
    """The form of a part, or of its entry with this number. With no number, it adds an entry."""

    part: Part
    file: SettingsFile
    read_drives: tuple[str, ...] = ()  # those that have readings
    number: int | None = None  # from 1

    @cached_property
    def entries(self) -> list["Form"]:
        """The form of each entry that the part has."""
        count = 0 if self.part.shape == "single" else len(self.file.tables.get(self.part.name, ()))
        return [replace(self, number=number) for number in range(1, count + 1)]

    @property
    def is_new(self) -> bool:
        """Whether it adds an entry."""
        return self.part.shape != "single" and self.number is None

    @cached_property
    def path(self) -> TablePath:
        """Where its table stands in the file."""
        name = self.part.name
        if self.part.shape == "single":
            return () if self.part.model is Site else (name,)
        if self.number is None:
            return name, len(self.entries)
        return name, self.number - 1 if self.part.shape == "list" else list(self.file.tables[name])[
            self.number - 1
        ]

    @property
    def name(self) -> str:
        """The entry's name."""
        return str(self._written(self.path).get("name", self.path[-1]))

    @property
    def summary(self) -> Phrase:
        """The entry's main values, for a list."""
        written = self._written(self.path)
        if self.part.name == "profiles":
            return joined(written.get("headings") or [written.get("files", "")])
        told = [
            say("{place}: {cause}", place=box.label, cause=value_label(box.key, value))
            for box in self.boxes
            if (value := box.shown if box.key == "level" else box.value) is not None and box.key != "name"
        ]
        address = [addresses.kind_of(written)] if self.part.name == "recipients" else []
        return joined([*address, *told[:_SUMMARISED], *(["…"] if told[_SUMMARISED:] else [])], "; ")

    @property
    def unread_drives(self) -> list[str]:
        """The drives that the entry names and the files do not. A limit given for one applies to nothing."""
        if self.part.shape != "list" or not self.read_drives:
            return []
        entry = getattr(self.file.site, self.part.name)[self.path[-1]]
        named = (
            [entry.name]
            if self.part.name == "drives"
            else getattr(entry, "drives", None) or [getattr(entry, "drive", None)]
        )
        return [drive for drive in named if drive and name_key(drive) not in map(name_key, self.read_drives)]

    @cached_property
    def groups(self) -> list[tuple[Phrase | None, list[Box]]]:
        """The common boxes, with no title, and then each group that is folded away."""
        part, common = self.part, self.part.common.split()
        first = [self._box(part.model, self.path, key) for key in common]
        first += [self._box(Defaults, ("defaults",), key) for key in part.of_defaults.split()]
        if self.is_new and part.shape == "by_name" and first:
            first.insert(0, Box("name", "text", None, None, required=True))
        folded = [
            (title, [self._box(part.model, self.path, key) for key in keys.split() if key not in common])
            for title, keys in part.folded
        ]
        return [(None, first), *folded]

    @property
    def boxes(self) -> list[Box]:
        """All of its boxes."""
        return [box for _, boxes in self.groups for box in boxes]

    @property
    def version(self) -> str:
        """A digest of what the form could overwrite, which tells whether someone else has changed that."""
        if self.is_new:
            return ""
        return signature(
            self.path, self._written(self.path) if self.number else [box.value for box in self.boxes]
        )

    def edits(self, typed: MultiDict[str, str]) -> list[Edit]:
        """Return what a filled-in form changes. A key whose box is as it was shown is not touched."""
        values: dict[str, Any] = {}
        for box in self.boxes:
            values |= (
                addresses.heartbeat(box, typed)
                if box.kind == "secret"
                else box.changed(typed.getlist(box.key))
            )
        if self.part.name == "recipients":
            values |= addresses.changed(self._written(self.path), typed)
        path = self.path
        if self.is_new and self.part.shape == "by_name":
            path = (self.part.name, self._new_name(values.pop("name", "")))
        if self.part.name == "sections" and values.keys() & {"name", "drive"}:
            self._refuse_second_entry(self._written(path) | values)
        of_defaults = {key: values.pop(key) for key in self.part.of_defaults.split() if key in values}
        own = [Edit(path, values)] if values or self.is_new else []
        return own + ([Edit(("defaults",), of_defaults)] if of_defaults else [])

    def _new_name(self, name: str) -> str:
        box = self.boxes[0]
        if not name:
            raise box.refusal(say("This must be given."))
        if len(name) > 200:
            raise box.refusal(say("This must have at most {count} characters.", count=200))
        if name_key(name) in (name_key(entry.name) for entry in self.entries):
            raise self._taken(name)
        return name

    def _refuse_second_entry(self, own: dict[str, Any]) -> None:
        """Of two entries for one section, the later would silently win."""
        name, drive = section_key(own.get("name") or ""), name_key(own.get("drive") or "")
        for number, other in enumerate(self.file.site.sections, 1):
            if number != self.number and (section_key(other.name), name_key(other.drive or "")) == (
                name,
                drive,
            ):
                raise self._taken(other.name)

    def _taken(self, name: str) -> InputError:
        return InputError(
            say(
                "{table}: '{name}' is already in the list. Change it there.",
                table=label(self.part.name),
                name=name,
            )
        )

    def _written(self, path: TablePath) -> dict[str, Any]:
        tables: Any = self.file.tables
        try:
            for part in path:
                tables = tables[part]
        except LookupError:
            return {}
        return tables

    def _box(self, model: type[SettingsTable], path: TablePath, key: str) -> Box:
        value = self._written(path).get(key)
        if value is not None and key not in ("from", "to"):  # a chainage keeps its prefix
            table: Any = self.file.site
            for part in path:
                table = getattr(table, str(part)) if isinstance(table, Site) else table[part]
            value = getattr(table, key)
        box = box_for(model, key, value, self._options(key, value), self.part.name in _INHERITING)
        if model is Actions:
            return replace(box, default=localiser().tell(action("", Level.named(key), Actions())))
        return box

    def _options(self, key: str, value: Any) -> dict[str, Phrase] | None:
        """Return the choices that depend on the site. What the file has is always among them."""
        site = self.file.site
        match key:
            case "language":
                return {code: value_label(key, code) for code in LANGUAGES}
            case "timezone":
                names = sorted(
                    one for one in available_timezones() if one.startswith(_REGIONS) or one == "UTC"
                )
            case "support_class":
                names = list(site.support_classes)
            case "drive" | "drives":
                names = [*(drive.name for drive in site.drives), *self.read_drives]
            case _:
                return None
        own = [value] if isinstance(value, str) else value or ()
        spellings = {name_key(name): one_line(name) for name in (*names, *own)}
        return {
            name: say("Main drive") if name == MAIN_DRIVE else verbatim(name) for name in spellings.values()
        }


def signature(*values: object) -> str:
    """Return a digest for a hidden field. It is keyed, so it tells nothing of a secret among the values."""
    return hmac.new(current_app.config["SECRET_KEY"].encode(), repr(values).encode(), "sha256").hexdigest()[
        :20
    ]
