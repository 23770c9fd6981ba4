"""The closure of a section's arch now and ahead, with its ranges, and the pattern of its movement."""

import math
from collections.abc import Sequence

import numpy as np

from monitor.assessment.results import ArchResult, PointResult
from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90, Interval
from monitor.back_analysis.observations import RELEASED_SHARE
from monitor.measurements.arch import Arch, arch_movement
from monitor.measurements.caching import per_section
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section
from monitor.mechanics import FloatArray, ldp
from monitor.phrases import say

# A target also moves on its own, and along the tunnel. On two real tunnels, the closures from chords and from
# levels differed by about 2 mm.
TARGET_ERROR_MM = 1.5
LEAST_PATTERN_MM = 3.0  # a smaller part of the movement is within what the targets can tell
PATTERN_SHARE = 0.5  # of the largest part; a lesser one is not named
_FIRST_READ_LATE = say("It was first read far behind the face. Read new sections within 2 m of the face.")


def arch_result(section: Section, points: Sequence[PointResult]) -> ArchResult:
    """Return the arch's movement, for a section's wall part and the results of its points."""
    arch, missed_share = arch_movement(section), unmeasured_closure_share(section)
    moved_mm = arch.moved_mm[-1]
    closure = _interval(arch.closure @ moved_mm, error_mm(section, arch.closure[0]))
    sinking = leaning_mm = None
    if arch.sinking is not None and (sinking_mm := arch.sinking_mm) is not None:
        sinking = _interval(sinking_mm[-1], error_mm(section, arch.sinking[0]) * arch.is_measured)
    if arch.leaning is not None:
        leaning_mm = round(abs(float(arch.leaning @ moved_mm)), 2)
    return ArchResult(
        points=[section.points[index].name for index in arch.point_indices],
        is_measured=arch.is_measured and missed_share is not None,
        closure_mm=closure,
        closure_ahead_mm=_closure_ahead_mm(arch, closure, points),
        sinking_mm=sinking,
        leaning_mm=leaning_mm,
        patterns=_patterns(arch, closure, sinking, leaning_mm),
        would_narrow=_FIRST_READ_LATE if missed_share is None else arch.would_narrow,
    )


def error_mm(section: Section, weights: FloatArray) -> float:
    """Return half the 90% range of a weighted sum of the points, from the errors of survey and targets."""
    errors_mm = np.hypot([point.latest_noise_mm for point in section.points], TARGET_ERROR_MM)
    return Z_90 * float(np.linalg.norm(weights * errors_mm))


@per_section
def unmeasured_closure_share(section: Section) -> float | None:
    """Return what typical ground closes between the support and the first reading, over what it closes after.

    The result is None where the readings began after the face's effect was over.
    """
    first_m = float(excavation(section).face.at(arch_movement(section).time_d[0]))
    distances_m = np.array([min(section.ground.support_distance_m, first_m), first_m])
    placed, first = ldp.release("hoek", distances_m / hyper.LENGTH.median, section.radius_m).tolist()
    return (first - placed) / (hyper.TYPICAL_SHARES.sum() - first) if first < RELEASED_SHARE else None


def _interval(ends_mm: FloatArray, error_mm: float) -> Interval:
    """Return a best estimate between two extremes, which a measuring error widens."""
    best_mm, least_mm, most_mm = float(ends_mm[0]), float(ends_mm.min()), float(ends_mm.max())
    return Interval(best_mm, least_mm - error_mm, most_mm + error_mm).rounded(2)


def _closure_ahead_mm(arch: Arch, now: Interval, points: Sequence[PointResult]) -> Interval | None:
    """Return the closure at the end, or at the horizon. It is None if a point that counts has no forecast."""
    to_come_mm = np.zeros((3, len(points)))  # the median, and how far the band reaches below and above it
    for index in arch.point_indices:
        if (forecast := points[index].forecast) is None:
            return None
        end = forecast.end_mm
        to_come_mm[:, index] = end.value - forecast.middle_mm[0], end.low - end.value, end.high - end.value
    best_mm, *extremes_mm = (arch.closure @ to_come_mm[0] + (now.value, now.low, now.high)).tolist()
    reaches_mm = arch.closure[0] * to_come_mm[1:]
    below_mm = math.hypot(max(best_mm - min(extremes_mm), 0), *reaches_mm.min(axis=0))
    above_mm = math.hypot(max(max(extremes_mm) - best_mm, 0), *reaches_mm.max(axis=0))
    return Interval(best_mm, best_mm - below_mm, best_mm + above_mm).rounded(2)


def _patterns(arch: Arch, closure: Interval, sinking: Interval | None, leaning_mm: float | None) -> list[str]:
    """Return the main parts of the movement, largest first. From a range, only its low end is sure."""
    parts_mm = {"leaning": leaning_mm or 0.0}
    for name, part in (("sinking", sinking), ("shortening", closure)):
        if part:
            parts_mm[name] = part.value if arch.is_measured else part.low
    parts_mm["lengthening"] = -closure.high
    least_mm = max(LEAST_PATTERN_MM, PATTERN_SHARE * max(parts_mm.values()))
    # An arch seldom lengthens, so that is named even beside a larger movement.
    named = (
        name
        for name, mm in parts_mm.items()
        if mm >= (LEAST_PATTERN_MM if name == "lengthening" else least_mm)
    )
    return sorted(named, key=lambda name: -parts_mm[name])
