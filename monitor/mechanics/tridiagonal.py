"""Tridiagonal and bidiagonal linear algebra, through SciPy's LAPACK routines.

A matrix is given as two rows: its diagonal, and the diagonal below that. These routines are called directly
because the fit calls them very often, on small matrices.
"""

from functools import cache
from typing import Any

from monitor.mechanics import FloatArray


@cache
def _lapack() -> Any:
    from scipy.linalg import lapack  # slow to import, and most commands do without it

    return lapack


def solve_bidiagonal(diagonals: FloatArray, right_side: FloatArray, transposed: bool = False) -> FloatArray:
    """Solve L·x = b, or Lᵀ·x = b, for a lower bidiagonal L. The right side b may have several columns."""
    return _lapack().dtbtrs(diagonals, right_side, uplo="L", trans="T" if transposed else "N")[0]


def cholesky_tridiagonal(diagonals: FloatArray) -> FloatArray:
    """Return the Cholesky factor of a symmetric, tridiagonal matrix: the lower bidiagonal L of L·Lᵀ."""
    factor, failure = _lapack().dpbtrf(diagonals, lower=1)
    if failure:
        raise ValueError("the matrix is not positive definite")
    return factor
