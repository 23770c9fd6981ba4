"""Which earlier sections set each section's prior, and so what its result depends on."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.measurements.sections import Section

# The ranks, by likeness, of the sections that count. The near ones show the ground. The far ones stand for
# the rest of the zone, and are old enough to have shown its slow movement.
NEAR_RANKS, FAR_RANKS = tuple(range(7)), (9, 13, 18)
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
        self._drive = np.array([wall.drive for wall in self._walls], object)
        self._ground = np.array([wall.ground_name for wall in self._walls], object)

    def task_for(self, index: int, time_d: float) -> AnalysisTask:
        """Return one of `sections` as the site knew it at a moment, with its weighted neighbours."""
        section, wall = self.sections[index].until(time_d), self.sections[index].wall_part
        if wall is None or (known_wall := section.wall_part) is None:
            return AnalysisTask(section, [])
        return AnalysisTask(section, self._neighbours(wall, self._wall_index[wall], known_wall.last_d))

    def all_tasks(self, time_d: float) -> list[AnalysisTask]:
        """Return every section that had been read by a moment, as it was then and with its neighbours."""
        return [
            self.task_for(index, time_d)
            for index, section in enumerate(self.sections)
            if section.first_d <= time_d
        ]

    def neighbours_of_new(self, section: Section) -> list[Neighbour]:
        """Return the neighbours that a section would have, if it were first read after all the others."""
        return self._neighbours(section, len(self._walls), math.inf)

    def _neighbours(self, wall: Section, index: int, time_d: float) -> list[Neighbour]:
        """Return the walls before an index that are most like one, as known at a moment (eq. 12)."""
        earlier = np.arange(index - 1, max(index - MOST_CANDIDATES, 0) - 1, -1)
        spans = np.abs(self._chainage_m[earlier] - np.array(wall.chainage_m, float)) / wall.span_m
        spans = np.where(np.isnan(spans), index - earlier, spans)  # without chainages, a span a section
        likeness = np.exp(-spans / hyper.NEIGHBOUR_REACH_SPANS)
        likeness *= np.where(self._ground[earlier] == wall.ground_name, 1, hyper.UNLIKE_WEIGHT)
        likeness *= np.where(self._drive[earlier] == wall.drive, 1, hyper.UNLIKE_WEIGHT)
        ranks = np.array([rank for rank in NEAR_RANKS + FAR_RANKS if rank < len(earlier)], int)
        best = np.argsort(-likeness, kind="stable")[ranks]
        weights = likeness[best] * np.where(
            ranks < len(NEAR_RANKS), hyper.NEIGHBOUR_DECAY**ranks, hyper.FAR_WEIGHT
        )
        return [
            Neighbour(weight, self._walls[other].until(time_d))
            for weight, other in zip(weights.tolist(), earlier[best].tolist(), strict=True)
            if weight >= LEAST_WEIGHT
        ]


def _reading_order(section: Section) -> tuple[float, str, str]:
    return section.first_d, section.drive, section.name
