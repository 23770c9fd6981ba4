"""The tables of site.toml, one class each. `Site` is the whole file, and `load_site` reads it."""

import hashlib
import json
import os
import re
from datetime import time
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from monitor.chainage import name_key, parse_chainage, section_key
from monitor.errors import InputError, suggestion, unknown_choice
from monitor.phrases import LANGUAGES, joined, say
from monitor.settings.ground import Ground
from monitor.settings.labels import keys_hint, label
from monitor.settings.profile import Profile, Sign, TimeZoneName
from monitor.settings.thresholds import Thresholds
from monitor.settings.toml import SettingsTable, read_toml, validate_tables
from monitor.terms import MAIN_DRIVE, ReportFormat


def _chainage_to_metres(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if chainage := parse_chainage(given):
        return chainage.metres
    raise ValueError(say("'{text}' is not a chainage. Write it as K1+250 or 1250.", text=given))


def _check_variable_name(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(
            say("This takes the name of an environment variable, such as SHIFT_URL, and not the URL.")
        )
    return name


def _refuse_number(given: Any) -> Any:
    """Refuse a number as a time of day, since pydantic would read 7 as seven seconds after midnight."""
    if isinstance(given, int | float):
        raise ValueError(say("Write a time of day, such as 07:00:00."))
    return given


def _check_language(code: str) -> str:
    if code not in LANGUAGES:
        raise ValueError(unknown_choice(code, LANGUAGES))
    return code


Language = Annotated[str, AfterValidator(_check_language)]
TimeOfDay = Annotated[time, BeforeValidator(_refuse_number)]
ScheduledReport = Literal["daily", "weekly", "monthly"]
ChainageMetres = Annotated[float, BeforeValidator(_chainage_to_metres)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
CoverText = Annotated[str, Field(max_length=200)]


class Drive(SettingsTable):
    """One of [[drives]]: a tube or a heading, and whether it advances towards rising or falling chainage."""

    name: Name
    direction: Literal["rising", "falling"] | None = None


class Defaults(Ground):
    """The [defaults] table: ground keys and a support class. Zones and sections add their place to these."""

    support_class: Name | None = None  # one of [support_classes], whose keys lie under this table's own


class _LocalGround(Defaults):
    """Ground keys that hold in only a part of the tunnel."""

    name: Name
    drive: Name | None = None

    def in_drive(self, drive: str) -> bool:
        """Return whether the table holds in this drive. One that names no drive holds in all."""
        return self.drive is None or name_key(self.drive) == name_key(drive)


class Zone(_LocalGround):
    """One of [[zones]]: the ground between two chainages."""

    from_m: ChainageMetres = Field(alias="from")
    to_m: ChainageMetres = Field(alias="to")

    @model_validator(mode="before")
    @classmethod
    def _take_drive_from_prefix(cls, given: Any) -> Any:
        """Put a zone from ZK1+000 in drive ZK, and not in its twin, unless it names a drive itself."""
        chainage = parse_chainage(str(given.get("from"))) if isinstance(given, dict) else None
        return {"drive": chainage.drive} | given if chainage and chainage.prefix not in ("", "K") else given

    @property
    def extent_m(self) -> tuple[float, float]:
        """The lower and the higher chainage, whichever way round they were written."""
        return min(self.from_m, self.to_m), max(self.from_m, self.to_m)


class SectionOverride(_LocalGround):
    """One of [[sections]]: the keys in which one section differs from its zone."""

    @cached_property
    def matching_keys(self) -> set[str | float]:
        """The key of its name, and its chainage in metres if the name is a chainage that names no drive."""
        chainage = parse_chainage(self.name)
        return {
            section_key(self.name),
            *([chainage.metres] if chainage and chainage.drive == MAIN_DRIVE else []),
        }

    def covers(self, drive: str, section: str, chainage_m: float | None) -> bool:
        """Return whether the table applies to this section."""
        return self.in_drive(drive) and bool({section_key(section), chainage_m} & self.matching_keys)


class Actions(SettingsTable):
    """The [actions] table: what people are told to do at each level. Empty means the product's wording."""

    watch: str = ""
    warning: str = ""
    alarm: str = ""


class Schedule(SettingsTable):
    """The [schedule] table: when the service analyses, reminds, reports and backs up."""

    cycle_minutes: Annotated[float, Field(ge=0.01, le=1440)] = 5
    repeat_minutes: Annotated[float, Field(ge=1, le=1440)] = 30
    report_at: TimeOfDay = time(7, 0)
    reports: tuple[ScheduledReport, ...] = ("daily", "weekly", "monthly")
    report_formats: Annotated[tuple[ReportFormat, ...], Field(min_length=1)] = ("pdf", "html")
    backup_at: TimeOfDay = time(2, 0)
    backups_kept: Annotated[int, Field(ge=0)] = 14
    backup_folder: Name = "backups"
    heartbeat_url: str | None = None
    heartbeat_url_env: str | None = None


class _TableWithUrl(SettingsTable):
    """A table with one URL, given directly or, to keep a password out of the file, by a variable's name."""

    url: str | None = None
    url_env: Annotated[str, AfterValidator(_check_variable_name)] | None = None

    @model_validator(mode="after")
    def _check_one_address(self) -> Self:
        if bool(self.url) == bool(self.url_env):
            hint = say("Give either url, or url_env: the environment variable that holds the URL.")
            raise ValueError(say("This needs one address.").with_hint(hint))
        return self

    def address(self) -> str:
        """Return the URL, or raise InputError if its environment variable is not set."""
        if url := self.url or os.environ.get(self.url_env or "", "").strip():
            return url
        raise InputError(say("the environment variable {name} is not set.", name=self.url_env or ""))


class Recipient(_TableWithUrl):
    """One of [[recipients]]: someone who is sent messages, at an Apprise URL."""

    name: Name
    level: Literal["watch", "warning", "alarm"] = "warning"  # the lowest that is sent
    drives: tuple[Name, ...] = ()  # empty: all drives
    after_minutes: Annotated[float, Field(ge=0, le=10_000)] = 0  # above 0: only alarms unacknowledged so long
    daily_message: bool = True
    reports: tuple[ScheduledReport, ...] = ()


class DatabaseServer(_TableWithUrl):
    """The [database] table: a PostgreSQL server to use in place of the project's SQLite file."""


class Web(SettingsTable):
    """The [web] table: where the web page listens, and what it accepts."""

    host: Name = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65_535)] = 8765
    allowed_hosts: tuple[Name, ...] = ()
    https: bool = False
    upload_mb: Annotated[float, Field(gt=0, le=150)] = 50


class Report(SettingsTable):
    """The [report] table: what a report's cover says, and the sign of its figures."""

    contract: CoverText = ""
    client: CoverText = ""
    designer: CoverText = ""
    contractor: CoverText = ""
    supervisor: CoverText = ""
    monitor: CoverText = ""
    measured_by: CoverText = ""
    written_by: CoverText = ""
    checked_by: CoverText = ""
    number_prefix: Annotated[str, Field(max_length=40)] = ""
    sign: Sign = "positive"  # of settling and closing


class Site(SettingsTable):
    """The whole of site.toml, checked."""

    name: Name
    timezone: TimeZoneName
    language: Language = "en"
    defaults: Defaults = Field(default_factory=Defaults)
    support_classes: dict[str, Ground] = Field(default_factory=dict)
    drives: tuple[Drive, ...] = ()
    zones: tuple[Zone, ...] = ()
    sections: tuple[SectionOverride, ...] = ()
    thresholds: Thresholds = Field(default_factory=Thresholds)
    actions: Actions = Field(default_factory=Actions)
    schedule: Schedule = Field(default_factory=Schedule)
    report: Report = Field(default_factory=Report)
    web: Web = Field(default_factory=Web)
    database: DatabaseServer | None = None
    profiles: dict[str, Profile] = Field(default_factory=dict)
    recipients: tuple[Recipient, ...] = ()

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        self._check_unique_names()
        self._check_support_classes()
        self._check_zones()
        for section in self.sections:
            if chainage := parse_chainage(section.name):
                # This raises if the section's keys contradict those of its zone or the defaults.
                self.ground_at(section.drive or chainage.drive, section.name, chainage.metres)
        return self

    def _check_unique_names(self) -> None:
        for key, tables in (("drives", self.drives), ("recipients", self.recipients)):
            names = [name_key(table.name) for table in tables]
            if repeated := [table.name for table in tables if names.count(name_key(table.name)) > 1]:
                message = say(
                    "{table}: two are named '{name}'. Give each its own name.",
                    table=label(key),
                    name=repeated[0],
                )
                raise ValueError(message.with_hint(keys_hint(f"{key}.name")))

    def _check_support_classes(self) -> None:
        for table in (self.defaults, *self.zones, *self.sections):
            if table.support_class and table.support_class not in self.support_classes:
                message = say(
                    "{place} uses the support class '{name}', which must be "
                    "among the support classes.{likely}",
                    place=getattr(table, "name", label("defaults")),
                    name=table.support_class,
                    likely=suggestion(table.support_class, self.support_classes),
                )
                raise ValueError(message.with_hint(keys_hint("support_class", "support_classes")))

    def _check_zones(self) -> None:
        for index, zone in enumerate(self.zones):
            self._merged_ground(zone)  # this raises if the zone's keys contradict the defaults
            start_m, end_m = zone.extent_m
            for other in self.zones[:index]:
                shares_drive = zone.drive is None or other.in_drive(zone.drive)
                if shares_drive and start_m < other.extent_m[1] and other.extent_m[0] < end_m:
                    message = say(
                        "Zones '{first}' and '{second}' overlap. Correct their chainages.",
                        first=other.name,
                        second=zone.name,
                    )
                    raise ValueError(message.with_hint(keys_hint("zones.from", "zones.to")))

    def json_without_secrets(self) -> str:
        """Return the settings as JSON, to keep with the results. A recipient's URL is kept as a digest."""
        secret_keys: dict[str, Any] = {"database": True, "schedule": {"heartbeat_url"}}
        tables = self.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude=secret_keys)
        for recipient in tables.setdefault("recipients", []):
            if url := recipient.get("url"):
                scheme = re.match(r"\w+://|", url)
                recipient["url"] = (
                    f"{scheme and scheme[0]}... ({hashlib.sha256(url.encode()).hexdigest()[:6]})"
                )
        return json.dumps(tables, ensure_ascii=False)

    @property
    def zone_info(self) -> ZoneInfo:
        """The site's time zone."""
        return ZoneInfo(self.timezone)

    def direction(self, drive: str) -> int:
        """Return +1 if a drive goes towards rising chainage, -1 if towards falling, and 0 if not stated."""
        stated = next(
            (entry.direction for entry in self.drives if name_key(entry.name) == name_key(drive)), None
        )
        return {"rising": 1, "falling": -1, None: 0}[stated]

    def zone_at(self, drive: str, chainage_m: float | None) -> Zone | None:
        """Return the zone that contains a chainage, if any. On a boundary, the one that starts there."""
        if chainage_m is None:
            return None
        containing = [
            zone
            for zone in self.zones
            if zone.in_drive(drive) and zone.extent_m[0] <= chainage_m <= zone.extent_m[1]
        ]
        return min(containing, key=lambda zone: zone.from_m != chainage_m, default=None)

    def ground_at(self, drive: str, section: str, chainage_m: float | None) -> Ground:
        """Return the ground at a section: the defaults, overridden by its zone, and then by its own keys."""
        return self._merged_ground(*self._layers_at(drive, section, chainage_m))

    def zone_ground(self, zone: Zone) -> Ground:
        """Return the ground of a zone."""
        return self._merged_ground(zone)

    def class_ground(self, support_class: str) -> Ground:
        """Return the defaults under a support class."""
        stated = Ground.overlay(
            self.defaults.stated_values(), self.support_classes[support_class].stated_values()
        )
        return Ground.model_construct(**stated).with_derived_values()

    def support_class_at(self, drive: str, section: str, chainage_m: float | None) -> str | None:
        """Return the name of the support class at a section, if it has one."""
        layers = (self.defaults, *self._layers_at(drive, section, chainage_m))
        return next((layer.support_class for layer in reversed(layers) if layer.support_class), None)

    def _layers_at(self, drive: str, section: str, chainage_m: float | None) -> list[_LocalGround]:
        zone = self.zone_at(drive, chainage_m)
        overrides = [entry for entry in self.sections if entry.covers(drive, section, chainage_m)]
        # The entry that names the section most exactly comes last, and so wins.
        overrides.sort(
            key=lambda entry: (section_key(entry.name) == section_key(section), entry.drive is not None)
        )
        return [*([zone] if zone else []), *overrides]

    def _merged_ground(self, *layers: _LocalGround) -> Ground:
        """Return the defaults overridden by each layer in turn, checked, and with derived values."""
        stated: dict[str, Any] = {}
        for layer in (self.defaults, *layers):
            if layer.support_class:
                stated = Ground.overlay(stated, self.support_classes[layer.support_class].stated_values())
            stated = Ground.overlay(stated, layer.stated_values())
        place = " and ".join(["defaults", *(f"'{layer.name}'" for layer in layers)])
        try:
            return validate_tables(Ground, stated, f"site.toml, {place}").with_derived_values()
        except InputError as error:
            names = joined([label("defaults"), *(layer.name for layer in layers)], " and ")
            raise InputError(say("{place}: {cause}", place=names, cause=error.phrase)) from None


def load_site(path: Path) -> Site:
    """Read and check a site.toml. A mistake raises InputError."""
    return validate_tables(Site, read_toml(path), path)
