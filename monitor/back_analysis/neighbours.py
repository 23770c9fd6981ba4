"""Which earlier sections set each section's prior, and so what its result depends on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.measurements.sections import Section

MOST_NEIGHBOURS = 8  # further ones would weigh under a tenth of the first
MOST_CANDIDATES = 200  # only so many earlier sections are searched, to keep a long tunnel fast
LEAST_WEIGHT = 0.01  # a neighbour that weighs less changes nothing


class Neighbour(NamedTuple):
    """An earlier section's points on the wall, with its weight in the prior."""

    weight: float
    section: Section


@dataclass(frozen=True)
class AnalysisTask:
    """A section with its neighbours: everything that its result depends on, apart from the options.

    The neighbours are as they were known at the section's last reading. So a forecast never looks ahead, and
    it changes only when the section is read again, has a new event, or something is corrected.
    """

    section: Section
    neighbours: list[Neighbour]

    def fingerprint(self, salt: str) -> str:
        """Return a digest that changes whenever the result could."""
        parts = [salt.encode(), self.section.fingerprint]
        parts += [f"{weight:.6f}".encode() + section.fingerprint for weight, section in self.neighbours]
        return hashlib.blake2b(b"".join(parts), digest_size=16).hexdigest()


class SectionSequence:
    """All the sections of a site, in the order in which they were first read. It finds their neighbours."""

    def __init__(self, sections: Sequence[Section]) -> None:
        self.sections = sorted(sections, key=_reading_order)
        # A point off the wall may be read long before the face arrives, so the walls have their own order.
        self._walls = sorted(filter(None, (section.wall_part for section in sections)), key=_reading_order)
        self._wall_index = {wall: index for index, wall in enumerate(self._walls)}
        self._chainage_m = np.array([wall.chainage_m for wall in self._walls], float)
        self._drive = _integer_codes([wall.drive for wall in self._walls])
        self._ground = _integer_codes([wall.ground_name for wall in self._walls])

    def task_for(self, index: int, time_d: float) -> AnalysisTask:
        """Return one of `sections` as the site knew it at a moment, with its weighted neighbours."""
        section, wall = self.sections[index].until(time_d), self.sections[index].wall_part
        if wall is None or (known_wall := section.wall_part) is None:
            return AnalysisTask(section, [])
        return AnalysisTask(section, self._neighbours(self._wall_index[wall], known_wall.last_d))

    def all_tasks(self, time_d: float) -> list[AnalysisTask]:
        """Return every section that had been read by a moment, as it was then and with its neighbours."""
        return [
            self.task_for(index, time_d)
            for index, section in enumerate(self.sections)
            if section.first_d <= time_d
        ]

    def _neighbours(self, index: int, time_d: float) -> list[Neighbour]:
        """Return the earlier walls that are most like one, as known at a moment, with weights (eq. 12)."""
        earlier = np.arange(index - 1, max(index - MOST_CANDIDATES, 0) - 1, -1)
        spans = np.abs(self._chainage_m[earlier] - self._chainage_m[index]) / self._walls[index].span_m
        spans = np.where(np.isnan(spans), index - earlier, spans)  # without chainages, a span a section
        likeness = np.exp(-spans / hyper.NEIGHBOUR_REACH_SPANS)
        likeness *= np.where(self._ground[earlier] == self._ground[index], 1, hyper.UNLIKE_WEIGHT)
        likeness *= np.where(self._drive[earlier] == self._drive[index], 1, hyper.UNLIKE_WEIGHT)
        best = np.argsort(-likeness, kind="stable")[:MOST_NEIGHBOURS]
        weights = likeness[best] * hyper.NEIGHBOUR_DECAY ** np.arange(len(best))
        return [
            Neighbour(weight, self._walls[other].until(time_d))
            for weight, other in zip(weights.tolist(), earlier[best].tolist(), strict=True)
            if weight >= LEAST_WEIGHT
        ]


def _reading_order(section: Section) -> tuple[float, str, str]:
    return section.first_d, section.drive, section.name


def _integer_codes(labels: list[str | None]) -> np.ndarray:
    """Return a number for each label, the same for equal labels."""
    codes: dict[str | None, int] = {}
    return np.array([codes.setdefault(label, len(codes)) for label in labels])
