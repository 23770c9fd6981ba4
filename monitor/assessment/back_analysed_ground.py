"""The ground that explains a section's total displacement.

One displacement cannot fix both strength and stiffness. From grade to grade the two fall together, so the
design's moduli and cohesions are scaled by one factor, until the ground reaction curve gives that
displacement under the designed support pressure.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from monitor.assessment import design
from monitor.mechanics import OutOfRangeError
from monitor.mechanics.reaction import GroundReactionCurve, reaction
from monitor.mechanics.rock import Rock
from monitor.settings.ground import Ground

# The factor is tried in steps of 2%, from 1/1000 to 1000, so that a zone's sections share their curves.
_STEP = 1.02
_EXPONENTS = range(-350, 351)


@dataclass(frozen=True)
class BackAnalysedGround:
    """The design's ground with its moduli and cohesions multiplied by `factor`."""

    factor: float
    curve: GroundReactionCurve


def back_analysed_ground(ground: Ground, total_mm: float) -> BackAnalysedGround:
    """Return the softest of the scaled grounds that moves no more than `total_mm`, found by bisection."""
    rock, support_mpa = _designed_rock_and_pressure(ground)
    at = bisect_left(_EXPONENTS, -total_mm, key=lambda exponent: -_wall_mm(rock, exponent, support_mpa))
    exponent = _EXPONENTS[min(at, len(_EXPONENTS) - 1)]
    return BackAnalysedGround(_STEP**exponent, _scaled_reaction(rock, exponent))


@lru_cache(maxsize=64)
def _designed_rock_and_pressure(ground: Ground) -> tuple[Rock, float]:
    """Return the design's rock and support pressure. A support with no equilibrium works at its capacity."""
    curve, planned = design.ground_reaction(ground), design.design_if_any(ground)
    if planned:
        return curve.rock, planned.equilibrium.support_mpa
    try:
        return curve.rock, min(design.combined_support(ground).capacity_mpa, float(curve.support_mpa[0]) / 2)
    except design.NO_ANSWER_ERRORS:
        return curve.rock, 0.0


@lru_cache(maxsize=512)
def _scaled_reaction(rock: Rock, exponent: int) -> GroundReactionCurve:
    keys = ("modulus_mpa", "cohesion_mpa", "residual_modulus_mpa", "residual_cohesion_mpa")
    return reaction(replace(rock, **{key: getattr(rock, key) * _STEP**exponent for key in keys}))


@lru_cache(maxsize=4096)
def _wall_mm(rock: Rock, exponent: int, support_mpa: float) -> float:
    """Return the scaled ground's displacement under a support pressure, or infinity if it does not stand."""
    try:
        curve = _scaled_reaction(rock, exponent)
    except OutOfRangeError:
        return math.inf
    return float(np.interp(-support_mpa, -curve.support_mpa, curve.wall_mm, right=math.inf))
