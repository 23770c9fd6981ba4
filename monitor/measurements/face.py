"""Where the face and the later stages stood, seen from one section."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from monitor.measurements.caching import per_section
from monitor.measurements.sections import FaceLog, Section, Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say

TYPICAL_ADVANCE_M_D = 1.5  # on the slow side, which leaves more movement to come
TYPICAL_FIRST_DISTANCE_M = 1.5  # half the sections of two real tunnels were first read at 0.4 to 2 m
SLOWEST_ADVANCE_M_D = 0.2  # below this the face counts as stopped
RECENT_D = 14.0
LEAP_M, LEAP_FACTOR = 20.0, 4.0  # an advance this long, and this many times the fastest so far, is a typo
STOPPAGE_D, NEAR_SPANS = 3.0, 3.0  # a face that stands this long, this near, is worth a note


@dataclass(frozen=True)
class Track:
    """Distance past the section against time. It never falls, and runs on steadily beyond its ends."""

    time_d: FloatArray
    distance_m: FloatArray
    before_m_d: float
    after_m_d: float

    def at(self, time_d: FloatArray) -> FloatArray:
        before = np.minimum(time_d - self.time_d[0], 0) * self.before_m_d
        after = np.maximum(time_d - self.time_d[-1], 0) * self.after_m_d
        return np.interp(time_d, self.time_d, self.distance_m) + before + after

    def reaches_d(self, distance_m: FloatArray) -> FloatArray:
        before = np.minimum(distance_m - self.distance_m[0], 0) / self.before_m_d
        after = np.maximum(distance_m - self.distance_m[-1], 0) / self.after_m_d
        return np.interp(distance_m, self.distance_m, self.time_d) + before + after

    @property
    def passed_d(self) -> float:
        """When it passed the section, or will."""
        return float(self.reaches_d(np.array(0.0)))


@dataclass(frozen=True)
class Excavation:
    face: Track
    recorded: bool  # False: a steady advance is assumed
    stages: tuple[Track, ...]  # bench and invert, where logged or evident
    notes: tuple[Phrase, ...]


@per_section
def excavation(section: Section) -> Excavation:
    """From the face log, filled out by the distances written beside the readings."""
    usual_m_d = section.ground.advance_m_d or TYPICAL_ADVANCE_M_D
    logged = _logged(section, "top")
    written, notes = written_distances(section), []
    inside = any(
        point.kind != "settlement" and point.time_d[0] == section.first_d for point in section.points
    )
    if inside and (logged[1][logged[0] >= section.first_d] < -section.radius_m / 2).any():
        notes.append(
            say(
                "Read before the logged face got here, so the log is "
                "not used. Check the chainage and the dates."
            )
        )
        logged = np.empty(0), np.empty(0)
    if len(logged[0]):
        outside = (written[0] < logged[0][0]) | (written[0] > logged[0][-1])
        written = written[0][outside], written[1][outside]
    time_d, distance_m = np.concatenate([logged[0], written[0]]), np.concatenate([logged[1], written[1]])
    order = np.argsort(time_d, kind="stable")
    time_d, distance_m = time_d[order], distance_m[order]
    kept = _advancing(distance_m)
    if len(kept) < len(time_d):
        notes.append(
            say("{count} face positions go backwards and are left out.", count=len(time_d) - len(kept))
        )
    if _ends_in_a_leap(time_d[kept], distance_m[kept]):
        notes.append(say("The latest face position leaps ahead, and is left out. Check it."))
        before, last = kept[-3:-1], kept[-1]
        rate_m_d = np.diff(distance_m[before])[0] / max(np.diff(time_d[before])[0], 1)
        distance_m[last] = distance_m[before[1]] + rate_m_d * (time_d[last] - time_d[before[1]])
    recorded = 2 * len(kept) > len(time_d) and bool(distance_m[kept].any())
    if recorded:
        face = _track(time_d[kept], distance_m[kept], usual_m_d)
    else:
        face = _track(np.array([section.first_d]), np.array([TYPICAL_FIRST_DISTANCE_M]), usual_m_d)
        notes.append(say("No face positions: a steady advance of {rate:.1f} m/d is assumed.", rate=usual_m_d))
        notes.append(
            say("The first reading is assumed {at:g} m behind the face.", at=TYPICAL_FIRST_DISTANCE_M)
        )
    was_m, now_m = face.at(section.last_d - np.array([STOPPAGE_D, 0]))
    if recorded and now_m - was_m < SLOWEST_ADVANCE_M_D * STOPPAGE_D and now_m < NEAR_SPANS * section.span_m:
        notes.append(
            say(
                "The face is standing still. The forecast assumes that it goes on at {rate:.1f} m/d.",
                rate=face.after_m_d,
            )
        )
    return Excavation(face, recorded, _stages(section, face), tuple(notes))


def direction(log: FaceLog, stated: int) -> int:
    if stated or len(log.time_d) < 2:
        return stated
    return int(np.sign(np.sign(np.diff(log.chainage_m)).sum()))


def passings_d(
    logs: dict[str, FaceLog], chainage_m: float | None, stated_direction: int
) -> tuple[float, ...]:
    """When each later stage was first logged at or beyond a chainage."""
    found = []
    for log in (logs[stage] for stage in ("bench", "invert") if stage in logs and chainage_m is not None):
        sign = direction(logs.get("top", log), stated_direction)
        beyond = sign * (log.chainage_m - (chainage_m or 0)) >= 0
        if sign and beyond.any():
            found.append(float(log.time_d[beyond.argmax()]))
    return tuple(found)


def lining_passed_d(
    logs: dict[str, FaceLog], chainage_m: float, sign: int, first_read_d: float
) -> float | None:
    """Return when the lining was first logged at or beyond a chainage, in a drive of this direction.

    A mistyped position must not end the readings, so one counts only after the section's first reading,
    behind the logged face, and unless the next position falls short of the section again.
    """
    log, top = logs["lining"], logs.get("top")
    beyond = sign * (log.chainage_m - chainage_m) >= 0
    beyond &= np.append(beyond[1:], True) & (log.time_d > first_read_d)
    if top is not None:
        beyond &= sign * (np.interp(log.time_d, top.time_d, top.chainage_m) - log.chainage_m) >= 0
    return float(log.time_d[beyond.argmax()]) if sign and beyond.any() else None


def late_zeroed_points(section: Section) -> list[Series]:
    """Return the low points that were first read over a day late, as they are when a bench uncovers them."""
    return [
        point for point in section.points if point.kind != "crown" and point.time_d[0] > section.first_d + 1
    ]


def bench_times_d(section: Section) -> list[float]:
    """When a bench passed without a log: an event says so, or a low point is first read late."""
    return section.event_times_d("bench_passed") or sorted(
        {float(one.time_d[0]) for one in late_zeroed_points(section)}
    )


def _logged(section: Section, stage: str) -> tuple[FloatArray, FloatArray]:
    if stage in section.face_logs and section.chainage_m is not None:
        log = section.face_logs[stage].until(section.last_d)
        top = section.face_logs.get("top", log).until(section.last_d)
        if sign := direction(top, section.direction):
            distance_m = sign * (log.chainage_m - section.chainage_m)
            # Positions far short of the section bear no load, and a long drive has thousands.
            start = max(int(np.argmax(distance_m > -10 * section.radius_m)) - 1, 0) if len(distance_m) else 0
            return log.time_d[start:], distance_m[start:]
    return np.empty(0), np.empty(0)


def written_distances(section: Section) -> tuple[FloatArray, FloatArray]:
    """Return the times and the distances to the face that were written beside the readings."""
    time_d = np.concatenate([point.time_d for point in section.points])
    distance_m = np.concatenate([point.face_distance_m for point in section.points])
    known = np.isfinite(distance_m)
    time_d, first = np.unique(time_d[known], return_index=True)
    return time_d, distance_m[known][first]


def _advancing(distance_m: FloatArray, slack_m: float = 1.0) -> list[int]:
    """Indices of the longest run that never falls by more than survey slack."""
    if (np.diff(distance_m) >= -slack_m).all():
        return list(range(len(distance_m)))
    ends: list[float] = []
    end_index: list[int] = []
    previous = []
    for index, distance in enumerate(distance_m.tolist()):
        length = bisect_right(ends, distance + slack_m)
        previous.append(end_index[length - 1] if length else -1)
        ends[length : length + 1] = [max(distance, ends[length - 1]) if length else distance]
        end_index[length : length + 1] = [index]
    run = [end_index[-1]]
    while previous[run[-1]] >= 0:
        run.append(previous[run[-1]])
    return run[::-1]


def _ends_in_a_leap(time_d: FloatArray, distance_m: FloatArray) -> bool:
    """A position that is too far ahead shows only when the next goes backwards, and the last has no next."""
    if len(time_d) < 4 or distance_m[-1] - distance_m[-2] < LEAP_M:
        return False
    rates_m_d = np.diff(distance_m) / np.maximum(np.diff(time_d), 1)
    return bool(rates_m_d[-1] > LEAP_FACTOR * max(rates_m_d[:-1].max(), TYPICAL_ADVANCE_M_D))


def _track(time_d: FloatArray, distance_m: FloatArray, usual_m_d: float) -> Track:
    distance_m = np.maximum.accumulate(distance_m)

    def working_rate(start_d: float, end_d: float) -> float | None:
        ends_d = np.clip([start_d, end_d], time_d[0], time_d[-1])
        if ends_d[1] - ends_d[0] < 0.5:
            return None
        rate = float(np.diff(np.interp(ends_d, time_d, distance_m))[0] / (ends_d[1] - ends_d[0]))
        return rate if rate >= SLOWEST_ADVANCE_M_D else None

    overall = working_rate(time_d[0], time_d[-1]) or usual_m_d
    before = working_rate(time_d[0], time_d[0] + RECENT_D) or overall
    return Track(time_d, distance_m, before, working_rate(time_d[-1] - RECENT_D, time_d[-1]) or overall)


def _stages(section: Section, face: Track) -> tuple[Track, ...]:
    stages = []
    for stage in ("bench", "invert"):
        time_d, distance_m = _logged(section, stage)
        if len(time_d):
            kept = _advancing(distance_m)
            stages.append(_track(time_d[kept], distance_m[kept], face.after_m_d))
        elif stage == "bench" and (passed := bench_times_d(section)):
            stages.append(_track(np.array(passed[:1]), np.zeros(1), face.after_m_d))
    return tuple(stages)
