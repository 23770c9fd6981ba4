"""Other creep laws, fitted freely to each point for comparison. No forecast or alert rests on them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from monitor.back_analysis.observations import Observations
from monitor.back_analysis.timeline import Timeline
from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import KelvinBody, steady_flow_d
from monitor.mechanics.hu_published import FACE_SHARE

LEAST_READINGS = 6  # a law has up to five parameters, and would fit fewer readings exactly
SEARCH_FACTOR = 10.0  # a law's parameters stay within this factor of their start values
YIELD_SHARE = 0.5  # σs / p0 in the classic law, which readings cannot tell from its viscosity


@dataclass(frozen=True)
class CreepLaw:
    """A creep law, as a sum of shapes with amplitudes that are not negative.

    `terms` gives the shapes from a timeline and the law's other parameters, whose start values are `start`.
    """

    start: Mapping[str, float]
    terms: Callable[..., list[FloatArray]]
    has_final_value: bool = True


@dataclass(frozen=True)
class Comparison:
    """How well a law fits one point, and where it would end."""

    law: str
    rms_mm: float
    final_mm: float | None


def _classic_nishihara(timeline: Timeline, length: float, retardation_d: float) -> list[FloatArray]:
    """Return the terms of the Nishihara body with a constant viscosity, whose flow never ends."""
    load = ldp.release("hoek", timeline.face_m / length, timeline.radius_m)
    return [
        load,
        KelvinBody(timeline.day, retardation_d).response(load),
        steady_flow_d(timeline.day, load, YIELD_SHARE),
    ]


def _hu_published(timeline: Timeline, face_time_d: float, retardation_d: float) -> list[FloatArray]:
    """Return the terms of Hu et al. (2022), eq. 34, that stay finite: the face's and the Kelvin body's."""
    age_d = np.maximum(timeline.day, 0)
    return [1 + (1 - FACE_SHARE) * np.expm1(-age_d / face_time_d), -np.expm1(-age_d / retardation_d)]


def _sulem(timeline: Timeline, length_radii: float, time_d: float) -> list[FloatArray]:
    """Return the terms of the law of Sulem, Panet and Guenot (1987).

    It is ``[1 - (X/(X + x))²]·[1 + m·(1 - (T/(T + t))^0.3)]``, at the face distance x and the age t.
    """
    face = 1 - (1 + np.maximum(timeline.face_m, 0) / (length_radii * timeline.radius_m)) ** -2
    return [face, face * (1 - (1 + np.maximum(timeline.day, 0) / time_d) ** -0.3)]


LAWS = {
    "nishihara_classic": CreepLaw({"length": 1.0, "retardation_d": 4.0}, _classic_nishihara, False),
    "hu_published": CreepLaw({"face_time_d": 2.5, "retardation_d": 8.0}, _hu_published),
    "sulem": CreepLaw({"length_radii": 1.8, "time_d": 2.0}, _sulem),
}


def compare_creep_laws(observed: Observations, point: int) -> list[Comparison]:
    """Fit each law to one point by ordinary least squares, best first. Too few readings give none."""
    if len(observed.indices[point]) < LEAST_READINGS:
        return []
    return sorted(
        (_compare(name, observed, point) for name in LAWS), key=lambda comparison: comparison.rms_mm
    )


def _compare(name: str, observed: Observations, point: int) -> Comparison:
    """Fit one law: lmfit searches its parameters, and non-negative least squares gives its amplitudes."""
    import lmfit
    from scipy.optimize import nnls

    law, read_indices, (_, value_mm) = LAWS[name], observed.indices[point], observed.readings[point]
    sign = 1 if value_mm[-1] >= value_mm[0] else -1

    def curve_mm(parameters: Any) -> FloatArray:
        terms = sign * np.column_stack(law.terms(observed.timeline, **parameters.valuesdict()))
        terms -= terms[read_indices].mean(axis=0)
        return terms @ nnls(terms[read_indices], value_mm - value_mm.mean())[0] + value_mm.mean()

    parameters = lmfit.Parameters()
    for key, start in law.start.items():
        parameters.add(key, start, min=start / SEARCH_FACTOR, max=start * SEARCH_FACTOR)
    result = lmfit.minimize(
        lambda trial: curve_mm(trial)[read_indices] - value_mm, parameters, "least_squares"
    )
    final_mm = round(float(curve_mm(result.params)[-1]), 2) if law.has_final_value else None
    return Comparison(name, round(float(np.sqrt(np.mean(result.residual**2))), 3), final_mm)
