"""The papers' equations, as functions of numbers and arrays. Compression and closing are positive."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]


class OutOfRangeError(ValueError):
    """A method has no answer for this input. The message says why."""
