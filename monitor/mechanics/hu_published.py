"""The closed forms of Hu et al. (2022), for comparison with the solution in `creep`."""

import math

import numpy as np

from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import Nishihara

FACE_SHARE = 2**-1.7  # λ0: Hoek's profile at the face


def decay_length_m(face_distance_m: float, radius_m: float) -> float:
    """χ, from ``1 - exp(-x/χ) = Hoek(x)``. The paper's own formula for it has the wrong sign.

    >>> round(decay_length_m(2.0, 7.03), 1)
    4.2
    """
    return -face_distance_m / math.log(1 - float(ldp.release("hoek", np.array(face_distance_m), radius_m)))


def exponential_release(day: FloatArray, face_time_d: float) -> FloatArray:
    """Eq. 17 with its signs corrected. `face_time_d` is Ta = χ / v."""
    ahead = FACE_SHARE * np.exp(np.minimum(day, 0) / _approach_time_d(face_time_d))
    return np.where(day > 0, 1 - (1 - FACE_SHARE) * np.exp(-np.maximum(day, 0) / face_time_d), ahead)


def at_face_mm(body: Nishihara, face_time_d: float) -> float:
    """Eq. 21: the displacement when the face arrives."""
    approach_d = _approach_time_d(face_time_d)
    above = body.eta1_mpa_d + (body.e1_mpa + body.e2_mpa) * approach_d
    return (
        above / (body.e1_mpa * (body.e2_mpa * approach_d + body.eta1_mpa_d)) * FACE_SHARE * body.load_mm_mpa
    )


def _approach_time_d(face_time_d: float) -> float:
    return face_time_d * FACE_SHARE / (1 - FACE_SHARE)


def final_convergence_mm(body: Nishihara) -> float:
    """Eq. 35: twice the final radial displacement."""
    return 2 * (body.viscoelastic_limit_mm + body.viscoplastic_limit_mm)


def convergence_mm(body: Nishihara, day: FloatArray, face_time_d: float) -> FloatArray:
    """Eq. 34 as printed, for t > 0 only.

    The paper leaves two things open. Its constant C is set so that the viscoelastic part starts from
    eq. 21, and its modulus E is read as E1. exp(-t/B) stands beside A, so it takes A's unit as the paper's
    examples use it, 1/GPa.
    """
    e1, e2, eta, load = body.e1_mpa, body.e2_mpa, body.eta1_mpa_d, body.load_mm_mpa
    gap = face_time_d * e2 - eta or 1e-9 * eta  # the two time constants may coincide; the limit is finite
    face_term = (e2 * face_time_d * (FACE_SHARE + 1) + eta * (1 - FACE_SHARE)) / e1
    face_term = -load * (face_term + face_time_d * (FACE_SHARE + 1)) / gap
    constant = at_face_mm(body, face_time_d) - face_term - body.viscoelastic_limit_mm
    fading = np.exp(-day / face_time_d)
    viscoelastic = face_term * fading + body.viscoelastic_limit_mm + constant * np.exp(-day * e2 / eta)
    fluidity = body.a_per_mpa + 1e-3 * np.exp(-day / body.b_d)
    viscoplastic = load * (1 - FACE_SHARE) * fading * (1 / e1 - face_time_d * fluidity / day)
    viscoplastic += 1000 * body.radius_m * (body.in_situ_mpa + body.yield_mpa) * fluidity
    return 2 * (viscoelastic + viscoplastic)
