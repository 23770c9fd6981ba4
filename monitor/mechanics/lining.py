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

Series = Mapping[int, float]  # a complex potential: the coefficient of each power of z / R1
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


class Field(NamedTuple):
    """Compression and inward movement are positive."""

    radial_mpa: FloatArray
    hoop_mpa: FloatArray
    shear_mpa: FloatArray
    inward_mm: FloatArray
    round_mm: FloatArray  # anticlockwise


@dataclass(frozen=True)
class LinedTunnel:
    inner_radius_m: float
    radius_m: float
    modulus_mpa: float
    poisson: float
    lining_modulus_mpa: float
    lining_poisson: float
    release: float  # the share of the unlined displacement that has happened when the lining is cast
    in_situ_mpa: float  # vertical
    lateral_ratio: float
    inner_pressure_mpa: float = 0.0
    handed_on_mpa: float = 0.0  # a radial load between rock and lining, which the primary support gives up

    def __post_init__(self) -> None:
        if not 0 < self.inner_radius_m < self.radius_m:
            raise OutOfRangeError("the lining's inner radius must lie inside the tunnel's radius")

    @property
    def thickness_m(self) -> float:
        return self.radius_m - self.inner_radius_m

    def in_lining(self, at_radius_m: float, angle_deg: FloatArray) -> Field:
        return Field(
            *self._field(self._solution["φ3"], self._solution["ψ3"], at_radius_m, angle_deg, lining=True)
        )

    def in_rock(self, at_radius_m: float, angle_deg: FloatArray) -> Field:
        """The whole stress, and the displacement since the lining was cast."""
        dug = self._field(*self._excavation, at_radius_m, angle_deg)
        dug[3:] *= 1 - self.release
        mean, half_difference = (
            self.in_situ_mpa * (1 + self.lateral_ratio) / 2,
            self.in_situ_mpa * (1 - self.lateral_ratio) / 2,
        )
        dug[:3] += self._field({1: -mean / 2}, {1: -half_difference}, at_radius_m, angle_deg)[:3]
        return Field(*(dug + self._field(self._solution["φ2"], self._solution["ψ2"], at_radius_m, angle_deg)))

    def faces_mpa(self, angle_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Hoop stress on the inner and the outer face."""
        return self.in_lining(self.inner_radius_m, angle_deg).hoop_mpa, self.in_lining(
            self.radius_m, angle_deg
        ).hoop_mpa

    def forces(self, angle_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Eq. 41, a metre: axial force in kN, and moment in kN·m, positive to compress the inner face."""
        inner, outer = self.faces_mpa(angle_deg)
        return 500 * (inner + outer) * self.thickness_m, 500 * (inner - outer) * self.thickness_m**2 / 6

    def safety_factor(self, strength_mpa: float, tensile_mpa: float) -> float | None:
        """Eq. 44, at the worst place in the ring. None where the lining carries nothing."""
        stresses_mpa = np.array(self.faces_mpa(ROUND_THE_RING_DEG))
        used = max(stresses_mpa.max() / strength_mpa, -stresses_mpa.min() / tensile_mpa)
        return float(1 / used) if used > 1e-9 else None

    def capacity(self, strength_mpa: float, tensile_mpa: float) -> tuple[FloatArray, FloatArray]:
        """The outline of the moments and axial forces that an uncracked plain section can carry."""
        inner = np.array([strength_mpa, strength_mpa, -tensile_mpa, -tensile_mpa, strength_mpa])
        outer = np.roll(inner[:4], -1)[[0, 1, 2, 3, 0]]
        return 500 * (inner - outer) * self.thickness_m**2 / 6, 500 * (inner + outer) * self.thickness_m

    @property
    def _excavation(self) -> tuple[Series, Series]:
        uneven = self.in_situ_mpa * (1 - self.lateral_ratio) / 2
        return {-1: uneven}, {-1: self.in_situ_mpa * (1 + self.lateral_ratio) / 2, -3: uneven}

    def _field(
        self, phi: Series, psi: Series, at_radius_m: float, angle_deg: FloatArray, lining: bool = False
    ) -> FloatArray:
        """Muskhelishvili's formulas (eqs. 3 and 20), as the rows of a `Field`."""
        modulus_mpa, poisson = (
            (self.lining_modulus_mpa, self.lining_poisson) if lining else (self.modulus_mpa, self.poisson)
        )
        turn = np.exp(1j * np.radians(angle_deg))
        z = at_radius_m / self.radius_m * turn

        def derivative(series: Series, order: int) -> np.ndarray:
            return sum((c * (1, k, k * (k - 1))[order] * z ** (k - order) for k, c in series.items()), 0 * z)

        total, slope = 2 * derivative(phi, 1).real, derivative(phi, 1)
        uneven = (z.conj() * derivative(phi, 2) + derivative(psi, 1)) * turn**2
        moved = ((3 - 4 * poisson) * derivative(phi, 0) - z * slope.conj() - derivative(psi, 0).conj()) / turn
        moved_mm = moved * 1000 * self.radius_m * (1 + poisson) / modulus_mpa
        return np.array(
            [uneven.real - total, -uneven.real - total, -uneven.imag, -moved_mm.real, moved_mm.imag]
        )

    @cached_property
    def _solution(self) -> dict[str, dict[int, float]]:
        """Pressure on the inner face; traction and displacement continuous across the outer."""
        angles_deg = np.array([0.0, 45.0, 90.0])

        def conditions(potentials: Mapping[str, Series]) -> FloatArray:
            ring = potentials.get("φ3", {}), potentials.get("ψ3", {})
            rock = self._field(potentials.get("φ2", {}), potentials.get("ψ2", {}), self.radius_m, angles_deg)
            inner, outer = (
                self._field(*ring, at_m, angles_deg, lining=True)
                for at_m in (self.inner_radius_m, self.radius_m)
            )
            return np.concatenate([inner[[0, 2]], (outer - rock)[[0, 2, 3, 4]]]).ravel()

        matrix = np.column_stack([conditions({name: {power: 1.0}}) for name, power in _UNKNOWNS])
        wanted = np.zeros((6, 3))
        wanted[0], wanted[2] = self.inner_pressure_mpa, self.handed_on_mpa
        wanted[4:] = (1 - self.release) * self._field(*self._excavation, self.radius_m, angles_deg)[3:]
        solution: dict[str, dict[int, float]] = {"φ2": {}, "ψ2": {}, "φ3": {}, "ψ3": {}}
        scale = np.linalg.norm(matrix, axis=0)
        for (name, power), value in zip(
            _UNKNOWNS, np.linalg.lstsq(matrix / scale, wanted.ravel())[0] / scale, strict=True
        ):
            solution[name][power] = float(value)
        return solution
