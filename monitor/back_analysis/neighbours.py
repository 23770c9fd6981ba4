"""Which earlier sections set each section's prior, and so what its result depends on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.measurements.sections import Section

MOST_NEIGHBOURS = 8  # further ones would weigh under a tenth of the first
LOOK_BACK = 200  # sections
LEAST_WEIGHT = 0.01


@dataclass(frozen=True)
class Task:
    """Everything that one section's result depends on, apart from the options.

    The neighbours are as they were known at the section's last reading. So a forecast never looks ahead, and
    it changes only when the section is read again, has a new event, or something is corrected.
    """

    section: Section
    neighbours: list[tuple[float, Section]]  # each with its weight

    def fingerprint(self, salt: str) -> str:
        """Return a digest that changes whenever the result could."""
        parts = [salt.encode(), self.section.fingerprint]
        parts += [f"{weight:.6f}".encode() + one.fingerprint for weight, one in self.neighbours]
        return hashlib.blake2b(b"".join(parts), digest_size=16).hexdigest()


class Tunnel:
    """All the sections, in the order in which they were first read."""

    def __init__(self, sections: Sequence[Section]) -> None:
        self.sections = sorted(sections, key=lambda section: (section.first_d, section.drive, section.name))
        self._chainage_m = np.array([section.chainage_m for section in self.sections], float)
        self._drive = _codes([section.drive for section in self.sections])
        self._ground = _codes([section.ground_name for section in self.sections])

    def task(self, index: int, time_d: float) -> Task:
        """Return one section as the site knew it at a moment, with its weighted neighbours (eq. 12)."""
        section = self.sections[index].until(time_d)
        earlier = np.arange(index - 1, max(index - LOOK_BACK, 0) - 1, -1)
        spans = np.abs(self._chainage_m[earlier] - self._chainage_m[index]) / section.span_m
        likeness = np.exp(-np.where(np.isnan(spans), index - earlier, spans) / hyper.NEIGHBOUR_REACH_SPANS)
        likeness *= np.where(self._ground[earlier] == self._ground[index], 1, hyper.UNLIKE_WEIGHT)
        likeness *= np.where(self._drive[earlier] == self._drive[index], 1, hyper.UNLIKE_WEIGHT)
        best = np.argsort(-likeness, kind="stable")[:MOST_NEIGHBOURS]
        weights = likeness[best] * hyper.NEIGHBOUR_DECAY ** np.arange(len(best))
        neighbours = [
            (weight, self.sections[other].until(section.last_d))
            for weight, other in zip(weights.tolist(), earlier[best].tolist(), strict=True)
            if weight >= LEAST_WEIGHT
        ]
        return Task(section, neighbours)

    def tasks(self, time_d: float) -> list[Task]:
        """Return the task of every section that had been read by a moment."""
        return [
            self.task(index, time_d)
            for index, section in enumerate(self.sections)
            if section.first_d <= time_d
        ]


def _codes(labels: list[str | None]) -> np.ndarray:
    known: dict[str | None, int] = {}
    return np.array([known.setdefault(label, len(known)) for label in labels])
