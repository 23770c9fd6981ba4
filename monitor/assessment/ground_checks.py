"""What a section's radial movement implies about the ground, the support and the lining.

Each figure is worked out for the movement's best estimate and for both ends of its interval, which give the
figure's range. A check that lacks data, or lies outside its method's range, gives its reason and no number.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from monitor.assessment import design
from monitor.assessment.back_analysed_ground import back_analysed_ground
from monitor.assessment.limits import reason_for_no_answer
from monitor.assessment.radial_movement import RadialMovement
from monitor.assessment.results import GroundInference
from monitor.back_analysis.estimates import Interval
from monitor.mechanics import OutOfRangeError
from monitor.mechanics.lining import ROUND_THE_RING_DEG, LinedTunnel
from monitor.mechanics.squeezing import CLASSES, squeezing_class
from monitor.settings.ground import Ground, MissingDataError

Figures = dict[str, Any]  # by field of `GroundInference`; an Interval becomes the figure and its range

CONTRADICTION_FACTOR = 1.5  # the design is contradicted when the ground's whole range lies beyond this
SMALL_STRAIN_PERCENT = 10.0  # the ground reaction curve holds up to here
LEAST_CLOSURE_MM = 0.5  # a smaller total is survey noise, and would imply a boundless modulus
LARGEST_SAFETY_FACTOR = 99.0  # given for a lining that carries next to nothing


def ground_checks(ground: Ground, movement: RadialMovement) -> GroundInference:
    """Make every check that the ground data allows, and return the figures with their ranges."""
    figures: Figures = {
        "radius_m": ground.radius_m,
        "measured_mm": movement.measured_mm,
        "unmeasured_mm": movement.unmeasured_mm,
        "radial_now_mm": movement.total_now_mm,
        "radial_ahead_mm": movement.total_ahead_mm,
    }
    skipped = {}
    for name, check in CHECKS.items():
        try:
            figures |= check(ground, movement)
        except design.NO_ANSWER_ERRORS as error:
            skipped[name] = reason_for_no_answer(error)
    estimates = {name: figure for name, figure in figures.items() if isinstance(figure, Interval)}
    figures |= {name: estimate.value for name, estimate in estimates.items()}
    figures |= {name: round(figure, 3) for name, figure in figures.items() if isinstance(figure, float)}
    ranges = {name: (round(estimate.low, 3), round(estimate.high, 3)) for name, estimate in estimates.items()}
    return GroundInference(skipped_checks=skipped, ranges=ranges, has_final=movement.has_final, **figures)


def _with_range(figure: Callable[..., float], *inputs: Interval) -> Interval:
    """Return a figure at its inputs' best estimates, with its range over their low and their high ends."""
    values = [
        float(figure(*(getattr(interval, end) for interval in inputs))) for end in ("value", "low", "high")
    ]
    return Interval(values[0], min(values), max(values))


def _strain_percent(ground: Ground, movement: RadialMovement) -> Interval:
    """Return the strain of the opening: the largest radial total over the radius."""
    (radius_m,) = ground.require_values("radius_m")
    return _with_range(lambda mm: mm / 10 / radius_m, movement.largest_mm)


def require_small_strain(strain_percent: float) -> None:
    """Raise where a strain is too large for the ground reaction curve."""
    if strain_percent > SMALL_STRAIN_PERCENT:
        raise OutOfRangeError("the strain is above 10%, beyond a small-strain method")


def _require_final_movement(movement: RadialMovement) -> tuple[Interval, Interval]:
    """Return the final total and the part of it that falls on the lining, or raise why they are not known."""
    if movement.on_lining_mm is None:
        raise OutOfRangeError("there is no final value yet")
    if movement.unmeasured_mm is None:
        raise OutOfRangeError("the movement before the first reading is not known")
    if movement.largest_mm.value < LEAST_CLOSURE_MM:
        raise OutOfRangeError("the section has barely closed")
    return _with_range(lambda mm: max(mm, LEAST_CLOSURE_MM), movement.largest_mm), movement.on_lining_mm


def _check_squeezing(ground: Ground, movement: RadialMovement) -> Figures:
    """Return the strain, and its squeezing class by Hoek and Marinos."""
    strain = _strain_percent(ground, movement)
    return {
        "strain_percent": strain,
        "squeezing": squeezing_class(strain.value),
        "squeezing_range": (squeezing_class(strain.low), squeezing_class(strain.high)),
    }


def _check_design(ground: Ground, _moved: RadialMovement) -> Figures:
    """Return the designed displacement and support pressure, to set beside the estimates."""
    # The first call is cached. The second raises the reason that there is no design.
    balance = (design.design_if_any(ground) or design.support_design(ground)).equilibrium
    return {"designed_wall_mm": balance.wall_mm, "designed_support_mpa": balance.support_mpa}


def _check_stiffness(ground: Ground, movement: RadialMovement) -> Figures:
    """Return how stiff the back-analysed ground is against the design, and whether that contradicts it."""
    design.ground_reaction(ground)  # raises if the ground is not described
    require_small_strain(_strain_percent(ground, movement).value)
    ratio = _with_range(
        lambda mm: back_analysed_ground(ground, mm).factor, _require_final_movement(movement)[0]
    )
    if ratio.value > 1 and movement.is_face_assumed:
        raise OutOfRangeError("without face positions, the ground is not taken as better than designed")
    # Most of the design's total comes before the support, so an overloaded wall can still lie below it.
    with suppress(MissingDataError):
        if ratio.value > 1 and _check_support(ground, movement)["support_used_now"].value > 1:
            raise OutOfRangeError(
                "the support passes its capacity, so the ground is not taken as better than designed"
            )
    return {
        "stiffness_ratio": ratio,
        "modulus_mpa": _with_range(lambda factor: factor * ground.require_values("modulus_mpa")[0], ratio),
        "contradicts_design": ratio.low > CONTRADICTION_FACTOR or ratio.high < 1 / CONTRADICTION_FACTOR,
    }


def _check_plastic_zone(ground: Ground, movement: RadialMovement) -> Figures:
    """Return the plastic radius now and ahead, from the reaction curve of the back-analysed ground."""

    def radius_m(at_mm: float, largest_mm: float) -> float:
        return back_analysed_ground(ground, largest_mm).curve.plastic_radius_for_m(at_mm)

    design.ground_reaction(ground)  # raises if the ground is not described
    require_small_strain(_strain_percent(ground, movement).value)

    def closure(total: Interval) -> Interval:
        """Return the part of a total that the method is about: it needs a wall that closes all round."""
        share = movement.closure_share
        return Interval(total.value * share.value, total.low * share.low, total.high * share.high)

    now, largest = closure(movement.total_now_mm), closure(movement.largest_mm)
    ahead = movement.total_ahead_mm and closure(movement.total_ahead_mm)
    return {
        "plastic_radius_now_m": _with_range(radius_m, now, largest),
        "plastic_radius_ahead_m": ahead and _with_range(radius_m, ahead, ahead),
    }


def _check_support(ground: Ground, movement: RadialMovement) -> Figures:
    """Return the support's pressure and the share of its capacity that is used, now and ahead.

    They are the shotcrete's. Sets or bolts alone do not age, so their load is read from the support line.
    """
    if load := movement.shotcrete:
        return {
            "support_now_mpa": load.pressure_now_mpa,
            "support_ahead_mpa": load.pressure_ahead_mpa,
            "support_used_now": load.now,
            "support_used_ahead": load.ahead,
        }
    line, figures = design.combined_support(ground), Figures()
    for when, closure in (("now", movement.arch.closure_mm), ("ahead", movement.arch.closure_ahead_mm)):
        closure = closure and design.loading_closure(ground, closure)
        figures[f"support_{when}_mpa"] = closure and closure.map(lambda mm: float(line.pressure_mpa(mm)))
        figures[f"support_used_{when}"] = closure and closure.map(lambda mm: max(mm, 0) / line.yield_mm)
    return figures


def cast_lining(ground: Ground, total_mm: float, release: float, handed_on_mpa: float) -> LinedTunnel:
    """Return the lining in rock of the long-term secant modulus, which gives the total displacement."""
    radius_m, in_situ_mpa, poisson = ground.require_values("radius_m", "in_situ_mpa", "poisson")
    secant = ground.model_copy(
        update={"modulus_mpa": 1000 * (1 + poisson) * in_situ_mpa * radius_m / total_mm}
    )
    outer_m = radius_m - (ground.ring_thickness_m or 0)
    return design.lined_tunnel(secant, release, outer_m, handed_on_mpa=handed_on_mpa)


def _check_lining(ground: Ground, movement: RadialMovement) -> Figures:
    """Return the lining's forces and safety factor, by Han et al. (2018).

    The lining carries the movement still to come, and all of the support's load once the support decays.
    """
    ground.require_values("lateral_ratio", *([] if ground.inner_radius_m else ["lining_thickness_m"]))
    ground.require_values("radius_m", "in_situ_mpa", "poisson")
    support, (total, to_come) = _check_support(ground, movement), _require_final_movement(movement)
    if squeezing_class(_strain_percent(ground, movement).value) != CLASSES[0]:
        raise OutOfRangeError("the ground squeezes, and the method assumes elastic rock")
    if (support["support_used_ahead"] or support["support_used_now"]).value > 1:
        raise OutOfRangeError("the support passes its capacity, so the load on the lining is not known")
    release = _with_range(lambda mm, total_mm: max(1 - mm / total_mm, 0), to_come, total)
    handed_on = support["support_now_mpa"]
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
    """Return the largest axial force in kN, the largest moment in kN·m, and the safety factor."""
    axial_kn, moment_knm = tunnel.forces(ROUND_THE_RING_DEG)
    factor = (
        tunnel.safety_factor(ground.lining_strength_mpa, ground.lining_tensile_mpa) or LARGEST_SAFETY_FACTOR
    )
    return float(axial_kn.max()), float(np.abs(moment_knm).max()), min(factor, LARGEST_SAFETY_FACTOR)


# Each check returns its figures, or raises one of `design.NO_ANSWER_ERRORS`. docs/mechanics.md describes
# them.
CHECKS: dict[str, Callable[[Ground, RadialMovement], Figures]] = {
    "squeezing": _check_squeezing,
    "design": _check_design,
    "stiffness": _check_stiffness,
    "plastic_zone": _check_plastic_zone,
    "support": _check_support,
    "lining": _check_lining,
}
