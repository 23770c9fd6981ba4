"""The `plastic_zone` rule: the estimated depth of yielded ground against the length of the bolts."""

from collections.abc import Iterator

from monitor.alerts.findings import History
from monitor.alerts.rules.contract import Facts
from monitor.alerts.rules.inferred import inferred
from monitor.assessment.ground_checks import SMALL_STRAIN_PERCENT
from monitor.phrases import say


def judge(facts: Facts) -> Iterator[History]:
    """Compare the zone with the bolts. Its depth has no low end where the support's pressure is not known."""
    found, bolts_m, radius_m = (
        facts.result.inference,
        facts.section.ground.bolt_length_m,
        facts.section.radius_m,
    )
    if not (found and bolts_m):
        return
    if found.plastic_radius_now_m:
        now_m = found.plastic_radius_now_m - radius_m
        ahead_m = (found.plastic_radius_ahead_m or found.plastic_radius_now_m) - radius_m
        if found.support_used_now is None:
            least_m = 0.0
            told = say(
                "Plastic zone estimated {now:.1f} m deep, as if unsupported. Bolts: {bolts:g} m.",
                now=now_m,
                bolts=bolts_m,
            )
        else:
            least_m = found.ranges["plastic_radius_now_m"][0] - radius_m
            told = say(
                "Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.",
                now=now_m,
                least=least_m,
                bolts=bolts_m,
            )
        if found.plastic_radius_ahead_m:
            told = say("{told} Forecast: {ahead:.1f} m.", told=told, ahead=ahead_m)
        yield inferred(facts, ahead_m / bolts_m, least_m / bolts_m, told)
    elif (strain := found.strain_percent or 0) > SMALL_STRAIN_PERCENT:
        least_share = found.ranges["strain_percent"][0] / SMALL_STRAIN_PERCENT
        yield inferred(
            facts,
            strain / SMALL_STRAIN_PERCENT,
            least_share,
            say(
                "The strain is estimated at {strain:.0f}%: too large for the plastic zone to be worked out.",
                strain=strain,
            ),
        )
