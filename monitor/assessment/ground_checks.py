"""What a section's radial movement implies about the ground, the support and the lining.

Each figure is worked out for the movement's best estimate and for both ends of its interval, which give the
figure's range. A check that lacks data, or lies outside its method's range, gives its reason and no number.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from monitor.assessment import design
from monitor.assessment.back_analysed_ground import back_analysed_ground
from monitor.assessment.limits import why_not
from monitor.assessment.radial_movement import RadialMovement
from monitor.assessment.results import Inference
from monitor.back_analysis.estimates import Interval
from monitor.mechanics import OutOfRangeError
from monitor.mechanics.lining import ROUND_THE_RING_DEG, LinedTunnel
from monitor.mechanics.squeezing import CLASSES, squeezing_class
from monitor.settings.ground import Ground, MissingDataError

Figures = dict[str, Any]  # by field of `Inference`; an Interval becomes the figure and its range

CONTRADICTION_FACTOR = 1.5  # the design is contradicted when the ground's whole range lies beyond this
SMALL_STRAIN_PERCENT = 10.0  # the ground reaction curve holds up to here
LEAST_CLOSURE_MM = 0.5
SAFE_BEYOND_DOUBT = 99.0  # the largest safety factor that is given


def ground_checks(ground: Ground, moved: RadialMovement) -> Inference:
    """Make every check that the ground data allows."""
    found: Figures = {
        "measured_mm": moved.measured_mm,
        "unmeasured_mm": moved.unmeasured_mm,
        "radial_now_mm": moved.total_now_mm,
        "radial_ahead_mm": moved.total_ahead_mm,
    }
    off = {}
    for name, check in CHECKS.items():
        try:
            found |= check(ground, moved)
        except design.NO_ANSWER as error:
            off[name] = why_not(error)
    estimates = {name: one for name, one in found.items() if isinstance(one, Interval)}
    found |= {name: one.value for name, one in estimates.items()}
    figures: Figures = {name: round(one, 3) if isinstance(one, float) else one for name, one in found.items()}
    ranges = {name: (round(one.low, 3), round(one.high, 3)) for name, one in estimates.items()}
    return Inference(off=off, ranges=ranges, has_final=moved.has_final, **figures)


def _across(figure: Callable[..., float], *inputs: Interval) -> Interval:
    """Return a figure at its inputs' best estimates, with its range over their low and their high ends."""
    values = [float(figure(*(getattr(one, end) for one in inputs))) for end in ("value", "low", "high")]
    return Interval(values[0], min(values), max(values))


def _strain_percent(ground: Ground, moved: RadialMovement) -> Interval:
    (radius_m,) = ground.need("radius_m")
    return _across(lambda mm: mm / 10 / radius_m, moved.largest_mm)


def _need_small_strain(ground: Ground, moved: RadialMovement) -> None:
    if _strain_percent(ground, moved).value > SMALL_STRAIN_PERCENT:
        raise OutOfRangeError("the strain is above 10%, beyond a small-strain method")


def _final(moved: RadialMovement) -> tuple[Interval, Interval]:
    """Return the final total, and the part of it that falls on the lining."""
    if moved.on_lining_mm is None:
        raise OutOfRangeError("there is no final value yet")
    if moved.unmeasured_mm is None:
        raise OutOfRangeError("the movement before the first reading is not known")
    if moved.largest_mm.value < LEAST_CLOSURE_MM:
        raise OutOfRangeError("the section has barely closed")
    return _across(lambda mm: max(mm, LEAST_CLOSURE_MM), moved.largest_mm), moved.on_lining_mm


def _squeezing(ground: Ground, moved: RadialMovement) -> Figures:
    strain = _strain_percent(ground, moved)
    return {
        "strain_percent": strain,
        "squeezing": squeezing_class(strain.value),
        "squeezing_range": (squeezing_class(strain.low), squeezing_class(strain.high)),
    }


def _designed(ground: Ground, _moved: RadialMovement) -> Figures:
    balance = (
        design.design_if_any(ground) or design.design(ground)
    ).balance  # the second call raises the reason
    return {"designed_wall_mm": balance.wall_mm, "designed_support_mpa": balance.support_mpa}


def _stiffness(ground: Ground, moved: RadialMovement) -> Figures:
    design.ground_reaction(ground)
    _need_small_strain(ground, moved)
    ratio = _across(lambda mm: back_analysed_ground(ground, mm).factor, _final(moved)[0])
    if ratio.value > 1 and moved.face_assumed:
        raise OutOfRangeError("without face positions, the ground is not taken as better than designed")
    # Most of the design's total comes before the support, so an overloaded wall can still lie below it.
    with suppress(MissingDataError):
        if ratio.value > 1 and _support(ground, moved)["support_used_now"].value > 1:
            raise OutOfRangeError(
                "the support passes its capacity, so the ground is not taken as better than designed"
            )
    return {
        "stiffness_ratio": ratio,
        "modulus_mpa": _across(lambda factor: factor * ground.need("modulus_mpa")[0], ratio),
        "contradicts_design": ratio.low > CONTRADICTION_FACTOR or ratio.high < 1 / CONTRADICTION_FACTOR,
    }


def _plastic_zone(ground: Ground, moved: RadialMovement) -> Figures:
    def radius_m(at_mm: float, largest_mm: float) -> float:
        return back_analysed_ground(ground, largest_mm).curve.plastic_radius_for_m(at_mm)

    design.ground_reaction(ground)
    _need_small_strain(ground, moved)
    # The method needs a wall that closes all round, which is sure only as far as every point shows it.
    now, largest = (
        replace(one, low=one.low * moved.shared) for one in (moved.total_now_mm, moved.largest_mm)
    )
    ahead = moved.total_ahead_mm
    return {
        "plastic_radius_now_m": _across(radius_m, now, largest),
        "plastic_radius_ahead_m": ahead and _across(radius_m, ahead, ahead),
    }


def _support(ground: Ground, moved: RadialMovement) -> Figures:
    """The demand is the load on a support that stays elastic. Water that it holds back adds to that."""
    line, figures = design.whole_support(ground), {}
    water_mpa = (
        float(design.seepage(ground).pore_mpa(ground.need("radius_m")[0])) if ground.water_mpa else 0.0
    )
    most_mpa = min(line.capacity_mpa, ground.in_situ_mpa or line.capacity_mpa)
    for when, moved_mm in (("now", moved.on_support_now_mm), ("ahead", moved.on_support_ahead_mm)):
        if moved_mm:
            demand_mpa = _across(lambda mm: line.stiffness_mpa_mm * mm + water_mpa, moved_mm)
            figures[f"support_{when}_mpa"] = _across(lambda mpa: min(mpa, most_mpa), demand_mpa)
            figures[f"support_used_{when}"] = _across(lambda mpa: mpa / line.capacity_mpa, demand_mpa)
    return figures


def cast_lining(ground: Ground, total_mm: float, release: float, handed_on_mpa: float) -> LinedTunnel:
    """Return the lining in rock of the long-term secant modulus, which gives the total displacement."""
    radius_m, in_situ_mpa, poisson = ground.need("radius_m", "in_situ_mpa", "poisson")
    secant = ground.model_copy(
        update={"modulus_mpa": 1000 * (1 + poisson) * in_situ_mpa * radius_m / total_mm}
    )
    outer_m = radius_m - (ground.ring_thickness_m or 0)
    return design.lined_tunnel(secant, release, outer_m, handed_on_mpa=handed_on_mpa)


def _lining(ground: Ground, moved: RadialMovement) -> Figures:
    """The lining carries the movement still to come, and all of the support's load once that decays."""
    ground.need("lateral_ratio", *([] if ground.inner_radius_m else ["lining_thickness_m"]))
    ground.need("radius_m", "in_situ_mpa", "poisson")
    support, (total, to_come) = _support(ground, moved), _final(moved)
    if squeezing_class(_strain_percent(ground, moved).value) != CLASSES[0]:
        raise OutOfRangeError("the ground squeezes, and the method assumes elastic rock")
    if support["support_used_ahead"].value > 1:
        raise OutOfRangeError("the support passes its capacity, so the load on the lining is not known")
    release, handed_on = (
        _across(lambda mm, whole_mm: max(1 - mm / whole_mm, 0), to_come, total),
        support["support_now_mpa"],
    )
    cases = (
        cast_lining(ground, total.value, release.value, handed_on.value),
        cast_lining(ground, total.low, release.high, handed_on.low),
        cast_lining(ground, total.high, release.low, handed_on.high),
    )
    figures = np.array([_lining_figures(ground, tunnel) for tunnel in cases]).T.tolist()
    axial_kn, moment_knm, safety_factor = (Interval(row[0], min(row), max(row)) for row in figures)
    return {
        "release": release,
        "lining_handed_on_mpa": handed_on,
        "lining_axial_kn": axial_kn,
        "lining_moment_knm": moment_knm,
        "lining_safety_factor": safety_factor,
    }


def _lining_figures(ground: Ground, tunnel: LinedTunnel) -> tuple[float, float, float]:
    axial_kn, moment_knm = tunnel.forces(ROUND_THE_RING_DEG)
    factor = tunnel.safety_factor(ground.lining_strength_mpa, ground.lining_tensile_mpa) or SAFE_BEYOND_DOUBT
    return float(axial_kn.max()), float(np.abs(moment_knm).max()), min(factor, SAFE_BEYOND_DOUBT)


CHECKS: dict[str, Callable[[Ground, RadialMovement], Figures]] = {
    "squeezing": _squeezing,
    "design": _designed,
    "stiffness": _stiffness,
    "plastic_zone": _plastic_zone,
    "support": _support,
    "lining": _lining,
}
