"""Rates of movement, and how often to read a point. `stability.py` says whether it is still moving."""

from dataclasses import dataclass

import numpy as np

from monitor.kinds import KINDS
from monitor.measurements.hysteresis import BoolArray
from monitor.mechanics import FloatArray
from monitor.settings.thresholds import Thresholds
from monitor.terms import TIME_TOLERANCE_D

RATE_WINDOW_D = 0.8  # so that "daily" readings a little under a day apart still span one window
WEEK_D = 7.0
SETTLED_WINDOW_D = 14.0  # a point must be slow for this long, so that a stoppage does not pass for settling
CLEAR_OF_FACE_SPANS = 2.0  # a nearer face still has load to release, so the point cannot have settled
NOISE_ERRORS = 2.5  # noise can explain a rate of up to this many standard errors


def stable_mm_d(kind: str, thresholds: Thresholds) -> float:
    """Return the site's rate under which a point of this kind counts as stable."""
    return getattr(thresholds, KINDS[kind].stable_rate_key)


@dataclass(frozen=True)
class Rate:
    """A rate of movement, as the least-squares slope of some readings (eq. 29)."""

    mm_d: float
    error_mm_d: float  # the standard error
    span_d: float  # from the first reading used to the last

    @property
    def beyond_noise_mm_d(self) -> float:
        """The speed that survey noise cannot explain: a lower confidence bound on the rate's size."""
        return max(abs(self.mm_d) - NOISE_ERRORS * self.error_mm_d, 0)


def window_start(time_d: FloatArray, window_d: float) -> int:
    """Return the index of the last reading that is `window_d` old, or of the first where none is."""
    return max(int(time_d.searchsorted(time_d[-1] - window_d + TIME_TOLERANCE_D, side="right")) - 1, 0)


def latest_rate(time_d: FloatArray, value_mm: FloatArray, noise_mm: float, window_d: float) -> Rate | None:
    """Return the least-squares rate of the last `window_d` days (eq. 29), or None for a single reading.

    The window reaches back to the last reading that is `window_d` old, so it may span more.
    """
    start = window_start(time_d, window_d)
    day = time_d[start:] - time_d[start]
    if len(day) <= 1:
        return None
    centred_d = day - day.sum() / len(day)
    spread_d2 = float(centred_d @ centred_d)
    return Rate(float(centred_d @ value_mm[start:]) / spread_d2, noise_mm / spread_d2**0.5, float(day[-1]))


def window_rates(
    time_d: FloatArray, value_mm: FloatArray, window_d: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return what `latest_rate` would have given at each reading, as three arrays.

    They are the rate in mm/d, its standard error for a noise of 1 mm, and the days that it spans. The first
    rate is NaN.
    """
    end = np.arange(len(time_d))
    start = np.maximum(np.searchsorted(time_d, time_d - window_d + TIME_TOLERANCE_D, side="right") - 1, 0)
    day = time_d - time_d[0]
    terms = np.stack([np.ones_like(day), day, day * day, value_mm, day * value_mm])
    running_sums = np.cumsum(terms, axis=1)
    count, days, squares, values, products = running_sums[:, end] - running_sums[:, start] + terms[:, start]
    spread_d2 = squares - days**2 / count
    spread_d2 = np.where((count > 1) & (spread_d2 > 0), spread_d2, np.nan)
    rate_mm_d = (products - days * values / count) / spread_d2
    return rate_mm_d, spread_d2**-0.5, time_d - time_d[start]


def value_day_before_mm(time_d: FloatArray, value_mm: FloatArray, usable: BoolArray) -> FloatArray:
    """Return, at each reading, where the point stood 24 hours earlier, by the usable readings before it.

    In its first day it stood at its first reading, so that a short interval is never stretched to a day.
    """
    index, kept = np.arange(len(time_d)), np.flatnonzero(usable)
    then_d = np.maximum(time_d - 1, time_d[0])
    at = np.maximum(np.searchsorted(time_d[kept], then_d, side="right") - 1, 0)
    before, after = kept[at], np.minimum(np.append(kept, index[-1])[at + 1], index)
    share = (then_d - time_d[before]) / np.maximum(time_d[after] - time_d[before], 1e-9)
    return value_mm[before] + share * (value_mm[after] - value_mm[before])


def reading_interval_d(face_spans: float | None, rate_mm_d: float, thresholds: Thresholds) -> float:
    """Return the days between readings: the shorter of the site's intervals by face distance and by rate."""
    by_rate_d = [days for least_mm_d, days in thresholds.interval_by_rate if rate_mm_d >= least_mm_d]
    by_distance_d = [
        days
        for spans, days in thresholds.interval_by_distance
        if face_spans is not None and face_spans <= spans
    ]
    return min([thresholds.longest_interval_d, *by_rate_d, *by_distance_d])
