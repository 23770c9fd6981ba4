"""The ground reaction curve with a section's place on it, and its lining's forces."""

import numpy as np

from monitor.analysis import design
from monitor.analysis.inference import cast_lining
from monitor.analysis.results import Inference
from monitor.calc.lining import lining_panels
from monitor.calc.outcome import Panel
from monitor.reports.charts.panels import line_panels
from monitor.reports.document import Picture
from monitor.reports.voice import Voice
from monitor.settings.ground import Ground


def ground_and_lining(ground: Ground, found: Inference, t: Voice) -> Picture | None:
    panels = []
    try:
        if found.plastic_radius_now_m is not None:
            panels.append(_reaction(ground, found))
        if found.release is not None:
            axial, _, capacity = lining_panels(
                cast_lining(ground, found.radial_ahead_mm, found.release), ground
            )
            panels += [axial, capacity]
    except design.NO_ANSWER:  # the settings have changed since the result was made
        return None
    return line_panels(panels, t("Ground reaction and lining forces"), t, height_in=2.2) if panels else None


def _reaction(ground: Ground, found: Inference) -> Panel:
    curve, planned = design.ground_reaction(ground), design.design_if_any(ground)
    end_mm = min(
        curve.wall_mm[-1], 1.6 * max(found.radial_ahead_mm, found.designed_wall_mm or 0, curve.wall_mm[1])
    )
    wall_mm = np.linspace(0, end_mm, 200)
    lines: dict[str, tuple[np.ndarray, np.ndarray]] = {
        "Ground": (wall_mm, np.interp(wall_mm, curve.wall_mm, curve.support_mpa))
    }
    if planned:
        held_mm = np.linspace(planned.balance.placed_mm, max(end_mm, planned.balance.placed_mm), 100)
        lines["Support"] = held_mm, planned.support.pressure_mpa(held_mm - held_mm[0])
    for name, at_mm, at_mpa in (
        ("Now", found.radial_now_mm, found.support_now_mpa),
        ("Forecast", found.radial_ahead_mm, found.support_ahead_mpa),
    ):
        lines[name] = (
            np.array([at_mm]),
            np.array([np.interp(at_mm, curve.wall_mm, curve.support_mpa) if at_mpa is None else at_mpa]),
        )
    return Panel("Wall displacement (mm)", "Pressure (MPa)", lines)
