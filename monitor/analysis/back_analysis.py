"""Nishihara and LDP parameters of one point, from lmfit.

The fit is ``size·(λ + creep_ratio·k + flow_ratio·λ·t/(t + B))`` against the differences between readings, so
the late zero drops out. Errors are correlated as in `evidence`, the loss is soft L1, and each parameter has
the prior of `priors`. Positive parameters are fitted as logarithms.
"""

import logging
import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from monitor.analysis import FIT_FAILURES, priors
from monitor.analysis.results import BackAnalysis, Line, Parameter, rounded
from monitor.analysis.screening import interpolation
from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import KelvinBody, hardening_flow
from monitor.phrases import Phrase, say

log = logging.getLogger(__name__)

PRIORS: dict[str, priors.Prior] = {
    "length": priors.LENGTH,
    "creep_ratio": priors.CREEP_RATIO,
    "retardation_d": priors.RETARDATION_D,
    "flow_ratio": priors.FLOW_RATIO,
    "flow_half_time_d": priors.FLOW_HALF_TIME_D,
    "stage_share": priors.STAGE_SHARE,
}
_CENTRES = np.log([prior.median for prior in PRIORS.values()])
_SPREADS = np.log([prior.factor for prior in PRIORS.values()])
BOUND = 4.0  # prior standard deviations
ROBUST_FROM = 2.0  # standard errors
Z_90 = 1.645


@dataclass(frozen=True)
class Case:
    """All that one fit needs: small, because it may be sent to another process. Days count from the face."""

    day: FloatArray
    distances_m: FloatArray  # a row for the face, then one for each later stage
    first_day: float
    reading_day: FloatArray
    value_mm: FloatArray
    drift_mm2: FloatArray  # between each reading and the next
    scatter_mm: float
    scale_mm: float
    profile: str  # the site's choice, so that length scales compare along the tunnel
    radius_m: float
    in_situ_mpa: float | None
    radial_factor: float

    @property
    def published_length_m(self) -> float:
        return ldp.PROFILES[self.profile].published_length_radii * self.radius_m


class _Problem:
    """The residuals and their analytic Jacobian. x is the size, then each prior's standard score."""

    def __init__(self, case: Case) -> None:
        from scipy.linalg.lapack import dpotrf, dtrtrs

        self.day, self.profile = case.day, ldp.PROFILES[case.profile]
        self.z, self.rows = (
            case.distances_m / case.published_length_m,
            interpolation(case.reading_day, case.day),
        )
        covariance = np.diag(case.drift_mm2 + 2 * case.scatter_mm**2)
        covariance.flat[len(covariance) :: len(covariance) + 1] = -(case.scatter_mm**2)
        read = np.column_stack([self.rows, case.value_mm])
        whitened = dtrtrs(dpotrf(covariance, lower=1)[0], read[1:] - read[:-1], lower=1)[0]
        self.whitened_rows, self.whitened_mm = whitened[:, :-1].T.copy(), whitened[:, -1]
        self.prior = np.array([1 / (30 * case.scale_mm), *[1.0] * len(PRIORS)])
        self._shapes: dict[bytes, tuple[FloatArray, FloatArray]] = {}
        self._solved: dict[tuple[float, ...], tuple[FloatArray, FloatArray]] = {}

    def shape(self, scores: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The shape on every day; and whitened, as rows, the shape and its derivative by each score."""
        if scores.tobytes() in self._shapes:
            return self._shapes[scores.tobytes()]
        length, creep, retardation_d, flow, half_time_d, stage = np.exp(
            _CENTRES + _SPREADS * _bounded(scores)
        ).tolist()
        z, later = self.z / length, stage / max(len(self.z) - 1, 1)
        shares = self.profile.share(z)
        by_length, weights = -z * self.profile.slope(z, shares), np.array([1.0, *[later] * (len(z) - 1)])
        load, load_by_length = weights @ shares, weights @ by_length
        kelvin = KelvinBody(self.day, retardation_d)
        crept, flowed = kelvin.response(load), hardening_flow(self.day, 1.0, half_time_d)
        direct, flow_term, staged = 1 + flow * flowed, flow * flowed * load, load - shares[0]
        rows = np.array([
            direct * load + creep * crept,
            direct * load_by_length + creep * kelvin.response(load_by_length),
            creep * crept,
            creep * kelvin.sensitivity(load, crept),
            flow_term,
            flow_term * (flowed - 1),
            direct * staged + creep * kelvin.response(staged) if len(z) > 1 else staged,
        ])  # fmt: skip
        whitened = rows @ self.whitened_rows
        whitened[1:] *= (_SPREADS * (np.abs(scores) < BOUND))[:, None]
        return self._shapes.setdefault(scores.tobytes(), (rows[0], whitened))

    def residuals(self, parameters: Any) -> FloatArray:
        return self._solve(parameters)[0]

    def jacobian(self, parameters: Any) -> FloatArray:
        return self._solve(parameters)[1]

    def _solve(self, parameters: Any) -> tuple[FloatArray, FloatArray]:
        values = tuple(parameter.value for parameter in parameters.values())
        if values not in self._solved:
            x = np.array(values)
            whitened = self.shape(x[1:])[1]
            miss = x[0] * whitened[0] - self.whitened_mm
            root = np.hypot(1, miss / ROBUST_FROM)
            softening = np.sqrt(2 / (root + 1))
            slopes = whitened.T / (root * softening)[:, None]
            slopes[:, 1:] *= x[0]
            residuals = np.concatenate([miss * softening, x * self.prior])
            self._solved[values] = residuals, np.concatenate([slopes, np.diag(self.prior)])
        return self._solved[values]


def _bounded(scores: FloatArray) -> FloatArray:
    """Bounds are applied here and not by lmfit, whose transform stalls a parameter that touches one."""
    return np.minimum(np.maximum(scores, -BOUND), BOUND)


_THREAD = threading.local()


def reused_parameters() -> Any:
    """One set a thread. For every fit lmfit would otherwise build an expression interpreter and propagate
    errors through it, which takes longer than the fit."""
    if not hasattr(_THREAD, "parameters"):
        import lmfit  # takes over a second

        class Reused(lmfit.Parameters):
            def __deepcopy__(self, _memo: object) -> "Reused":
                return self

            def create_uvars(self, covar: object = None) -> dict[str, object]:
                return {}

            def update_constraints(self) -> None:
                pass

        _THREAD.parameters = Reused()
        _THREAD.parameters.add_many(*((name, 0.0) for name in ("size_mm", *PRIORS)))
    return _THREAD.parameters


def back_analyse_all(cases: Sequence[Case]) -> list[BackAnalysis | None]:
    """None for a fit that fails."""
    fits: list[BackAnalysis | None] = []
    for case in cases:
        try:
            fits.append(back_analyse(case))
        except FIT_FAILURES:
            log.exception("A back-analysis failed")
            fits.append(None)
    return fits


def back_analyse(case: Case) -> BackAnalysis:
    from lmfit import Minimizer

    problem, parameters = _Problem(case), reused_parameters()
    unit = problem.shape(np.zeros(len(PRIORS)))[1][0]
    for parameter in parameters.values():
        parameter.value = 0.0
    parameters["size_mm"].value = float(unit @ problem.whitened_mm / (unit @ unit + problem.prior[0] ** 2))
    minimizer = Minimizer(problem.residuals, parameters, scale_covar=False, nan_policy="propagate")
    fitted = minimizer.leastsq(Dfun=problem.jacobian, ftol=2e-3, xtol=1e-4, max_nfev=400)
    x = np.array([parameter.value for parameter in fitted.params.values()])
    covariance = np.linalg.inv((jacobian := problem.jacobian(fitted.params)).T @ jacobian)

    curve_mm = x[0] * problem.shape(x[1:])[0]
    miss_mm = case.value_mm - problem.rows @ curve_mm
    miss_mm -= miss_mm.sum() / len(miss_mm)
    miss_mm2, spread_mm2 = float(miss_mm @ miss_mm) / len(miss_mm), float(np.var(case.value_mm))
    found = _physical(x, covariance, case)
    return BackAnalysis(
        profile=case.profile,
        parameters=found,
        unmeasured_mm=round(float(np.interp(case.first_day, case.day, curve_mm)), 2),
        rms_mm=round(miss_mm2**0.5, 3),
        r_squared=round(1 - miss_mm2 / spread_mm2, 4) if spread_mm2 > 0 else None,
        failed_checks=_checks(x, found, miss_mm, case.scatter_mm, fitted.success),
        fit=Line(rounded(case.reading_day - case.first_day), rounded(case.value_mm - miss_mm)),
    )


def _physical(x: FloatArray, covariance: FloatArray, case: Case) -> dict[str, Parameter]:
    """Each reported quantity is a product of powers of the fitted ones, so its log error follows exactly."""
    size_mm = max(abs(x[0]), 1e-6)
    logs = np.array([math.log(size_mm), *(_CENTRES + _SPREADS * _bounded(x[1:]))])
    scales = np.array([1 / size_mm, *_SPREADS])
    # Later stages release more load. The moduli answer to all of it.
    radial = (1 + math.exp(logs[-1]) * (len(case.distances_m) > 1)) / case.radial_factor
    signed = math.copysign(radial, x[0])
    quantities = {
        "elastic_mm": (signed, (1, 0, 0, 0, 0, 0, 0)),
        "creep_mm": (signed, (1, 0, 1, 0, 0, 0, 0)),
        "retardation_d": (1, (0, 0, 0, 1, 0, 0, 0)),
        "viscoplastic_mm": (signed, (1, 0, 0, 0, 1, 0, 0)),
        "b_d": (1, (0, 0, 0, 0, 0, 1, 0)),
        "length_m": (case.published_length_m, (0, 1, 0, 0, 0, 0, 0)),
    }
    if case.in_situ_mpa and x[0] > 0:
        load = 1000 * case.in_situ_mpa * case.radius_m / radial
        quantities |= {
            "e1_mpa": (load, (-1, 0, 0, 0, 0, 0, 0)),
            "e2_mpa": (load, (-1, 0, -1, 0, 0, 0, 0)),
            "eta1_mpa_d": (load, (-1, 0, -1, 1, 0, 0, 0)),
            "a_per_mpa": (1 / load, (1, 0, 0, 0, 1, 0, 0)),  # with σs = 0: readings cannot tell them apart
        }
    powers = np.array([power for _, power in quantities.values()])
    errors = np.sqrt(np.vecdot((powers * scales) @ covariance, powers * scales)).tolist()
    found = {}
    for (name, (factor, _)), log_value, error in zip(
        quantities.items(), (powers @ logs).tolist(), errors, strict=True
    ):
        value, spread = factor * math.exp(log_value), math.exp(Z_90 * min(error, 5))
        low, middle, high = sorted(float(f"{value * step:.4g}") for step in (1 / spread, 1, spread))
        found[name] = Parameter(middle, low, high, determined=spread < 2)
    return found


def _checks(
    x: FloatArray, found: dict[str, Parameter], miss_mm: FloatArray, scatter_mm: float, converged: bool
) -> dict[str, Phrase]:
    failed = {}
    if not converged:
        failed["not_converged"] = say("The fit did not converge.")
    if bound := [name for name, score in zip(PRIORS, x[1:], strict=True) if abs(score) > BOUND - 0.05]:
        failed["on_a_bound"] = say("On a bound: {names}.", names=", ".join(bound))
    if loose := [name for name, parameter in found.items() if not parameter.determined]:
        failed["not_determined"] = say("Not determined by the data: {names}.", names=", ".join(loose))
    squares = float(miss_mm @ miss_mm)
    if (
        len(miss_mm) >= 8
        and squares > 2 * len(miss_mm) * scatter_mm**2
        and miss_mm[1:] @ miss_mm[:-1] > squares / 2
    ):
        failed["patterned_residuals"] = say(
            "The residuals run in a pattern: the model misses part of the movement."
        )
    if x[0] < 0:
        failed["opening"] = say("The point opens or heaves, so no moduli are given.")
    return failed
