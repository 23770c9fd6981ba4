"""Possible futures of one point: the evidence and the expectation combined into equally likely paths."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from monitor.analysis.ensemble import even_sample
from monitor.analysis.evidence import PointEvidence, drift_clock
from monitor.analysis.learning import Expectation
from monitor.analysis.timeline import AHEAD_D, HORIZON_ROW, Timeline
from monitor.mechanics import FloatArray

PATHS = 512
SIZE_SCALES_MM = np.array([2.0, 7.0, 25.0, 90.0, 320.0, 1200.0])
SIZE_SCALE_WEIGHTS = np.array([0.2, 0.25, 0.25, 0.15, 0.1, 0.05])
SIZE_LIKENESS = 0.3  # neighbouring sections differ by at least this share
SIZE_TRUST = 0.8
OWN_WEIGHT = 1.0
FUTURE_DRIFT = 1.0
REMAINDER_SPREAD = 1.5


@dataclass(frozen=True)
class Posterior:
    member: NDArray[np.intp]
    size_mm: FloatArray  # the factor on the member's shape
    level_mm: FloatArray  # the true value at the last reading
    drift_share: FloatArray
    scatter_mm: float


@cache
def _chance() -> dict[str, FloatArray]:
    """Fixed draws, so that the same readings always give the same forecast."""
    uniform = even_sample(PATHS, 5)
    normal = {name: ndtri(row) for name, row in zip(("size", "level", "remainder"), uniform, strict=False)}
    return normal | {"drift": stdtrit(5, uniform[3]), "start": uniform[4]}


def _resample(weights: FloatArray) -> NDArray[np.intp]:
    total = np.cumsum(weights, dtype=float)
    return np.searchsorted(total, (np.arange(PATHS) + 0.5) / PATHS * total[-1])


def posterior(point: PointEvidence, expected: Expectation) -> Posterior:
    weights = np.exp(np.maximum(OWN_WEIGHT * point.log_likelihood, -60)) * expected.member.astype(np.float32)
    weights *= expected.cell[:, None].astype(np.float32)
    cell, member = np.divmod(_resample(weights.ravel()), weights.shape[1])
    fitted_mm, variance = (
        point.size_mm[cell, member][:, None],
        1 / point.size_precision[cell, member][:, None],
    )

    # The evidence assumed a prior on the size with no scale. Exchange it for the one that was learnt.
    centre_mm, spread_mm, share = _size_prior(expected)
    total = variance + spread_mm**2
    support = share * np.exp(-np.minimum((fitted_mm - centre_mm) ** 2 / (2 * total), 200)) / np.sqrt(total)
    path, part = np.divmod(_resample((support * np.sqrt(fitted_mm**2 + variance + 4)).ravel()), len(share))
    cell, member = cell[path], member[path]
    pull = (variance / total)[path, part]
    size_mm = (1 - pull) * fitted_mm[path, 0] + pull * centre_mm[part]
    size_mm += np.sqrt(pull) * spread_mm[part] * _chance()["size"]
    level_mm = point.level_mm[cell] + size_mm * point.level_per_size[cell, member]
    level_mm += point.level_error_mm[cell] * _chance()["level"]
    scatter_mm = float(point.scatter_mm[cell].mean())
    return Posterior(member, size_mm / point.unit[member], level_mm, point.drift_share[cell], scatter_mm)


def _size_prior(expected: Expectation) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A mixture of normals: one at what similar points moved, and a ladder of scales for the unforeseen."""
    centre_mm, spread_mm, share = 0.5 * SIZE_SCALES_MM, SIZE_SCALES_MM, SIZE_SCALE_WEIGHTS
    if not len(expected.sizes_mm):
        return centre_mm, spread_mm, share
    floor_mm2 = (
        SIZE_LIKENESS * np.average(np.abs(expected.sizes_mm), weights=expected.size_weights)
    ) ** 2 + 0.25
    weights = expected.size_weights * floor_mm2 / (floor_mm2 + expected.size_errors_mm**2)
    mean_mm = np.average(expected.sizes_mm, weights=weights)
    scatter_mm2 = np.average((expected.sizes_mm - mean_mm) ** 2, weights=weights)
    learnt_mm = np.sqrt((scatter_mm2 + floor_mm2) * (1 + 0.5 / weights.sum()))
    return (
        np.append(centre_mm, mean_mm),
        np.append(spread_mm, learnt_mm),
        np.append((1 - SIZE_TRUST) * share, SIZE_TRUST),
    )


def paths_mm(
    point: PointEvidence, drawn: Posterior, line: Timeline, moved: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """From the section's last reading on, a row a day: the smooth curves, and the same with their drift."""
    to_come_mm = drawn.size_mm * (moved[line.now :, drawn.member] - point.at_last[drawn.member])
    clock = drift_clock(line)
    walked = np.maximum(clock[line.now :] - np.interp(point.time_d[-1] - line.origin_d, line.days, clock), 0)
    drift_mm = (
        FUTURE_DRIFT * point.scale_mm * drawn.drift_share * _chance()["drift"] * np.sqrt(walked)[:, None]
    )
    # Ground that has strayed from the curves so far may stray from their remainder too.
    stretch = np.exp(REMAINDER_SPREAD * drawn.drift_share * _chance()["remainder"])
    return drawn.level_mm + to_come_mm, drawn.level_mm + to_come_mm * stretch + drift_mm


def unslowed_paths_mm(point: PointEvidence, drawn: Posterior, rate_mm_d: float) -> FloatArray:
    """Up to the horizon, for ground that is not slowing: its rate may halve, hold, or double in a month."""
    ahead_d = AHEAD_D[: HORIZON_ROW + 1, None]
    change = np.exp(_chance()["remainder"] * (0.15 + 0.3 * np.sqrt(ahead_d / ahead_d[-1])))
    return point.value_mm[-1] + drawn.scatter_mm * _chance()["level"] + rate_mm_d * ahead_d * change
