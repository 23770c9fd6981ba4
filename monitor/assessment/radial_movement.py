"""A section's radial movement, with what was measured kept apart from what is estimated."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.assessment.results import SectionResult
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.forecast import HORIZON_D, held_back_mm
from monitor.back_analysis.timeline import SUPPORT_EVENTS
from monitor.measurements.sections import Section

SAME_START_D = 1.0  # a point zeroed later than this after the section says little of what came before
_NOTHING = Interval(0.0, 0.0, 0.0)


@dataclass(frozen=True)
class RadialMovement:
    """Closing movement in mm. "Ahead" is at the end, or at the horizon where there is no final value yet."""

    measured_mm: float  # by the point that has closed most
    shared: float  # the share of that which all the points show
    unmeasured_mm: Interval | None  # before the first reading; None where it cannot be estimated
    face_assumed: bool  # so the readings may have begun much later than the estimate supposes
    total_now_mm: Interval
    total_ahead_mm: Interval | None  # None without a forecast
    on_support_now_mm: Interval
    on_support_ahead_mm: Interval | None
    on_lining_mm: Interval | None  # to come after the casting, or after today; None without a final value

    @property
    def has_final(self) -> bool:
        """Whether "ahead" is the end."""
        return self.on_lining_mm is not None

    @property
    def largest_mm(self) -> Interval:
        """The total ahead, or today's where nothing is forecast."""
        return self.total_ahead_mm or self.total_now_mm


def radial_movement(section: Section, result: SectionResult, fit: SectionFit | None) -> RadialMovement:
    """Gather the points' results. The unmeasured part is the model's, at a point read from the start.

    The support bears the measured movement, and at the most also what moved unseen after it went in. At the
    least it bears what every point shows: an arch that sinks on its feet settles without closing.
    """
    points = result.points
    factors = [section.radial_factor(series) for series in section.points]
    measured = [point.value_mm / factor for point, factor in zip(points, factors, strict=True)]
    early = [index for index, point in enumerate(points) if point.first_d <= section.first_d + SAME_START_D]
    leading, measured_mm = max(early, key=measured.__getitem__), max(*measured, 0.0)
    found = points[leading].back_analysis
    unmeasured = _closing(found.unmeasured, factors[leading]) if found and found.unmeasured else None
    unseen_mm = unmeasured.high * _share_after_support(fit, leading) if fit and unmeasured else 0.0
    shared = max(min(measured[index] for index in early), 0.0) / measured_mm if measured_mm else 1.0
    now = Interval(measured_mm, measured_mm, measured_mm)

    forecasts = {index: point.forecast for index, point in enumerate(points) if point.forecast}
    ends = {i: _closing(one.final_mm or one.after(HORIZON_D), factors[i]) for i, one in forecasts.items()}
    ahead = _at_least(max(ends.values(), key=lambda end: end.value), measured_mm) if ends else None
    on_lining = None
    if fit and ends and all(one.final_mm for one in forecasts.values()):
        to_come = (_on_lining(section, fit, index, end) for index, end in ends.items())
        on_lining = max(to_come, key=lambda one: one.value)

    def on_support(moved: Interval) -> Interval:
        return Interval(moved.value, moved.low * shared, moved.high + unseen_mm)

    return RadialMovement(
        measured_mm=measured_mm,
        shared=shared,
        unmeasured_mm=unmeasured,
        face_assumed=result.face_distance_m is None,
        total_now_mm=_sum(now, unmeasured or _NOTHING),
        total_ahead_mm=ahead and _sum(ahead, unmeasured or _NOTHING),
        on_support_now_mm=on_support(now),
        on_support_ahead_mm=ahead and on_support(ahead),
        on_lining_mm=on_lining,
    )


def _on_lining(section: Section, fit: SectionFit, point: int, end: Interval) -> Interval:
    """The lining bears what the rock would have moved without it, and not the little that it lets through."""
    series, cast_d = section.points[point], min(section.event_times_d("lining_cast"), default=math.inf)
    start_mm = float(np.interp(cast_d, *series.clean)) / section.radial_factor(series)
    if cast_d == max(section.event_times_d(*SUPPORT_EVENTS), default=None):
        start_mm -= held_back_mm(fit, point)
    return end.map(lambda mm: max(mm - max(start_mm, 0), 0.0))


def _share_after_support(fit: SectionFit, point: int) -> float:
    observed = fit.observed
    placed = np.interp(
        observed.section.ground.support_distance_m, observed.line.face_m, observed.typical_curve
    )
    first = observed.typical_curve[observed.indices[point][0]]
    return float(1 - placed / first) if first > placed else 0.0


def _closing(moved: Interval, radial_factor: float) -> Interval:
    return moved.map(lambda mm: max(mm / radial_factor, 0.0))


def _at_least(moved: Interval, least_mm: float) -> Interval:
    return moved.map(lambda mm: max(mm, least_mm))


def _sum(first: Interval, second: Interval) -> Interval:
    """Add two estimates whose errors are independent."""
    value = first.value + second.value
    below = math.hypot(first.value - first.low, second.value - second.low)
    return Interval(
        value, value - below, value + math.hypot(first.high - first.value, second.high - second.value)
    )
