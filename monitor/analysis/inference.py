"""What a section's displacement implies about the ground, the support and the lining.

One displacement cannot fix both strength and stiffness. The plastic zone is inferred at the design's
stiffness, and the stiffness at the design's strength.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from monitor.analysis import design
from monitor.analysis.data import Section
from monitor.analysis.face import Track
from monitor.analysis.limits import radial_factor, why_not
from monitor.analysis.results import Inference, PointResult
from monitor.mechanics import OutOfRangeError
from monitor.mechanics.lining import ROUND_THE_RING_DEG, LinedTunnel
from monitor.mechanics.squeezing import squeezing_class
from monitor.settings.ground import Ground


@dataclass(frozen=True)
class _Movement:
    """Radial, at the point that moves most. Totals include the part before the first reading."""

    unmeasured_mm: float
    now_mm: float
    ahead_mm: float  # at the end; in 30 days where there is no final value yet
    has_final: bool
    release: float | None  # the least of any point, at the casting date or else today

    def final(self) -> tuple[float, float]:
        if not self.has_final or self.release is None:
            raise OutOfRangeError("there is no final value yet")
        if self.ahead_mm < 0.5:
            raise OutOfRangeError("the section has barely closed")
        return self.ahead_mm, self.release


def infer(section: Section, face: Track, points: list[PointResult]) -> Inference:
    moved, off = _movement(section, face, points), {}
    found: dict[str, Any] = {}
    for name, check in CHECKS.items():
        try:
            found |= check(section.ground, moved)
        except design.NO_ANSWER as error:
            off[name] = why_not(error)
    figures: dict[str, Any] = {
        name: round(value, 3) if isinstance(value, float) else value for name, value in found.items()
    }
    return Inference(
        radial_now_mm=round(moved.now_mm, 2), radial_ahead_mm=round(moved.ahead_mm, 2), off=off, **figures
    )


def _movement(section: Section, face: Track, points: list[PointResult]) -> _Movement:
    planned = design.design_if_any(section.ground)
    cast_d, rows = min(section.event_times_d("lining_cast"), default=np.inf), []
    for series, point in zip(section.points, points, strict=True):
        ahead = point.forecast and (point.final_mm or point.forecast.after(30))
        ahead_mm = max(ahead.value, point.value_mm) if ahead else point.value_mm
        factor = radial_factor(series, section.ground)
        measured_mm = np.array([0, point.value_mm, ahead_mm, np.interp(cast_d, *series.clean)]) / factor
        lost_mm = max(point.back_analysis.unmeasured_mm, 0) / factor if point.back_analysis else 0.0
        if planned:
            # Supported readings understate what the bare wall did. The design says more, if they bear it out.
            before_mm = float(planned.wall_mm(face.at(series.time_d[0])))
            borne_out = min(measured_mm[2] / max(planned.balance.wall_mm - before_mm, 0.1), 1)
            lost_mm = max(lost_mm, before_mm * borne_out)
        rows.append(np.maximum(lost_mm + measured_mm, 0))
    lost, now, ahead_all, cast = np.array(rows).T
    worst, has_final = int(ahead_all.argmax()), all(point.final_mm for point in points)
    # A point that hardly moves says nothing about the load still to come.
    telling = ahead_all > ahead_all[worst] / 3
    release = (
        float(np.minimum(cast[telling] / ahead_all[telling], 1).min())
        if has_final and telling.any()
        else None
    )
    return _Movement(float(lost[worst]), float(now.max()), float(ahead_all[worst]), has_final, release)


def _squeezing(ground: Ground, moved: _Movement) -> dict[str, object]:
    strain_percent = moved.ahead_mm / 10 / ground.need("radius_m")[0]
    return {"strain_percent": strain_percent, "squeezing": squeezing_class(strain_percent)}


def _plastic_zone(ground: Ground, moved: _Movement) -> dict[str, object]:
    curve = design.ground_reaction(ground)
    now_m, ahead_m = (curve.plastic_radius_for_m(mm) for mm in (moved.now_mm, moved.ahead_mm))
    return {"plastic_radius_now_m": now_m, "plastic_radius_ahead_m": ahead_m}


def _support(ground: Ground, moved: _Movement) -> dict[str, object]:
    """The support bears from the first reading on. Water that it holds back adds to its load."""
    line = design.whole_support(ground)
    water_mpa = (
        float(design.seepage(ground).pore_mpa(ground.need("radius_m")[0])) if ground.water_mpa else 0.0
    )
    now_mpa, ahead_mpa = (
        line.stiffness_mpa_mm * max(mm - moved.unmeasured_mm, 0) + water_mpa
        for mm in (moved.now_mm, moved.ahead_mm)
    )
    return {
        "support_now_mpa": min(now_mpa, line.capacity_mpa),
        "support_ahead_mpa": min(ahead_mpa, line.capacity_mpa),
        "support_used_now": now_mpa / line.capacity_mpa,
        "support_used_ahead": ahead_mpa / line.capacity_mpa,
    }


def _stiffness(ground: Ground, moved: _Movement) -> dict[str, object]:
    """At a given support pressure, displacement is inversely proportional to the moduli."""
    curve, line, (final_mm, _) = design.ground_reaction(ground), design.whole_support(ground), moved.final()
    support_mpa = float(line.pressure_mpa(final_mm - moved.unmeasured_mm))
    if not curve.support_mpa[-1] <= support_mpa < curve.support_mpa[0]:
        raise OutOfRangeError("the inferred support pressure is off the ground reaction curve")
    ratio = float(np.interp(-support_mpa, -curve.support_mpa, curve.wall_mm)) / final_mm
    return {"stiffness_ratio": ratio, "modulus_mpa": ratio * curve.rock.modulus_mpa}


def _designed(ground: Ground, _moved: _Movement) -> dict[str, object]:
    balance = (
        design.design_if_any(ground) or design.design(ground)
    ).balance  # the second call raises the reason
    return {"designed_wall_mm": balance.wall_mm, "designed_support_mpa": balance.support_mpa}


def cast_lining(ground: Ground, final_mm: float, release: float) -> LinedTunnel:
    """The rock takes the modulus that gives the displacement seen, where that is softer than the design's."""
    radius_m, in_situ_mpa, modulus_mpa, poisson = ground.need(
        "radius_m", "in_situ_mpa", "modulus_mpa", "poisson"
    )
    secant_mpa = min(modulus_mpa, 1000 * (1 + poisson) * in_situ_mpa * radius_m / final_mm)
    softer = ground.model_copy(update={"modulus_mpa": secant_mpa})
    return design.lined_tunnel(softer, release, radius_m - (ground.ring_thickness_m or 0))


def _lining(ground: Ground, moved: _Movement) -> dict[str, object]:
    ground.need("lateral_ratio", *([] if ground.inner_radius_m else ["lining_thickness_m"]))
    final_mm, release = moved.final()
    tunnel = cast_lining(ground, final_mm, release)
    axial_kn, moment_knm = tunnel.forces(ROUND_THE_RING_DEG)
    return {
        "release": release,
        "lining_axial_kn": float(axial_kn.max()),
        "lining_moment_knm": float(np.abs(moment_knm).max()),
        "lining_safety_factor": tunnel.safety_factor(ground.lining_strength_mpa, ground.lining_tensile_mpa),
    }


CHECKS: dict[str, Callable[[Ground, _Movement], dict[str, object]]] = {
    "squeezing": _squeezing,
    "design": _designed,
    "plastic_zone": _plastic_zone,
    "support": _support,
    "stiffness": _stiffness,
    "lining": _lining,
}
