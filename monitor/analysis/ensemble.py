"""A fixed, evenly spread sample of curves and construction stages. The evidence only reweights it."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from monitor.analysis.curves import CURVES, Draws, Prior
from monitor.analysis.timeline import Timeline
from monitor.mechanics import FloatArray, ldp

STAGE_CHANCE = 0.6
STAGE_SHARE = Prior(0.2, 2.2)  # of what the top heading alone would move
STAGE_LAG_RADII = Prior(4.5, 2.0)  # how far an unlogged bench runs behind the face
STAGE_LENGTH_RADII = 0.4
SUPPORT_FACTOR = Prior(0.6, 2.0)  # on the movement still to come when support is added
BEDDING_SHARE = Prior(0.03, 4.0)  # movement while the new support takes up its load
BEDDING_D = Prior(3.0, 2.0)
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71)


def even_sample(count: int, dimensions: int) -> FloatArray:
    """Richtmyer's sequence in the unit cube, a row a dimension. The same on every machine and version."""
    return np.outer(np.sqrt(_PRIMES[:dimensions]), np.arange(1.0, count + 1)) % 1.0


@dataclass(frozen=True)
class Ensemble:
    curve_index: NDArray[np.int64]
    has_final_value: NDArray[np.bool_]
    curve_draws: tuple[Draws, ...]
    stage_draws: Draws


@cache
def ensemble() -> Ensemble:
    curve_index = np.repeat(np.arange(len(CURVES)), [curve.draws for curve in CURVES])
    uniform = even_sample(len(curve_index), 11)

    def drawn(prior: Prior, row: FloatArray) -> FloatArray:
        return (prior.median * prior.factor ** ndtri(row)).astype(np.float32)

    curve_draws = tuple(
        {
            name: drawn(prior, uniform[row, curve_index == index])
            for row, (name, prior) in enumerate(curve.priors.items())
        }
        for index, curve in enumerate(CURVES)
    )
    stage_draws = {
        "share": drawn(STAGE_SHARE, uniform[5]) * (uniform[6] < STAGE_CHANCE),
        "lag_radii": drawn(STAGE_LAG_RADII, uniform[7]),
        "support_factor": np.minimum(drawn(SUPPORT_FACTOR, uniform[8]), 1),
        "bedding_share": drawn(BEDDING_SHARE, uniform[9]),
        "bedding_d": drawn(BEDDING_D, uniform[10]),
    }
    has_final_value = np.array([curve.has_final_value for curve in CURVES])[curve_index]
    return Ensemble(curve_index, has_final_value, curve_draws, stage_draws)


def shapes(line: Timeline, fitted_on: Timeline | None = None) -> FloatArray:
    """Every member on every day of the timeline. Single precision is ample, and twice as fast.

    `fitted_on` is the timeline that the sizes were fitted on, where `line` has another future.
    """
    moved, stage = _top_heading(line), ensemble().stage_draws
    size = _size(_top_heading(fitted_on) if fitted_on else moved, line)
    length_m = STAGE_LENGTH_RADII * line.radius_m
    if line.stages_m:
        weights = np.array([2.0, 1.0])[: len(line.stages_m)]  # the bench releases twice what the invert does
        released = (ldp.hoek(np.hstack(line.stages_m) / length_m) @ weights / weights.sum())[:, None]
    else:
        released = ldp.hoek((line.face_m.astype(np.float32) - stage["lag_radii"] * line.radius_m) / length_m)
    moved += stage["share"] * size * released.astype(np.float32)
    if line.support_day is not None:
        since_d = np.maximum(line.day - line.support_day, 0).astype(np.float32)
        then = moved[np.argmin(np.abs(line.days - line.support_day))]
        bedding = stage["bedding_share"] * size * (1 - np.exp(-np.minimum(since_d / stage["bedding_d"], 40)))
        moved = np.where(since_d > 0, then + stage["support_factor"] * (moved - then) + bedding, moved)
    return moved


def _top_heading(line: Timeline) -> FloatArray:
    line = replace(line, day=line.day.astype(np.float32), face_m=line.face_m.astype(np.float32))
    return np.hstack(
        [curve.shape(draws, line) for curve, draws in zip(CURVES, ensemble().curve_draws, strict=True)]
    )


def _size(moved: FloatArray, line: Timeline) -> FloatArray:
    """Movement from the face on. A curve that never ends is measured to the last reading."""
    end = np.where(ensemble().has_final_value, moved[-1], moved[line.now])
    return end - moved[np.argmin(np.abs(line.days))]
