"""The stress in shotcrete that is strained while it hardens and creeps.

Strength and stiffness grow by Chang's curves for shotcrete, and creep follows Eurocode 2 (annex B). Both are
recalled, and were not checked against their sources. There is no yielding, shrinkage or bending, so a stress
above the strength means only that the shotcrete is exhausted.
"""

from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray

CREEP_FACTOR, CREEP_TIME_D = 3.95, 650.0  # φRH·β(fcm) and βH, for a thin shell of 25 MPa in damp air


@dataclass(frozen=True)
class Shotcrete:
    """Shotcrete, by its strength and its modulus at 28 days."""

    strength_mpa: float
    modulus_mpa: float

    def stress_mpa(self, age_d: FloatArray, strain: FloatArray) -> FloatArray:
        """Return the stress at each age, for strains that count from the first age. Each column is a history.

        The strain is the sum of the creep under every earlier step of stress (Boltzmann's superposition)::

            ε(t) = Σ Δσ·(1/E(t0) + φ(t, t0)/E28)
            E = 1.062·E28·exp(-0.446/t^0.6)
            φ = 3.95/(0.1 + t0^0.2)·((t - t0)/(650 + t - t0))^0.3
        """
        loaded_d = (age_d[1:] + age_d[:-1]) / 2
        since_d = np.maximum(age_d[1:, None] - loaded_d, 0)
        creep = CREEP_FACTOR / (0.1 + loaded_d**0.2) * (since_d / (CREEP_TIME_D + since_d)) ** 0.3
        compliance = np.tril(np.exp(0.446 / loaded_d**0.6) / 1.062 + creep) / self.modulus_mpa
        stress_mpa = np.zeros_like(strain)
        stress_mpa[1:] = np.cumsum(np.linalg.solve(compliance, strain[1:] - strain[0]), axis=0)
        return stress_mpa

    def strength_at_mpa(self, age_d: FloatArray) -> FloatArray:
        """Return the strength at each age, ``1.105·f28·exp(-0.743/t^0.7)``, and at most f28.

        >>> Shotcrete(25, 22_000).strength_at_mpa(np.array([1.0, 28.0])).round(1).tolist()
        [13.1, 25.0]
        """
        return self.strength_mpa * np.minimum(1.105 * np.exp(-0.743 / age_d**0.7), 1)
