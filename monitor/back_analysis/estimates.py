"""Estimates with their uncertainty, as results keep them."""

from collections.abc import Callable
from dataclasses import dataclass

Z_90 = 1.645  # standard deviations from the middle to either end of a 90% interval


@dataclass(frozen=True)
class Interval:
    """A best estimate and a 90% interval."""

    value: float
    low: float
    high: float

    def map(self, function: Callable[[float], float]) -> "Interval":
        """Return the interval of a function of this estimate. The function must never fall."""
        return Interval(function(self.value), function(self.low), function(self.high))


@dataclass(frozen=True)
class Parameter(Interval):
    """A back-calculated parameter. One that is not `determined` still rests on its prior."""

    determined: bool
