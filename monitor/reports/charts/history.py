"""A section's displacement against time and against face distance: a panel a point."""

from collections.abc import Callable

import numpy as np

from monitor.assessment.design import design_if_any
from monitor.assessment.results import PointResult, SectionResult
from monitor.measurements import FloatArray
from monitor.measurements.face import Excavation, excavation
from monitor.measurements.sections import Section, Series
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, short
from monitor.reports.document import Number, Picture
from monitor.reports.language import Localiser

Across = Callable[[FloatArray], FloatArray]  # from times to positions along the horizontal axis

MOST_PANELS = 12
NEAR_SPANS = 10  # the face has no effect worth drawing beyond this
PHONE_WIDTH_IN, PHONE_DPI = 2.7, 300  # the smallest text is then 12 px high on a screen 360 px wide
_EVENT_MARKS = {
    "support_added": "P",
    "ring_closed": "D",
    "lining_cast": "s",
    "target_replaced": "X",
    "stage_passed": "^",
}


def paired(
    section: Section, result: SectionResult, first_id: int | None = None
) -> list[tuple[Series, PointResult]]:
    """Return the points to draw. Where there are too many, those that have moved most."""
    series = {point.id: point for point in section.points}
    points = sorted((p for p in result.points if p.id in series), key=lambda point: point.id != first_id)
    ranked = sorted(points, key=lambda point: (point.id != first_id, -abs(point.value_mm)))
    drawn = {point.id for point in ranked[:MOST_PANELS]}
    return [(series[point.id], point) for point in points if point.id in drawn]


def against_time(
    section: Section, result: SectionResult, t: Localiser, first_id: int | None = None
) -> Picture:
    """Return each point's readings, fit and forecast by date, with the face's distance."""
    dug = excavation(section)
    plots = [_plot(section, *pair, dug, t.day_numbers, t) for pair in paired(section, result, first_id)]
    for index, plot in enumerate(plots, 1):
        plot.x_ticks = ticks.days
        if dug.recorded:
            plot.right = _face(section, dug, t, index % _columns(plots) == 0 or index == len(plots))
    return _picture(plots, f"{section.name}: {t('Displacement against time')}", t)


def against_face(
    section: Section, result: SectionResult, t: Localiser, first_id: int | None = None
) -> Picture:
    """Return each point's readings, fit and forecast by the face's distance."""
    dug, plots = excavation(section), []
    for series, point in paired(section, result, first_id):
        plots.append(plot := _plot(section, series, point, dug, dug.face.at, t))
        plot.x_label = t("Face distance (m)")
        limit_m = float(dug.face.at(series.time_d[0])) + NEAR_SPANS * section.span_m
        if plot.x_range[1] > limit_m > 0:
            plot.x_limits = -0.02 * limit_m, limit_m
    return _picture(plots, f"{section.name}: {t('Displacement against face distance')}", t)


def one_point(section: Section, series: Series, point: PointResult, t: Localiser) -> Picture:
    """Return one point's chart against time, small enough to be read on a phone."""
    plot = _plot(section, series, point, excavation(section), t.day_numbers, t, limit_within=8)
    plot.x_ticks, plot.y_label = ticks.days, t("Displacement (mm)")
    about = f"{section.name} {point.name}: {t('Displacement against time')}"
    return draw([plot], about, t, row_in=1.9, width_in=PHONE_WIDTH_IN, dpi=PHONE_DPI)


def _columns(plots: list[Plot]) -> int:
    return 2 if len(plots) == 4 else 3


def _picture(plots: list[Plot], description: str, t: Localiser) -> Picture:
    for plot in plots[:: _columns(plots)]:
        plot.y_label = t("Displacement (mm)")
    return draw(plots, description, t, columns=_columns(plots), row_in=1.4 if plots[3:] else 1.6)


def _plot(
    section: Section,
    series: Series,
    point: PointResult,
    dug: Excavation,
    across: Across,
    t: Localiser,
    limit_within: float = 2,
) -> Plot:
    """A limit over `limit_within` times the values would flatten them, so then only the title gives it."""
    limit_mm = point.allowable_mm
    limit = t("limit {limit:.1f} mm", limit=limit_mm) if limit_mm else t("no limit")
    plot = Plot(f"{short(point.name, 14)} · {limit}")
    _readings(plot, series, point, across, t)
    _curve(plot, point, across, t)
    _designed(plot, section, series, dug, across, t)
    if limit_mm and limit_mm < limit_within * np.abs(plot.y_range).max():
        side = -1 if point.value_mm < -0.1 * limit_mm else 1
        plot.level(t.sign * side * limit_mm, color=RED, linestyle="-.", label=t("Limit"))
    _events(plot, section, dug, across, t)
    return plot


def _readings(plot: Plot, series: Series, point: PointResult, across: Across, t: Localiser) -> None:
    x, y = across(series.time_d), t.sign * series.value_mm
    blunder = np.isin(series.reading_id, point.blunder_ids)
    plot.line(
        x[~blunder], y[~blunder], marker="o", ls="", color="black", label=t("Readings"), zorder=4, ms=1.9
    )
    if blunder.any():
        plot.line(x[blunder], y[blunder], marker="x", ls="", color=RED, ms=5, label=t("Left out of the fit"))
    plot.hover(x, y, lambda i: f"{point.name}, {t.time(series.time_d[i])}: {Number(float(y[i]))} mm")


def _curve(plot: Plot, point: PointResult, across: Across, t: Localiser) -> None:
    """Draw the fitted curve and its forecast as one line, with the band round the part that lies ahead."""
    fit, outlook = point.back_analysis, point.forecast
    time_d = point.first_d + np.array(fit.fit.day if fit else [])
    value_mm = t.sign * np.array(fit.fit.value_mm if fit else [])
    if outlook is None:
        if len(time_d) > 1:
            plot.line(across(time_d), value_mm, color=BLUE, label=t("Nishihara fit"))
        return
    shown = np.array(outlook.ahead_d) <= max(30, 0.4 * (point.last_d - point.first_d))
    days = np.array(outlook.ahead_d)[shown]
    low, middle, high = t.sign * np.array([outlook.low_mm, outlook.middle_mm, outlook.high_mm])[:, shown]
    x, past = across(outlook.start_d + days), int(np.searchsorted(time_d, outlook.start_d - 0.01))
    plot.shape(np.append(x, x[::-1]), np.append(low, high[::-1]), color=BLUE, alpha=0.2, label=t("90% band"))
    whole_d, whole_mm = np.append(time_d[:past], outlook.start_d + days), np.append(value_mm[:past], middle)
    plot.line(across(whole_d), whole_mm, color=BLUE, label=t("Nishihara fit and forecast"))
    plot.hover(
        x, middle, lambda i: f"{t.date(outlook.start_d + days[i])}: {t.interval(outlook.after(days[i]))} mm"
    )


def _designed(
    plot: Plot, section: Section, series: Series, dug: Excavation, across: Across, t: Localiser
) -> None:
    if planned := design_if_any(section.ground):
        time_d = np.linspace(series.time_d[0], section.last_d + 30, 120)
        wall_mm = t.sign * planned.wall_mm(dug.face.at(time_d)) * section.radial_factor(series)
        dashes = (0, (5, 1, 1, 1, 1, 1))
        plot.line(across(time_d), wall_mm - wall_mm[0], color=ORANGE, linestyle=dashes, label=t("Designed"))


def _events(plot: Plot, section: Section, dug: Excavation, across: Across, t: Localiser) -> None:
    marks = [(event.time_d, event.kind) for event in section.events if event.kind in _EVENT_MARKS]
    marks += [
        (stage.passed_d, "stage_passed")
        for stage in dug.stages
        if section.first_d <= stage.passed_d <= section.last_d
    ]
    for time_d, kind in marks:
        colour = GREEN if kind == "stage_passed" else PURPLE
        plot.mark(across(np.array([time_d]))[0], color=colour, marker=_EVENT_MARKS[kind], label=t.term(kind))


def _face(section: Section, dug: Excavation, t: Localiser, labelled: bool) -> Plot:
    time_d, label = np.linspace(section.first_d, section.last_d, 120), t("Face distance (m)")
    plot = Plot(y_label=label if labelled else "")
    plot.line(t.day_numbers(time_d), dug.face.at(time_d), linestyle=":", color=GREY, label=label)
    plot.y_limits = min(0, plot.y_range[0]), plot.y_range[1]
    return plot
