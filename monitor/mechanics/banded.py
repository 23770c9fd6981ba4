"""Banded linear algebra, through SciPy's LAPACK routines. A band holds the diagonal, then the one below."""

from functools import cache
from typing import Any

from monitor.mechanics import FloatArray


@cache
def _lapack() -> Any:
    from scipy.linalg import lapack  # slow to import, and most commands do without it

    return lapack


def solve_bidiagonal(band: FloatArray, right: FloatArray, transposed: bool = False) -> FloatArray:
    """Solve L·x = right, or Lᵀ·x = right, for a lower bidiagonal L. `right` may have several columns."""
    return _lapack().dtbtrs(band, right, uplo="L", trans="T" if transposed else "N")[0]


def cholesky_tridiagonal(band: FloatArray) -> FloatArray:
    """Return the lower bidiagonal L for which L·Lᵀ is the given symmetric, tridiagonal matrix."""
    factor, failure = _lapack().dpbtrf(band, lower=1)
    if failure:
        raise ValueError("the matrix is not positive definite")
    return factor
