"""A section's displacement against time and against face distance: a panel a point."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from monitor.assessment.design import design_if_any
from monitor.assessment.results import PointResult, SectionResult
from monitor.measurements import FloatArray
from monitor.measurements.face import Excavation, excavation
from monitor.measurements.sections import Section, Series
from monitor.reports.charts.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Canvas, canvas, short
from monitor.reports.document import Picture
from monitor.reports.voice import Voice

Across = Callable[[FloatArray], FloatArray]  # from times to positions along the horizontal axis

MOST_PANELS = 12
NEAR_SPANS = 10  # the face has no effect worth drawing beyond this
_EVENT_MARKS = {
    "support_added": "P",
    "ring_closed": "D",
    "lining_cast": "s",
    "target_replaced": "X",
    "stage_passed": "^",
}


def paired(section: Section, result: SectionResult) -> list[tuple[Series, PointResult]]:
    """Where there are too many points to draw, those that have moved most."""
    series = {point.id: point for point in section.points}
    points = [point for point in result.points if point.id in series]
    largest = {point.id for point in sorted(points, key=lambda point: -abs(point.value_mm))[:MOST_PANELS]}
    return [(series[point.id], point) for point in points if point.id in largest]


def against_time(section: Section, result: SectionResult, t: Voice) -> Picture:
    return _panels(section, result, t, by_face=False)


def against_face(section: Section, result: SectionResult, t: Voice) -> Picture:
    return _panels(section, result, t, by_face=True)


def _panels(section: Section, result: SectionResult, t: Voice, by_face: bool) -> Picture:
    points, dug = paired(section, result), excavation(section)
    columns = 2 if len(points) == 4 else min(len(points), 3)
    with canvas(0.45 + 0.15 * by_face + 1.65 * -(-len(points) // 3), t) as sheet:
        across = dug.face.at if by_face else sheet.days
        for index, (axes, (series, point)) in enumerate(
            zip(sheet.panels(len(points), columns), points, strict=True)
        ):
            _readings(sheet, axes, series, point, across)
            _curve(sheet, axes, point, across)
            _designed(axes, section, series, dug, across, t)
            _limit(axes, point, t)
            _events(axes, section, dug, across, t)
            if index % columns == 0:
                axes.set_ylabel(t("Displacement (mm)"))
            if by_face:
                axes.set_xlabel(t("Face distance (m)"))
                start_m, end_m = axes.get_xlim()
                limit_m = float(dug.face.at(series.time_d[0])) + NEAR_SPANS * section.span_m
                axes.set_xlim((start_m, end_m) if end_m < limit_m else (-0.02 * limit_m, limit_m))
            else:
                if dug.recorded:
                    _face(
                        sheet,
                        axes,
                        section,
                        dug,
                        labelled=index % columns == columns - 1 or index == len(points) - 1,
                    )
                sheet.date_axis(axes)
        sheet.legend()
        about = t("Displacement against face distance") if by_face else t("Displacement against time")
        return sheet.picture(f"{section.name}: {about}")


def _readings(sheet: Canvas, axes: Axes, series: Series, point: PointResult, across: Across) -> None:
    t, x, blunder = sheet.voice, across(series.time_d), np.isin(series.reading_id, point.blunder_ids)
    axes.plot(
        x[~blunder], series.value_mm[~blunder], "o", color="black", label=t("Readings"), zorder=4, ms=1.9
    )
    if blunder.any():
        axes.plot(x[blunder], series.value_mm[blunder], "x", color=RED, ms=5, label=t("Left out of the fit"))
    sheet.hover(
        axes,
        x,
        series.value_mm,
        lambda i: f"{point.name}, {t.time(series.time_d[i])}: {series.value_mm[i]:.1f} mm",
    )


def _curve(sheet: Canvas, axes: Axes, point: PointResult, across: Across) -> None:
    """Draw the fitted curve and its forecast as one line, with the band round the part that lies ahead."""
    t, fit, outlook = sheet.voice, point.back_analysis, point.forecast
    time_d, value_mm = point.first_d + np.array(fit.fit.day if fit else []), fit.fit.value_mm if fit else []
    if outlook is None:
        if len(time_d) > 1:
            axes.plot(across(time_d), value_mm, color=BLUE, label=t("Nishihara fit"))
        return
    shown = np.array(outlook.ahead_d) <= max(30, 0.4 * (point.last_d - point.first_d))
    days, low, middle, high = np.array([outlook.ahead_d, outlook.low_mm, outlook.middle_mm, outlook.high_mm])[
        :, shown
    ]
    x, past = across(outlook.start_d + days), int(np.searchsorted(time_d, outlook.start_d - 0.01))
    axes.fill_between(x, low, high, color=BLUE, alpha=0.2, linewidth=0, label=t("90% band"))
    whole_d, whole_mm = np.append(time_d[:past], outlook.start_d + days), np.append(value_mm[:past], middle)
    axes.plot(across(whole_d), whole_mm, color=BLUE, label=t("Nishihara fit and forecast"))
    sheet.hover(
        axes,
        x,
        middle,
        lambda i: f"{t.date(outlook.start_d + days[i])}: {t.interval(outlook.after(days[i]))} mm",
    )


def _designed(
    axes: Axes, section: Section, series: Series, dug: Excavation, across: Across, t: Voice
) -> None:
    if planned := design_if_any(section.ground):
        time_d = np.linspace(series.time_d[0], section.last_d + 30, 120)
        wall_mm = planned.wall_mm(dug.face.at(time_d)) * section.radial_factor(series)
        axes.plot(
            across(time_d),
            wall_mm - wall_mm[0],
            color=ORANGE,
            linestyle=(0, (5, 1, 1, 1, 1, 1)),
            label=t("Designed"),
        )


def _limit(axes: Axes, point: PointResult, t: Voice) -> None:
    limit_mm = point.allowable_mm
    # A limit far above the readings would flatten them, so then only the title gives it.
    if limit_mm and limit_mm < 2 * np.abs(axes.get_ylim()).max():
        side = -1 if point.value_mm < -0.1 * limit_mm else 1
        axes.axhline(side * limit_mm, color=RED, linestyle="-.", label=t("Limit"))
    axes.set_title(
        f"{short(point.name, 14)} · "
        + (t("limit {limit:.1f} mm", limit=limit_mm) if limit_mm else t("no limit"))
    )


def _events(axes: Axes, section: Section, dug: Excavation, across: Across, t: Voice) -> None:
    marks = [(event.time_d, event.kind) for event in section.events if event.kind in _EVENT_MARKS]
    marks += [
        (stage.passed_d, "stage_passed")
        for stage in dug.stages
        if section.first_d <= stage.passed_d <= section.last_d
    ]
    for time_d, kind in marks:
        x, colour = across(np.array([time_d]))[0], GREEN if kind == "stage_passed" else PURPLE
        axes.axvline(x, color=colour, linewidth=0.6)
        mark: dict[str, Any] = {
            "marker": _EVENT_MARKS[kind],
            "ms": 4,
            "linestyle": "",
            "transform": axes.get_xaxis_transform(),
        }
        axes.plot(x, 0.04, color=colour, label=t.term(kind), **mark)


def _face(sheet: Canvas, axes: Axes, section: Section, dug: Excavation, labelled: bool) -> None:
    time_d, twin, label = (
        np.linspace(section.first_d, section.last_d, 120),
        axes.twinx(),
        sheet.voice("Face distance (m)"),
    )
    twin.plot(sheet.days(time_d), dug.face.at(time_d), ":", color=GREY, label=label)
    twin.grid(False)
    twin.set_ylim(bottom=min(0, twin.get_ylim()[0]))
    twin.tick_params(colors=GREY)
    twin.set_ylabel(label, color=GREY)
    twin.yaxis.set_visible(labelled)
