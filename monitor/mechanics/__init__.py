"""The papers' equations, as functions of numbers and arrays.

Sizes, stresses and rock properties come in, and displacements, pressures and forces go out. Each name carries
its unit. Compression and closing are positive. Equation numbers here are those of the paper that is cited;
docs/mechanics.md lists the papers and their misprints.

For movement in time, start at `creep.py` and `ldp.py`. For the convergence-confinement method, read
`rock.py`, `reaction.py` and `support.py` in that order.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]


class OutOfRangeError(ValueError):
    """A method has no answer for this input. The message says why."""
