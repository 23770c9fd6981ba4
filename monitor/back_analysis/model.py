"""The terms of the model: the shapes whose weighted sum is a point's radial movement.

A term has a linear amplitude, in mm. The scales are the parameters that change the shapes. They are handled
as standard scores of their log-normal priors, so that zero is the prior's median.
"""

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.timeline import Timeline
from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import KelvinBody, hardening_flow

TERMS = ("elastic", "kelvin", "viscoplastic", "stage", "bedding")
ELASTIC, KELVIN, VISCOPLASTIC, STAGE, BEDDING = range(len(TERMS))
SCALES = ("length", "retardation_d", "flow_half_time_d", "support_factor")
LENGTH, RETARDATION, FLOW_HALF_TIME, SUPPORT_FACTOR = range(len(SCALES))

_PRIORS = hyper.LENGTH, hyper.RETARDATION_D, hyper.FLOW_HALF_TIME_D, hyper.SUPPORT_FACTOR
LOG_MEDIANS, LOG_SPREADS = np.log([(prior.median, prior.factor) for prior in _PRIORS]).T
_LARGEST_SCORE = 6.0  # keeps a wild trial step of the optimiser finite
_BENCH_AND_INVERT = np.array([2.0, 1.0])  # their shares of the area below the top heading


def scale_values(scores: FloatArray) -> FloatArray:
    """Return the scales that have these standard scores. The length is a multiple of the published one."""
    return np.exp(LOG_MEDIANS + LOG_SPREADS * np.minimum(np.maximum(scores, -_LARGEST_SCORE), _LARGEST_SCORE))


class Model:
    """The improved Nishihara body of Hu et al. (2022) under one section's excavation (eqs. 1 to 6).

    A bench that is not on record is expected `stage_lag_m` behind the face, where the neighbours had theirs.
    """

    def __init__(self, line: Timeline, stage_lag_m: float | None = None) -> None:
        self._line = line
        if line.stages_m or stage_lag_m:
            stages_m = np.array(line.stages_m or [line.face_m - (stage_lag_m or 0)])
            passed = ldp.hoek(stages_m / (hyper.STAGE_LENGTH_RADII * line.radius_m))
        else:
            beyond_radii = line.face_m[None] / line.radius_m - hyper.UNKNOWN_STAGE_LAG_RADII
            passed = ldp.hoek(beyond_radii / hyper.UNKNOWN_STAGE_LENGTH_RADII)
        shares = _BENCH_AND_INVERT[: len(passed)]
        self._stage = shares @ passed / shares.sum()

    def shapes(self, profile_name: str, scores: FloatArray) -> FloatArray:
        """Return an array by day, order and term.

        Order 0 is the shape, from 0 to 1. Order 1 + j is its derivative by the score of scale j.
        """
        line, profile = self._line, ldp.PROFILES[profile_name]
        length, retardation_d, half_time_d, support_factor = scale_values(scores).tolist()
        z = line.face_m / (length * profile.published_length_radii * line.radius_m)
        load = profile.share(z)
        load_by_length = -z * profile.slope(z, load)
        kelvin, flowed = KelvinBody(line.day, retardation_d), hardening_flow(line.day, 1.0, half_time_d)
        crept = kelvin.response(load)

        shapes = np.zeros((len(line.day), 1 + len(SCALES), len(TERMS)))
        shapes[:, 0, ELASTIC] = load
        shapes[:, 0, KELVIN] = crept
        shapes[:, 0, VISCOPLASTIC] = load * flowed
        shapes[:, 0, STAGE] = self._stage
        shapes[:, 1 + LENGTH, ELASTIC] = load_by_length
        shapes[:, 1 + LENGTH, KELVIN] = kelvin.response(load_by_length)
        shapes[:, 1 + LENGTH, VISCOPLASTIC] = load_by_length * flowed
        shapes[:, 1 + RETARDATION, KELVIN] = kelvin.sensitivity(load, crept)
        shapes[:, 1 + FLOW_HALF_TIME, VISCOPLASTIC] = load * flowed * (flowed - 1)
        for at in line.support_indices:
            later = support_factor * (shapes[at:] - shapes[at])
            shapes[at:] = shapes[at] + later
            shapes[at:, 1 + SUPPORT_FACTOR] += later[:, 0]
            shapes[at:, 0, BEDDING] -= np.expm1((line.day[at] - line.day[at:]) / hyper.BEDDING_D)
        shapes[:, 1:] *= LOG_SPREADS[:, None]
        return shapes
