"""Estimates with their uncertainty, as results keep them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

Z_90 = 1.645  # standard deviations from the middle to either end of a 90% interval


def significant(value: float, figures: int = 4) -> float:
    """Return a value rounded to some significant figures. Results keep four."""
    return float(f"{value:.{figures}g}")


@dataclass(frozen=True)
class Interval:
    """A best estimate and a 90% interval."""

    value: float
    low: float
    high: float

    def map(self, function: Callable[[float], float]) -> "Interval":
        """Return the interval of a function of this estimate. The function must never fall."""
        return Interval(function(self.value), function(self.low), function(self.high))

    def scaled(self, factor: float) -> "Interval":
        """Return the interval times a factor that is not negative."""
        return self.map(lambda value: factor * value)

    def capped(self, most: float) -> "Interval":
        """Return the interval with nothing above a value."""
        return self.map(lambda value: min(value, most))

    def rounded(self, decimals: int) -> "Interval":
        """Return the interval as results keep it."""
        return self.map(lambda value: round(value, decimals) + 0.0)

    def chance_above(self, limit: "Interval") -> float:
        """Return the chance of being above an independent limit. Each is half-normal on either side."""
        margin = limit.value - self.value
        if margin > 0:
            reach = math.hypot(self.high - self.value, limit.value - limit.low)
        else:
            reach = math.hypot(self.value - self.low, limit.high - limit.value)
        return math.erfc(Z_90 * margin / reach / math.sqrt(2)) / 2 if reach else float(margin <= 0)

    @staticmethod
    def exact(value: float) -> "Interval":
        """Return a value that has no uncertainty."""
        return Interval(value, value, value)


@dataclass(frozen=True)
class Parameter(Interval):
    """A back-calculated parameter. One that is not `determined` still rests on its prior."""

    determined: bool
