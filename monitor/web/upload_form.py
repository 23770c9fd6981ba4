"""The fields of the upload page: their words, and what a person has put in them."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from itertools import count, takewhile

from pydantic import ValidationError
from werkzeug.datastructures import MultiDict

from monitor.ingest.account import Headings
from monitor.ingest.cells.sheet import column_letter
from monitor.kinds import KINDS
from monitor.phrases import Phrase, say, term, verbatim
from monitor.project.importing.options import Attendance, ImportOptions
from monitor.settings.profile import ColumnUse, Profile

_UNITS = {"mm": say("Millimetres"), "cm": say("Centimetres"), "m": say("Metres")}
_SIGNS = {"positive": say("Positive numbers"), "negative": say("Negative numbers")}
KIND_WORDS: dict[str, Phrase] = {kind: term(kind) for kind in KINDS}
ROLE_WORDS = {  # the usual ones first
    "total": say("Total movement since the zero reading"),
    "increment": say("Change since the reading before"),
    "elevation": say("Elevation of a point"),
    "length": say("Measured length of a chord"),
    "ignore": say("Nothing to store"),
    "time": say("Date or time"),
    "section": say("Name or chainage of the section"),
    "point": say("Name of the point"),
    "drive": say("Name of the drive"),
    "kind": say("What is measured"),
    "unit": say("Unit of the row"),
    "initial": say("Zero reading"),
    "temperature": say("Temperature of the tape"),
    "x": say("X coordinate"),
    "y": say("Y coordinate"),
    "z": say("Z coordinate"),
    "face_distance": say("Distance to the face"),
    "face_chainage": say("Chainage of the face"),
    "section_chainage": say("Surveyed chainage of the section"),
    "chord_length": say("Length of the chord, for the record only"),
    "stage": say("Stage of the excavation"),
    "event": say("Event on site"),
    "note": say("Note on the event"),
    "year": say("Year of the date"),
    "month": say("Month of the date"),
    "day": say("Day of the month"),
    "hour": say("Hour of the day"),
    "minute": say("Minute of the hour"),
    "day_number": say("Days since day 0"),
}


@dataclass(frozen=True)
class Control:
    """A choice about the whole file. Without `choices` it is typed, in a box of this type."""

    label: Phrase
    choices: dict[str, Phrase] = field(default_factory=dict)
    type: str = "text"


_OVERRIDES = {
    "section": Control(say("Section, if the file names none")),
    "drive": Control(say("Drive, if the file names none")),
    "unit": Control(say("Unit of the movements"), _UNITS),
    "raw_unit": Control(say("Unit of elevations, lengths and coordinates"), _UNITS),
    "sign": Control(say("Settling and closing are written as"), _SIGNS),
    "convergence_sign": Control(say("Closing chords are written as"), _SIGNS),
    "kind": Control(say("What the points measure"), KIND_WORDS),
    "date_order": Control(
        say("Dates are written as"),
        {"dmy": say("Day, month, year"), "mdy": say("Month, day, year"), "ymd": say("Year, month, day")},
    ),
    "decimal": Control(
        say("Decimals are written with"),
        {"point": say("A point, as in 1.5"), "comma": say("A comma, as in 1,5")},
    ),
    "encoding": Control(
        say("Encoding of the text"),
        {
            "utf-8": say("Any language (UTF-8)"),
            "gb18030": say("Simplified Chinese"),
            "big5": say("Traditional Chinese"),
            "cp932": say("Japanese"),
            "cp949": say("Korean"),
            "cp1252": say("Western European"),
            "cp1250": say("Central European"),
            "cp1251": say("Cyrillic"),
            "cp1253": say("Greek"),
        },
    ),
}
_TIMES = {
    "time": Control(say("Time of the readings, if the file has none"), type="datetime-local"),
    "start": Control(say("Day 0, if the file counts days"), type="datetime-local"),
}
_PROFILE = say("Import profile")
_ACCEPT = Control(say("Accept what differs from the stored readings"), type="checkbox")
_USE_KEYS = ("role", "kind", "point")

ColumnFields = dict[str, dict[str, str]]  # by letter, and then by role, kind or point


@dataclass(frozen=True)
class Choices:
    """What stands in the form, whether or not it can be used. Empty fields are left out."""

    fields: dict[str, str] = field(default_factory=dict)
    columns: dict[Headings, ColumnFields] = field(default_factory=dict)

    @classmethod
    def of_form(cls, form: MultiDict[str, str]) -> "Choices":
        """Each layout's fields are numbered: `heading-0` for each heading, and `role-0-B` for a role."""

        def given(names: dict[str, str]) -> dict[str, str]:
            return {key: text for key, name in names.items() if (text := form.get(name, "").strip())}

        columns = {}
        for number in takewhile(lambda number: f"heading-{number}" in form, count()):
            headings = tuple(form.getlist(f"heading-{number}"))
            columns[headings] = {
                letter: use
                for letter in map(column_letter, range(len(headings)))
                if (use := given({key: f"{key}-{number}-{letter}" for key in _USE_KEYS}))
            }
        fields = given({key: key for key in (*_OVERRIDES, *_TIMES, "profile", "accept")})
        return cls(fields, {headings: uses for headings, uses in columns.items() if uses})

    @classmethod
    def of_options(cls, options: ImportOptions) -> "Choices":
        """Return the form that reads a file as these options did."""
        times = {"time": options.time, "start": options.start}
        fields = {key: _for_a_time_box(text) for key, text in times.items() if text}
        fields |= {
            key: text for key, text in {**options.overrides, "profile": options.profile}.items() if text
        }
        columns = {
            headings: {letter: use.model_dump(exclude_none=True) for letter, use in uses.items()}
            for headings, uses in options.answers.items()
        }
        return cls(fields, columns)

    @property
    def digest(self) -> str:
        """This shows whether what is confirmed is what was previewed."""
        given = json.dumps([self.fields, sorted(self.columns.items())], sort_keys=True)
        return hashlib.sha256(given.encode()).hexdigest()[:16]

    def controls(self, profiles: list[str]) -> dict[str, Control]:
        """Return the controls by their names, each able to show the value that it has."""
        found = _OVERRIDES | _TIMES | {"accept": _ACCEPT}
        if profiles or "profile" in self.fields:
            found["profile"] = Control(_PROFILE, {name: verbatim(name) for name in profiles})
        for key, text in self.fields.items():
            own = found[key]
            if own.choices and text not in own.choices:
                found[key] = Control(own.label, own.choices | {text: verbatim(text)})
            elif key in _TIMES and not re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d", text):
                found[key] = Control(own.label)
        return found

    def options(self) -> tuple[ImportOptions, list[Phrase]]:
        """Return the options that can be used, and what is wrong with the others."""
        overrides, answers, faults = {}, dict[Headings, dict[str, ColumnUse]](), []
        for key in (key for key in _OVERRIDES if key in self.fields):
            try:
                Profile.model_validate({key: self.fields[key]})
                overrides[key] = self.fields[key]
            except ValidationError:
                faults.append(say("{label}: choose from the list.", label=_OVERRIDES[key].label))
        for headings, uses in self.columns.items():
            for letter, use in uses.items():
                try:
                    checked = ColumnUse.model_validate(use)
                    answers.setdefault(headings, {})[letter] = checked
                except ValidationError:
                    faults.append(say("Column {letter}: choose from the list what it holds.", letter=letter))
        options = ImportOptions(
            self.fields.get("profile"),
            self.fields.get("time"),
            self.fields.get("start"),
            accept="accept" in self.fields,
            overrides=overrides,
            answers=answers,
            attendance=Attendance.PERSON,
        )
        return options, faults


def _for_a_time_box(text: str) -> str:
    """A browser's box takes only a date with hours and minutes. Any other time is shown as text."""
    found = re.fullmatch(r"(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(?::00)?)?", text.strip())
    return f"{found[1]}T{found[2] or '00:00'}" if found else text
