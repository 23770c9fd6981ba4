"""From a point's projected curve to the figures that an engineer asks for: band, chance and dates."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.assessment.results import Forecast
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.forecast import RECENT_D, FittedCurve, Projection
from monitor.measurements.pace import Pace
from monitor.mechanics import FloatArray

SMALL_REMAINDER_MM = 1.0  # so little to come never holds up a lining
CLEAR_MOVEMENT, LEAST_RETREAT = 8, 3  # in units of the survey noise
ONE_WAY_SHARE = 0.15  # a point that has never given back more of its movement than this moves one way


@dataclass(frozen=True)
class Criteria:
    """What a point's forecast is judged by."""

    allowable_mm: float | None
    stable_mm_d: float
    lining_share: float
    pace: Pace


def outlook(
    curve: FittedCurve,
    ahead: Projection,
    criteria: Criteria,
    start_d: float,
    advance_m_d: float,
    curve_weights: dict[str, float],
) -> Forecast:
    """Return a point's forecast. `start_d` is the section's last reading."""
    band_mm, days = _no_retreat(curve, ahead.band_mm), len(ahead.ahead_d)
    low_mm, middle_mm, high_mm = band_mm.round(2).tolist()
    chance = passes_d = settles_d = ready_d = None
    if criteria.allowable_mm is not None:
        chance = (
            1.0 if abs(curve.read_mm[-1]) >= criteria.allowable_mm else _chance(ahead, criteria.allowable_mm)
        )
        passes_d = _first_day(np.abs(band_mm[1, :days]) - criteria.allowable_mm, ahead.ahead_d)
    if ahead.has_final and _follows_its_terms(curve, criteria):
        settles_d = _settling_day(band_mm[1], ahead.ahead_d, criteria)
        ready_d = _lining_day(band_mm[1], ahead.ahead_d, settles_d, criteria)
    return Forecast(
        final_mm=Interval(middle_mm[-1], low_mm[-1], high_mm[-1]) if ahead.has_final else None,
        start_d=start_d,
        ahead_d=ahead.ahead_d.tolist(),
        middle_mm=middle_mm[:days],
        low_mm=low_mm[:days],
        high_mm=high_mm[:days],
        scatter_mm=round(curve.noise_mm, 3),
        curve_weights=curve_weights,
        advance_m_d=round(advance_m_d, 2),
        chance_of_passing=None if chance is None else round(chance, 3),
        passes_d=None if passes_d is None else start_d + passes_d,
        settles_d=None if settles_d is None else start_d + settles_d,
        lining_ready_d=None if ready_d is None else start_d + ready_d,
    )


def _follows_its_terms(curve: FittedCurve, criteria: Criteria) -> bool:
    """The curve's dates mean nothing while the point moves in a way that its terms do not explain."""
    drift_mm_d = (abs(curve.recent_drift_mm) - curve.noise_mm) / max(curve.recent_d, RECENT_D)
    return max(drift_mm_d, abs(criteria.pace.lasting_mm_d)) < criteria.stable_mm_d


def _no_retreat(curve: FittedCurve, band_mm: FloatArray) -> FloatArray:
    """Ground that has moved one way is not forecast to give back more than it has ever done, noise aside."""
    sign = -1 if curve.opens else 1
    onward_mm = sign * curve.read_mm
    moved_mm, retreat_mm = onward_mm[-1] - onward_mm[0], (np.maximum.accumulate(onward_mm) - onward_mm).max()
    if moved_mm < CLEAR_MOVEMENT * curve.noise_mm or retreat_mm > ONE_WAY_SHARE * moved_mm:
        return band_mm
    least_slack_mm = LEAST_RETREAT * curve.noise_mm
    slack_mm = np.array([[max(retreat_mm, least_slack_mm)], [min(retreat_mm, curve.noise_mm)], [0.0]])
    return sign * np.maximum(sign * band_mm[::sign], onward_mm[-1] - slack_mm)[::sign]


def _chance(ahead: Projection, allowable_mm: float) -> float:
    """Return the highest chance, on any day, that the point is beyond its limit in either direction."""

    def beyond(margin_mm: FloatArray, towards_mm: FloatArray, away_mm: FloatArray) -> float:
        return math.erfc((margin_mm / np.where(margin_mm > 0, towards_mm, away_mm)).min() / math.sqrt(2)) / 2

    closing = beyond(allowable_mm - ahead.middle_mm, ahead.above_mm, ahead.below_mm)
    return min(closing + beyond(allowable_mm + ahead.middle_mm, ahead.below_mm, ahead.above_mm), 1.0)


def _first_day(excess: FloatArray, ahead_d: FloatArray) -> float | None:
    """Return when `excess` first reaches zero from below."""
    reached = int((excess >= 0).argmax())
    if excess[reached] < 0:
        return None
    across = slice(reached - 1, reached + 1)
    return float(np.interp(0, excess[across], ahead_d[across])) if reached else 0.0


def _settling_day(middle_mm: FloatArray, ahead_d: FloatArray, criteria: Criteria) -> float | None:
    """Return the day from which the rate stays under the stable rate."""
    rates_mm_d = np.abs(middle_mm[1:-1] - middle_mm[:-2]) / (ahead_d[1:] - ahead_d[:-1])
    moving = (rates_mm_d >= criteria.stable_mm_d).nonzero()[0]
    if len(moving):
        return None if moving[-1] == len(rates_mm_d) - 1 else float(ahead_d[moving[-1] + 1])
    # The curve may have taken new movement for a step, and no reading has shown it to be over.
    return None if criteria.pace.still_moving else 0.0


def _lining_day(
    middle_mm: FloatArray, ahead_d: FloatArray, settles_d: float | None, criteria: Criteria
) -> float | None:
    """Return when the week's mean rate is under the stable rate and most of the final value is reached."""
    allowed_mm = max((1 - criteria.lining_share) * abs(middle_mm[-1]), SMALL_REMAINDER_MM)
    reached_d = _first_day(allowed_mm - np.abs(middle_mm[-1] - middle_mm[:-1]), ahead_d)
    if reached_d is None or settles_d is None:
        return None
    measured_calm = (
        criteria.pace.week_mm_d is not None and abs(criteria.pace.week_mm_d) < criteria.stable_mm_d
    )
    # A week's mean trails the rate by half a week, and only readings can show a section ready today.
    return max(reached_d, settles_d if measured_calm else settles_d + 3.5)
