"""A section's recent rates at every survey, with its points taken together; and the time of failure."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray
from monitor.terms import TIME_TOLERANCE_D

STEPS = 6  # rates are kept for this many steps back
RECENT_STEPS = 4  # of those, the ones that choose the leading point and date a failure

# How the readings fall into steps.
SAME_SURVEY_STEPS = 1 / 8  # readings closer than this belong to one survey
SPARSE_SURVEY_STEPS = 1.4  # where surveys are further apart than this, the step follows them
LOGGER_READINGS_A_STEP = 5  # more readings than this come from a logger
LOGGER_MEAN_STEPS = 0.999  # a logger's mean covers just under a step, so that a daily cycle cancels
SURVEY_MEAN_STEPS = 0.6  # less by hand, so that yesterday's late reading does not count as today's
EARLY_READING_STEPS = 0.3  # a reading this early still counts for its step

# When a time of failure is given.
LEAST_RATE_GAIN = 1.7  # a slower rise puts the failure too far off to be worth a date
LEAST_CORRELATION = 0.9  # of the inverse rate with time; with less, it does not fall along a line


@dataclass(frozen=True)
class Trend:
    """A section's combined rates.

    Each array has an entry, or a row, for each time that the section was read. It rests only on the readings
    up to that time.
    """

    time_d: FloatArray
    step_d: FloatArray
    rates_mm_d: FloatArray  # a column a step back, the latest first; positive the way the leading point moves
    noise_mm_d: FloatArray  # the standard deviation of one such rate
    leading_point: NDArray[np.intp]  # the index of the leading point, which is the one that moves most
    is_closing: NDArray[np.bool_]  # whether the leading point closes or settles
    co_movement: FloatArray  # how much the other points move with it, as a sum of shares of its movement
    missed_steps: NDArray[np.int_]  # the number of recent steps in which the leading point was not read
    second_rise_mm_d: FloatArray  # how far the latest rate rose, at the point where it rose second most


class _PointRates(NamedTuple):
    """One point's part of a `Trend`, at the section's times."""

    rates_mm_d: FloatArray
    noise_mm: FloatArray
    missed_steps: NDArray[np.int_]


class FailureWindow(NamedTuple):
    """The days from the last reading within which failure is expected."""

    soonest_d: float
    latest_d: float


def combined_trend(section: Section, least_step_d: float) -> Trend:
    """Return the rates of the section's points, combined by a matched filter (eq. 30).

    Each point counts as far as it moves with the leading point, and the result is on that point's scale. So
    points that move together lower the noise, and a point that stands still does not dilute the rate.
    """
    time_d = np.unique(np.concatenate([point.without_blunders[0] for point in section.points]))
    steps_d = _steps_d(time_d, least_step_d)
    if any(len(point.without_blunders[0]) < len(time_d) for point in section.points):
        steps_d = np.maximum(steps_d, _leading_steps_d(section, time_d, least_step_d))
    by_point = [_point_rates(point, time_d, steps_d, least_step_d) for point in section.points]
    rates_mm_d, noise_mm, missed_steps = map(np.array, zip(*by_point, strict=True))

    recent_mm_d, every_time = rates_mm_d[:, :, :RECENT_STEPS].sum(axis=2), np.arange(len(time_d))
    leading = np.abs(recent_mm_d).argmax(axis=0)
    leading_mm_d = recent_mm_d[leading, every_time]
    weights = np.clip(recent_mm_d / np.where(leading_mm_d == 0, np.inf, leading_mm_d), 0, 1)
    norm = np.maximum((weights**2).sum(axis=0), 1)
    weighted_mm_d = np.einsum("pt,ptk->tk", weights, rates_mm_d)
    rises_mm_d = np.sort(np.abs(rates_mm_d[:, :, 0]) - np.abs(rates_mm_d[:, :, 1:3].mean(axis=2)), axis=0)
    return Trend(
        time_d=time_d,
        step_d=steps_d,
        rates_mm_d=np.sign(leading_mm_d)[:, None] * weighted_mm_d / norm[:, None],
        noise_mm_d=np.sqrt(2 * ((weights * noise_mm) ** 2).sum(axis=0)) / norm / steps_d,
        leading_point=leading,
        is_closing=leading_mm_d > 0,
        co_movement=weights.sum(axis=0) - 1,
        missed_steps=missed_steps[leading, every_time],
        second_rise_mm_d=rises_mm_d[-2] if len(rises_mm_d) > 1 else np.zeros(len(time_d)),
    )


def _steps_d(time_d: FloatArray, least_step_d: float) -> FloatArray:
    """Return the step at each time. It follows sparse surveys, but one missed survey does not change it."""
    survey_starts = np.flatnonzero(np.diff(time_d, prepend=-np.inf) > SAME_SURVEY_STEPS * least_step_d)
    intervals_d = np.diff(time_d[survey_starts], prepend=[time_d[0]] * RECENT_STEPS)
    usual_d = np.sort(np.lib.stride_tricks.sliding_window_view(intervals_d, RECENT_STEPS), axis=1)[:, 1]
    usual_d = usual_d[np.searchsorted(survey_starts, np.arange(len(time_d)), side="right") - 1]
    return np.where(usual_d > SPARSE_SURVEY_STEPS * least_step_d, usual_d, least_step_d)


def _leading_steps_d(section: Section, time_d: FloatArray, least_step_d: float) -> FloatArray:
    """Return the step of the point that has lately moved most, which may be read less often than the rest."""
    steps_d, moved_mm = [], []
    for read_d, value_mm in (point.with_reversals_bridged for point in section.points):
        last = np.maximum(np.searchsorted(read_d, time_d, side="right") - 1, 0)
        since_d = np.minimum(time_d - 2 * RECENT_STEPS * least_step_d, read_d[last])
        steps_d.append(_steps_d(read_d, least_step_d)[last])
        moved_mm.append(np.abs(value_mm[last] - np.interp(since_d, read_d, value_mm)))
    return np.array(steps_d)[np.argmax(moved_mm, axis=0), np.arange(len(time_d))]


def _point_rates(point: Series, at_d: FloatArray, steps_d: FloatArray, least_step_d: float) -> _PointRates:
    """Return a point's rates over the steps before each time. They are 0 where it is too new or unread."""
    time_d, value_mm = point.with_reversals_bridged
    mean_day, mean_mm = _trailing_means(time_d, value_mm, least_step_d)
    last = np.maximum(np.searchsorted(time_d, at_d, side="right") - 1, 0)
    back_d = steps_d[:, None] * np.arange(STEPS + 1)
    values_mm = np.interp(mean_day[last, None] - back_d, np.maximum.accumulate(mean_day), mean_mm)
    is_old_enough = time_d[0] <= at_d - RECENT_STEPS * steps_d + TIME_TOLERANCE_D
    is_usable = is_old_enough & (time_d[last] >= at_d - steps_d / 2)
    edges_d = time_d[last, None] - back_d[:, : RECENT_STEPS + 1] - EARLY_READING_STEPS * steps_d[:, None]
    readings_before = np.searchsorted(time_d, edges_d)
    return _PointRates(
        rates_mm_d=(values_mm[:, :-1] - values_mm[:, 1:]) * (is_usable / steps_d)[:, None],
        noise_mm=point.screening.credible_noise_mm[~point.screening.blunder][last],
        missed_steps=(readings_before[:, 1:] == readings_before[:, :-1]).sum(axis=1),
    )


def _trailing_means(time_d: FloatArray, value_mm: FloatArray, step_d: float) -> FloatArray:
    """Return two rows: the mean day since the first reading, and the mean value, over the step before each.

    Hourly readings thus count as one reading a step.
    """
    is_logged = np.diff(time_d, prepend=-np.inf) < step_d / LOGGER_READINGS_A_STEP
    span_d = np.where(is_logged, LOGGER_MEAN_STEPS * step_d, SURVEY_MEAN_STEPS * step_d)
    start = np.searchsorted(time_d, time_d - span_d, side="right")
    count, sums = np.arange(1, len(time_d) + 1) - start, np.zeros((2, len(time_d) + 1))
    sums[:, 1:] = np.cumsum([time_d - time_d[0], value_mm], axis=1)
    return (sums[:, 1:] - sums[:, start]) / count


def failure_window_d(rates_mm_d: FloatArray, step_d: float) -> FailureWindow | None:
    """Return when failure is expected, by Fukuzono's inverse-velocity method (eq. 31).

    `rates_mm_d` is one row of a `Trend`. The result is None unless the trend is clear: the rate has risen at
    each of the recent steps, by `LEAST_RATE_GAIN` in all, and its inverse falls along a line.
    """
    rates_mm_d = rates_mm_d[:RECENT_STEPS]
    latest_mm_d, oldest_mm_d = rates_mm_d[0], rates_mm_d[-1]
    if oldest_mm_d <= 0 or (np.diff(rates_mm_d) >= 0).any() or latest_mm_d < LEAST_RATE_GAIN * oldest_mm_d:
        return None
    day, inverse_d_mm = -step_d * (np.arange(RECENT_STEPS) + 0.5), 1 / rates_mm_d
    slope, intercept = np.polyfit(day, inverse_d_mm, 1, w=rates_mm_d**2)
    if np.corrcoef(day, inverse_d_mm)[0, 1] > -LEAST_CORRELATION or slope >= 0:
        return None
    to_failure_d = max(float(-intercept / slope), 0)
    return FailureWindow(to_failure_d / 2, 2 * to_failure_d + step_d)
