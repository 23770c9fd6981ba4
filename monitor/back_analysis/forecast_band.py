"""The forecast's 90% band, or prediction interval.

`model_band` gives its width for a point that is slowing, and `steady_band` for one that is not.
`band_ends_mm` turns either into the low, middle and high values that results keep. "Onwards" is the way that
the point has moved so far. The band is wider on that side.
"""

import math
from dataclasses import dataclass

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.fitted_curve import FittedCurve
from monitor.back_analysis.model import STAGE, VISCOPLASTIC
from monitor.back_analysis.timeline import AHEAD_D, HORIZON_D
from monitor.mechanics import FloatArray

# No field record shows creep that is slower than this. So the final value's band reaches back to the median
# of that many days ahead.
SLOWEST_OBSERVED_CREEP_D = 120
CLEAR_MOVEMENT_NOISES = 8  # a point that has moved less, in units of the noise, has shown no direction
ONE_WAY_SHARE = 0.15  # a point that has never given back more of its movement than this moves one way
LEAST_RETREAT_NOISES = 3  # its band still reaches back this far, because its last reading may be high


@dataclass(frozen=True)
class Band:
    """A split normal distribution on each day: a median, with a half-normal distribution on either side.

    All are in mm as the point measures them.
    """

    middle_mm: FloatArray
    sd_below_mm: FloatArray
    sd_above_mm: FloatArray


def model_band(
    fit: SectionFit, point: int, curve: FittedCurve, added_mm: FloatArray, unexplained_mm: FloatArray
) -> Band:
    """Return the band of a point that is slowing (eqs. 22 and 23).

    `added_mm` is the radial movement that the median adds after the point's last reading, and
    `unexplained_mm` is the part of that which comes from eq. 21.
    """
    radial_factor, series = fit.observed.radial_factor[point], fit.observed.section.points[point]
    to_come = fit.shapes_to_come(point)
    variance_mm2 = _predictive_variance_mm2(fit, point, to_come) + unexplained_mm**2
    # A last reading that jumps back may be a typo, which the next one would take back.
    variance_mm2 += (series.backward_jumps_mm[-1] / radial_factor) ** 2
    backward_mm = np.sqrt(variance_mm2)
    onward_mm = np.sqrt(variance_mm2 + _onward_variance_mm2(fit, point, to_come[:, 0]))
    # Creep too slow for any reading to have shown rests on the neighbours alone.
    slowest_mm = added_mm[-1] - np.interp(SLOWEST_OBSERVED_CREEP_D, AHEAD_D, added_mm[:-1])
    backward_mm[-1] = max(backward_mm[-1], abs(slowest_mm) / Z_90)
    below_mm, above_mm = (onward_mm, backward_mm) if curve.is_opening else (backward_mm, onward_mm)
    middle_mm = curve.curve_mm[-1] + radial_factor * added_mm
    return Band(middle_mm, radial_factor * below_mm, radial_factor * above_mm)


def steady_band(curve: FittedCurve, ahead_d: FloatArray, rate_mm_d: float, unread_d: float) -> Band:
    """Return the band of a point that goes on at a steady rate, which is log-normal (eqs. 25 and 26)."""
    added_mm = rate_mm_d * (unread_d + ahead_d)
    # The exponent gives a third of the spread today, and all of it at the horizon.
    rate_factor = hyper.STEADY_RATE_FACTOR ** (Z_90 * (1 + 2 * np.sqrt(ahead_d / HORIZON_D)) / 3)
    slower_mm = np.hypot(curve.noise_mm, added_mm * (1 / rate_factor - 1) / Z_90)
    faster_mm = np.hypot(curve.noise_mm, added_mm * (rate_factor - 1) / Z_90)
    below_mm, above_mm = (slower_mm, faster_mm) if rate_mm_d > 0 else (faster_mm, slower_mm)
    return Band(curve.curve_mm[-1] + added_mm, below_mm, above_mm)


def band_ends_mm(band: Band, curve: FittedCurve) -> FloatArray:
    """Return three rows: the low end of the 90% band, its middle and its high end (eq. 24).

    A point that has moved one way is not forecast to give back more than it has ever done, noise aside.
    """
    ends_mm = band.middle_mm + Z_90 * np.array([-band.sd_below_mm, 0 * band.middle_mm, band.sd_above_mm])
    sign = -1 if curve.is_opening else 1
    onward_mm = sign * curve.read_mm
    moved_mm, retreat_mm = onward_mm[-1] - onward_mm[0], (np.maximum.accumulate(onward_mm) - onward_mm).max()
    if moved_mm < CLEAR_MOVEMENT_NOISES * curve.noise_mm or retreat_mm > ONE_WAY_SHARE * moved_mm:
        return ends_mm
    # How far each row may lie behind the last reading: the backward end, the middle and the onward end.
    least_slack_mm = LEAST_RETREAT_NOISES * curve.noise_mm
    slack_mm = np.array([[max(retreat_mm, least_slack_mm)], [min(retreat_mm, curve.noise_mm)], [0.0]])
    # For a point that opens, [::sign] reverses the rows, so that the backward end comes first.
    return sign * np.maximum(sign * ends_mm[::sign], onward_mm[-1] - slack_mm)[::sign]


def chance_of_passing(band: Band, allowable_mm: float) -> float:
    """Return the probability of exceedance: the highest chance, on any day, of being beyond a limit (eq. 27).

    The limit counts in both directions.
    """

    def chance(margin_mm: FloatArray, sd_towards_mm: FloatArray, sd_away_mm: FloatArray) -> float:
        least_score = (margin_mm / np.where(margin_mm > 0, sd_towards_mm, sd_away_mm)).min()
        return math.erfc(least_score / math.sqrt(2)) / 2

    closing = chance(allowable_mm - band.middle_mm, band.sd_above_mm, band.sd_below_mm)
    opening = chance(allowable_mm + band.middle_mm, band.sd_below_mm, band.sd_above_mm)
    return min(closing + opening, 1.0)


def _predictive_variance_mm2(fit: SectionFit, point: int, to_come: FloatArray) -> FloatArray:
    """Return the radial variance from the posterior, the last reading's noise and the drift (eq. 22)."""
    observed, best = fit.observed, fit.best
    # The noise of the last reading is estimated from the residuals, and so depends on the parameters too.
    last_step, noise_mm2 = np.flatnonzero(observed.point_of_step == point)[-1], observed.noise_mm[point] ** 2
    gain_mm = noise_mm2 / fit.error_factor[0, last_step]
    posterior_mm2 = best.variance(best.gradient(point, to_come + gain_mm * fit.whitened_shapes[last_step]))
    drift_mm2 = fit.prior.drift_share**2 * observed.size_mm[point] * fit.prior.size_mm[point]
    typical = observed.typical_curve
    drift_time = np.abs(typical[observed.timeline.now :] - typical[observed.indices[point][-1]])
    return posterior_mm2 + (noise_mm2 - gain_mm**2 + drift_mm2 * drift_time)


def _onward_variance_mm2(fit: SectionFit, point: int, to_come: FloatArray) -> FloatArray:
    """Return the further radial variance onwards (eq. 23), from each term's share to come."""
    observed, amplitude_mm = fit.observed, fit.best.amplitude_mm
    # No short record can tell t/(t + B) from creep that goes on for years.
    flow_share = abs(amplitude_mm[point, VISCOPLASTIC]) / max(
        fit.prior.size_mm[point], observed.size_mm[point]
    )
    slow_creep_sd = hyper.SLOW_CREEP_SD * min(flow_share / hyper.SLOW_CREEP_SHARE, 1)
    is_stage_known = observed.timeline.stages_m or fit.prior.stage_lag_m
    slow_terms = [VISCOPLASTIC] if is_stage_known else [VISCOPLASTIC, STAGE]
    slow_creep_mm = slow_creep_sd * to_come[:, slow_terms] @ amplitude_mm[point, slow_terms]
    # Where no earlier section has shown how this ground goes on, any point may move as the section does.
    remainder_mm = np.maximum(
        np.abs(to_come @ amplitude_mm[point]), np.abs(to_come @ amplitude_mm.mean(axis=0))
    )
    new_ground_mm = hyper.NEW_GROUND_SD * fit.prior.new_ground_share[point] * remainder_mm
    return slow_creep_mm**2 + new_ground_mm**2
