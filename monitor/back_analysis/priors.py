"""The prior of one section, from the information of the sections behind it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.information import (
    COLUMNS,
    SectionInformation,
    covariances,
    drift_prior,
    mean_drift_share,
)
from monitor.back_analysis.model import STAGE, TERMS, VISCOPLASTIC
from monitor.mechanics import FloatArray

Neighbours = Sequence[tuple[float, SectionInformation]]  # each with its weight

_LATE = slice(VISCOPLASTIC, STAGE + 1)
_OVERDUE_STAGE_M = 6.0  # the advance after which an overdue bench is expected
_LINEAR_SCORE = 1.5  # the neighbours' linearisation is not trusted to move a scale further than this


@dataclass(frozen=True)
class NeighbourPrior:
    """A normal prior. The amplitudes are radial, and run through the terms of each point in turn."""

    amplitude_mm: FloatArray
    amplitude_covariance: FloatArray
    scores: FloatArray
    score_covariance: FloatArray
    size_mm: FloatArray  # of each point, its neighbours considered
    unfamiliarity: FloatArray  # the share of the site's variance in the late terms that neighbours leave
    drift_share: float
    stage_lag_m: float | None


def neighbour_prior(own: SectionInformation, neighbours: Neighbours) -> NeighbourPrior:
    """Pool the neighbours' information for each point (eqs. 11 to 13)."""
    count, terms = len(own.names), len(TERMS)
    stage_lag_m = _stage_lag_m(own, neighbours)
    between_sites, within_site = covariances(staged=bool(own.stage_lag_m or stage_lag_m))
    pooled: FloatArray = np.zeros((count, COLUMNS, COLUMNS + 1))
    size_mm = own.size_mm
    if neighbours := [(weight * _resemblance(own, one), one) for weight, one in neighbours]:
        weights = _point_weights(own, neighbours)
        size_mm = _size_mm(own, neighbours, weights)
        pooled = _pooled(neighbours, weights, size_mm, within_site)
    of_mean = np.linalg.inv(np.linalg.inv(between_sites) + pooled[..., :-1])
    mean, covariance = (of_mean @ pooled[..., -1:])[..., 0], of_mean + within_site

    roots = (np.linalg.cholesky(covariance[:, :terms, :terms]) * size_mm[:, None, None]).reshape(-1, terms)
    point = np.repeat(np.arange(count), terms)
    correlation = np.where(point[:, None] == point, 1, hyper.POINT_CORRELATION)
    drift = sum(
        (w * one.drift_probability for w, one in neighbours), hyper.DRIFT_PRIOR_WEIGHT * drift_prior()
    )
    return NeighbourPrior(
        amplitude_mm=(mean[:, :terms] * size_mm[:, None]).ravel(),
        amplitude_covariance=roots @ roots.T * correlation,
        scores=np.clip(mean[:, terms:].sum(axis=0) / count, -_LINEAR_SCORE, _LINEAR_SCORE),
        score_covariance=covariance[:, terms:, terms:].sum(axis=0) / count,
        size_mm=size_mm,
        unfamiliarity=of_mean[:, _LATE, _LATE].sum(axis=(1, 2)) / between_sites[_LATE, _LATE].sum(),
        drift_share=mean_drift_share(drift * own.drift_likelihood),
        stage_lag_m=stage_lag_m,
    )


def _point_weights(own: SectionInformation, neighbours: Neighbours) -> FloatArray:
    """Return a weight for each of this section's points and each point of the neighbours.

    A point learns from its namesakes, or else from points of its kind.
    """
    likeness = [
        [
            weight * (theirs == name if name in one.names else hyper.UNLIKE_WEIGHT * (their_kind == kind))
            for weight, one in neighbours
            for theirs, their_kind in zip(one.names, one.kinds, strict=True)
        ]
        for name, kind in zip(own.names, own.kinds, strict=True)
    ]
    return np.array(likeness)


def _resemblance(own: SectionInformation, other: SectionInformation) -> float:
    """Return a weight that falls from 1 to 0 as this section's ground proves far worse than another's."""
    ratio = math.sqrt(
        (own.size_mm @ own.size_mm / len(own.names)) / (other.size_mm @ other.size_mm / len(other.names))
    )
    excess = math.log(max(ratio, 1)) / math.log(hyper.WORSE_GROUND_FACTOR)
    return math.exp(-min(excess**4, 50))


def _size_mm(own: SectionInformation, neighbours: Neighbours, weights: FloatArray) -> FloatArray:
    """Return the geometric mean of each point's size and its neighbours', by how much of each was seen."""
    theirs = weights * np.concatenate([one.seen_share for _, one in neighbours])
    their_logs = np.log(np.concatenate([one.size_mm for _, one in neighbours]))
    ours = np.maximum(own.seen_share, hyper.LEAST_SEEN_SHARE)
    return np.exp((theirs @ their_logs + ours * np.log(own.size_mm)) / (theirs.sum(axis=1) + ours))


def _pooled(
    neighbours: Neighbours, weights: FloatArray, size_mm: FloatArray, within_site: FloatArray
) -> FloatArray:
    """Return Σ w·(I + A·D)⁻¹·[A b] for each point, in units of its size."""
    ours, theirs = np.nonzero(weights)
    matrix = np.concatenate([one.matrix for _, one in neighbours])[theirs] * size_mm[ours, None, None] ** 2
    vector = np.concatenate([one.vector for _, one in neighbours])[theirs] * size_mm[ours, None]
    parts = np.linalg.solve(np.eye(COLUMNS) + matrix @ within_site, np.dstack([matrix, vector]))
    return np.tensordot(np.eye(len(size_mm))[:, ours] * weights[ours, theirs], parts, 1)


def _stage_lag_m(own: SectionInformation, neighbours: Neighbours) -> float | None:
    """Return the neighbours' mean lag of the bench. A bench that is overdue here is still to come.

    It is overdue where this section lacks the low points or the event that showed it in the neighbours.
    """
    if not (known := [(weight, one) for weight, one in neighbours if one.stage_lag_m]):
        return None
    weights, lags_m = np.array([(weight, one.stage_lag_m) for weight, one in known]).T
    lag_m = float(np.exp(weights @ np.log(lags_m) / weights.sum()))
    would_show = sum(weight for weight, one in known if one.late_names.isdisjoint(own.names))
    overdue = would_show > sum(weight for weight, _ in neighbours) / 2
    return max(lag_m, own.face_m + _OVERDUE_STAGE_M) if overdue else lag_m
