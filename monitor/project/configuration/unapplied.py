"""Settings that reach no readings, and readings that reach no recipient."""

from collections.abc import Collection, Sequence
from typing import Protocol

from monitor.chainage import name_key
from monitor.phrases import Phrase, joined, say
from monitor.settings.site import Site

NAMED = 12  # sections


class Placed(Protocol):
    """A section that has readings."""

    @property
    def drive(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def chainage_m(self) -> float | None: ...


def unknown_drives(site: Site, drives: Collection[str]) -> list[Phrase]:
    """Return a note for each recipient's drive that has no readings, and each drive that reaches nobody."""
    read, notes = {name_key(drive): drive for drive in drives}, []
    planned = {name_key(drive.name) for drive in site.drives}
    for one in site.recipients if read else ():
        notes += [
            say("recipient {name} follows drive '{drive}', which has no readings.", name=one.name, drive=name)
            for name in one.drives
            if name_key(name) not in read.keys() | planned
        ]
    followed = {name_key(name) for one in site.recipients for name in one.drives or read}
    unfollowed = [drive for key, drive in sorted(read.items()) if site.recipients and key not in followed]
    return notes + [say("no recipient follows drive '{drive}'.", drive=drive) for drive in unfollowed]


def unapplied_settings(site: Site, sections: Sequence[Placed]) -> list[Phrase]:
    """Return a note for each setting that reaches no section, since such a limit protects nobody."""
    notes = [
        say("the settings name section '{name}', and no readings have that name.", name=own.name)
        for own in site.sections
        if not any(own.covers(one.drive, one.name, one.chainage_m) for one in sections)
    ]
    notes += misnamed_drives(site, sections)
    loose = [
        one.name
        for one in sections
        if one.chainage_m is None and not any(own.covers(one.drive, one.name, None) for own in site.sections)
    ]
    if site.zones and loose:
        notes.append(
            say("no zone applies to a name that is no chainage: {names}.", names=joined(loose[:NAMED]))
        )
    return [say("Check: {note}", note=note) for note in notes]


def misnamed_drives(site: Site, sections: Sequence[Placed]) -> list[Phrase]:
    """Return the notes of `unknown_drives`, and one for each zone that a drive's name keeps from sections."""
    drives = {one.drive for one in sections}
    notes, read = unknown_drives(site, drives), set(map(name_key, drives))
    for zone in (zone for zone in site.zones if zone.drive and name_key(zone.drive) not in read):
        missed = {
            one.drive
            for one in sections
            if one.chainage_m is not None
            and zone.extent_m[0] <= one.chainage_m <= zone.extent_m[1]
            and not site.zone_at(one.drive, one.chainage_m)
        }
        if missed:
            notes.append(
                say(
                    "zone '{zone}' is set for drive '{drive}', which has no readings, so it does not apply "
                    "to the sections of {others} there.",
                    zone=zone.name,
                    drive=zone.drive or "",
                    others=joined(sorted(missed)),
                )
            )
    return notes
