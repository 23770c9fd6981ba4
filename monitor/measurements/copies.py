"""Series that repeat another section's increments exactly. Copied readings are a known site fault."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.hysteresis import BoolArray
from monitor.mechanics import FloatArray

RUN_LENGTH = 12  # increments; shorter runs match by chance
SPARE_BITS = 12  # a run must be this much less likely than the best match that chance would give
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Copy:
    """A series that repeats an earlier one. Both are given by their positions in the list searched."""

    series: int
    original: int
    increments: int  # how many of them it repeats


def find_copies(values_mm: Sequence[FloatArray], section_ids: Sequence[int]) -> list[Copy]:
    """Return each series that shares runs of increments with an earlier one of another section.

    Increments are compared to 0.01 mm. Where a series repeats several, the one it shares most with is given.
    """
    increments = [np.round(np.diff(series_mm) * 100).astype(np.int64) for series_mm in values_mm]
    series_of = np.repeat(np.arange(len(increments)), [len(of_series) for of_series in increments])
    if len(series_of) <= RUN_LENGTH:
        return []
    hashes, is_distinctive = _hash_runs(np.concatenate(increments))
    starts = np.flatnonzero(is_distinctive & (series_of[: len(hashes)] == series_of[RUN_LENGTH - 1 :]))
    _, first, group = np.unique(hashes[starts], return_index=True, return_inverse=True)
    later, earlier, sections = series_of[starts], series_of[starts[first[group]]], np.asarray(section_ids)
    matches = np.column_stack([later, earlier])[sections[later] != sections[earlier]]
    pairs, run_counts = np.unique(matches, axis=0, return_counts=True)
    longest = {
        series: Copy(series, original, int(run_count) + RUN_LENGTH - 1)
        for run_count, (series, original) in sorted(zip(run_counts, pairs.tolist(), strict=True))
    }
    return [longest[series] for series in sorted(longest)]


def _hash_runs(increments: NDArray[np.int64]) -> tuple[NDArray[np.uint64], BoolArray]:
    """Return a polynomial hash of the run that starts at each increment, and whether the run is distinctive.

    Runs of zeros, of one steady step, or of common small steps match by chance. So a distinctive run changes
    often, and holds enough information (the sum of -log2 of each increment's frequency).
    """
    _, symbols, counts = np.unique(increments, return_inverse=True, return_counts=True)
    runs = len(increments) - RUN_LENGTH + 1
    hashes, bits, changes = np.zeros(runs, np.uint64), np.zeros(runs), np.zeros(runs, int)
    for offset in range(RUN_LENGTH):
        symbol = symbols[offset : offset + runs]
        hashes = hashes * _HASH_MULTIPLIER + symbol.astype(np.uint64)  # the overflow is meant
        bits -= np.log2(counts[symbol] / len(increments))
        changes += symbol != symbols[max(offset - 1, 0) :][:runs]
    return hashes, (changes >= RUN_LENGTH / 2) & (bits > 2 * np.log2(len(increments)) + SPARE_BITS)
