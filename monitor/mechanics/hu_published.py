"""The closed forms of Hu et al. (2022), for comparison with the solution in `creep`."""

import math

import numpy as np

from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import Nishihara

FACE_SHARE = 2**-1.7  # λ0: Hoek's profile at the face


def decay_length_m(face_distance_m: float, radius_m: float) -> float:
    """Return the decay length χ of the exponential that stands in for Hoek's profile.

    It solves ``1 - exp(-x/χ) = Hoek(x)`` at one distance x. The paper's own formula has the wrong sign.

    >>> round(decay_length_m(2.0, 7.03), 1)
    4.2
    """
    return -face_distance_m / math.log(1 - float(ldp.release("hoek", np.array(face_distance_m), radius_m)))


def exponential_release(day: FloatArray, face_time_d: float) -> FloatArray:
    """Return the share λ of the load released on each day since the face passed, at a steady advance v.

    This is eq. 17 with its signs corrected: ``1 - (1 - λ0)·exp(-t/Ta)`` behind the face, and
    ``λ0·exp(t/Ta1)`` ahead of it. `face_time_d` is Ta = χ/v.
    """
    ahead = FACE_SHARE * np.exp(np.minimum(day, 0) / _approach_time_d(face_time_d))
    return np.where(day > 0, 1 - (1 - FACE_SHARE) * np.exp(-np.maximum(day, 0) / face_time_d), ahead)


def at_face_mm(body: Nishihara, face_time_d: float) -> float:
    """Return the radial displacement when the face arrives.

    Eq. 21: ``λ0·p0·r0·(η1 + (E1 + E2)·Ta1) / (E1·(E2·Ta1 + η1))``.
    """
    approach_d = _approach_time_d(face_time_d)
    numerator = body.eta1_mpa_d + (body.e1_mpa + body.e2_mpa) * approach_d
    return (
        numerator
        / (body.e1_mpa * (body.e2_mpa * approach_d + body.eta1_mpa_d))
        * FACE_SHARE
        * body.load_mm_mpa
    )


def _approach_time_d(face_time_d: float) -> float:
    """Return Ta1, the time constant of the release ahead of the face."""
    return face_time_d * FACE_SHARE / (1 - FACE_SHARE)


def final_convergence_mm(body: Nishihara) -> float:
    """Return the final convergence of a diameter, which is twice the final radial displacement (eq. 35)."""
    return 2 * (body.viscoelastic_limit_mm + body.viscoplastic_limit_mm)


def convergence_mm(body: Nishihara, day: FloatArray, face_time_d: float) -> FloatArray:
    """Return the convergence of a diameter on each day, by eq. 34 as printed. It holds for t > 0 only.

    The paper leaves three things open. Its constant C is set so that the viscoelastic part starts from
    eq. 21. Its modulus E is read as E1. exp(-t/B) stands beside A, so it takes A's unit as the paper's
    examples use it, 1/GPa.
    """
    e1, e2, eta, load = body.e1_mpa, body.e2_mpa, body.eta1_mpa_d, body.load_mm_mpa
    denominator = face_time_d * e2 - eta or 1e-9 * eta  # the limit is finite where the two times coincide
    face_term_mm = (e2 * face_time_d * (FACE_SHARE + 1) + eta * (1 - FACE_SHARE)) / e1
    face_term_mm = -load * (face_term_mm + face_time_d * (FACE_SHARE + 1)) / denominator
    constant_mm = at_face_mm(body, face_time_d) - face_term_mm - body.viscoelastic_limit_mm
    fading = np.exp(-day / face_time_d)
    viscoelastic_mm = (
        face_term_mm * fading + body.viscoelastic_limit_mm + constant_mm * np.exp(-day * e2 / eta)
    )
    fluidity_per_mpa = body.a_per_mpa + 1e-3 * np.exp(-day / body.b_d)
    viscoplastic_mm = load * (1 - FACE_SHARE) * fading * (1 / e1 - face_time_d * fluidity_per_mpa / day)
    viscoplastic_mm += 1000 * body.radius_m * (body.in_situ_mpa + body.yield_mpa) * fluidity_per_mpa
    return 2 * (viscoelastic_mm + viscoplastic_mm)
