"""What the site knows about its sections, and what it knew at an earlier moment."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.screening import Screened, screen, zero_is_doubtful
from monitor.mechanics import FloatArray
from monitor.mechanics.geometry import chord_factor
from monitor.settings.ground import Ground

# Used for the shape of the curves only, where site.toml gives no size. No limit rests on it.
TYPICAL_RADIUS_M = 6.0
LEAST_LOST_MM = 7.0  # a smaller leap back is common in noisy surveys
NEAR_ZERO_SHARE = 0.25  # of the old total; a new target has moved a little by its first survey


@dataclass(frozen=True, eq=False)
class Series:
    """One point's readings in use, in order of time."""

    id: int
    name: str
    kind: str
    time_d: FloatArray
    value_mm: FloatArray
    face_distance_m: FloatArray  # NaN where not recorded
    reading_id: NDArray[np.int64]
    chord_length_m: float | None = None

    @cached_property
    def screened(self) -> Screened:
        return screen(self.time_d, self.value_mm)

    @cached_property
    def clean(self) -> tuple[FloatArray, FloatArray]:
        """Times and values without the blunders."""
        kept = ~self.screened.blunder
        return self.time_d[kept], self.value_mm[kept]

    @cached_property
    def backward_jumps_mm(self) -> FloatArray:
        """For each clean reading, its jump against the movement so far, as when a target is zeroed again."""
        jump_mm, value_mm = self.screened.jump_mm[~self.screened.blunder], self.clean[1]
        moved_mm = np.append(0, value_mm[:-1] - value_mm[0])
        return np.where((jump_mm * moved_mm < 0) & (np.abs(moved_mm) > np.abs(jump_mm) / 3), jump_mm, 0)

    @cached_property
    def lost_mm(self) -> FloatArray:
        """At each reading, what the total has lost by leaping back, as when a target is knocked or replaced.

        Two readings must show the total before the leap. One that lands near zero has lost all of it.
        """
        lost_mm, sound = np.zeros(len(self.time_d)), ~self.screened.blunder
        for index in np.flatnonzero(sound & (self.screened.off_trend_mm != 0)).tolist():
            earlier_mm, after_mm = self.value_mm[:index][sound[:index]][-2:], self.value_mm[index]
            before_mm, sign = earlier_mm[-1], np.sign(earlier_mm[-1])
            near_zero = abs(after_mm) <= NEAR_ZERO_SHARE * abs(before_mm)
            drops_mm = sign * (earlier_mm - after_mm)
            is_leap = drops_mm[-1] >= LEAST_LOST_MM and drops_mm[0] >= drops_mm[-1] / 2
            if is_leap and (near_zero or sign * after_mm > 0):
                lost_mm[index] = before_mm if near_zero else before_mm - after_mm
        return np.cumsum(lost_mm)

    @cached_property
    def restored(self) -> tuple[FloatArray, FloatArray]:
        """Times and values without the blunders, with each leap back bridged at the pace before it.

        What moved during a leap was not measured. Taking it as nothing would look like slowing.
        """
        time_d, value_mm = self.clean[0], self.clean[1].copy()
        for at in np.flatnonzero(np.diff(self.lost_mm[~self.screened.blunder], prepend=0)).tolist():
            pace_mm_d = (value_mm[at - 1] - value_mm[at - 2]) / max(time_d[at - 1] - time_d[at - 2], 1)
            value_mm[at:] += value_mm[at - 1] + pace_mm_d * (time_d[at] - time_d[at - 1]) - value_mm[at]
        return time_d, value_mm

    @property
    def has_doubtful_zero(self) -> bool:
        """Whether the first reading is out of line. It stays in use, but the fit leaves it out."""
        return zero_is_doubtful(*self.clean, float(self.screened.noise_mm[-1]))

    def until(self, time_d: float) -> "Series":
        if self.time_d[-1] <= time_d:
            return self
        seen = slice(int(np.searchsorted(self.time_d, time_d, side="right")))
        return replace(
            self,
            time_d=self.time_d[seen],
            value_mm=self.value_mm[seen],
            face_distance_m=self.face_distance_m[seen],
            reading_id=self.reading_id[seen],
        )


@dataclass(frozen=True)
class Event:
    kind: str
    time_d: float
    note: str = ""


@dataclass(frozen=True, eq=False)
class FaceLog:
    """Positions of one stage of one drive, in order of time."""

    time_d: FloatArray
    chainage_m: FloatArray

    def until(self, time_d: float) -> "FaceLog":
        seen = int(np.searchsorted(self.time_d, time_d, side="right"))
        return FaceLog(self.time_d[:seen], self.chainage_m[:seen])


@dataclass(frozen=True, eq=False)
class Section:
    id: int
    name: str
    drive: str
    chainage_m: float | None
    ground: Ground
    points: tuple[Series, ...]
    zone: str | None = None
    events: tuple[Event, ...] = ()
    face_logs: dict[str, FaceLog] = field(default_factory=dict)
    direction: int = 0  # +1 towards rising chainage, -1 towards falling, 0 to read it from the face log
    passed_d: tuple[float, ...] = ()  # when the logs show a bench or invert passing

    @cached_property
    def first_d(self) -> float:
        return min(float(point.time_d[0]) for point in self.points)

    @cached_property
    def last_d(self) -> float:
        return max(float(point.time_d[-1]) for point in self.points)

    @property
    def radius_m(self) -> float:
        return self.ground.radius_m or TYPICAL_RADIUS_M

    @property
    def ground_name(self) -> str | None:
        """Sections of the same grade, or else of the same zone, count as being in like ground."""
        return self.ground.grade or self.zone

    @property
    def span_m(self) -> float:
        return self.ground.span_m or 2 * self.radius_m

    @property
    def last_reading_id(self) -> int:
        return max(int(point.reading_id.max()) for point in self.points)

    @property
    def is_closed(self) -> bool:
        """Whether its monitoring was ended, and it has not been read since."""
        return any(time_d >= self.last_d for time_d in self.event_times_d("monitoring_ended"))

    def radial_factor(self, point: Series) -> float:
        """Return what a point measures for each mm of radial movement. An unknown chord is the span."""
        if point.kind != "convergence":
            return 1.0
        length_m, radius_m = point.chord_length_m or self.ground.span_m, self.ground.radius_m
        return chord_factor(length_m, radius_m) if length_m and radius_m else 2.0

    def event_times_d(self, *kinds: str) -> list[float]:
        return [event.time_d for event in self.events if event.kind in kinds]

    def until(self, time_d: float) -> "Section":
        """The section as it was known then. It must have been read by then.

        The face logs stay whole: the analysis reads them only as far as the last reading.
        """
        if max([self.last_d, *self.passed_d, *(event.time_d for event in self.events)]) <= time_d:
            return self
        return replace(
            self,
            points=tuple(point.until(time_d) for point in self.points if point.time_d[0] <= time_d),
            events=tuple(event for event in self.events if event.time_d <= time_d),
            passed_d=tuple(at_d for at_d in self.passed_d if at_d <= time_d),
        )

    @cached_property
    def fingerprint(self) -> bytes:
        """Changes when anything that the analysis reads does."""
        facts = (
            self.id,
            self.chainage_m,
            self.zone,
            self.direction,
            self.events,
            self.passed_d,
            vars(self.ground),
        )
        digest = hashlib.blake2b(repr(facts).encode(), digest_size=16)
        for point in self.points:
            digest.update(repr((point.id, point.name, point.kind, point.chord_length_m)).encode())
            for column in (point.time_d, point.value_mm, point.face_distance_m, point.reading_id):
                digest.update(column.tobytes())
        for stage, whole in sorted(self.face_logs.items()):
            log = whole.until(self.last_d)
            digest.update(stage.encode() + log.time_d.tobytes() + log.chainage_m.tobytes())
        return digest.digest()
