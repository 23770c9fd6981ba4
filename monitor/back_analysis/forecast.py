"""Each point's fitted curve, and the same curve carried forward with its uncertainty."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.model import BEDDING, STAGE, SUPPORT_FACTOR, VISCOPLASTIC, scale_values
from monitor.back_analysis.timeline import AHEAD_D
from monitor.measurements.rates import window_start
from monitor.mechanics import FloatArray
from monitor.mechanics.banded import solve_bidiagonal

CLEAR_OPENING = 4.0  # in standard deviations of the noise
RECENT_D = 7.0
AT_WORK_SHARE = 0.4  # while the typical curve rises this much in that time, the excavation explains a step
HORIZON_D = 30  # ground that is not slowing is forecast this far
UNSEEN_AFTER_D = 120  # the band of the final value reaches back to the forecast for this day
LARGEST_NOISE = 2.0  # in standard deviations; what a reading departs from the curve beyond this is movement


@dataclass(frozen=True)
class FittedCurve:
    """One point's curve at the times that were fitted, in the point's own mm."""

    time_d: FloatArray
    read_mm: FloatArray
    curve_mm: FloatArray  # the terms and the drift
    drift_mm: FloatArray  # since the first reading
    noise_mm: float
    recent_drift_mm: float  # over the last week, or the last step where that is longer
    recent_d: float
    surprise_mm: float  # the part of the recent drift that the error model cannot account for

    @property
    def opens(self) -> bool:
        """Whether the point has clearly opened or heaved."""
        return bool(self.curve_mm[-1] - self.curve_mm[0] < -CLEAR_OPENING * self.noise_mm)


@dataclass(frozen=True)
class Projection:
    """Two half-normal distributions about a median, on each day of `ahead_d` and then at the end, if any."""

    ahead_d: FloatArray
    middle_mm: FloatArray
    below_mm: FloatArray  # the standard deviation on the low side
    above_mm: FloatArray

    @property
    def has_final(self) -> bool:
        """Whether the movement comes to an end."""
        return len(self.middle_mm) > len(self.ahead_d)

    @property
    def band_mm(self) -> FloatArray:
        """Rows for the low end of the 90% band, its middle and its high end."""
        return self.middle_mm + Z_90 * np.array([-self.below_mm, 0 * self.middle_mm, self.above_mm])


def fitted_curves(fit: SectionFit) -> list[FittedCurve]:
    """Return each point's readings less their estimated survey noise (eq. 19)."""
    observed, best = fit.observed, fit.best
    point, terms_mm = observed.point_of_step, best.shapes[:, 0] @ best.amplitude_mm.T
    missed_mm = observed.step_mm - observed.own_steps(terms_mm)
    weighted = solve_bidiagonal(
        fit.error_factor, solve_bidiagonal(fit.error_factor, missed_mm), transposed=True
    )
    curves = []
    for index, (time_d, read_mm) in enumerate(observed.readings):
        own, factor = np.concatenate([[0], weighted[point == index], [0]]), observed.radial_factor[index]
        noise_mm = float(factor * observed.noise_mm[index])
        scores = observed.noise_mm[index] * (own[:-1] - own[1:])
        curve_mm = read_mm - noise_mm * np.minimum(np.maximum(scores, -LARGEST_NOISE), LARGEST_NOISE)
        drift_mm = curve_mm - factor * terms_mm[observed.indices[index], index]
        start = window_start(time_d, RECENT_D)
        recent_mm, recent_d = float(drift_mm[-1] - drift_mm[start]), float(time_d[-1] - time_d[start])
        series = observed.section.points[index]
        back_mm = float(series.backward_jumps_mm[series.clean[0] > time_d[start]].sum())
        surprise_mm = factor * _surprise_mm(fit, index, start, (recent_mm - back_mm) / factor)
        drift_mm -= drift_mm[0]
        curves.append(
            FittedCurve(time_d, read_mm, curve_mm, drift_mm, noise_mm, recent_mm, recent_d, surprise_mm)
        )
    return curves


def _surprise_mm(fit: SectionFit, point: int, start: int, drift_mm: float) -> float:
    """Return the part of a point's drift since one of its readings that nothing explains (eq. 22)."""
    observed = fit.observed
    then, now = observed.typical_curve[observed.indices[point][[start, -1]]].tolist()
    if now - then > AT_WORK_SHARE:
        return 0.0
    drift_mm2 = (fit.prior.drift_share * observed.size_mm[point]) ** 2 * abs(now - then)
    variance = drift_mm2 + observed.noise_mm[point] ** 2
    return math.copysign(max(abs(drift_mm) - LARGEST_NOISE * math.sqrt(variance), 0), drift_mm)


def _unexplained_mm(
    curve: FittedCurve, lasting_mm_d: float, since_d: FloatArray, terms_mm: FloatArray
) -> FloatArray:
    """Return what a surprise or a lasting rate adds, on each day, to what the terms add (eq. 22)."""
    repeat_mm = hyper.SURPRISE_REPEATS * curve.surprise_mm * since_d / (since_d + 2 * RECENT_D)
    if not lasting_mm_d:
        return repeat_mm
    age_d, sign = curve.time_d[-1] - curve.time_d[0], math.copysign(1, lasting_mm_d)
    lasting_mm = lasting_mm_d * since_d * age_d / (since_d + age_d)
    shortfall_mm = sign * np.maximum.accumulate(np.maximum(sign * (lasting_mm - terms_mm), 0))
    return max(repeat_mm, shortfall_mm, key=lambda mm: abs(mm[-1]))


def projection(fit: SectionFit, point: int, curve: FittedCurve, lasting_mm_d: float) -> Projection:
    """Carry a point's curve forward from its last reading (eqs. 20 to 22)."""
    observed, best = fit.observed, fit.best
    last, now, shapes = observed.indices[point][-1], observed.line.now, best.shapes
    to_come = shapes[now:] - shapes[last]
    added_mm = to_come[:, 0] @ best.amplitude_mm[point]

    # The noise of the last reading is estimated from the residuals, and so depends on the parameters too.
    step, noise_mm2 = np.flatnonzero(observed.point_of_step == point)[-1], observed.noise_mm[point] ** 2
    gain = noise_mm2 / fit.error_factor[0, step]
    variance = best.variance(best.gradient(point, to_come + gain * fit.whitened_shapes[step]))
    drift_mm2 = fit.prior.drift_share**2 * observed.size_mm[point] * fit.prior.size_mm[point]
    drift_time = np.abs(observed.typical_curve[now:] - observed.typical_curve[last])
    variance += noise_mm2 - gain**2 + drift_mm2 * drift_time

    factor, since_d = observed.radial_factor[point], observed.line.day[now:] - observed.line.day[last]
    unexplained_mm = _unexplained_mm(curve, lasting_mm_d, since_d, factor * added_mm) / factor
    added_mm, variance = added_mm + unexplained_mm, variance + unexplained_mm**2
    # A last reading that jumps back may be a typo, which the next one would take back.
    variance += (observed.section.points[point].backward_jumps_mm[-1] / factor) ** 2
    usual, onward = np.sqrt(variance), np.sqrt(variance + _onward_variance(fit, point, to_come[:, 0]))
    # Creep too slow for any reading to have shown rests on the neighbours alone, and may never come.
    usual[-1] = max(usual[-1], abs(added_mm[-1] - np.interp(UNSEEN_AFTER_D, AHEAD_D, added_mm[:-1])) / Z_90)
    below_mm, above_mm = (onward, usual) if curve.opens else (usual, onward)
    return Projection(AHEAD_D, curve.curve_mm[-1] + factor * added_mm, factor * below_mm, factor * above_mm)


def _onward_variance(fit: SectionFit, point: int, to_come: FloatArray) -> FloatArray:
    """Return the band's further variance onwards (eq. 21), from each term's share to come."""
    observed, best = fit.observed, fit.best
    # No short record can tell t/(t + B) from creep that goes on for years, so the band reaches onwards.
    flow_mm = best.amplitude_mm[point, VISCOPLASTIC]
    flow_share = abs(flow_mm) / max(fit.prior.size_mm[point], observed.size_mm[point])
    doubt = hyper.SLOW_CREEP_SD * min(flow_share / hyper.SLOW_CREEP_SHARE, 1)
    slow = [VISCOPLASTIC] if observed.line.stages_m or fit.prior.stage_lag_m else [VISCOPLASTIC, STAGE]
    slow_mm = doubt * to_come[:, slow] @ best.amplitude_mm[point, slow]
    # Where no section behind has shown how this ground goes on, any point may follow the section's lead.
    lead_mm = np.maximum(
        np.abs(to_come @ best.amplitude_mm[point]), np.abs(to_come @ best.amplitude_mm.mean(axis=0))
    )
    unfamiliar_mm = hyper.UNFAMILIAR_SD * fit.prior.unfamiliarity[point] * lead_mm
    return slow_mm**2 + unfamiliar_mm**2


def steady_projection(curve: FittedCurve, since_d: float, rate_mm_d: float) -> Projection:
    """Carry the curve of ground that is not slowing on at its measured rate, to the horizon (eq. 23).

    `since_d` is the time from the point's last reading to the section's.
    """
    ahead_d = AHEAD_D[AHEAD_D <= HORIZON_D]
    added_mm = rate_mm_d * (since_d + ahead_d)
    factor = hyper.STEADY_RATE_FACTOR ** (Z_90 * (1 + 2 * np.sqrt(ahead_d / HORIZON_D)) / 3)
    slower_mm, faster_mm = (np.hypot(curve.noise_mm, added_mm * (f - 1) / Z_90) for f in (1 / factor, factor))
    below_mm, above_mm = (slower_mm, faster_mm) if rate_mm_d > 0 else (faster_mm, slower_mm)
    return Projection(ahead_d, curve.curve_mm[-1] + added_mm, below_mm, above_mm)


def unrecorded_stage_mm(fit: SectionFit, point: int) -> float:
    """Return what a point's forecast includes for a later stage that is expected and not on record."""
    observed, stage = fit.observed, fit.best.shapes[:, 0, STAGE]
    if observed.line.stages_m:
        return 0.0
    to_come = stage[-1] - stage[observed.indices[point][-1]]
    return float(observed.radial_factor[point] * fit.best.amplitude_mm[point, STAGE] * to_come)


def held_back_mm(fit: SectionFit, point: int) -> float:
    """Return the radial movement that the latest support event is estimated to prevent at a point."""
    if not fit.observed.line.support_indices:
        return 0.0
    at = fit.observed.line.support_indices[-1]
    shapes, support_factor = fit.best.shapes, scale_values(fit.best.scores)[SUPPORT_FACTOR]
    later_mm = (shapes[-1, 0, :BEDDING] - shapes[at, 0, :BEDDING]) @ fit.best.amplitude_mm[point, :BEDDING]
    return max(float(later_mm * (1 / support_factor - 1)), 0.0)
