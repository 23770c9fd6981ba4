"""The ground reaction curve: wall displacement and plastic radius against the support pressure."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.mechanics import FloatArray, OutOfRangeError
from monitor.mechanics.rock import Rock, plastic_zone

LARGEST_PLASTIC_RADII = 50.0  # the curve is followed until the plastic radius is this many tunnel radii


@dataclass(frozen=True)
class GroundState:
    """One point of a ground reaction curve."""

    support_mpa: float
    wall_mm: float
    plastic_radius_m: float
    residual_radius_m: float  # within this, the rock has softened to its residual strength


@dataclass(frozen=True)
class GroundReactionCurve:
    """A ground reaction curve, as a polygon.

    It runs from no displacement to no support, or else to the least support under which the wall stands.
    """

    rock: Rock
    critical_mpa: float  # below this the wall yields; negative where it never does
    support_mpa: FloatArray
    wall_mm: FloatArray
    plastic_radius_m: FloatArray

    @property
    def stands_unsupported(self) -> bool:
        """Whether the wall comes to rest with no support."""
        return bool(self.support_mpa[-1] == 0)

    def at(self, support_mpa: float) -> GroundState:
        """Return the state under a support pressure. Raise OutOfRangeError for one that is off the curve."""
        rock = self.rock
        if support_mpa > self.support_mpa[0]:
            raise OutOfRangeError("the support pressure is above the in-situ stress")
        if support_mpa < self.support_mpa[-1]:
            raise OutOfRangeError(
                "the wall does not stand under so little support: the plastic zone runs away"
            )
        if support_mpa >= self.critical_mpa:
            wall_mm = 1000 * rock.radius_m * rock.compliance_per_mpa * (self.support_mpa[0] - support_mpa)
            return GroundState(support_mpa, float(wall_mm), rock.radius_m, rock.radius_m)
        after = int(np.argmax(self.support_mpa <= support_mpa))
        return _state_between(
            rock, self.plastic_radius_m[after - 1], self.plastic_radius_m[after], support_mpa
        )

    def plastic_radius_for_m(self, wall_mm: float) -> float:
        """Return the plastic radius at a wall displacement.

        Beyond the curve's end it grows as the root of the displacement, as it does at constant volume.
        """
        if wall_mm <= self.wall_mm[-1]:
            return float(np.interp(wall_mm, self.wall_mm, self.plastic_radius_m))
        at_yield_mm = 1000 * self.rock.radius_m * float(self.rock.at_yield(np.array(self.rock.radius_m))[2])
        return float(self.plastic_radius_m[-1]) * math.sqrt(
            max(wall_mm / max(self.wall_mm[-1], at_yield_mm), 1)
        )

    def stresses(self, state: GroundState) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return radii in m, from the wall into the elastic zone, and the radial and hoop stresses in MPa."""
        rock, boundary_m = self.rock, state.plastic_radius_m
        zone = plastic_zone(rock, np.array([boundary_m]))
        radius_m = np.geomspace(boundary_m, 4 * boundary_m, 200)
        pore_mpa = rock.pore_mpa(radius_m)
        drawdown_mpa = rock.drawdown_factor * (pore_mpa - rock.water_mpa)
        integrand = drawdown_mpa * radius_m
        integral = np.append(0, np.cumsum((integrand[1:] + integrand[:-1]) / 2 * np.diff(radius_m)))
        yields = boundary_m > rock.radius_m
        boundary_mpa = zone.radial_mpa[0, 0] if yields else state.support_mpa
        relief_mpa = (
            (rock.in_situ_mpa - pore_mpa[0] - boundary_mpa) * boundary_m**2 - integral
        ) / radius_m**2
        mean_mpa = rock.in_situ_mpa - pore_mpa
        elastic = np.array([radius_m, mean_mpa - relief_mpa, mean_mpa + relief_mpa + drawdown_mpa])
        plastic = np.array([zone.radius_m, zone.radial_mpa, zone.hoop_mpa])[:, ::-1, 0]
        profile = np.hstack([plastic, elastic]) if yields else elastic
        return profile[0], profile[1], profile[2]


@lru_cache(maxsize=64)
def reaction(rock: Rock) -> GroundReactionCurve:
    """Return the ground reaction curve of the convergence-confinement method (Zhang et al. 2012).

    Each of a range of plastic radii gives one support pressure and one wall displacement.
    """
    radius_m = rock.radius_m * LARGEST_PLASTIC_RADII ** (np.linspace(0, 1, 300) ** 1.5)
    with np.errstate(all="ignore"):  # the widest zones may overflow; they are cut off below
        zone = plastic_zone(rock, radius_m)
        support_mpa, wall_mm = zone.radial_mpa[-1], zone.wall_mm
        # The curve ends where a wider plastic zone no longer relieves the support, or the opening has closed.
        is_valid = (np.diff(support_mpa) < 0) & (np.diff(wall_mm) > 0) & (wall_mm[1:] < 1000 * rock.radius_m)
    count = 1 + int(np.argmin(np.append(is_valid, False)))
    initial_mpa, critical_mpa = rock.in_situ_mpa - float(rock.pore_mpa(rock.radius_m)), float(support_mpa[0])
    rows = [(initial_mpa, 0.0, rock.radius_m)]
    rows += [row for row in zip(support_mpa[:count], wall_mm, radius_m, strict=False) if row[0] > 0]
    if critical_mpa <= 0:
        rows.append((0.0, 1000 * rock.radius_m * rock.compliance_per_mpa * initial_mpa, rock.radius_m))
    elif support_mpa[count - 1] <= 0:
        last = _state_between(rock, radius_m[len(rows) - 2], radius_m[len(rows) - 1], 0.0)
        rows.append((0.0, last.wall_mm, last.plastic_radius_m))
    if rows[1][1] >= 1000 * rock.radius_m:
        raise OutOfRangeError("the ground is so soft that the opening closes elastically")
    return GroundReactionCurve(rock, critical_mpa, *np.array(rows).T)


def _state_between(rock: Rock, inner_m: float, outer_m: float, support_mpa: float) -> GroundState:
    """Return the state under a support pressure whose plastic radius lies between two known radii."""
    radius_m = np.linspace(inner_m, outer_m, 65)
    zone = plastic_zone(rock, radius_m)
    columns = zone.wall_mm, radius_m, zone.residual_radius_m
    return GroundState(
        support_mpa, *(float(np.interp(-support_mpa, -zone.radial_mpa[-1], column)) for column in columns)
    )
