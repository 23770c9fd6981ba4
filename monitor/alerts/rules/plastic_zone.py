"""The `plastic_zone` rule: the estimated depth of yielded ground against the length of the bolts."""

from collections.abc import Iterator

from monitor.alerts.findings import LevelHistory
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.alerts.rules.estimate_grading import grade_estimate
from monitor.assessment.ground_checks import SMALL_STRAIN_PERCENT
from monitor.assessment.results import GroundInference
from monitor.phrases import say

LEAST_TOLD_DEPTH_M = 0.5  # a smaller low end tells nothing


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield the section's level by the zone's depth, or by the strain where that is too large for a depth."""
    inference, bolt_length_m = inputs.result.inference, inputs.section.ground.bolt_length_m
    if not (inference and bolt_length_m):
        return
    if inference.plastic_radius_now_m:
        yield _grade_depth(inputs, inference, inference.plastic_radius_now_m, bolt_length_m)
    elif (strain_percent := inference.strain_percent or 0) > SMALL_STRAIN_PERCENT:
        reason = say(
            "The strain is estimated at {strain:.0f}%: too large for the plastic zone to be worked out.",
            strain=strain_percent,
        )
        lower_percent = inference.ranges["strain_percent"][0]
        yield grade_estimate(
            inputs, strain_percent / SMALL_STRAIN_PERCENT, lower_percent / SMALL_STRAIN_PERCENT, reason
        )


def _grade_depth(
    inputs: RuleInputs, inference: GroundInference, plastic_radius_m: float, bolt_length_m: float
) -> LevelHistory:
    """Compare the zone's depth with the bolts. It has no low end where the support's pressure is unknown."""
    radius_m = inputs.section.radius_m
    depth_m = plastic_radius_m - radius_m
    forecast_depth_m = (inference.plastic_radius_ahead_m or plastic_radius_m) - radius_m
    if inference.support_used_now is None:
        lower_depth_m = 0.0
        reason = say(
            "Plastic zone estimated {now:.1f} m deep, as if unsupported. Bolts: {bolts:g} m.",
            now=depth_m,
            bolts=bolt_length_m,
        )
    else:
        lower_depth_m = inference.ranges["plastic_radius_now_m"][0] - radius_m
        depths_m = {"now": depth_m, "least": lower_depth_m, "bolts": bolt_length_m}
        reason = say("Plastic zone estimated {now:.1f} m deep. Bolts: {bolts:g} m.", **depths_m)
        if lower_depth_m >= LEAST_TOLD_DEPTH_M:
            reason = say(
                "Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.",
                **depths_m,
            )
    if inference.plastic_radius_ahead_m:
        reason = say("{told} Forecast: {ahead:.1f} m.", told=reason, ahead=forecast_depth_m)
    return grade_estimate(inputs, forecast_depth_m / bolt_length_m, lower_depth_m / bolt_length_m, reason)


RULE = Rule(name="plastic_zone", label=say("plastic zone"), evaluate=evaluate)
