"""What one section's readings say about its site, as an information matrix that later sections can add up.

The model is linearised about the medians of the scales, so this needs no fit and no neighbour. It is worked
out once for each state of a section, and kept.
"""

from dataclasses import dataclass

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.model import SCALES, STAGE, TERMS
from monitor.back_analysis.observations import Observations
from monitor.measurements.face import late_zeroed_points
from monitor.mechanics import FloatArray
from monitor.mechanics.tridiagonal import solve_bidiagonal

DRIFT_SHARES = np.geomspace(0.005, 0.64, 8)  # the drift's share of a point's size is tried at these values
COLUMNS = len(TERMS) + len(SCALES)
_LINEARISATION_VARIANCE_FACTOR = 4  # the priors are taken twice as wide, to allow for the linearisation


@dataclass(frozen=True)
class SectionInformation:
    """One section's evidence about the amplitudes, the scales and the drift.

    The first six fields have an entry for each point. The columns of `matrix` and `vector` are the terms, and
    then the scales.
    """

    names: tuple[str, ...]
    kinds: tuple[str, ...]
    size_mm: FloatArray
    observed_share: FloatArray
    matrix: FloatArray  # A of eq. 10
    vector: FloatArray  # b of eq. 10
    drift_likelihood: FloatArray  # of each of DRIFT_SHARES
    drift_probability: FloatArray  # the same, times the prior
    late_zeroed_names: frozenset[str]  # the points whose late start may be all that shows the bench
    face_m: float  # at the last reading
    stage_lag_m: float | None  # how far behind the face the bench passed, where that is known


def drift_prior() -> FloatArray:
    """Return the probability of each of `DRIFT_SHARES` on a site of which nothing is known."""
    density = np.exp(
        -0.5 * (np.log(DRIFT_SHARES / hyper.DRIFT_SHARE.median) / np.log(hyper.DRIFT_SHARE.factor)) ** 2
    )
    return density / density.sum()


def mean_drift_share(weights: FloatArray) -> float:
    """Return the geometric mean of `DRIFT_SHARES` under these weights."""
    return float(np.exp(weights @ np.log(DRIFT_SHARES) / weights.sum()))


def prior_covariances(has_stage: bool = True) -> tuple[FloatArray, FloatArray]:
    """Return V0 and D of eq. 11: how sites differ, and how the sections of a site do, for a size of 1.

    Where no stage is on record, none is expected on average, and only its uncertainty remains.
    """
    within = np.full(len(SCALES), hyper.SCALE_VARIANCE_WITHIN_SITE)
    typical = np.append(hyper.TYPICAL_SHARES, np.zeros(len(SCALES)))
    typical[STAGE] *= has_stage
    between_sites = np.diag(np.append(hyper.SITE_SD**2, 1 - within)) + np.outer(typical, typical)
    return between_sites, np.diag(np.append(hyper.SECTION_SD**2, within))


def section_information(observed: Observations) -> SectionInformation:
    """Estimate the section's drift (eq. 9), and form each point's information matrix (eq. 10)."""
    points, shapes = observed.section.points, observed.typical_shapes
    products: FloatArray = np.zeros((len(points), COLUMNS + 1, COLUMNS + 1))
    likelihood: FloatArray = np.ones(len(DRIFT_SHARES))
    if len(observed.step_mm):
        columns = observed.steps(np.hstack([shapes[:, 0], shapes[:, 1:] @ hyper.TYPICAL_SHARES]))
        is_opening = observed.step_mm @ observed.step_is_of_point < 0
        columns[is_opening[observed.point_of_step], len(TERMS) :] *= -1
        likelihood = _drift_likelihood(observed, columns)
        error_factor = observed.error_factor(mean_drift_share(likelihood * drift_prior()))
        products = _cross_products(
            observed, solve_bidiagonal(error_factor, np.column_stack([columns, observed.step_mm]))
        )
    probability = likelihood * drift_prior()
    face, stages = observed.excavation.face, observed.excavation.stages
    return SectionInformation(
        names=tuple(point.name for point in points),
        kinds=tuple(point.kind for point in points),
        size_mm=observed.size_mm,
        observed_share=observed.observed_share,
        matrix=products[:, :-1, :-1],
        vector=products[:, :-1, -1],
        drift_likelihood=likelihood,
        drift_probability=probability / probability.sum(),
        late_zeroed_names=frozenset(point.name for point in late_zeroed_points(observed.section)),
        face_m=float(observed.timeline.face_m[observed.timeline.now]),
        stage_lag_m=max(float(face.at(np.array(stages[0].passed_d))), 1.0) if stages else None,
    )


def _cross_products(observed: Observations, whitened: FloatArray) -> FloatArray:
    """Return XᵀX over each point's own steps."""
    return (whitened.T * observed.step_is_of_point.T[:, None, :]) @ whitened


def _drift_likelihood(observed: Observations, columns: FloatArray) -> FloatArray:
    """Return the marginal likelihood of each drift share, with the amplitudes integrated out (eq. 9)."""
    prior_root = np.linalg.cholesky(_LINEARISATION_VARIANCE_FACTOR * sum(prior_covariances()))
    augmented = np.column_stack(
        [columns @ prior_root * observed.size_mm[observed.point_of_step, None], observed.step_mm]
    )
    factors = [observed.error_factor(share) for share in DRIFT_SHARES.tolist()]
    products = np.array(
        [_cross_products(observed, solve_bidiagonal(factor, augmented)) for factor in factors]
    )
    # With the readings as the last column, the last pivot is the misfit, and the others give the determinant.
    pivots = np.diagonal(np.linalg.cholesky(products + np.eye(COLUMNS + 1)), axis1=2, axis2=3)
    log_likelihood = -0.5 * (pivots[..., -1] ** 2).sum(axis=1) - np.log(pivots[..., :-1]).sum(axis=(1, 2))
    log_likelihood -= np.log([factor[0] for factor in factors]).sum(axis=1)
    return np.exp(np.maximum(log_likelihood - log_likelihood.max(), -200))
