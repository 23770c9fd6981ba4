"""Every limit of a section beside the movement that it is about, with the chance of passing it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from monitor.assessment.limits import (
    DEFAULT_METHOD,
    LIMIT_TITLES,
    analytical_limit_mm,
    counted_unmeasured_mm,
    limit_in_force,
)
from monitor.assessment.results import ArchResult, Limit, PointResult, SectionResult
from monitor.assessment.zone_ground import RockMass
from monitor.back_analysis.estimates import Interval
from monitor.kinds import CROWN, is_chord
from monitor.measurements.sections import Section
from monitor.mechanics.allowable import sakurai_strain
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds

SURE_CHANCE = 0.95  # a closure that is only a range gives a chance only if it is this sure either way

_ZHANG_TITLES = {
    "with_plastic": (
        say("Zhang, designed ground: plastic zone as deep as the bolts"),
        say("Zhang, back-calculated ground: plastic zone as deep as the bolts"),
    ),
    "no_plastic": (
        say("Zhang, designed ground: no plastic zone"),
        say("Zhang, back-calculated ground: no plastic zone"),
    ),
}


@dataclass(frozen=True)
class Movement:
    """The movement that a limit is about: a point's readings, or the arch's closure."""

    point: str | None  # None for the closure
    now_mm: Interval
    final_mm: Interval | None
    is_range: bool = False  # the points cannot separate it from sinking


@dataclass(frozen=True)
class LimitCheck:
    """One limit against its movement. Without a limit, `remark` says why."""

    method: str
    title: Phrase
    ground: Literal["designed", "back_calculated"] | None = None
    limit_mm: Interval | None = None
    movement: Movement | None = None
    chance: float | None = None  # that the final value passes the limit; None where that cannot be told
    remark: Phrase | None = None

    @property
    def is_passed(self) -> bool:
        """Whether the movement is surely beyond the limit already. A point counts either way."""
        if not (self.movement and self.limit_mm):
            return False
        now_mm = self.movement.now_mm
        return (abs(now_mm.value) if self.movement.point else now_mm.low) >= self.limit_mm.high


def compare_limits(
    section: Section, result: SectionResult, rock_mass: RockMass | None, thresholds: Thresholds
) -> list[LimitCheck]:
    """Return a section's limits, with the one in force first. `rock_mass` is that of its zone."""
    checks = [_in_force(section, result, thresholds)]
    levels = [point for point in result.wall_points if not is_chord(point.kind)]
    levels = [point for point in levels if point.kind == CROWN.name] or levels
    crown = _largest(levels) if levels else None
    closure = _closure(section, result, result.arch) if result.arch else None
    for limit in result.limits.options:
        if limit.method in _ZHANG_TITLES:
            checks += _zhang(section, limit, rock_mass, closure)
        elif limit.method != result.limits.governing and limit.crown_mm and result.wall_points:
            is_stated = limit.method in ("stated", "reserved")
            movement = _largest(result.wall_points) if is_stated else crown
            checks.append(
                _check(limit.method, LIMIT_TITLES[limit.method], Interval.exact(limit.crown_mm), movement)
            )
    if result.shotcrete and result.arch:
        movement = _closure(section, result, result.arch, counts_unmeasured=False)
        checks.append(
            _check("shotcrete", say("The shotcrete is exhausted"), result.shotcrete.exhausted_at_mm, movement)
        )
    if (modulus_mpa := section.ground.modulus_mpa) and section.ground.radius_m and crown:
        first_mm, second_mm, third_mm = (
            1000 * section.radius_m * sakurai_strain(modulus_mpa, intercept)
            for intercept in (
                thresholds.sakurai_first_intercept,
                thresholds.sakurai_second_intercept,
                thresholds.sakurai_third_intercept,
            )
        )
        remark = say(
            "Sakurai's first and third levels are {first:.0f} and {third:.0f} mm.",
            first=first_mm,
            third=third_mm,
        )
        title = say("Sakurai's second warning level")
        checks.append(_check("sakurai", title, Interval.exact(second_mm), crown, "designed", remark))
    return checks


def _in_force(section: Section, result: SectionResult, thresholds: Thresholds) -> LimitCheck:
    """Return the limit in force, at the point that is most likely to pass it."""
    title, points, checks = say("In force"), {point.id: point for point in result.points}, []
    for series in section.points:
        point = points.get(series.id)
        if point and (
            limit := limit_in_force(section, series, result.limits, thresholds, point.unmeasured_mm)
        ):
            chance = point.forecast.chance_of_passing if point.forecast else None
            chance = 1.0 if abs(point.value_mm) >= limit.final_mm else chance
            limit_mm, reason = Interval.exact(limit.final_mm), result.limits.reason
            check = LimitCheck("in_force", title, None, limit_mm, _largest([point]), chance, reason)
            checks.append(((chance or 0, abs(point.value_mm) / limit.final_mm), check))
    if not checks:
        return LimitCheck("in_force", title, remark=result.limits.reason)
    return max(checks, key=lambda ranked: ranked[0])[1]


def _zhang(
    section: Section, limit: Limit, rock_mass: RockMass | None, closure: Movement | None
) -> Iterator[LimitCheck]:
    """Yield one of Zhang's limits for the designed ground, and for the zone's back-calculated ground."""
    designed_title, back_calculated_title = _ZHANG_TITLES[limit.method]
    if limit.crown_mm:
        yield _check(limit.method, designed_title, Interval.exact(limit.crown_mm), closure, "designed")
    elif limit.method == DEFAULT_METHOD:
        yield LimitCheck(limit.method, designed_title, "designed", remark=limit.unavailable_reason)
    if rock_mass:
        # The section keeps its own cover, size and bolts.
        grounds = (
            section.ground.model_copy(update=each.ground.model_dump(include={"modulus_mpa", "cohesion_mpa"}))
            for each in (rock_mass.best, rock_mass.stiffest, rock_mass.softest)
        )
        limits_mm = [mm for ground in grounds if (mm := analytical_limit_mm(ground, limit.method))]
        if len(limits_mm) == 3:
            limit_mm = Interval(limits_mm[0], min(limits_mm), max(limits_mm))
            yield _check(limit.method, back_calculated_title, limit_mm, closure, "back_calculated")


def _largest(points: list[PointResult]) -> Movement:
    """Return the movement of the point that goes furthest, either way."""
    point = max(points, key=lambda each: abs(each.final_mm.value if each.final_mm else each.value_mm))
    return Movement(point.name, Interval.exact(point.value_mm), point.final_mm)


def _closure(
    section: Section, result: SectionResult, arch: ArchResult, counts_unmeasured: bool = True
) -> Movement:
    earlier_mm = counted_unmeasured_mm(section, result) if counts_unmeasured else 0.0
    has_final = all(point.final_mm for point in result.points if point.name in arch.points)
    final = arch.closure_ahead_mm if has_final else None
    return Movement(
        None,
        arch.closure_mm.map(lambda mm: mm + earlier_mm),
        final and final.map(lambda mm: mm + earlier_mm),
        is_range=not arch.is_measured,
    )


def _check(
    method: str,
    title: Phrase,
    limit_mm: Interval,
    movement: Movement | None,
    ground: Literal["designed", "back_calculated"] | None = None,
    remark: Phrase | None = None,
) -> LimitCheck:
    check = LimitCheck(method, title, ground, limit_mm.rounded(2), movement, None, remark)
    if check.is_passed:
        return replace(check, chance=1.0)
    if not (movement and movement.final_mm):
        return check
    chance = round(movement.final_mm.chance_above(limit_mm), 3)
    is_in_doubt = movement.is_range and 1 - SURE_CHANCE < chance < SURE_CHANCE
    return check if is_in_doubt else replace(check, chance=chance)
