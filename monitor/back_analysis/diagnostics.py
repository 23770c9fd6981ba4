"""The named checks of a fit, and how closely its curve follows the readings."""

import numpy as np

from monitor.back_analysis.estimates import Parameter
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.fitted_curve import FittedCurve
from monitor.back_analysis.model import SCALES
from monitor.phrases import Phrase, say

PATTERNED_RESIDUALS = "patterned_residuals"  # the check whose failure means that the model does not hold

OUTLYING_SCORE = 3.0  # a scale this many standard deviations from its prior's median is implausible
PATTERN_READINGS = 8  # fewer cannot show a pattern
PATTERN_NOISES, PATTERN_SHARE = 4.0, 0.1  # the drift's least range, in noises and of the movement


def section_checks(fit: SectionFit) -> dict[str, Phrase]:
    """Return the checks that the section's fit fails, each with its explanation."""
    failed = {}
    if not fit.converged:
        failed["not_converged"] = say("The fit did not converge.")
    scores = zip(SCALES, fit.best.scores.tolist(), strict=True)
    if outlying := [name for name, score in scores if abs(score) > OUTLYING_SCORE]:
        failed["on_a_bound"] = say("At the edge of the plausible range: {names}.", names=", ".join(outlying))
    return failed


def parameter_checks(parameters: dict[str, Parameter]) -> dict[str, Phrase]:
    """Return the check that names the parameters that still rest on their priors, if there are any."""
    if undetermined := [name for name, parameter in parameters.items() if not parameter.determined]:
        return {"not_determined": say("Not determined by the data: {names}.", names=", ".join(undetermined))}
    return {}


def point_checks(curve: FittedCurve) -> dict[str, Phrase]:
    """Return the checks that one point's curve fails."""
    failed = {}
    least_mm = max(PATTERN_NOISES * curve.noise_mm, PATTERN_SHARE * float(np.ptp(curve.read_mm)))
    if len(curve.read_mm) >= PATTERN_READINGS and np.ptp(curve.drift_mm) > least_mm:
        failed[PATTERNED_RESIDUALS] = say(
            "The residuals run in a pattern: the model misses part of the movement."
        )
    if curve.is_opening:
        failed["opening"] = say("The point opens or heaves, which uniform closing cannot explain.")
    return failed


def rms_and_r_squared(curve: FittedCurve) -> tuple[float, float | None]:
    """Return the root mean square of the readings about the curve, and R², which needs some movement."""
    residuals_mm, spread_mm = curve.read_mm - curve.curve_mm, curve.read_mm - curve.read_mm.mean()
    residual_mm2, spread_mm2 = float(residuals_mm @ residuals_mm), float(spread_mm @ spread_mm)
    r_squared = round(1 - residual_mm2 / spread_mm2, 4) if spread_mm2 > 0 else None
    return round((residual_mm2 / len(residuals_mm)) ** 0.5, 3), r_squared
