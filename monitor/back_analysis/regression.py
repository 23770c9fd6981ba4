"""The regression curves of site practice. Reports must show them; the forecast does not rest on them.

They are ``a·(1 - exp(-b·t))``, ``a·exp(-b/t)``, ``t/(a + b·t)`` and ``a + b/lg(1 + t)``.
"""

from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray

_TIME_SCALES_D = np.geomspace(0.05, 500, 800)[:, None]  # the grid that is searched
_SHAPES = {
    "exponential": lambda day, scale_d: -np.expm1(-day / scale_d),
    "inverse_exponential": lambda day, scale_d: np.exp(-np.minimum(scale_d / np.maximum(day, 1e-9), 200)),
    "hyperbola": lambda day, scale_d: day / (day + scale_d),
}
LOGARITHMIC = "logarithmic"  # the one curve that does not pass through the origin
LEAST_READINGS = 4  # a curve of two parameters would fit fewer too easily


@dataclass(frozen=True)
class Regression:
    """One fitted curve. In its equation, t is in days and u in mm, both from the first reading."""

    name: str
    equation: str
    r_squared: float
    final_mm: float
    _coefficient: float  # the time scale in days, or b in mm for the logarithmic curve

    def at(self, day: float) -> float:
        """Return the movement in mm on a day after the first reading."""
        if self.name == LOGARITHMIC:
            return float(self.final_mm + self._coefficient / np.log10(1 + day))
        return float(self.final_mm * _SHAPES[self.name](np.array(day), self._coefficient))


def fit_regressions(time_d: FloatArray, value_mm: FloatArray) -> list[Regression]:
    """Return the four curves by least squares, best first. Too few readings, or no movement, give none."""
    day, moved_mm = time_d - time_d[0], value_mm - value_mm[0]
    if len(day) < LEAST_READINGS or not moved_mm.any():
        return []
    curves = [
        *(_fit_through_origin(name, day, moved_mm) for name in _SHAPES),
        _fit_logarithmic(day, moved_mm),
    ]
    return sorted(curves, key=lambda curve: -curve.r_squared)


def _fit_through_origin(name: str, day: FloatArray, moved_mm: FloatArray) -> Regression:
    """Fit one of `_SHAPES`, by a grid search on its time scale."""
    shapes = _SHAPES[name](day, _TIME_SCALES_D)
    finals_mm = shapes @ moved_mm / np.maximum((shapes**2).sum(axis=1), 1e-30)
    residuals_mm2 = ((finals_mm[:, None] * shapes - moved_mm) ** 2).sum(axis=1)
    best = int(residuals_mm2.argmin())
    a, scale_d = float(finals_mm[best]) or 1e-9, float(_TIME_SCALES_D[best, 0])
    equation = {
        "exponential": f"u = {a:.4g}·(1 − exp(−{1 / scale_d:.3g}·t))",
        "inverse_exponential": f"u = {a:.4g}·exp(−{scale_d:.3g}/t)",
        "hyperbola": f"u = t/({scale_d / a:.3g} {_signed(1 / a)}·t)",
    }[name]
    return Regression(name, equation, 1 - float(residuals_mm2[best]) / _sum_of_squares(moved_mm), a, scale_d)


def _fit_logarithmic(day: FloatArray, moved_mm: FloatArray) -> Regression:
    """Fit ``a + b/lg(1 + t)``. It is infinite at the first reading, which is therefore left out."""
    terms = np.column_stack([np.ones(len(day) - 1), 1 / np.log10(1 + day[1:])])
    a, b = np.linalg.lstsq(terms, moved_mm[1:])[0].tolist()
    total_mm2 = _sum_of_squares(moved_mm[1:]) or _sum_of_squares(moved_mm)
    r_squared = 1 - float(np.sum((terms @ [a, b] - moved_mm[1:]) ** 2)) / total_mm2
    return Regression(LOGARITHMIC, f"u = {a:.4g} {_signed(b)}/lg(1 + t)", r_squared, a, b)


def _sum_of_squares(values: FloatArray) -> float:
    return float(np.sum((values - values.mean()) ** 2))


def _signed(value: float) -> str:
    return f"{'−' if value < 0 else '+'} {abs(value):.3g}"
