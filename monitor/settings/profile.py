"""An import profile: what a file does not say about itself."""

import codecs
from typing import TYPE_CHECKING, Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, Field

from monitor.errors import suggestion
from monitor.kinds import KINDS
from monitor.phrases import say
from monitor.settings.toml import Table

if TYPE_CHECKING:
    Kind = str
else:
    Kind = Literal[tuple(KINDS)]  # so that pydantic and the forms know the choices

Unit = Literal["mm", "cm", "m"]
Sign = Literal["positive", "negative"]  # the sign that means closing or settling
Role = Literal[
    "ignore", "time", "section", "drive", "point", "kind", "unit",
    "total", "increment", "elevation", "length", "initial", "temperature", "x", "y", "z",
    "face_distance", "face_chainage", "section_chainage", "chord_length", "stage", "event", "note",
    "year", "month", "day", "hour", "minute", "day_number",
]  # fmt: skip


def _known_encoding(name: str) -> str:
    try:
        b"a".decode(codecs.lookup(name).name, "ignore")
    except LookupError:
        raise ValueError(
            say("'{name}' is not an encoding. Use utf-8, gb18030, cp932 or cp1252.", name=name)
        ) from None
    return name


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        likely = suggestion(name, available_timezones()) or say(" Use a name such as 'Asia/Shanghai'.")
        raise ValueError(say("'{name}' is not a time zone.{likely}", name=name, likely=likely)) from None
    return name


ZoneName = Annotated[str, AfterValidator(_known_zone)]


def _as_table(key: str) -> BeforeValidator:
    def expanded(given: Any) -> Any:
        return {key: given} if isinstance(given, str) else given

    return BeforeValidator(expanded)


class ColumnUse(Table):
    role: Role
    point: str | None = None
    kind: Kind | None = None
    section: str | None = None
    unit: Unit | Literal["in", "ft", "um", "0.1mm", "0.01mm"] | None = None


class PointUse(Table):
    """What an instrument's point or channel is."""

    point: str | None = None
    section: str | None = None
    kind: Kind | Literal["target"] | None = None  # a target serves only as the end of a chord
    role: Literal["total", "increment", "elevation", "length"] = "total"  # of a logger's channel


class Profile(Table):
    files: str | None = None  # a pattern; matching files use this profile unasked
    headings: tuple[str, ...] = ()  # so does a table with these headings, whatever its file is called
    timezone: ZoneName | None = None
    sheets: str = "*"
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    unit: Unit | None = None
    raw_unit: Unit | None = None
    sign: Sign | None = None
    convergence_sign: Sign | None = None
    section: str | None = None
    drive: str | None = None
    kind: Kind | None = None
    tape_corrected: bool = False
    header_row: Annotated[int, Field(ge=0)] | None = None  # 0: the file has no headings
    columns: dict[str, Annotated[ColumnUse, _as_table("role")]] = Field(default_factory=dict)
    points: dict[str, Annotated[PointUse, _as_table("point")]] = Field(default_factory=dict)
    chords: dict[str, tuple[str, str]] = Field(default_factory=dict)
