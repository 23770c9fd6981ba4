"""The models of `mechanics`, built from the keys of site.toml or of a case file.

Each function raises one of `NO_ANSWER_ERRORS` where data is missing or out of its method's range.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.back_analysis.estimates import Interval
from monitor.mechanics import FloatArray, OutOfRangeError, support
from monitor.mechanics.lining import LinedTunnel
from monitor.mechanics.reaction import GroundReactionCurve, reaction
from monitor.mechanics.rock import Rock
from monitor.mechanics.seepage import Seepage
from monitor.mechanics.support import Equilibrium, Support
from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground, MissingDataError

NO_ANSWER_ERRORS = (MissingDataError, OutOfRangeError)
DEEP_DIAMETERS = 2  # under less cover the surface matters, and the equations ignore it


def cover_notes(ground: Ground) -> list[Phrase]:
    """Return a note if the tunnel is too shallow for these methods."""
    if ground.overburden_m and ground.radius_m and ground.overburden_m < DEEP_DIAMETERS * 2 * ground.radius_m:
        return [say("The cover is under two diameters, and these methods assume a deep tunnel.")]
    return []


def inner_radius_m(ground: Ground, outer_m: float) -> float:
    """Return the lining's inner radius: as stated, or else the outer radius less the thickness."""
    return ground.inner_radius_m or outer_m - ground.require_values("lining_thickness_m")[0]


def seepage(ground: Ground) -> Seepage:
    """Return the seepage towards the tunnel, through a lining where its permeability is given."""
    radius_m, far_radius_m, water_mpa = ground.require_values("radius_m", "far_radius_m", "water_mpa")
    if ground.lining_permeability_m_d is None:
        return Seepage(radius_m, far_radius_m, water_mpa)
    ratio = ground.require_values("permeability_m_d")[0] / ground.lining_permeability_m_d
    return Seepage(radius_m, far_radius_m, water_mpa, inner_radius_m(ground, radius_m), ratio)


def ground_reaction(ground: Ground) -> GroundReactionCurve:
    """Return the ground reaction curve. A residual value that is not given is the peak value."""
    radius_m, in_situ_mpa, modulus_mpa, poisson, cohesion_mpa, friction_deg = ground.require_values(
        "radius_m", "in_situ_mpa", "modulus_mpa", "poisson", "cohesion_mpa", "friction_deg"
    )

    def residual(value: float | None, peak: float) -> float:
        return peak if value is None else value

    rock = Rock(
        radius_m=radius_m,
        in_situ_mpa=in_situ_mpa,
        modulus_mpa=modulus_mpa,
        poisson=poisson,
        cohesion_mpa=cohesion_mpa,
        friction_deg=friction_deg,
        residual_cohesion_mpa=residual(ground.residual_cohesion_mpa, cohesion_mpa),
        residual_friction_deg=residual(ground.residual_friction_deg, friction_deg),
        residual_modulus_mpa=residual(ground.residual_modulus_mpa, modulus_mpa),
        dilation_deg=ground.dilation_deg,
        b=ground.b,
        softening_strain=ground.softening_strain,
        seepage=seepage(ground) if ground.water_mpa else None,
    )
    return reaction(rock)


def supports(ground: Ground) -> dict[str, Support]:
    """Return the support line of each part that is described: the ring, the steel sets and the bolts.

    Bolts add little beside a ring or sets, so there they are left out unless their capacity is given.
    """
    (radius_m,), parts = ground.require_values("radius_m"), {}
    if ground.ring_thickness_m:
        parts["ring"] = support.ring(
            radius_m, ground.ring_thickness_m, ground.ring_modulus_mpa, ground.ring_strength_mpa
        )
    if ground.set_area_cm2 or ground.set_spacing_m:
        area_cm2, spacing_m = ground.require_values("set_area_cm2", "set_spacing_m")
        parts["sets"] = support.steel_sets(radius_m, area_cm2, spacing_m, ground.set_yield_mpa)
    if ground.bolt_capacity_kn or (ground.bolt_spacing_m and not parts):
        length_m, spacing_m, capacity_kn = ground.require_values(
            "bolt_length_m", "bolt_spacing_m", "bolt_capacity_kn"
        )
        area_m2 = spacing_m * (ground.bolt_row_spacing_m or spacing_m)
        parts["bolts"] = support.bolts(
            length_m, ground.bolt_diameter_mm, area_m2, capacity_kn, ground.bolt_slip_mm_kn
        )
    return parts


def combined_support(ground: Ground) -> Support:
    """Return the support line of all the parts together."""
    if parts := supports(ground):
        return support.combine(list(parts.values()))
    raise MissingDataError("ring_thickness_m", "set_area_cm2", "bolt_spacing_m", one_is_enough=True)


def loading_closure_mm(ground: Ground, closure_mm: FloatArray) -> FloatArray:
    """Return the part of a closure that strains the support: what its slots, if any, do not take up."""
    return closure_mm - closure_mm.clip(0, ground.support_yield_mm)


def loading_closure(ground: Ground, closure_mm: Interval) -> Interval:
    """Return `loading_closure_mm` of an estimate and its range."""
    return closure_mm.map(lambda mm: float(loading_closure_mm(ground, np.array(mm))))


def lined_tunnel(
    ground: Ground,
    release: float,
    outer_m: float,
    inner_pressure_mpa: float = 0.0,
    handed_on_mpa: float = 0.0,
) -> LinedTunnel:
    """Return a lining of outer radius `outer_m`, cast when the share `release` of the movement is over."""
    modulus_mpa, poisson, in_situ_mpa, lateral = ground.require_values(
        "modulus_mpa", "poisson", "in_situ_mpa", "lateral_ratio"
    )
    return LinedTunnel(
        inner_radius_m=inner_radius_m(ground, outer_m),
        radius_m=outer_m,
        modulus_mpa=modulus_mpa,
        poisson=poisson,
        lining_modulus_mpa=ground.lining_modulus_mpa,
        lining_poisson=ground.lining_poisson,
        release=release,
        in_situ_mpa=in_situ_mpa,
        lateral_ratio=lateral,
        inner_pressure_mpa=inner_pressure_mpa,
        handed_on_mpa=handed_on_mpa,
    )


@dataclass(frozen=True)
class Design:
    """A convergence-confinement design: the ground's curve, the support's line, and where they meet."""

    curve: GroundReactionCurve
    support: Support
    equilibrium: Equilibrium
    slot_closure_mm: float = 0.0  # what the support's slots take up

    @property
    def after_support_mm(self) -> float:
        """The radial movement from when the support goes in."""
        return max(self.equilibrium.wall_mm - self.equilibrium.placed_mm + self.slot_closure_mm, 0)

    def wall_mm(self, face_distance_m: FloatArray) -> FloatArray:
        """Return the designed radial displacement at each distance behind the face.

        It is the unsupported profile until the support goes in, and is then scaled to end at equilibrium.
        """
        free_mm = support.released_share(self.curve, "vlachopoulos", face_distance_m) * self.curve.wall_mm[-1]
        placed_mm = min(self.equilibrium.placed_mm, self.equilibrium.wall_mm)
        remaining_share = (self.equilibrium.wall_mm - placed_mm) / max(
            self.curve.wall_mm[-1] - placed_mm, 1e-9
        )
        return np.minimum(free_mm, placed_mm) + remaining_share * np.maximum(free_mm - placed_mm, 0)


def placed_mm(
    ground: Ground, curve: GroundReactionCurve, distance_m: float, profile: str = "vlachopoulos"
) -> float:
    """Return the wall's displacement when the support begins to carry.

    Zhang et al. (2012) place the support by wall strain, or else by distance from the face. A yielding
    support carries nothing until its slots have closed.
    """
    if ground.support_strain is not None:
        return 1000 * ground.support_strain * curve.rock.radius_m + ground.support_yield_mm
    released = support.released_share(curve, profile, np.array(distance_m))
    return float(released * curve.wall_mm[-1]) + ground.support_yield_mm


def support_design(ground: Ground) -> Design:
    """Return the design that the ground and support keys describe."""
    curve, support_line = ground_reaction(ground), combined_support(ground)
    # This raises if the wall does not stand unsupported.
    support.released_share(curve, "vlachopoulos", np.array(0.0))
    return Design(
        curve,
        support_line,
        support.equilibrium(curve, support_line, placed_mm(ground, curve, ground.support_distance_m)),
        ground.support_yield_mm,
    )


@lru_cache(maxsize=64)
def design_if_any(ground: Ground) -> Design | None:
    """Return the design, or None where it has no answer."""
    with suppress(*NO_ANSWER_ERRORS):
        return support_design(ground)
    return None
