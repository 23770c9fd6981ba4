"""A lined circular tunnel in elastic rock under unequal stress (Han et al. 2018).

The nine coefficients come from the boundary conditions, because the paper's eq. 32 is misprinted. Angles are
from the horizontal: 0° is the wall and 90° the crown.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from monitor.mechanics import FloatArray, OutOfRangeError

Potential = Mapping[int, float]  # a complex potential: the coefficient of each power of z / R1
# The unknown coefficients, by potential and power. Index 2 is the rock's answer to the lining, 3 the lining.
_UNKNOWNS = (
    ("φ2", -1),
    ("ψ2", -1),
    ("ψ2", -3),
    ("φ3", -1),
    ("φ3", 1),
    ("φ3", 3),
    ("ψ3", -1),
    ("ψ3", -3),
    ("ψ3", 1),
)
ROUND_THE_RING_DEG = np.linspace(0, 90, 19)  # the other quadrants mirror this one
_LEAST_UTILISATION = 1e-9  # of the strength; less is rounding error


class Field(NamedTuple):
    """Stresses and displacements in polar coordinates. Compression and inward movement are positive."""

    radial_mpa: FloatArray
    hoop_mpa: FloatArray
    shear_mpa: FloatArray
    inward_mm: FloatArray
    round_mm: FloatArray  # the tangential displacement, anticlockwise


@dataclass(frozen=True)
class LinedTunnel:
    """An elastic ring bonded to elastic rock, solved by Muskhelishvili's complex potentials."""

    inner_radius_m: float
    radius_m: float  # of the lining's outer face
    modulus_mpa: float  # of the rock
    poisson: float
    lining_modulus_mpa: float
    lining_poisson: float
    release: float  # the share of the unlined displacement that has happened when the lining is cast
    in_situ_mpa: float  # vertical
    lateral_ratio: float  # horizontal over vertical stress
    inner_pressure_mpa: float = 0.0
    handed_on_mpa: float = 0.0  # a radial load between rock and lining, which the primary support gives up

    def __post_init__(self) -> None:
        if not 0 < self.inner_radius_m < self.radius_m:
            raise OutOfRangeError("the lining's inner radius must lie inside the tunnel's radius")

    @property
    def thickness_m(self) -> float:
        """The thickness of the lining."""
        return self.radius_m - self.inner_radius_m

    def in_lining(self, at_radius_m: float, angle_deg: FloatArray) -> Field:
        """Return the stresses and displacements in the lining, at one radius and each angle."""
        return Field(
            *self._field(self._potentials["φ3"], self._potentials["ψ3"], at_radius_m, angle_deg, lining=True)
        )

    def in_rock(self, at_radius_m: float, angle_deg: FloatArray) -> Field:
        """Return the whole stress in the rock, and its displacement since the lining was cast."""
        unlined = self._field(*self._excavation_potentials, at_radius_m, angle_deg)
        unlined[3:] *= 1 - self.release
        mean_mpa, deviator_mpa = (
            self.in_situ_mpa * (1 + self.lateral_ratio) / 2,
            self.in_situ_mpa * (1 - self.lateral_ratio) / 2,
        )
        unlined[:3] += self._field({1: -mean_mpa / 2}, {1: -deviator_mpa}, at_radius_m, angle_deg)[:3]
        return Field(
            *(unlined + self._field(self._potentials["φ2"], self._potentials["ψ2"], at_radius_m, angle_deg))
        )

    def face_stresses_mpa(self, angle_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the hoop stress on the lining's inner face and on its outer face, at each angle."""
        inner, outer = (self.in_lining(at_m, angle_deg) for at_m in (self.inner_radius_m, self.radius_m))
        return inner.hoop_mpa, outer.hoop_mpa

    def forces(self, angle_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the axial force in kN and the bending moment in kN·m, for each metre of tunnel.

        Eq. 41: ``N = t·(σi + σo)/2`` and ``M = t²·(σi - σo)/12``. A positive M compresses the inner face.
        """
        return self._section_forces(*self.face_stresses_mpa(angle_deg))

    def _section_forces(self, inner_mpa: FloatArray, outer_mpa: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return N in kN and M in kN·m, for a stress that is linear between those on the two faces."""
        axial_kn = 500 * (inner_mpa + outer_mpa) * self.thickness_m
        return axial_kn, 500 * (inner_mpa - outer_mpa) * self.thickness_m**2 / 6

    def safety_factor(self, strength_mpa: float, tensile_mpa: float) -> float | None:
        """Return the strength over the stress at the ring's worst place (eq. 44), or None if unloaded."""
        stresses_mpa = np.array(self.face_stresses_mpa(ROUND_THE_RING_DEG))
        utilisation = max(stresses_mpa.max() / strength_mpa, -stresses_mpa.min() / tensile_mpa)
        return float(1 / utilisation) if utilisation > _LEAST_UTILISATION else None

    def capacity(self, strength_mpa: float, tensile_mpa: float) -> tuple[FloatArray, FloatArray]:
        """Return the interaction diagram of a plain, uncracked section, as moments (kN·m) and forces (kN)."""
        inner_mpa = np.array([strength_mpa, strength_mpa, -tensile_mpa, -tensile_mpa, strength_mpa])
        outer_mpa = np.array([strength_mpa, -tensile_mpa, -tensile_mpa, strength_mpa, strength_mpa])
        axial_kn, moment_knm = self._section_forces(inner_mpa, outer_mpa)
        return moment_knm, axial_kn

    @property
    def _excavation_potentials(self) -> tuple[Potential, Potential]:
        """The potentials φ1 and ψ1 of the unlined excavation."""
        deviator_mpa = self.in_situ_mpa * (1 - self.lateral_ratio) / 2
        return {-1: deviator_mpa}, {-1: self.in_situ_mpa * (1 + self.lateral_ratio) / 2, -3: deviator_mpa}

    def _field(
        self, phi: Potential, psi: Potential, at_radius_m: float, angle_deg: FloatArray, lining: bool = False
    ) -> FloatArray:
        """Return the rows of a `Field` for two potentials, by Muskhelishvili's formulas (eqs. 3 and 20)."""
        modulus_mpa, poisson = (
            (self.lining_modulus_mpa, self.lining_poisson) if lining else (self.modulus_mpa, self.poisson)
        )
        rotation = np.exp(1j * np.radians(angle_deg))
        z = at_radius_m / self.radius_m * rotation

        def derivative(potential: Potential, order: int) -> np.ndarray:
            return sum(
                (c * (1, k, k * (k - 1))[order] * z ** (k - order) for k, c in potential.items()), 0 * z
            )

        twice_mean_mpa, slope = 2 * derivative(phi, 1).real, derivative(phi, 1)
        deviator_mpa = (z.conj() * derivative(phi, 2) + derivative(psi, 1)) * rotation**2
        moved = (
            (3 - 4 * poisson) * derivative(phi, 0) - z * slope.conj() - derivative(psi, 0).conj()
        ) / rotation
        moved_mm = moved * 1000 * self.radius_m * (1 + poisson) / modulus_mpa
        return np.array(
            [
                deviator_mpa.real - twice_mean_mpa,
                -deviator_mpa.real - twice_mean_mpa,
                -deviator_mpa.imag,
                -moved_mm.real,
                moved_mm.imag,
            ]
        )

    @cached_property
    def _potentials(self) -> dict[str, dict[int, float]]:
        """The potentials that meet the boundary conditions.

        The inner face bears the inner pressure. Traction and displacement are continuous across the outer.
        """
        angles_deg = np.array([0.0, 45.0, 90.0])

        def conditions(potentials: Mapping[str, Potential]) -> FloatArray:
            ring = potentials.get("φ3", {}), potentials.get("ψ3", {})
            rock = self._field(potentials.get("φ2", {}), potentials.get("ψ2", {}), self.radius_m, angles_deg)
            inner, outer = (
                self._field(*ring, at_m, angles_deg, lining=True)
                for at_m in (self.inner_radius_m, self.radius_m)
            )
            return np.concatenate([inner[[0, 2]], (outer - rock)[[0, 2, 3, 4]]]).ravel()

        matrix = np.column_stack([conditions({name: {power: 1.0}}) for name, power in _UNKNOWNS])
        right_side = np.zeros((6, 3))
        right_side[0], right_side[2] = self.inner_pressure_mpa, self.handed_on_mpa
        right_side[4:] = (1 - self.release) * self._field(
            *self._excavation_potentials, self.radius_m, angles_deg
        )[3:]
        solution: dict[str, dict[int, float]] = {"φ2": {}, "ψ2": {}, "φ3": {}, "ψ3": {}}
        scale = np.linalg.norm(matrix, axis=0)
        for (name, power), value in zip(
            _UNKNOWNS, np.linalg.lstsq(matrix / scale, right_side.ravel())[0] / scale, strict=True
        ):
            solution[name][power] = float(value)
        return solution
