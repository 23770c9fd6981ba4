"""A section's radial movement, with what was measured kept apart from what is estimated."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.assessment.results import ArchResult, PointResult, ShotcreteLoad
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.forecast import prevented_by_support_mm
from monitor.back_analysis.timeline import SUPPORT_EVENTS
from monitor.measurements.arch import SAME_START_D
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section

_ZERO = Interval.exact(0.0)


@dataclass(frozen=True)
class RadialMovement:
    """A section's radial closing in mm.

    "Ahead" is at the end, or at the horizon where there is no final value yet.
    """

    measured_mm: float  # by the point that has closed most
    closure_share: Interval  # the share of that by which the arch closes; the rest is sinking and bending
    unmeasured_mm: Interval | None  # before the first reading; None where it cannot be estimated
    is_face_assumed: bool  # so the readings may have begun much later than the estimate supposes
    total_now_mm: Interval
    total_ahead_mm: Interval | None  # None without a forecast
    on_lining_mm: Interval | None  # closure after the casting, or after today; None without a final value
    arch: ArchResult
    shotcrete: ShotcreteLoad | None

    @property
    def has_final(self) -> bool:
        """Whether "ahead" is the end."""
        return self.on_lining_mm is not None

    @property
    def largest_mm(self) -> Interval:
        """The total ahead, or today's where nothing is forecast."""
        return self.total_ahead_mm or self.total_now_mm


def radial_movement(
    section: Section,
    points: list[PointResult],
    fit: SectionFit | None,
    arch: ArchResult,
    shotcrete: ShotcreteLoad | None,
) -> RadialMovement:
    """Return the radial movement of a section's wall part, from the results of its points.

    The unmeasured part is the model's, at a point that was read from the start.
    """
    factors = [section.radial_factor(series) for series in section.points]
    radial_mm = [point.value_mm / factor for point, factor in zip(points, factors, strict=True)]
    read_from_start = [
        index for index, point in enumerate(points) if point.first_d <= section.first_d + SAME_START_D
    ]
    measured_mm = max(*radial_mm, 0.0)
    closure_share = arch.closure_mm.map(lambda mm: min(max(mm, 0) / measured_mm, 1) if measured_mm else 1.0)
    now = Interval.exact(measured_mm)

    leading = max(read_from_start, key=radial_mm.__getitem__)
    unmeasured = None
    if fit and (analysis := points[leading].back_analysis) and analysis.unmeasured:
        unmeasured = _radial_closing(analysis.unmeasured, factors[leading])

    forecasts = {index: point.own_forecast for index, point in enumerate(points) if point.own_forecast}
    ends = {index: _radial_closing(forecast.end_mm, factors[index]) for index, forecast in forecasts.items()}
    ahead = _at_least(max(ends.values(), key=lambda end: end.value), measured_mm) if ends else None
    on_lining = None
    if fit and ends and all(forecast.final_mm for forecast in forecasts.values()):
        to_come = (_on_lining(section, fit, index, end) for index, end in ends.items())
        on_lining = max(to_come, key=lambda movement: movement.value).map(lambda mm: mm * closure_share.value)

    return RadialMovement(
        measured_mm=measured_mm,
        closure_share=closure_share,
        unmeasured_mm=unmeasured,
        is_face_assumed=not excavation(section).is_recorded,
        total_now_mm=_sum(now, unmeasured or _ZERO),
        total_ahead_mm=ahead and _sum(ahead, unmeasured or _ZERO),
        on_lining_mm=on_lining,
        arch=arch,
        shotcrete=shotcrete,
    )


def _on_lining(section: Section, fit: SectionFit, point: int, end: Interval) -> Interval:
    """Return the movement that loads the lining: what the rock would have gone on to move without it."""
    series, cast_d = section.points[point], min(section.event_times_d("lining_cast"), default=math.inf)
    start_mm = float(np.interp(cast_d, *series.without_blunders)) / section.radial_factor(series)
    if cast_d == max(section.event_times_d(*SUPPORT_EVENTS), default=None):
        start_mm -= prevented_by_support_mm(fit, point)
    return end.map(lambda mm: max(mm - max(start_mm, 0), 0.0))


def _radial_closing(movement: Interval, radial_factor: float) -> Interval:
    """Return a point's movement as radial closing. Opening counts as none."""
    return movement.map(lambda mm: max(mm / radial_factor, 0.0))


def _at_least(movement: Interval, least_mm: float) -> Interval:
    return movement.map(lambda mm: max(mm, least_mm))


def _sum(first: Interval, second: Interval) -> Interval:
    """Return the sum of two estimates whose errors are independent, and so add in quadrature."""
    value = first.value + second.value
    below = math.hypot(first.value - first.low, second.value - second.low)
    return Interval(
        value, value - below, value + math.hypot(first.high - first.value, second.high - second.value)
    )
