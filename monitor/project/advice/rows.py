"""The advice as rows: the JSON of the commands and routes, and the API's DataFrames. The keys are public."""

from typing import Any

from monitor.assessment.results import SectionResult
from monitor.assessment.zone_ground import zone_figures
from monitor.back_analysis.estimates import Interval
from monitor.phrases import Phrase, joined
from monitor.project.advice.ahead import USUAL_METRES, stretches_ahead
from monitor.project.advice.zones import GroundFinder, section_groups
from monitor.project.status.listings import iso_or_none
from monitor.project.status.snapshot import Snapshot

Row = dict[str, Any]


def _interval_keys(name: str, unit: str, interval: Interval | None, has_best: bool = True) -> Row:
    """Return the keys of a figure and of the two ends of its range."""
    return {
        f"{name}{unit}": interval.value if interval and has_best else None,
        f"{name}_low{unit}": interval.low if interval else None,
        f"{name}_high{unit}": interval.high if interval else None,
    }


def _share(interval: Interval | None) -> Interval | None:
    """Return a utilisation as a share of the strength. Exhausted shotcrete carries no more than all of it."""
    return interval and interval.capped(1.0)


def _text(state: Snapshot, phrase: Phrase | None) -> str | None:
    return phrase.text(state.workspace.site.language) if phrase else None


def _results(state: Snapshot, section_ids: list[int] | None = None) -> list[tuple[Row, SectionResult]]:
    """Return each section's result with the keys of its place, by drive and chainage."""
    results = state.results(section_ids)
    places = state.places.in_chainage_order(results)
    return [({"drive": place.drive, "section": place.name}, results[place.id]) for place in places]


def ground_rows(state: Snapshot, by: str = "zone") -> list[Row]:
    """Return a row for each parameter of each group that could be fitted."""
    finder, rows = GroundFinder(state, state.sections()), []
    for group in section_groups(state, by):
        if (zone := finder.ground(group)) and zone.fit:
            for name, (parameter, designed) in zone_figures(zone).items():
                pairs = zone.rock_mass.pairs if zone.rock_mass and name == "modulus_mpa" else None
                rows.append(
                    {
                        "zone": group.key,
                        "parameter": name,
                        **vars(parameter),
                        "sections": len(zone.section_ids),
                        "designed": designed,
                        "measurable": name not in zone.fit.absent,
                        "ldp": zone.fit.profile,
                        "pairs": [
                            {"modulus_mpa": modulus, "cohesion_mpa": cohesion} for modulus, cohesion in pairs
                        ]
                        if pairs
                        else None,
                    }
                )
    return rows


def support_rows(state: Snapshot) -> list[Row]:
    """Return a row for each section on the wall. Where the points give only a range, the figure is None."""
    rows = []
    for place, result in _results(state):
        if arch := result.arch:
            load, known = result.shotcrete, arch.is_measured
            rows.append(
                place
                | _interval_keys("utilisation", "", _share(load.peak if load else None), known)
                | _interval_keys("utilisation_now", "", _share(load.now if load else None), known)
                | _interval_keys("utilisation_ahead", "", _share(load.ahead if load else None), known)
                | _interval_keys(
                    "sets_utilisation", "", _share(load.sets_utilisation if load else None), known
                )
                | _interval_keys("pressure", "_mpa", load.pressure_now_mpa if load else None, known)
                | _interval_keys("closure", "_mm", arch.closure_mm, known)
                | _interval_keys("sinking", "_mm", arch.sinking_mm, known)
                | {
                    "leaning_mm": arch.leaning_mm,
                    "pattern": next(iter(arch.patterns), None),
                    "remedy": _text(state, arch.remedy),
                    "points": arch.points,
                    "would_narrow": _text(state, arch.would_narrow),
                }
            )
    return rows


def limit_rows(state: Snapshot, section_ids: list[int] | None = None) -> list[Row]:
    """Return a row for each limit of these sections, or of all."""
    sections, rows = state.sections(section_ids), []
    finder = GroundFinder(state, sections if section_ids is None else None)
    for place, result in _results(state, section_ids):
        for check in finder.limit_checks(sections[result.id], result) if result.id in sections else ():
            moved = check.movement
            known = not (moved and moved.is_range)
            rows.append(
                place
                | {"method": check.method, "ground": check.ground}
                | _interval_keys("limit", "_mm", check.limit_mm)
                | {"about": moved and ("point" if moved.point else "closure"), "point": moved and moved.point}
                | _interval_keys("value", "_mm", moved.now_mm if moved else None, known)
                | _interval_keys("final", "_mm", moved.final_mm if moved else None, known)
                | {"chance_of_passing": check.chance, "remark": _text(state, check.remark)}
            )
    return rows


def ahead_rows(state: Snapshot, metres: float = USUAL_METRES) -> list[Row]:
    """Return a row for each kind of point in each stretch. A stretch with no forecast has one row."""
    sections, rows = state.sections(), []
    for stretch in stretches_ahead(state, sections, GroundFinder(state, sections), metres):
        advice, (start, end) = stretch.advice, stretch.ends or (None, None)
        options = [
            {
                "support_class": _text(state, option.name),
                "planned": option.is_planned,
                "point": advice.expected[0].name,
            }
            | _interval_keys("final", "_mm", option.movement_mm)
            | _interval_keys("utilisation", "", _share(option.utilisation), option.is_load_measured)
            for option in advice.options
        ]
        for point in (*advice.expected,) or (None,):
            rows.append(
                {"drive": stretch.drive, "from": start and str(start), "to": end and str(end)}
                | {"from_m": start and start.metres, "to_m": end and end.metres, "zone": stretch.zone}
                | {"kind": point and point.kind, "point": point and point.name}
                | _interval_keys("final", "_mm", point.final_mm if point else None)
                | {
                    "allowable_mm": point and point.limit_mm,
                    "sections": point.sections if point else 0,
                    "reserved_mm": advice.reserved_mm,
                    "advice": advice.advice,
                    "reason": _text(state, joined(advice.reasons, " ")),
                    "support_classes": options,
                }
            )
    return rows


def lining_rows(state: Snapshot) -> list[Row]:
    """Return a row for each section on the wall that has no lining yet."""
    zone = state.workspace.zone
    return [
        place
        | {
            "ready": state.ready_for_lining(result.id),
            "lining_ready": iso_or_none(result.lining_ready_d, zone),
            "lining_ready_latest": iso_or_none(result.lining_latest_d, zone),
            "condition": _text(state, result.lining_condition),
        }
        for place, result in _results(state)
        if result.wall_points and not result.lined
    ]
