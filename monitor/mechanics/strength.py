"""Strength criteria: the unified strength theory, and the Hoek-Brown criterion."""

import math

import numpy as np

from monitor.mechanics import FloatArray


def unified_strength(
    cohesion_mpa: float | FloatArray, friction_deg: float | FloatArray, b: float
) -> tuple[FloatArray, FloatArray]:
    """Return α, and Y in MPa, of the unified strength theory in plane strain: ``σ1 = α·σ3 + Y``.

    Zhang et al. (2012), eq. 1. `b` weighs the intermediate principal stress, and b = 0 is Mohr-Coulomb.

    >>> [round(float(value), 3) for value in unified_strength(1.0, 30.0, 0.0)]
    [3.0, 3.464]
    """
    sine, cosine = np.sin(np.radians(friction_deg)), np.cos(np.radians(friction_deg))
    denominator = (2 + b) * (1 - sine)
    return (2 + b + (2 + 3 * b) * sine) / denominator, 4 * (1 + b) * cohesion_mpa * cosine / denominator


def hoek_brown_fit(
    gsi: float, ucs_mpa: float, mi: float, disturbance: float, in_situ_mpa: float
) -> tuple[float, float]:
    """Return the equivalent Mohr-Coulomb cohesion in MPa and friction angle in degrees of a rock mass.

    They match the generalised Hoek-Brown (2002) envelope ``σ1 = σ3 + σci·(mb·σ3/σci + s)^a`` over the range
    of confinement round a deep tunnel. `gsi` is the geological strength index.

    >>> [round(value, 2) for value in hoek_brown_fit(45, 50, 10, 0, 2.7)]
    [0.58, 47.16]
    """
    mb = mi * math.exp((gsi - 100) / (28 - 14 * disturbance))
    s = math.exp((gsi - 100) / (9 - 3 * disturbance))
    a = 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6
    a_product = (1 + a) * (2 + a)
    rock_mass_strength_mpa = (
        ucs_mpa * (mb + 4 * s - a * (mb - 8 * s)) * (mb / 4 + s) ** (a - 1) / (2 * a_product)
    )
    confinement = 0.47 * rock_mass_strength_mpa * (rock_mass_strength_mpa / in_situ_mpa) ** -0.94 / ucs_mpa
    envelope = (s + mb * confinement) ** (a - 1)
    slope = 6 * a * mb * envelope
    cohesion_mpa = (
        ucs_mpa
        * ((1 + 2 * a) * s + (1 - a) * mb * confinement)
        * envelope
        / (a_product * math.sqrt(1 + slope / a_product))
    )
    return cohesion_mpa, math.degrees(math.asin(slope / (2 * a_product + slope)))


def hoek_brown_modulus_mpa(gsi: float, ucs_mpa: float, disturbance: float) -> float:
    """Return the rock mass modulus of Hoek-Brown (2002).

    In GPa it is ``(1 - D/2)·√(σci/100)·10^((GSI - 10)/40)``, with σci in MPa and at most 100.

    >>> round(hoek_brown_modulus_mpa(50, 100, 0))
    10000
    """
    return 1000 * (1 - disturbance / 2) * math.sqrt(min(ucs_mpa, 100) / 100) * 10 ** ((gsi - 10) / 40)
