"""Sections, their points' readings, their events and face logs: now, or as known at an earlier moment."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor.kinds import KINDS, is_chord
from monitor.measurements import reversals
from monitor.measurements.screening import Screening, is_zero_doubtful, screen
from monitor.mechanics import FloatArray
from monitor.mechanics.geometry import DIAMETER_FACTOR, chord_factor
from monitor.settings.ground import Ground

# Used for the shape of the curves only, where site.toml gives no size. No limit rests on it.
TYPICAL_RADIUS_M = 6.0


class Readings(NamedTuple):
    """Some of a point's times and values."""

    time_d: FloatArray
    value_mm: FloatArray


@dataclass(frozen=True, eq=False)
class Series:
    """One point's readings in use, in order of time."""

    id: int
    name: str
    kind: str  # a key of `KINDS`
    time_d: FloatArray
    value_mm: FloatArray
    face_distance_m: FloatArray  # NaN where not recorded
    reading_id: NDArray[np.int64]
    chord_length_m: float | None = None

    @cached_property
    def screening(self) -> Screening:
        """The noise, the jumps and the blunders of the readings."""
        return screen(self.time_d, self.value_mm)

    @property
    def latest_noise_mm(self) -> float:
        """The survey noise at the last reading, as a standard deviation."""
        return float(self.screening.noise_mm[-1])

    @cached_property
    def without_blunders(self) -> Readings:
        """The readings without the blunders."""
        kept = ~self.screening.blunder
        return Readings(self.time_d[kept], self.value_mm[kept])

    @cached_property
    def backward_jumps_mm(self) -> FloatArray:
        """For each reading that is no blunder, its jump against the movement so far (`reversals.py`)."""
        return reversals.backward_jumps_mm(self.value_mm, self.screening)

    @cached_property
    def reversal_loss_mm(self) -> FloatArray:
        """At each reading, what the total has lost so far by leaping back (`reversals.py`)."""
        return reversals.cumulative_loss_mm(self.value_mm, self.screening)

    @cached_property
    def with_reversals_bridged(self) -> Readings:
        """The readings without the blunders, and with each leap back bridged at the rate before it."""
        (time_d, value_mm), loss_mm = self.without_blunders, self.reversal_loss_mm[~self.screening.blunder]
        return Readings(time_d, reversals.bridge_reversals(time_d, value_mm, loss_mm))

    @property
    def has_doubtful_zero(self) -> bool:
        """Whether the first reading is out of line. It stays in use, but the fit leaves it out."""
        return is_zero_doubtful(*self.without_blunders, self.latest_noise_mm)

    def until(self, time_d: float) -> "Series":
        """Return the series with only the readings up to a moment."""
        if self.time_d[-1] <= time_d:
            return self
        known = slice(int(np.searchsorted(self.time_d, time_d, side="right")))
        return replace(
            self,
            time_d=self.time_d[known],
            value_mm=self.value_mm[known],
            face_distance_m=self.face_distance_m[known],
            reading_id=self.reading_id[known],
        )


@dataclass(frozen=True)
class Event:
    """Something that happened at a section. `kind` is one of the `EventKind` of terms.py."""

    kind: str
    time_d: float
    note: str = ""


@dataclass(frozen=True, eq=False)
class FaceLog:
    """Positions of one stage of one drive, in order of time."""

    time_d: FloatArray
    chainage_m: FloatArray

    def until(self, time_d: float) -> "FaceLog":
        """Return the log with only the positions up to a moment."""
        count = int(np.searchsorted(self.time_d, time_d, side="right"))
        return FaceLog(self.time_d[:count], self.chainage_m[:count])


@dataclass(frozen=True, eq=False)
class Section:
    """A monitoring section with all that the analysis reads. It has at least one point with a reading."""

    id: int
    name: str
    drive: str
    chainage_m: float | None
    ground: Ground
    points: tuple[Series, ...]
    zone: str | None = None
    events: tuple[Event, ...] = ()
    face_logs: dict[str, FaceLog] = field(default_factory=dict)  # of its drive, by stage
    direction: int = 0  # +1 towards rising chainage, -1 towards falling, 0 to read it from the face log
    stages_passed_d: tuple[float, ...] = ()  # when the logs show a bench or invert passing

    @cached_property
    def first_d(self) -> float:
        """The time of the first reading of any point."""
        return min(float(point.time_d[0]) for point in self.points)

    @cached_property
    def last_d(self) -> float:
        """The time of the last reading of any point."""
        return max(float(point.time_d[-1]) for point in self.points)

    @property
    def wall_part(self) -> "Section | None":
        """The section with only its points on the tunnel's wall, or None if it has none.

        The fit, the ground checks and the readiness for the lining see only this part.
        """
        return self if all(KINDS[point.kind].is_on_wall for point in self.points) else self._wall_copy

    @cached_property
    def _wall_copy(self) -> "Section | None":
        points = tuple(point for point in self.points if KINDS[point.kind].is_on_wall)
        return replace(self, points=points) if points else None

    @property
    def radius_m(self) -> float:
        """The tunnel's equivalent radius, or a typical one where the site gives no size."""
        return self.ground.radius_m or TYPICAL_RADIUS_M

    @property
    def ground_name(self) -> str | None:
        """The rock grade, or else the zone. Sections with the same name count as being in like ground."""
        return self.ground.grade or self.zone

    @property
    def span_m(self) -> float:
        """The tunnel's width, or else its diameter."""
        return self.ground.span_m or 2 * self.radius_m

    @property
    def last_reading_id(self) -> int:
        """The id of the reading that was stored last."""
        return max(int(point.reading_id.max()) for point in self.points)

    @property
    def is_closed(self) -> bool:
        """Whether its monitoring was ended, and it has not been read since."""
        return any(time_d >= self.last_d for time_d in self.event_times_d("monitoring_ended"))

    def radial_factor(self, point: Series) -> float:
        """Return the mm that a point measures for each mm of radial movement: g of eq. 1.

        A chord of unknown length is taken as the span.
        """
        if not is_chord(point.kind):
            return 1.0
        length_m, radius_m = point.chord_length_m or self.ground.span_m, self.ground.radius_m
        return chord_factor(length_m, radius_m) if length_m and radius_m else DIAMETER_FACTOR

    def event_times_d(self, *kinds: str) -> list[float]:
        """Return the times of the section's events of these kinds."""
        return [event.time_d for event in self.events if event.kind in kinds]

    def until(self, time_d: float) -> "Section":
        """Return the section as it was known at a moment. It must have been read by then.

        The face logs stay whole: the analysis reads them only as far as the last reading.
        """
        if max([self.last_d, *self.stages_passed_d, *(event.time_d for event in self.events)]) <= time_d:
            return self
        return replace(
            self,
            points=tuple(point.until(time_d) for point in self.points if point.time_d[0] <= time_d),
            events=tuple(event for event in self.events if event.time_d <= time_d),
            stages_passed_d=tuple(at_d for at_d in self.stages_passed_d if at_d <= time_d),
        )

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest that changes when anything that the analysis reads does."""
        attributes = (
            self.id,
            self.chainage_m,
            self.zone,
            self.direction,
            self.events,
            self.stages_passed_d,
            vars(self.ground),
        )
        digest = hashlib.blake2b(repr(attributes).encode(), digest_size=16)
        for point in self.points:
            digest.update(repr((point.id, point.name, point.kind, point.chord_length_m)).encode())
            for column in (point.time_d, point.value_mm, point.face_distance_m, point.reading_id):
                digest.update(column.tobytes())
        for stage, whole_log in sorted(self.face_logs.items()):
            log = whole_log.until(self.last_d)
            digest.update(stage.encode() + log.time_d.tobytes() + log.chainage_m.tobytes())
        return digest.digest()
