"""Where an axis has its ticks, and what they say."""

from collections.abc import Callable

import numpy as np
from matplotlib import dates, ticker

from monitor.chainage import Chainage

# From the ends of an axis to the label at each tick.
Ticks = Callable[[float, float], dict[float, str]]

_MOST_DATES = 4
_DATE_STEPS_D = (1, 2, 5, 7, 14, 21, 30, 60, 90, 180)


def _round_values(low: float, high: float, most: int) -> list[float]:
    found = np.asarray(ticker.MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    return [value for value in found.tolist() if low <= value <= high]


def plain(low: float, high: float) -> dict[float, str]:
    """Return round numbers, all with the same decimals."""
    values = _round_values(low, high, 6)
    decimals = max((len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in values), default=0)
    return {value: f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−") for value in values}


def powers(low: float, high: float) -> dict[float, str]:
    """Return the ticks of an axis whose values are logarithms to base 10."""
    locator = ticker.LogLocator(subs=(1,) if high - low > 2 else (1, 2, 5), numticks=9)
    values = np.asarray(locator.tick_values(10**low, 10**high)).tolist()
    return {np.log10(value): f"{value:g}" for value in values if 10**low <= value <= 10**high}


def chainages(low: float, high: float) -> dict[float, str]:
    """Return round chainages, as kilometres and metres."""
    return {metres: str(Chainage("", metres))[1:] for metres in _round_values(low, high, 4) if metres >= 0}


def days(low: float, high: float) -> dict[float, str]:
    """Return dates for an axis of matplotlib's date numbers. The first has its year."""
    step = next((step for step in _DATE_STEPS_D if (high - low) / step <= _MOST_DATES), 0)
    step = step or 365 * int((high - low) / _MOST_DATES / 365 + 1)
    values = np.arange(np.ceil(low), high, step).tolist()
    return {
        value: f"{day:%Y-%m}" if step >= 90 else f"{day:%m-%d}" + f"\n{day:%Y}" * (value == values[0])
        for value, day in zip(values, map(dates.num2date, values), strict=True)
    }
