"""What is believed of the ground before any reading, and the fixed draws that stand in for chance."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from monitor.mechanics import FloatArray


@dataclass(frozen=True)
class Prior:
    """Log-normal: two times in three the value is within `factor` of the median."""

    median: float
    factor: float

    def drawn(self, uniform: FloatArray) -> FloatArray:
        return (self.median * self.factor ** normal_scores(uniform)).astype(np.float32)


LENGTH = Prior(1.0, 2.0)  # in units of the profile's published length
CREEP_RATIO = Prior(0.5, 3.5)  # E1 / E2
RETARDATION_D = Prior(4.0, 2.5)  # η1 / E2; Hu (2022) has 2.8 to 3.7 days
FLOW_RATIO = Prior(0.08, 4.0)  # viscoplastic limit over the elastic displacement
FLOW_HALF_TIME_D = Prior(20.0, 2.5)

STAGE_CHANCE = 0.6  # that a bench follows, where none is logged
STAGE_SHARE = Prior(0.2, 2.2)  # of what the top heading alone would move
STAGE_LAG_RADII = Prior(3.0, 2.0)  # how far an unlogged bench runs behind the face
STAGE_LENGTH_RADII = 0.4

SUPPORT_FACTOR = Prior(0.5, 2.5)  # on the movement still to come when support is added
BEDDING_SHARE = Prior(0.05, 3.0)  # movement while the new support takes up its load
BEDDING_D = Prior(2.0, 2.0)

_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31)


def even_sample(count: int, dimensions: int) -> FloatArray:
    """Richtmyer's sequence in the unit cube, a row a dimension. The same on every machine and version."""
    return np.outer(np.sqrt(_PRIMES[:dimensions]), np.arange(1.0, count + 1)) % 1.0


def normal_scores(uniform: FloatArray) -> FloatArray:
    # The standard library's, because importing scipy would take longer than a day's forecasts.
    return np.array(list(map(NormalDist().inv_cdf, uniform.tolist())))


def bell(values: FloatArray, centre: float, log_spread: float) -> FloatArray:
    """A heavy-tailed weight on a logarithmic scale."""
    return (1 + (np.log(values / centre) / log_spread) ** 2 / 5) ** -3
