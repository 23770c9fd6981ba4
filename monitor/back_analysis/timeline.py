"""The days on which a section's curve is worked out, with the excavation on each."""

from dataclasses import dataclass

import numpy as np

from monitor.measurements.face import Excavation
from monitor.measurements.sections import Section
from monitor.mechanics import FloatArray

# The days after the last reading on which a forecast is given.
AHEAD_D = np.array([0, 1, 2, 4, 7, 10, 14, 21, 30, 45, 60, 90, 130, 180, 365], float)
HORIZON_D = 30  # ground that is not slowing is forecast only this far
FINAL_D = 1e7  # the day that stands for the end of all movement
SUPPORT_EVENTS = ("support_added", "ring_closed", "lining_cast")
# The load is taken as linear between days, so some are added where the face is near.
_NEAR_FACE_RADII = np.array([-6, -3, -2, -1.3, -0.8, -0.4, -0.15, 0, 0.12, 0.25, 0.5, 1, 1.5, 2, 3, 5])
_MOST_FACE_POSITIONS = 24  # a longer log is thinned, to keep the fit fast
_SAME_TIME_D = 1e-7  # closer days are merged, because the Kelvin body needs steps of some length


@dataclass(frozen=True)
class Timeline:
    """The days of the past, those of `AHEAD_D` from the last reading, and one that stands for the end."""

    origin_d: float  # when the face passed
    day: FloatArray  # since then
    face_m: FloatArray  # how far the face is past the section
    stages_m: tuple[FloatArray, ...]  # how far the bench and the invert are past, where that is known
    radius_m: float
    support_indices: tuple[int, ...]  # the first entry from each added support, ring closure or lining

    @property
    def now(self) -> int:
        """The index of the section's last reading."""
        return len(self.day) - len(AHEAD_D) - 1

    def indices(self, time_d: FloatArray) -> np.ndarray:
        """Return the entries of these times, which must be among those that the timeline was made for."""
        return np.searchsorted(self.day, time_d - self.origin_d - 1e-5)


def build_timeline(
    section: Section, excavation: Excavation, reading_times_d: FloatArray, advance_m_d: float | None = None
) -> Timeline:
    """Return a section's timeline. `advance_m_d` replaces the recent advance after the last reading."""
    face, last_d = excavation.face, section.last_d
    origin_d = min(face.passed_d, last_d + AHEAD_D[-1] / 2)
    supported_d = [at_d for at_d in section.event_times_d(*SUPPORT_EVENTS) if at_d > origin_d]
    logged_d = face.time_d[:: len(face.time_d) // _MOST_FACE_POSITIONS + 1]
    near_d = face.reaches_d(_NEAR_FACE_RADII * section.radius_m)
    past_d = np.unique(np.concatenate([reading_times_d, logged_d, near_d, supported_d, [last_d]]))
    past_d = past_d[(past_d <= last_d) & np.append(np.diff(past_d) > _SAME_TIME_D, True) | (past_d == last_d)]
    time_d = np.concatenate([past_d, last_d + AHEAD_D[1:], [last_d + FINAL_D]])
    advance_ratio = 1 if advance_m_d is None else advance_m_d / face.advance_after_m_d
    excavated_d = np.minimum(time_d, last_d) + advance_ratio * np.maximum(time_d - last_d, 0)
    return Timeline(
        origin_d=origin_d,
        day=time_d - origin_d,
        face_m=face.at(excavated_d),
        stages_m=tuple(stage.at(excavated_d) for stage in excavation.stages),
        radius_m=section.radius_m,
        support_indices=tuple(np.unique(np.searchsorted(time_d, supported_d)).tolist()),
    )
