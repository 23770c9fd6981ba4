"""What a rule returns: a level at every reading, from which single findings are taken."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.terms import Level


@dataclass(frozen=True)
class Subject:
    """A rule and what it is applied to. At most one alert is open for each subject."""

    rule: str
    section_id: int | None
    point_id: int | None = None  # None for a whole section
    source_name: str = ""  # the name of the file, recipient or job, where there is no section

    @property
    def incident_key(self) -> "Subject":
        """The key that all alerts of one incident share: the section alone, or else the subject itself."""
        return self if self.section_id is None else Subject("", self.section_id)


@dataclass(frozen=True)
class Finding:
    """The level that a rule gives a subject at one time, with its reason."""

    subject: Subject
    time_d: float
    level: Level
    reason: Phrase
    disproves_alarm: bool = False  # the readings behind an alarm were wrong, so it needs no acknowledgement
    is_worse: bool = False  # much worse than before, at the same level

    def caused_by(self, cause: Phrase, time_d: float) -> "Finding":
        """Return this finding as the result of an edit at `time_d`, such as a change of settings."""
        return replace(self, time_d=time_d, reason=say("{cause} {told}", cause=cause, told=self.reason))


@dataclass(frozen=True)
class LevelHistory:
    """A subject's level at each reading, from the readings up to that one.

    With a level for every reading, a threshold that is crossed inside one import is not missed. A rule that
    rests on the fit knows only the latest level, and uses `LevelHistory.latest`.
    """

    subject: Subject
    time_d: FloatArray  # exact copies of readings' times, ascending: they are matched by equality
    level: NDArray[np.int_]  # one for each time
    reason: Callable[[int], Phrase]  # by the reading's index; a function, because few reasons are ever shown
    severity: NDArray[np.int_] | None = None  # within a level; see `grading.severity_grades`

    def __post_init__(self) -> None:
        if len(self.level) != len(self.time_d):
            raise ValueError(f"Rule {self.subject.rule!r} must give one level for each time.")

    @classmethod
    def latest(cls, subject: Subject, time_d: float, level: Level, reason: Phrase) -> "LevelHistory":
        """Return a history of one entry. `time_d` is the time of the subject's last reading."""
        return cls(subject, np.array([time_d]), np.array([level]), lambda _: reason)

    def worsening_indices(self) -> set[int]:
        """Return the readings that are more severe than any since their warning or alarm was raised."""
        indices: set[int] = set()
        if self.severity is None or not self.severity.any():
            return indices
        previous_level, highest_severity = 0, 0
        entries = zip(self.level.tolist(), self.severity.tolist(), strict=True)
        for index, (level, severity) in enumerate(entries):
            if Level.WARNING <= level <= previous_level and severity > highest_severity:
                indices.add(index)
            highest_severity = severity if level > previous_level else max(highest_severity, severity)
            previous_level = level
        return indices

    def finding(self, index: int) -> Finding:
        """Return the finding at one reading."""
        level = Level(int(self.level[index]))
        return Finding(self.subject, float(self.time_d[index]), level, self.reason(index))
