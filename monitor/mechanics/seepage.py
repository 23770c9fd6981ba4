"""Steady seepage towards a circular tunnel (Yao et al. 2022)."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray, OutOfRangeError

WATER_MPA_M = 0.00981  # the unit weight of water


@dataclass(frozen=True)
class Seepage:
    """Radial Darcy flow to a drained opening. From `far_radius_m` on, the pressure is undisturbed."""

    radius_m: float
    far_radius_m: float
    water_mpa: float
    inner_radius_m: float | None = None  # of a lining that holds water back
    rock_over_lining: float = 0.0  # the ratio of their permeabilities

    def __post_init__(self) -> None:
        if self.far_radius_m <= self.radius_m:
            raise OutOfRangeError("the far-field radius must be larger than the tunnel's radius")
        if self.inner_radius_m is not None and not 0 < self.inner_radius_m < self.radius_m:
            raise OutOfRangeError("the lining's inner radius must lie inside the tunnel's radius")

    @property
    def _lining_resistance(self) -> float:
        """The lining's resistance to flow, as the range of ln r in rock that would resist as much."""
        return self.rock_over_lining * math.log(self.radius_m / (self.inner_radius_m or self.radius_m))

    @property
    def gradient_mpa(self) -> float:
        """The gradient of the pore pressure in the rock, d pw / d ln r."""
        return self.water_mpa / (math.log(self.far_radius_m / self.radius_m) + self._lining_resistance)

    def pore_mpa(self, at_radius_m: float | FloatArray) -> FloatArray:
        """Return the pore pressure at each radius. It is linear in ln r in lining and rock (eq. 2)."""
        log_radius = np.log(
            np.clip(at_radius_m, self.inner_radius_m or self.radius_m, self.far_radius_m) / self.radius_m
        )
        return self.gradient_mpa * (
            self._lining_resistance + np.where(log_radius < 0, self.rock_over_lining, 1) * log_radius
        )

    def anisotropic_pore_mpa(
        self, at_radius_m: float | FloatArray, permeability_ratio: float, angle_deg: float
    ) -> FloatArray:
        """Return the pore pressure round an unlined tunnel, in rock of unequal permeability (eq. 26).

        The ratio is horizontal over vertical, and the angle is from the horizontal.
        """
        cosine2 = math.cos(math.radians(angle_deg)) ** 2
        power = 1 - (permeability_ratio * (1 - cosine2) + cosine2) / (
            permeability_ratio * cosine2 + 1 - cosine2
        )
        log_radius = np.log(np.clip(at_radius_m, self.radius_m, self.far_radius_m) / self.radius_m)
        log_far_radius = math.log(self.far_radius_m / self.radius_m)
        return self.water_mpa * (
            np.expm1(power * log_radius) / math.expm1(power * log_far_radius)
            if power
            else log_radius / log_far_radius
        )

    def inflow_m3_d_m(self, permeability_m_d: float) -> float:
        """Return the inflow in m³ a day for each metre of tunnel: ``2π·k·(d pw / d ln r) / γw`` (eq. 1)."""
        return 2 * math.pi * permeability_m_d * self.gradient_mpa / WATER_MPA_M
