"""Rules on what the displacement implies: the plastic zone against the bolts, and the load on the support.

Both rest on the design's values, so they go no higher than a warning.
"""

from collections.abc import Iterator

from monitor.alerts.findings import Finding, Subject
from monitor.alerts.ledger import Ledger
from monitor.assessment.ground_checks import SMALL_STRAIN_PERCENT
from monitor.assessment.results import Inference
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


def ground_findings(
    section: Section, found: Inference, ledger: Ledger, thresholds: Thresholds
) -> Iterator[Finding]:
    def finding(rule: str, now: float, ahead: float, reason: Phrase) -> Finding:
        """Given as shares of the threshold: passed is a warning, and forecast to pass is a watch."""
        subject, level = Subject(rule, section.id), Level.NORMAL
        for step, share in ((Level.WATCH, ahead), (Level.WARNING, now)):
            if share >= (thresholds.clear_share if ledger.level(subject) >= step else 1):
                level = step
        return Finding(subject, section.last_d, level, reason)

    bolts_m, radius_m = section.ground.bolt_length_m, section.radius_m
    if bolts_m and found.plastic_radius_now_m:
        # The depth rests partly on unmeasured movement, so a warning needs the low end of its range.
        least_m, now_m = (
            found.ranges["plastic_radius_now_m"][0] - radius_m,
            found.plastic_radius_now_m - radius_m,
        )
        ahead_m = (found.plastic_radius_ahead_m or found.plastic_radius_now_m) - radius_m
        template = "Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m."
        told = say(template, now=now_m, least=least_m, bolts=bolts_m)
        if found.plastic_radius_ahead_m:
            told = say("{told} Forecast: {ahead:.1f} m.", told=told, ahead=ahead_m)
        yield finding("plastic_zone", least_m / bolts_m, ahead_m / bolts_m, told)
    elif bolts_m and (strain := found.strain_percent or 0) > SMALL_STRAIN_PERCENT:
        told = say(
            "The strain is estimated at {strain:.0f}%: too large for the plastic zone to be worked out.",
            strain=strain,
        )
        yield Finding(Subject("plastic_zone", section.id), section.last_d, Level.WARNING, told)
    if (now := found.support_used_now) is not None:
        ahead, near = found.support_used_ahead, thresholds.support_share
        told = say("The support is estimated at {now:.0%} of its capacity.", now=now)
        if ahead is not None:
            told = say("{told} Forecast: {ahead:.0%}.", told=told, ahead=ahead)
        yield finding("support", now / near, (ahead or now) / near, told)
