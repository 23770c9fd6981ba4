"""The tables of site.toml."""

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
from monitor.errors import InputError, suggestion
from monitor.phrases import LANGUAGES, joined, say
from monitor.settings.ground import Ground
from monitor.settings.labels import keys_hint, label
from monitor.settings.profile import Profile, Sign, ZoneName
from monitor.settings.thresholds import Thresholds
from monitor.settings.toml import Table, read_toml, validated
from monitor.terms import MAIN_DRIVE, ReportFormat


def _metres(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if chainage := parse_chainage(given):
        return chainage.metres
    raise ValueError(say("'{text}' is not a chainage. Write it as K1+250 or 1250.", text=given))


def _drive_from_prefix(given: Any, key: str) -> Any:
    """A zone from ZK1+000 belongs to drive ZK, and not to its twin."""
    chainage = parse_chainage(str(given.get(key))) if isinstance(given, dict) else None
    return {"drive": chainage.drive} | given if chainage and chainage.prefix not in ("", "K") else given


def _variable_name(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(
            say("This takes the name of an environment variable, such as SHIFT_URL, and not the URL.")
        )
    return name


def _not_a_number(given: Any) -> Any:
    if isinstance(given, int | float):
        raise ValueError(say("Write a time of day, such as 07:00:00."))
    return given


def _known_language(code: str) -> str:
    if code not in LANGUAGES:
        raise ValueError(
            say(
                "'{code}' is not one of {known}.{likely}",
                code=code,
                known=joined(LANGUAGES),
                likely=suggestion(code, LANGUAGES),
            )
        )
    return code


Language = Annotated[str, AfterValidator(_known_language)]
TimeOfDay = Annotated[time, BeforeValidator(_not_a_number)]
Scheduled = Literal["daily", "weekly", "monthly"]
Metres = Annotated[float, BeforeValidator(_metres)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Line = Annotated[str, Field(max_length=200)]


class Drive(Table):
    name: Name
    direction: Literal["rising", "falling"] | None = None


class Defaults(Ground):
    """Ground keys with a support class. Zones and sections add their place to these."""

    support_class: Name | None = None  # one of [support_classes], whose keys lie under this table's own


class _Placed(Defaults):
    name: Name
    drive: Name | None = None

    def in_drive(self, drive: str) -> bool:
        return self.drive is None or name_key(self.drive) == name_key(drive)


class Zone(_Placed):
    from_m: Metres = Field(alias="from")
    to_m: Metres = Field(alias="to")

    @model_validator(mode="before")
    @classmethod
    def _prefixed(cls, given: Any) -> Any:
        return _drive_from_prefix(given, "from")

    @property
    def extent_m(self) -> tuple[float, float]:
        return min(self.from_m, self.to_m), max(self.from_m, self.to_m)


class SectionOverride(_Placed):
    @cached_property
    def keys(self) -> set[str | float]:
        """As with zones, a chainage that names no drive holds in every drive."""
        chainage = parse_chainage(self.name)
        return {
            section_key(self.name),
            *([chainage.metres] if chainage and chainage.drive == MAIN_DRIVE else []),
        }

    def covers(self, drive: str, section: str, chainage_m: float | None) -> bool:
        return self.in_drive(drive) and bool({section_key(section), chainage_m} & self.keys)


class Actions(Table):
    """What the site does at each level. Empty means the product's own wording."""

    watch: str = ""
    warning: str = ""
    alarm: str = ""


class Schedule(Table):
    cycle_minutes: Annotated[float, Field(ge=0.01, le=1440)] = 5
    repeat_minutes: Annotated[float, Field(ge=1, le=1440)] = 30
    report_at: TimeOfDay = time(7, 0)
    reports: tuple[Scheduled, ...] = ("daily", "weekly", "monthly")
    report_formats: Annotated[tuple[ReportFormat, ...], Field(min_length=1)] = ("pdf", "html")
    backup_at: TimeOfDay = time(2, 0)
    backups_kept: Annotated[int, Field(ge=0)] = 14
    backup_folder: Name = "backups"
    heartbeat_url: str | None = None
    heartbeat_url_env: str | None = None


class _Addressed(Table):
    """A URL with a password or a token in it belongs in the environment."""

    url: str | None = None
    url_env: Annotated[str, AfterValidator(_variable_name)] | None = None

    @model_validator(mode="after")
    def _one_address(self) -> Self:
        if bool(self.url) == bool(self.url_env):
            hint = say("Give either url, or url_env: the environment variable that holds the URL.")
            raise ValueError(say("This needs one address.").hinted(hint))
        return self

    def address(self) -> str:
        if url := self.url or os.environ.get(self.url_env or "", "").strip():
            return url
        raise InputError(say("the environment variable {name} is not set.", name=self.url_env or ""))


class Recipient(_Addressed):
    name: Name
    level: Literal["watch", "warning", "alarm"] = "warning"
    drives: tuple[Name, ...] = ()
    after_minutes: Annotated[float, Field(ge=0, le=10_000)] = 0
    daily_message: bool = True
    reports: tuple[Scheduled, ...] = ()


class DatabaseServer(_Addressed):
    pass


class Web(Table):
    host: Name = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65_535)] = 8765
    allowed_hosts: tuple[Name, ...] = ()
    https: bool = False
    upload_mb: Annotated[float, Field(gt=0, le=150)] = 50


class Report(Table):
    """What a report's cover says, and the sign of its figures."""

    contract: Line = ""
    client: Line = ""
    designer: Line = ""
    contractor: Line = ""
    supervisor: Line = ""
    monitor: Line = ""
    measured_by: Line = ""
    written_by: Line = ""
    checked_by: Line = ""
    number_prefix: Annotated[str, Field(max_length=40)] = ""
    sign: Sign = "positive"  # of settling and closing


class Site(Table):
    name: Name
    timezone: ZoneName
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
    def _consistent(self) -> Self:
        for key, tables in (("drives", self.drives), ("recipients", self.recipients)):
            names = [name_key(table.name) for table in tables]
            if repeated := [one.name for one in tables if names.count(name_key(one.name)) > 1]:
                told = say(
                    "{table}: two are named '{name}'. Give each its own name.",
                    table=label(key),
                    name=repeated[0],
                )
                raise ValueError(told.hinted(keys_hint(f"{key}.name")))
        for table in (self.defaults, *self.zones, *self.sections):
            if table.support_class and table.support_class not in self.support_classes:
                told = say(
                    "{place} uses the support class '{name}', which must be "
                    "among the support classes.{likely}",
                    place=getattr(table, "name", label("defaults")),
                    name=table.support_class,
                    likely=suggestion(table.support_class, self.support_classes),
                )
                raise ValueError(told.hinted(keys_hint("support_class", "support_classes")))
        for index, zone in enumerate(self.zones):
            self._merged(zone)
            for other in self.zones[:index]:
                shared = zone.drive is None or other.in_drive(zone.drive)
                if shared and zone.extent_m[0] < other.extent_m[1] and other.extent_m[0] < zone.extent_m[1]:
                    told = say(
                        "Zones '{first}' and '{second}' overlap. Correct their chainages.",
                        first=other.name,
                        second=zone.name,
                    )
                    raise ValueError(told.hinted(keys_hint("zones.from", "zones.to")))
        for section in self.sections:
            chainage = parse_chainage(section.name)
            if chainage:
                self.ground_at(section.drive or chainage.drive, section.name, chainage.metres)
        return self

    def without_secrets(self) -> str:
        """Return the settings as JSON, to keep with the results. A recipient's URL is kept as a digest."""
        secret: dict[str, Any] = {"database": True, "schedule": {"heartbeat_url"}}
        kept = self.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude=secret)
        for recipient in kept.setdefault("recipients", []):
            if url := recipient.get("url"):
                scheme = re.match(r"\w+://|", url)
                recipient["url"] = (
                    f"{scheme and scheme[0]}... ({hashlib.sha256(url.encode()).hexdigest()[:6]})"
                )
        return json.dumps(kept, ensure_ascii=False)

    @property
    def zone_info(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def direction(self, drive: str) -> int:
        """+1 towards rising chainage, -1 towards falling, 0 where the site does not say."""
        stated = next((d.direction for d in self.drives if name_key(d.name) == name_key(drive)), None)
        return {"rising": 1, "falling": -1, None: 0}[stated]

    def zone_at(self, drive: str, chainage_m: float | None) -> Zone | None:
        """On a boundary, the zone that starts there."""
        if chainage_m is None:
            return None
        inside = [z for z in self.zones if z.in_drive(drive) and z.extent_m[0] <= chainage_m <= z.extent_m[1]]
        return min(inside, key=lambda zone: zone.from_m != chainage_m, default=None)

    def ground_at(self, drive: str, section: str, chainage_m: float | None) -> Ground:
        """The defaults, overlaid by the zone, overlaid by the section."""
        zone = self.zone_at(drive, chainage_m)
        overrides = [one for one in self.sections if one.covers(drive, section, chainage_m)]
        overrides.sort(key=lambda one: (section_key(one.name) == section_key(section), one.drive is not None))
        return self._merged(*([zone] if zone else []), *overrides)

    def _merged(self, *layers: _Placed) -> Ground:
        stated: dict[str, Any] = {}
        for layer in (self.defaults, *layers):
            if layer.support_class:
                stated = Ground.overlay(stated, self.support_classes[layer.support_class].stated())
            stated = Ground.overlay(stated, layer.stated())
        place = " and ".join(["defaults", *(f"'{layer.name}'" for layer in layers)])
        try:
            return validated(Ground, stated, f"site.toml, {place}").completed()
        except InputError as error:
            names = joined([label("defaults"), *(layer.name for layer in layers)], " and ")
            raise InputError(say("{place}: {cause}", place=names, cause=error.phrase)) from None


def load_site(path: Path) -> Site:
    return validated(Site, read_toml(path), path)
