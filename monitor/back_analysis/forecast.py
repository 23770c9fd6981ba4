"""A point's forecast: its fitted curve carried forward from the last reading.

This module gives the median. `forecast_band.py` gives the 90% band about it.
"""

import math
from dataclasses import dataclass

import numpy as np

from monitor.back_analysis import forecast_band
from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.fitted_curve import FittedCurve
from monitor.back_analysis.forecast_band import Band
from monitor.back_analysis.model import BEDDING, STAGE, SUPPORT_FACTOR, scale_values
from monitor.back_analysis.timeline import AHEAD_D, HORIZON_D
from monitor.mechanics import FloatArray


@dataclass(frozen=True)
class ForecastCurve:
    """A point's forecast on each day of `ahead_d`, and then at the end, if the movement has one."""

    ahead_d: FloatArray  # from the section's last reading
    band: Band

    @property
    def has_final(self) -> bool:
        """Whether the movement comes to an end, so that the band's last entry is the final value."""
        return len(self.band.middle_mm) > len(self.ahead_d)


def forecast_curve(fit: SectionFit, point: int, curve: FittedCurve, lasting_mm_d: float) -> ForecastCurve:
    """Return the forecast of a point that is slowing, as a posterior predictive curve (eqs. 20 to 24).

    `point` is its index in the fit, and `lasting_mm_d` its lasting trend, or 0.
    """
    observed = fit.observed
    radial_factor, days = observed.radial_factor[point], observed.timeline.day
    since_d = days[observed.timeline.now :] - days[observed.indices[point][-1]]
    terms_mm = fit.shapes_to_come(point)[:, 0] @ fit.best.amplitude_mm[point]
    unexplained_mm = _unexplained_mm(curve, lasting_mm_d, since_d, radial_factor * terms_mm) / radial_factor
    band = forecast_band.model_band(fit, point, curve, terms_mm + unexplained_mm, unexplained_mm)
    return ForecastCurve(AHEAD_D, band)


def steady_forecast_curve(curve: FittedCurve, unread_d: float, rate_mm_d: float) -> ForecastCurve:
    """Return the forecast of a point that is not slowing: steady creep up to the horizon (eqs. 25 and 26).

    `unread_d` is the time from the point's last reading to the section's.
    """
    ahead_d = AHEAD_D[AHEAD_D <= HORIZON_D]
    return ForecastCurve(ahead_d, forecast_band.steady_band(curve, ahead_d, rate_mm_d, unread_d))


def _unexplained_mm(
    curve: FittedCurve, lasting_mm_d: float, since_d: FloatArray, terms_mm: FloatArray
) -> FloatArray:
    """Return what an excess drift or a lasting trend adds, on each day, to what the terms add (eq. 21)."""
    repeated_mm = (
        hyper.EXCESS_DRIFT_REPEATS
        * curve.excess_drift_mm
        * since_d
        / (since_d + hyper.EXCESS_DRIFT_HALF_TIME_D)
    )
    if not lasting_mm_d:
        return repeated_mm
    age_d, sign = curve.time_d[-1] - curve.time_d[0], math.copysign(1, lasting_mm_d)
    lasting_mm = lasting_mm_d * since_d * age_d / (since_d + age_d)
    shortfall_mm = sign * np.maximum.accumulate(np.maximum(sign * (lasting_mm - terms_mm), 0))
    return max(repeated_mm, shortfall_mm, key=lambda mm: abs(mm[-1]))


def unrecorded_stage_mm(fit: SectionFit, point: int) -> float:
    """Return what a point's forecast includes for a later stage that is expected and not on record."""
    if fit.observed.timeline.stages_m:
        return 0.0
    share_to_come = fit.shapes_to_come(point)[-1, 0, STAGE]
    return float(fit.observed.radial_factor[point] * fit.best.amplitude_mm[point, STAGE] * share_to_come)


def prevented_by_support_mm(fit: SectionFit, point: int) -> float:
    """Return the radial movement that the latest support event is estimated to prevent at a point.

    By eq. 6, the terms would have added 1/κ times what they now add after the event.
    """
    if not fit.observed.timeline.support_indices:
        return 0.0
    at = fit.observed.timeline.support_indices[-1]
    shapes, support_factor = fit.best.shapes, scale_values(fit.best.scores)[SUPPORT_FACTOR]
    later_mm = (shapes[-1, 0, :BEDDING] - shapes[at, 0, :BEDDING]) @ fit.best.amplitude_mm[point, :BEDDING]
    return max(float(later_mm * (1 / support_factor - 1)), 0.0)
