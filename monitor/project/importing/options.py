"""How a file is to be imported, and who is there to hear about it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from monitor.ingest.context import Answers
from monitor.settings.profile import ColumnUse


class Audience(Enum):
    """Who reads the summary of an import. The less is read, the more is raised as an alert."""

    PERSON = auto()  # at a terminal or on the page
    SCRIPT = auto()  # it gets the summary and an exit status, and may pass them on
    NOBODY = auto()  # the inbox, and loggers


@dataclass(frozen=True)
class ImportOptions:
    """The options of `monitor import`, and a person's answers."""

    profile: str | None = None  # the name of one in site.toml
    time: str | None = None  # of the readings, for a file that gives none
    start: str | None = None  # day 0 of a file that has day numbers
    strict: bool = False  # store nothing if any row is held
    dry_run: bool = False
    accept: bool = False  # store what the checks against the record would hold
    overrides: Mapping[str, str] = field(default_factory=dict)  # keys of a profile
    answers: Answers = field(default_factory=dict)  # what a person said that each column is
    waits_for_answers: bool = False  # store nothing while any question is open
    audience: Audience = Audience.SCRIPT
    may_be_unfinished: bool = False  # another program may still be writing the file, as in the inbox

    def choices_json(self) -> str:
        """Return the options that say how the file is read, as JSON, so that it can be read so again."""
        answers = [
            [headings, {letter: use.model_dump(exclude_none=True) for letter, use in uses.items()}]
            for headings, uses in self.answers.items()
        ]
        choices = {"profile": self.profile, "time": self.time, "start": self.start}
        return json.dumps(choices | {"overrides": dict(self.overrides), "answers": answers})

    @classmethod
    def from_choices_json(cls, stored: str) -> "ImportOptions":
        """Return the options that `choices_json` kept."""
        choices = json.loads(stored)
        answers = {
            tuple(headings): {letter: ColumnUse.model_validate(use) for letter, use in uses.items()}
            for headings, uses in choices["answers"]
        }
        return cls(**choices | {"answers": answers})
