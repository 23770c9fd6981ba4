"""The fit of a section over all its points, and the choice of its longitudinal displacement profile.

It is a maximum a posteriori fit by lmfit's Levenberg-Marquardt method, with Laplace's approximation of the
posterior (eqs. 14 to 16).
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.least_squares import levenberg_marquardt
from monitor.back_analysis.model import (
    ELASTIC,
    KELVIN,
    LENGTH,
    LOG_SPREADS,
    SCALES,
    TERMS,
    VISCOPLASTIC,
    Model,
)
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.priors import NeighbourPrior
from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.tridiagonal import solve_bidiagonal

_TOLERANCE = 1e-2  # relative, on χ²; the posterior's mean takes the step that remains
_MOST_EVALUATIONS = 100
_NEGLIGIBLE_PROBABILITY = 0.005  # a less probable profile adds nothing to the intervals


@dataclass(frozen=True)
class Solution:
    """The best amplitudes for one profile and one set of scales (variable projection, eq. 14)."""

    profile: str
    scores: FloatArray
    amplitude_mm: FloatArray  # a row a point, a column a term
    amplitude_covariance: FloatArray  # with the scales held
    amplitude_slopes: FloatArray  # how the best amplitudes change with the scores
    residuals: FloatArray
    jacobian: FloatArray

    @cached_property
    def score_covariance(self) -> FloatArray:
        """The covariance of the scores, with the amplitudes free."""
        return np.linalg.inv(self.jacobian.T @ self.jacobian)

    @cached_property
    def score_step(self) -> FloatArray:
        """The Gauss-Newton step that remains to the optimum."""
        return -self.score_covariance @ (self.jacobian.T @ self.residuals)

    @cached_property
    def log_evidence(self) -> float:
        """The log marginal likelihood by Laplace's method, less a constant of the section (eq. 15)."""
        least_residuals = self.residuals + self.jacobian @ self.score_step
        log_determinant = (
            np.linalg.slogdet(self.score_covariance)[1] + np.linalg.slogdet(self.amplitude_covariance)[1]
        )
        return float(log_determinant - least_residuals @ least_residuals) / 2


@dataclass(frozen=True)
class Posterior:
    """A normal distribution over the amplitudes and the scores, under one profile."""

    profile: str
    amplitude_mm: FloatArray  # a row a point, a column a term
    scores: FloatArray
    covariance: FloatArray  # of the amplitudes, point by point, followed by the scores
    shapes: FloatArray  # as `Model.shapes` gives them at these scores

    def gradient(self, point: int, shapes: FloatArray) -> FloatArray:
        """Return how one point's radial movement changes with each unknown, for rows of `Model.shapes`."""
        rows = np.zeros((len(shapes), len(self.covariance)))
        rows[:, point * len(TERMS) : (point + 1) * len(TERMS)] = shapes[:, 0]
        rows[:, -len(SCALES) :] = shapes[:, 1:] @ self.amplitude_mm[point]
        return rows

    def variance(self, gradient: FloatArray) -> FloatArray:
        """Return the variance of each row of a gradient."""
        return np.maximum(np.vecdot(gradient @ self.covariance, gradient), 0)


@dataclass(frozen=True)
class SectionFit:
    """The fitted model of a section."""

    observed: Observations
    prior: NeighbourPrior
    error_factor: FloatArray  # the Cholesky factor of eq. 8
    best: Posterior  # under the most probable profile
    profiles: list[tuple[float, Posterior]]  # each plausible profile, the best included, with its probability
    converged: bool

    @cached_property
    def whitened_shapes(self) -> FloatArray:
        """The steps of the best posterior's shapes, transformed so that the errors are independent."""
        steps = self.observed.steps(self.best.shapes)
        return solve_bidiagonal(self.error_factor, steps.reshape(len(steps), -1)).reshape(steps.shape)

    def shapes_to_come(self, point: int) -> FloatArray:
        """Return how far the best shapes have risen since a point's last reading, on each day ahead."""
        shapes = self.best.shapes
        return shapes[self.observed.timeline.now :] - shapes[self.observed.indices[point][-1]]


def fit_section(observed: Observations, prior: NeighbourPrior) -> SectionFit:
    """Fit the section under the site's profile, or under the one that the readings make most probable.

    Readings say nothing of the profile without face positions, and Hoek's is then used.
    """
    problem, stated = _LeastSquaresProblem(observed, prior), observed.section.ground.ldp
    first: str = stated or "hoek"
    solutions, converged = {}, {}
    solutions[first], converged[first] = problem.minimise(first, prior.scores)
    if stated is None and observed.excavation.is_recorded:
        # Profiles with the same half-release distance are close enough to compare before they are fitted.
        for name in [name for name in ldp.PROFILES if name != first]:
            solutions[name] = problem.solve(name, equivalent_scores(first, solutions[first].scores, name))
    while True:  # until the most probable profile is one that has been fitted
        probabilities = profile_probabilities({name: each.log_evidence for name, each in solutions.items()})
        if (best := max(probabilities, key=probabilities.__getitem__)) in converged:
            break
        solutions[best], converged[best] = problem.minimise(best, solutions[best].scores)
    posteriors = {
        name: _posterior(problem.model, solutions[name])
        for name in probabilities
        if probabilities[name] > _NEGLIGIBLE_PROBABILITY
    }
    profiles = [(probabilities[name], posterior) for name, posterior in posteriors.items()]
    return SectionFit(observed, prior, problem.error_factor, posteriors[best], profiles, converged[best])


class _LeastSquaresProblem:
    """The penalised least-squares problem of eq. 14. lmfit searches the scales, and the amplitudes follow."""

    def __init__(self, observed: Observations, prior: NeighbourPrior) -> None:
        self._observed, self._prior, self.model = observed, prior, Model(observed.timeline, prior.stage_lag_m)
        self.error_factor = observed.error_factor(prior.drift_share)
        self._whitened_steps = solve_bidiagonal(self.error_factor, observed.step_mm)
        self._amplitude_rows = np.linalg.inv(np.linalg.cholesky(prior.amplitude_covariance))
        self._score_rows = np.linalg.inv(np.linalg.cholesky(prior.score_covariance))
        self._target = np.concatenate([self._whitened_steps, self._amplitude_rows @ prior.amplitude_mm])

    def minimise(self, profile: str, start: FloatArray) -> tuple[Solution, bool]:
        """Return the optimum under one profile, and whether lmfit converged on it."""
        start_scores = dict(zip(SCALES, start.tolist(), strict=True))
        return levenberg_marquardt(partial(self.solve, profile), start_scores, _TOLERANCE, _MOST_EVALUATIONS)

    def solve(self, profile: str, scores: FloatArray) -> Solution:
        """Return the best amplitudes at these scores, by variable projection with Kaufman's Jacobian."""
        observed, count = self._observed, len(self._whitened_steps)
        shapes = self.model.shapes(profile, scores)
        whitened = solve_bidiagonal(self.error_factor, observed.steps(shapes[:, 0]))
        by_point = (observed.step_is_of_point[:, :, None] * whitened[:, None, :]).reshape(count, -1)
        design = np.concatenate([by_point, self._amplitude_rows])
        covariance = np.linalg.inv(design.T @ design)
        amplitudes = covariance @ (self._target @ design)
        amplitude_mm = amplitudes.reshape(-1, len(TERMS))

        slopes = np.zeros((len(design), len(SCALES)))
        by_score = (shapes[:, 1:].reshape(-1, len(TERMS)) @ amplitude_mm.T).reshape(
            len(shapes), len(SCALES), -1
        )
        slopes[:count] = solve_bidiagonal(self.error_factor, observed.steps_by_point(by_score))
        amplitude_slopes = -covariance @ (design.T @ slopes)
        return Solution(
            profile=profile,
            scores=scores,
            amplitude_mm=amplitude_mm,
            amplitude_covariance=covariance,
            amplitude_slopes=amplitude_slopes,
            residuals=np.concatenate(
                [design @ amplitudes - self._target, self._score_rows @ (scores - self._prior.scores)]
            ),
            jacobian=np.concatenate([slopes + design @ amplitude_slopes, self._score_rows]),
        )


def equivalent_scores(fitted_profile: str, fitted_scores: FloatArray, profile: str) -> FloatArray:
    """Return the scores at which another profile has the same half-release distance as a fitted one."""
    fitted_radii, other_radii = (ldp.PROFILES[name].half_release_radii for name in (fitted_profile, profile))
    scores = fitted_scores.copy()
    scores[LENGTH] += math.log(fitted_radii / other_radii) / LOG_SPREADS[LENGTH]
    return scores


def profile_probabilities(log_evidences: dict[str, float]) -> dict[str, float]:
    """Return the probability of each profile (eq. 15)."""
    logs = np.array(
        [log + math.log(hyper.HOEK_ODDS) * (name == "hoek") for name, log in log_evidences.items()]
    )
    odds = np.exp(np.maximum(logs - logs.max(), -50))
    return dict(zip(log_evidences, (odds / odds.sum()).tolist(), strict=True))


def _posterior(model: Model, solution: Solution) -> Posterior:
    """Return the Laplace approximation, given that the three Nishihara terms act one way (eq. 16).

    Each condition truncates the normal distribution, which is then replaced by one with the same moments.
    """
    from scipy.special import erfcx

    count = solution.amplitude_mm.size
    slopes = np.concatenate([solution.amplitude_slopes, np.eye(len(SCALES))])
    mean = np.append(solution.amplitude_mm, solution.scores) + slopes @ solution.score_step
    covariance = slopes @ solution.score_covariance @ slopes.T
    covariance[:count, :count] += solution.amplitude_covariance
    sign = math.copysign(1, solution.amplitude_mm.sum())
    for term in (VISCOPLASTIC, KELVIN, ELASTIC):
        # The moments of a normal distribution that is cut off where this term's sum over the points is zero.
        of_term = slice(term, count, len(TERMS))
        covariance_with_sum = sign * covariance[of_term].sum(axis=0)
        deviation = math.sqrt(sign * covariance_with_sum[of_term].sum())
        score = sign * mean[of_term].sum() / deviation
        inverse_mills = math.sqrt(2 / math.pi) / erfcx(-min(score, 10) / math.sqrt(2))
        mean = mean + covariance_with_sum * (inverse_mills / deviation)
        covariance = covariance - np.outer(
            covariance_with_sum,
            covariance_with_sum * (inverse_mills * (inverse_mills + score) / deviation**2),
        )
    amplitude_mm, scores = mean[:count].reshape(-1, len(TERMS)), mean[count:]
    return Posterior(
        solution.profile, amplitude_mm, scores, covariance, model.shapes(solution.profile, scores)
    )
