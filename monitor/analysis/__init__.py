"""Series in; fits, forecasts and checks out. Times here are days since 1970, as floats."""

from monitor.mechanics import FloatArray

__all__ = ["FIT_FAILURES", "FloatArray"]

FIT_FAILURES = (ArithmeticError, ValueError, IndexError)  # LinAlgError is a ValueError
