"""The question of which zero a number counts from, once a point's target has been replaced.

A point then has two zeros: the first target's zero reading, and the new target's. Some surveyors start again
from the new one, and some carry the total on. A total that is counted from the new zero doubles the movement.
A reading from the new zero that is taken as a total can hide a collapse, so doubt favours the new zero.

The question is answered once, when a number is stored, and the answer is its `Basis`: `FIRST_ZERO` for a
number that carries the total on, and `TOTAL` for one that counts from the present target's zero.

- `TwoZeros`, here, measures a number against both zeros. Both of the next two decide by it.
- editing/typed_values.py decides for one typed number. A person is there, so it can refuse and ask.
- new_targets.py decides for all of a file's rows of one target. Nobody may be there, so it chooses, and
  adds a query that says how to undo the choice.
- store/totals.py decides nothing about a basis. It finds the reading that is the new target's zero, and adds
  up the totals whenever a series is loaded. point_record.py calls it to try a number before it is stored.
"""

from dataclasses import dataclass

import numpy as np

from monitor.project.importing.point_record import PointRecord
from monitor.terms import Basis

SURVEY_NOISE_MM = 1.0  # a total can fall by this much and still be the total


@dataclass(frozen=True)
class TwoZeros:
    """The latest reading of a point with a new target, as it counts from each zero."""

    total_mm: float  # from the first zero
    new_target_mm: float  # from the new target's zero; 0 until that target has been read
    # The new target has its zero reading, and the latest reading did not carry the total on.
    counts_from_new_zero: bool

    @classmethod
    def after(cls, earlier: PointRecord) -> "TwoZeros | None":
        """Return the two zeros after these readings, or None if the point still has its first target."""
        if earlier.new_target_s is None or earlier.last_mm is None:
            return None
        new_target_mm = earlier.new_target_mm
        counts_from_new_zero = new_target_mm is not None and earlier.basis[-1] != Basis.FIRST_ZERO
        return cls(earlier.last_mm, new_target_mm or 0.0, bool(counts_from_new_zero))

    @property
    def offset_mm(self) -> float:
        """The total at the new target's zero, which is the distance between the two zeros."""
        return self.total_mm - self.new_target_mm

    def beyond_total_mm(self, number_mm: float) -> float:
        """Return how far a number lies beyond the total. It is negative on the side of the new zero."""
        return float(np.sign(self.offset_mm) * (number_mm - self.total_mm))

    def falls_short_of_total(self, number_mm: float) -> bool:
        """Return whether a number is too far on the side of the new zero to be the total, noise allowed."""
        return self.beyond_total_mm(number_mm) < -SURVEY_NOISE_MM
