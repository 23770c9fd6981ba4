"""Estimates with their uncertainty, as results keep them."""

from dataclasses import dataclass

Z_90 = 1.645  # standard deviations from the middle to either end of a 90% interval


@dataclass(frozen=True)
class Interval:
    """A best estimate and a 90% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Parameter(Interval):
    """A back-calculated parameter. One that is not `determined` still rests on its prior."""

    determined: bool
