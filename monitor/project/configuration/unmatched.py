"""Find settings that match no readings, and drives whose alerts reach no recipient."""

from collections.abc import Collection, Sequence
from typing import Protocol

from monitor.chainage import name_key
from monitor.phrases import Phrase, joined, say
from monitor.settings.site import Site

MAX_SECTIONS_LISTED = 12  # in one warning, so that it stays readable


class SectionLocation(Protocol):
    """Where a section that has readings is. The analysis and the store each have a class that fits."""

    @property
    def drive(self) -> str:
        """The name of its drive."""

    @property
    def name(self) -> str:
        """The section's name."""

    @property
    def chainage_m(self) -> float | None:
        """Its chainage, or None if its name is no chainage."""


def recipient_drive_warnings(site: Site, drives: Collection[str]) -> list[Phrase]:
    """Return a warning for each recipient's drive without readings, and each drive that nobody follows."""
    with_readings, warnings = {name_key(drive): drive for drive in drives}, []
    planned = {name_key(drive.name) for drive in site.drives}
    for recipient in site.recipients if with_readings else ():
        warnings += [
            say(
                "recipient {name} follows drive '{drive}', which has no readings.",
                name=recipient.name,
                drive=name,
            )
            for name in recipient.drives
            if name_key(name) not in with_readings.keys() | planned
        ]
    followed = {name_key(name) for recipient in site.recipients for name in recipient.drives or with_readings}
    unfollowed = [
        drive for key, drive in sorted(with_readings.items()) if site.recipients and key not in followed
    ]
    return warnings + [say("no recipient follows drive '{drive}'.", drive=drive) for drive in unfollowed]


def unmatched_setting_warnings(site: Site, sections: Sequence[SectionLocation]) -> list[Phrase]:
    """Return a warning for each setting that matches no section, since such a limit protects nobody."""
    warnings = [
        say("the settings name section '{name}', and no readings have that name.", name=entry.name)
        for entry in site.sections
        if not any(entry.covers(section.drive, section.name, section.chainage_m) for section in sections)
    ]
    warnings += drive_name_warnings(site, sections)
    without_chainage = [
        section.name
        for section in sections
        if section.chainage_m is None
        and not any(entry.covers(section.drive, section.name, None) for entry in site.sections)
    ]
    if site.zones and without_chainage:
        warnings.append(
            say(
                "no zone applies to a name that is no chainage: {names}.",
                names=joined(without_chainage[:MAX_SECTIONS_LISTED]),
            )
        )
    return [say("Check: {note}", note=warning) for warning in warnings]


def drive_name_warnings(site: Site, sections: Sequence[SectionLocation]) -> list[Phrase]:
    """Return a warning for each recipient or zone that names a drive otherwise than the files do."""
    drives = {section.drive for section in sections}
    warnings, with_readings = recipient_drive_warnings(site, drives), set(map(name_key, drives))
    for zone in (zone for zone in site.zones if zone.drive and name_key(zone.drive) not in with_readings):
        missed_drives = {
            section.drive
            for section in sections
            if section.chainage_m is not None
            and zone.extent_m[0] <= section.chainage_m <= zone.extent_m[1]
            and not site.zone_at(section.drive, section.chainage_m)
        }
        if missed_drives:
            warnings.append(
                say(
                    "zone '{zone}' is set for drive '{drive}', which has no readings, so it does not apply "
                    "to the sections of {others} there.",
                    zone=zone.name,
                    drive=zone.drive or "",
                    others=joined(sorted(missed_drives)),
                )
            )
    return warnings
