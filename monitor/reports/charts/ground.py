"""The ground reaction curves with a section's place on them, and its lining's forces."""

import numpy as np

from monitor.assessment import design
from monitor.assessment.back_analysed_ground import back_analysed_ground
from monitor.assessment.ground_checks import cast_lining
from monitor.assessment.results import GroundInference
from monitor.calc.lining import lining_panels
from monitor.calc.outcome import Panel
from monitor.reports.charts.panels import line_panels_chart
from monitor.reports.document import Picture
from monitor.reports.localiser import Localiser
from monitor.settings.ground import Ground

_AXIS_HEADROOM = 1.6  # the curves run on to this many times the largest displacement of interest


def ground_and_lining_chart(ground: Ground, inference: GroundInference, t: Localiser) -> Picture | None:
    """Return the panels of those checks that could be made, or None if there is none."""
    panels, largest_mm = [], inference.radial_ahead_mm or inference.radial_now_mm
    try:
        if inference.plastic_radius_now_m is not None:
            panels.append(_ground_reaction_panel(ground, inference, largest_mm))
        if inference.release is not None and inference.lining_handed_on_mpa is not None:
            lining = cast_lining(ground, largest_mm, inference.release, inference.lining_handed_on_mpa)
            axial, _, capacity = lining_panels(lining, ground)
            panels += [axial, capacity]
    except design.NO_ANSWER_ERRORS:  # the settings have changed since the result was made
        return None
    return (
        line_panels_chart(panels, t("Ground reaction and lining forces"), t, row_in=1.7) if panels else None
    )


def _ground_reaction_panel(ground: Ground, inference: GroundInference, largest_mm: float) -> Panel:
    """Return the convergence-confinement diagram. Its labels are translated by locale/stored_words.py."""
    analysed = back_analysed_ground(ground, largest_mm).curve
    end_mm = _AXIS_HEADROOM * max(largest_mm, inference.designed_wall_mm or 0, analysed.wall_mm[1])
    curves: dict[str, tuple[np.ndarray, np.ndarray]] = {}
    for name, curve in (
        ("Back-analysed ground", analysed),
        ("Designed ground", design.ground_reaction(ground)),
    ):
        wall_mm = np.linspace(0, min(end_mm, curve.wall_mm[-1]), 200)
        curves[name] = wall_mm, np.interp(wall_mm, curve.wall_mm, curve.support_mpa)
    if designed := design.design_if_any(ground):
        placed_mm = designed.equilibrium.placed_mm
        wall_mm = np.linspace(placed_mm, max(end_mm, placed_mm), 100)
        curves["Designed support"] = wall_mm, designed.support.pressure_mpa(wall_mm - placed_mm)
    for name, radial_mm in (("Now", inference.radial_now_mm), ("Forecast", inference.radial_ahead_mm)):
        if radial_mm is not None:
            curves[name] = (
                np.array([radial_mm]),
                np.interp([radial_mm], analysed.wall_mm, analysed.support_mpa),
            )
    return Panel("Wall displacement (mm)", "Pressure (MPa)", curves)
