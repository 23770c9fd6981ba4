"""A section's displacement against time."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from monitor.analysis import FloatArray
from monitor.analysis.data import Section, Series
from monitor.analysis.design import design_if_any
from monitor.analysis.face import Excavation, excavation
from monitor.analysis.limits import radial_factor
from monitor.analysis.results import PointResult, SectionResult
from monitor.reports.charts.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Canvas, canvas, short
from monitor.reports.document import Picture
from monitor.reports.voice import Voice

_EVENT_MARKS = {"support_added": "P", "ring_closed": "o", "lining_cast": "s", "target_replaced": "X"}


def paired(section: Section, result: SectionResult) -> list[tuple[Series, PointResult]]:
    series = {point.id: point for point in section.points}
    return [(series[point.id], point) for point in result.points if point.id in series]


def grid_height_in(panels: int) -> float:
    return 0.5 + 1.85 * -(-panels // 3)


def against_time(section: Section, result: SectionResult, t: Voice) -> Picture:
    """A panel a point: readings, fit, forecast band, limit, events and the face distance."""
    points, dug = paired(section, result), excavation(section)
    with canvas(grid_height_in(len(points)), t) as sheet:
        columns = 2 if len(points) == 4 else 3
        for index, (axes, (series, point)) in enumerate(
            zip(sheet.panels(len(points), columns), points, strict=True)
        ):
            draw_point(sheet, axes, series, point, sheet.days)
            draw_design(axes, section, series, dug, sheet.days, t)
            _events(sheet, axes, section, dug)
            if dug.recorded:
                _face(
                    sheet,
                    axes,
                    section,
                    dug,
                    labelled=index % columns == columns - 1 or index == len(points) - 1,
                )
            if index % columns == 0:
                axes.set_ylabel(t("Displacement (mm)"))
            sheet.date_axis(axes)
        sheet.legend()
        return sheet.picture(t("Displacement against time at {section}", section=section.name))


def draw_point(
    sheet: Canvas, axes: Axes, series: Series, point: PointResult, across: Callable[[FloatArray], FloatArray]
) -> None:
    """`across` turns times into positions along the horizontal axis."""
    t, x = sheet.voice, across(series.time_d)
    blunder = np.isin(series.reading_id, point.blunder_ids)
    axes.plot(
        x[~blunder], series.value_mm[~blunder], "o", color="black", label=t("Readings"), zorder=4, ms=2.2
    )
    if blunder.any():
        axes.plot(x[blunder], series.value_mm[blunder], "x", color=RED, ms=5, label=t("Left out of the fit"))
    told = [
        f"{point.name}, {t.time(day)}: {mm:.1f} mm"
        for day, mm in zip(series.time_d, series.value_mm, strict=True)
    ]
    sheet.hover(axes, x, series.value_mm, told)
    if fit := point.back_analysis:
        axes.plot(
            across(point.first_d + np.array(fit.fit.day)),
            fit.fit.value_mm,
            color=BLUE,
            label=t("Nishihara fit"),
        )
    if outlook := point.forecast:
        shown = np.array(outlook.ahead_d) <= max(30, 0.4 * (point.last_d - point.first_d))
        ahead = across(outlook.start_d + np.array(outlook.ahead_d)[shown])
        low, middle, high = (
            np.array(mm)[shown] for mm in (outlook.low_mm, outlook.middle_mm, outlook.high_mm)
        )
        axes.fill_between(ahead, low, high, color=BLUE, alpha=0.2, linewidth=0, label=t("90% band"))
        axes.plot(ahead, middle, "--", color=BLUE, label=t("Forecast"))
        days = np.array(outlook.ahead_d)[shown]
        sheet.hover(
            axes,
            ahead,
            middle,
            [f"{t.date(outlook.start_d + d)}: {t.interval(outlook.after(d))} mm" for d in days],
        )
    _limit(axes, point, t)


def draw_design(
    axes: Axes,
    section: Section,
    series: Series,
    dug: Excavation,
    across: Callable[[FloatArray], FloatArray],
    t: Voice,
) -> None:
    if planned := design_if_any(section.ground):
        time_d = np.linspace(series.time_d[0], section.last_d + 30, 80)
        wall_mm = planned.wall_mm(dug.face.at(time_d)) * radial_factor(series, section.ground)
        axes.plot(
            across(time_d),
            wall_mm - wall_mm[0],
            color=ORANGE,
            linestyle=(0, (5, 1, 1, 1, 1, 1)),
            label=t("Designed"),
        )


def _limit(axes: Axes, point: PointResult, t: Voice) -> None:
    limit_mm, title = point.allowable_mm, short(point.name, 16)
    # A limit far above the readings would flatten them, so then only the title gives it.
    if limit_mm and limit_mm < 2.5 * np.abs(axes.get_ylim()).max():
        side = -1 if point.value_mm < -0.1 * limit_mm else 1
        axes.axhline(side * limit_mm, color=RED, linestyle="-.", label=t("Limit"))
    axes.set_title(
        f"{title}  ·  " + (t("limit {limit:.1f} mm", limit=limit_mm) if limit_mm else t("no limit"))
    )


def _events(sheet: Canvas, axes: Axes, section: Section, dug: Excavation) -> None:
    marks = [(event.time_d, event.kind) for event in section.events if event.kind in _EVENT_MARKS]
    marks += [(stage.passed_d, "stage_passed") for stage in dug.stages if stage.passed_d <= section.last_d]
    for time_d, kind in marks:
        x, colour = sheet.days([time_d])[0], GREEN if kind == "stage_passed" else PURPLE
        axes.axvline(x, color=colour, linewidth=0.6)
        mark: dict[str, Any] = {
            "marker": _EVENT_MARKS.get(kind, "^"),
            "ms": 4.5,
            "linestyle": "",
            "clip_on": False,
        }
        axes.plot(
            x, 0.03, color=colour, label=sheet.voice.term(kind), transform=axes.get_xaxis_transform(), **mark
        )


def _face(sheet: Canvas, axes: Axes, section: Section, dug: Excavation, labelled: bool) -> None:
    time_d, twin = np.linspace(section.first_d, section.last_d, 120), axes.twinx()
    label = sheet.voice("Face distance (m)")
    twin.plot(sheet.days(time_d), dug.face.at(time_d), ":", color=GREY, label=label)
    twin.grid(False)
    twin.set_ylim(bottom=min(0, twin.get_ylim()[0]))
    twin.tick_params(colors=GREY, labelright=labelled, right=labelled)
    if labelled:
        twin.set_ylabel(label, color=GREY)
