"""Find series that repeat another section's increments exactly. Copied readings are a known site fault."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray

RUN = 12  # increments
SPARE_BITS = 12  # a run must be this much less likely than the best match that chance would give


@dataclass(frozen=True)
class Copy:
    series: int  # positions in the list given
    original: int
    increments: int


def copies(values_mm: Sequence[FloatArray], section_ids: Sequence[int]) -> list[Copy]:
    """Each series that shares runs with one earlier in the list, in another section."""
    steps = [np.round(np.diff(one) * 100).astype(np.int64) for one in values_mm]
    owner = np.repeat(np.arange(len(steps)), [len(one) for one in steps])
    if len(owner) <= RUN:
        return []
    _, symbol, counts = np.unique(np.concatenate(steps), return_inverse=True, return_counts=True)
    starts = len(owner) - RUN + 1
    code, bits, changes = np.zeros(starts, np.uint64), np.zeros(starts), np.zeros(starts, int)
    for offset in range(RUN):
        part = symbol[offset : offset + starts]
        code = code * np.uint64(0x9E3779B97F4A7C15) + part.astype(np.uint64)  # wraps round, as a hash should
        bits -= np.log2(counts[part] / len(owner))
        changes += part != symbol[max(offset - 1, 0) :][:starts]
    # Runs of zeros, of one steady step, or of common small steps match by chance.
    telling = (
        (owner[:starts] == owner[RUN - 1 :])
        & (changes >= RUN / 2)
        & (bits > 2 * np.log2(len(owner)) + SPARE_BITS)
    )
    at = np.flatnonzero(telling)
    _, first, group = np.unique(code[at], return_index=True, return_inverse=True)
    later, earlier, sections = owner[at], owner[at[first[group]]], np.asarray(section_ids)
    across = sections[later] != sections[earlier]
    pairs, runs = np.unique(np.column_stack([later[across], earlier[across]]), axis=0, return_counts=True)
    best = {
        int(one): Copy(int(one), int(other), int(count) + RUN - 1)
        for count, (one, other) in sorted(zip(runs, pairs.tolist(), strict=True))
    }
    return [best[index] for index in sorted(best)]
