"""From a point's possible futures to the figures that an engineer asks for."""

from dataclasses import dataclass

import numpy as np

from monitor.analysis.curves import CURVES
from monitor.analysis.ensemble import ensemble
from monitor.analysis.evidence import PointEvidence
from monitor.analysis.futures import Futures, quantiles
from monitor.analysis.posterior import Posterior
from monitor.analysis.results import Forecast, Interval, rounded
from monitor.analysis.timeline import AHEAD_D
from monitor.mechanics import FloatArray

SMALL_REMAINDER_MM = 1.0
FAST = 5  # times the stable rate


@dataclass(frozen=True)
class Criteria:
    allowable_mm: float | None
    stable_mm_d: float
    lining_share: float
    week_rate_mm_d: float | None  # measured; None before a week has passed


def forecast(
    point: PointEvidence,
    drawn: Posterior,
    futures: Futures,
    criteria: Criteria,
    start_d: float,
    advance_m_d: float,
) -> Forecast:
    possible_mm, trend_mm, has_final = futures.paths_mm, futures.trend_mm, futures.has_final
    ahead_d = AHEAD_D[: len(possible_mm)]
    band_mm = np.sort([trend_mm, *quantiles(possible_mm, (0.05, 0.95))], axis=0)
    band_mm = _no_retreat(point, drawn.scatter_mm, band_mm)
    low_mm, middle_mm, high_mm = np.round(band_mm, 2).tolist()

    chance = passes_d = settles_d = ready_d = None
    if criteria.allowable_mm is not None:
        chance = float((np.abs(possible_mm).max(axis=0) >= criteria.allowable_mm).mean())
        passes_d = _first_day(np.abs(band_mm[1, : len(ahead_d)]) - criteria.allowable_mm, ahead_d)
    if has_final:
        settles_d = _settling_day(trend_mm, criteria)
        fast = abs(criteria.week_rate_mm_d or 0) >= FAST * criteria.stable_mm_d
        if fast and settles_d is not None and settles_d < 1:
            settles_d = None  # the curves took a jump for a step, and no reading has shown it to be over
        ready_d = _lining_day(trend_mm, settles_d, criteria)
    weights = np.bincount(ensemble().curve_index[drawn.member], minlength=len(CURVES)) / len(drawn.member)
    return Forecast(
        final_mm=Interval(middle_mm[-1], low_mm[-1], high_mm[-1]) if has_final else None,
        start_d=start_d,
        ahead_d=ahead_d.tolist(),
        middle_mm=middle_mm[: len(ahead_d)],
        low_mm=low_mm[: len(ahead_d)],
        high_mm=high_mm[: len(ahead_d)],
        scatter_mm=round(drawn.scatter_mm, 3),
        curve_weights={c.name: w for c, w in zip(CURVES, rounded(weights), strict=True) if w},
        advance_m_d=round(advance_m_d, 2),
        chance_of_passing=None if chance is None else round(chance, 3),
        passes_d=None if passes_d is None else start_d + passes_d,
        settles_d=None if settles_d is None else start_d + settles_d,
        lining_ready_d=None if ready_d is None else start_d + ready_d,
    )


def _no_retreat(point: PointEvidence, scatter_mm: float, band_mm: FloatArray) -> FloatArray:
    """Ground that has only ever moved one way is not forecast to give any of it back, noise aside."""
    sign = np.sign(point.value_mm[-1] - point.value_mm[0])
    onward_mm = sign * point.value_mm
    retreat_mm = (np.maximum.accumulate(onward_mm) - onward_mm).max()
    if retreat_mm > 3 * scatter_mm or onward_mm[-1] - onward_mm[0] < 8 * scatter_mm:
        return band_mm
    slack_mm = np.array([[3.0], [min(retreat_mm / scatter_mm, 1.0)], [0.0]]) * scatter_mm
    order = slice(None, None, int(sign))
    return sign * np.maximum(sign * band_mm[order], onward_mm[-1] - slack_mm)[order]


def _first_day(excess: FloatArray, ahead_d: FloatArray) -> float | None:
    """When `excess` first reaches zero from below."""
    reached = int(np.argmax(excess >= 0))
    if excess[reached] < 0:
        return None
    return (
        float(np.interp(0, excess[reached - 1 : reached + 1], ahead_d[reached - 1 : reached + 1]))
        if reached
        else 0.0
    )


def _settling_day(trend_mm: FloatArray, criteria: Criteria) -> float | None:
    """From when the rate stays under the stable rate."""
    rates_mm_d = np.abs(np.diff(trend_mm[:-1])) / np.diff(AHEAD_D)
    moving = np.flatnonzero(rates_mm_d >= criteria.stable_mm_d)
    if not len(moving):
        return 0.0
    return None if moving[-1] == len(rates_mm_d) - 1 else float(AHEAD_D[moving[-1] + 1])


def _lining_day(trend_mm: FloatArray, settles_d: float | None, criteria: Criteria) -> float | None:
    """When the week's mean rate is under the stable rate and most of the final value is reached."""
    allowed_mm = max((1 - criteria.lining_share) * abs(trend_mm[-1]), SMALL_REMAINDER_MM)
    reached_d = _first_day(allowed_mm - np.abs(trend_mm[-1] - trend_mm[:-1]), AHEAD_D)
    if reached_d is None or settles_d is None:
        return None
    measured_calm = (
        criteria.week_rate_mm_d is not None and abs(criteria.week_rate_mm_d) < criteria.stable_mm_d
    )
    # A week's mean trails the rate by half a week, and only readings can show a section ready today.
    return max(reached_d, settles_d if measured_calm else settles_d + 3.5)
