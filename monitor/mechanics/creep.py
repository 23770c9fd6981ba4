"""The Nishihara creep model, under a load that the advancing face releases (Hu et al. 2022).

    u = p0·r0·(λ/E1 + q) + u_p,    η1·dq/dt + E2·q = λ

u is the radial displacement, p0 the in-situ stress, r0 the radius and u_p the viscoplastic displacement.
λ, which the code calls `load`, is the share of the stress that the face has released (`ldp.py`).
"""

from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray
from monitor.mechanics.tridiagonal import solve_bidiagonal


class KelvinBody:
    """The Kelvin (Kelvin-Voigt) body, a spring beside a dashpot: ``τ·dk/dt + k = λ``.

    k is E2·q, a share like λ, and τ = η1/E2 is the retardation time in days. The solution is exact for a load
    that is linear between the given days. The body is at rest under the first load.

    >>> day = np.array([0.0, 1e-9, 2.0])
    >>> round(float(KelvinBody(day, 2.0).response(np.array([0.0, 1.0, 1.0]))[-1]), 4)
    0.6321
    """

    def __init__(self, day: FloatArray, retardation_d: float) -> None:
        self._steps = (day[1:] - day[:-1]) / retardation_d
        relaxed = -np.expm1(-np.minimum(self._steps, 40))
        self._decay, self._gain = 1 - relaxed, relaxed / self._steps
        self._diagonals = np.ones((2, len(day)), order="F")
        self._diagonals[1, :-1] = -self._decay

    def response(self, load: FloatArray) -> FloatArray:
        """Return k on each day, for the load λ on each day."""
        return load - self._accumulate(self._gain * (load[1:] - load[:-1]))

    def sensitivity(self, load: FloatArray, response: FloatArray) -> FloatArray:
        """Return the derivative of the response k by ln τ, on each day."""
        lag, rise = load - response, load[1:] - load[:-1]
        return -self._accumulate(self._decay * self._steps * lag[:-1] + (self._gain - self._decay) * rise)

    def _accumulate(self, added: FloatArray) -> FloatArray:
        """Solve lag[i + 1] = decay[i]·lag[i] + added[i], from zero."""
        return solve_bidiagonal(self._diagonals, np.concatenate([[0.0], added]))


def hardening_flow(day: FloatArray, load: float | FloatArray, half_time_d: float) -> FloatArray:
    """Return the share of the viscoplastic limit A·r0·(p0 + σs) that is reached: ``λ·t / (t + B)``.

    t counts days from when the face passed. This hyperbolic form is our own. Eq. 31 of Hu et al. (2022) has
    the same limit, but is infinite at t = 0.
    """
    since_face_d = np.maximum(day, 0)
    return load * since_face_d / (since_face_d + half_time_d)


def steady_flow_d(day: FloatArray, load: FloatArray, yield_share: float) -> FloatArray:
    """Return the classic Nishihara flow ``∫ max(λ - σs/p0, 0) dt``, in days. It never ends.

    Times p0·r0/η2 it is a displacement. `yield_share` is σs/p0. This is eq. 28 of Hu et al. (2022).
    """
    excess = np.maximum(load - yield_share, 0)
    flow_d = np.zeros_like(excess)
    flow_d[1:] = np.cumsum((excess[1:] + excess[:-1]) / 2 * np.diff(day))
    return flow_d


@dataclass(frozen=True)
class Nishihara:
    """The rock round a circular tunnel as a Nishihara body. E1 and E2 stand where 2G stands in elasticity."""

    radius_m: float
    in_situ_mpa: float
    e1_mpa: float  # the modulus of the elastic spring
    e2_mpa: float  # that of the Kelvin body
    eta1_mpa_d: float  # the viscosity of the Kelvin body
    yield_mpa: float = 0.0  # σs
    a_per_mpa: float = 0.0  # A, which sets the viscoplastic limit
    b_d: float = 1.0  # B, the time in which half of that limit is reached
    eta2_mpa_d: float | None = None  # given: the classic, endless flow takes the place of A and B

    @property
    def load_mm_mpa(self) -> float:
        """The product p0·r0, which gives a displacement in mm when it is divided by a modulus."""
        return 1000 * self.in_situ_mpa * self.radius_m

    @property
    def viscoelastic_limit_mm(self) -> float:
        """The final elastic and Kelvin displacement, ``p0·r0·(1/E1 + 1/E2)``."""
        return self.load_mm_mpa * (1 / self.e1_mpa + 1 / self.e2_mpa)

    @property
    def viscoplastic_limit_mm(self) -> float:
        """The final viscoplastic displacement of the improved model, ``A·r0·(p0 + σs)``."""
        return 1000 * self.a_per_mpa * self.radius_m * (self.in_situ_mpa + self.yield_mpa)

    @property
    def final_mm(self) -> float | None:
        """The final radial displacement, or None where the classic flow never ends."""
        if self.eta2_mpa_d is None:
            return self.viscoelastic_limit_mm + self.viscoplastic_limit_mm
        return None if self.in_situ_mpa > self.yield_mpa else self.viscoelastic_limit_mm

    def wall_mm(self, day: FloatArray, load: FloatArray) -> FloatArray:
        """Return the radial displacement on each day since the face passed, under the load λ on each."""
        kelvin = KelvinBody(day, self.eta1_mpa_d / self.e2_mpa).response(load)
        viscoelastic_mm = self.load_mm_mpa * (load / self.e1_mpa + kelvin / self.e2_mpa)
        if self.eta2_mpa_d is None:
            return viscoelastic_mm + self.viscoplastic_limit_mm * hardening_flow(day, load, self.b_d)
        flow_d = steady_flow_d(day, load, self.yield_mpa / self.in_situ_mpa)
        return viscoelastic_mm + self.load_mm_mpa / self.eta2_mpa_d * flow_d
