"""The days on which a section's curves are worked out, with the excavation on each."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from monitor.analysis.data import Section
from monitor.analysis.face import Excavation
from monitor.analysis.screening import interpolation
from monitor.mechanics import FloatArray

AHEAD_D = np.array([0, 1, 2, 4, 7, 10, 14, 21, 30, 45, 60, 90, 130, 180, 365], float)
HORIZON_ROW = 8  # 30 days: as far as ground that is not slowing is forecast
FOR_EVER_D = 1e7
_APPROACH_RADII = np.array([-6, -3, -2, -1.3, -0.8, -0.4, 0, 0.25, 0.5, 1, 1.5, 2, 3, 5])
_MOST_KNOTS = 24
PROGRESS_FACE_RADII, PROGRESS_TIME_D, PROGRESS_FACE_WEIGHT = 2.0, 20.0, 0.65


@dataclass(frozen=True)
class Timeline:
    """Arrays have a row a day and one column, so that they broadcast against a row of parameter draws."""

    origin_d: float  # when the face passed
    day: FloatArray  # since then; the last row is "for ever"
    face_m: FloatArray
    stages_m: tuple[FloatArray, ...]
    support_day: float | None  # the latest added support or ring closure
    reinforced: bool  # support was added beyond the design
    radius_m: float
    now: int  # the row of the last reading

    @property
    def days(self) -> FloatArray:
        return self.day[:, 0]

    @cached_property
    def progress(self) -> FloatArray:
        """The ground's own clock. It runs from 0 to 1 as the face draws away and time passes."""
        face_m, day = np.maximum(self.face_m[:, 0], 0), np.maximum(self.days, 0)
        by_face = face_m / (face_m + PROGRESS_FACE_RADII * self.radius_m)
        return PROGRESS_FACE_WEIGHT * by_face + (1 - PROGRESS_FACE_WEIGHT) * day / (day + PROGRESS_TIME_D)

    def rows(self, time_d: FloatArray) -> FloatArray:
        """Weights that interpolate any curve on this timeline to these times."""
        return interpolation(time_d - self.origin_d, self.days)


def timeline(section: Section, dug: Excavation, reading_times_d: FloatArray) -> Timeline:
    origin_d = min(dug.face.passed_d, section.last_d + AHEAD_D[-1] / 2)
    supported_d = [
        t for t in section.event_times_d("support_added", "ring_closed", "lining_cast") if t > origin_d
    ]
    knots_d = dug.face.time_d[:: len(dug.face.time_d) // _MOST_KNOTS + 1]
    filler_d = np.concatenate([knots_d, dug.face.reaches_d(_APPROACH_RADII * section.radius_m)])
    # Between readings that are close together, more nodes add cost and nothing else.
    read_d = np.concatenate([[-np.inf], np.unique(reading_times_d), [np.inf]])
    after = np.searchsorted(read_d, filler_d)
    filler_d = filler_d[read_d[after] - read_d[after - 1] > np.maximum(1.01, (filler_d - origin_d) / 4)]
    past_d = np.concatenate([reading_times_d, filler_d, supported_d, [section.first_d]])
    past_d = past_d[past_d < section.last_d - 1e-3]
    past_d = past_d[np.unique(np.round((past_d - section.last_d) * 24), return_index=True)[1]]
    time_d = np.concatenate([past_d, section.last_d + AHEAD_D, [section.last_d + FOR_EVER_D]])
    return Timeline(
        origin_d=origin_d,
        day=(time_d - origin_d)[:, None],
        face_m=dug.face.at(time_d)[:, None],
        stages_m=tuple(stage.at(time_d)[:, None] for stage in dug.stages),
        support_day=max(supported_d) - origin_d if supported_d else None,
        reinforced=bool(supported_d) and max(supported_d) in section.event_times_d("support_added"),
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
