"""What a rule says: one finding, or a level at every reading."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.hysteresis import latched
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase
from monitor.terms import Level


@dataclass(frozen=True)
class Subject:
    """At most one alert is open for each."""

    rule: str
    section_id: int | None
    point_id: int | None = None
    file_name: str = ""


@dataclass(frozen=True)
class Finding:
    subject: Subject
    time_d: float
    level: Level
    reason: Phrase


@dataclass(frozen=True)
class History:
    """The level at each reading, from the readings up to it."""

    subject: Subject
    time_d: FloatArray
    level: NDArray[np.int_]
    reason: Callable[[int], Phrase]

    def finding(self, index: int) -> Finding:
        return Finding(
            self.subject, float(self.time_d[index]), Level(int(self.level[index])), self.reason(index)
        )


def graded(measure: FloatArray, thresholds: Mapping[Level, float], clear_share: float) -> NDArray[np.int_]:
    """Levels with hysteresis: each holds until the measure falls below `clear_share` of its threshold."""
    levels = np.zeros(len(measure), int)
    for level, threshold in sorted(thresholds.items()):
        raised = measure >= threshold * (1 - 1e-9)
        if raised.any():
            levels[latched(raised, measure >= threshold * clear_share)] = level
    return levels
