"""Hysteresis: a state that needs one condition to begin, and only a weaker one to go on."""

import numpy as np
from numpy.typing import NDArray

BoolArray = NDArray[np.bool_]


def with_hysteresis(begins: BoolArray, continues: BoolArray) -> BoolArray:
    """Return, for each reading, whether the state is on.

    It comes on at a reading where `begins` is true, and goes off at the first where neither flag is.
    """
    index = np.arange(len(begins))
    last_begun = np.maximum.accumulate(np.where(begins, index, -1))
    last_ended = np.maximum.accumulate(np.where(continues | begins, -1, index))
    return last_begun > last_ended
