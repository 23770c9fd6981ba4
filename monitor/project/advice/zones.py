"""Group the sections by zone, support class, rock grade or drive, and back-calculate each group's ground."""

from collections.abc import Mapping
from dataclasses import dataclass

from monitor.assessment.limit_comparison import LimitCheck, compare_limits
from monitor.assessment.results import SectionResult
from monitor.assessment.zone_ground import RockMass, ZoneGround, zone_ground
from monitor.errors import InputError, unknown_choice
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, joined, say, verbatim
from monitor.project.status.snapshot import Snapshot
from monitor.settings.ground import Ground
from monitor.settings.site import Site
from monitor.terms import GROUPINGS, MAIN_DRIVE


@dataclass(frozen=True)
class SectionGroup:
    """Sections that are taken to be in one ground."""

    key: str  # its name for scripts and addresses
    title: Phrase
    section_ids: list[int]


def section_groups(state: Snapshot, by: str = "zone") -> list[SectionGroup]:
    """Return the groups in the order of their first sections. Those in no group count by their drive."""
    if by not in GROUPINGS:
        raise InputError(unknown_choice(by, GROUPINGS))
    site, ids_by_name = state.workspace.site, dict[Phrase | str, list[int]]()
    for place in state.places.in_chainage_order(state.summaries):
        name = _group_name(site, by, place.drive, place.name, place.chainage_m)
        ids_by_name.setdefault(name or place.drive, []).append(place.id)
    has_named = any(isinstance(name, Phrase) for name in ids_by_name)
    return [
        SectionGroup(name.text(), name, ids)
        if isinstance(name, Phrase)
        else SectionGroup(name, _drive_title(name, has_named), ids)
        for name, ids in ids_by_name.items()
    ]


def _group_name(site: Site, by: str, drive: str, section: str, chainage_m: float | None) -> Phrase | None:
    if by == "zone":
        return verbatim(zone.name) if (zone := site.zone_at(drive, chainage_m)) else None
    if by == "rock":
        grade = site.ground_at(drive, section, chainage_m).grade
        return say("Grade {grade}", grade=grade) if grade else None
    if by == "class":
        name = site.support_class_at(drive, section, chainage_m)
        return verbatim(name) if name else describe_support(site.ground_at(drive, section, chainage_m))
    return None


def _drive_title(drive: str, is_remainder: bool) -> Phrase:
    title = say("Main drive") if drive == MAIN_DRIVE else verbatim(drive)
    return say("{drive}, other sections", drive=title) if is_remainder else title


def describe_support(ground: Ground) -> Phrase | None:
    """Return a name for a support that has no class, or None where no support is described."""
    parts = []
    if ground.ring_thickness_m:
        parts.append(say("{thickness:.0f} mm shotcrete", thickness=1000 * ground.ring_thickness_m))
    if ground.set_area_cm2 and ground.set_spacing_m:
        parts.append(
            say("{area:g} cm² sets at {spacing:g} m", area=ground.set_area_cm2, spacing=ground.set_spacing_m)
        )
    if parts and ground.bolt_length_m:
        parts.append(say("{length:g} m bolts", length=ground.bolt_length_m))
    return joined(parts) if parts else None


class GroundFinder:
    """Back-calculates the ground of groups, and loads their readings unless they are given."""

    def __init__(self, state: Snapshot, sections: Mapping[int, Section] | None = None) -> None:
        self._state, self._sections = state, sections
        self._zones = {id_: group for group in section_groups(state) for id_ in group.section_ids}
        self._grounds: dict[tuple[int, ...], ZoneGround | None] = {}

    def zone_of(self, section_id: int) -> SectionGroup:
        """Return the zone of a section that has a result."""
        return self._zones[section_id]

    def ground(self, group: SectionGroup) -> ZoneGround | None:
        """Return a group's ground, or None if it has no reading on the wall."""
        if (key := tuple(group.section_ids)) not in self._grounds:
            loaded = self._state.sections(group.section_ids) if self._sections is None else self._sections
            walls = [wall for id_ in key if id_ in loaded and (wall := loaded[id_].wall_part)]
            self._grounds[key] = zone_ground(walls, self._state.workspace.site.thresholds) if walls else None
        return self._grounds[key]

    def rock_mass(self, section: Section) -> RockMass | None:
        """Return the rock mass of a section's zone. Without a designed ground there is none, and no fit."""
        is_designed = section.ground.modulus_mpa and section.ground.in_situ_mpa and section.id in self._zones
        ground = self.ground(self._zones[section.id]) if is_designed else None
        return ground.rock_mass if ground else None

    def limit_checks(self, section: Section, result: SectionResult) -> list[LimitCheck]:
        """Return a section's limits, with those of its zone's back-calculated ground."""
        return compare_limits(section, result, self.rock_mass(section), self._state.workspace.site.thresholds)
