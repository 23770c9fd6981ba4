"""The physical parameters of a fitted section, and the movement that its readings missed."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90, Interval, Parameter, significant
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
# A smaller term is within the errors of a survey, and would imply a boundless modulus.
LEAST_MEASURABLE_MM = 0.5
STIFFEST_ROCK_MPA = 50_000.0  # no rock mass is stiffer, so a term with a higher modulus is absent
MINOR_SHARE = 0.1  # of the elastic term; a lesser one counts only if its interval is narrow
_LEAST_AMPLITUDE_MM = 1e-3  # keeps the logarithm finite
_LARGEST_LOG_DEVIATION = 5.0  # keeps the interval finite

# Each parameter is a product of powers of: the elastic, Kelvin and viscoplastic amplitudes, L, τ, B, and the
# load p0·r0 (eq. 17).
_POWERS_BY_NAME = {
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
# The parameters of each term. The first is its amplitude.
TERM_PARAMETERS = (
    ("elastic_mm", "e1_mpa", "length_m"),
    ("creep_mm", "e2_mpa", "eta1_mpa_d", "retardation_d"),
    ("viscoplastic_mm", "a_per_mpa", "b_d"),
)
POWERS = np.array(list(_POWERS_BY_NAME.values()), float)

Fitted = TypeVar("Fitted")


def _is_closing(fit: SectionFit) -> bool:
    """Return whether the section as a whole moves inwards."""
    return bool(fit.best.amplitude_mm.sum() > 0)


def section_parameters(fit: SectionFit, model_holds: bool = True) -> dict[str, Parameter]:
    """Return the section's parameters (eq. 17). Their intervals allow for the choice of profile.

    Moduli need the in-situ stress and a section that closes. Nothing is determined unless the model holds,
    the section closes, and its readings began near a recorded face: the split between the face's effect and
    creep otherwise rests on an assumption.
    """
    observed, is_closing = fit.observed, _is_closing(fit)
    return named_parameters(
        *over_profiles(fit.best, fit.profiles, lambda posterior: _log_parameters(fit, posterior)),
        has_moduli=is_closing and bool(observed.section.ground.in_situ_mpa),
        is_face_recorded=observed.excavation.is_recorded,
        can_be_determined=model_holds and is_closing and observed.began_near_face,
        sign=1 if is_closing else -1,
    )


def named_parameters(
    logs: FloatArray,
    variance: FloatArray,
    *,
    has_moduli: bool,
    is_face_recorded: bool,
    can_be_determined: bool,
    sign: int = 1,
) -> dict[str, Parameter]:
    """Return the parameters, from the logarithms of the rows of `POWERS` and the variances of those.

    A parameter of a term that is too small to measure is never determined. `sign` is that of the amplitudes.
    """
    names = list(_POWERS_BY_NAME)
    variance = variance + math.log(hyper.APPROXIMATION_FACTOR) ** 2
    if not is_face_recorded:
        variance += math.log(hyper.ASSUMED_FACE_FACTOR) ** 2
        variance[names.index("length_m")] += math.log(hyper.ASSUMED_ADVANCE_FACTOR) ** 2
    factors = np.exp(Z_90 * np.minimum(np.sqrt(variance), _LARGEST_LOG_DEVIATION))
    intervals = {}
    for name, value, factor in zip(names, np.exp(logs).tolist(), factors.tolist(), strict=True):
        if has_moduli or not _POWERS_BY_NAME[name][-1]:
            signed = sign * value if name.endswith("_mm") else value
            low, middle, high = sorted(significant(signed * step) for step in (1 / factor, 1, factor))
            intervals[name] = Interval(middle, low, high)
    absent, may_be = absent_parameters(intervals), can_be_determined and is_face_recorded
    return {
        name: Parameter(**vars(interval), determined=may_be and _is_narrow(interval) and name not in absent)
        for name, interval in intervals.items()
    }


def _is_narrow(interval: Interval) -> bool:
    return max(abs(interval.low), abs(interval.high)) < DETERMINED_FACTOR * abs(interval.value)


def absent_parameters(parameters: Mapping[str, Interval]) -> set[str]:
    """Return the names of the parameters whose term is too small to measure."""
    elastic_mm = abs(parameters["elastic_mm"].value)
    load_mm_mpa = elastic_mm * parameters["e1_mpa"].value if "e1_mpa" in parameters else 0
    least_mm, absent = max(LEAST_MEASURABLE_MM, load_mm_mpa / STIFFEST_ROCK_MPA), set[str]()
    for term in TERM_PARAMETERS:
        amplitude = parameters[term[0]]
        is_minor = abs(amplitude.value) < MINOR_SHARE * elastic_mm and not _is_narrow(amplitude)
        if is_minor or abs(amplitude.value) < least_mm:
            absent.update(term)
    return absent


def over_profiles(
    best: Fitted,
    profiles: Sequence[tuple[float, Fitted]],
    estimate: Callable[[Fitted], tuple[FloatArray, FloatArray]],
) -> tuple[FloatArray, FloatArray]:
    """Return an estimate under the best profile, and its mean square error over all the plausible ones."""
    best_mean, best_variance = estimate(best)
    variance = np.zeros(len(best_mean))
    for probability, fitted in profiles:
        mean, profile_variance = (best_mean, best_variance) if fitted is best else estimate(fitted)
        variance += probability * (profile_variance + (mean - best_mean) ** 2)
    return best_mean, variance


def _log_parameters(fit: SectionFit, posterior: Posterior) -> tuple[FloatArray, FloatArray]:
    """Return each parameter's logarithm, and its variance by the delta method, for the points' mean."""
    section, count = fit.observed.section, len(posterior.amplitude_mm)
    terms = np.eye(len(TERMS))[[ELASTIC, KELVIN, VISCOPLASTIC]]
    # A bench releases more of the load that E1 answers to.
    terms[0, STAGE] = bool(fit.observed.timeline.stages_m)
    rows = np.zeros((POWERS.shape[1], len(posterior.covariance)))
    rows[:3, : -len(SCALES)] = np.tile(terms / count, count)
    amplitude_mm = np.maximum(np.abs(terms @ posterior.amplitude_mm.mean(axis=0)), _LEAST_AMPLITUDE_MM)
    rows[:3] /= amplitude_mm[:, None] * (1 if _is_closing(fit) else -1)
    rows[3:6, -len(SCALES) :] = np.diag(LOG_SPREADS)[:3]
    length, retardation_d, half_time_d, _ = scale_values(posterior.scores)
    length_m = length * ldp.PROFILES[posterior.profile].published_length_radii * section.radius_m
    load_mm_mpa = 1000 * (section.ground.in_situ_mpa or 1) * section.radius_m
    logs = np.log([*amplitude_mm, length_m, retardation_d, half_time_d, load_mm_mpa])
    return POWERS @ logs, posterior.variance(POWERS @ rows)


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

    value_mm, variance = (float(values[0]) for values in over_profiles(fit.best, fit.profiles, estimate))
    variance += (fit.prior.drift_share * observed.size_mm[point]) ** 2 * observed.typical_curve[first]
    if not observed.excavation.is_recorded:
        variance += (value_mm * math.log(hyper.ASSUMED_FACE_FACTOR)) ** 2
    half_width_mm, factor = Z_90 * math.sqrt(variance), float(observed.radial_factor[point])
    return Interval(
        *(round(factor * mm, 2) for mm in (value_mm, value_mm - half_width_mm, value_mm + half_width_mm))
    )
