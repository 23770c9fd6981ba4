"""What the readings say with no model: blunders, noise, rates, acceleration and the face's position.

Stored series come in, as the `Section` of `sections.py`, which is the place to start reading. Times here and
in the packages above are days since 1970, as floats.
"""

from monitor.mechanics import FloatArray

__all__ = ["FloatArray"]
