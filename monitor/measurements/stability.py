"""Whether a point is still moving, by its readings and the excavation alone.

The question is asked in five ways. Each guards against a different mistake, so they share no threshold but
the kind's stable rate. All rates are least-squares slopes (eq. 29) unless the table says otherwise.

| Test | Looks back | Asks | Decides |
| --- | --- | --- | --- |
| `proven_rate_mm_d` | A day and a week | How fast is it, beyond the noise? | How often to read it |
| `is_at_rest` | Two weeks | Is it under half the stable rate? | That it has settled |
| `exceeds_stable_rate` | Three days | Is it over the stable rate now? | That it cannot settle today |
| `steady_rate_mm_d` | Nine days or more | Did three periods move alike? | That it has no final value |
| `lasting_trend` | Two weeks or more | Is there a trend that may not be slowing? | What the forecast adds |

The first two take the readings as they are. The others come through `recent_rates`, which first takes out
backward jumps. The alert rules `not_slowing` and `reactivation` grade every past reading, and not only the
last, so they have tests of their own.
"""

import math
from dataclasses import dataclass

import numpy as np

from monitor.measurements import rates
from monitor.measurements.face import excavation
from monitor.measurements.rates import WEEK_D, Rate, latest_rate
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray
from monitor.settings.thresholds import Thresholds
from monitor.terms import TIME_TOLERANCE_D

LEAST_READINGS_AT_REST = 4  # fewer can lie level by chance
LAST_DAYS_D = 3  # short enough to show a movement that has just begun
LEAST_WEEK_D = 6.5  # surveys are not at the same hour each day, so this span counts as a week

# A steady rate. The window is cut into three periods.
LEAST_STEADY_WINDOW_D = 9.0  # a step or a passing bench can fill a shorter one
STEADY_WINDOW_SHARES = (0.3, 0.5, 0.9)  # of the record; the longer windows find slower creep
KEPT_RATE_SHARE = 0.9  # a period that moves this share of an earlier one has not slowed
KEPT_RATE_NOISES = 2  # and it may fall short of that by this many times the noise
LEAST_PERIOD_NOISES = 6  # each later period must move this many times the noise
LEAST_PERIOD_MM, LEAST_PERIOD_SHARE = 1, 0.05  # less, in mm or of the total, is the tail of ordinary settling
LEAST_LATEST_SHARE = 0.6  # of the steady rate; a point that is now surely slower than this has begun to slow
NEARBY_ADVANCE_SPANS = 0.2  # a face or a bench that advances this far nearby explains steady movement
UNEXPLAINED_RATE_FACTOR = 1.7  # but not a rate this many times the mean rate so far

# A lasting trend.
LEAST_LASTING_AGE_D = 21.0  # until then the face's effect hides any trend
LASTING_WINDOW_SHARE = 0.4  # of the record
LEAST_LASTING_STEPS = 4  # between readings, so that each half of the window has two
SLOWING_ERRORS, SLOWING_SHARE = 3, 0.2  # a rate has surely fallen by this many standard errors and this share


@dataclass(frozen=True)
class RecentRates:
    """What the latest readings of one point say, for its forecast and its dates."""

    steady_mm_d: float | None  # the latest rate, where the point is clearly not slowing
    lasting_mm_d: float  # a trend of weeks that is not surely slowing; otherwise 0
    week_mm_d: float | None  # None before a week has passed
    exceeds_stable_rate: bool


def recent_rates(section: Section, series: Series, thresholds: Thresholds) -> RecentRates:
    """Return a point's recent rates, without those that the face, a bench or an invert explains."""
    (time_d, value_mm), noise_mm = series.without_blunders, series.latest_noise_mm
    value_mm = value_mm - np.cumsum(series.backward_jumps_mm)  # a shifted zero must not hide the rate
    steady_mm_d = steady_rate_mm_d(time_d, value_mm, noise_mm)
    if steady_mm_d is not None and _excavation_explains(steady_mm_d, section, time_d, value_mm):
        steady_mm_d = None
    lasting, stages = lasting_trend(time_d, value_mm, noise_mm), excavation(section).stages
    if lasting and any(0 <= time_d[-1] - stage.passed_d <= lasting.span_d for stage in stages):
        lasting = None
    last_days = latest_rate(time_d, value_mm, noise_mm, LAST_DAYS_D)
    week = latest_rate(time_d, value_mm, noise_mm, WEEK_D)
    return RecentRates(
        steady_mm_d=steady_mm_d,
        lasting_mm_d=lasting.mm_d if lasting else 0.0,
        week_mm_d=week.mm_d if week and week.span_d >= LEAST_WEEK_D else None,
        exceeds_stable_rate=exceeds_stable_rate(last_days, week, rates.stable_mm_d(series.kind, thresholds)),
    )


def proven_rate_mm_d(day: Rate | None, week: Rate | None) -> float:
    """Return the larger of the last day's and the last week's speed, each less what noise could explain."""
    return max(day.beyond_noise_mm_d, week.beyond_noise_mm_d) if day and week else 0.0


def is_at_rest(time_d: FloatArray, value_mm: FloatArray, stable_mm_d: float) -> bool:
    """Return whether a point has moved at under half the stable rate for two weeks."""
    rate = latest_rate(time_d, value_mm, 0, rates.SETTLED_WINDOW_D)
    return (
        rate is not None
        and len(time_d) >= LEAST_READINGS_AT_REST
        and rate.span_d >= rates.SETTLED_WINDOW_D - TIME_TOLERANCE_D
        and abs(rate.mm_d) < stable_mm_d / 2
    )


def exceeds_stable_rate(last_days: Rate | None, week: Rate | None, stable_mm_d: float) -> bool:
    """Return whether the last days reach the stable rate, and they or their week do so beyond the noise."""
    if last_days is None or abs(last_days.mm_d) < stable_mm_d:
        return False
    return proven_rate_mm_d(last_days, week) >= stable_mm_d


def steady_rate_mm_d(time_d: FloatArray, value_mm: FloatArray, noise_mm: float) -> float | None:
    """Return the latest rate of a point that has not slowed through three periods running, or else None.

    A step moves in one period only, and ground that is settling moves less in each. The periods are tried
    at several lengths, from the last three survey intervals to most of the record.
    """
    age_d = time_d[-1] - time_d[0]
    three_surveys_d = time_d[-1] - time_d[max(len(time_d) - 4, 0)]
    for span_d in (three_surveys_d, *(share * age_d for share in STEADY_WINDOW_SHARES)):
        window_d = max(span_d, LEAST_STEADY_WINDOW_D)
        if window_d > age_d + TIME_TOLERANCE_D:
            continue
        if (rate_mm_d := _steady_rate_over(window_d, time_d, value_mm, noise_mm)) is not None:
            return rate_mm_d
    return None


def _steady_rate_over(
    window_d: float, time_d: FloatArray, value_mm: FloatArray, noise_mm: float
) -> float | None:
    """Return the rate in the last third of one window, if the point has not slowed through its thirds."""
    edges_d = time_d[-1] - window_d * np.array([1, 2 / 3, 1 / 3, 0])
    readings_so_far = time_d.searchsorted(edges_d + TIME_TOLERANCE_D, side="right").tolist()
    if len(set(readings_so_far)) < len(edges_d):
        return None  # a period has no reading, and one step across a gap would look steady
    sign = math.copysign(1, value_mm[-1] - value_mm[0])
    first_mm, second_mm, third_mm = np.diff(np.interp(edges_d, time_d, value_mm) * sign).tolist()
    slack_mm = KEPT_RATE_NOISES * noise_mm
    if not (
        third_mm >= KEPT_RATE_SHARE * max(first_mm, second_mm) - slack_mm
        and second_mm >= KEPT_RATE_SHARE * first_mm - slack_mm
        and first_mm > 0
        and min(second_mm, third_mm) > LEAST_PERIOD_NOISES * noise_mm
        and third_mm > max(LEAST_PERIOD_SHARE * np.ptp(value_mm), LEAST_PERIOD_MM)
    ):
        return None
    rate_mm_d = float(sign * 3 * third_mm / window_d)
    latest = latest_rate(time_d, value_mm, noise_mm, window_d / 6)
    if latest and latest.mm_d / rate_mm_d + 2 * latest.error_mm_d / abs(rate_mm_d) > LEAST_LATEST_SHARE:
        return max(rate_mm_d, math.copysign(latest.beyond_noise_mm_d, rate_mm_d), key=abs)
    return None


def _excavation_explains(
    steady_mm_d: float, section: Section, time_d: FloatArray, value_mm: FloatArray
) -> bool:
    """Return whether a steady rate is no more than a face or a bench causes while it draws away."""
    progress, window_d = excavation(section), time_d[-1] - np.array([LEAST_STEADY_WINDOW_D, 0])
    is_advancing_nearby = any(
        before_m < section.span_m
        and now_m > -section.radius_m
        and now_m - before_m > NEARBY_ADVANCE_SPANS * section.span_m
        for before_m, now_m in (track.at(window_d) for track in (progress.face, *progress.stages))
    )
    mean_mm_d = (value_mm[-1] - value_mm[0]) / (time_d[-1] - time_d[0])
    return is_advancing_nearby and abs(steady_mm_d) < UNEXPLAINED_RATE_FACTOR * abs(mean_mm_d)


def lasting_trend(time_d: FloatArray, value_mm: FloatArray, noise_mm: float) -> Rate | None:
    """Return the trend of the last weeks, where it stands clear of the noise and is not surely slowing.

    This is v of eq. 21. Slowing must show without the last reading too, so that one low reading cannot
    outweigh a trend.
    """
    age_d = time_d[-1] - time_d[0]
    if age_d < LEAST_LASTING_AGE_D or len(time_d) <= LEAST_LASTING_STEPS + 1:
        return None
    last_steps_d = time_d[-1] - time_d[-1 - LEAST_LASTING_STEPS]
    window_d = max(rates.SETTLED_WINDOW_D, LASTING_WINDOW_SHARE * age_d, last_steps_d)
    trend = latest_rate(time_d, value_mm, noise_mm, window_d)
    if trend is None or not trend.beyond_noise_mm_d:
        return None
    middle = min(int(time_d.searchsorted(time_d[-1] - window_d / 2 + TIME_TOLERANCE_D)), len(time_d) - 2)
    # Too low a noise would let chance pass for slowing, so the scatter of these weeks' steps can raise it.
    steps_mm = np.diff(value_mm[time_d >= time_d[-1] - trend.span_d - TIME_TOLERANCE_D])
    noise_mm = max(noise_mm, float(steps_mm.std()) / math.sqrt(2))
    earlier = latest_rate(time_d[:middle], value_mm[:middle], noise_mm, window_d / 2)
    for end in (len(time_d), len(time_d) - 1):
        later = latest_rate(time_d[middle - 1 : end], value_mm[middle - 1 : end], noise_mm, window_d)
        if earlier and later:
            fall_mm_d = (earlier.mm_d - later.mm_d) * math.copysign(1, trend.mm_d)
            error_mm_d = math.hypot(earlier.error_mm_d, later.error_mm_d)
            if fall_mm_d < max(SLOWING_ERRORS * error_mm_d, SLOWING_SHARE * abs(earlier.mm_d)):
                return trend
    return None
