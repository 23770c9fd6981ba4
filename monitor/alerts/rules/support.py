"""The `support` rule: the load on the shotcrete, from the arch's closure, against its strength."""

from collections.abc import Iterator

from monitor.alerts.findings import LevelHistory
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.alerts.rules.estimate_grading import grade_estimate
from monitor.phrases import say


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield the section's level by the load, with `support_share` of the capacity as its threshold."""
    result, threshold = inputs.result, inputs.thresholds.support_share
    if not (result.inference and result.arch) or (utilisation := result.inference.support_used_now) is None:
        return
    (low, high), ahead = result.inference.ranges["support_used_now"], result.inference.support_used_ahead
    ends = {"now": min(utilisation, 1), "low": min(low, 1), "high": min(high, 1)}
    if low >= 1:
        reason = say(
            "The support is exhausted: the arch has closed by at least {least:.1f} mm.",
            least=result.arch.closure_mm.low,
        )
    elif result.arch.is_measured:
        reason = say("The support is at {now:.0%} of its strength ({low:.0%} to {high:.0%}).", **ends)
    else:
        reason = say(
            "The support may be overloaded: these points allow {low:.0%} to {high:.0%} of its strength.",
            **ends,
        )
    if ahead is not None and utilisation < threshold <= ahead:
        reason = say("{told} Forecast: {ahead:.0%}.", told=reason, ahead=min(ahead, 1))
    if result.arch.would_narrow and not result.arch.is_measured and low < 1:
        reason = say("{cause} {told}", cause=reason, told=result.arch.would_narrow)
    expected_share = max(utilisation, ahead or 0) / threshold
    yield grade_estimate(inputs, expected_share, low / threshold, reason, result.arch.is_measured)


RULE = Rule(name="support", label=say("support"), evaluate=evaluate)
