"""States that one reading raises and later readings hold."""

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]


def latched(raised: Flags, held: Flags) -> Flags:
    """On from each reading that raises it, for as long as the readings hold it."""
    index = np.arange(len(raised))
    last_raised = np.maximum.accumulate(np.where(raised, index, -1))
    return last_raised > np.maximum.accumulate(np.where(held | raised, -1, index))
