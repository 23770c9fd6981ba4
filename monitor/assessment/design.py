"""From the keys of site.toml, or of a case file, to the models in `mechanics`.

Each function raises MissingDataError or OutOfRangeError where it has no answer.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.mechanics import FloatArray, OutOfRangeError, support
from monitor.mechanics.lining import LinedTunnel
from monitor.mechanics.reaction import Reaction, reaction
from monitor.mechanics.rock import Rock
from monitor.mechanics.seepage import Seepage
from monitor.mechanics.support import Equilibrium, Support
from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground, MissingDataError

NO_ANSWER = (MissingDataError, OutOfRangeError)
DEEP_DIAMETERS = 2


def cover_notes(ground: Ground) -> list[Phrase]:
    shallow = (
        ground.overburden_m and ground.radius_m and ground.overburden_m < DEEP_DIAMETERS * 2 * ground.radius_m
    )
    return (
        [say("The cover is under two diameters, and these methods assume a deep tunnel.")] if shallow else []
    )


def inner_radius_m(ground: Ground, outer_m: float) -> float:
    return ground.inner_radius_m or outer_m - ground.need("lining_thickness_m")[0]


def seepage(ground: Ground) -> Seepage:
    radius_m, far_radius_m, water_mpa = ground.need("radius_m", "far_radius_m", "water_mpa")
    if ground.lining_permeability_m_d is None:
        return Seepage(radius_m, far_radius_m, water_mpa)
    ratio = ground.need("permeability_m_d")[0] / ground.lining_permeability_m_d
    return Seepage(radius_m, far_radius_m, water_mpa, inner_radius_m(ground, radius_m), ratio)


def ground_reaction(ground: Ground) -> Reaction:
    given = ground.need("radius_m", "in_situ_mpa", "modulus_mpa", "poisson", "cohesion_mpa", "friction_deg")
    peaks = ground.cohesion_mpa, ground.friction_deg, ground.modulus_mpa
    residuals = ground.residual_cohesion_mpa, ground.residual_friction_deg, ground.residual_modulus_mpa
    given += [peak if residual is None else residual for peak, residual in zip(peaks, residuals, strict=True)]
    given += [
        ground.dilation_deg,
        ground.b,
        ground.softening_strain,
        seepage(ground) if ground.water_mpa else None,
    ]
    return reaction(Rock(*given))


def supports(ground: Ground) -> dict[str, Support]:
    (radius_m,), parts = ground.need("radius_m"), {}
    if ground.ring_thickness_m:
        parts["ring"] = support.ring(
            radius_m, ground.ring_thickness_m, ground.ring_modulus_mpa, ground.ring_strength_mpa
        )
    if ground.set_area_cm2 or ground.set_spacing_m:
        area_cm2, spacing_m = ground.need("set_area_cm2", "set_spacing_m")
        parts["sets"] = support.steel_sets(radius_m, area_cm2, spacing_m, ground.set_yield_mpa)
    if ground.bolt_spacing_m or ground.bolt_capacity_kn:
        length_m, spacing_m, capacity_kn = ground.need("bolt_length_m", "bolt_spacing_m", "bolt_capacity_kn")
        area_m2 = spacing_m * (ground.bolt_row_spacing_m or spacing_m)
        parts["bolts"] = support.bolts(
            length_m, ground.bolt_diameter_mm, area_m2, capacity_kn, ground.bolt_slip_mm_kn
        )
    return parts


def whole_support(ground: Ground) -> Support:
    if parts := supports(ground):
        return support.together(list(parts.values()))
    raise MissingDataError("ring_thickness_m", "set_area_cm2", "bolt_spacing_m", one_is_enough=True)


def lined_tunnel(
    ground: Ground,
    release: float,
    outer_m: float,
    inner_pressure_mpa: float = 0.0,
    handed_on_mpa: float = 0.0,
) -> LinedTunnel:
    modulus_mpa, poisson, in_situ_mpa, lateral = ground.need(
        "modulus_mpa", "poisson", "in_situ_mpa", "lateral_ratio"
    )
    materials = modulus_mpa, poisson, ground.lining_modulus_mpa, ground.lining_poisson
    return LinedTunnel(
        inner_radius_m(ground, outer_m),
        outer_m,
        *materials,
        release,
        in_situ_mpa,
        lateral,
        inner_pressure_mpa,
        handed_on_mpa,
    )


@dataclass(frozen=True)
class Design:
    curve: Reaction
    support: Support
    balance: Equilibrium

    def wall_mm(self, face_distance_m: FloatArray) -> FloatArray:
        """The unsupported profile until the support goes in; then scaled to end at the equilibrium."""
        free_mm = support.released(self.curve, "vlachopoulos", face_distance_m) * self.curve.wall_mm[-1]
        placed_mm = min(self.balance.placed_mm, self.balance.wall_mm)
        held = (self.balance.wall_mm - placed_mm) / max(self.curve.wall_mm[-1] - placed_mm, 1e-9)
        return np.minimum(free_mm, placed_mm) + held * np.maximum(free_mm - placed_mm, 0)


def placed_mm(ground: Ground, curve: Reaction, distance_m: float, profile: str = "vlachopoulos") -> float:
    """Zhang et al. (2012) place the support by wall strain, or by distance from the face."""
    if ground.support_strain is not None:
        return 1000 * ground.support_strain * curve.rock.radius_m
    return float(support.released(curve, profile, np.array(distance_m)) * curve.wall_mm[-1])


def design(ground: Ground) -> Design:
    curve, line = ground_reaction(ground), whole_support(ground)
    support.released(curve, "vlachopoulos", np.array(0.0))
    return Design(
        curve, line, support.equilibrium(curve, line, placed_mm(ground, curve, ground.support_distance_m))
    )


@lru_cache(maxsize=64)
def design_if_any(ground: Ground) -> Design | None:
    with suppress(*NO_ANSWER):
        return design(ground)
    return None
