"""The ground of a zone, or of another group of sections: its parameters, and the rock mass that fits."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from monitor.assessment import design
from monitor.assessment.back_analysed_ground import BackAnalysedGround, back_analysed_ground, fitting_pairs
from monitor.assessment.ground_checks import CONTRADICTION_FACTOR, require_small_strain
from monitor.assessment.limits import reason_for_no_answer
from monitor.back_analysis import FIT_FAILURES
from monitor.back_analysis.estimates import Interval, Parameter, significant
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.parameters import STIFFEST_ROCK_MPA
from monitor.back_analysis.zone_fit import fit_zone
from monitor.back_analysis.zone_parameters import ZoneParameters, zone_parameters
from monitor.measurements.acceleration import acceleration_levels
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section
from monitor.measurements.stability import recent_rates
from monitor.mechanics import OutOfRangeError, ldp
from monitor.mechanics.squeezing import CLASSES, squeezing_class
from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds

log = logging.getLogger(__name__)

LEAST_READINGS, LEAST_RECORD_D = 5, 3.0  # a shorter record says next to nothing of the curve
MOST_SECTIONS = 60  # spread evenly along the zone; more would not narrow any interval
CACHED_ZONES = 128

TOO_FEW_READINGS = say("too few readings yet")
FIRST_READ_LATE = say("first read far behind the face")
NOT_SLOWING = say("not slowing, so this ground may be worse than the figures say")
NO_FACE_POSITIONS = say("no face positions")


@dataclass(frozen=True)
class RockMass:
    """The back-calculated ground at the zone's best total, and at the two ends of that total's interval."""

    best: BackAnalysedGround
    softest: BackAnalysedGround
    stiffest: BackAnalysedGround
    total_mm: Interval

    def interval(self, key: str) -> Interval:
        """Return one of the ground's keys, such as `modulus_mpa`, with its range."""
        return Interval(*(getattr(each.ground, key) for each in (self.best, self.softest, self.stiffest)))

    @cached_property
    def pairs(self) -> list[tuple[float, float]]:
        """Other pairs of modulus and cohesion, in MPa, that give the same total."""
        pairs = fitting_pairs(self.best.ground, self.total_mm.value)
        return [
            (significant(modulus), significant(cohesion))
            for modulus, cohesion in pairs
            if modulus <= STIFFEST_ROCK_MPA
        ]


@dataclass(frozen=True)
class ZoneGround:
    """What a group of sections says of its ground."""

    section_ids: list[int]  # those that were fitted
    left_out: dict[Phrase, list[int]]  # the others, by the reason
    designed: Ground  # of the section with the middle stress, at the mean stress of those that were fitted
    fit: ZoneParameters | None  # None where no section can be used, or the fit failed
    rock_mass: RockMass | None = None
    why_no_rock_mass: Phrase | None = None

    @property
    def is_well_known(self) -> bool:
        """Whether the total is determined, and nothing hints that the ground is worse than it says."""
        is_determined = self.fit is not None and self.fit.total_mm.determined and not self.fit.outlier_ids
        return is_determined and NOT_SLOWING not in self.left_out and self.unexplained_mm is None

    @property
    def unexplained_mm(self) -> tuple[float, float] | None:
        """The movement under the support as measured and by the method, where the first is far more.

        The method puts most of a total before the support. Feet that sink, or a ring that yields, show here.
        """
        built = self.rock_mass and design.design_if_any(self.rock_mass.best.ground)
        if not (self.fit and built):
            return None
        measured_mm = float(np.median([curve.radial_mm[-1] for curve in self.fit.readings]))
        expected_mm = built.after_support_mm
        is_far_more = measured_mm > max(CONTRADICTION_FACTOR * expected_mm, built.support.yield_mm)
        return (measured_mm, expected_mm) if is_far_more else None


def zone_figures(zone: ZoneGround) -> dict[str, tuple[Parameter, float | None]]:
    """Return each back-calculated figure of a zone, with the design's value where it has one."""
    if zone.fit is None:
        return {}
    ground, parameters = zone.designed, dict(zone.fit.parameters)
    parameters["total_mm"] = zone.fit.total_mm
    planned = design.design_if_any(ground)
    designed = {"total_mm": planned.equilibrium.wall_mm if planned else None}
    if ground.radius_m:
        designed["length_m"] = ldp.PROFILES[zone.fit.profile].published_length_radii * ground.radius_m
    if ground.modulus_mpa and ground.poisson is not None:
        designed["e1_mpa"] = ground.modulus_mpa / (1 + ground.poisson)
    if zone.rock_mass:
        for key in ("modulus_mpa", "cohesion_mpa"):  # displacement alone never determines these two
            parameters[key] = Parameter(
                **vars(zone.rock_mass.interval(key).map(significant)), determined=False
            )
            designed[key] = getattr(ground, key)
    return {
        name: (parameter, (value := designed.get(name)) and significant(value))
        for name, parameter in parameters.items()
    }


@dataclass(frozen=True)
class _ZoneKey:
    """Sections that compare equal for as long as nothing that the analysis reads has changed."""

    fingerprints: tuple[bytes, ...]
    thresholds: Thresholds
    sections: Sequence[Section] = field(compare=False)


def zone_ground(sections: Sequence[Section], thresholds: Thresholds) -> ZoneGround:
    """Return the ground of some sections' wall parts. They are fitted again only after one has changed."""
    ordered = sorted(sections, key=lambda section: (section.chainage_m or 0, section.id))
    return _zone_ground(_ZoneKey(tuple(section.fingerprint for section in ordered), thresholds, ordered))


@lru_cache(maxsize=CACHED_ZONES)
def _zone_ground(key: _ZoneKey) -> ZoneGround:
    reasons = {section: _why_unusable(section, key.thresholds) for section in key.sections}
    usable = [section for section, reason in reasons.items() if reason is None]
    # An assumed advance would blur what the recorded ones show.
    if 2 * len(assumed := [each for each in usable if not excavation(each).is_recorded]) <= len(usable):
        reasons |= dict.fromkeys(assumed, NO_FACE_POSITIONS)
        usable = [section for section in usable if section not in assumed]
    left_out: dict[Phrase, list[int]] = {}
    for section, reason in reasons.items():
        if reason:
            left_out.setdefault(reason, []).append(section.id)
    picks = np.linspace(0, len(usable) - 1, min(len(usable), MOST_SECTIONS)).round().astype(int)
    usable = [usable[index] for index in picks.tolist()]
    by_stress = sorted(usable or key.sections, key=lambda section: section.ground.in_situ_mpa or 0)
    designed, ids = by_stress[len(by_stress) // 2].ground, [section.id for section in usable]
    if not usable:
        return ZoneGround(ids, left_out, designed, None)
    try:
        fit = zone_parameters(fit_zone(usable))
    except FIT_FAILURES:
        log.exception("The joint fit of %s and its zone failed", usable[0].name)
        return ZoneGround(ids, left_out, designed, None)
    designed = designed.model_copy(update={"in_situ_mpa": fit.in_situ_mpa and round(fit.in_situ_mpa, 4)})
    try:
        return ZoneGround(ids, left_out, designed, fit, _rock_mass(designed, fit))
    except design.NO_ANSWER_ERRORS as error:
        return ZoneGround(ids, left_out, designed, fit, None, reason_for_no_answer(error))


def _why_unusable(section: Section, thresholds: Thresholds) -> Phrase | None:
    """Return why the model cannot take a section, or None if it can."""
    if max(len(point.time_d) for point in section.points) < LEAST_READINGS:
        return TOO_FEW_READINGS
    if section.last_d - section.first_d < LEAST_RECORD_D:
        return TOO_FEW_READINGS
    is_steady = any(recent_rates(section, point, thresholds).steady_mm_d for point in section.points)
    if is_steady or acceleration_levels(section, thresholds).level[-1]:
        return NOT_SLOWING
    return None if Observations(section).began_near_face else FIRST_READ_LATE


def _rock_mass(designed: Ground, fit: ZoneParameters) -> RockMass:
    """Return the ground that gives the zone's total, or raise one of `design.NO_ANSWER_ERRORS`."""
    radius_m, total = design.ground_reaction(designed).rock.radius_m, fit.total_mm
    strain_percent = total.value / 10 / radius_m
    require_small_strain(strain_percent)
    # The method stops a support at its first yield. A real one carries more, and so hides weaker ground.
    if squeezing_class(strain_percent) in CLASSES[2:] and not designed.support_yield_mm:
        raise OutOfRangeError("the ground squeezes and the support yields, so the method would overrate it")
    best, softest, stiffest = (
        back_analysed_ground(designed, mm) for mm in (total.value, total.high, total.low)
    )
    if "e1_mpa" not in fit.parameters or best.curve.rock.modulus_mpa > STIFFEST_ROCK_MPA:
        raise OutOfRangeError("the sections have barely closed")
    return RockMass(best, softest, stiffest, total)
