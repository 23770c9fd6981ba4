"""Longitudinal displacement profiles (LDP): the share of the final displacement near the face.

Each is a function of z = x / L. x is the distance behind the face, and L a length scale that can be fitted.
R is the tunnel's radius.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from monitor.mechanics import FloatArray

ProfileName = Literal["hoek", "panet", "vlachopoulos"]


def hoek(z: FloatArray) -> FloatArray:
    """Return Hoek's profile, ``(1 + exp(-z)) ** -1.7``.

    Hu et al. (2022), eq. 9, where L = 1.1 R.

    >>> round(float(hoek(np.array(0.0))), 4)
    0.3078
    """
    return np.exp(-1.7 * np.log(1 + _decay(z)))


def _hoek_slope(_z: FloatArray, share: FloatArray) -> FloatArray:
    return 1.7 * share * (1 - share ** (1 / 1.7))


def panet(z: FloatArray) -> FloatArray:
    """Return Panet's profile, ``1 - 0.75 / (1 + z) ** 2``.

    Hu et al. (2022), eq. 8, where L = 0.75 R. Panet's curve starts at the face. Ahead of it, an exponential
    of the same value and slope continues it.
    """
    return np.where(z < 0, 0.25 * _decay(-6 * z), 1 - 0.75 / (1 + np.abs(z)) ** 2)


def _panet_slope(z: FloatArray, share: FloatArray) -> FloatArray:
    return np.where(z < 0, 6 * share, 1.5 / (1 + np.abs(z)) ** 3)


def vlachopoulos(z: FloatArray, plastic_ratio: float = 1.0) -> FloatArray:
    """Return Vlachopoulos's profile, ``1 - (1 - u*)·exp(-z)`` behind the face and ``u*·exp(x/R)`` ahead.

    Zhang et al. (2012), eq. 10, where L = R_max / 1.5 and ``u* = exp(-0.15·R_max/R) / 3``. `plastic_ratio` is
    R_max / R: the final plastic radius over the tunnel's.
    """
    at_face = math.exp(-0.15 * plastic_ratio) / 3
    return np.where(z < 0, at_face * _decay(-z * plastic_ratio / 1.5), 1 - (1 - at_face) * _decay(z))


def _vlachopoulos_slope(z: FloatArray, share: FloatArray) -> FloatArray:
    return np.where(z < 0, share / 1.5, 1 - share)


def _decay(z: FloatArray) -> FloatArray:
    """Return exp(-z), with z clipped so that nothing overflows."""
    return np.exp(-np.minimum(np.maximum(z, -40), 40))


@dataclass(frozen=True)
class Profile:
    """A longitudinal displacement profile, with what the fit needs to change its length scale."""

    share: Callable[[FloatArray], FloatArray]
    slope: Callable[[FloatArray, FloatArray], FloatArray]  # d share / d z, from z and the share
    published_length_radii: float  # L / R
    half_release_radii: float  # behind the face, where half of what remained at the face is released


PROFILES: dict[str, Profile] = {
    "hoek": Profile(hoek, _hoek_slope, published_length_radii=1.1, half_release_radii=1.386),
    "panet": Profile(panet, _panet_slope, published_length_radii=0.75, half_release_radii=0.311),
    "vlachopoulos": Profile(
        vlachopoulos, _vlachopoulos_slope, published_length_radii=1 / 1.5, half_release_radii=0.462
    ),
}


def release(
    name: str, face_distance_m: FloatArray, radius_m: float, plastic_ratio: float = 1.0
) -> FloatArray:
    """Return the share released at each distance behind the face, by a profile at its published length.

    Only Vlachopoulos's profile depends on `plastic_ratio`, the final plastic radius over the tunnel's.
    """
    z = face_distance_m / (PROFILES[name].published_length_radii * radius_m)
    return (
        vlachopoulos(z / plastic_ratio, plastic_ratio) if name == "vlachopoulos" else PROFILES[name].share(z)
    )
