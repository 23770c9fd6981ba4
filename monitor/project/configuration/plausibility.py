"""Find settings that are valid, but more likely a mistake than a choice. The preview shows new ones."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from monitor.chainage import name_key
from monitor.measurements.face import drive_direction
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, say
from monitor.project.configuration.unmatched import unmatched_setting_warnings
from monitor.settings.labels import label
from monitor.settings.site import Site
from monitor.settings.thresholds import Thresholds

LAX_FACTOR = 3  # a threshold above this many times its default is queried; site practice varies by less
_KEYS_LAXER_WHEN_LARGER = (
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


def plausibility_warnings(site: Site, sections: Sequence[Section]) -> list[Phrase]:
    """Return a sentence for each doubtful setting."""
    return [
        *unmatched_setting_warnings(site, sections),
        *_overridden_entries(site, sections),
        *_lax_thresholds(site.thresholds),
        *_doubtful_drives(site, sections),
    ]


def _overridden_entries(site: Site, sections: Sequence[Section]) -> Iterator[Phrase]:
    """Yield a warning for each support class or section entry that another entry overrides."""
    for entry in (*site.zones, *site.sections):
        support = site.support_classes.get(entry.support_class or "")
        if support and all(table.allowable_mm or table.reserved_deformation_mm for table in (entry, support)):
            yield say(
                "'{name}' has a limit of its own, so that of support class '{support}' does not apply there.",
                name=entry.name,
                support=entry.support_class or "",
            )
    for section in sections if len(site.sections) > 1 else ():
        entries = [
            entry for entry in site.sections if entry.covers(section.drive, section.name, section.chainage_m)
        ]
        for first, second in combinations(entries, 2):
            yield say(
                "'{first}' and '{second}' both set section {section}. Where they differ, only the one "
                "that names it more exactly applies.",
                first=first.name,
                second=second.name,
                section=section.name,
            )


def _lax_thresholds(thresholds: Thresholds) -> Iterator[Phrase]:
    """Yield a warning for each threshold that is so high that it can hide a movement."""
    if thresholds.alarm_share > 1:
        yield say(
            "Passing the limit would be no alarm until {share:.0%} of it.", share=thresholds.alarm_share
        )
    for key in _KEYS_LAXER_WHEN_LARGER:
        value, usual = getattr(thresholds, key), getattr(Thresholds(), key)
        if value > LAX_FACTOR * usual:
            yield say(
                "{setting}: {value:g} is far above the usual {usual:g}, and can hide a movement.",
                setting=label(key),
                value=value,
                usual=usual,
            )


def _doubtful_drives(site: Site, sections: Sequence[Section]) -> Iterator[Phrase]:
    """Yield a warning for each direction that the face log contradicts, and each zone in an unknown drive."""
    face_logs = {section.drive: section.face_logs.get("top") for section in sections}
    for drive, face_log in face_logs.items():
        # Each direction is +1, -1, or 0 where it is not known.
        if face_log and drive_direction(face_log, 0) * site.direction(drive) < 0:
            yield say(
                "The logged face of drive '{drive}' goes the other way. With this direction, "
                "the log is not used.",
                drive=drive,
            )
    known_drives = {name_key(name) for name in (*face_logs, *(drive.name for drive in site.drives))}
    for zone in site.zones:
        if zone.drive and name_key(zone.drive) not in known_drives:
            yield say(
                "Zone '{zone}' is in drive '{drive}', which is not known.", zone=zone.name, drive=zone.drive
            )
