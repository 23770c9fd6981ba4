"""Rules on what the displacement implies: the plastic zone against the bolts, and the load on the support.

Both rest on the design's ground values, so they go no higher than a warning.
"""

from collections.abc import Iterator

from monitor.alerts.findings import Finding, Subject
from monitor.alerts.ledger import Ledger
from monitor.analysis.data import Section
from monitor.analysis.results import Inference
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

    bolts_m = section.ground.bolt_length_m
    if bolts_m and found.plastic_radius_now_m and found.plastic_radius_ahead_m:
        now_m, ahead_m = (
            found.plastic_radius_now_m - section.radius_m,
            found.plastic_radius_ahead_m - section.radius_m,
        )
        template = "Plastic zone inferred {now:.1f} m deep, forecast {ahead:.1f} m. Bolts: {bolts:g} m."
        yield finding(
            "plastic_zone",
            now_m / bolts_m,
            ahead_m / bolts_m,
            say(template, now=now_m, ahead=ahead_m, bolts=bolts_m),
        )
    if found.support_used_now is not None and found.support_used_ahead is not None:
        now, ahead, near = found.support_used_now, found.support_used_ahead, thresholds.support_share
        template = "The support is inferred at {now:.0%} of its capacity, and forecast at {ahead:.0%}."
        yield finding("support", now / near, ahead / near, say(template, now=now, ahead=ahead))
