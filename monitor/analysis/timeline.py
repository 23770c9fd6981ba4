"""The days on which a section's curves are worked out, with the excavation on each."""

from dataclasses import dataclass, replace

import numpy as np

from monitor.analysis.data import Section
from monitor.analysis.face import Excavation
from monitor.mechanics import FloatArray

AHEAD_D = np.array([0, 1, 2, 4, 7, 10, 14, 21, 30, 45, 60, 90, 130, 180, 365], float)
HORIZON_ROW = 8  # 30 days: as far as ground that is not slowing is forecast
FOR_EVER_D = 1e7
_APPROACH_RADII = np.array([-6, -3, -2, -1.3, -0.8, -0.4, 0, 0.25, 0.5, 1, 1.5, 2, 3, 5])
_MOST_KNOTS = 24


@dataclass(frozen=True)
class Timeline:
    """Arrays have a row a day and one column, so that they broadcast against a row of parameter draws."""

    origin_d: float  # when the face passed
    day: FloatArray  # since then; the last row is "for ever"
    face_m: FloatArray
    stages_m: tuple[FloatArray, ...]
    support_day: float | None  # the latest added support or ring closure
    radius_m: float
    now: int  # the row of the last reading

    @property
    def days(self) -> FloatArray:
        return self.day[:, 0]

    def rows(self, time_d: FloatArray) -> FloatArray:
        """Weights that interpolate any curve on this timeline to these times."""
        position = np.interp(time_d - self.origin_d, self.days, np.arange(len(self.days)))
        return np.maximum(1 - np.abs(position[:, None] - np.arange(len(self.days))), 0)


def timeline(section: Section, dug: Excavation, reading_times_d: FloatArray) -> Timeline:
    origin_d = min(dug.face.reaches_d(0), section.last_d + AHEAD_D[-1] / 2)
    supported_d = [
        t for t in section.event_times_d("support_added", "ring_closed", "lining_cast") if t > origin_d
    ]
    knots_d = dug.face.time_d[:: len(dug.face.time_d) // _MOST_KNOTS + 1]
    approach_d = [dug.face.reaches_d(radii * section.radius_m) for radii in _APPROACH_RADII]
    filler_d = np.concatenate([knots_d, approach_d])
    past_d = np.concatenate([reading_times_d, filler_d, supported_d, [section.first_d]])
    past_d = past_d[past_d < section.last_d - 1e-3]
    # Nodes under an hour apart add cost and nothing else.
    past_d = past_d[np.unique(np.round((past_d - section.last_d) * 24), return_index=True)[1]]
    time_d = np.concatenate([past_d, section.last_d + AHEAD_D, [section.last_d + FOR_EVER_D]])
    return Timeline(
        origin_d=origin_d,
        day=(time_d - origin_d)[:, None],
        face_m=dug.face.at(time_d)[:, None],
        stages_m=tuple(stage.at(time_d)[:, None] for stage in dug.stages),
        support_day=max(supported_d) - origin_d if supported_d else None,
        radius_m=section.radius_m,
        now=len(past_d),
    )


def with_advance(line: Timeline, factor: float) -> Timeline:
    """The same past, with every stage advancing `factor` times as fast from the last reading on."""

    def rescaled(at_m: FloatArray) -> FloatArray:
        return np.concatenate(
            [at_m[: line.now], at_m[line.now] + factor * (at_m[line.now :] - at_m[line.now])]
        )

    return replace(line, face_m=rescaled(line.face_m), stages_m=tuple(map(rescaled, line.stages_m)))
