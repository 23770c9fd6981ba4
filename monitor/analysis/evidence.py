"""How well each member of the ensemble explains one point's readings.

    reading = offset + size·shape + drift + scatter

Scatter is independent survey noise. Drift is a random walk that runs as fast as the ground is working: it
stands for correlated survey error and for all that the curves leave out. The offset is the error of the
zero reading. Offset and size are integrated out; scatter and drift are tried on a grid.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.linalg import helmert

from monitor.analysis.data import Section, Series
from monitor.analysis.ensemble import ensemble, shapes
from monitor.analysis.face import Excavation, excavation
from monitor.analysis.screening import Screened, screen, thinned
from monitor.analysis.timeline import HORIZON_ROW, Timeline, timeline
from monitor.mechanics import FloatArray

DRIFT_SHARES = np.array([0.012, 0.035, 0.09, 0.2, 0.45])  # of the section's movement, over its whole life
SCATTER_STEPS = np.array([-1.5, -0.5, 0.5, 1.5])
LEAST_SIZE_MM = 2.0
PLAUSIBLE_MEMBERS = 30
PLAUSIBLE_GAP = 2.5
CLOCK_FACE_RADII = 3.0
CLOCK_TIME_D = 20.0
CLOCK_FACE_WEIGHT = 0.6


@dataclass(frozen=True)
class PointEvidence:
    """Two-dimensional arrays have a row for each noise cell and a column for each member."""

    series: Series
    screened: Screened
    time_d: FloatArray  # the readings as fitted: blunders left out, long series thinned
    value_mm: FloatArray
    step_allowance: FloatArray
    log_likelihood: FloatArray
    size_mm: FloatArray  # least-squares movement from the first reading to the end
    size_precision: FloatArray
    level_mm: FloatArray  # the true value at the last reading is level_mm + size·level_per_size
    level_per_size: FloatArray
    level_error_mm: FloatArray
    scatter_mm: FloatArray
    drift_share: FloatArray
    scale_mm: float  # what drift_share is a share of
    at_last: FloatArray  # each member's shape at the last reading
    unit: FloatArray  # each member's shape from the first reading to the end


@dataclass(frozen=True)
class SectionEvidence:
    dug: Excavation
    line: Timeline
    shapes: FloatArray
    points: tuple[PointEvidence, ...]


def drift_clock(line: Timeline) -> FloatArray:
    """Runs from 0 to 1 as the face draws away and time passes."""
    face_m, day = np.maximum(line.face_m[:, 0], 0), np.maximum(line.days, 0)
    by_face = face_m / (face_m + CLOCK_FACE_RADII * line.radius_m)
    return CLOCK_FACE_WEIGHT * by_face + (1 - CLOCK_FACE_WEIGHT) * day / (day + CLOCK_TIME_D)


def weigh(section: Section) -> SectionEvidence:
    dug = excavation(section)
    screens = [screen(point.time_d, point.value_mm) for point in section.points]
    fitted = [
        thinned(p.time_d[~s.blunder], p.value_mm[~s.blunder])
        for p, s in zip(section.points, screens, strict=True)
    ]
    line = timeline(section, dug, np.concatenate([time_d for time_d, _ in fitted]))
    moved, clock = shapes(line), drift_clock(line)
    # The movement so far, scaled up to a whole life, sets how far the ground may drift.
    reach_mm = np.array([
        np.ptp(value_mm) / max(np.ptp(np.interp(time_d - line.origin_d, line.days, clock)), 0.1) ** 0.5
        for time_d, value_mm in fitted
    ])  # fmt: skip
    scales_mm = np.maximum(np.sqrt((reach_mm**2 + np.mean(reach_mm**2)) / 2), LEAST_SIZE_MM)

    @lru_cache(maxsize=4)  # a section's points are usually read together, and then share this work
    def projection(times: bytes, steps: bytes) -> _Projection:
        return _project(line, moved, clock, np.frombuffer(times), np.frombuffer(steps))

    points = []
    for point, screened, (time_d, value_mm), scale_mm in zip(
        section.points, screens, fitted, scales_mm, strict=True
    ):
        steps = _step_allowance(point, screened, time_d, scale_mm)
        projected = projection(time_d.tobytes(), steps.tobytes())
        points.append(_weigh_point(point, screened, time_d, value_mm, float(scale_mm), projected))
    return SectionEvidence(dug, line, moved, tuple(points))


def _step_allowance(point: Series, screened: Screened, time_d: FloatArray, scale_mm: float) -> FloatArray:
    """Extra drift time at each jump that stayed, so that one step does not bend the whole curve."""
    extra = np.zeros(len(time_d))
    for index in np.flatnonzero((screened.jump_mm != 0) & ~screened.blunder):
        node = min(int(np.searchsorted(time_d, point.time_d[index] - 1e-6)), len(time_d) - 1)
        extra[node] += (screened.jump_mm[index] / (scale_mm * DRIFT_SHARES[2])) ** 2
    return extra


@dataclass(frozen=True)
class _Projection:
    """Combinations of the readings in which the offset cancels and drift and scatter are both independent."""

    step_allowance: FloatArray
    basis: FloatArray
    drift_variance: FloatArray
    shapes: FloatArray
    at_last: FloatArray
    unit: FloatArray


@cache
def _contrasts(count: int) -> FloatArray:
    return helmert(count)


def _project(
    line: Timeline, moved: FloatArray, clock: FloatArray, time_d: FloatArray, steps: FloatArray
) -> _Projection:
    rows = line.rows(time_d)
    seen = rows.astype(np.float32) @ moved
    end = np.where(ensemble().has_final_value, moved[-1], moved[line.now + HORIZON_ROW])
    unit = np.maximum(end - seen[0], 0.02)
    ticks = np.diff(rows @ clock, prepend=0)
    if line.support_day is not None and np.sum(time_d - line.origin_d > line.support_day) >= 3:
        # Ground that needed more support followed no curve before it.
        ticks = np.where(time_d - line.origin_d <= line.support_day + 1, 9 * ticks, ticks)
    walked = np.cumsum(ticks + steps)
    contrasts = _contrasts(len(time_d))
    variance, directions = np.linalg.eigh(contrasts @ np.minimum.outer(walked, walked) @ contrasts.T)
    basis = directions.T @ contrasts
    return _Projection(steps, basis, np.maximum(variance, 0), basis @ seen / unit, seen[-1], unit)


def _weigh_point(
    point: Series,
    screened: Screened,
    time_d: FloatArray,
    value_mm: FloatArray,
    scale_mm: float,
    seen: _Projection,
) -> PointEvidence:
    spacing = 1.25 + 2.5 / max(len(time_d), 3)
    scatter_mm = np.repeat(screened.noise_mm[-1] * spacing**SCATTER_STEPS, len(DRIFT_SHARES))
    drift_share = np.tile(DRIFT_SHARES, len(SCATTER_STEPS))
    weights = 1 / (scatter_mm[:, None] ** 2 + (scale_mm * drift_share[:, None]) ** 2 * seen.drift_variance)
    readings = seen.basis @ value_mm
    precision = weights @ seen.shapes**2 + (30 * scale_mm) ** -2
    match = (weights * readings) @ seen.shapes
    size_mm = match / precision
    misfit = (weights @ readings**2 - np.log(weights).sum(axis=1))[:, None] - match * size_mm
    # The last term is a prior on the size that favours no scale.
    log_likelihood = -0.5 * (misfit + np.log(1 + precision * (size_mm**2 + LEAST_SIZE_MM**2)))
    log_likelihood = _tempered(log_likelihood)
    last_scatter = scatter_mm[:, None] ** 2 * weights * seen.basis[:, -1]
    return PointEvidence(
        series=point,
        screened=screened,
        time_d=time_d,
        value_mm=value_mm,
        step_allowance=seen.step_allowance,
        log_likelihood=log_likelihood,
        size_mm=size_mm,
        size_precision=precision,
        level_mm=value_mm[-1] - last_scatter @ readings,
        level_per_size=last_scatter @ seen.shapes,
        level_error_mm=scatter_mm * np.sqrt(np.maximum(1 - last_scatter @ seen.basis[:, -1], 0)),
        scatter_mm=scatter_mm,
        drift_share=drift_share,
        scale_mm=scale_mm,
        at_last=seen.at_last,
        unit=seen.unit,
    )


def _tempered(log_likelihood: FloatArray) -> FloatArray:
    """Precise readings would crown one member that fits by luck. Soften the contest until several remain."""
    log_likelihood = (log_likelihood - log_likelihood.max()).astype(np.float32)
    best = log_likelihood.max(axis=0)
    gap = -np.partition(best, -PLAUSIBLE_MEMBERS)[-PLAUSIBLE_MEMBERS]
    return log_likelihood - best * np.float32(1 - PLAUSIBLE_GAP / max(gap, PLAUSIBLE_GAP))
