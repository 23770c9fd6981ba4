"""How a file is to be imported, and who is there to hear about it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from monitor.ingest.context import Answers
from monitor.settings.profile import ColumnUse


class Attendance(Enum):
    """Who reads the summary of an import. The less is read, the more is raised as an alert."""

    PERSON = auto()  # at a terminal or on the page
    SCRIPT = auto()  # it gets the summary and an exit status, and may pass them on
    NOBODY = auto()  # the inbox, and loggers


@dataclass(frozen=True)
class ImportOptions:
    """The options of `monitor import`, and a person's answers."""

    profile: str | None = None
    time: str | None = None
    start: str | None = None
    strict: bool = False
    dry_run: bool = False
    accept: bool = False  # store what the gate would hold
    overrides: Mapping[str, str] = field(default_factory=dict)  # keys of a profile
    answers: Answers = field(default_factory=dict)
    waits_for_answers: bool = False  # store nothing while any question is open
    attendance: Attendance = Attendance.SCRIPT

    def choices_json(self) -> str:
        """Return what says how the file is read, so that it can be read in the same way again."""
        answers = [
            [headings, {letter: use.model_dump(exclude_none=True) for letter, use in uses.items()}]
            for headings, uses in self.answers.items()
        ]
        given = {"profile": self.profile, "time": self.time, "start": self.start}
        return json.dumps(given | {"overrides": dict(self.overrides), "answers": answers})

    @classmethod
    def of_choices(cls, stored: str) -> "ImportOptions":
        """Return the options that `choices_json` kept."""
        given = json.loads(stored)
        answers = {
            tuple(headings): {letter: ColumnUse.model_validate(use) for letter, use in uses.items()}
            for headings, uses in given["answers"]
        }
        return cls(**given | {"answers": answers})
