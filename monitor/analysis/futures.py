"""Possible futures of one point: a row for each day of `AHEAD_D` and one for the end; a column a draw."""

from dataclasses import dataclass

import numpy as np

from monitor.analysis.ensemble import ensemble
from monitor.analysis.evidence import PointEvidence
from monitor.analysis.posterior import Posterior, chance
from monitor.analysis.precedent import Precedent
from monitor.analysis.timeline import AHEAD_D, HORIZON_ROW, Timeline
from monitor.mechanics import FloatArray

REMAINDER_SPREAD = 0.7  # log spread of the remainder, for each unit of drift share
TAIL_SCALE = 0.9  # of the heavy-tailed future drift, against the normal drift that was fitted
FOLLOWS_CURVES = 0.05  # the drift share at which a precedent has half its say
UNLIKENESS = 0.5  # how fast a precedent fades as this point departs from the earlier ones
SHOWN_SPREAD = 0.8  # the share of the earlier points' variance that this point's readings leave unexplained
FEWEST_ENDING = 20  # draws


@dataclass(frozen=True)
class Futures:
    trend_mm: FloatArray  # the middle course, free of drift
    paths_mm: FloatArray

    @property
    def has_final(self) -> bool:
        return len(self.paths_mm) > len(AHEAD_D)


def slowing_futures(
    point: PointEvidence,
    drawn: Posterior,
    earlier: Precedent | None,
    line: Timeline,
    moved: FloatArray,
    otherwise: tuple[Timeline, FloatArray] | None = None,
) -> Futures:
    """`otherwise` is the timeline and shapes for another rate of advance.

    Where nearly every draw is a curve without end, the futures stop at the horizon.
    """
    ending = ensemble().has_final_value[drawn.member]
    endless = ending.sum() < FEWEST_ENDING
    used, days = ending | endless, slice(line.now, line.now + HORIZON_ROW + 1 if endless else None)
    member, drift_share, factor_mm = drawn.member[used], drawn.drift_share[used], drawn.factor_mm[used]
    drift_mm = TAIL_SCALE * point.scale_mm * drift_share * chance()["drift"][used]
    # Ground that has strayed from the curves so far may stray from their remainder too.
    stretched_mm = factor_mm * np.exp(REMAINDER_SPREAD * drift_share * chance()["remainder"][used])

    def to_come(line: Timeline, moved: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The middle, the paths about it, and how the movement is spread over time."""
        shape = moved[days][:, member] - point.seen.at_last[member]
        walked = np.sqrt(np.maximum(line.progress[days] - point.seen.progress[-1], 0))
        # Drift has no direction, so the middle is taken without it, and is the steadier for that.
        smooth_mm = shape * factor_mm.astype(np.float32)
        middle_mm, course = quantiles(smooth_mm, (0.5,))[0], quantiles(np.abs(smooth_mm), (0.5,))[0]
        return middle_mm, shape * stretched_mm + walked[:, None] * drift_mm - middle_mm[:, None], course

    middle_mm, about_mm, course = to_come(line, moved)
    low_mm, high_mm = quantiles(about_mm[-1:], (0.16, 0.84))[:, 0].tolist()
    own_mm, whole = float(middle_mm[-1]), max(course[-1], 1e-12)
    added_mm, widening = own_mm, 1.0
    if earlier and not endless and high_mm > low_mm:
        added_mm, widening = _with_precedent(
            own_mm, (high_mm - low_mm) / 2, float(drift_share.mean()), earlier
        )
    if otherwise:
        middle_mm, about_mm, course = to_come(*otherwise)
    course, level_mm = course / whole, drawn.level_mm[used]
    middle_mm = middle_mm + (added_mm - own_mm) * course
    paths_mm = level_mm + middle_mm[:, None] + about_mm * (1 + (widening - 1) * course[:, None])
    return Futures(level_mm.mean() + middle_mm, paths_mm)


def _with_precedent(
    own_mm: float, own_error_mm: float, drift_share: float, earlier: Precedent
) -> tuple[float, float]:
    """The movement still to come, and the factor on its band. Each source counts as it is precise."""
    theirs_mm2 = earlier.spread_mm**2 + earlier.error_mm**2
    doubt_mm2 = (UNLIKENESS * earlier.unlikeness * own_mm) ** 2
    trust = own_error_mm**2 / (own_error_mm**2 + theirs_mm2 / 2 + doubt_mm2)
    trust *= drift_share**2 / (drift_share**2 + FOLLOWS_CURVES**2)
    # The band, too, moves towards how much the earlier sections really differed.
    shown_mm2 = SHOWN_SPREAD * theirs_mm2 + doubt_mm2 + (earlier.added_mm - own_mm) ** 2 / 4
    return own_mm + trust * (earlier.added_mm - own_mm), (
        1 - trust + trust * shown_mm2 / own_error_mm**2
    ) ** 0.5


def unslowed_futures(point: PointEvidence, drawn: Posterior, rate_mm_d: float) -> Futures:
    """Up to the horizon, for ground that is not slowing: its rate may halve, hold, or double in a month."""
    ahead_d = AHEAD_D[: HORIZON_ROW + 1, None]
    change = np.exp(chance()["remainder"] * (0.15 + 0.3 * np.sqrt(ahead_d / ahead_d[-1])))
    level_mm = point.value_mm[-1] + drawn.scatter_mm * chance()["level"]
    return Futures(point.value_mm[-1] + rate_mm_d * ahead_d[:, 0], level_mm + rate_mm_d * ahead_d * change)


def quantiles(paths: FloatArray, shares: tuple[float, ...]) -> FloatArray:
    return np.sort(paths, axis=1)[:, [round(share * (paths.shape[1] - 1)) for share in shares]].T
