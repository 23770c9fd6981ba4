"""Longitudinal displacement profiles: the share of the final displacement at a distance behind the face.

Each is a function of z = x / L, where L is a length scale that can be fitted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from monitor.mechanics import FloatArray

ProfileName = Literal["hoek", "panet", "vlachopoulos"]


def hoek(z: FloatArray) -> FloatArray:
    """Hu et al. (2022), eq. 9, with L = 1.1 R: ``(1 + exp(-z)) ** -1.7``.

    >>> round(float(hoek(np.array(0.0))), 4)
    0.3078
    """
    return np.exp(-1.7 * np.log(1 + _decay(z)))


def _hoek_slope(_z: FloatArray, share: FloatArray) -> FloatArray:
    return 1.7 * share * (1 - share ** (1 / 1.7))


def panet(z: FloatArray) -> FloatArray:
    """Hu et al. (2022), eq. 8, with L = 0.75 R: ``1 - 0.75 / (1 + z) ** 2``.

    Panet's curve starts at the face. Ahead of it, an exponential of the same value and slope continues it.
    """
    return np.where(z < 0, 0.25 * _decay(-6 * z), 1 - 0.75 / (1 + np.abs(z)) ** 2)


def _panet_slope(z: FloatArray, share: FloatArray) -> FloatArray:
    return np.where(z < 0, 6 * share, 1.5 / (1 + np.abs(z)) ** 3)


def vlachopoulos(z: FloatArray, plastic_ratio: float = 1.0) -> FloatArray:
    """Zhang et al. (2012), eq. 10, with L = R_max / 1.5. `plastic_ratio` is R_max / R."""
    at_face = math.exp(-0.15 * plastic_ratio) / 3
    return np.where(z < 0, at_face * _decay(-z * plastic_ratio / 1.5), 1 - (1 - at_face) * _decay(z))


def _vlachopoulos_slope(z: FloatArray, share: FloatArray) -> FloatArray:
    return np.where(z < 0, share / 1.5, 1 - share)


def _decay(z: FloatArray) -> FloatArray:
    return np.exp(-np.minimum(np.maximum(z, -40), 40))


@dataclass(frozen=True)
class Profile:
    share: Callable[[FloatArray], FloatArray]
    slope: Callable[[FloatArray, FloatArray], FloatArray]  # d share / d z, from z and the share
    published_length_radii: float
    half_release_radii: float  # behind the face, where half of what remained at the face is released


PROFILES: dict[str, Profile] = {
    "hoek": Profile(hoek, _hoek_slope, 1.1, 1.386),
    "panet": Profile(panet, _panet_slope, 0.75, 0.311),
    "vlachopoulos": Profile(vlachopoulos, _vlachopoulos_slope, 1 / 1.5, 0.462),
}


def release(
    name: str, face_distance_m: FloatArray, radius_m: float, plastic_ratio: float = 1.0
) -> FloatArray:
    """A profile at its published length scale. Only Vlachopoulos's depends on the plastic zone."""
    z = face_distance_m / (PROFILES[name].published_length_radii * radius_m)
    return (
        vlachopoulos(z / plastic_ratio, plastic_ratio) if name == "vlachopoulos" else PROFILES[name].share(z)
    )
