"""What a rule says: one finding, or a level at every reading."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.hysteresis import Flags, latched
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.terms import Level


@dataclass(frozen=True)
class Subject:
    """At most one alert is open for each."""

    rule: str
    section_id: int | None
    point_id: int | None = None
    file_name: str = ""

    @property
    def place(self) -> "Subject":
        """The section with no rule or point; or the subject itself, where it has no section."""
        return self if self.section_id is None else Subject("", self.section_id)


@dataclass(frozen=True)
class Finding:
    subject: Subject
    time_d: float
    level: Level
    reason: Phrase
    disproves_alarm: bool = False  # the readings behind an alarm were wrong, so it awaits nobody
    is_worse: bool = False  # much worse than before, at the same level

    def caused_by(self, cause: Phrase, time_d: float) -> "Finding":
        """Return the finding as the result of a change that was made at another time than its reading."""
        return replace(self, time_d=time_d, reason=say("{cause} {told}", cause=cause, told=self.reason))


@dataclass(frozen=True)
class History:
    """The level at each reading, from the readings up to it. A rule on the analysis has only the latest."""

    subject: Subject
    time_d: FloatArray
    level: NDArray[np.int_]
    reason: Callable[[int], Phrase]
    stage: NDArray[np.int_] | None = None  # of severity; reaching a new one is news, even at the same level

    @classmethod
    def latest(cls, subject: Subject, time_d: float, level: Level, reason: Phrase) -> "History":
        """Return a history of one entry."""
        return cls(subject, np.array([time_d]), np.array([level]), lambda _: reason)

    def worsenings(self) -> set[int]:
        """Return the readings that reach a higher stage than any since their warning or alarm was raised."""
        found, before, highest = set[int](), 0, 0
        if self.stage is not None and self.stage.any():
            for index, (level, stage) in enumerate(
                zip(self.level.tolist(), self.stage.tolist(), strict=True)
            ):
                if Level.WARNING <= level <= before and stage > highest:
                    found.add(index)
                before, highest = level, stage if level > before else max(highest, stage)
        return found

    def finding(self, index: int) -> Finding:
        return Finding(
            self.subject, float(self.time_d[index]), Level(int(self.level[index])), self.reason(index)
        )


def graded(
    measure: FloatArray, thresholds: Mapping[Level, float], clear_share: float, blunder: Flags | bool = False
) -> NDArray[np.int_]:
    """Return levels with hysteresis: each holds until the measure falls below `clear_share` of its threshold.

    A blunder has the level that it earns, and neither starts nor ends a hold.
    """
    levels, sound = np.zeros(len(measure), int), np.logical_not(blunder)
    for level, threshold in sorted(thresholds.items()):
        raised = measure >= threshold * (1 - 1e-9)
        if raised.any():
            levels[raised | latched(raised & sound, (measure >= threshold * clear_share) | blunder)] = level
    return levels


def stages(alarm_share: FloatArray, factor: float) -> NDArray[np.int_]:
    """Return 0 below the alarm's threshold, 1 from there, and one more for each further `factor`."""
    return np.where(alarm_share < 1, 0, 1 + np.log(np.maximum(alarm_share, 1)) // np.log(factor)).astype(int)


def held_for_a_second_reading(history: History, blunder: Flags | None = None) -> History:
    """Hold each level for one more reading, so that no single wrong reading can end it.

    The level of a blunder is not held, because the readings that took it back have already outvoted it.
    """
    earned, index = history.level, np.arange(len(history.level))
    if not earned.any():
        return history
    sound = index if blunder is None else np.where(blunder, 0, index)
    before = np.append(0, np.maximum.accumulate(sound)[:-1])

    def reason(at: int) -> Phrase:
        if earned[at] >= earned[before[at]]:
            return history.reason(at)
        return say(
            "{told} The level stands until two readings in a row show less.", told=history.reason(before[at])
        )

    return replace(history, level=np.maximum(earned, earned[before]), reason=reason)
