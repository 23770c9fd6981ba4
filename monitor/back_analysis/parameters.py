"""The physical parameters of a fitted section, and the movement that its readings missed."""

import math
from collections.abc import Callable

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90, Interval, Parameter
from monitor.back_analysis.fit import Posterior, SectionFit
from monitor.back_analysis.model import (
    ELASTIC,
    KELVIN,
    LOG_SPREADS,
    SCALES,
    STAGE,
    TERMS,
    VISCOPLASTIC,
    scale_values,
)
from monitor.mechanics import FloatArray, ldp

DETERMINED_FACTOR = 2.0  # the 90% interval lies within this factor of the value
_LEAST_AMPLITUDE_MM = 1e-3  # keeps the logarithm finite
_LARGEST_LOG_DEVIATION = 5.0  # keeps the interval finite

# Each parameter is a product of powers of: the elastic, Kelvin and viscoplastic amplitudes, L, τ, B, and the
# load p0·r0 (eq. 17).
_POWERS = {
    "elastic_mm": (1, 0, 0, 0, 0, 0, 0),
    "creep_mm": (0, 1, 0, 0, 0, 0, 0),
    "retardation_d": (0, 0, 0, 0, 1, 0, 0),
    "viscoplastic_mm": (0, 0, 1, 0, 0, 0, 0),
    "b_d": (0, 0, 0, 0, 0, 1, 0),
    "length_m": (0, 0, 0, 1, 0, 0, 0),
    "e1_mpa": (-1, 0, 0, 0, 0, 0, 1),
    "e2_mpa": (0, -1, 0, 0, 0, 0, 1),
    "eta1_mpa_d": (0, -1, 0, 0, 1, 0, 1),
    "a_per_mpa": (0, 0, 1, 0, 0, 0, -1),  # with σs = 0, because readings cannot tell A from σs
}
_POWER_MATRIX = np.array(list(_POWERS.values()), float)


def _is_closing(fit: SectionFit) -> bool:
    """Return whether the section as a whole moves inwards."""
    return bool(fit.best.amplitude_mm.sum() > 0)


def section_parameters(fit: SectionFit, model_holds: bool = True) -> dict[str, Parameter]:
    """Return the section's parameters (eq. 17). Their intervals allow for the choice of profile.

    Moduli need the in-situ stress and a section that closes. Nothing is determined unless the model holds,
    the section closes, and its readings began near a recorded face: the split between the face's effect and
    creep otherwise rests on an assumption.
    """
    section, recorded = fit.observed.section, fit.observed.excavation.is_recorded
    logs, variance = _over_profiles(fit, lambda posterior: _log_parameters(fit, posterior))
    variance += math.log(hyper.APPROXIMATION_FACTOR) ** 2
    if not recorded:
        variance += math.log(hyper.ASSUMED_FACE_FACTOR) ** 2
        variance[list(_POWERS).index("length_m")] += math.log(hyper.ASSUMED_ADVANCE_FACTOR) ** 2
    factors = np.exp(Z_90 * np.minimum(np.sqrt(variance), _LARGEST_LOG_DEVIATION))
    parameters, is_closing = {}, _is_closing(fit)
    can_be_determined = model_holds and is_closing and recorded and fit.observed.began_near_face
    for (name, powers), value, factor in zip(
        _POWERS.items(), np.exp(logs).tolist(), factors.tolist(), strict=True
    ):
        needs_stress = bool(powers[-1])
        if needs_stress and not (is_closing and section.ground.in_situ_mpa):
            continue
        signed = -value if name.endswith("_mm") and not is_closing else value
        low, middle, high = sorted(float(f"{signed * step:.4g}") for step in (1 / factor, 1, factor))
        parameters[name] = Parameter(middle, low, high, can_be_determined and factor < DETERMINED_FACTOR)
    return parameters


def _over_profiles(
    fit: SectionFit, estimate: Callable[[Posterior], tuple[FloatArray, FloatArray]]
) -> tuple[FloatArray, FloatArray]:
    """Return an estimate under the best profile, and its mean square error over all the plausible ones."""
    best = estimate(fit.best)
    variance = np.zeros(len(best[0]))
    for probability, posterior in fit.profiles:
        mean, profile_variance = best if posterior is fit.best else estimate(posterior)
        variance += probability * (profile_variance + (mean - best[0]) ** 2)
    return best[0], variance


def _log_parameters(fit: SectionFit, posterior: Posterior) -> tuple[FloatArray, FloatArray]:
    """Return each parameter's logarithm, and its variance by the delta method, for the points' mean."""
    section, count = fit.observed.section, len(posterior.amplitude_mm)
    terms = np.eye(len(TERMS))[[ELASTIC, KELVIN, VISCOPLASTIC]]
    # A bench releases more of the load that E1 answers to.
    terms[0, STAGE] = bool(fit.observed.timeline.stages_m)
    rows = np.zeros((_POWER_MATRIX.shape[1], len(posterior.covariance)))
    rows[:3, : -len(SCALES)] = np.tile(terms / count, count)
    amplitude_mm = np.maximum(np.abs(terms @ posterior.amplitude_mm.mean(axis=0)), _LEAST_AMPLITUDE_MM)
    rows[:3] /= amplitude_mm[:, None] * (1 if _is_closing(fit) else -1)
    rows[3:6, -len(SCALES) :] = np.diag(LOG_SPREADS)[:3]
    length, retardation_d, half_time_d, _ = scale_values(posterior.scores)
    length_m = length * ldp.PROFILES[posterior.profile].published_length_radii * section.radius_m
    load_mm_mpa = 1000 * (section.ground.in_situ_mpa or 1) * section.radius_m
    logs = np.log([*amplitude_mm, length_m, retardation_d, half_time_d, load_mm_mpa])
    return _POWER_MATRIX @ logs, posterior.variance(_POWER_MATRIX @ rows)


def unmeasured_mm(fit: SectionFit, point: int) -> Interval | None:
    """Return what a point moved before its first reading, as it would have measured it (eq. 18).

    The result is None where all the readings began after the face's effect was over.
    """
    if not fit.observed.began_near_face:
        return None
    observed, first = fit.observed, int(fit.observed.indices[point][0])

    def estimate(posterior: Posterior) -> tuple[FloatArray, FloatArray]:
        shapes = posterior.shapes[first : first + 1]
        gradient = posterior.gradient(point, shapes)
        return shapes[:, 0] @ posterior.amplitude_mm[point], posterior.variance(gradient)

    value_mm, variance = (float(values[0]) for values in _over_profiles(fit, estimate))
    variance += (fit.prior.drift_share * observed.size_mm[point]) ** 2 * observed.typical_curve[first]
    if not observed.excavation.is_recorded:
        variance += (value_mm * math.log(hyper.ASSUMED_FACE_FACTOR)) ** 2
    half_width_mm, factor = Z_90 * math.sqrt(variance), float(observed.radial_factor[point])
    return Interval(
        *(round(factor * mm, 2) for mm in (value_mm, value_mm - half_width_mm, value_mm + half_width_mm))
    )
