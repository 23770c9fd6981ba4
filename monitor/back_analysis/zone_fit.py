"""The joint fit of a zone's sections: one curve shape for all, and a size for each point (eqs. 32 to 34).

Their different face histories separate the face's effect from creep, which one section seldom can. lmfit
searches the shared unknowns, as standard scores of their priors. The sizes, and each section's departures
from the shared shape, are solved inside (a nonlinear mixed-effects model, linearised to first order).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.fit import equivalent_scores, profile_probabilities
from monitor.back_analysis.information import mean_drift_share, section_information
from monitor.back_analysis.least_squares import levenberg_marquardt
from monitor.back_analysis.model import BEDDING, KELVIN, LOG_SPREADS, SCALES, STAGE, VISCOPLASTIC, Model
from monitor.back_analysis.observations import Observations
from monitor.kinds import CROWN, is_chord
from monitor.measurements.arch import points_read_from_start
from monitor.measurements.sections import Section
from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.tridiagonal import solve_bidiagonal

UNKNOWNS = (*SCALES, "creep_ratio", "flow_ratio", "stage_share")
CREEP_RATIO, FLOW_RATIO, STAGE_SHARE = range(len(SCALES), len(UNKNOWNS))
RATIO_LOG_SPREADS = np.log([hyper.CREEP_RATIO.factor, hyper.FLOW_RATIO.factor])
_LARGEST_SCORE = 6.0  # keeps a wild trial step of the optimiser finite
_SIZE_PRIOR_SIZES = 5.0  # a weak prior on each point's size, for one with too few readings to give it
_TOLERANCE, _MOST_EVALUATIONS = 1e-4, 60
# The standard deviation of a section about its zone: in scores for the unknowns, and then for the bedding.
_DEPARTURES = np.array(
    [
        *np.log(hyper.ZONE_SCALE_FACTORS) / LOG_SPREADS,
        *np.log(hyper.ZONE_RATIO_FACTORS) / RATIO_LOG_SPREADS,
        hyper.SECTION_SD[STAGE] / hyper.SITE_SD[STAGE],
        hyper.SECTION_SD[BEDDING],
    ]
)


def term_shares(scores: FloatArray, has_stage: bool) -> FloatArray:
    """Return each term's amplitude over the elastic one. No stage is expected where none is on record."""
    ratio_scores = scores[[CREEP_RATIO, FLOW_RATIO]].clip(-_LARGEST_SCORE, _LARGEST_SCORE)
    ratios = np.exp(RATIO_LOG_SPREADS * ratio_scores) * (hyper.CREEP_RATIO.median, hyper.FLOW_RATIO.median)
    stage = hyper.TYPICAL_SHARES[STAGE] + hyper.SITE_SD[STAGE] * scores[STAGE_SHARE]
    return np.array([1, *ratios, stage * has_stage, 0])


class SectionSize(NamedTuple):
    """A section's radial amplitude of the elastic term, without any stage."""

    mm: float
    variance_mm2: float  # with the shared unknowns held
    slopes_mm: FloatArray  # how it changes with each of them


@dataclass(frozen=True)
class ZoneSolution:
    """The zone under one profile, at one set of scores."""

    profile: str
    scores: FloatArray
    residuals: FloatArray
    jacobian: FloatArray
    sizes: list[SectionSize]
    log_determinant: float  # of the information about all that is solved inside

    @property
    def covariance(self) -> FloatArray:
        """The covariance of the scores. It is widened where the residuals are larger than the errors."""
        misfit = max(float(self.residuals @ self.residuals) / len(self.residuals), 1)
        return misfit * np.linalg.inv(self.jacobian.T @ self.jacobian)

    @property
    def log_evidence(self) -> float:
        """The log marginal likelihood by Laplace's method, less a constant of the zone."""
        log_determinant = self.log_determinant + np.linalg.slogdet(self.jacobian.T @ self.jacobian)[1]
        return -float(log_determinant + self.residuals @ self.residuals) / 2


class ZoneMember:
    """One section's part of the joint problem."""

    def __init__(self, section: Section) -> None:
        self.observed = observed = Observations(section)
        self.model, self.has_stage = Model(observed.timeline), bool(observed.timeline.stages_m)
        self.size_weights = radial_mean_weights(section)
        drift_share = mean_drift_share(section_information(observed).drift_probability)
        self._error_factor = observed.error_factor(drift_share)
        self._steps = solve_bidiagonal(self._error_factor, observed.step_mm)
        self._prior_rows = np.diag(np.append(1 / (_SIZE_PRIOR_SIZES * observed.size_mm), 1 / _DEPARTURES))

    def curve(self, profile: str, scores: FloatArray) -> FloatArray:
        """Return a row for each day: the curve for a size of 1, its slope by each score, and the bedding."""
        shapes, shares = (
            self.model.shapes(profile, scores[: len(SCALES)]),
            term_shares(scores, self.has_stage),
        )
        ratios = [KELVIN, VISCOPLASTIC]
        return np.column_stack(
            [
                shapes @ shares,
                shapes[:, 0, ratios] * shares[ratios] * RATIO_LOG_SPREADS,
                shapes[:, 0, STAGE] * hyper.SITE_SD[STAGE],
                shapes[:, 0, BEDDING],
            ]
        )

    def solve(self, profile: str, scores: FloatArray) -> tuple[FloatArray, FloatArray, SectionSize, float]:
        """Return the residuals, Kaufman's Jacobian, the size and the log determinant at these scores."""
        observed, point_count = self.observed, len(self.size_weights)
        curve = self.curve(profile, scores)
        whitened = solve_bidiagonal(self._error_factor, observed.steps(curve))
        by_point = observed.step_is_of_point * whitened[:, :1]
        rough_mm = self._steps @ by_point / ((by_point**2).sum(axis=0) + observed.size_mm**-2)
        departures = whitened[:, 1:] * rough_mm[observed.point_of_step, None]
        design = np.concatenate([np.hstack([by_point, departures]), self._prior_rows])
        covariance = np.linalg.inv(design.T @ design)
        target = np.append(self._steps, np.zeros(len(self._prior_rows)))
        unknowns = covariance @ (target @ design)

        slopes = np.zeros((len(design), len(UNKNOWNS)))
        slopes[: len(self._steps)] = whitened[:, 1:-1] * unknowns[observed.point_of_step, None]
        slopes[:, STAGE_SHARE] *= self.has_stage
        jacobian = slopes - design @ covariance @ (design.T @ slopes)
        variance_mm2 = self.size_weights @ covariance[:point_count, :point_count] @ self.size_weights
        size = self._size(curve, float(variance_mm2))
        return design @ unknowns - target, jacobian, size, -float(np.linalg.slogdet(covariance)[1])

    def _size(self, curve: FloatArray, variance_mm2: float) -> SectionSize:
        """Return the size at which the shared shape lies best over the totals (eq. 33).

        The size that `solve` finds leaves out jumps, drift and departures, which are all real movement.
        """
        size_mm, slopes_mm = 0.0, np.zeros(len(UNKNOWNS))
        for point in np.flatnonzero(self.size_weights).tolist():
            rises = curve[self.observed.indices[point], :-1] - curve[self.observed.indices[point][0], :-1]
            value_mm, weight = self.observed.readings[point].value_mm, self.size_weights[point]
            moved_mm, rise = (value_mm - value_mm[0]) / self.observed.radial_factor[point], rises[:, 0]
            squares = max(float(rise @ rise), hyper.LEAST_OBSERVED_SHARE**2)
            point_mm = float(rise @ moved_mm) / squares
            size_mm += weight * point_mm
            slopes_mm += weight * (moved_mm - 2 * point_mm * rise) @ rises[:, 1:] / squares
        slopes_mm[STAGE_SHARE] *= self.has_stage
        return SectionSize(size_mm, variance_mm2, slopes_mm)


def radial_mean_weights(section: Section) -> FloatArray:
    """Return the weights of the section's radial movement: half the crown's, and half the chords'.

    Points that were first read late do not count, nor does a wall's settlement, which is not radial.
    """
    points, early = section.points, points_read_from_start(section)
    chords = [index for index in early if is_chord(points[index].kind)]
    crowns = [index for index in early if points[index].kind == CROWN.name]
    groups = [
        group for group in (crowns or [index for index in early if index not in chords], chords) if group
    ]
    weights = np.zeros(len(points))
    for group in groups:
        weights[group] = 1 / (len(group) * len(groups))
    return weights


@dataclass(frozen=True)
class ZoneFit:
    """The fitted model of a zone."""

    members: list[ZoneMember]
    best: ZoneSolution  # under the most probable profile
    profiles: list[tuple[float, ZoneSolution]]  # each that was tried, with its probability
    converged: bool


def fit_zone(sections: Sequence[Section]) -> ZoneFit:
    """Fit the wall parts of some sections jointly, or raise one of `FIT_FAILURES`.

    The profile is the one that all of them state, or else the most probable. Without face positions, the
    readings say nothing of it, and Hoek's is used.
    """
    members, stated = [ZoneMember(section) for section in sections], {each.ground.ldp for each in sections}
    first: str | None = next(iter(stated)) if len(stated) == 1 else None
    outcomes = {first or "hoek": _minimise(members, first or "hoek", np.zeros(len(UNKNOWNS)))}
    if first is None and all(member.observed.excavation.is_recorded for member in members):
        hoek = outcomes["hoek"][0]
        for name in ldp.PROFILES.keys() - outcomes.keys():
            outcomes[name] = _minimise(members, name, equivalent_scores(hoek.profile, hoek.scores, name))
    probabilities = profile_probabilities({name: outcomes[name][0].log_evidence for name in sorted(outcomes)})
    best, converged = outcomes[max(probabilities, key=probabilities.__getitem__)]
    if not math.isfinite(best.log_evidence):
        raise ArithmeticError("the joint fit has no finite optimum")
    return ZoneFit(
        members, best, [(share, outcomes[name][0]) for name, share in probabilities.items()], converged
    )


def _solve(members: Sequence[ZoneMember], profile: str, scores: FloatArray) -> ZoneSolution:
    residuals, jacobians, sizes, log_determinants = zip(
        *(member.solve(profile, scores) for member in members), strict=True
    )
    return ZoneSolution(
        profile=profile,
        scores=scores,
        residuals=np.concatenate([*residuals, scores]),
        jacobian=np.concatenate([*jacobians, np.eye(len(scores))]),
        sizes=list(sizes),
        log_determinant=sum(log_determinants),
    )


def _minimise(members: Sequence[ZoneMember], profile: str, start: FloatArray) -> tuple[ZoneSolution, bool]:
    """Return the optimum under one profile, and whether lmfit converged on it."""
    start_scores = dict(zip(UNKNOWNS, start.tolist(), strict=True))
    return levenberg_marquardt(
        lambda scores: _solve(members, profile, scores), start_scores, _TOLERANCE, _MOST_EVALUATIONS
    )
