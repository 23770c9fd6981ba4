"""Whether a point is slowing, by its readings and the excavation alone."""

from dataclasses import dataclass

import numpy as np

from monitor.measurements import rates
from monitor.measurements.face import Excavation, excavation
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray
from monitor.settings.thresholds import Thresholds


@dataclass(frozen=True)
class Pace:
    """The recent rates of one point."""

    unslowed_mm_d: float | None  # the latest rate, where the point has clearly kept or gained pace
    lasting_mm_d: float  # a trend of weeks that is not surely slowing; otherwise 0
    week_mm_d: float | None  # None before a week has passed
    still_moving: bool  # faster than the stable rate, by the last days' readings


def point_pace(section: Section, series: Series, thresholds: Thresholds) -> Pace:
    """Return a point's pace. A trend within which a bench or an invert passed does not count as lasting."""
    dug, (time_d, value_mm), noise_mm = excavation(section), series.clean, float(series.screened.noise_mm[-1])
    value_mm = value_mm - np.cumsum(series.backward_jumps_mm)  # a shifted zero must not hide the pace
    lasting, week = (
        rates.lasting_rate(time_d, value_mm, noise_mm),
        rates.latest_rate(time_d, value_mm, noise_mm, 7),
    )
    if lasting and any(0 <= time_d[-1] - stage.passed_d <= lasting.span_d for stage in dug.stages):
        lasting = None
    return Pace(
        unslowed_mm_d=_unslowed_mm_d(section, dug, time_d, value_mm, noise_mm),
        lasting_mm_d=lasting.mm_d if lasting else 0.0,
        week_mm_d=week.mm_d if week and week.span_d >= 6.5 else None,
        still_moving=rates.is_still_moving(
            time_d, value_mm, noise_mm, rates.stable_mm_d(series.kind, thresholds)
        ),
    )


def _unslowed_mm_d(
    section: Section, dug: Excavation, time_d: FloatArray, value_mm: FloatArray, noise_mm: float
) -> float | None:
    """Return the rate of a point that is not slowing.

    Steady movement is what a face or a bench causes while it draws away, so that alone does not count.
    """
    rate_mm_d = rates.unslowed_rate_mm_d(time_d, value_mm, noise_mm)
    if rate_mm_d is None:
        return None
    window_d = time_d[-1] - np.array([rates.LEAST_TREND_D, 0])
    at_work = any(
        before_m < section.span_m and now_m > -section.radius_m and now_m - before_m > 0.2 * section.span_m
        for before_m, now_m in (track.at(window_d) for track in (dug.face, *dug.stages))
    )
    mean_mm_d = (value_mm[-1] - value_mm[0]) / (time_d[-1] - time_d[0])
    return None if at_work and abs(rate_mm_d) < 1.7 * abs(mean_mm_d) else rate_mm_d
