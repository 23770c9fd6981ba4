"""A point's forecast as an engineer asks for it: values, the chance of passing the limit, and dates.

The curve comes from `back_analysis/forecast.py`, and its band from `back_analysis/forecast_band.py`.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from monitor.assessment.limits import LimitInForce
from monitor.assessment.results import Forecast
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.fitted_curve import FittedCurve
from monitor.back_analysis.forecast import forecast_curve, steady_forecast_curve
from monitor.back_analysis.forecast_band import band_ends_mm, chance_of_passing
from monitor.measurements.rates import WEEK_D, stable_mm_d
from monitor.measurements.sections import Section, Series
from monitor.measurements.stability import RecentRates
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds

SMALL_REMAINDER_MM = 1.0  # so little movement to come never holds up a lining
# Nor does this much, radial, once it comes at under half the stable rate. Such a tail is the model's guess at
# years of creep, and would put the date months back for a section that has stopped.
SLOW_REMAINDER_MM = 5.0


def point_forecast(
    fit: SectionFit,
    point: int,
    curve: FittedCurve,
    rates: RecentRates,
    limit: LimitInForce | None,
    thresholds: Thresholds,
    advance_m_d: float | None,
) -> Forecast:
    """Return the forecast of the point at this index of the fit.

    `advance_m_d` is the rate of advance that the fit was given in place of the recent one, if any.
    """
    section, series = fit.observed.section, fit.observed.section.points[point]
    if rates.steady_mm_d is None:
        ahead = forecast_curve(fit, point, curve, rates.lasting_mm_d)
    else:
        ahead = steady_forecast_curve(curve, section.last_d - curve.time_d[-1], rates.steady_mm_d)
    ends_mm, days = band_ends_mm(ahead.band, curve), len(ahead.ahead_d)

    chance = passes_d = None
    if limit:
        has_passed = abs(curve.read_mm[-1]) >= limit.final_mm
        chance = 1.0 if has_passed else round(chance_of_passing(ahead.band, limit.final_mm), 3)
        passes_d = _first_crossing_d(np.abs(ends_mm[1, :days]) - limit.final_mm, ahead.ahead_d)
    dates = _LiningDates(None, None, say("{point} is not slowing.", point=series.name))
    latest_d = None
    if ahead.has_final:
        dates_along = partial(_lining_dates, section, series, ahead.ahead_d, curve, rates, thresholds)
        dates = dates_along(ends_mm[1])
        latest_d = dates.ready_d and dates_along(ends_mm[0 if curve.is_opening else 2]).ready_d
    settles_d, ready_d = dates.settles_d, dates.ready_d

    if advance_m_d is None:
        advance_m_d = fit.observed.excavation.face.advance_after_m_d
    low_mm, middle_mm, high_mm = ends_mm.round(2).tolist()
    return Forecast(
        final_mm=Interval(middle_mm[-1], low_mm[-1], high_mm[-1]) if ahead.has_final else None,
        start_d=section.last_d,
        ahead_d=ahead.ahead_d.tolist(),
        middle_mm=middle_mm[:days],
        low_mm=low_mm[:days],
        high_mm=high_mm[:days],
        scatter_mm=round(curve.noise_mm, 3),
        curve_weights={
            f"nishihara_{posterior.profile}": round(probability, 2) for probability, posterior in fit.profiles
        },
        advance_m_d=round(advance_m_d, 2),
        chance_of_passing=chance,
        passes_d=None if passes_d is None else section.last_d + passes_d,
        settles_d=None if settles_d is None else section.last_d + settles_d,
        lining_ready_d=None if ready_d is None else section.last_d + ready_d,
        lining_latest_d=None if latest_d is None else section.last_d + latest_d,
        lining_condition=None if ready_d == 0 else dates.condition,
    )


class _LiningDates(NamedTuple):
    """The days until a point settles and until it is ready for the lining, and what holds it until then."""

    settles_d: float | None
    ready_d: float | None
    condition: Phrase


def _lining_dates(
    section: Section,
    series: Series,
    ahead_d: FloatArray,
    curve: FittedCurve,
    rates: RecentRates,
    thresholds: Thresholds,
    path_mm: FloatArray,
) -> _LiningDates:
    """Return the dates of a point that follows a path, whose last entry is its final value."""
    point, stable_rate_mm_d = series.name, stable_mm_d(series.kind, thresholds)
    too_fast = say("{point} is not yet slower than {rate:g} mm/d.", point=point, rate=stable_rate_mm_d)
    settles_d = _settling_d(path_mm, ahead_d, rates, stable_rate_mm_d)
    if settles_d is None or _unexplained_rate_mm_d(curve, rates) >= stable_rate_mm_d:
        goes_on = say(
            "{point} has lately moved faster than {rate:g} mm/d, and it is not known for how long.",
            point=point,
            rate=stable_rate_mm_d,
        )
        return _LiningDates(None, None, goes_on)
    slow_d = settles_d + _weekly_mean_lag_d(rates, stable_rate_mm_d)
    slow_remainder_mm, share = SLOW_REMAINDER_MM * section.radial_factor(series), thresholds.lining_share
    reached_d = _share_reached_d(path_mm, ahead_d, share, slow_remainder_mm, stable_rate_mm_d)
    if reached_d is None or reached_d > slow_d:
        too_little = say(
            "{point} is forecast to move {further:.1f} mm more, which is over {rest:.0%} of its final value.",
            point=point,
            further=abs(path_mm[-1] - path_mm[0]),
            rest=1 - share,
        )
        return _LiningDates(settles_d, reached_d, too_little)
    unproven = say(
        "{point} has not yet been read slower than {rate:g} mm/d for a week.",
        point=point,
        rate=stable_rate_mm_d,
    )
    return _LiningDates(settles_d, slow_d, too_fast if settles_d else unproven)


def _unexplained_rate_mm_d(curve: FittedCurve, rates: RecentRates) -> float:
    """Return how fast the point moves in ways that the terms miss. From the stable rate, it gets no dates."""
    drift_mm_d = (abs(curve.recent_drift_mm) - curve.noise_mm) / max(curve.recent_d, WEEK_D)
    return max(drift_mm_d, abs(rates.lasting_mm_d))


def _first_crossing_d(excess_mm: FloatArray, ahead_d: FloatArray) -> float | None:
    """Return the day on which `excess_mm` first reaches zero from below, or None if it never does."""
    reached = int((excess_mm >= 0).argmax())
    if excess_mm[reached] < 0:
        return None
    across = slice(reached - 1, reached + 1)
    return float(np.interp(0, excess_mm[across], ahead_d[across])) if reached else 0.0


def _settling_d(
    middle_mm: FloatArray, ahead_d: FloatArray, rates: RecentRates, stable_rate_mm_d: float
) -> float | None:
    """Return the day from which the forecast rate stays under the stable rate, or None if none is in view."""
    rates_mm_d = np.abs(middle_mm[1:-1] - middle_mm[:-2]) / (ahead_d[1:] - ahead_d[:-1])
    moving = (rates_mm_d >= stable_rate_mm_d).nonzero()[0]
    if len(moving):
        return None if moving[-1] == len(rates_mm_d) - 1 else float(ahead_d[moving[-1] + 1])
    # The curve may have taken new movement for a step, and no reading has shown it to be over.
    return None if rates.exceeds_stable_rate else 0.0


def _share_reached_d(
    middle_mm: FloatArray,
    ahead_d: FloatArray,
    share: float,
    slow_remainder_mm: float,
    stable_rate_mm_d: float,
) -> float | None:
    """Return the day on which a share of the final value is reached, or only a small remainder is left."""
    remainder_mm = max((1 - share) * abs(middle_mm[-1]), SMALL_REMAINDER_MM)
    is_slow = np.abs(np.gradient(middle_mm[:-1], ahead_d)) < stable_rate_mm_d / 2
    allowed_mm = np.maximum(remainder_mm, slow_remainder_mm * is_slow)
    return _first_crossing_d(allowed_mm - np.abs(middle_mm[-1] - middle_mm[:-1]), ahead_d)


def _weekly_mean_lag_d(rates: RecentRates, stable_rate_mm_d: float) -> float:
    """Return how long after settling the week's mean rate is stable too.

    That mean lags the rate by half a week. So only readings can show a point to be ready today.
    """
    is_stable = rates.week_mm_d is not None and abs(rates.week_mm_d) < stable_rate_mm_d
    return 0.0 if is_stable else WEEK_D / 2
