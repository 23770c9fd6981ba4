"""A section's recent rates, its points taken together, at every reading; and the time of failure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray

STEPS = 6
RECENT_STEPS = 4
CLEAR_GAIN = 1.7  # a slower rise puts the failure too far off to be worth a date


@dataclass(frozen=True)
class Trend:
    """An entry, or a row, for each time the section was read. Each rests on the readings up to that time."""

    time_d: FloatArray
    step_d: FloatArray
    rates_mm_d: FloatArray  # a column a step back, the latest first; positive the way the leading point moves
    noise_mm_d: FloatArray
    lead: NDArray[np.intp]  # the point that moves most
    closing: NDArray[np.bool_]
    company: FloatArray  # how much the other points move with it, as a sum of shares
    gaps: NDArray[np.int_]  # recent steps in which the leading point was not read
    second_rise_mm_d: FloatArray  # how far the latest rate rose, at the point where it rose second most


def trend(section: Section, step_d: float) -> Trend:
    time_d = np.unique(np.concatenate([point.clean[0] for point in section.points]))
    steps_d = _steps_d(time_d, step_d)
    if any(len(point.clean[0]) < len(time_d) for point in section.points):
        steps_d = np.maximum(steps_d, _leading_steps_d(section, time_d, step_d))
    rates, noise, gaps = map(
        np.array, zip(*(_point(p, time_d, steps_d, step_d) for p in section.points), strict=True)
    )
    moved, every = rates[:, :, :RECENT_STEPS].sum(axis=2), np.arange(len(time_d))
    lead = np.abs(moved).argmax(axis=0)
    # A matched filter: each point counts as far as it moves with the leader, and the result is on the
    # leader's scale.
    most = moved[lead, every]
    shares = np.clip(moved / np.where(most == 0, np.inf, most), 0, 1)
    total = np.maximum((shares**2).sum(axis=0), 1)
    together = np.sign(most)[:, None] * np.einsum("pt,ptk->tk", shares, rates) / total[:, None]
    noise_mm_d = np.sqrt(2 * ((shares * noise) ** 2).sum(axis=0)) / total / steps_d
    rises = np.sort(np.abs(rates[:, :, 0]) - np.abs(rates[:, :, 1:3].mean(axis=2)), axis=0)
    second_rise_mm_d = rises[-2] if len(rises) > 1 else np.zeros(len(time_d))
    return Trend(
        time_d,
        steps_d,
        together,
        noise_mm_d,
        lead,
        most > 0,
        shares.sum(axis=0) - 1,
        gaps[lead, every],
        second_rise_mm_d,
    )


def _steps_d(time_d: FloatArray, step_d: float) -> FloatArray:
    """The step follows the surveys where they are further apart. One missed survey does not change it."""
    starts = np.flatnonzero(np.diff(time_d, prepend=-np.inf) > step_d / 8)
    gaps_d = np.diff(time_d[starts], prepend=[time_d[0]] * RECENT_STEPS)
    usual_d = np.sort(np.lib.stride_tricks.sliding_window_view(gaps_d, RECENT_STEPS), axis=1)[:, 1]
    usual_d = usual_d[np.searchsorted(starts, np.arange(len(time_d)), side="right") - 1]
    return np.where(usual_d > 1.4 * step_d, usual_d, step_d)


def _leading_steps_d(section: Section, time_d: FloatArray, step_d: float) -> FloatArray:
    """Return the step of the point that has lately moved most, which may be read less often than the rest."""
    steps_d, moved_mm = [], []
    for own_d, value_mm in (point.restored for point in section.points):
        last = np.maximum(np.searchsorted(own_d, time_d, side="right") - 1, 0)
        steps_d.append(_steps_d(own_d, step_d)[last])
        moved_mm.append(
            np.abs(
                value_mm[last]
                - np.interp(np.minimum(time_d - 2 * RECENT_STEPS * step_d, own_d[last]), own_d, value_mm)
            )
        )
    return np.array(steps_d)[np.argmax(moved_mm, axis=0), np.arange(len(time_d))]


def _point(
    point: Series, at_d: FloatArray, steps_d: FloatArray, step_d: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    time_d, value_mm = point.restored
    # Means over the step before each reading, so that hourly readings count as one a step and a daily cycle
    # cancels.
    start = np.searchsorted(time_d, time_d - _span_d(time_d, step_d), side="right")
    count, sums = np.arange(1, len(time_d) + 1) - start, np.zeros((2, len(time_d) + 1))
    sums[:, 1:] = np.cumsum([time_d - time_d[0], value_mm], axis=1)
    mean_day, mean_mm = (sums[:, 1:] - sums[:, start]) / count

    last = np.maximum(np.searchsorted(time_d, at_d, side="right") - 1, 0)
    back_d = steps_d[:, None] * np.arange(STEPS + 1)
    values_mm = np.interp(mean_day[last, None] - back_d, np.maximum.accumulate(mean_day), mean_mm)
    usable = (time_d[last] >= at_d - steps_d / 2) & (time_d[0] <= at_d - RECENT_STEPS * steps_d + 1e-6)
    rates_mm_d = (values_mm[:, :-1] - values_mm[:, 1:]) * (usable / steps_d)[:, None]
    edges = np.searchsorted(
        time_d, time_d[last, None] - back_d[:, : RECENT_STEPS + 1] - 0.3 * steps_d[:, None]
    )
    return (
        rates_mm_d,
        point.screened.credible_noise_mm[~point.screened.blunder][last],
        (edges[:, 1:] == edges[:, :-1]).sum(axis=1),
    )


def _span_d(time_d: FloatArray, step_d: float) -> FloatArray:
    """Just under a step for a logger. Less by hand, lest yesterday's late reading count as today's."""
    return np.where(np.diff(time_d, prepend=-np.inf) < step_d / 5, 0.999 * step_d, 0.6 * step_d)


def failure_window_d(rates_mm_d: FloatArray, step_d: float) -> tuple[float, float] | None:
    """Days from the last reading until the inverse of the rate reaches zero (Fukuzono), as a window.

    None unless the trend is clear: the rate has risen at each of the recent steps, by `CLEAR_GAIN` in all,
    and its inverse falls along a line.
    """
    rates_mm_d = rates_mm_d[:RECENT_STEPS]
    if rates_mm_d[-1] <= 0 or (np.diff(rates_mm_d) >= 0).any() or rates_mm_d[0] < CLEAR_GAIN * rates_mm_d[-1]:
        return None
    day, inverse = -step_d * (np.arange(RECENT_STEPS) + 0.5), 1 / rates_mm_d
    slope, now = np.polyfit(day, inverse, 1, w=rates_mm_d**2)
    if np.corrcoef(day, inverse)[0, 1] > -0.9 or slope >= 0:
        return None
    days = max(float(-now / slope), 0)
    return days / 2, 2 * days + step_d
