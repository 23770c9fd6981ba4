"""How well each member of the ensemble explains one point's readings.

    reading = offset + size·shape + drift + scatter

Scatter is independent survey noise. Drift is a random walk that runs as fast as the ground is working: it
stands for correlated survey error and for all that the curves leave out. The offset is the error of the
zero reading. Offset and size are integrated out; scatter and drift are tried on a grid.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from monitor.analysis.data import Section, Series
from monitor.analysis.ensemble import ensemble, shapes
from monitor.analysis.face import Excavation, excavation
from monitor.analysis.screening import thinned
from monitor.analysis.timeline import HORIZON_ROW, Timeline, timeline
from monitor.mechanics import FloatArray

DRIFT_SHARES = np.array([0.012, 0.035, 0.09, 0.2, 0.45])  # of the section's movement, over its whole life
SCATTER_STEPS = np.array([-1.2, 0, 1.2])
LEAST_SIZE_MM = 2.0
PLAUSIBLE_GAP = 2.5  # in log likelihood
PLAUSIBLE_MEMBERS = 50  # kept within that gap of the best
CLEAN_MEMBERS, CLEAN_READINGS = 5, 15  # fewer, for a long series that follows a curve closely


@dataclass(frozen=True)
class Projection:
    """Combinations of the readings in which the offset cancels, and drift and scatter are uncorrelated."""

    basis: FloatArray
    drift_variance: FloatArray
    shapes: FloatArray  # each member, scaled to move by one from the first reading to the end
    squares: FloatArray
    progress: FloatArray  # the ground's clock at each reading
    ticks: FloatArray  # how far the drift walked before each
    unit: FloatArray  # each member's own movement from the first reading to the end
    at_last: FloatArray
    share_to_come: FloatArray


@dataclass(frozen=True)
class PointEvidence:
    """Two-dimensional arrays have a row for each cell of the noise grid, and a column for each member."""

    series: Series
    time_d: FloatArray  # the readings as fitted: blunders left out, long series thinned
    value_mm: FloatArray
    seen: Projection
    likelihood: FloatArray
    size_mm: FloatArray  # least-squares movement from the first reading to the end
    size_precision: FloatArray
    last_scatter: FloatArray  # turns residuals into the scatter of the last reading
    level_mm: FloatArray  # the true value at the last reading is level_mm + size·level_per_size
    level_error_mm: FloatArray
    scatter_mm: FloatArray
    drift_share: FloatArray
    scale_mm: float  # what drift_share is a share of

    def level_per_size(self, cells: int | NDArray[np.intp]) -> FloatArray:
        return self.last_scatter[cells] @ self.seen.shapes


@dataclass(frozen=True)
class SectionEvidence:
    dug: Excavation
    line: Timeline
    shapes: FloatArray
    points: tuple[PointEvidence, ...]


def weigh(section: Section) -> SectionEvidence:
    dug = excavation(section)
    fitted = [thinned(*point.clean) for point in section.points]
    line = timeline(section, dug, np.concatenate([time_d for time_d, _ in fitted]))
    moved, scales_mm = shapes(line), _scales_mm(line, fitted)

    @lru_cache(maxsize=4)  # a section's points are usually read together, and then share this work
    def projection(times: bytes, steps: bytes) -> Projection:
        return _project(line, moved, np.frombuffer(times), np.frombuffer(steps))

    points = []
    for point, (time_d, value_mm), scale_mm in zip(section.points, fitted, scales_mm.tolist(), strict=True):
        seen = projection(time_d.tobytes(), _step_allowance(point, time_d, scale_mm).tobytes())
        points.append(_weigh_point(point, time_d, value_mm, scale_mm, seen, line.support_day is not None))
    return SectionEvidence(dug, line, moved, tuple(points))


def _scales_mm(line: Timeline, fitted: list[tuple[FloatArray, FloatArray]]) -> FloatArray:
    """How far the ground may drift: the point's and the section's movement so far, scaled to a whole life."""
    reach_mm2 = np.empty(len(fitted))
    for index, (time_d, value_mm) in enumerate(fitted):
        first, last = np.interp(time_d[[0, -1]] - line.origin_d, line.days, line.progress)
        reach_mm2[index] = (value_mm.max() - value_mm.min()) ** 2 / max(last - first, 0.1)
    return np.maximum(np.sqrt((reach_mm2 + reach_mm2.mean()) / 2), LEAST_SIZE_MM)


def _step_allowance(point: Series, time_d: FloatArray, scale_mm: float) -> FloatArray:
    """Extra drift at each jump that stayed, so that one step does not bend the whole curve."""
    extra, screened = np.zeros(len(time_d)), point.screened
    for index in np.flatnonzero((screened.jump_mm != 0) & ~screened.blunder):
        node = min(int(np.searchsorted(time_d, point.time_d[index] - 1e-6)), len(time_d) - 1)
        extra[node] += (screened.jump_mm[index] / (scale_mm * DRIFT_SHARES[2])) ** 2
    return extra


@cache
def _contrasts(count: int) -> FloatArray:
    """Orthonormal rows that each sum to zero."""
    return np.linalg.qr(np.ones((count, 1)), mode="complete")[0][:, 1:].T


def _project(line: Timeline, moved: FloatArray, time_d: FloatArray, steps: FloatArray) -> Projection:
    rows = line.rows(time_d)
    first, last = rows[[0, -1]].astype(np.float32) @ moved
    end = np.where(ensemble().has_final_value, moved[-1], moved[line.now + HORIZON_ROW])
    unit, progress = np.maximum(end - first, 0.02), rows @ line.progress
    ticks = spans = np.diff(progress, prepend=0) + steps
    if line.reinforced and line.support_day and np.sum(time_d - line.origin_d > line.support_day) >= 3:
        # Ground that needed more support followed no curve before it.
        spans = np.where(time_d - line.origin_d <= line.support_day, 100 * ticks, ticks)
    walked, contrasts = np.cumsum(spans), _contrasts(len(time_d))
    variance, directions = np.linalg.eigh(contrasts @ np.minimum.outer(walked, walked) @ contrasts.T)
    basis = directions.T @ contrasts
    seen = (basis @ rows).astype(np.float32) @ moved / unit
    return Projection(
        basis, np.maximum(variance, 0), seen, seen**2, progress, ticks, unit, last, (end - last) / unit
    )


def _weigh_point(
    point: Series,
    time_d: FloatArray,
    value_mm: FloatArray,
    scale_mm: float,
    seen: Projection,
    supported: bool,
) -> PointEvidence:
    spacing = 1.25 + 2.5 / max(len(time_d), 3)
    scatter_mm = np.repeat(point.screened.noise_mm[-1] * spacing**SCATTER_STEPS, len(DRIFT_SHARES))
    drift_share = np.concatenate([DRIFT_SHARES] * len(SCATTER_STEPS))
    weights = 1 / (scatter_mm[:, None] ** 2 + (scale_mm * drift_share[:, None]) ** 2 * seen.drift_variance)
    readings = seen.basis @ value_mm
    precision = weights.astype(np.float32) @ seen.squares + (30 * scale_mm) ** -2
    match = (weights * readings).astype(np.float32) @ seen.shapes
    size_mm = match / precision
    unexplained = (weights @ readings**2 - np.log(weights).sum(axis=1)).astype(np.float32)
    # The logarithm is a prior on the size that favours no scale.
    misfit = unexplained[:, None] - match * size_mm + np.log(1 + precision * (size_mm**2 + LEAST_SIZE_MM**2))
    if supported:
        misfit[:, ~ensemble().has_final_value] += 1e6  # only later readings can show that the flow goes on
    last_scatter = scatter_mm[:, None] ** 2 * weights * seen.basis[:, -1]
    return PointEvidence(
        series=point,
        time_d=time_d,
        value_mm=value_mm,
        seen=seen,
        likelihood=_tempered(misfit, len(time_d)),
        size_mm=size_mm,
        size_precision=precision,
        last_scatter=last_scatter.astype(np.float32),
        level_mm=value_mm[-1] - last_scatter @ readings,
        level_error_mm=scatter_mm * np.sqrt(np.maximum(1 - last_scatter @ seen.basis[:, -1], 0)),
        scatter_mm=scatter_mm,
        drift_share=drift_share,
        scale_mm=scale_mm,
    )


def _tempered(misfit: FloatArray, readings: int) -> FloatArray:
    """Precise readings would crown one member that fits by luck. Soften the contest until several remain."""
    best = misfit.min(axis=0)
    lead = best - best.min()
    least_drift = misfit[:, best.argmin()].argmin() % len(DRIFT_SHARES) == 0
    kept = CLEAN_MEMBERS if least_drift and readings >= CLEAN_READINGS else PLAUSIBLE_MEMBERS
    gap = float(np.partition(lead, kept)[kept]) / 2
    softened = misfit - (best - lead * (PLAUSIBLE_GAP / max(gap, PLAUSIBLE_GAP)))
    return np.exp(-0.5 * np.minimum(softened, 60))
