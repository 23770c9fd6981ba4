"""The regression curves of site practice. Reports must show them; the forecast does not rest on them."""

from dataclasses import dataclass

import numpy as np

from monitor.mechanics import FloatArray

_TIME_SCALES_D = np.geomspace(0.05, 500, 800)[:, None]
_SHAPES = {
    "exponential": lambda day, scale_d: -np.expm1(-day / scale_d),
    "inverse_exponential": lambda day, scale_d: np.exp(-np.minimum(scale_d / np.maximum(day, 1e-9), 200)),
    "hyperbola": lambda day, scale_d: day / (day + scale_d),
}
LEAST_READINGS = 4


@dataclass(frozen=True)
class Regression:
    """t is in days from the first reading, and u in mm from it."""

    name: str
    equation: str
    r_squared: float
    final_mm: float
    _coefficient: float

    def at(self, day: float) -> float:
        if self.name == "logarithmic":
            return float(self.final_mm + self._coefficient / np.log10(1 + day))
        return float(self.final_mm * _SHAPES[self.name](np.array(day), self._coefficient))


def regressions(time_d: FloatArray, value_mm: FloatArray) -> list[Regression]:
    """Best-fitting first. None for too few readings, or for a point that has not moved."""
    day, moved_mm = time_d - time_d[0], value_mm - value_mm[0]
    if len(day) < LEAST_READINGS or not moved_mm.any():
        return []
    total_mm2, found = float(np.sum((moved_mm - moved_mm.mean()) ** 2)), []
    for name, shape in _SHAPES.items():
        shapes = shape(day, _TIME_SCALES_D)
        sizes_mm = shapes @ moved_mm / np.maximum((shapes**2).sum(axis=1), 1e-30)
        misses_mm2 = ((sizes_mm[:, None] * shapes - moved_mm) ** 2).sum(axis=1)
        best = int(misses_mm2.argmin())
        a, scale_d = float(sizes_mm[best]) or 1e-9, float(_TIME_SCALES_D[best, 0])
        equation = {
            "exponential": f"u = {a:.4g}·(1 − exp(−{1 / scale_d:.3g}·t))",
            "inverse_exponential": f"u = {a:.4g}·exp(−{scale_d:.3g}/t)",
            "hyperbola": f"u = t/({scale_d / a:.3g} {_signed(1 / a)}·t)",
        }[name]
        found.append(Regression(name, equation, 1 - float(misses_mm2[best]) / total_mm2, a, scale_d))
    # This curve is infinite at the first reading, which it therefore leaves out.
    terms = np.column_stack([np.ones(len(day) - 1), 1 / np.log10(1 + day[1:])])
    a, b = np.linalg.lstsq(terms, moved_mm[1:])[0].tolist()
    later_mm2 = float(np.sum((moved_mm[1:] - moved_mm[1:].mean()) ** 2)) or total_mm2
    r_squared = 1 - float(np.sum((terms @ [a, b] - moved_mm[1:]) ** 2)) / later_mm2
    found.append(Regression("logarithmic", f"u = {a:.4g} {_signed(b)}/lg(1 + t)", r_squared, a, b))
    return sorted(found, key=lambda curve: -curve.r_squared)


def _signed(value: float) -> str:
    return f"{'−' if value < 0 else '+'} {abs(value):.3g}"
