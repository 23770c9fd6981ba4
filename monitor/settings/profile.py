"""An import profile: what a file does not say about itself."""

import codecs
from typing import TYPE_CHECKING, Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, Field

from monitor.errors import suggestion
from monitor.kinds import KINDS
from monitor.phrases import say
from monitor.settings.toml import SettingsTable

if TYPE_CHECKING:
    KindName = str
else:
    KindName = Literal[tuple(KINDS)]  # so that pydantic and the forms know the choices

Unit = Literal["mm", "cm", "m"]
Sign = Literal["positive", "negative"]  # the sign that means closing or settling
Role = Literal[
    "ignore", "time", "section", "drive", "point", "kind", "unit",
    "total", "increment", "elevation", "length", "initial", "temperature", "x", "y", "z",
    "face_distance", "face_chainage", "section_chainage", "chord_length", "stage", "event", "note",
    "year", "month", "day", "hour", "minute", "day_number",
]  # fmt: skip


def _check_encoding(name: str) -> str:
    try:
        b"a".decode(codecs.lookup(name).name, "ignore")
    except LookupError:
        raise ValueError(
            say("'{name}' is not an encoding. Use utf-8, gb18030, cp932 or cp1252.", name=name)
        ) from None
    return name


def _check_time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        likely = suggestion(name, available_timezones()) or say(" Use a name such as 'Asia/Shanghai'.")
        raise ValueError(say("'{name}' is not a time zone.{likely}", name=name, likely=likely)) from None
    return name


TimeZoneName = Annotated[str, AfterValidator(_check_time_zone)]


def _text_as_table(key: str) -> BeforeValidator:
    """Return a validator that reads a bare text as a table with this one key: "time" as {role = "time"}."""

    def expand(given: Any) -> Any:
        return {key: given} if isinstance(given, str) else given

    return BeforeValidator(expand)


class ColumnUse(SettingsTable):
    """What one column of a file holds, as a profile or a person states it."""

    role: Role
    point: str | None = None
    kind: KindName | None = None
    section: str | None = None
    unit: Unit | Literal["in", "ft", "um", "0.1mm", "0.01mm"] | None = None


class PointUse(SettingsTable):
    """Which of the site's points an instrument's point or channel is, and what it measures."""

    point: str | None = None
    section: str | None = None
    kind: KindName | Literal["target"] | None = None  # a target serves only as the end of a chord
    role: Literal["total", "increment", "elevation", "length"] = "total"  # of a logger's channel


class Profile(SettingsTable):
    """One table of [profiles]: how to read the files that it matches. See docs/file-formats.md."""

    files: str | None = None  # a pattern; matching files use this profile unasked
    headings: tuple[str, ...] = ()  # so does a table with these headings, whatever its file is called
    timezone: TimeZoneName | None = None
    sheets: str = "*"  # a pattern for the names of the sheets to read
    encoding: Annotated[str, AfterValidator(_check_encoding)] | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    unit: Unit | None = None
    raw_unit: Unit | None = None  # of elevations, lengths and coordinates
    sign: Sign | None = None
    convergence_sign: Sign | None = None
    section: str | None = None
    drive: str | None = None
    kind: KindName | None = None
    tape_corrected: bool = False  # tape lengths are already corrected for temperature
    header_row: Annotated[int, Field(ge=0)] | None = None  # 0: the file has no headings
    columns: dict[str, Annotated[ColumnUse, _text_as_table("role")]] = Field(default_factory=dict)
    points: dict[str, Annotated[PointUse, _text_as_table("point")]] = Field(default_factory=dict)
    chords: dict[str, tuple[str, str]] = Field(default_factory=dict)  # the targets at each chord's ends
