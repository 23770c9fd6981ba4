"""A fixed, evenly spread sample of curves and construction stages. The evidence only reweights it."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from monitor.analysis import priors
from monitor.analysis.curves import CURVES, Draws
from monitor.analysis.timeline import Timeline
from monitor.mechanics import FloatArray, ldp


@dataclass(frozen=True)
class Ensemble:
    curve_counts: FloatArray
    curve_starts: NDArray[np.int64]
    curve_index: NDArray[np.int64]
    has_final_value: NDArray[np.bool_]
    curve_draws: tuple[Draws, ...]
    stage_draws: Draws


@cache
def ensemble() -> Ensemble:
    counts = np.array([curve.draws for curve in CURVES])
    curve_index = np.repeat(np.arange(len(CURVES)), counts)
    uniform = priors.even_sample(len(curve_index), 11)
    curve_draws = tuple(
        {
            name: prior.drawn(row[curve_index == index])
            for row, (name, prior) in zip(uniform, curve.priors.items(), strict=False)
        }
        for index, curve in enumerate(CURVES)
    )
    stage_draws = {
        "share": priors.STAGE_SHARE.drawn(uniform[5]),
        "benched": (uniform[6] < priors.STAGE_CHANCE).astype(np.float32),
        "lag_radii": priors.STAGE_LAG_RADII.drawn(uniform[7]),
        "support_factor": np.minimum(priors.SUPPORT_FACTOR.drawn(uniform[8]), 1),
        "bedding_share": priors.BEDDING_SHARE.drawn(uniform[9]),
        "bedding_d": priors.BEDDING_D.drawn(uniform[10]),
    }
    has_final_value = np.array([curve.has_final_value for curve in CURVES])[curve_index]
    starts = np.cumsum(counts) - counts
    return Ensemble(counts.astype(np.float32), starts, curve_index, has_final_value, curve_draws, stage_draws)


def shapes(line: Timeline, fitted_on: Timeline | None = None) -> FloatArray:
    """Every member on every day of the timeline. Single precision is ample, and twice as fast.

    `fitted_on` is the timeline that the sizes were fitted on, where `line` has another future.
    """
    moved, stage = _top_heading(line), ensemble().stage_draws
    size = _size(_top_heading(fitted_on) if fitted_on else moved, line)
    length_m = priors.STAGE_LENGTH_RADII * line.radius_m
    if line.stages_m:
        weights = np.array([2.0, 1.0])[: len(line.stages_m)]  # the bench releases twice what the invert does
        released = (ldp.hoek(np.hstack(line.stages_m) / length_m) @ weights / weights.sum())[:, None]
    else:
        released = ldp.hoek((line.face_m.astype(np.float32) - stage["lag_radii"] * line.radius_m) / length_m)
        released *= stage["benched"]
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
