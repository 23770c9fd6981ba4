"""The form of one table of site.toml: its fields, and the edits that a filled-in form asks for."""

import hmac
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple
from zoneinfo import available_timezones

from flask import current_app
from werkzeug.datastructures import MultiDict

from monitor.alerts.actions import recommended_action
from monitor.chainage import name_key, section_key
from monitor.errors import InputError
from monitor.phrases import LANGUAGES, Phrase, joined, say, verbatim
from monitor.project.configuration.site_file import SettingsFile
from monitor.settings.labels import CHAINAGE_KEYS, label, value_label
from monitor.settings.rewriting import TableEdit, TablePath
from monitor.settings.site import Actions, Defaults, Site
from monitor.settings.toml import SettingsTable
from monitor.terms import MAIN_DRIVE, Level
from monitor.web.context import MAX_NAME_LENGTH, current_localiser
from monitor.web.settings import addresses
from monitor.web.settings.fields import SettingField, field_for, one_line
from monitor.web.settings.form_specs import FormSpec

MAX_SUMMARY_VALUES = 5  # beside an entry's name in a list
_INHERITING_TABLES = ("support_classes", "zones", "sections")
# Names outside these regions, such as "EST" or "Etc/GMT-8", are easily misread, so the list leaves them out.
_TIME_ZONE_REGIONS = (
    "Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific",
)  # fmt: skip


class FieldGroup(NamedTuple):
    """Some fields of a form. A group with a title is folded away under it."""

    title: Phrase | None
    fields: list[SettingField]

    @property
    def set_count(self) -> int:
        """How many of its keys site.toml states."""
        return sum(field.is_set for field in self.fields)

    def is_edited_in(self, typed: MultiDict[str, str]) -> bool:
        """Return whether a form that was sent has other texts in this group than it opened with."""
        return any(
            list(filter(None, typed.getlist(field.key))) != list(filter(None, field.initial_texts))
            for field in self.fields
            if field.key in typed
        )


@dataclass(frozen=True)
class SettingsForm:
    """The form of a single table, or of one entry of a list such as the zones, or the form that adds one."""

    spec: FormSpec
    file: SettingsFile
    drives_with_readings: tuple[str, ...] = ()
    number: int | None = None  # of the entry, from 1

    @cached_property
    def entries(self) -> list["SettingsForm"]:
        """The form of each entry in the list. A single table has none."""
        count = 0 if self.spec.shape == "single" else len(self.file.tables.get(self.spec.name, ()))
        return [replace(self, number=number) for number in range(1, count + 1)]

    @property
    def is_new(self) -> bool:
        """Whether the form adds an entry."""
        return self.spec.shape != "single" and self.number is None

    @cached_property
    def path(self) -> TablePath:
        """Where its table stands in the file."""
        table = self.spec.name
        if self.spec.shape == "single":
            return () if self.spec.model is Site else (table,)
        if self.number is None:
            return table, len(self.entries)
        if self.spec.shape == "list":
            return table, self.number - 1
        return table, list(self.file.tables[table])[self.number - 1]

    @property
    def name(self) -> str:
        """The entry's name."""
        return str(self._written_table(self.path).get("name", self.path[-1]))

    @property
    def summary(self) -> Phrase:
        """The entry's main values, for a list."""
        written = self._written_table(self.path)
        if self.spec.name == "profiles":
            return joined(written.get("headings") or [written.get("files", "")])
        values: list[Phrase | str] = []
        for field in self.fields:
            # A recipient's level is shown even where it is the default.
            value = field.initial_texts if field.key == "level" else field.value
            if value is not None and field.key != "name":
                values.append(say("{place}: {cause}", place=field.label, cause=value_label(field.key, value)))
        if len(values) > MAX_SUMMARY_VALUES:
            values[MAX_SUMMARY_VALUES:] = ["…"]
        address = [addresses.describe_address(written)] if self.spec.name == "recipients" else []
        return joined([*address, *values], "; ")

    @property
    def drives_without_readings(self) -> list[str]:
        """The drives that the entry names and the files do not. A limit given for one applies to nothing."""
        if self.spec.shape != "list" or not self.drives_with_readings:
            return []
        entry = getattr(self.file.site, self.spec.name)[self.path[-1]]
        match self.spec.name:
            case "drives":
                named = [entry.name]
            case "recipients":
                named = entry.drives
            case _:
                named = [entry.drive]
        known = set(map(name_key, self.drives_with_readings))
        return [drive for drive in named if drive and name_key(drive) not in known]

    @cached_property
    def groups(self) -> list[FieldGroup]:
        """The main fields, with no title, and then each group that is folded away."""
        spec, main_keys = self.spec, self.spec.main_keys.split()
        main = [self._field(spec.model, self.path, key) for key in main_keys]
        main += [self._field(Defaults, ("defaults",), key) for key in spec.keys_of_defaults.split()]
        if self.is_new and spec.shape == "by_name" and main:  # there, the name is in the header, and no key
            main.insert(0, SettingField("name", "text", None, None, required=True))
        groups = [FieldGroup(None, main)]
        for title, keys in spec.folded_groups:
            fields = [self._field(spec.model, self.path, key) for key in keys.split() if key not in main_keys]
            groups.append(FieldGroup(title, fields))
        return groups

    @property
    def fields(self) -> list[SettingField]:
        """The fields of all its groups."""
        return [field for group in self.groups for field in group.fields]

    @property
    def version(self) -> str:
        """A digest of what the form could overwrite, which tells whether someone else has changed that."""
        if self.is_new:
            return ""
        values = self._written_table(self.path) if self.number else [field.value for field in self.fields]
        return keyed_digest(self.path, values)

    def edits(self, typed: MultiDict[str, str]) -> list[TableEdit]:
        """Return what a filled-in form changes. A key whose field is as it was shown is not touched."""
        values, path = self._changed_values(typed), self.path
        if self.is_new and self.spec.shape == "by_name":
            path = (self.spec.name, self._checked_new_name(values.pop("name", "")))
        if self.spec.name == "sections" and values.keys() & {"name", "drive"}:
            self._refuse_duplicate_section(self._written_table(path) | values)
        defaults = {key: values.pop(key) for key in self.spec.keys_of_defaults.split() if key in values}
        edits = [TableEdit(path, values)] if values or self.is_new else []
        if defaults:
            edits.append(TableEdit(("defaults",), defaults))
        return edits

    def _changed_values(self, typed: MultiDict[str, str]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for field in self.fields:
            if field.widget == "secret":
                values |= addresses.heartbeat_changes(field, typed)
            else:
                values |= field.changes(typed.getlist(field.key))
        if self.spec.name == "recipients":
            values |= addresses.address_changes(self._written_table(self.path), typed)
        return values

    def _checked_new_name(self, name: str) -> str:
        name_field = self.fields[0]
        if not name:
            raise name_field.error(say("This must be given."))
        if len(name) > MAX_NAME_LENGTH:
            raise name_field.error(say("This must have at most {count} characters.", count=MAX_NAME_LENGTH))
        if name_key(name) in (name_key(entry.name) for entry in self.entries):
            raise self._duplicate_error(name)
        return name

    def _refuse_duplicate_section(self, table: dict[str, Any]) -> None:
        """Refuse a second entry for one section, since the later one would silently win."""
        place = section_key(table.get("name") or ""), name_key(table.get("drive") or "")
        for number, other in enumerate(self.file.site.sections, 1):
            if number != self.number and (section_key(other.name), name_key(other.drive or "")) == place:
                raise self._duplicate_error(other.name)

    def _duplicate_error(self, name: str) -> InputError:
        table = label(self.spec.name)
        return InputError(
            say("{table}: '{name}' is already in the list. Change it there.", table=table, name=name)
        )

    def _written_table(self, path: TablePath) -> dict[str, Any]:
        """Return a table's keys as the file has them, or none if the file lacks the table."""
        table: Any = self.file.tables
        try:
            for part in path:
                table = table[part]
        except LookupError:
            return {}
        return table

    def _parsed_table(self, path: TablePath) -> SettingsTable:
        table: Any = self.file.site
        for part in path:
            table = getattr(table, str(part)) if isinstance(table, Site) else table[part]
        return table

    def _field(self, model: type[SettingsTable], path: TablePath, key: str) -> SettingField:
        value = self._written_table(path).get(key)
        if value is not None and key not in CHAINAGE_KEYS:  # a chainage stays as written, with its prefix
            value = getattr(self._parsed_table(path), key)
        field = field_for(
            model, key, value, self._site_options(key, value), self.spec.name in _INHERITING_TABLES
        )
        if model is Actions:  # a blank means the product's own wording, so that is shown as the default
            return replace(
                field,
                default=current_localiser().translate(recommended_action("", Level.named(key), Actions())),
            )
        return field

    def _site_options(self, key: str, value: Any) -> dict[str, Phrase] | None:
        """Return the choices that a key's type does not list, if any. The file's own value is among them."""
        site = self.file.site
        match key:
            case "language":
                return {code: value_label(key, code) for code in LANGUAGES}
            case "timezone":
                names = sorted(
                    name
                    for name in available_timezones()
                    if name.startswith(_TIME_ZONE_REGIONS) or name == "UTC"
                )
            case "support_class":
                names = list(site.support_classes)
            case "drive" | "drives":
                names = [*(drive.name for drive in site.drives), *self.drives_with_readings]
            case _:
                return None
        stated = [value] if isinstance(value, str) else value or ()
        spellings = {name_key(name): one_line(name) for name in (*names, *stated)}
        return {
            name: say("Main drive") if name == MAIN_DRIVE else verbatim(name) for name in spellings.values()
        }


def keyed_digest(*values: object) -> str:
    """Return a digest for a hidden field. It is keyed, so it tells nothing of a secret among the values."""
    key = current_app.config["SECRET_KEY"].encode()
    return hmac.new(key, repr(values).encode(), "sha256").hexdigest()[:20]
