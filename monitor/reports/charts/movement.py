"""A section's rate, its inverse velocity, and its cross-section with the movements."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from monitor.assessment.results import PointResult, SectionResult
from monitor.measurements.rates import RATE_WINDOW_D, window_rates
from monitor.measurements.sections import Section
from monitor.reports.charts.history import paired
from monitor.reports.charts.style import BLUE, GREY, RED, canvas, look, short
from monitor.reports.document import Picture
from monitor.reports.voice import Voice
from monitor.settings.thresholds import Thresholds

RECENT_D = 21


def movement(section: Section, result: SectionResult, thresholds: Thresholds, t: Voice) -> Picture:
    points = paired(section, result)
    with canvas(2.2, t) as sheet:
        rate, inverse, outline = sheet.panels(3)
        rates = [
            (s.clean[0], window_rates(*s.clean, RATE_WINDOW_D * thresholds.acceleration_step_d)[0])
            for s, _ in points
        ]
        # The inverse of a rate within the noise is meaningless, so it is drawn for the last spell of
        # movement.
        moving = [np.abs(np.nan_to_num(mm_d)) > 2 * thresholds.stable_mm_d for _, mm_d in rates]
        end_d = max(
            (time_d[own][-1] for (time_d, _), own in zip(rates, moving, strict=True) if own.any()),
            default=None,
        )
        for index, ((time_d, mm_d), own, (_, point)) in enumerate(zip(rates, moving, points, strict=True)):
            style: dict[str, Any] = look(index) | {"ms": 2, "linewidth": 0.7}
            rate.plot(days := sheet.days(time_d), mm_d, label=short(point.name, 14), **style)
            sheet.hover(
                rate,
                days,
                mm_d,
                lambda i, p=point, d=time_d, r=mm_d: f"{p.name}, {t.time(d[i])}: {r[i]:.2f} mm/d",  # type: ignore[misc]
            )
            if end_d is not None:
                recent = (time_d > end_d - RECENT_D * thresholds.acceleration_step_d) & (time_d <= end_d)
                inverse.plot(days[recent], 1 / np.where(own, np.abs(mm_d), np.nan)[recent], **style)
        if rate.get_ylim()[1] > thresholds.rate_warning_mm_d / 2:
            rate.axhline(thresholds.rate_warning_mm_d, color=RED, linestyle="-.", label=t("Warning rate"))
        rate.set_title(t("Rate (mm/d)"))
        inverse.set_title(t("Inverse velocity (d/mm)"))
        inverse.set_ylim(bottom=0)
        for axes, drawn in (
            (rate, any(len(time_d) > 1 for time_d, _ in rates)),
            (inverse, end_d is not None),
        ):
            sheet.date_axis(axes) if drawn else sheet.explain_blank(axes, t("No movement to draw"))
        _cross_section(outline, section, [point for _, point in points], t)
        sheet.legend()
        return sheet.picture(f"{section.name}: {t('Rate, inverse velocity and cross-section')}")


def _cross_section(axes: Axes, section: Section, points: list[PointResult], t: Voice) -> None:
    """The files do not say where the points are, so their places are schematic."""
    height = min(max(2 * (section.ground.height_m or 0.8 * section.span_m) / section.span_m, 1.2), 2.2)
    angle = np.linspace(0, np.pi, 60)
    axes.plot([1, *np.cos(angle), -1, 1], [0, *(height - 1 + np.sin(angle)), 0, 0], color=GREY)
    levels = sorted((point for point in points if point.kind != "convergence"), key=lambda point: point.name)[
        :5
    ]
    crowns = [point for point in levels if point.kind == "crown"][:1]
    others = [point for point in levels if point not in crowns]
    levels = others[: len(others) // 2] + crowns + others[len(others) // 2 :]
    chords = sorted(
        (p for p in points if p.kind == "convergence"),
        key=lambda p: any(w in p.name.lower() for w in ("low", "下")),
    )[:4]
    largest_mm = max([abs(point.value_mm) for point in points] + [1])

    def arrow(start: tuple[float, float], way: tuple[float, float], point: PointResult) -> None:
        length = 0.3 * point.value_mm / largest_mm
        if abs(length) > 0.02:
            end = start[0] + way[0] * length, start[1] + way[1] * length
            axes.annotate(
                "",
                end,
                start,
                arrowprops={
                    "arrowstyle": "-|>",
                    "color": BLUE,
                    "shrinkA": 0,
                    "shrinkB": 0,
                    "mutation_scale": 6,
                },
            )

    for point, x in zip(
        levels, np.linspace(-0.9, 0.9, len(levels)) if len(levels) > 1 else [0.0], strict=False
    ):
        y = height - 1 + np.sqrt(1 - x**2)
        arrow((x, y), (0, -1), point)
        axes.text(
            1.25 * x,
            y + 0.07,
            f"{short(point.name, 7)}\n{point.value_mm:.1f}",
            ha="center",
            va="bottom",
            fontsize=6,
        )
    for point, y in zip(chords, np.linspace(0.62 * height, 0, len(chords) + 1), strict=False):
        x = np.sqrt(1 - max(y - height + 1, 0) ** 2)
        axes.plot([-x, x], [y, y], ":", color=GREY, linewidth=0.6)
        for side in (-1, 1):
            arrow((side * x, y), (-side, 0), point)
        axes.text(
            0, y - 0.02, f"{short(point.name, 10)} {point.value_mm:.1f}", ha="center", va="top", fontsize=6
        )
    axes.set(
        xlim=(-1.45, 1.45), ylim=(-0.05, height + 0.55), aspect="equal", title=t("Totals (mm), schematic")
    )
    axes.set_axis_off()
