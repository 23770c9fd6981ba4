"""Each point's fitted curve up to its last reading, and the recent movement that the model cannot explain."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.back_analysis.fit import SectionFit
from monitor.measurements.rates import WEEK_D, window_start
from monitor.mechanics import FloatArray
from monitor.mechanics.tridiagonal import solve_bidiagonal

CLEAR_OPENING_NOISES = 4.0  # a point that has opened by less, in units of the noise, may not have moved
LARGEST_ERROR_SD = 2.0  # a departure of more standard deviations is movement, and not noise or usual drift
ACTIVE_EXCAVATION_SHARE = 0.4  # while the typical curve rises this much in a week, excavation explains a step


@dataclass(frozen=True)
class FittedCurve:
    """One point's curve at the times that were fitted, in mm as the point measures them."""

    time_d: FloatArray
    read_mm: FloatArray
    curve_mm: FloatArray  # the terms and the drift
    drift_mm: FloatArray  # since the first reading
    noise_mm: float
    recent_drift_mm: float  # over the last week, or the last step where that is longer
    recent_d: float  # the length of that time
    excess_drift_mm: float  # e of eq. 21: the part of the recent drift that the error model cannot explain

    @property
    def is_opening(self) -> bool:
        """Whether the point has clearly opened or heaved."""
        return bool(self.curve_mm[-1] - self.curve_mm[0] < -CLEAR_OPENING_NOISES * self.noise_mm)


def fitted_curves(fit: SectionFit) -> list[FittedCurve]:
    """Return each point's readings less their expected survey noise (eq. 19), by Gaussian conditioning."""
    observed, factor = fit.observed, fit.error_factor
    terms_mm = fit.best.shapes[:, 0] @ fit.best.amplitude_mm.T
    residuals_mm = observed.step_mm - observed.steps_by_point(terms_mm)
    weighted = solve_bidiagonal(factor, solve_bidiagonal(factor, residuals_mm), transposed=True)
    return [
        _fitted_curve(fit, point, terms_mm[indices, point], weighted[observed.point_of_step == point])
        for point, indices in enumerate(observed.indices)
    ]


def _fitted_curve(
    fit: SectionFit, point: int, terms_mm: FloatArray, weighted_residuals: FloatArray
) -> FittedCurve:
    """Return one point's curve, from its radial terms at its readings and its part of Σ⁻¹·residuals."""
    observed, series = fit.observed, fit.observed.section.points[point]
    (time_d, read_mm), radial_factor = observed.readings[point], observed.radial_factor[point]
    noise_mm = float(radial_factor * observed.noise_mm[point])
    # A reading's error enters the step before it with one sign, and the step after it with the other.
    padded = np.concatenate([[0], weighted_residuals, [0]])
    errors_sd = observed.noise_mm[point] * (padded[:-1] - padded[1:])
    curve_mm = read_mm - noise_mm * np.minimum(np.maximum(errors_sd, -LARGEST_ERROR_SD), LARGEST_ERROR_SD)

    drift_mm, start = curve_mm - radial_factor * terms_mm, window_start(time_d, WEEK_D)
    recent_mm = float(drift_mm[-1] - drift_mm[start])
    jumped_back_mm = float(series.backward_jumps_mm[series.without_blunders.time_d > time_d[start]].sum())
    excess_mm = _excess_drift_mm(fit, point, start, (recent_mm - jumped_back_mm) / radial_factor)
    return FittedCurve(
        time_d=time_d,
        read_mm=read_mm,
        curve_mm=curve_mm,
        drift_mm=drift_mm - drift_mm[0],
        noise_mm=noise_mm,
        recent_drift_mm=recent_mm,
        recent_d=float(time_d[-1] - time_d[start]),
        excess_drift_mm=radial_factor * excess_mm,
    )


def _excess_drift_mm(fit: SectionFit, point: int, start: int, drift_mm: float) -> float:
    """Return the part of a point's radial drift since the reading `start` that nothing explains (eq. 21)."""
    observed = fit.observed
    then, now = observed.typical_curve[observed.indices[point][[start, -1]]].tolist()
    if now - then > ACTIVE_EXCAVATION_SHARE:
        return 0.0
    drift_mm2 = (fit.prior.drift_share * observed.size_mm[point]) ** 2 * abs(now - then)
    deviation_mm = math.sqrt(drift_mm2 + observed.noise_mm[point] ** 2)
    return math.copysign(max(abs(drift_mm) - LARGEST_ERROR_SD * deviation_mm, 0), drift_mm)
