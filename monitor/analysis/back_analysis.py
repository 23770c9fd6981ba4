"""Nishihara and LDP parameters of one point, from lmfit.

The fit is ``size·(λ + creep_ratio·k + flow_ratio·λ·t/(t + B))`` against the differences between readings, so
the late zero drops out. Errors are correlated as in `evidence`, the loss is soft L1, and each parameter has
the prior of `curves`. Positive parameters are fitted as logarithms.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from monitor.analysis import curves
from monitor.analysis.curves import Prior
from monitor.analysis.ensemble import STAGE_SHARE
from monitor.analysis.evidence import PointEvidence, drift_clock
from monitor.analysis.posterior import Posterior
from monitor.analysis.results import BackAnalysis, Line, Parameter, rounded
from monitor.analysis.timeline import Timeline
from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import KelvinBody, hardening_flow
from monitor.phrases import Phrase, say

PRIORS: dict[str, Prior] = {
    "length": curves.LENGTH,
    "creep_ratio": curves.CREEP_RATIO,
    "retardation_d": curves.RETARDATION_D,
    "flow_ratio": curves.FLOW_RATIO,
    "flow_half_time_d": curves.FLOW_HALF_TIME_D,
    "stage_share": STAGE_SHARE,
}
_CENTRES = np.log([prior.median for prior in PRIORS.values()])
_SPREADS = np.log([prior.factor for prior in PRIORS.values()])
BOUND = 4.0  # prior standard deviations
ROBUST_FROM = 2.0  # standard errors
Z_90 = 1.645


@dataclass(frozen=True)
class Loading:
    """How the load is released, and what turns fitted displacements into moduli."""

    in_situ_mpa: float | None
    radial_factor: float
    profile: str  # the site's choice, so that length scales compare along the tunnel


class _Problem:
    """The residuals and their analytic Jacobian. x is the size, then each prior's standard score."""

    def __init__(self, point: PointEvidence, drawn: Posterior, line: Timeline, profile: str) -> None:
        # Added support changes the body, so only the readings before it are fitted, where there are enough.
        used = point.time_d - line.origin_d <= (np.inf if line.support_day is None else line.support_day)
        used = used if used.sum() >= 4 else np.ones_like(used)
        self.time_d, self.value_mm = point.time_d[used], point.value_mm[used]
        past = slice(line.now + 1)
        self.day, self.profile = line.days[past], ldp.PROFILES[profile]
        published_m = self.profile.published_length_radii * line.radius_m
        self.z = np.stack([at_m[past, 0] for at_m in (line.face_m, *line.stages_m)]) / published_m
        rows = line.rows(self.time_d)
        self.rows = rows[:, past]
        drift_mm = float(np.median(drawn.drift_share)) * point.scale_mm
        variance = drift_mm**2 * (np.diff(rows @ drift_clock(line)) + point.step_allowance[used][1:])
        differences = np.diff(np.eye(len(self.time_d)), axis=0)
        covariance = np.diag(variance) + drawn.scatter_mm**2 * differences @ differences.T
        whiten = dtrtri(dpotrf(covariance, lower=1)[0], lower=1)[0] @ differences
        self.whitened_rows, self.whitened_mm = whiten @ self.rows, whiten @ self.value_mm
        self.size_spread_mm = 30 * point.scale_mm
        self._solved_for, self._solved = b"", (np.empty(0), np.empty(0))

    def curve(self, x: FloatArray) -> FloatArray:
        """The curve on every day, then its derivative by each of x, as rows."""
        length, creep, retardation_d, flow, half_time_d, stage = np.exp(_CENTRES + _SPREADS * _bounded(x[1:]))
        z = self.z / length
        shares, by_length = self.profile.share(z), -z * self.profile.slope(z)
        later = stage / max(len(z) - 1, 1)
        staged = later * shares[1:].sum(axis=0)
        load, load_by_length = shares[0] + staged, by_length[0] + later * by_length[1:].sum(axis=0)
        kelvin = KelvinBody(self.day, retardation_d)
        crept, flowed = kelvin.response(load), hardening_flow(self.day, np.ones(1), half_time_d)
        direct = 1 + flow * flowed
        shape = direct * load + creep * crept
        slopes = [
            direct * load_by_length + creep * kelvin.response(load_by_length),
            creep * crept,
            creep * kelvin.sensitivity(load, crept),
            flow * flowed * load,
            -flow * flowed * (1 - flowed) * load,
            direct * staged + creep * kelvin.response(staged) if len(z) > 1 else staged,
        ]
        result = np.array([x[0] * shape, shape, *slopes])
        result[2:] *= (x[0] * _SPREADS * (np.abs(x[1:]) < BOUND))[:, None]
        return result

    def residuals(self, parameters: Any) -> FloatArray:
        return self._solve(parameters)[0]

    def jacobian(self, parameters: Any) -> FloatArray:
        return self._solve(parameters)[1]

    def _solve(self, parameters: Any) -> tuple[FloatArray, FloatArray]:
        x = np.array([parameter.value for parameter in parameters.values()])
        if x.tobytes() != self._solved_for:
            whitened = self.whitened_rows @ self.curve(x).T
            miss = whitened[:, 0] - self.whitened_mm
            root = np.sqrt(1 + (miss / ROBUST_FROM) ** 2)
            softening = np.sqrt(2 / (root + 1))
            prior = np.ones(len(x))
            prior[0] = 1 / self.size_spread_mm
            residuals = np.concatenate([miss * softening, x * prior])
            jacobian = np.concatenate([whitened[:, 1:] / (root * softening)[:, None], np.diag(prior)])
            self._solved_for, self._solved = x.tobytes(), (residuals, jacobian)
        return self._solved


def _bounded(scores: FloatArray) -> FloatArray:
    """Bounds are applied here and not by lmfit, whose transform stalls a parameter that touches one."""
    return np.minimum(np.maximum(scores, -BOUND), BOUND)


@cache
def _parameters() -> Any:
    import lmfit  # takes seconds to import

    return lmfit.create_params(size_mm=1.0, **dict.fromkeys(PRIORS, 0.0))


def back_analyse(point: PointEvidence, drawn: Posterior, line: Timeline, loading: Loading) -> BackAnalysis:
    from lmfit import Minimizer

    profile, start = loading.profile, np.zeros(len(PRIORS) + 1)
    problem = _Problem(point, drawn, line, profile)
    unit = problem.whitened_rows @ problem.curve(start)[1]
    start[0] = unit @ problem.whitened_mm / (unit @ unit + problem.size_spread_mm**-2)
    parameters = _parameters()
    for parameter, value in zip(parameters.values(), start.tolist(), strict=True):
        parameter.value = value
    minimizer = Minimizer(problem.residuals, parameters, scale_covar=False, nan_policy="propagate")
    fitted = minimizer.leastsq(Dfun=problem.jacobian, ftol=1e-4, xtol=1e-4, max_nfev=200)
    x = np.array([parameter.value for parameter in fitted.params.values()])
    covariance = np.linalg.inv((jacobian := problem.jacobian(fitted.params)).T @ jacobian)

    curve_mm = problem.curve(x)[0]
    at_readings_mm = problem.rows @ curve_mm
    offset_mm = float(np.mean(problem.value_mm - at_readings_mm))
    miss_mm = problem.value_mm - at_readings_mm - offset_mm
    spread_mm2 = float(np.var(problem.value_mm))
    found = _physical(x, covariance, problem, line, loading)
    return BackAnalysis(
        profile=profile,
        parameters=found,
        unmeasured_mm=round(
            float(np.interp(point.series.time_d[0] - line.origin_d, problem.day, curve_mm)), 2
        ),
        rms_mm=round(float(np.sqrt(np.mean(miss_mm**2))), 3),
        r_squared=round(1 - float(np.mean(miss_mm**2)) / spread_mm2, 4) if spread_mm2 > 0 else None,
        failed_checks=_checks(x, found, miss_mm, drawn.scatter_mm, fitted.success),
        fit=Line(rounded(problem.time_d - point.series.time_d[0]), rounded(at_readings_mm + offset_mm)),
    )


def _physical(
    x: FloatArray, covariance: FloatArray, problem: _Problem, line: Timeline, loading: Loading
) -> dict[str, Parameter]:
    """Each reported quantity is a product of powers of the fitted ones, so its log error follows exactly."""
    size_mm = max(abs(x[0]), 1e-6)
    logs = np.append(math.log(size_mm), _CENTRES + _SPREADS * _bounded(x[1:]))
    scales = np.append(1 / size_mm, _SPREADS)
    covariance = covariance * np.outer(scales, scales)
    # Later stages release more load. The moduli answer to all of it.
    staged = 1 + math.exp(logs[-1]) * bool(line.stages_m)
    radial, sign = staged / loading.radial_factor, math.copysign(1, x[0])
    quantities = {
        "elastic_mm": (sign * radial, (1, 0, 0, 0, 0, 0, 0)),
        "creep_mm": (sign * radial, (1, 0, 1, 0, 0, 0, 0)),
        "retardation_d": (1, (0, 0, 0, 1, 0, 0, 0)),
        "viscoplastic_mm": (sign * radial, (1, 0, 0, 0, 1, 0, 0)),
        "b_d": (1, (0, 0, 0, 0, 0, 1, 0)),
        "length_m": (problem.profile.published_length_radii * line.radius_m, (0, 1, 0, 0, 0, 0, 0)),
    }
    if loading.in_situ_mpa and x[0] > 0:
        load = 1000 * loading.in_situ_mpa * line.radius_m / radial
        quantities |= {
            "e1_mpa": (load, (-1, 0, 0, 0, 0, 0, 0)),
            "e2_mpa": (load, (-1, 0, -1, 0, 0, 0, 0)),
            "eta1_mpa_d": (load, (-1, 0, -1, 1, 0, 0, 0)),
            "a_per_mpa": (1 / load, (1, 0, 0, 0, 1, 0, 0)),  # with σs = 0: readings cannot tell them apart
        }
    powers = np.array([power for _, power in quantities.values()])
    errors = np.minimum(np.sqrt(((powers @ covariance) * powers).sum(axis=1)), 5).tolist()
    found = {}
    for (name, (factor, _)), log, error in zip(
        quantities.items(), (powers @ logs).tolist(), errors, strict=True
    ):
        value, spread = factor * math.exp(log), math.exp(Z_90 * error)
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
