"""Which earlier sections each section learns from, and so what its result depends on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.analysis.data import Section

MOST_TEACHERS = 10
LOOK_BACK = 200  # sections
NEAR_SPANS = 8.0  # a teacher this far away counts half
OTHER_GROUND = 0.2
OTHER_DRIVE = 0.5


@dataclass(frozen=True)
class Task:
    """Everything that one section's result depends on, apart from the options.

    The teachers are as they were known at the section's last reading. So a forecast never looks ahead, and
    it changes only when the section is read again or something is corrected.
    """

    section: Section
    teachers: list[tuple[float, Section]]

    def fingerprint(self, salt: str) -> str:
        parts = [
            salt.encode(),
            self.section.fingerprint,
            *(teacher.fingerprint for _, teacher in self.teachers),
        ]
        return hashlib.blake2b(b"".join(parts), digest_size=16).hexdigest()


class Tunnel:
    """All the sections, in the order in which they were first read."""

    def __init__(self, sections: Sequence[Section]) -> None:
        self.sections = sorted(sections, key=lambda section: (section.first_d, section.drive, section.name))
        self._chainage_m = np.array([section.chainage_m for section in self.sections], float)
        self._drive = _codes([section.drive for section in self.sections])
        self._ground = _codes([section.ground.grade or section.zone for section in self.sections])

    def task(self, index: int, time_d: float) -> Task:
        """The task of one section as the site knew it at a moment."""
        section, earlier = (
            self.sections[index].until(time_d),
            np.arange(index - 1, max(index - LOOK_BACK, 0) - 1, -1),
        )
        spans = np.abs(self._chainage_m[earlier] - self._chainage_m[index]) / section.span_m
        weights = 1 / (1 + np.where(np.isnan(spans), index - earlier, spans) / NEAR_SPANS)
        weights *= np.where(self._ground[earlier] == self._ground[index], 1, OTHER_GROUND)
        weights *= np.where(self._drive[earlier] == self._drive[index], 1, OTHER_DRIVE)
        best = np.argsort(-weights, kind="stable")[:MOST_TEACHERS]
        chosen = zip(weights[best].tolist(), earlier[best].tolist(), strict=True)
        return Task(
            section, [(weight, self.sections[other].until(section.last_d)) for weight, other in chosen]
        )

    def tasks(self, time_d: float) -> list[Task]:
        return [
            self.task(index, time_d)
            for index, section in enumerate(self.sections)
            if section.first_d <= time_d
        ]


def _codes(labels: list[str | None]) -> np.ndarray:
    known: dict[str | None, int] = {}
    return np.array([known.setdefault(label, len(known)) for label in labels])
