"""The stretch ahead of each face, cut at the zones' boundaries, with the advice for each part."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from monitor.assessment.expected_movement import SectionBehind
from monitor.assessment.stretch_advice import StretchAdvice, StretchInputs, advise_stretch
from monitor.back_analysis.neighbours import SectionSequence
from monitor.chainage import Chainage, parse_chainage
from monitor.errors import InputError
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, say, verbatim
from monitor.project.advice.zones import GroundFinder, describe_support
from monitor.project.status.faces import drive_directions, face_positions
from monitor.project.status.snapshot import Snapshot
from monitor.settings.ground import Ground
from monitor.settings.site import Site

USUAL_METRES, MOST_METRES = 30.0, 500.0
_SHORTEST_PART_M = 0.5  # less than a round


@dataclass(frozen=True)
class Stretch:
    """A part of a drive that has yet to be excavated, within one zone."""

    drive: str
    ends: (
        tuple[Chainage, Chainage] | None
    )  # in the order of advance; None where the face's place is not known
    zone: str | None
    ground: Ground
    behind: list[SectionBehind]
    advice: StretchAdvice


def stretches_ahead(
    state: Snapshot, sections: Mapping[int, Section], finder: GroundFinder, metres: float = USUAL_METRES
) -> list[Stretch]:
    """Return the parts of the next metres of each drive that has sections, in order of advance."""
    if not 1 <= metres <= MOST_METRES:
        raise InputError(say("Look ahead by 1 to {most:g} m.", most=MOST_METRES))
    site, directions = state.workspace.site, drive_directions(state)
    faces_m = {face.drive: face.chainage_m for face in face_positions(state) if face.stage == "top"}
    tunnel = SectionSequence([section for id_, section in sections.items() if id_ in state.summaries])
    latest = {wall.drive: wall for section in tunnel.sections if (wall := section.wall_part)}
    stretches = []
    for drive, section in sorted(latest.items()):
        sign = directions.get(drive, 0)
        # The face is at least as far on as the sections.
        places_m = [faces_m.get(drive), *(each.chainage_m for each in tunnel.sections if each.drive == drive)]
        face_m = max(
            (place_m for place_m in places_m if place_m is not None), key=lambda m: sign * m, default=None
        )
        parts = _parts(site, drive, face_m, face_m + sign * metres) if sign and face_m is not None else [None]
        for ends_m in parts:
            new = _moved(site, section, sum(ends_m) / 2) if ends_m else section
            neighbours = tunnel.neighbours_of_new(new)
            results = state.results([other.id for _, other in neighbours])
            behind = [SectionBehind(weight, other, results[other.id]) for weight, other in neighbours]
            rock_mass = next(filter(None, (finder.rock_mass(each.section) for each in behind)), None)
            inputs = StretchInputs(
                section=new,
                behind=behind,
                levels={id_: state.level(id_) for id_ in results},
                supports=_supports(site, new.ground),
                rock=rock_mass.best.ground if rock_mass else None,
                thresholds=site.thresholds,
            )
            prefix = chainage.prefix if (chainage := parse_chainage(section.name)) else ""
            ends = (Chainage(prefix, ends_m[0]), Chainage(prefix, ends_m[1])) if ends_m else None
            stretches.append(Stretch(drive, ends, new.zone, new.ground, behind, advise_stretch(inputs)))
    return stretches


def _parts(site: Site, drive: str, start_m: float, end_m: float) -> list[tuple[float, float] | None]:
    """Return a length of a drive, cut where a zone ends. It stops at chainage zero."""
    start_m, end_m = round(max(start_m, 0), 1), round(max(end_m, 0), 1)
    low_m, high_m = sorted((start_m, end_m))
    boundaries_m = {end for zone in site.zones if zone.in_drive(drive) for end in zone.extent_m}
    inside_m = [
        at_m for at_m in boundaries_m if low_m + _SHORTEST_PART_M <= at_m <= high_m - _SHORTEST_PART_M
    ]
    return list(pairwise(sorted((start_m, *inside_m, end_m), reverse=end_m < start_m)))


def _moved(site: Site, section: Section, chainage_m: float) -> Section:
    """Return a section as if it stood at another chainage, in the ground that the settings give there."""
    zone, ground = site.zone_at(section.drive, chainage_m), site.ground_at(section.drive, "", chainage_m)
    return replace(section, chainage_m=chainage_m, zone=zone.name if zone else None, ground=ground)


def _supports(site: Site, planned: Ground) -> dict[Phrase, Ground]:
    """Return the site's support classes, and then any other support that is planned or that a zone has."""
    supports = {
        verbatim(name): ground
        for name in site.support_classes
        if describe_support(ground := site.class_ground(name))
    }
    for ground in (planned, *map(site.zone_ground, site.zones)):
        # Bolts alone hardly change the figures, so another zone's support is listed only for its ring.
        values = Ground.support_values if ground is planned else _ring_and_sets
        is_listed = any(values(ground) == values(other) for other in supports.values())
        if not is_listed and (description := describe_support(ground)):
            supports.setdefault(description, ground)
    return supports


def _ring_and_sets(ground: Ground) -> tuple[float | None, ...]:
    return ground.ring_thickness_m, ground.set_area_cm2, ground.set_spacing_m
