"""A deep circular tunnel under equal stress, and the state of the rock round it for a given plastic radius.

Dry rock that is perfectly plastic or brittle follows Zhang et al. (2012). Gradual softening and seepage are
integrated from the equations of Yao et al. (2022). Stresses are effective; displacement is positive inwards.
"""

import math
from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray, OutOfRangeError
from monitor.mechanics.seepage import Seepage
from monitor.mechanics.strength import unified_strength

RINGS = 120  # the steps from the plastic radius in to the wall
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)  # of Gauss-Legendre quadrature


@dataclass(frozen=True)
class Rock:
    """The rock round a circular opening: its stress, stiffness, peak and residual strength, and water."""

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
    b: float = 0.0  # the weight of the intermediate principal stress; 0 is Mohr-Coulomb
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
        """The undisturbed pore pressure."""
        return self.seepage.water_mpa if self.seepage else 0.0

    @property
    def effective_mpa(self) -> float:
        """The effective in-situ stress."""
        return self.in_situ_mpa - self.water_mpa

    @property
    def dilatancy(self) -> float:
        """The dilatancy factor ``β = (1 + sin ψ) / (1 - sin ψ)``."""
        sine = math.sin(math.radians(self.dilation_deg))
        return (1 + sine) / (1 - sine)

    @property
    def compliance_per_mpa(self) -> float:
        """The elastic wall strain for each MPa of stress relief, ``(1 + ν) / E``."""
        return (1 + self.poisson) / self.modulus_mpa

    @property
    def drawdown_factor(self) -> float:
        """The change in total hoop stress for each unit change of pore pressure, in elastic rock."""
        return (1 - 2 * self.poisson) / (1 - self.poisson)

    def pore_mpa(self, at_radius_m: float | FloatArray) -> FloatArray:
        """Return the pore pressure at each radius, which is 0 in dry rock."""
        return self.seepage.pore_mpa(at_radius_m) if self.seepage else np.zeros_like(at_radius_m, float)

    def at_yield(self, plastic_radius_m: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the radial stress, hoop stress (MPa) and hoop strain at the elastic-plastic boundary."""
        slope, strength_mpa = unified_strength(self.cohesion_mpa, self.friction_deg, self.b)
        pore_mpa = self.pore_mpa(plastic_radius_m)
        mean_mpa, drawdown_mpa = (
            self.in_situ_mpa - pore_mpa,
            self.drawdown_factor * (pore_mpa - self.water_mpa),
        )
        relief_mpa = ((slope - 1) * mean_mpa + strength_mpa - drawdown_mpa) / (1 + slope)
        return (
            mean_mpa - relief_mpa,
            mean_mpa + relief_mpa + drawdown_mpa,
            self.compliance_per_mpa * relief_mpa,
        )

    def hoop_mpa(self, radial_mpa: FloatArray, softened: float | FloatArray) -> FloatArray:
        """Return the hoop stress of yielding rock, ``σθ = α·σr + Y``.

        c and φ fall linearly as `softened` runs from 0 at the peak to 1 at the residual (Yao, eqs. 14, 15).
        """
        cohesion_mpa = self.cohesion_mpa + softened * (self.residual_cohesion_mpa - self.cohesion_mpa)
        friction_deg = self.friction_deg + softened * (self.residual_friction_deg - self.friction_deg)
        slope, strength_mpa = unified_strength(cohesion_mpa, friction_deg, self.b)
        return slope * radial_mpa + strength_mpa

    def elastic_strain(self, along_mpa: FloatArray, across_mpa: FloatArray) -> FloatArray:
        """Return the elastic strain along one stress in the plastic zone, since before the excavation.

        This is Hooke's law in plane strain, with the residual modulus (Zhang, eq. 7).
        """
        nu = self.poisson
        change_mpa = (1 - nu) * along_mpa - nu * across_mpa - (1 - 2 * nu) * self.effective_mpa
        return (1 + nu) / self.residual_modulus_mpa * change_mpa


@dataclass(frozen=True)
class PlasticZone:
    """The plastic zones of several plastic radii.

    The first three arrays have a row for each ring, from the plastic radius in to the wall, and a column for
    each plastic radius. The other two have an entry for each plastic radius.
    """

    radius_m: FloatArray
    radial_mpa: FloatArray
    hoop_mpa: FloatArray
    wall_mm: FloatArray
    residual_radius_m: FloatArray


def plastic_zone(rock: Rock, plastic_radius_m: FloatArray) -> PlasticZone:
    """Return the stresses in the plastic zone and the wall's displacement, for each plastic radius."""
    return (_integrated if rock.softening_strain or rock.seepage else _closed_form)(rock, plastic_radius_m)


def _closed_form(rock: Rock, plastic_radius_m: FloatArray) -> PlasticZone:
    """Solve dry rock that is brittle or perfectly plastic, by Zhang's eqs. 2 to 9.

    The integral behind eq. 8 is taken by quadrature, which also holds at φ = 0.
    """
    slope, strength_mpa = unified_strength(rock.residual_cohesion_mpa, rock.residual_friction_deg, rock.b)
    yield_mpa, _, boundary_strain = rock.at_yield(plastic_radius_m)
    log_depth = np.log(plastic_radius_m / rock.radius_m)

    def radial_mpa(inwards: FloatArray) -> FloatArray:
        fall_share = -np.expm1(-(slope - 1) * inwards) / (slope - 1) if slope > 1 else inwards
        return yield_mpa - ((slope - 1) * yield_mpa + strength_mpa) * fall_share

    inwards = np.outer((_NODES + 1) / 2, log_depth)
    radial = radial_mpa(inwards)
    hoop = slope * radial + strength_mpa
    elastic = rock.dilatancy * rock.elastic_strain(hoop, radial) + rock.elastic_strain(radial, hoop)
    integral = log_depth / 2 * (_WEIGHTS @ (elastic * np.exp(-(rock.dilatancy + 1) * inwards)))
    wall_strain = (boundary_strain - integral) * np.exp(np.minimum((rock.dilatancy + 1) * log_depth, 300))
    inwards = np.outer(np.linspace(0, 1, RINGS + 1), log_depth)
    rings_m, radial = plastic_radius_m * np.exp(-inwards), radial_mpa(inwards)
    softens = (
        rock.residual_cohesion_mpa != rock.cohesion_mpa or rock.residual_friction_deg != rock.friction_deg
    )
    residual_m = plastic_radius_m if softens else np.full_like(log_depth, rock.radius_m)
    return PlasticZone(
        rings_m, radial, slope * radial + strength_mpa, 1000 * rock.radius_m * wall_strain, residual_m
    )


def _integrated(rock: Rock, plastic_radius_m: FloatArray) -> PlasticZone:
    """Solve softening or wet rock, by fourth-order Runge-Kutta steps in ln r from the plastic radius inwards.

    The unknowns are the radial stress and the hoop strain. The equations are compatibility, and equilibrium
    (Yao, eq. 28): ``dσr/dr + (σr - σθ)/r + dpw/dr = 0``.
    """
    yield_mpa, peak_mpa, boundary_strain = rock.at_yield(plastic_radius_m)
    # A lower plastic modulus makes the elastic strain jump at the boundary. That jump softens nothing.
    start_strain = boundary_strain - rock.elastic_strain(peak_mpa, yield_mpa)
    critical_strain = rock.softening_strain / (1 + rock.dilatancy)  # as plastic hoop strain

    def excess(radial_mpa: FloatArray, strain: FloatArray, softened: float | FloatArray) -> FloatArray:
        """Return the plastic hoop strain, less that which a degree of softening needs."""
        plastic = strain - rock.elastic_strain(rock.hoop_mpa(radial_mpa, softened), radial_mpa)
        return plastic - start_strain - softened * critical_strain

    def hoop_and_excess(radial_mpa: FloatArray, strain: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the hoop stress, and the strain in excess of what reaches the residual strength."""
        past_residual = excess(radial_mpa, strain, 1.0)
        softened, softening = np.ones_like(strain), (past_residual < 0) & (critical_strain > 0)
        if softening.any():
            trial, miss = np.zeros_like(strain), excess(radial_mpa, strain, 0.0)
            for _ in range(4):  # regula falsi on a nearly straight line
                trial = np.clip(trial + (1 - trial) * miss / np.maximum(miss - past_residual, 1e-30), 0, 1)
                miss = excess(radial_mpa, strain, trial)
            softened = np.where(softening, trial, 1)
        return rock.hoop_mpa(radial_mpa, softened), past_residual

    def derivatives(values: FloatArray, at_m: FloatArray) -> FloatArray:
        """Return the derivatives of the radial stress and the hoop strain by ln r."""
        radial_mpa, strain = values
        hoop_mpa = hoop_and_excess(radial_mpa, strain)[0]
        plastic = strain - rock.elastic_strain(hoop_mpa, radial_mpa)
        drag_mpa = rock.seepage.gradient_mpa * (at_m <= rock.seepage.far_radius_m) if rock.seepage else 0
        radial_strain = rock.elastic_strain(radial_mpa, hoop_mpa) - rock.dilatancy * plastic
        return np.array([hoop_mpa - radial_mpa - drag_mpa, radial_strain - strain])

    step = np.log(rock.radius_m / plastic_radius_m) / RINGS
    rings_m = plastic_radius_m * np.exp(np.outer(np.arange(RINGS + 1), step))
    values = np.empty((RINGS + 1, 2, len(step)))
    values[0] = yield_mpa, boundary_strain
    for ring in range(RINGS):
        current, middle_m = values[ring], rings_m[ring] * np.exp(step / 2)
        first = derivatives(current, rings_m[ring])
        second = derivatives(current + step / 2 * first, middle_m)
        third = derivatives(current + step / 2 * second, middle_m)
        fourth = derivatives(current + step * third, rings_m[ring + 1])
        values[ring + 1] = current + step / 6 * (first + 2 * second + 2 * third + fourth)
    radial_mpa, strain = values[:, 0], values[:, 1]
    hoop_mpa, past_residual = hoop_and_excess(radial_mpa, strain)
    residual_m = np.array(
        [
            np.interp(0, np.maximum.accumulate(strains), radii_m)
            for strains, radii_m in zip(past_residual.T, rings_m.T, strict=True)
        ]
    )
    return PlasticZone(rings_m, radial_mpa, hoop_mpa, 1000 * rock.radius_m * strain[-1], residual_m)
