"""Where an axis has its ticks, and what they say."""

from collections.abc import Callable

import numpy as np
from matplotlib import ticker
from matplotlib.dates import num2date

from monitor.chainage import Chainage

# From the ends of an axis to the label at each tick.
Ticks = Callable[[float, float], dict[float, str]]

_MOST_DATES = 4
_DATE_STEPS_D = (1, 2, 5, 7, 14, 21, 30, 60, 90, 180)  # beyond these, whole years
_MONTHS_ONLY_STEP_D = 90  # from this step up, a label leaves out the day
_MOST_SUBDIVIDED_DECADES = 2  # a shorter logarithmic axis also has ticks at 2 and 5


def linear(low: float, high: float) -> dict[float, str]:
    """Return round numbers, all with the same decimals."""
    values = _round_values(low, high, 6)
    decimals = max((len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in values), default=0)
    return {value: f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−") for value in values}


def logarithmic(low: float, high: float) -> dict[float, str]:
    """Return the ticks of an axis whose values are logarithms to base 10."""
    locator = ticker.LogLocator(subs=(1,) if high - low > _MOST_SUBDIVIDED_DECADES else (1, 2, 5), numticks=9)
    values = np.asarray(locator.tick_values(10**low, 10**high)).tolist()
    return {np.log10(value): f"{value:g}" for value in values if 10**low <= value <= 10**high}


def chainages(low: float, high: float) -> dict[float, str]:
    """Return round chainages, as kilometres and metres with no K."""
    return {metres: str(Chainage("", metres))[1:] for metres in _round_values(low, high, 4) if metres >= 0}


def dates(low: float, high: float) -> dict[float, str]:
    """Return dates for an axis of matplotlib's date numbers. The first has its year."""
    step_d = next((step_d for step_d in _DATE_STEPS_D if (high - low) / step_d <= _MOST_DATES), 0)
    step_d = step_d or 365 * int((high - low) / _MOST_DATES / 365 + 1)
    values = np.arange(np.ceil(low), high, step_d).tolist()
    if step_d >= _MONTHS_ONLY_STEP_D:
        return {value: f"{num2date(value):%Y-%m}" for value in values}
    return {
        value: num2date(value).strftime("%m-%d\n%Y" if value == values[0] else "%m-%d") for value in values
    }


def _round_values(low: float, high: float, most_steps: int) -> list[float]:
    values = np.asarray(ticker.MaxNLocator(most_steps, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    return [value for value in values.tolist() if low <= value <= high]
