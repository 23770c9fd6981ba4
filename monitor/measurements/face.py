"""Where the face, the bench and the invert stood at each time, as distances past one section."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from monitor.kinds import CROWN, KINDS
from monitor.measurements.caching import per_section
from monitor.measurements.sections import FaceLog, Section, Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say

LATER_STAGES = ("bench", "invert")

# What is assumed where no position is recorded.
TYPICAL_ADVANCE_M_D = 1.5  # on the slow side, which leaves more movement to come
TYPICAL_FIRST_DISTANCE_M = 1.5  # half the sections of two real tunnels were first read at 0.4 to 2 m
LATE_ZERO_D = 1  # a low point first read this long after its section was uncovered by the bench

# The rate of advance before the first position and after the last.
ADVANCE_WINDOW_D = 14.0  # long enough to include the usual stoppages
LEAST_ADVANCE_WINDOW_D = 0.5  # a shorter time may hold one round or none
SLOWEST_ADVANCE_M_D = 0.2  # below this the face counts as stopped

# Which positions are used.
SURVEY_SLACK_M = 1.0  # a position may fall back by this much and still be sound
LEAP_M, LEAP_FACTOR = 20.0, 4.0  # an advance this long, and this many times the fastest so far, is a typo
LEAST_POSITIONS_FOR_LEAP = 4  # fewer do not show how fast the face goes
FURTHEST_AHEAD_RADII = 10  # a face further short of the section puts no load on it
STOPPAGE_D, STOPPAGE_SPANS = 3.0, 3.0  # a face that stands this long, this near, is worth a note


class Positions(NamedTuple):
    """Recorded distances past a section, in order of time. They are negative short of the section."""

    time_d: FloatArray
    distance_m: FloatArray

    def select(self, which: np.ndarray | list[int]) -> "Positions":
        """Return the positions that a mask or a list of indices picks."""
        return Positions(self.time_d[which], self.distance_m[which])


_NO_POSITIONS = Positions(np.empty(0), np.empty(0))


@dataclass(frozen=True)
class Track:
    """The distance of a face past the section, against time.

    It never falls. It is linear between the positions, and runs on at a steady rate beyond both ends.
    """

    time_d: FloatArray
    distance_m: FloatArray
    advance_before_m_d: float
    advance_after_m_d: float

    def at(self, time_d: FloatArray) -> FloatArray:
        """Return the distance in m at each time."""
        before_m = np.minimum(time_d - self.time_d[0], 0) * self.advance_before_m_d
        after_m = np.maximum(time_d - self.time_d[-1], 0) * self.advance_after_m_d
        return np.interp(time_d, self.time_d, self.distance_m) + before_m + after_m

    def reaches_d(self, distance_m: FloatArray) -> FloatArray:
        """Return the time at which the face reaches each distance."""
        before_d = np.minimum(distance_m - self.distance_m[0], 0) / self.advance_before_m_d
        after_d = np.maximum(distance_m - self.distance_m[-1], 0) / self.advance_after_m_d
        return np.interp(distance_m, self.distance_m, self.time_d) + before_d + after_d

    @property
    def passed_d(self) -> float:
        """The time at which the face passed the section, or will pass it."""
        return float(self.reaches_d(np.array(0.0)))


@dataclass(frozen=True)
class Excavation:
    """The progress of the excavation past one section."""

    face: Track  # of the top heading
    is_recorded: bool  # False: a steady advance is assumed
    stages: tuple[Track, ...]  # the bench and the invert, where a log, an event or a late zero shows them
    notes: tuple[Phrase, ...]  # what was assumed or left out


@per_section
def excavation(section: Section) -> Excavation:
    """Return the excavation's progress, from the face log and the distances written beside the readings.

    Where those give no usable positions, a steady advance is assumed.
    """
    usual_m_d, notes = section.ground.advance_m_d or TYPICAL_ADVANCE_M_D, []
    logged = _logged_positions(section, "top")
    if _was_read_before_face(section, logged):
        logged = _NO_POSITIONS
        notes.append(
            say(
                "Read before the logged face got here, so the log is not used. "
                "Check the chainage and the dates."
            )
        )
    given = _merge(logged, written_distances(section))
    positions = _advancing(given)
    if dropped := len(given.time_d) - len(positions.time_d):
        notes.append(say("{count} face positions go backwards and are left out.", count=dropped))
    if _ends_in_a_leap(positions):
        positions = _extrapolate_last(positions)
        notes.append(say("The latest face position leaps ahead, and is left out. Check it."))
    is_recorded = len(positions.time_d) > dropped and bool(positions.distance_m.any())
    if not is_recorded:
        positions = Positions(np.array([_first_reading_d(section)]), np.array([TYPICAL_FIRST_DISTANCE_M]))
        notes += [
            say("No face positions: a steady advance of {rate:.1f} m/d is assumed.", rate=usual_m_d),
            say("The first reading is assumed {at:g} m behind the face.", at=TYPICAL_FIRST_DISTANCE_M),
        ]
    face = _track(positions, usual_m_d)
    if is_recorded and _stands_nearby(section, face):
        notes.append(
            say(
                "The face is standing still. The forecast assumes that it goes on at {rate:.1f} m/d.",
                rate=face.advance_after_m_d,
            )
        )
    return Excavation(face, is_recorded, _later_stages(section, face), tuple(notes))


def drive_direction(log: FaceLog, stated: int) -> int:
    """Return +1 for a drive towards rising chainage, -1 for one towards falling, and 0 if that is not known.

    A stated direction governs. Otherwise it is the way that most of the log's steps go.
    """
    if stated or len(log.time_d) <= 1:
        return stated
    return int(np.sign(np.sign(np.diff(log.chainage_m)).sum()))


def stage_passing_times_d(
    logs: dict[str, FaceLog], chainage_m: float | None, stated_direction: int
) -> tuple[float, ...]:
    """Return when the bench and the invert were first logged at or beyond a chainage, if they were."""
    if chainage_m is None:
        return ()
    times_d = []
    for log in (logs[stage] for stage in LATER_STAGES if stage in logs):
        sign = drive_direction(logs.get("top", log), stated_direction)
        is_beyond = sign * (log.chainage_m - chainage_m) >= 0
        if sign and is_beyond.any():
            times_d.append(float(log.time_d[is_beyond.argmax()]))
    return tuple(times_d)


def lining_passed_d(
    logs: dict[str, FaceLog], chainage_m: float, sign: int, first_read_d: float
) -> float | None:
    """Return when the lining was first logged at or beyond a chainage, in a drive of this direction.

    A mistyped position must not end the readings, so one counts only after the section's first reading,
    behind the logged face, and unless the next position falls short of the section again.
    """
    log, top = logs["lining"], logs.get("top")
    is_beyond = sign * (log.chainage_m - chainage_m) >= 0
    is_beyond &= np.append(is_beyond[1:], True) & (log.time_d > first_read_d)
    if top is not None:
        is_beyond &= sign * (np.interp(log.time_d, top.time_d, top.chainage_m) - log.chainage_m) >= 0
    return float(log.time_d[is_beyond.argmax()]) if sign and is_beyond.any() else None


def late_zeroed_points(section: Section) -> list[Series]:
    """Return the low points on the wall that were first read late, as they are when a bench uncovers them."""
    if (wall := section.wall_part) is None:
        return []
    late_d = wall.first_d + LATE_ZERO_D
    return [point for point in wall.points if point.kind != CROWN.name and point.time_d[0] > late_d]


def bench_times_d(section: Section) -> list[float]:
    """Return when a bench passed without a log: by its events, or else by the late zeros of low points."""
    return section.event_times_d("bench_passed") or sorted(
        {float(point.time_d[0]) for point in late_zeroed_points(section)}
    )


def written_distances(section: Section) -> Positions:
    """Return the distances to the face that were written beside the readings."""
    time_d = np.concatenate([point.time_d for point in section.points])
    distance_m = np.concatenate([point.face_distance_m for point in section.points])
    is_written = np.isfinite(distance_m)
    time_d, first = np.unique(time_d[is_written], return_index=True)
    return Positions(time_d, distance_m[is_written][first])


def _logged_positions(section: Section, stage: str) -> Positions:
    """Return a stage's logged positions up to the section's last reading."""
    if stage not in section.face_logs or section.chainage_m is None:
        return _NO_POSITIONS
    log = section.face_logs[stage].until(section.last_d)
    sign = drive_direction(section.face_logs.get("top", log).until(section.last_d), section.direction)
    if not sign or not len(log.time_d):
        return _NO_POSITIONS
    distance_m = sign * (log.chainage_m - section.chainage_m)
    # A long drive has thousands of positions, so those far short of the section are cut off.
    start = max(int(np.argmax(distance_m > -FURTHEST_AHEAD_RADII * section.radius_m)) - 1, 0)
    return Positions(log.time_d[start:], distance_m[start:])


def _first_reading_d(section: Section) -> float:
    """Return the time of the first reading on the wall. A point elsewhere may be read long before that."""
    return (section.wall_part or section).first_d


def _was_read_before_face(section: Section, logged: Positions) -> bool:
    """Return whether the log has the face still well short of a section that was already read from inside."""
    first_d = _first_reading_d(section)
    began_inside = any(
        KINDS[point.kind].is_only_behind_face and point.time_d[0] == first_d for point in section.points
    )
    return began_inside and bool((logged.distance_m[logged.time_d >= first_d] < -section.radius_m / 2).any())


def _merge(logged: Positions, written: Positions) -> Positions:
    """Return the logged positions, with the written ones from before and after the log."""
    if len(logged.time_d):
        written = written.select((written.time_d < logged.time_d[0]) | (written.time_d > logged.time_d[-1]))
    merged = Positions(*map(np.concatenate, zip(logged, written, strict=True)))
    return merged.select(np.argsort(merged.time_d, kind="stable"))


def _advancing(positions: Positions) -> Positions:
    """Return the most positions that never fall by more than the slack.

    This is the longest non-decreasing subsequence, found by patience sorting.
    """
    if (np.diff(positions.distance_m) >= -SURVEY_SLACK_M).all():
        return positions
    ends_m: list[float] = []  # entry n is the least distance at which a subsequence of n + 1 can end
    end_indices: list[int] = []
    predecessors = []
    for index, distance_m in enumerate(positions.distance_m.tolist()):
        length = bisect_right(ends_m, distance_m + SURVEY_SLACK_M)
        predecessors.append(end_indices[length - 1] if length else -1)
        ends_m[length : length + 1] = [max(distance_m, ends_m[length - 1]) if length else distance_m]
        end_indices[length : length + 1] = [index]
    kept = [end_indices[-1]]
    while predecessors[kept[-1]] >= 0:
        kept.append(predecessors[kept[-1]])
    return positions.select(kept[::-1])


def _ends_in_a_leap(positions: Positions) -> bool:
    """Return whether the last position is too far ahead to be believed.

    Any other such position shows when the next one goes backwards, but the last has no next.
    """
    time_d, distance_m = positions
    if len(time_d) < LEAST_POSITIONS_FOR_LEAP or distance_m[-1] - distance_m[-2] < LEAP_M:
        return False
    rates_m_d = np.diff(distance_m) / np.maximum(np.diff(time_d), 1)
    return bool(rates_m_d[-1] > LEAP_FACTOR * max(rates_m_d[:-1].max(), TYPICAL_ADVANCE_M_D))


def _extrapolate_last(positions: Positions) -> Positions:
    """Return the positions with the last one replaced, by going on at the rate of the two before it."""
    time_d, distance_m = positions
    rate_m_d = (distance_m[-2] - distance_m[-3]) / max(time_d[-2] - time_d[-3], 1)
    return Positions(
        time_d, np.append(distance_m[:-1], distance_m[-2] + rate_m_d * (time_d[-1] - time_d[-2]))
    )


def _stands_nearby(section: Section, face: Track) -> bool:
    """Return whether the face has stopped where it still affects the section."""
    before_m, now_m = face.at(section.last_d - np.array([STOPPAGE_D, 0]))
    return now_m - before_m < SLOWEST_ADVANCE_M_D * STOPPAGE_D and now_m < STOPPAGE_SPANS * section.span_m


def _track(positions: Positions, usual_m_d: float) -> Track:
    """Return the track through some positions. `usual_m_d` serves where they show no advance."""
    time_d, distance_m = positions.time_d, np.maximum.accumulate(positions.distance_m)

    def advance_m_d(start_d: float, end_d: float) -> float | None:
        ends_d = np.clip([start_d, end_d], time_d[0], time_d[-1])
        if ends_d[1] - ends_d[0] < LEAST_ADVANCE_WINDOW_D:
            return None
        rate_m_d = float(np.diff(np.interp(ends_d, time_d, distance_m))[0] / (ends_d[1] - ends_d[0]))
        return rate_m_d if rate_m_d >= SLOWEST_ADVANCE_M_D else None

    overall_m_d = advance_m_d(time_d[0], time_d[-1]) or usual_m_d
    return Track(
        time_d,
        distance_m,
        advance_before_m_d=advance_m_d(time_d[0], time_d[0] + ADVANCE_WINDOW_D) or overall_m_d,
        advance_after_m_d=advance_m_d(time_d[-1] - ADVANCE_WINDOW_D, time_d[-1]) or overall_m_d,
    )


def _later_stages(section: Section, face: Track) -> tuple[Track, ...]:
    """Return the tracks of the bench and the invert, as far as anything shows them."""
    tracks = []
    for stage in LATER_STAGES:
        logged = _logged_positions(section, stage)
        if len(logged.time_d):
            tracks.append(_track(_advancing(logged), face.advance_after_m_d))
        elif stage == "bench" and (passed_d := bench_times_d(section)):
            tracks.append(_track(Positions(np.array(passed_d[:1]), np.zeros(1)), face.advance_after_m_d))
    return tuple(tracks)
