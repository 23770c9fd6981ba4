"""Turn a point's stored amounts, each on its own `Basis`, into totals from the point's first zero reading.

This is arithmetic only. project/importing/zeros.py explains how each amount got its basis.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor.terms import DAY_S, Basis

Floats = NDArray[np.float64]

# A total of exactly zero after a total above this is a new target's zero reading, not survey noise.
LEAST_TOTAL_BEFORE_ZERO_MM = 1.0
# A workbook's usual interval is the median over this many of its latest increments.
USUAL_INTERVAL_ROWS = 4
# A gap of up to this many usual intervals has skipped no survey. One skipped survey would make it two.
UNSKIPPED_INTERVALS = 1.4
TOTAL_DECIMALS = 4  # finer than any survey; it removes the rounding error of long sums


class Totals(NamedTuple):
    """A point's totals, one for each reading."""

    value_mm: Floats
    # The readings that are a new zero. Each repeats the total before it, and so measures no movement.
    rezero_indices: list[int]


def running_totals(time_s: Floats, amount_mm: Floats, basis: Floats, replaced_s: Sequence[int]) -> Totals:
    """Return the totals of readings that are in order of time. Each rests on earlier readings only.

    `replaced_s` has the times at which the point's target was replaced. The first reading of a new target,
    and the first elevation or length, is a new zero: later amounts on its basis are offset so that it has
    the total of the reading before.

    >>> running_totals(np.arange(4.0), np.array([0, 5, 0, 2.0]), np.zeros(4), replaced_s=[2])
    Totals(value_mm=array([0., 5., 5., 7.]), rezero_indices=[2])
    """
    if not replaced_s and not basis.any():
        return Totals(amount_mm, [])
    new_target_indices = _new_target_indices(time_s, amount_mm, basis, replaced_s)
    offsets_mm = {Basis.TOTAL.value: 0.0}  # by basis, for the present target
    increment_indices: list[int] = []  # of the present target
    rezero_indices: list[int] = []
    totals_mm: list[float] = []
    total_mm = 0.0
    for index, (amount, counts_from) in enumerate(
        zip(amount_mm.tolist(), basis.astype(int).tolist(), strict=True)
    ):
        if is_new_target := index in new_target_indices:
            offsets_mm, increment_indices = {}, []
        if counts_from == Basis.FIRST_ZERO:
            total_mm = amount
        elif counts_from == Basis.INCREMENT:
            if is_new_target:  # the increment spans the change of target, and so is no movement
                rezero_indices.append(index)
            else:
                start_mm = totals_mm[_increment_start(index, increment_indices, time_s)] if index else 0.0
                total_mm = start_mm + amount
            increment_indices.append(index)
        else:
            if index and counts_from not in offsets_mm:
                rezero_indices.append(index)
            total_mm = amount + offsets_mm.setdefault(counts_from, total_mm - amount)
        totals_mm.append(total_mm)
    return Totals(np.round(totals_mm, TOTAL_DECIMALS) + 0.0, rezero_indices)  # adding 0.0 turns -0.0 into 0.0


def _new_target_indices(
    time_s: Floats, amount_mm: Floats, basis: Floats, replaced_s: Sequence[int]
) -> set[int]:
    """Return the index of each new target's first reading."""
    indices = set()
    for replacement_s, index in zip(replaced_s, np.searchsorted(time_s, replaced_s).tolist(), strict=True):
        # A zero reading with only a date counts from midnight, and so comes before that day's replacement.
        follows_its_zero = (
            index > 1
            and replacement_s - time_s[index - 1] < DAY_S
            and basis[index - 1] == Basis.TOTAL
            and amount_mm[index - 1] == 0
            and abs(amount_mm[index - 2]) > LEAST_TOTAL_BEFORE_ZERO_MM
        )
        indices.add(index - 1 if follows_its_zero else index)
    return indices - {0}


def _increment_start(index: int, increment_indices: list[int], time_s: Floats) -> int:
    """Return the index of the reading that an increment counts from, given those of the earlier increments.

    That is the reading before it, with one exception. A workbook of increments that keeps to its usual
    interval knows nothing of a reading that was typed between two of its rows, and counts from its own row.
    """
    if len(increment_indices) <= 1 or increment_indices[-1] == index - 1:
        return index - 1
    last = increment_indices[-1]
    usual_interval_s = np.median(np.diff(time_s[increment_indices[-USUAL_INTERVAL_ROWS:]]))
    return last if time_s[index] - time_s[last] <= UNSKIPPED_INTERVALS * usual_interval_s else index - 1
