"""Charts along the tunnel: state lines, trend lines, and the back-calculated parameters."""

from collections.abc import Iterable, Sequence

import numpy as np

from monitor.assessment.results import BackAnalysis, SectionResult
from monitor.back_analysis.estimates import Parameter
from monitor.measurements.face import Excavation, excavation
from monitor.measurements.sections import Section
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, ORANGE, series_style
from monitor.reports.document import Picture, capitalised
from monitor.reports.kind_groups import KindGroup, kind_groups
from monitor.reports.localiser import Localiser

_TREND_SPANS = (1, 2, 5)  # the distances behind the face of the trend lines, in spans of the tunnel
_LOWEST_BAR_RATIO = 1000  # a bar ends this far below its value at most, since zero has no logarithm


def state_and_trend_chart(sections: Sequence[Section], times_d: Sequence[float], t: Localiser) -> Picture:
    """Return the state lines of each group of kinds, and its trend lines if the face is recorded.

    A state line joins the sections at one time. A trend line joins them at one distance behind the face.
    """
    excavations = {section: excavation(section) for section in sections}
    has_trends, plots = any(record.is_recorded for record in excavations.values()), []
    for group in kind_groups(point.kind for section in sections for point in section.points):
        plots.append(_state_lines(sections, group, times_d, t))
        if has_trends:
            # The panels share a legend, so the two sets of lines need different styles.
            plots.append(_trend_lines(excavations, group, len(times_d), t))
    return draw(plots, t("State and trend lines along the tunnel"), t, columns=2 if has_trends else 1)


def _state_lines(
    sections: Sequence[Section], group: KindGroup, times_d: Sequence[float], t: Localiser
) -> Plot:
    plot = Plot(t("State lines"), y_label=capitalised(t.translate(group.axis_label)), x_ticks=ticks.chainages)
    for index, time_d in enumerate(times_d):
        values_mm = [t.sign * _largest_mm(section, group, time_d) for section in sections]
        plot.line(_chainages_m(sections), values_mm, label=t.date(time_d), **series_style(index))
    return plot


def _trend_lines(
    excavations: dict[Section, Excavation], group: KindGroup, first_style: int, t: Localiser
) -> Plot:
    plot = Plot(t("Trend lines"), x_ticks=ticks.chainages)
    for index, spans in enumerate(_TREND_SPANS, first_style):
        values_mm = []
        for section, record in excavations.items():
            time_d = float(record.face.reaches_d(np.array(spans * section.span_m)))
            is_known = record.is_recorded and time_d <= section.last_d
            values_mm.append(t.sign * _largest_mm(section, group, time_d) if is_known else np.nan)
        label = t("{spans} × span behind the face", spans=spans)
        plot.line(_chainages_m(excavations), values_mm, label=label, **series_style(index))
    return plot


def _largest_mm(section: Section, group: KindGroup, time_d: float) -> float:
    """Return the largest value in size among a section's points of one group, or NaN before any is read."""
    values_mm = [
        np.interp(time_d, *series.without_blunders)
        for series in section.points
        if series.kind in group.kind_names and series.time_d[0] <= time_d
    ]
    return float(max(values_mm, key=abs, default=np.nan))


def _chainages_m(sections: Iterable[Section]) -> np.ndarray:
    return np.array([section.chainage_m for section in sections], float)


def main_parameter_names(fits: Iterable[BackAnalysis]) -> tuple[str, ...]:
    """Return the moduli and the viscosity if any fit has them, and else the displacements behind them."""
    if any("e1_mpa" in fit.parameters for fit in fits):
        return "e1_mpa", "e2_mpa", "eta1_mpa_d"
    return "elastic_mm", "creep_mm", "retardation_d"


def parameters_chart(
    sections: Sequence[Section], results: dict[int, SectionResult], t: Localiser
) -> Picture | None:
    """Return each section's parameters with their intervals, on log scales; or None if none was fitted.

    The design has one modulus and no viscosity. Its 2G = E / (1 + ν) is drawn beside E1, and beside E2 for
    scale.
    """
    fits = {section: analyses[0] for section in sections if (analyses := results[section.id].back_analyses)}
    if not fits:
        return None
    designed_2g_mpa = [
        ground.modulus_mpa / (1 + (ground.poisson or 0)) if ground.modulus_mpa else np.nan
        for ground in (section.ground for section in sections)
    ]
    plots = []
    for name in (*main_parameter_names(fits.values()), "length_m"):
        plot = Plot(t.parameter(name), x_ticks=ticks.chainages, y_ticks=ticks.logarithmic)
        estimates = {
            section: fit.parameters[name]
            for section, fit in fits.items()
            if name in fit.parameters and name not in fit.absent
        }
        _add_estimates(plot, estimates, is_determined=True, label=t("Determined, 90% band"))
        _add_estimates(plot, estimates, is_determined=False, label=t("Rests on its prior"))
        if name in ("e1_mpa", "e2_mpa") and np.isfinite(designed_2g_mpa).any():
            plot.line(
                _chainages_m(sections),
                np.log10(designed_2g_mpa),
                linestyle="-.",
                drawstyle="steps-mid",
                color=ORANGE,
                label=t("Designed modulus, as 2G"),
            )
        plots.append(plot)
    return draw(plots, t("Back-calculated parameters along the tunnel"), t, columns=2)


def _add_estimates(plot: Plot, estimates: dict[Section, Parameter], is_determined: bool, label: str) -> None:
    """Add the estimates that are determined as filled markers, or else the others as open ones."""
    shown = {
        section: (estimate.value, max(estimate.low, estimate.value / _LOWEST_BAR_RATIO), estimate.high)
        for section, estimate in estimates.items()
        if estimate.value > 0 and estimate.determined == is_determined
    }
    if shown:
        chainages_m, (value, low, high) = _chainages_m(shown), np.log10(list(shown.values())).T
        plot.error_bars(chainages_m, low, high, color=BLUE, linewidth=0.6)
        fill = BLUE if is_determined else "white"
        plot.markers(chainages_m, value, color=BLUE, markerfacecolor=fill, markersize=3.5, label=label)
