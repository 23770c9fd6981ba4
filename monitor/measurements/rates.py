"""How fast a point moves: whether it has settled, whether it is slowing, and how often to read it."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.measurements.hysteresis import Flags
from monitor.mechanics import FloatArray
from monitor.settings.thresholds import Thresholds

RATE_WINDOW_D = 0.8  # so that "daily" readings a little under a day apart still span one window
SETTLED_WINDOW_D = 14.0
CLEAR_OF_FACE_SPANS = 2.0
LEAST_TREND_D = 9.0
LASTING_AGE_D, LASTING_SHARE = 21.0, 0.4  # a lasting rate is judged from this age, over this share of it


def stable_mm_d(kind: str, thresholds: Thresholds) -> float:
    return thresholds.stable_mm_d if kind == "convergence" else thresholds.stable_crown_mm_d


@dataclass(frozen=True)
class Rate:
    mm_d: float
    error_mm_d: float
    span_d: float

    @property
    def at_least_mm_d(self) -> float:
        """The size of the rate that survey noise cannot explain."""
        return max(abs(self.mm_d) - 2.5 * self.error_mm_d, 0)


def window_start(time_d: FloatArray, window_d: float) -> int:
    """Return the index of the last reading that is `window_d` old, or of the first where none is."""
    return max(int(time_d.searchsorted(time_d[-1] - window_d + 1e-6, side="right")) - 1, 0)


def latest_rate(time_d: FloatArray, value_mm: FloatArray, noise_mm: float, window_d: float) -> Rate | None:
    start = window_start(time_d, window_d)
    day = time_d[start:] - time_d[start]
    if len(day) < 2:
        return None
    centred = day - day.sum() / len(day)
    spread = float(centred @ centred)
    return Rate(float(centred @ value_mm[start:]) / spread, noise_mm / spread**0.5, float(day[-1]))


def window_rates(
    time_d: FloatArray, value_mm: FloatArray, window_d: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """At each reading: the least-squares rate, its error for unit noise, and the days it spans.

    The window reaches back to the last reading that is `window_d` old. The first rate is NaN.
    """
    end = np.arange(len(time_d))
    start = np.maximum(np.searchsorted(time_d, time_d - window_d + 1e-6, side="right") - 1, 0)
    day = time_d - time_d[0]
    terms = np.stack([np.ones_like(day), day, day * day, value_mm, day * value_mm])
    totals = np.cumsum(terms, axis=1)
    count, days, squares, values, products = totals[:, end] - totals[:, start] + terms[:, start]
    spread = squares - days**2 / count
    spread = np.where((count > 1) & (spread > 0), spread, np.nan)
    rate_mm_d = (products - days * values / count) / spread
    return rate_mm_d, spread**-0.5, time_d - time_d[start]


def day_before_mm(time_d: FloatArray, value_mm: FloatArray, usable: Flags) -> FloatArray:
    """At each reading, where the point stood 24 hours earlier, by the usable readings before it.

    In its first day it stood at its first reading, so that a short interval is never stretched to a day.
    """
    index, kept = np.arange(len(time_d)), np.flatnonzero(usable)
    then_d = np.maximum(time_d - 1, time_d[0])
    at = np.maximum(np.searchsorted(time_d[kept], then_d, side="right") - 1, 0)
    before, after = kept[at], np.minimum(np.append(kept, index[-1])[at + 1], index)
    share = (then_d - time_d[before]) / np.maximum(time_d[after] - time_d[before], 1e-9)
    return value_mm[before] + share * (value_mm[after] - value_mm[before])


def is_calm(time_d: FloatArray, value_mm: FloatArray, stable: float) -> bool:
    """Whether the point has moved at under half the stable rate for two weeks."""
    rate = latest_rate(time_d, value_mm, 0, SETTLED_WINDOW_D)
    return (
        rate is not None
        and len(time_d) > 3
        and rate.span_d >= SETTLED_WINDOW_D - 1e-6
        and abs(rate.mm_d) < stable / 2
    )


def unslowed_rate_mm_d(time_d: FloatArray, value_mm: FloatArray, noise_mm: float) -> float | None:
    """The latest rate, where the point has kept or gained pace through three periods running.

    A step moves in one period only, and ground that is settling moves less in each.
    """
    age_d = time_d[-1] - time_d[0]
    three_surveys_d = time_d[-1] - time_d[max(len(time_d) - 4, 0)]
    for span_d in (three_surveys_d, 0.3 * age_d, 0.5 * age_d, 0.9 * age_d):
        window_d = max(span_d, LEAST_TREND_D)
        edges_d = time_d[-1] - window_d * np.array([1, 2 / 3, 1 / 3, 0])
        if (
            window_d > age_d + 1e-6
            or len(set(time_d.searchsorted(edges_d + 1e-6, side="right").tolist())) < 4
        ):
            continue
        at_edges_mm = np.interp(edges_d, time_d, value_mm) * math.copysign(1, value_mm[-1] - value_mm[0])
        first, second, third = (at_edges_mm[1:] - at_edges_mm[:-1]).tolist()
        keeps_up = third >= 0.9 * max(first, second) - 2 * noise_mm and second >= 0.9 * first - 2 * noise_mm
        if (
            keeps_up
            and first > 0
            and min(second, third) > 6 * noise_mm
            and third > max(0.05 * np.ptp(value_mm), 1)
        ):
            rate_mm_d = float(np.copysign(3 * third / window_d, value_mm[-1] - value_mm[0]))
            latest = latest_rate(time_d, value_mm, noise_mm, window_d / 6)
            if latest and latest.mm_d / rate_mm_d + 2 * latest.error_mm_d / abs(rate_mm_d) > 0.6:
                return max(rate_mm_d, math.copysign(latest.at_least_mm_d, rate_mm_d), key=abs)
    return None


def lasting_rate(time_d: FloatArray, value_mm: FloatArray, noise_mm: float) -> Rate | None:
    """Return the trend of the last weeks, where it stands clear of the noise and is not surely slowing.

    Slowing must show without the last reading too, so that one low reading cannot outweigh a trend.
    """
    age_d = time_d[-1] - time_d[0]
    if age_d < LASTING_AGE_D or len(time_d) < 6:
        return None
    window_d = max(SETTLED_WINDOW_D, LASTING_SHARE * age_d, time_d[-1] - time_d[-5])
    whole = latest_rate(time_d, value_mm, noise_mm, window_d)
    if whole is None or not whole.at_least_mm_d:
        return None
    middle = min(int(time_d.searchsorted(time_d[-1] - window_d / 2 + 1e-6)), len(time_d) - 2)
    # Too low a noise would let chance pass for slowing, so the steps of these weeks get a say in it.
    steps_mm = np.diff(value_mm[time_d >= time_d[-1] - whole.span_d - 1e-6])
    noise_mm = max(noise_mm, float(steps_mm.std()) / math.sqrt(2))
    first = latest_rate(time_d[:middle], value_mm[:middle], noise_mm, window_d / 2)
    for end in (len(time_d), len(time_d) - 1):
        second = latest_rate(time_d[middle - 1 : end], value_mm[middle - 1 : end], noise_mm, window_d)
        if first and second:
            fall_mm_d = (first.mm_d - second.mm_d) * math.copysign(1, whole.mm_d)
            if fall_mm_d < max(3 * math.hypot(first.error_mm_d, second.error_mm_d), 0.2 * abs(first.mm_d)):
                return whole
    return None


def is_still_moving(time_d: FloatArray, value_mm: FloatArray, noise_mm: float, stable: float) -> bool:
    """Return whether the last three days, alone or with their week, show more than the stable rate."""
    days, week = (latest_rate(time_d, value_mm, noise_mm, window_d) for window_d in (3, 7))
    return bool(
        days and week and abs(days.mm_d) >= stable and max(days.at_least_mm_d, week.at_least_mm_d) >= stable
    )


def reading_interval_d(face_spans: float | None, rate_mm_d: float, thresholds: Thresholds) -> float:
    """The shorter of the intervals by face distance and by rate."""
    by_rate = [days for least, days in thresholds.interval_by_rate if rate_mm_d >= least]
    by_distance = [
        days
        for spans, days in thresholds.interval_by_distance
        if face_spans is not None and face_spans <= spans
    ]
    return min([thresholds.longest_interval_d, *by_rate, *by_distance])
