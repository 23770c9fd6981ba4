"""What the readings say with no model: blunders, noise, rates, acceleration and the face's position.

Stored readings come in, as the `Section` of `sections.py`, which is the place to start reading. Rates, flags
and face distances go out, to the back-analysis, the assessment and the alert rules.

Times here and in the packages above are days since 1970, as floats. Displacements are in mm, and are positive
when the ground settles or the opening closes. Equation numbers are those of docs/model.md.
"""

from monitor.mechanics import FloatArray

__all__ = ["FloatArray"]
