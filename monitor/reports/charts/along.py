"""Charts along the tunnel: state lines, trend lines, and the back-calculated parameters."""

from collections.abc import Sequence

import numpy as np

from monitor.assessment.results import SectionResult
from monitor.back_analysis.estimates import Parameter
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, ORANGE, look
from monitor.reports.document import Picture
from monitor.reports.language import Localiser

TREND_SPANS = (1, 2, 5)


def _largest_mm(section: Section, chords: bool, time_d: float) -> float:
    """Of the section's chords, or of its other points. NaN before the first reading."""
    values = [
        np.interp(time_d, *p.clean)
        for p in section.points
        if (p.kind == "convergence") == chords and p.time_d[0] <= time_d
    ]
    return float(max(values, key=abs, default=np.nan))


def state_and_trend(sections: Sequence[Section], times_d: Sequence[float], t: Localiser) -> Picture:
    """State lines join the sections at one time. Trend lines join them at one distance behind the face."""
    kinds = sorted({point.kind == "convergence" for section in sections for point in section.points})
    dug, x = [excavation(section) for section in sections], np.array([s.chainage_m for s in sections], float)
    with_trend, plots = any(one.recorded for one in dug), []
    for chords in kinds:
        plots.append(
            plot := Plot(t("State lines"), "", t("Convergence (mm)") if chords else t("Settlement (mm)"))
        )
        for index, time_d in enumerate(times_d):
            values = [t.sign * _largest_mm(section, chords, time_d) for section in sections]
            plot.line(x, values, label=t.date(time_d), **look(index))
        if with_trend:
            plots.append(plot := Plot(t("Trend lines")))
            for index, spans in enumerate(TREND_SPANS):
                at_d = [
                    float(one.face.reaches_d(np.array(spans * s.span_m)))
                    for s, one in zip(sections, dug, strict=True)
                ]
                values = [
                    t.sign * _largest_mm(s, chords, time_d) if one.recorded and time_d <= s.last_d else np.nan
                    for s, one, time_d in zip(sections, dug, at_d, strict=True)
                ]
                plot.line(
                    x, values, label=t("{spans} × span behind the face", spans=spans), **look(index + 4)
                )
    for plot in plots:
        plot.x_ticks = ticks.chainages
    return draw(plots, t("State and trend lines along the tunnel"), t, columns=1 + with_trend)


def parameters_along(
    sections: Sequence[Section], results: dict[int, SectionResult], t: Localiser
) -> Picture | None:
    """Each section's parameters with their intervals, beside the design's modulus.

    The design has one modulus and no viscosity. Its 2G stands beside E1, and beside E2 for scale.
    """
    fits = {s: fitted[0] for s in sections if (fitted := results[s.id].back_analyses)}
    if not fits:
        return None
    moduli = any("e1_mpa" in fit.parameters for fit in fits.values())
    names = ("e1_mpa", "e2_mpa", "eta1_mpa_d") if moduli else ("elastic_mm", "creep_mm", "retardation_d")
    designed_mpa = [
        s.ground.modulus_mpa / (1 + (s.ground.poisson or 0)) if s.ground.modulus_mpa else np.nan
        for s in sections
    ]
    plots = []
    for name in (*names, "length_m"):
        plots.append(plot := Plot(t.parameter(name), x_ticks=ticks.chainages, y_ticks=ticks.powers))
        found = {s: one for s, fit in fits.items() if (one := fit.parameters.get(name)) and one.value > 0}
        for determined, label in ((True, t("Determined, 90% band")), (False, t("Rests on its prior"))):
            _bars(
                plot, {s: one for s, one in found.items() if one.determined == determined}, determined, label
            )
        if name in ("e1_mpa", "e2_mpa") and np.isfinite(designed_mpa).any():
            plot.line(
                np.array([section.chainage_m for section in sections], float),
                np.log10(designed_mpa),
                linestyle="-.",
                drawstyle="steps-mid",
                color=ORANGE,
                label=t("Designed modulus, as 2G"),
            )
    return draw(plots, t("Back-calculated parameters along the tunnel"), t, columns=2)


def _bars(plot: Plot, found: dict[Section, Parameter], filled: bool, label: str) -> None:
    if found:
        # An interval that reaches zero has no logarithm.
        ends = [(one.value, max(one.low, one.value / 1000), one.high) for one in found.values()]
        value, low, high = np.log10(ends).T
        x = np.array([section.chainage_m for section in found], float)
        plot.intervals(x, low, high, color=BLUE, linewidth=0.6)
        plot.line(
            x, value, marker="o", ls="", color=BLUE, mfc=BLUE if filled else "white", ms=3.5, label=label
        )
