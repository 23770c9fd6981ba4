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

    def __init__(self, timeline: Timeline, stage_lag_m: float | None = None) -> None:
        self._timeline = timeline
        if timeline.stages_m or stage_lag_m:
            stages_m = np.array(timeline.stages_m or [timeline.face_m - (stage_lag_m or 0)])
            released = ldp.hoek(stages_m / (hyper.STAGE_LENGTH_RADII * timeline.radius_m))
        else:
            beyond_radii = timeline.face_m[None] / timeline.radius_m - hyper.UNKNOWN_STAGE_LAG_RADII
            released = ldp.hoek(beyond_radii / hyper.UNKNOWN_STAGE_LENGTH_RADII)
        shares = _BENCH_AND_INVERT[: len(released)]
        self._stage = shares @ released / shares.sum()

    def shapes(self, profile_name: str, scores: FloatArray) -> FloatArray:
        """Return the terms φ of eqs. 2 to 6 and their derivatives, as an array by day, order and term.

        Order 0 is the shape, from 0 to 1. Order 1 + j is its derivative by the score of scale j.
        """
        timeline, profile = self._timeline, ldp.PROFILES[profile_name]
        length, retardation_d, half_time_d, support_factor = scale_values(scores).tolist()
        z = timeline.face_m / (length * profile.published_length_radii * timeline.radius_m)
        load = profile.share(z)
        load_by_length = -z * profile.slope(z, load)
        kelvin, flow_share = (
            KelvinBody(timeline.day, retardation_d),
            hardening_flow(timeline.day, 1.0, half_time_d),
        )
        kelvin_share = kelvin.response(load)

        shapes = np.zeros((len(timeline.day), 1 + len(SCALES), len(TERMS)))
        shapes[:, 0, ELASTIC] = load
        shapes[:, 0, KELVIN] = kelvin_share
        shapes[:, 0, VISCOPLASTIC] = load * flow_share
        shapes[:, 0, STAGE] = self._stage
        shapes[:, 1 + LENGTH, ELASTIC] = load_by_length
        shapes[:, 1 + LENGTH, KELVIN] = kelvin.response(load_by_length)
        shapes[:, 1 + LENGTH, VISCOPLASTIC] = load_by_length * flow_share
        shapes[:, 1 + RETARDATION, KELVIN] = kelvin.sensitivity(load, kelvin_share)
        shapes[:, 1 + FLOW_HALF_TIME, VISCOPLASTIC] = load * flow_share * (flow_share - 1)
        for at in timeline.support_indices:
            _apply_support(shapes[at:], timeline.day[at:], support_factor)
        shapes[:, 1:] *= LOG_SPREADS[:, None]
        return shapes


def _apply_support(shapes: FloatArray, day: FloatArray, support_factor: float) -> None:
    """Change, in place, the shapes from a support event on: slow each term, and add the bedding (eq. 6)."""
    later = support_factor * (shapes - shapes[0])
    shapes[:] = shapes[0] + later
    shapes[:, 1 + SUPPORT_FACTOR] += later[:, 0]
    shapes[:, 0, BEDDING] -= np.expm1((day[0] - day) / hyper.BEDDING_D)
