"""The evidence and the expectation for one point, combined into equally likely draws."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from monitor.analysis.evidence import LEAST_SIZE_MM, PointEvidence
from monitor.analysis.learning import Expectation
from monitor.analysis.priors import even_sample, normal_scores
from monitor.mechanics import FloatArray

DRAWS = 400
SIZE_SCALES_MM = np.array([2.0, 7.0, 25.0, 90.0, 320.0, 1200.0])
SIZE_SCALE_WEIGHTS = np.array([0.2, 0.25, 0.25, 0.15, 0.1, 0.05])
SIZE_LIKENESS = 0.3  # neighbouring sections differ by at least this share
SIZE_TRUST = 0.5  # the chance that a point is of its neighbours' size
DESIGN_TRUST, DESIGN_SPREAD = 0.6, 0.4
_STRATA = (np.arange(DRAWS) + 0.5) / DRAWS


@dataclass(frozen=True)
class Posterior:
    member: NDArray[np.intp]
    factor_mm: FloatArray  # on the member's shape
    level_mm: FloatArray  # the true value at the last reading
    drift_share: FloatArray
    scatter_mm: float


@cache
def chance() -> dict[str, FloatArray]:
    """Fixed standard draws, so that the same readings always give the same forecast."""
    uniform = even_sample(DRAWS, 4)
    normal = dict(zip(("size", "level", "remainder"), map(normal_scores, uniform), strict=False))
    # Student's t with four degrees of freedom, whose quantile has a closed form.
    root = np.sqrt(4 * uniform[3] * (1 - uniform[3]))
    return normal | {"drift": np.sign(uniform[3] - 0.5) * 2 * np.sqrt(np.cos(np.arccos(root) / 3) / root - 1)}


def _resample(weights: FloatArray) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Rows and columns, drawn in proportion to their weights."""
    total = np.cumsum(weights, dtype=float)
    return np.divmod(np.searchsorted(total, _STRATA * total[-1]), weights.shape[1])


def posterior(point: PointEvidence, expected: Expectation, designed_mm: float | None = None) -> Posterior:
    by_cell = (point.likelihood @ expected.member) * expected.cell
    cells = np.flatnonzero(by_cell >= by_cell.max() / DRAWS)
    weights = point.likelihood[cells] * expected.member * expected.cell[cells, None].astype(np.float32)
    row, member = _resample(weights)
    cell = cells[row]
    fitted_mm, variance = (
        point.size_mm[cell, member][:, None],
        1 / point.size_precision[cell, member][:, None],
    )

    # The evidence assumed a prior on the size that favours no scale. Exchange it for the one learnt.
    centre_mm, spread_mm, share = _size_prior(expected)
    if designed_mm is not None:
        # The design speaks for a zone's first sections, and gives way as like ground is measured.
        trust = DESIGN_TRUST / (1 + sum(weight**2 for weight, _ in expected.alike))
        centre_mm, spread_mm = (
            np.append(centre_mm, designed_mm),
            np.append(spread_mm, DESIGN_SPREAD * designed_mm + 1),
        )
        share = np.append((1 - trust) * share, trust)
    total = variance + spread_mm**2
    support = share * np.exp(-np.minimum((fitted_mm - centre_mm) ** 2 / (2 * total), 200)) / np.sqrt(total)
    draw, part = _resample(support * np.sqrt(fitted_mm**2 + variance + LEAST_SIZE_MM**2))
    row, cell, member = row[draw], cell[draw], member[draw]
    pull = variance[draw, 0] / total[draw, part]
    size_mm = (1 - pull) * fitted_mm[draw, 0] + pull * centre_mm[part]
    size_mm += np.sqrt(pull) * spread_mm[part] * chance()["size"]
    level_mm = point.level_mm[cell] + size_mm * point.level_per_size(cells)[row, member]
    level_mm += point.level_error_mm[cell] * chance()["level"]
    scatter_mm = float(point.scatter_mm[cell].sum()) / DRAWS
    return Posterior(member, size_mm / point.seen.unit[member], level_mm, point.drift_share[cell], scatter_mm)


def _size_prior(expected: Expectation) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A mixture of normals: one at what similar points moved, and a ladder of scales for the unforeseen."""
    centre_mm, spread_mm, share = 0.5 * SIZE_SCALES_MM, SIZE_SCALES_MM, SIZE_SCALE_WEIGHTS
    if not expected.alike:
        return centre_mm, spread_mm, share
    weights, sizes_mm, errors_mm = np.array(
        [(w, one.size_mm, one.size_error_mm) for w, one in expected.alike]
    ).T
    least_mm2 = (SIZE_LIKENESS * weights @ np.abs(sizes_mm) / weights.sum()) ** 2 + 0.25
    weights = weights * least_mm2 / (least_mm2 + errors_mm**2)
    count = weights.sum()
    mean_mm = weights @ sizes_mm / count
    learnt_mm = np.sqrt((weights @ (sizes_mm - mean_mm) ** 2 / count + least_mm2) * (1 + 0.5 / count))
    return (
        np.append(centre_mm, mean_mm),
        np.append(spread_mm, learnt_mm),
        np.append((1 - SIZE_TRUST) * share, SIZE_TRUST),
    )
