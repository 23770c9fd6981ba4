"""A zone's curve over its readings, the grounds that fit it, and the forces in a section's lining."""

import numpy as np

from monitor.assessment import design
from monitor.assessment.ground_checks import cast_lining
from monitor.assessment.results import GroundInference
from monitor.assessment.zone_ground import RockMass, ZoneGround
from monitor.back_analysis.zone_parameters import ZoneParameters
from monitor.calc.lining import lining_panels
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.panels import line_panels_chart
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREEN, GREY, ORANGE
from monitor.reports.document import Picture
from monitor.reports.localiser import Localiser
from monitor.settings.ground import Ground

_AXIS_HEADROOM = 2.0  # the reaction curves run on to this many times the zone's total
_SHOWN_SHARE = 0.95  # the time axis ends some way after the zone's curve has reached this share of its rise


def zone_chart(zone: ZoneGround, title: str, t: Localiser) -> Picture | None:
    """Return the zone's curve, and its (E, c) pairs and reaction curve if it has a rock mass."""
    if zone.fit is None:
        return None
    plots = [_readings_plot(zone.fit, t)]
    if zone.rock_mass and zone.rock_mass.pairs:
        plots.append(_pairs_plot(zone.rock_mass, zone.designed, t))
    if zone.rock_mass:
        plots.append(_reaction_plot(zone.rock_mass, zone.designed, t))
    return draw(plots, f"{title}: {t('Back-calculated ground')}", t, row_in=2.0, legend_each=True)


def _readings_plot(fit: ZoneParameters, t: Localiser) -> Plot:
    plot = Plot(x_label=t("Days since the first reading"), y_label=t("Radial movement (mm)"))
    for day, radial_mm in fit.readings:
        plot.line(day, radial_mm, color=GREY, linewidth=0.4, marker="o", markersize=1, label=t("Sections"))
    plot.line(*fit.curve, color=BLUE, linewidth=2, label=t("The zone's curve"))
    day, curve_mm = fit.curve
    end_d = min(2 * float(np.interp(_SHOWN_SHARE * curve_mm[-1], curve_mm, day)), day[-1])
    plot.x_limits = -0.02 * end_d, end_d
    return plot


def _pairs_plot(rock_mass: RockMass, designed: Ground, t: Localiser) -> Plot:
    """Return the line of pairs. Its band is that of the modulus, since the total scales with the inverse."""
    plot = Plot(
        x_label=t("Cohesion (MPa)"),
        y_label=t.parameter("modulus_mpa"),
        x_ticks=ticks.logarithmic,
        y_ticks=ticks.logarithmic,
    )
    (modulus, cohesion), total = np.log10(rock_mass.pairs).T, rock_mass.total_mm
    band = np.append(
        modulus + np.log10(total.value / total.high), modulus[::-1] + np.log10(total.value / total.low)
    )
    plot.polygon(np.append(cohesion, cohesion[::-1]), band, color=BLUE, alpha=0.2)
    plot.line(cohesion, modulus, color=BLUE, label=t("Pairs that fit"))
    for ground, colour, marker, label in (
        (rock_mass.best.ground, BLUE, "o", t("Taken")),
        (designed, ORANGE, "s", t("Designed")),
    ):
        x, y = np.log10([ground.require_values("cohesion_mpa", "modulus_mpa")]).T
        plot.markers(x, y, color=colour, marker=marker, markersize=5, label=label)
    return plot


def _reaction_plot(rock_mass: RockMass, designed: Ground, t: Localiser) -> Plot:
    """Return the convergence-confinement diagram of the back-calculated and the designed ground."""
    plot, end_mm = (
        Plot(x_label=t("Wall displacement (mm)"), y_label=t("Pressure (MPa)")),
        _AXIS_HEADROOM * rock_mass.total_mm.value,
    )
    for curve, colour, linestyle, label in (
        (rock_mass.best.curve, BLUE, "-", t("Back-calculated")),
        (design.ground_reaction(designed), ORANGE, "--", t("Designed")),
    ):
        wall_mm = np.linspace(0, min(end_mm, curve.wall_mm[-1]), 200)
        plot.line(
            wall_mm,
            np.interp(wall_mm, curve.wall_mm, curve.support_mpa),
            color=colour,
            linestyle=linestyle,
            label=label,
        )
    if built := design.design_if_any(rock_mass.best.ground):
        balance = built.equilibrium
        wall_mm = np.linspace(balance.placed_mm, max(balance.wall_mm, balance.placed_mm), 50)
        plot.line(
            wall_mm, built.support.pressure_mpa(wall_mm - balance.placed_mm), color=GREEN, label=t("Support")
        )
    return plot


def lining_forces_chart(ground: Ground, inference: GroundInference, t: Localiser) -> Picture | None:
    """Return the lining's axial force and its capacity diagram, or None where they are not known."""
    if inference.release is None or inference.lining_handed_on_mpa is None:
        return None
    try:
        total_mm = inference.radial_ahead_mm or inference.radial_now_mm
        lining = cast_lining(ground, total_mm, inference.release, inference.lining_handed_on_mpa)
        axial, _, capacity = lining_panels(lining, ground)
    except design.NO_ANSWER_ERRORS:  # the settings have changed since the result was made
        return None
    return line_panels_chart([axial, capacity], t("Lining forces"), t, row_in=1.7)
