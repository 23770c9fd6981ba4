"""Settings that are valid, and are still more likely a slip than a choice. A preview shows the new ones."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from monitor.chainage import name_key
from monitor.measurements.face import direction
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, say
from monitor.project.configuration.unapplied import unapplied_settings
from monitor.settings.labels import label
from monitor.settings.site import Site
from monitor.settings.thresholds import Thresholds

LAX_FACTOR = 3  # times the default; site practice varies by less
_LAXER_WHEN_LARGER = (
    "rate_warning_mm_d",
    "rate_alarm_mm_d",
    "jump_mm",
    "not_slowing_mm",
    "rapid_mm_d",
    "stable_mm_d",
    "stable_crown_mm_d",
    "acceleration_warning_mm_d",
    "acceleration_alarm_mm_d",
)


def cautions(site: Site, sections: Sequence[Section]) -> list[Phrase]:
    """Return a sentence for each doubtful setting."""
    return [
        *unapplied_settings(site, sections),
        *_overridden(site, sections),
        *_lax(site.thresholds),
        *_drives(site, sections),
    ]


def _overridden(site: Site, sections: Sequence[Section]) -> Iterator[Phrase]:
    for one in (*site.zones, *site.sections):
        support = site.support_classes.get(one.support_class or "")
        if support and all(table.allowable_mm or table.reserved_deformation_mm for table in (one, support)):
            yield say(
                "'{name}' has a limit of its own, so that of support class '{support}' does not apply there.",
                name=one.name,
                support=one.support_class or "",
            )
    for section in sections if len(site.sections) > 1 else ():
        entries = [
            one for one in site.sections if one.covers(section.drive, section.name, section.chainage_m)
        ]
        for first, second in combinations(entries, 2):
            yield say(
                "'{first}' and '{second}' both set section {section}. Where they differ, only the one "
                "that names it more exactly applies.",
                first=first.name,
                second=second.name,
                section=section.name,
            )


def _lax(thresholds: Thresholds) -> Iterator[Phrase]:
    if thresholds.alarm_share > 1:
        yield say(
            "Passing the limit would be no alarm until {share:.0%} of it.", share=thresholds.alarm_share
        )
    for key in _LAXER_WHEN_LARGER:
        value, usual = getattr(thresholds, key), getattr(Thresholds(), key)
        if value > LAX_FACTOR * usual:
            yield say(
                "{setting}: {value:g} is far above the usual {usual:g}, and can hide a movement.",
                setting=label(key),
                value=value,
                usual=usual,
            )


def _drives(site: Site, sections: Sequence[Section]) -> Iterator[Phrase]:
    logs = {one.drive: one.face_logs.get("top") for one in sections}
    for drive, log in logs.items():
        if log and direction(log, 0) * site.direction(drive) < 0:
            yield say(
                "The logged face of drive '{drive}' goes the other way. With this direction, "
                "the log is not used.",
                drive=drive,
            )
    known = {name_key(name) for name in (*logs, *(drive.name for drive in site.drives))}
    for zone in site.zones:
        if zone.drive and name_key(zone.drive) not in known:
            yield say(
                "Zone '{zone}' is in drive '{drive}', which is not known.", zone=zone.name, drive=zone.drive
            )
