"""The ground that explains a total displacement, by the convergence-confinement method.

One displacement cannot fix both strength and stiffness: a whole line of moduli and cohesions gives it. From
grade to grade the two fall together, so the point on that line is taken at which the design's moduli and
cohesions are scaled by one factor.
"""

import math
from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.assessment import design
from monitor.mechanics import OutOfRangeError
from monitor.mechanics.reaction import GroundReactionCurve
from monitor.settings.ground import Ground

# The factor is tried in steps of 2%, from 1/1000 to 1000, so that a zone's sections share their curves.
_STEP = 1.02
_EXPONENTS = range(-350, 351)
_PAIR_COHESION_FACTORS = 2 ** np.arange(-2, 2.1, 0.5)  # about the back-analysed cohesion
_PAIR_TOLERANCE, _MOST_PAIR_STEPS = 0.01, 12


@dataclass(frozen=True)
class BackAnalysedGround:
    """The design's ground with its moduli and cohesions multiplied by `factor`."""

    factor: float
    ground: Ground
    curve: GroundReactionCurve


@lru_cache(maxsize=512)
def _at_exponent(ground: Ground, exponent: int) -> BackAnalysedGround:
    scaled = _scaled(ground, _STEP**exponent, _STEP**exponent)
    return BackAnalysedGround(_STEP**exponent, scaled, design.ground_reaction(scaled))


def back_analysed_ground(ground: Ground, total_mm: float) -> BackAnalysedGround:
    """Return the softest of the scaled grounds that moves no more than `total_mm`, found by bisection."""
    at = bisect_left(_EXPONENTS, -total_mm, key=lambda exponent: -_wall_at_exponent_mm(ground, exponent))
    return _at_exponent(ground, _EXPONENTS[min(at, len(_EXPONENTS) - 1)])


def fitting_pairs(ground: Ground, total_mm: float) -> list[tuple[float, float]]:
    """Return pairs of modulus and cohesion, in MPa, that give the same total as a back-analysed ground."""
    pairs = []
    for cohesion_factor in _PAIR_COHESION_FACTORS.tolist() if ground.cohesion_mpa else ():
        modulus_factor = 1.0
        for _ in range(_MOST_PAIR_STEPS):  # the displacement is nearly inverse to the modulus
            trial = _scaled(ground, modulus_factor, cohesion_factor)
            if math.isinf(ratio := _wall_mm(trial) / total_mm):
                break
            if abs(ratio - 1) < _PAIR_TOLERANCE:
                pairs.append(tuple(trial.require_values("modulus_mpa", "cohesion_mpa")))
                break
            modulus_factor *= ratio
    return pairs


def _scaled(ground: Ground, modulus_factor: float, cohesion_factor: float) -> Ground:
    factors = {"modulus_mpa": modulus_factor, "cohesion_mpa": cohesion_factor}
    factors |= {f"residual_{key}": factor for key, factor in factors.items()}
    values = {key: value * factor for key, factor in factors.items() if (value := getattr(ground, key))}
    return ground.model_copy(update=values)


@lru_cache(maxsize=4096)
def _wall_at_exponent_mm(ground: Ground, exponent: int) -> float:
    return _wall_mm(_scaled(ground, _STEP**exponent, _STEP**exponent))


def _wall_mm(ground: Ground) -> float:
    """Return the displacement at rest under the ground's support, or infinity if it does not stand.

    A support with no equilibrium is taken to work at its capacity.
    """
    with suppress(*design.NO_ANSWER_ERRORS):
        return design.support_design(ground).equilibrium.wall_mm
    try:
        curve, support_mpa = design.ground_reaction(ground), 0.0
    except OutOfRangeError:
        return math.inf
    with suppress(*design.NO_ANSWER_ERRORS):
        support_mpa = min(design.combined_support(ground).capacity_mpa, float(curve.support_mpa[0]) / 2)
    return float(np.interp(-support_mpa, -curve.support_mpa, curve.wall_mm, right=math.inf))
