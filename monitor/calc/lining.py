"""`calc lining` (Han et al. 2018)."""

from typing import Any

import numpy as np

from monitor.assessment import design
from monitor.calc.outcome import Outcome, Panel
from monitor.mechanics import OutOfRangeError
from monitor.mechanics.lining import ROUND_THE_RING_DEG, LinedTunnel
from monitor.settings.ground import Ground, NotNegative, Positive, Share


class LiningCase(Ground):
    """The ground and the lining. `release` is the share of the displacement that came before the lining."""

    release: Share
    inner_pressure_mpa: NotNegative = 0
    at_radius_m: Positive | None = None
    angle_deg: float = 0


def lining(case: LiningCase) -> Outcome:
    """Return the lining's forces, stresses and safety factor, and the state at a chosen point."""
    tunnel = design.lined_tunnel(
        case, case.release, case.require_values("radius_m")[0], case.inner_pressure_mpa
    )
    ends_deg = np.array([0.0, 90.0])
    (axial_kn, moment_knm), inward_mm = (
        tunnel.forces(ends_deg),
        tunnel.in_lining(tunnel.inner_radius_m, ends_deg).inward_mm,
    )
    values: dict[str, Any] = {}
    for index, place in enumerate(("wall", "crown")):
        values |= {
            f"{place}_axial_kn": axial_kn[index],
            f"{place}_moment_knm": moment_knm[index],
            f"{place}_mm": inward_mm[index],
        }
    hoop_mpa = np.array(tunnel.face_stresses_mpa(ROUND_THE_RING_DEG))
    values |= {
        "largest_compression_mpa": max(hoop_mpa.max(), 0),
        "largest_tension_mpa": max(-hoop_mpa.min(), 0),
    }
    if case.at_radius_m:
        if case.at_radius_m < tunnel.inner_radius_m:
            raise OutOfRangeError("at_radius_m lies inside the opening")
        state_at = tunnel.in_lining if case.at_radius_m <= tunnel.radius_m else tunnel.in_rock
        values |= state_at(case.at_radius_m, np.array(case.angle_deg))._asdict()
    values = {name: float(value) for name, value in values.items()}
    values["safety_factor"] = tunnel.safety_factor(case.lining_strength_mpa, case.lining_tensile_mpa)
    return Outcome(values, lambda: lining_panels(tunnel, case))


def lining_panels(tunnel: LinedTunnel, ground: Ground) -> list[Panel]:
    """Return the axial force and the moment round the ring, and both against the lining's capacity."""
    angles_deg, angle_label = np.linspace(0, 180, 91), "Angle: 0° wall, 90° crown"
    axial_kn, moment_knm = tunnel.forces(angles_deg)
    diagram = {
        "Capacity": tunnel.capacity(ground.lining_strength_mpa, ground.lining_tensile_mpa),
        "The ring": (moment_knm, axial_kn),
    }
    return [
        Panel(angle_label, "Axial force (kN/m)", {"": (angles_deg, axial_kn)}),
        Panel(angle_label, "Moment (kN·m/m)", {"": (angles_deg, moment_knm)}),
        Panel("Moment (kN·m/m)", "Axial force (kN/m)", diagram),
    ]
