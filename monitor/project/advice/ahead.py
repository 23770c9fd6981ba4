"""The stretch ahead of each face, cut at the zones' boundaries, with the advice for each part."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from monitor.assessment.expected_movement import SectionBehind, is_alike
from monitor.assessment.stretch_advice import NEARBY_SPANS, NearbySection, StretchAdvice, advise_stretch
from monitor.assessment.stretch_forecast import forecast_stretch
from monitor.back_analysis.neighbours import SectionSequence
from monitor.chainage import Chainage, parse_chainage
from monitor.errors import InputError
from monitor.measurements.arch import LONGEST_UNREAD_D
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, say, verbatim
from monitor.project.advice.zones import GroundFinder, describe_support
from monitor.project.status.faces import Face, drive_directions, face_positions
from monitor.project.status.snapshot import Snapshot
from monitor.settings.ground import Ground
from monitor.settings.site import Site
from monitor.terms import Level

USUAL_METRES, MOST_METRES = 30.0, 500.0
_SHORTEST_PART_M = 0.5  # less than a round


@dataclass(frozen=True)
class Stretch:
    """A part of a drive that has yet to be excavated, within one zone."""

    drive: str
    ends: tuple[Chainage, Chainage] | None  # in the order of advance; None if the face is not placed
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
    faces = {face.drive: face for face in face_positions(state) if face.stage == "top"}
    tunnel = SectionSequence([section for id_, section in sections.items() if id_ in state.summaries])
    walls, stretches = [wall for section in tunnel.sections if (wall := section.wall_part)], []
    for drive, latest in sorted({wall.drive: wall for wall in walls}.items()):
        sign, own = directions.get(drive, 0), [wall for wall in walls if wall.drive == drive]
        face_m, cautions = _face_m(faces.get(drive), own, sign)
        parts = _parts(site, drive, face_m, face_m + sign * metres) if face_m is not None else [None]
        planned_sections = [
            _at_chainage(site, latest, sum(ends_m) / 2) if ends_m else latest for ends_m in parts
        ]
        if not all(is_alike(new, latest) for new in planned_sections):
            cautions.append(say("The ground, the cover or the size changes within these metres."))
        prefix = chainage.prefix if (chainage := parse_chainage(latest.name)) else ""
        for ends_m, new in zip(parts, planned_sections, strict=True):
            neighbours = tunnel.neighbours_of_new(new)
            results = state.results([other.id for _, other in neighbours])
            behind = [SectionBehind(weight, other, results[other.id]) for weight, other in neighbours]
            rock_mass = next(filter(None, (finder.rock_mass(each.section) for each in behind)), None)
            rock = rock_mass.best.ground if rock_mass else None
            forecast = forecast_stretch(new, behind, _supports(site, new.ground), rock, site.thresholds)
            nearby = _nearby_sections(state, new, ends_m, walls)
            advice = advise_stretch(new, forecast, nearby, cautions, site.thresholds)
            ends = (Chainage(prefix, ends_m[0]), Chainage(prefix, ends_m[1])) if ends_m else None
            stretches.append(Stretch(drive, ends, new.zone, new.ground, behind, advice))
    return stretches


def _face_m(face: Face | None, sections: list[Section], sign: int) -> tuple[float | None, list[Phrase]]:
    """Return the chainage of a drive's face, with a caution if it has only been inferred or is old."""
    places_m = [section.chainage_m for section in sections if section.chainage_m is not None]
    places_m += [face.chainage_m] if face else []
    is_current = face and face.time_d >= max(section.last_d for section in sections) - LONGEST_UNREAD_D
    caution = say("The face's present position is not recorded, so it may be further on.")
    # The face is at least as far on as the sections.
    face_m = max(places_m, key=lambda at_m: sign * at_m) if sign and places_m else None
    return face_m, [] if is_current or face_m is None else [caution]


def _nearby_sections(
    state: Snapshot, new: Section, ends_m: tuple[float, float] | None, walls: list[Section]
) -> list[NearbySection]:
    """Return the sections of any drive that are near a stretch's chainages, the latest first.

    Without chainages, sections are taken to be a span apart.
    """
    if ends_m:
        reach_m = NEARBY_SPANS * new.span_m
        low_m, high_m = min(ends_m) - reach_m, max(ends_m) + reach_m
        near = [wall for wall in walls if wall.chainage_m is not None and low_m <= wall.chainage_m <= high_m]
    else:
        near = [wall for wall in walls if wall.drive == new.drive][-int(NEARBY_SPANS) :]
    results, nearby = state.results([wall.id for wall in near]), []
    for wall in reversed(near):
        levels = [
            alert.shown_level
            for alert in state.tracker.of_section(wall.id)
            if alert.subject.rule != "overdue"
        ]
        level = max(levels, default=Level.NORMAL)
        nearby.append(NearbySection(wall, results[wall.id], level, state.is_overdue(wall.id)))
    return nearby


def _parts(site: Site, drive: str, start_m: float, end_m: float) -> list[tuple[float, float] | None]:
    """Return a length of a drive, cut where a zone ends. It stops at chainage zero."""
    start_m, end_m = round(max(start_m, 0), 1), round(max(end_m, 0), 1)
    low_m, high_m = sorted((start_m, end_m))
    boundaries_m = {end for zone in site.zones if zone.in_drive(drive) for end in zone.extent_m}
    inside_m = [
        at_m for at_m in boundaries_m if low_m + _SHORTEST_PART_M <= at_m <= high_m - _SHORTEST_PART_M
    ]
    return list(pairwise(sorted((start_m, *inside_m, end_m), reverse=end_m < start_m)))


def _at_chainage(site: Site, section: Section, chainage_m: float) -> Section:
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
