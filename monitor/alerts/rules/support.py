"""The `support` rule: the estimated load on the support against its capacity."""

from collections.abc import Iterator

from monitor.alerts.findings import LevelHistory
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.alerts.rules.estimate_grading import grade_estimate
from monitor.phrases import say


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield the section's level by the load, with `support_share` of the capacity as its threshold."""
    inference, threshold = inputs.result.inference, inputs.thresholds.support_share
    if not inference or (utilisation := inference.support_used_now) is None:
        return
    lower_utilisation = inference.ranges["support_used_now"][0]
    forecast_utilisation = inference.support_used_ahead
    reason = say(
        "The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.",
        now=utilisation,
        least=lower_utilisation,
    )
    if forecast_utilisation is not None:
        reason = say("{told} Forecast: {ahead:.0%}.", told=reason, ahead=forecast_utilisation)
    expected_share = (forecast_utilisation or utilisation) / threshold
    yield grade_estimate(inputs, expected_share, lower_utilisation / threshold, reason)


RULE = Rule(name="support", label=say("support"), evaluate=evaluate)
