"""A deep circular tunnel under equal stress, and the state of the rock round it for a given plastic radius.

Dry rock that is perfectly plastic or brittle follows Zhang et al. (2012). Gradual softening and seepage are
integrated from the equations of Yao et al. (2022). Stresses are effective; displacement is positive inwards.
"""

import math
from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray, OutOfRangeError
from monitor.mechanics.seepage import Seepage
from monitor.mechanics.strength import unified

RINGS = 120
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


@dataclass(frozen=True)
class Rock:
    radius_m: float
    in_situ_mpa: float  # total
    modulus_mpa: float
    poisson: float
    cohesion_mpa: float
    friction_deg: float
    residual_cohesion_mpa: float
    residual_friction_deg: float
    residual_modulus_mpa: float
    dilation_deg: float = 0.0
    b: float = 0.0
    softening_strain: float = 0.0  # the plastic shear strain that reaches the residual; 0 is brittle
    seepage: Seepage | None = None

    def __post_init__(self) -> None:
        if (
            self.residual_cohesion_mpa > self.cohesion_mpa
            or self.residual_friction_deg > self.friction_deg
            or self.residual_modulus_mpa > self.modulus_mpa
        ):
            raise OutOfRangeError("a residual value is above its peak value")
        if self.dilation_deg > self.friction_deg:
            raise OutOfRangeError("the dilation angle is above the friction angle")
        if self.residual_cohesion_mpa == self.residual_friction_deg == 0:
            raise OutOfRangeError("ground with neither cohesion nor friction has no strength")
        if self.effective_mpa <= 0:
            raise OutOfRangeError("the water pressure is not below the in-situ stress")

    @property
    def water_mpa(self) -> float:
        return self.seepage.water_mpa if self.seepage else 0.0

    @property
    def effective_mpa(self) -> float:
        return self.in_situ_mpa - self.water_mpa

    @property
    def beta(self) -> float:
        return (1 + math.sin(math.radians(self.dilation_deg))) / (
            1 - math.sin(math.radians(self.dilation_deg))
        )

    @property
    def compliance_per_mpa(self) -> float:
        return (1 + self.poisson) / self.modulus_mpa

    @property
    def drawdown_factor(self) -> float:
        """The change in total hoop stress for each unit change of pore pressure, in elastic rock."""
        return (1 - 2 * self.poisson) / (1 - self.poisson)

    def pore_mpa(self, at_radius_m: float | FloatArray) -> FloatArray:
        return self.seepage.pore_mpa(at_radius_m) if self.seepage else np.zeros_like(at_radius_m, float)

    def boundary(self, plastic_radius_m: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Radial stress, hoop stress and hoop strain where elastic rock is on the point of yielding."""
        slope, strength_mpa = unified(self.cohesion_mpa, self.friction_deg, self.b)
        pore_mpa = self.pore_mpa(plastic_radius_m)
        mean_mpa, drawn_mpa = self.in_situ_mpa - pore_mpa, self.drawdown_factor * (pore_mpa - self.water_mpa)
        relief_mpa = ((slope - 1) * mean_mpa + strength_mpa - drawn_mpa) / (1 + slope)
        return mean_mpa - relief_mpa, mean_mpa + relief_mpa + drawn_mpa, self.compliance_per_mpa * relief_mpa

    def hoop_mpa(self, radial_mpa: FloatArray, softened: float | FloatArray) -> FloatArray:
        """At yield. `softened` runs from 0 at the peak to 1 at the residual (Yao, eqs. 14 and 15)."""
        cohesion_mpa = self.cohesion_mpa + softened * (self.residual_cohesion_mpa - self.cohesion_mpa)
        friction_deg = self.friction_deg + softened * (self.residual_friction_deg - self.friction_deg)
        slope, strength_mpa = unified(cohesion_mpa, friction_deg, self.b)
        return slope * radial_mpa + strength_mpa

    def elastic_strain(self, along_mpa: FloatArray, across_mpa: FloatArray) -> FloatArray:
        """In the plastic zone, counted from before the excavation (Zhang, eq. 7)."""
        nu = self.poisson
        change_mpa = (1 - nu) * along_mpa - nu * across_mpa - (1 - 2 * nu) * self.effective_mpa
        return (1 + nu) / self.residual_modulus_mpa * change_mpa


@dataclass(frozen=True)
class PlasticZone:
    """A row a ring, from the plastic radius in to the wall, and a column for each plastic radius."""

    radius_m: FloatArray
    radial_mpa: FloatArray
    hoop_mpa: FloatArray
    wall_mm: FloatArray
    residual_radius_m: FloatArray


def plastic_zone(rock: Rock, plastic_radius_m: FloatArray) -> PlasticZone:
    return (_integrated if rock.softening_strain or rock.seepage else _closed_form)(rock, plastic_radius_m)


def _closed_form(rock: Rock, plastic_radius_m: FloatArray) -> PlasticZone:
    """Zhang's eqs. 2 to 9. The integral behind eq. 8 is taken by quadrature, which also holds at φ = 0."""
    slope, strength_mpa = unified(rock.residual_cohesion_mpa, rock.residual_friction_deg, rock.b)
    yield_mpa, _, boundary_strain = rock.boundary(plastic_radius_m)
    depth = np.log(plastic_radius_m / rock.radius_m)

    def radial_mpa(inwards: FloatArray) -> FloatArray:
        fallen = -np.expm1(-(slope - 1) * inwards) / (slope - 1) if slope > 1 else inwards
        return yield_mpa - ((slope - 1) * yield_mpa + strength_mpa) * fallen

    inwards = np.outer((_NODES + 1) / 2, depth)
    radial = radial_mpa(inwards)
    hoop = slope * radial + strength_mpa
    elastic = rock.beta * rock.elastic_strain(hoop, radial) + rock.elastic_strain(radial, hoop)
    integral = depth / 2 * (_WEIGHTS @ (elastic * np.exp(-(rock.beta + 1) * inwards)))
    wall_strain = (boundary_strain - integral) * np.exp(np.minimum((rock.beta + 1) * depth, 300))
    inwards = np.outer(np.linspace(0, 1, RINGS + 1), depth)
    rings_m, radial = plastic_radius_m * np.exp(-inwards), radial_mpa(inwards)
    softens = (rock.residual_cohesion_mpa, rock.residual_friction_deg) != (
        rock.cohesion_mpa,
        rock.friction_deg,
    )
    residual_m = plastic_radius_m if softens else np.full_like(depth, rock.radius_m)
    return PlasticZone(
        rings_m, radial, slope * radial + strength_mpa, 1000 * rock.radius_m * wall_strain, residual_m
    )


def _integrated(rock: Rock, plastic_radius_m: FloatArray) -> PlasticZone:
    """Equilibrium (Yao, eq. 28) and compatibility in ln r, by fourth-order Runge-Kutta."""
    yield_mpa, peak_mpa, boundary_strain = rock.boundary(plastic_radius_m)
    # A lower plastic modulus makes the elastic strain jump at the boundary. That jump softens nothing.
    start = boundary_strain - rock.elastic_strain(peak_mpa, yield_mpa)
    critical = rock.softening_strain / (1 + rock.beta)  # as plastic hoop strain

    def excess(radial_mpa: FloatArray, strain: FloatArray, softened: float | FloatArray) -> FloatArray:
        plastic = strain - rock.elastic_strain(rock.hoop_mpa(radial_mpa, softened), radial_mpa)
        return plastic - start - softened * critical

    def state(radial_mpa: FloatArray, strain: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The hoop stress, and the strain in excess of what reaches the residual."""
        beyond = excess(radial_mpa, strain, 1.0)
        softened, softening = np.ones_like(strain), (beyond < 0) & (critical > 0)
        if softening.any():
            trial, miss = np.zeros_like(strain), excess(radial_mpa, strain, 0.0)
            for _ in range(4):  # regula falsi on a nearly straight line
                trial = np.clip(trial + (1 - trial) * miss / np.maximum(miss - beyond, 1e-30), 0, 1)
                miss = excess(radial_mpa, strain, trial)
            softened = np.where(softening, trial, 1)
        return rock.hoop_mpa(radial_mpa, softened), beyond

    def slopes(values: FloatArray, at_m: FloatArray) -> FloatArray:
        radial_mpa, strain = values
        hoop_mpa = state(radial_mpa, strain)[0]
        plastic = strain - rock.elastic_strain(hoop_mpa, radial_mpa)
        drag_mpa = rock.seepage.gradient_mpa * (at_m <= rock.seepage.far_radius_m) if rock.seepage else 0
        radial_strain = rock.elastic_strain(radial_mpa, hoop_mpa) - rock.beta * plastic
        return np.array([hoop_mpa - radial_mpa - drag_mpa, radial_strain - strain])

    step = np.log(rock.radius_m / plastic_radius_m) / RINGS
    rings_m = plastic_radius_m * np.exp(np.outer(np.arange(RINGS + 1), step))
    values = np.empty((RINGS + 1, 2, len(step)))
    values[0] = yield_mpa, boundary_strain
    for ring in range(RINGS):
        here, middle_m = values[ring], rings_m[ring] * np.exp(step / 2)
        first = slopes(here, rings_m[ring])
        second = slopes(here + step / 2 * first, middle_m)
        third = slopes(here + step / 2 * second, middle_m)
        fourth = slopes(here + step * third, rings_m[ring + 1])
        values[ring + 1] = here + step / 6 * (first + 2 * second + 2 * third + fourth)
    radial_mpa, strain = values[:, 0], values[:, 1]
    hoop_mpa, beyond = state(radial_mpa, strain)
    residual_m = np.array(
        [np.interp(0, np.maximum.accumulate(b), r) for b, r in zip(beyond.T, rings_m.T, strict=True)]
    )
    return PlasticZone(rings_m, radial_mpa, hoop_mpa, 1000 * rock.radius_m * strain[-1], residual_m)
