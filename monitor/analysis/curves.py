"""One contract for every curve that a forecast draws on.

A curve is a shape with named parameters and a prior for each. Its size in mm is fitted separately, so a
shape may have any scale. Parameters come as a row of draws, and the shape has a column for each.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from monitor.analysis.priors import CREEP_RATIO, FLOW_HALF_TIME_D, FLOW_RATIO, LENGTH, RETARDATION_D, Prior
from monitor.analysis.timeline import Timeline
from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import KelvinBody, hardening_flow, steady_flow_d
from monitor.mechanics.hu_published import FACE_SHARE

Draws = Mapping[str, FloatArray]


@dataclass(frozen=True)
class Curve:
    name: str
    draws: int  # its share of the ensemble, and so its prior weight
    priors: Mapping[str, Prior]
    shape: Callable[[Draws, Timeline], FloatArray]
    has_final_value: bool = True


_VISCOELASTIC = {"length": LENGTH, "creep_ratio": CREEP_RATIO, "retardation_d": RETARDATION_D}
_IMPROVED = _VISCOELASTIC | {"flow_ratio": FLOW_RATIO, "flow_half_time_d": FLOW_HALF_TIME_D}


def _viscoelastic(profile: str, draws: Draws, line: Timeline) -> tuple[FloatArray, FloatArray]:
    load = ldp.release(profile, line.face_m / draws["length"], line.radius_m)
    return load, load + draws["creep_ratio"] * KelvinBody(line.days, draws["retardation_d"]).response(load)


def _improved_nishihara(profile: str, draws: Draws, line: Timeline) -> FloatArray:
    load, viscoelastic = _viscoelastic(profile, draws, line)
    return viscoelastic + draws["flow_ratio"] * hardening_flow(line.day, load, draws["flow_half_time_d"])


def _classic_nishihara(draws: Draws, line: Timeline) -> FloatArray:
    load, viscoelastic = _viscoelastic("hoek", draws, line)
    return viscoelastic + draws["flow_per_d"] * steady_flow_d(line.day, load, 0.5)


def _hu_published(draws: Draws, line: Timeline) -> FloatArray:
    """The terms of Hu's eq. 34 that stay finite: the face and the Kelvin body, both decaying with time."""
    face = 1 - (1 - FACE_SHARE) * (1 - _exponential({"time_d": draws["face_time_d"]}, line))
    return face + draws["creep_ratio"] * _exponential({"time_d": draws["retardation_d"]}, line)


def _sulem(draws: Draws, line: Timeline) -> FloatArray:
    """Sulem, Panet and Guenot (1987): ``[1 - (X/(X + x))²]·[1 + m·(1 - (T/(T + t))^0.3)]``."""
    face = 1 - (1 + np.maximum(line.face_m, 0) / (draws["length_radii"] * line.radius_m)) ** -2
    return face * (1 + draws["creep_ratio"] * (1 - (1 + _age(line) / draws["time_d"]) ** -0.3))


def _age(line: Timeline) -> FloatArray:
    return np.maximum(line.day, 1e-6)


def _exponential(draws: Draws, line: Timeline) -> FloatArray:
    return 1 - np.exp(-np.minimum(_age(line) / draws["time_d"], 40))


def _inverse_exponential(draws: Draws, line: Timeline) -> FloatArray:
    return np.exp(-np.minimum(draws["time_d"] / _age(line), 40))


def _hyperbola(draws: Draws, line: Timeline) -> FloatArray:
    return _age(line) / (_age(line) + draws["time_d"])


def _logarithmic(draws: Draws, line: Timeline) -> FloatArray:
    """``a + b / lg(1 + t)``, with t shifted so that it is finite at the face."""
    return -1 / np.log10(1 + _age(line) + draws["time_d"])


CURVES = (
    *(
        Curve(f"nishihara_{name}", 224, _IMPROVED, partial(_improved_nishihara, name))
        for name in ldp.PROFILES
    ),
    Curve(
        "nishihara_classic", 40, _VISCOELASTIC | {"flow_per_d": Prior(0.04, 3.0)}, _classic_nishihara, False
    ),
    Curve(
        "hu_published",
        64,
        {"face_time_d": Prior(2.5, 2.0), "creep_ratio": CREEP_RATIO, "retardation_d": RETARDATION_D},
        _hu_published,
    ),
    Curve(
        "sulem",
        180,
        {"length_radii": Prior(1.5, 2.0), "creep_ratio": Prior(1.5, 3.0), "time_d": Prior(2.0, 2.5)},
        _sulem,
    ),
    Curve("exponential", 64, {"time_d": Prior(7.0, 2.0)}, _exponential),
    Curve("inverse_exponential", 12, {"time_d": Prior(4.0, 2.0)}, _inverse_exponential),
    Curve("hyperbola", 20, {"time_d": Prior(4.0, 2.5)}, _hyperbola),
    Curve("logarithmic", 8, {"time_d": Prior(2.0, 2.0)}, _logarithmic),
)
