"""Strength criteria."""

import math

import numpy as np

from monitor.mechanics import FloatArray


def unified(
    cohesion_mpa: float | FloatArray, friction_deg: float | FloatArray, b: float
) -> tuple[FloatArray, FloatArray]:
    """α and Y of ``σ1 = α·σ3 + Y`` in plane strain. Zhang et al. (2012), eq. 1. b = 0 is Mohr-Coulomb.

    >>> [round(float(value), 3) for value in unified(1.0, 30.0, 0.0)]
    [3.0, 3.464]
    """
    sine, cosine = np.sin(np.radians(friction_deg)), np.cos(np.radians(friction_deg))
    below = (2 + b) * (1 - sine)
    return (2 + b + (2 + 3 * b) * sine) / below, 4 * (1 + b) * cohesion_mpa * cosine / below


def hoek_brown_fit(
    gsi: float, ucs_mpa: float, mi: float, disturbance: float, in_situ_mpa: float
) -> tuple[float, float]:
    """Cohesion and friction angle that match the Hoek-Brown (2002) envelope round a tunnel.

    >>> [round(value, 2) for value in hoek_brown_fit(45, 50, 10, 0, 2.7)]
    [0.58, 47.16]
    """
    mb = mi * math.exp((gsi - 100) / (28 - 14 * disturbance))
    s = math.exp((gsi - 100) / (9 - 3 * disturbance))
    a = 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6
    both = (1 + a) * (2 + a)
    mass_mpa = ucs_mpa * (mb + 4 * s - a * (mb - 8 * s)) * (mb / 4 + s) ** (a - 1) / (2 * both)
    confinement = 0.47 * mass_mpa * (mass_mpa / in_situ_mpa) ** -0.94 / ucs_mpa
    envelope = (s + mb * confinement) ** (a - 1)
    slope = 6 * a * mb * envelope
    cohesion_mpa = (
        ucs_mpa
        * ((1 + 2 * a) * s + (1 - a) * mb * confinement)
        * envelope
        / (both * math.sqrt(1 + slope / both))
    )
    return cohesion_mpa, math.degrees(math.asin(slope / (2 * both + slope)))


def hoek_brown_modulus_mpa(gsi: float, ucs_mpa: float, disturbance: float) -> float:
    """
    >>> round(hoek_brown_modulus_mpa(50, 100, 0))
    10000
    """
    return 1000 * (1 - disturbance / 2) * math.sqrt(min(ucs_mpa, 100) / 100) * 10 ** ((gsi - 10) / 40)
