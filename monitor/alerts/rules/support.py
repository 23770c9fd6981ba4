"""The `support` rule: the estimated load on the support against its capacity."""

from collections.abc import Iterator

from monitor.alerts.findings import History
from monitor.alerts.rules.contract import Facts
from monitor.alerts.rules.inferred import inferred
from monitor.phrases import say


def judge(facts: Facts) -> Iterator[History]:
    """Compare the load with `support_share` of the capacity."""
    found, near = facts.result.inference, facts.thresholds.support_share
    if found and (now := found.support_used_now) is not None:
        least, ahead = found.ranges["support_used_now"][0], found.support_used_ahead
        told = say(
            "The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.",
            now=now,
            least=least,
        )
        if ahead is not None:
            told = say("{told} Forecast: {ahead:.0%}.", told=told, ahead=ahead)
        yield inferred(facts, (ahead or now) / near, least / near, told)
