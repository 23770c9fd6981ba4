"""The ground reaction curves with a section's place on them, and its lining's forces."""

import numpy as np

from monitor.assessment import design
from monitor.assessment.back_analysed_ground import back_analysed_ground
from monitor.assessment.ground_checks import cast_lining
from monitor.assessment.results import Inference
from monitor.calc.lining import lining_panels
from monitor.calc.outcome import Panel
from monitor.reports.charts.panels import line_panels
from monitor.reports.document import Picture
from monitor.reports.language import Localiser
from monitor.settings.ground import Ground


def ground_and_lining(ground: Ground, found: Inference, t: Localiser) -> Picture | None:
    panels, largest_mm = [], found.radial_ahead_mm or found.radial_now_mm
    try:
        if found.plastic_radius_now_m is not None:
            panels.append(_reaction(ground, found, largest_mm))
        if found.release is not None and found.lining_handed_on_mpa is not None:
            lining = cast_lining(ground, largest_mm, found.release, found.lining_handed_on_mpa)
            axial, _, capacity = lining_panels(lining, ground)
            panels += [axial, capacity]
    except design.NO_ANSWER:  # the settings have changed since the result was made
        return None
    return line_panels(panels, t("Ground reaction and lining forces"), t, height_in=1.7) if panels else None


def _reaction(ground: Ground, found: Inference, largest_mm: float) -> Panel:
    analysed, planned = back_analysed_ground(ground, largest_mm).curve, design.design_if_any(ground)
    end_mm = 1.6 * max(largest_mm, found.designed_wall_mm or 0, analysed.wall_mm[1])
    lines: dict[str, tuple[np.ndarray, np.ndarray]] = {}
    for name, curve in (
        ("Back-analysed ground", analysed),
        ("Designed ground", design.ground_reaction(ground)),
    ):
        wall_mm = np.linspace(0, min(end_mm, curve.wall_mm[-1]), 200)
        lines[name] = wall_mm, np.interp(wall_mm, curve.wall_mm, curve.support_mpa)
    if planned:
        held_mm = np.linspace(planned.balance.placed_mm, max(end_mm, planned.balance.placed_mm), 100)
        lines["Designed support"] = held_mm, planned.support.pressure_mpa(held_mm - held_mm[0])
    for name, at_mm in (("Now", found.radial_now_mm), ("Forecast", found.radial_ahead_mm)):
        if at_mm is not None:
            lines[name] = np.array([at_mm]), np.interp([at_mm], analysed.wall_mm, analysed.support_mpa)
    return Panel("Wall displacement (mm)", "Pressure (MPa)", lines)
