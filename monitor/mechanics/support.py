"""Support lines, and where they meet the ground reaction curve (the convergence-confinement method)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray, OutOfRangeError, ldp
from monitor.mechanics.reaction import GroundReactionCurve

STEEL_MODULUS_MPA = 206_000.0


@dataclass(frozen=True)
class Support:
    """A support characteristic line: elastic up to its capacity, and then perfectly plastic."""

    stiffness_mpa_mm: float
    capacity_mpa: float

    @property
    def yield_mm(self) -> float:
        """The radial displacement at which the support reaches its capacity."""
        return self.capacity_mpa / self.stiffness_mpa_mm

    def pressure_mpa(self, moved_mm: float | FloatArray) -> FloatArray:
        """Return the support's pressure after the wall has moved this far against it."""
        return np.clip(self.stiffness_mpa_mm * moved_mm, 0, self.capacity_mpa)


def ring(
    radius_m: float, thickness_m: float, modulus_mpa: float, strength_mpa: float, poisson: float = 0.2
) -> Support:
    """Return the line of a closed ring of shotcrete or concrete, as a thick-walled cylinder.

    With the inner radius a, the stiffness is ``E·(r² - a²) / ((1 + ν)·r·((1 - 2ν)·r² + a²))``, and the
    capacity ``σc·(1 - a²/r²) / 2``.
    """
    if thickness_m >= radius_m:
        raise OutOfRangeError("the ring is as thick as the tunnel's radius")
    radius_ratio_squared = (1 - thickness_m / radius_m) ** 2
    stiffness_mpa_m = (
        modulus_mpa
        * (1 - radius_ratio_squared)
        / ((1 + poisson) * radius_m * (1 - 2 * poisson + radius_ratio_squared))
    )
    return Support(stiffness_mpa_m / 1000, strength_mpa * (1 - radius_ratio_squared) / 2)


def steel_sets(radius_m: float, area_cm2: float, spacing_m: float, yield_mpa: float) -> Support:
    """Return the line of closed steel sets in full contact with the rock.

    The stiffness is ``E·A / (s·r²)``, and the capacity ``σy·A / (s·r)``.
    """
    thickness_m = area_cm2 / 1e4 / spacing_m
    return Support(STEEL_MODULUS_MPA * thickness_m / radius_m**2 / 1000, yield_mpa * thickness_m / radius_m)


def bolts(
    length_m: float, diameter_mm: float, area_m2: float, capacity_kn: float, slip_mm_kn: float
) -> Support:
    """Return the line of end-anchored rock bolts, each of which holds `area_m2` of wall.

    The stiffness is ``1 / (area·(4L / (π·d²·E) + slip))``, and the capacity ``T / area``. The slip is that
    of the anchor and the plate.
    """
    stretch_mm_kn = 1e6 * length_m / (STEEL_MODULUS_MPA * math.pi * diameter_mm**2 / 4)
    return Support(1 / (1000 * area_m2 * (stretch_mm_kn + slip_mm_kn)), capacity_kn / 1000 / area_m2)


def combine(parts: Sequence[Support]) -> Support:
    """Return the line of several supports placed at once. It reaches capacity when the first part does."""
    stiffness_mpa_mm = sum(part.stiffness_mpa_mm for part in parts)
    return Support(stiffness_mpa_mm, stiffness_mpa_mm * min(part.yield_mm for part in parts))


def released_share(curve: GroundReactionCurve, profile: str, face_distance_m: FloatArray) -> FloatArray:
    """Return the share of the unsupported displacement that is reached at each distance behind the face."""
    if not curve.stands_unsupported:
        raise OutOfRangeError(
            "the profile needs the unsupported displacement, and this wall does not stand unsupported"
        )
    radius_m = curve.rock.radius_m
    return ldp.release(profile, face_distance_m, radius_m, float(curve.plastic_radius_m[-1]) / radius_m)


@dataclass(frozen=True)
class Equilibrium:
    """The point at which a support line meets the ground reaction curve."""

    placed_mm: float  # the wall's displacement when the support goes in
    support_mpa: float
    wall_mm: float
    plastic_radius_m: float
    safety_factor: float | None  # None where the support takes no load


def equilibrium(curve: GroundReactionCurve, support: Support, placed_mm: float) -> Equilibrium:
    """Return where the ground and a support come to rest, if the support goes in at `placed_mm`.

    This is the convergence-confinement method (Zhang et al. 2012). The safety factor is the capacity over the
    load on a support that stays elastic, water included.
    """
    water_mpa = float(curve.rock.pore_mpa(curve.rock.radius_m))
    surplus_mpa = support.stiffness_mpa_mm * (curve.wall_mm - placed_mm) - curve.support_mpa
    demand_mpa = float(np.interp(0, surplus_mpa, curve.support_mpa))
    # The curve is a polygon. Correct once for how far it lies from the true curve here.
    polygon_error_mm = curve.at(demand_mpa).wall_mm - np.interp(
        -demand_mpa, -curve.support_mpa, curve.wall_mm
    )
    demand_mpa = float(
        np.interp(0, surplus_mpa + support.stiffness_mpa_mm * polygon_error_mm, curve.support_mpa)
    )
    support_mpa = min(demand_mpa, support.capacity_mpa - water_mpa)
    if support_mpa < curve.support_mpa[-1] or (surplus_mpa[-1] < 0 and not curve.stands_unsupported):
        raise OutOfRangeError("the support is too weak or too late to hold this ground")
    state, load_mpa = curve.at(support_mpa), demand_mpa + water_mpa
    safety_factor = support.capacity_mpa / load_mpa if load_mpa > 0 else None
    return Equilibrium(placed_mm, support_mpa, state.wall_mm, state.plastic_radius_m, safety_factor)
