"""The prior of one section, pooled from the sections behind it in a hierarchical normal model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.information import (
    COLUMNS,
    SectionInformation,
    drift_prior,
    mean_drift_share,
    prior_covariances,
)
from monitor.back_analysis.model import STAGE, TERMS, VISCOPLASTIC
from monitor.mechanics import FloatArray

WeightedInformation = Sequence[tuple[float, SectionInformation]]  # of each neighbour

_LATE_TERMS = slice(VISCOPLASTIC, STAGE + 1)
_OVERDUE_STAGE_M = 6.0  # the advance after which an overdue bench is expected
_LARGEST_SCORE = 1.5  # the neighbours' linearisation is not trusted to move a scale further than this


@dataclass(frozen=True)
class NeighbourPrior:
    """A normal prior. The amplitudes are radial, and run through the terms of each point in turn."""

    amplitude_mm: FloatArray
    amplitude_covariance: FloatArray
    scores: FloatArray
    score_covariance: FloatArray
    size_mm: FloatArray  # S′ of each point, which takes its neighbours' sizes into account
    new_ground_share: FloatArray  # f of eq. 23: 1 with no like neighbours, and less with each
    drift_share: float  # δ of eq. 8
    stage_lag_m: float | None  # how far behind the face a bench is expected, if the neighbours had one


def neighbour_prior(section: SectionInformation, neighbours: WeightedInformation) -> NeighbourPrior:
    """Return a section's prior, by partial pooling of its neighbours' information (eqs. 11 to 13)."""
    count, terms = len(section.names), len(TERMS)
    stage_lag_m = _stage_lag_m(section, neighbours)
    between_sites, within_site = prior_covariances(has_stage=bool(section.stage_lag_m or stage_lag_m))
    pooled: FloatArray = np.zeros((count, COLUMNS, COLUMNS + 1))
    size_mm = section.size_mm
    neighbours = [(weight * _worse_ground_weight(section, other), other) for weight, other in neighbours]
    if neighbours:
        weights = _point_weights(section, neighbours)
        size_mm = _size_mm(section, neighbours, weights)
        pooled = _pooled_information(neighbours, weights, size_mm, within_site)
    site_mean_covariance = np.linalg.inv(np.linalg.inv(between_sites) + pooled[..., :-1])
    mean, covariance = (site_mean_covariance @ pooled[..., -1:])[..., 0], site_mean_covariance + within_site

    cholesky_rows = (np.linalg.cholesky(covariance[:, :terms, :terms]) * size_mm[:, None, None]).reshape(
        -1, terms
    )
    point = np.repeat(np.arange(count), terms)
    correlation = np.where(point[:, None] == point, 1, hyper.POINT_CORRELATION)
    drift_probability = sum(
        (weight * other.drift_probability for weight, other in neighbours),
        hyper.DRIFT_PRIOR_WEIGHT * drift_prior(),
    )
    late_variance = site_mean_covariance[:, _LATE_TERMS, _LATE_TERMS].sum(axis=(1, 2))
    return NeighbourPrior(
        amplitude_mm=(mean[:, :terms] * size_mm[:, None]).ravel(),
        amplitude_covariance=cholesky_rows @ cholesky_rows.T * correlation,
        scores=np.clip(mean[:, terms:].sum(axis=0) / count, -_LARGEST_SCORE, _LARGEST_SCORE),
        score_covariance=covariance[:, terms:, terms:].sum(axis=0) / count,
        size_mm=size_mm,
        new_ground_share=late_variance / between_sites[_LATE_TERMS, _LATE_TERMS].sum(),
        drift_share=mean_drift_share(drift_probability * section.drift_likelihood),
        stage_lag_m=stage_lag_m,
    )


def _point_weights(section: SectionInformation, neighbours: WeightedInformation) -> FloatArray:
    """Return weights, with a row for each of this section's points and a column for each of the neighbours'.

    A point takes a neighbour's point of the same name, or else that neighbour's points of the same kind.
    """
    weights = [
        [
            weight
            * (other_name == name if name in other.names else hyper.UNLIKE_WEIGHT * (other_kind == kind))
            for weight, other in neighbours
            for other_name, other_kind in zip(other.names, other.kinds, strict=True)
        ]
        for name, kind in zip(section.names, section.kinds, strict=True)
    ]
    return np.array(weights)


def _worse_ground_weight(section: SectionInformation, other: SectionInformation) -> float:
    """Return a weight that falls from 1 to 0 as this section's ground proves far worse than another's."""
    mean_mm2, other_mm2 = (each.size_mm @ each.size_mm / len(each.names) for each in (section, other))
    # A size that was scaled up from very little of the curve is no proof.
    proven_share = max(section.observed_share.max(), hyper.LEAST_OBSERVED_SHARE) / hyper.PROVING_SHARE
    ratio = math.sqrt(mean_mm2 / other_mm2) * min(proven_share, 1)
    excess = math.log(max(ratio, 1)) / math.log(hyper.WORSE_GROUND_FACTOR)
    return math.exp(-min(excess**4, 50))


def _size_mm(section: SectionInformation, neighbours: WeightedInformation, weights: FloatArray) -> FloatArray:
    """Return S′: the geometric mean of each point's size and its neighbours', by their observed shares."""
    neighbour_weights = weights * np.concatenate([other.observed_share for _, other in neighbours])
    neighbour_logs = np.log(np.concatenate([other.size_mm for _, other in neighbours]))
    point_weights = np.maximum(section.observed_share, hyper.LEAST_OBSERVED_SHARE)
    weighted_logs = neighbour_weights @ neighbour_logs + point_weights * np.log(section.size_mm)
    return np.exp(weighted_logs / (neighbour_weights.sum(axis=1) + point_weights))


def _pooled_information(
    neighbours: WeightedInformation, weights: FloatArray, size_mm: FloatArray, within_site: FloatArray
) -> FloatArray:
    """Return the sums of eq. 13, Σ w·(I + A·D)⁻¹·[A b], for each point and in units of its size."""
    rows, columns = np.nonzero(weights)
    matrix = (
        np.concatenate([other.matrix for _, other in neighbours])[columns] * size_mm[rows, None, None] ** 2
    )
    vector = np.concatenate([other.vector for _, other in neighbours])[columns] * size_mm[rows, None]
    parts = np.linalg.solve(np.eye(COLUMNS) + matrix @ within_site, np.dstack([matrix, vector]))
    return np.tensordot(np.eye(len(size_mm))[:, rows] * weights[rows, columns], parts, 1)


def _stage_lag_m(section: SectionInformation, neighbours: WeightedInformation) -> float | None:
    """Return the neighbours' mean lag of the bench. A bench that is overdue here is still to come.

    It is overdue where this section lacks the low points or the event that showed it in the neighbours.
    """
    if not (with_bench := [(weight, other) for weight, other in neighbours if other.stage_lag_m]):
        return None
    weights, lags_m = np.array([(weight, other.stage_lag_m) for weight, other in with_bench]).T
    lag_m = float(np.exp(weights @ np.log(lags_m) / weights.sum()))
    would_show_weight = sum(
        weight for weight, other in with_bench if other.late_zeroed_names.isdisjoint(section.names)
    )
    is_overdue = would_show_weight > sum(weight for weight, _ in neighbours) / 2
    return max(lag_m, section.face_m + _OVERDUE_STAGE_M) if is_overdue else lag_m
