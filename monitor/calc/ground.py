"""`calc ground` (Zhang et al. 2012; Yao et al. 2022)."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from monitor.assessment import design
from monitor.calc.outcome import LARGE_STRAIN_PERCENT, Outcome, Panel
from monitor.calc.words import cause
from monitor.mechanics import OutOfRangeError, ldp, support
from monitor.mechanics.ldp import ProfileName
from monitor.mechanics.reaction import GroundReactionCurve, GroundState
from monitor.mechanics.squeezing import squeezing_class
from monitor.phrases import say
from monitor.settings.ground import Ground, NotNegative


class GroundCase(Ground):
    """The ground and its support, with the pressure and the face distance to work at."""

    support_mpa: NotNegative | None = None
    face_distance_m: Annotated[float, Field(ge=-1e4, le=1e4)] | None = None
    ldp: ProfileName = "vlachopoulos"


def ground(case: GroundCase) -> Outcome:
    """Return the state of the rock by the convergence-confinement method.

    It is the state under `support_mpa`. Without that key it is the state at the support's equilibrium,
    or with no support where the case has none.
    """
    curve, notes = design.ground_reaction(case), []
    values: dict[str, Any] = {}
    try:
        values |= _unsupported(case, curve)
    except OutOfRangeError as error:
        notes.append(say("No release: {cause}.", cause=cause(error)))
    try:
        values |= _supported(case, curve)
    except OutOfRangeError as error:
        if case.support_mpa is None:
            raise
        notes.append(say("No equilibrium: {cause}.", cause=cause(error)))
    support_mpa = values.get("equilibrium_mpa", 0.0) if case.support_mpa is None else case.support_mpa
    if support_mpa < curve.support_mpa[-1]:
        raise OutOfRangeError(
            say(
                "the wall does not stand under less than {least:.3g} MPa of support",
                least=curve.support_mpa[-1],
            )
        )
    state, rock = curve.at(support_mpa), curve.rock
    strain_percent = state.wall_mm / 10 / rock.radius_m
    if strain_percent > LARGE_STRAIN_PERCENT:
        notes.append(say("The strain is above 10%, beyond a small-strain model."))
    state_values = {
        "cohesion_mpa": rock.cohesion_mpa,
        "friction_deg": rock.friction_deg,
        "modulus_mpa": rock.modulus_mpa,
        "critical_pressure_mpa": max(curve.critical_mpa, 0.0),
        **vars(state),
        "strain_percent": strain_percent,
        "squeezing": squeezing_class(strain_percent),
        "release": None,
    }
    return Outcome(state_values | values, lambda: _panels(case, curve, state, values), notes)


def _unsupported(case: GroundCase, curve: GroundReactionCurve) -> dict[str, Any]:
    """Return the final state with no support, and the share of it that each profile has released."""
    distance_m = np.array(case.face_distance_m or 0.0)
    shares = {
        f"release_{name}": float(support.released_share(curve, name, distance_m)) for name in ldp.PROFILES
    }
    values = {
        "unsupported_wall_mm": float(curve.wall_mm[-1]),
        "unsupported_plastic_radius_m": float(curve.plastic_radius_m[-1]),
    }
    return (
        values
        if case.face_distance_m is None
        else values | {"release": shares[f"release_{case.ldp}"]} | shares
    )


def _supported(case: GroundCase, curve: GroundReactionCurve) -> dict[str, Any]:
    """Return the support's line and its equilibrium with the ground, or nothing where there is no support."""
    if not design.supports(case):
        return {}
    line, distance_m = design.combined_support(case), case.support_distance_m
    if "support_distance_m" not in case.model_fields_set and case.face_distance_m is not None:
        distance_m = case.face_distance_m
    equilibrium = support.equilibrium(curve, line, design.placed_mm(case, curve, distance_m, case.ldp))
    return {
        "support_stiffness_mpa_mm": line.stiffness_mpa_mm,
        "support_capacity_mpa": line.capacity_mpa,
        "placed_mm": equilibrium.placed_mm,
        "equilibrium_mpa": equilibrium.support_mpa,
        "equilibrium_mm": equilibrium.wall_mm,
        "water_on_support_mpa": float(curve.rock.pore_mpa(curve.rock.radius_m)),
        "safety_factor": equilibrium.safety_factor,
    }


def _panels(
    case: GroundCase, curve: GroundReactionCurve, state: GroundState, values: dict[str, Any]
) -> list[Panel]:
    in_view = curve.wall_mm <= max(4 * state.wall_mm, 2 * values.get("equilibrium_mm", 0), curve.wall_mm[1])
    lines = {"Ground": (curve.wall_mm[in_view], curve.support_mpa[in_view])}
    if "placed_mm" in values:
        parts = design.supports(case)
        moved_mm = np.linspace(0, max(curve.wall_mm[in_view][-1] - values["placed_mm"], 1), 300)
        for name, part in (
            parts | {"together": design.combined_support(case)} if len(parts) > 1 else parts
        ).items():
            lines[f"Support: {name}"] = values["placed_mm"] + moved_mm, part.pressure_mpa(moved_mm)
    lines["This case"] = np.array([state.wall_mm]), np.array([state.support_mpa])
    radius_m, radial_mpa, hoop_mpa = curve.stresses(state)
    stresses = {"Radial": (radius_m, radial_mpa), "Hoop": (radius_m, hoop_mpa)}
    if curve.rock.seepage:
        stresses["Pore water"] = radius_m, curve.rock.pore_mpa(radius_m)
    panels = [
        Panel("Wall displacement (mm)", "Pressure (MPa)", lines),
        Panel("Radius (m)", "Effective stress (MPa)", stresses),
    ]
    if curve.stands_unsupported:
        distance_m = np.linspace(-4, 10, 200) * curve.rock.radius_m
        profiles = {
            name.title(): (distance_m, support.released_share(curve, name, distance_m))
            for name in ldp.PROFILES
        }
        panels.append(Panel("Distance behind the face (m)", "Share released", profiles))
    return panels
