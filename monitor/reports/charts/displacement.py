"""A section's displacement against time and against face distance, with a panel for each point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from monitor.assessment.design import design_if_any
from monitor.assessment.results import PointResult, SectionResult
from monitor.kinds import KINDS
from monitor.measurements import FloatArray
from monitor.measurements.face import Excavation, excavation
from monitor.measurements.sections import Section, Series
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, truncated
from monitor.reports.document import Number, Picture
from monitor.reports.localiser import Localiser

_MOST_PANELS = 12
_FACE_AXIS_SPANS = 10  # the face has no effect worth drawing beyond this
_PHONE_WIDTH_IN, _PHONE_DPI = 2.7, 300  # the smallest text is then 12 px high on a screen 360 px wide
# A limit of more than so many times the values would flatten them, so then only the title gives it.
_LIMIT_RATIO, _PHONE_LIMIT_RATIO = 2, 8
_DESIGN_HEADROOM = 0.25  # of the readings' range, by which the designed curve may extend it
_OPENING_SHARE = 0.1  # of the limit; for a point that has opened by more, the limit is drawn on that side
_LEAST_AHEAD_D, _AHEAD_SHARE = 30, 0.4  # a forecast is drawn for these days, or this share of the record
_CURVE_SAMPLES = 120
_EVENT_MARKERS = {
    "support_added": "P",
    "ring_closed": "D",
    "lining_cast": "s",
    "target_replaced": "X",
    "stage_passed": "^",
}


def points_to_draw(
    section: Section, result: SectionResult, first_point_id: int | None = None
) -> list[tuple[Series, PointResult]]:
    """Return each point's readings and result. Where there are too many, those that have moved most."""
    series_by_id = {series.id: series for series in section.points}
    points = [point for point in result.points if point.id in series_by_id]
    points.sort(key=lambda point: point.id != first_point_id)
    ranked = sorted(points, key=lambda point: (point.id != first_point_id, -abs(point.value_mm)))
    drawn_ids = {point.id for point in ranked[:_MOST_PANELS]}
    return [(series_by_id[point.id], point) for point in points if point.id in drawn_ids]


def time_history_chart(
    section: Section, result: SectionResult, t: Localiser, first_point_id: int | None = None
) -> Picture:
    """Return each point's readings, fit and forecast by date, with the face's distance."""
    plotter = _PointPlotter(section, excavation(section), t.day_numbers, t)
    plots = [plotter.plot(series, point) for series, point in points_to_draw(section, result, first_point_id)]
    for position, plot in enumerate(plots, 1):
        plot.x_ticks = ticks.dates
        if plotter.excavation.is_recorded:
            is_last_in_row = position % _column_count(plots) == 0 or position == len(plots)
            plot.twin = plotter.plot_face_distance(has_axis=is_last_in_row)
    return _draw_grid(plots, f"{section.name}: {t('Displacement against time')}", t)


def face_distance_chart(
    section: Section, result: SectionResult, t: Localiser, first_point_id: int | None = None
) -> Picture:
    """Return each point's readings, fit and forecast by the face's distance."""
    record = excavation(section)
    plotter, plots = _PointPlotter(section, record, record.face.at, t), []
    for series, point in points_to_draw(section, result, first_point_id):
        plot = plotter.plot(series, point)
        plot.x_label = t("Face distance (m)")
        end_m = float(record.face.at(series.time_d[0])) + _FACE_AXIS_SPANS * section.span_m
        if plot.x_range[1] > end_m > 0:
            plot.x_limits = -0.02 * end_m, end_m
        plots.append(plot)
    return _draw_grid(plots, f"{section.name}: {t('Displacement against face distance')}", t)


def phone_chart(section: Section, series: Series, point: PointResult, t: Localiser) -> Picture:
    """Return one point's chart against time, small enough to be read on a phone."""
    plot = _PointPlotter(section, excavation(section), t.day_numbers, t).plot(
        series, point, _PHONE_LIMIT_RATIO
    )
    plot.x_ticks, plot.y_label = ticks.dates, t("Displacement (mm)")
    description = f"{section.name} {point.name}: {t('Displacement against time')}"
    return draw([plot], description, t, row_in=1.9, width_in=_PHONE_WIDTH_IN, dpi=_PHONE_DPI)


def _column_count(plots: list[Plot]) -> int:
    """Return three, except that four panels make a square."""
    return {4: 2}.get(len(plots), 3)


def _draw_grid(plots: list[Plot], description: str, t: Localiser) -> Picture:
    columns = _column_count(plots)
    for plot in plots[::columns]:
        plot.y_label = t("Displacement (mm)")
    return draw(plots, description, t, columns=columns, row_in=1.4 if len(plots) > columns else 1.6)


@dataclass(frozen=True)
class _PointPlotter:
    """Makes the panels of one section's points, on one horizontal axis."""

    section: Section
    excavation: Excavation
    to_x: Callable[[FloatArray], FloatArray]  # from times to positions along that axis
    t: Localiser

    def plot(self, series: Series, point: PointResult, limit_ratio: float = _LIMIT_RATIO) -> Plot:
        """Return a point's panel: its readings, fit, forecast, design, limit and events."""
        t, limit_mm = self.t, point.allowable_mm
        limit_text = t("limit {limit:.1f} mm", limit=limit_mm) if limit_mm else t("no limit")
        plot = Plot(f"{truncated(point.name, 14)} · {limit_text}")
        self._add_readings(plot, series, point)
        self._add_fit_and_forecast(plot, point)
        if limit_mm and limit_mm < limit_ratio * np.abs(plot.y_range).max():
            side = -1 if point.value_mm < -_OPENING_SHARE * limit_mm else 1
            plot.horizontal_line(t.sign * side * limit_mm, color=RED, linestyle="-.", label=t("Limit"))
        self._add_design(plot, series)
        self._add_events(plot)
        return plot

    def plot_face_distance(self, has_axis: bool) -> Plot:
        """Return the face's distance, to lie behind a point's panel on an axis of its own."""
        t, time_d = self.t, np.linspace(self.section.first_d, self.section.last_d, _CURVE_SAMPLES)
        label = t("Face distance (m)")
        plot = Plot(y_label=label if has_axis else "")
        plot.line(self.to_x(time_d), self.excavation.face.at(time_d), linestyle=":", color=GREY, label=label)
        plot.y_limits = min(0, plot.y_range[0]), plot.y_range[1]
        return plot

    def _add_readings(self, plot: Plot, series: Series, point: PointResult) -> None:
        t = self.t
        x, y = self.to_x(series.time_d), t.sign * series.value_mm
        is_blunder = np.isin(series.reading_id, point.blunder_ids)
        plot.markers(
            x[~is_blunder], y[~is_blunder], color="black", markersize=1.9, zorder=4, label=t("Readings")
        )
        if is_blunder.any():
            label = t("Left out of the fit")
            plot.markers(x[is_blunder], y[is_blunder], marker="x", color=RED, markersize=5, label=label)
        plot.add_tooltips(
            x, y, lambda index: f"{point.name}, {t.time(series.time_d[index])}: {Number(float(y[index]))} mm"
        )

    def _add_fit_and_forecast(self, plot: Plot, point: PointResult) -> None:
        """Add the fitted curve and its forecast as one line, with the band round the part that lies ahead."""
        t, analysis, forecast = self.t, point.back_analysis, point.forecast
        fit_d = point.first_d + np.array(analysis.fit.day if analysis else [])
        fit_mm = t.sign * np.array(analysis.fit.value_mm if analysis else [])
        if forecast is None:
            if len(fit_d) > 1:
                plot.line(self.to_x(fit_d), fit_mm, color=BLUE, label=t("Nishihara fit"))
            return
        horizon_d = max(_LEAST_AHEAD_D, _AHEAD_SHARE * (point.last_d - point.first_d))
        curves = np.array([forecast.ahead_d, forecast.low_mm, forecast.middle_mm, forecast.high_mm])
        curves = curves[:, curves[0] <= horizon_d]
        ahead_d, (low_mm, middle_mm, high_mm) = curves[0], t.sign * curves[1:]
        forecast_d = forecast.start_d + ahead_d
        x = self.to_x(forecast_d)
        band = np.append(x, x[::-1]), np.append(low_mm, high_mm[::-1])
        plot.polygon(*band, color=BLUE, alpha=0.2, label=t("90% band"))
        is_past = fit_d < forecast.start_d - 0.01  # the fit's days are rounded
        whole_d, whole_mm = np.append(fit_d[is_past], forecast_d), np.append(fit_mm[is_past], middle_mm)
        plot.line(
            self.to_x(whole_d),
            whole_mm,
            color=BLUE,
            label=t("Nishihara fit and forecast") if point.own_forecast else t("Expected"),
        )
        plot.add_tooltips(
            x,
            middle_mm,
            lambda index: f"{t.date(forecast_d[index])}: {t.interval(forecast.after(ahead_d[index]))} mm",
        )

    def _add_design(self, plot: Plot, series: Series) -> None:
        """Add what the design expects from the first reading on. It speaks only of the tunnel's wall."""
        t, section = self.t, self.section
        if KINDS[series.kind].is_on_wall and (designed := design_if_any(section.ground)):
            time_d = np.linspace(series.time_d[0], section.last_d + _LEAST_AHEAD_D, _CURVE_SAMPLES)
            value_mm = (
                t.sign * designed.wall_mm(self.excavation.face.at(time_d)) * section.radial_factor(series)
            )
            value_mm, dashes = value_mm - value_mm[0], (0, (5, 1, 1, 1, 1, 1))
            low_mm, high_mm = plot.y_range
            plot.line(self.to_x(time_d), value_mm, color=ORANGE, linestyle=dashes, label=t("Designed"))
            # A design far above the readings would flatten them, so it runs off the panel.
            reach_mm = _DESIGN_HEADROOM * (high_mm - low_mm)
            plot.y_limits = max(plot.y_range[0], low_mm - reach_mm), min(plot.y_range[1], high_mm + reach_mm)

    def _add_events(self, plot: Plot) -> None:
        """Add a line at each event, and at the passing of each later stage."""
        section = self.section
        events = [(event.time_d, event.kind) for event in section.events if event.kind in _EVENT_MARKERS]
        events += [
            (stage.passed_d, "stage_passed")
            for stage in self.excavation.stages
            if section.first_d <= stage.passed_d <= section.last_d
        ]
        for time_d, kind in events:
            x, colour = self.to_x(np.array([time_d]))[0], GREEN if kind == "stage_passed" else PURPLE
            plot.vertical_line(x, color=colour, marker=_EVENT_MARKERS[kind], label=self.t.term(kind))
