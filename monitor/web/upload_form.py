"""The fields of the upload page: their labels, and what a person has put in them."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from itertools import count, takewhile

from pydantic import ValidationError
from werkzeug.datastructures import MultiDict

from monitor.ingest.cells.sheet import column_letter
from monitor.ingest.outcomes import Headings
from monitor.kinds import KINDS
from monitor.phrases import Phrase, say, term, verbatim
from monitor.project.importing.options import Audience, ImportOptions
from monitor.settings.profile import ColumnUse, Profile

_UNIT_LABELS = {"mm": say("Millimetres"), "cm": say("Centimetres"), "m": say("Metres")}
_SIGN_LABELS = {"positive": say("Positive numbers"), "negative": say("Negative numbers")}
KIND_LABELS: dict[str, Phrase] = {kind: term(kind) for kind in KINDS}
ROLE_LABELS = {  # the usual ones first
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
class UploadControl:
    """A field about the whole file. With `choices` it is a list, and otherwise an input of `input_type`."""

    label: Phrase
    choices: dict[str, Phrase] = field(default_factory=dict)
    input_type: str = "text"


# Each of these overrides the key of the same name in the import profile.
_PROFILE_CONTROLS = {
    "section": UploadControl(say("Section, if the file names none")),
    "drive": UploadControl(say("Drive, if the file names none")),
    "unit": UploadControl(say("Unit of the movements"), _UNIT_LABELS),
    "raw_unit": UploadControl(say("Unit of elevations, lengths and coordinates"), _UNIT_LABELS),
    "sign": UploadControl(say("Settling and closing are written as"), _SIGN_LABELS),
    "convergence_sign": UploadControl(say("Closing chords are written as"), _SIGN_LABELS),
    "kind": UploadControl(say("What the points measure"), KIND_LABELS),
    "date_order": UploadControl(
        say("Dates are written as"),
        {"dmy": say("Day, month, year"), "mdy": say("Month, day, year"), "ymd": say("Year, month, day")},
    ),
    "decimal": UploadControl(
        say("Decimals are written with"),
        {"point": say("A point, as in 1.5"), "comma": say("A comma, as in 1,5")},
    ),
    "encoding": UploadControl(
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
_TIME_CONTROLS = {
    "time": UploadControl(say("Time of the readings, if the file has none"), input_type="datetime-local"),
    "start": UploadControl(say("Day 0, if the file counts days"), input_type="datetime-local"),
}
_PROFILE_LABEL = say("Import profile")
_ACCEPT_CONTROL = UploadControl(say("Accept what differs from the stored readings"), input_type="checkbox")
_COLUMN_KEYS = ("role", "kind", "point")

ColumnFields = dict[str, dict[str, str]]  # by letter, and then by role, kind or point


@dataclass(frozen=True)
class UploadAnswers:
    """What a person has put in the form, whether or not it can be used. Empty fields are left out."""

    fields: dict[str, str] = field(default_factory=dict)
    columns: dict[Headings, ColumnFields] = field(default_factory=dict)

    @classmethod
    def from_form(cls, form: MultiDict[str, str]) -> "UploadAnswers":
        """Read the answers from a form.

        Each layout's fields are numbered: `heading-0` for each of its headings, and `role-0-B` for the role
        of its column B.
        """

        def filled_in(names: dict[str, str]) -> dict[str, str]:
            return {key: text for key, name in names.items() if (text := form.get(name, "").strip())}

        columns = {}
        for number in takewhile(lambda number: f"heading-{number}" in form, count()):
            headings = tuple(form.getlist(f"heading-{number}"))
            columns[headings] = {
                letter: use
                for letter in map(column_letter, range(len(headings)))
                if (use := filled_in({key: f"{key}-{number}-{letter}" for key in _COLUMN_KEYS}))
            }
        fields = filled_in({key: key for key in (*_PROFILE_CONTROLS, *_TIME_CONTROLS, "profile", "accept")})
        return cls(fields, {headings: uses for headings, uses in columns.items() if uses})

    @classmethod
    def from_options(cls, options: ImportOptions) -> "UploadAnswers":
        """Return the answers that read a file as these options did."""
        times = {"time": options.time, "start": options.start}
        fields = {key: _as_datetime_local(text) for key, text in times.items() if text}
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
        """A digest of the answers, which shows whether what is confirmed is what was previewed."""
        text = json.dumps([self.fields, sorted(self.columns.items())], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def controls(self, profile_names: list[str]) -> dict[str, UploadControl]:
        """Return the controls by their names, each able to show the value that it has."""
        controls = _PROFILE_CONTROLS | _TIME_CONTROLS | {"accept": _ACCEPT_CONTROL}
        if profile_names or "profile" in self.fields:
            controls["profile"] = UploadControl(
                _PROFILE_LABEL, {name: verbatim(name) for name in profile_names}
            )
        for key, text in self.fields.items():
            control = controls[key]
            if control.choices and text not in control.choices:
                controls[key] = UploadControl(control.label, control.choices | {text: verbatim(text)})
            elif key in _TIME_CONTROLS and not re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d", text):
                controls[key] = UploadControl(control.label)
        return controls

    def to_options(self) -> tuple[ImportOptions, list[Phrase]]:
        """Return the options that can be used, and what is wrong with the others."""
        overrides, answers, errors = {}, dict[Headings, dict[str, ColumnUse]](), []
        for key in (key for key in _PROFILE_CONTROLS if key in self.fields):
            try:
                Profile.model_validate({key: self.fields[key]})
                overrides[key] = self.fields[key]
            except ValidationError:
                errors.append(say("{label}: choose from the list.", label=_PROFILE_CONTROLS[key].label))
        for headings, uses in self.columns.items():
            for letter, use in uses.items():
                try:
                    column_use = ColumnUse.model_validate(use)
                    answers.setdefault(headings, {})[letter] = column_use
                except ValidationError:
                    errors.append(say("Column {letter}: choose from the list what it holds.", letter=letter))
        options = ImportOptions(
            self.fields.get("profile"),
            self.fields.get("time"),
            self.fields.get("start"),
            accept="accept" in self.fields,
            overrides=overrides,
            answers=answers,
            audience=Audience.PERSON,
        )
        return options, errors


def _as_datetime_local(text: str) -> str:
    """Return a time as a datetime-local input takes it, or unchanged if it cannot be written so."""
    match = re.fullmatch(r"(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(?::00)?)?", text.strip())
    return f"{match[1]}T{match[2] or '00:00'}" if match else text
