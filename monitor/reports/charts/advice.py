"""Charts along a drive for the support meeting: the movement ahead, the shotcrete's load, and the lining."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from monitor.assessment.results import SectionResult
from monitor.back_analysis.estimates import Interval
from monitor.measurements.sections import Section
from monitor.project.advice.ahead import Stretch
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREEN, GREY, ORANGE, RED, truncated
from monitor.reports.document import Picture
from monitor.reports.localiser import Localiser

_LIMIT_RATIO = 2  # a limit further above the values would flatten them


def _add_estimates(
    plot: Plot, estimates: Sequence[tuple[float | None, Interval]], has_best: bool = True, **style: Any
) -> None:
    """Add a bar at each chainage, with a marker at the best estimate. `style` has a colour and a label."""
    rows = [(at_m, each.value, each.low, each.high) for at_m, each in estimates if at_m is not None]
    if rows:
        chainage_m, value, low, high = np.array(rows).T
        if has_best:
            plot.error_bars(chainage_m, low, high, color=style["color"], linewidth=0.7)
            plot.markers(chainage_m, value, markersize=3.5, **style)
        else:
            plot.error_bars(chainage_m, low, high, linewidth=2.5, alpha=0.5, **style)


def ahead_chart(stretches: Sequence[Stretch], t: Localiser) -> Picture | None:
    """Return the final values of the sections behind one face, and the band that is expected ahead of it."""
    placed = [(stretch, stretch.ends) for stretch in stretches if stretch.ends and stretch.advice.expected]
    behind = {
        each.section.id: each
        for stretch, _ in placed
        for each in stretch.behind
        if each.section.drive == stretch.drive
    }
    plots: dict[str, Plot] = {}

    def signed(interval: Interval) -> Interval:
        return Interval(*(t.sign * mm for mm in (interval.value, interval.low, interval.high)))

    for stretch, (start, end) in placed:
        for point in stretch.advice.expected:
            if point.name not in plots:
                plots[point.name] = Plot(
                    truncated(point.name, 20), y_label=t("Displacement (mm)"), x_ticks=ticks.chainages
                )
                finals = [
                    (each.section.chainage_m, signed(other.final_mm))
                    for each in behind.values()
                    for other in each.result.points
                    if other.name == point.name and other.own_forecast and other.final_mm
                ]
                _add_estimates(
                    plots[point.name], finals, color="black", label=t("Final values behind, 90% band")
                )
            plot, final, x = plots[point.name], signed(point.final_mm), [start.metres, end.metres]
            plot.polygon(
                [*x, *x[::-1]],
                [final.low, final.low, final.high, final.high],
                color=BLUE,
                alpha=0.2,
                label=t("90% band"),
            )
            plot.line(x, [final.value] * 2, color=BLUE, label=t("Expected"))
            if point.limit_mm and point.limit_mm < _LIMIT_RATIO * np.abs(plot.y_range).max():
                plot.line(x, [t.sign * point.limit_mm] * 2, color=RED, linestyle="-.", label=t("Limit"))
    return draw(list(plots.values()), t("Expected movement"), t, row_in=1.9) if plots else None


def load_chart(
    sections: Sequence[Section], results: Mapping[int, SectionResult], alert_share: float, t: Localiser
) -> Picture | None:
    """Return the shotcrete's largest load so far along a drive, and the closure beside the sinking."""
    arches = [
        (section.chainage_m, result, result.arch)
        for section in sections
        if (result := results[section.id]).arch
    ]
    load = Plot(t("Shotcrete, most so far (% of strength)"), x_ticks=ticks.chainages, y_limits=(0, 104))
    parts = Plot(t("Closure and sinking (mm)"), x_ticks=ticks.chainages)
    for is_measured, label in ((True, t("Estimate, with its range")), (False, t("Range only"))):
        shown = [(at_m, result, arch) for at_m, result, arch in arches if arch.is_measured == is_measured]
        peaks = [
            (at_m, result.shotcrete.peak.capped(1).scaled(100))
            for at_m, result, _ in shown
            if result.shotcrete
        ]
        _add_estimates(load, peaks, is_measured, color="black" if is_measured else GREY, label=label)
        if is_measured:
            _add_estimates(
                parts, [(at_m, arch.closure_mm) for at_m, _, arch in shown], color=BLUE, label=t("Closure")
            )
            sinkings = [(at_m, arch.sinking_mm) for at_m, _, arch in shown if arch.sinking_mm]
            _add_estimates(parts, sinkings, color=ORANGE, marker="s", label=t("Sinking"))
    if exhausted_m := [
        at_m for at_m, result, _ in arches if result.shotcrete and result.shotcrete.peak.low >= 1
    ]:
        load.markers(
            np.array(exhausted_m),
            [100] * len(exhausted_m),
            color=RED,
            marker="X",
            markersize=6,
            label=t("Shotcrete exhausted"),
        )
    plots = [plot for plot in (load, parts) if not plot.is_blank]
    load.horizontal_line(100 * alert_share, color=RED, linestyle="-.", label=t("Threshold of the alert"))
    return draw(plots, t("Load on the shotcrete"), t, row_in=1.9) if plots else None


def lining_chart(
    sections: Sequence[Section], results: Mapping[int, SectionResult], now_d: float, t: Localiser
) -> Picture | None:
    """Return the days until each section is ready for its lining, or None unless one has a date to come."""
    plot, waiting, ready_m = Plot(y_label=t("Days to the lining"), x_ticks=ticks.chainages), [], []
    for section in sections:
        result = results[section.id]
        if result.ready_for_lining:
            ready_m.append(section.chainage_m)
        elif result.lining_ready_d:
            days, latest = (
                max(time_d - now_d, 0)
                for time_d in (result.lining_ready_d, result.lining_latest_d or result.lining_ready_d)
            )
            waiting.append((section.chainage_m, Interval(days, days, latest)))
    if not any(days.value for _, days in waiting):
        return None
    _add_estimates(plot, waiting, color=BLUE, label=t("Forecast, and at the latest"))
    if ready_m:
        plot.markers(
            np.array(ready_m),
            np.zeros(len(ready_m)),
            color=GREEN,
            marker="s",
            markersize=3.5,
            label=t("Ready"),
        )
    return draw([plot], t("Ready for the lining"), t, row_in=1.5)
