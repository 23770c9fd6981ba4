"""`calc seepage` (Yao et al. 2022)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from monitor.assessment import design
from monitor.calc.outcome import Outcome, Panel
from monitor.mechanics import FloatArray, OutOfRangeError
from monitor.phrases import say
from monitor.settings.ground import Ground, Positive


class SeepageCase(Ground):
    """The ground and its water. `permeability_ratio` is the horizontal permeability over the vertical."""

    at_radius_m: Positive | None = None
    permeability_ratio: Annotated[float, Field(ge=0.02, le=50)] = 1
    angle_deg: float = 0


def seepage(case: SeepageCase) -> Outcome:
    """Return the steady pore pressure in MPa, and the inflow in m³ a day for each metre of tunnel."""
    flow, is_anisotropic = design.seepage(case), case.permeability_ratio != 1
    at_m, inner_m = case.at_radius_m or flow.radius_m, flow.inner_radius_m or flow.radius_m
    if is_anisotropic and flow.inner_radius_m:
        raise OutOfRangeError("unequal permeability is solved for an unlined tunnel only")
    if at_m < inner_m:
        raise OutOfRangeError("at_radius_m lies inside the opening")

    def pore_mpa(radius_m: float | FloatArray, angle_deg: float) -> FloatArray:
        return (
            flow.anisotropic_pore_mpa(radius_m, case.permeability_ratio, angle_deg)
            if is_anisotropic
            else flow.pore_mpa(radius_m)
        )

    # The permeability given is the vertical one. The inflow takes the geometric mean of the two.
    mean_m_d = case.permeability_m_d and case.permeability_m_d * case.permeability_ratio**0.5
    values = {
        "at_radius_m": at_m,
        "pore_mpa": float(pore_mpa(at_m, case.angle_deg)),
        "behind_lining_mpa": float(flow.pore_mpa(flow.radius_m)),
        "inflow_m3_d_m": mean_m_d and flow.inflow_m3_d_m(mean_m_d),
    }
    radius_m = np.geomspace(inner_m, flow.far_radius_m, 400)
    angles_deg = (0, 30, 60, 90) if is_anisotropic else (0,)
    curves = {
        f"{angle_deg}° from the horizontal" if is_anisotropic else "Pore pressure": (
            radius_m,
            pore_mpa(radius_m, angle_deg),
        )
        for angle_deg in angles_deg
    }
    notes = [] if mean_m_d else [say("The inflow needs permeability_m_d.")]
    return Outcome(values, lambda: [Panel("Radius (m)", "Pore pressure (MPa)", curves)], notes)
