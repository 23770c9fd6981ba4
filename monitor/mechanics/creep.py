"""The Nishihara body under a load that the face releases (Hu et al. 2022).

u = p0·r0·(λ/E1 + q) + u_p,    η1·dq/dt + E2·q = λ
"""

from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray
from monitor.mechanics.banded import solve_bidiagonal


class KelvinBody:
    """Solves τ·dk/dt + k = λ exactly, for λ linear between the given days. k is E2·q.

    The body is at rest under the first load.

    >>> day = np.array([0.0, 1e-9, 2.0])
    >>> round(float(KelvinBody(day, 2.0).response(np.array([0.0, 1.0, 1.0]))[-1]), 4)
    0.6321
    """

    def __init__(self, day: FloatArray, retardation_d: float) -> None:
        self._steps = (day[1:] - day[:-1]) / retardation_d
        lost = -np.expm1(-np.minimum(self._steps, 40))
        self._decay, self._gain = 1 - lost, lost / self._steps
        self._band = np.ones((2, len(day)), order="F")
        self._band[1, :-1] = -self._decay

    def response(self, load: FloatArray) -> FloatArray:
        """Return k on each day."""
        return load - self._accumulate(self._gain * (load[1:] - load[:-1]))

    def sensitivity(self, load: FloatArray, response: FloatArray) -> FloatArray:
        """Return d response / d ln τ."""
        lag, rise = load - response, load[1:] - load[:-1]
        return -self._accumulate(self._decay * self._steps * lag[:-1] + (self._gain - self._decay) * rise)

    def _accumulate(self, inflow: FloatArray) -> FloatArray:
        """Solve lag[i + 1] = decay[i]·lag[i] + inflow[i], from zero."""
        return solve_bidiagonal(self._band, np.concatenate([[0.0], inflow]))


def hardening_flow(day: FloatArray, load: float | FloatArray, half_time_d: float) -> FloatArray:
    """Share of the viscoplastic limit A·r0·(p0 + σs) reached: ``λ·t / (t + B)``.

    This form is our own. The paper's eq. 31 has the same limit but is infinite at t = 0.
    """
    since_face = np.maximum(day, 0)
    return load * since_face / (since_face + half_time_d)


def steady_flow_d(day: FloatArray, load: FloatArray, yield_share: float) -> FloatArray:
    """Classic Nishihara flow, ``∫ max(λ - σs/p0, 0) dt``, which never ends. Scale it by p0·r0/η2."""
    excess = np.maximum(load - yield_share, 0)
    flow = np.zeros_like(excess)
    flow[1:] = np.cumsum((excess[1:] + excess[:-1]) / 2 * np.diff(day))
    return flow


@dataclass(frozen=True)
class Nishihara:
    """E1 and E2 stand where 2G stands in elasticity."""

    radius_m: float
    in_situ_mpa: float
    e1_mpa: float
    e2_mpa: float
    eta1_mpa_d: float
    yield_mpa: float = 0.0
    a_per_mpa: float = 0.0
    b_d: float = 1.0
    eta2_mpa_d: float | None = None  # given: the classic, endless flow takes the place of A and B

    @property
    def load_mm_mpa(self) -> float:
        return 1000 * self.in_situ_mpa * self.radius_m

    @property
    def viscoelastic_limit_mm(self) -> float:
        return self.load_mm_mpa * (1 / self.e1_mpa + 1 / self.e2_mpa)

    @property
    def viscoplastic_limit_mm(self) -> float:
        return 1000 * self.a_per_mpa * self.radius_m * (self.in_situ_mpa + self.yield_mpa)

    @property
    def final_mm(self) -> float | None:
        """None where the classic flow never ends."""
        if self.eta2_mpa_d is None:
            return self.viscoelastic_limit_mm + self.viscoplastic_limit_mm
        return None if self.in_situ_mpa > self.yield_mpa else self.viscoelastic_limit_mm

    def wall_mm(self, day: FloatArray, load: FloatArray) -> FloatArray:
        """Radial displacement on each day since the face passed, under the released share `load`."""
        kelvin = KelvinBody(day, self.eta1_mpa_d / self.e2_mpa).response(load)
        viscoelastic = self.load_mm_mpa * (load / self.e1_mpa + kelvin / self.e2_mpa)
        if self.eta2_mpa_d is None:
            return viscoelastic + self.viscoplastic_limit_mm * hardening_flow(day, load, self.b_d)
        flow_d = steady_flow_d(day, load, self.yield_mpa / self.in_situ_mpa)
        return viscoelastic + self.load_mm_mpa / self.eta2_mpa_d * flow_d
