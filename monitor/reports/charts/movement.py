"""A section's rate, its inverse velocity, and its cross-section with the movements."""

from typing import Any

import numpy as np

from monitor.assessment.results import PointResult, SectionResult
from monitor.measurements.rates import RATE_WINDOW_D, window_rates
from monitor.measurements.sections import Section
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.history import paired
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREY, RED, look, short
from monitor.reports.document import Picture
from monitor.reports.language import Localiser
from monitor.settings.thresholds import Thresholds

RECENT_D = 21


def movement(section: Section, result: SectionResult, thresholds: Thresholds, t: Localiser) -> Picture:
    """Return the rates, their inverses, and the totals on the tunnel's outline."""
    points = paired(section, result)
    rate = Plot(t("Rate (mm/d)"), x_ticks=ticks.days)
    inverse = Plot(t("Inverse velocity (d/mm)"), x_ticks=ticks.days)
    rates = [
        (s.clean[0], t.sign * window_rates(*s.clean, RATE_WINDOW_D * thresholds.acceleration_step_d)[0])
        for s, _ in points
    ]
    # The inverse of a rate within the noise is meaningless, so it is drawn for the last spell of movement.
    moving = [np.abs(np.nan_to_num(mm_d)) > 2 * thresholds.stable_mm_d for _, mm_d in rates]
    end_d = max(
        (time_d[own][-1] for (time_d, _), own in zip(rates, moving, strict=True) if own.any()), default=None
    )
    for index, ((time_d, mm_d), own, (_, point)) in enumerate(zip(rates, moving, points, strict=True)):
        style: dict[str, Any] = look(index) | {"ms": 2, "linewidth": 0.7}
        rate.line(days := t.day_numbers(time_d), mm_d, label=short(point.name, 14), **style)
        rate.hover(
            days,
            mm_d,
            lambda i, p=point, d=time_d, r=mm_d: f"{p.name}, {t.time(d[i])}: {r[i]:.2f} mm/d",  # type: ignore[misc]
        )
        if end_d is not None:
            recent = (time_d > end_d - RECENT_D * thresholds.acceleration_step_d) & (time_d <= end_d)
            inverse.line(days[recent], 1 / np.where(own, np.abs(mm_d), np.nan)[recent], **style)
    if max(t.sign * end for end in rate.y_range) > thresholds.rate_warning_mm_d / 2:
        rate.level(t.sign * thresholds.rate_warning_mm_d, color=RED, linestyle="-.", label=t("Warning rate"))
    inverse.y_limits = 0, inverse.y_range[1]
    outline = _cross_section(section, [point for _, point in points], t)
    return draw(
        [rate, inverse, outline], f"{section.name}: {t('Rate, inverse velocity and cross-section')}", t
    )


def _cross_section(section: Section, points: list[PointResult], t: Localiser) -> Plot:
    """The files do not say where the points are, so their places are schematic."""
    height = min(max(2 * (section.ground.height_m or 0.8 * section.span_m) / section.span_m, 1.2), 2.2)
    plot = Plot(t("Totals (mm), schematic"), to_scale=True)
    plot.x_limits, plot.y_limits = (-1.45, 1.45), (-0.05, height + 0.55)
    angle = np.linspace(0, np.pi, 60)
    plot.line([1, *np.cos(angle), -1, 1], [0, *(height - 1 + np.sin(angle)), 0, 0], color=GREY)
    levels = sorted((p for p in points if p.kind != "convergence"), key=lambda point: point.name)[:5]
    crowns = [point for point in levels if point.kind == "crown"][:1]
    others = [point for point in levels if point not in crowns]
    levels = others[: len(others) // 2] + crowns + others[len(others) // 2 :]
    chords = sorted(
        (p for p in points if p.kind == "convergence"),
        key=lambda p: any(w in p.name.lower() for w in ("low", "下")),
    )[:4]
    largest_mm = max([abs(point.value_mm) for point in points] + [1])
    for point, x in zip(levels, np.linspace(-0.9, 0.9, len(levels)) if levels[1:] else [0.0], strict=False):
        y = height - 1 + np.sqrt(1 - x**2)
        _arrow(plot, complex(x, y), -0.3j * point.value_mm / largest_mm)
        plot.texts.append((f"{short(point.name, 7)}\n{t.movement(point.value_mm)}", 1.25 * x, y + 0.38))
    for point, y in zip(chords, np.linspace(0.62 * height, 0, len(chords) + 1), strict=False):
        x = np.sqrt(1 - max(y - height + 1, 0) ** 2)
        plot.line([-x, x], [y, y], linestyle=":", color=GREY, linewidth=0.6)
        for side in (-1, 1):
            _arrow(plot, complex(side * x, y), -0.3 * side * point.value_mm / largest_mm)
        plot.texts.append((f"{short(point.name, 10)} {t.movement(point.value_mm)}", 0, y - 0.12))
    return plot


def _arrow(plot: Plot, start: complex, step: complex) -> None:
    if (length := abs(step)) > 0.02:
        neck = max(length - 0.09, 0)
        side = np.array([0.012j, neck + 0.012j, neck + 0.045j])
        corners = start + step / length * np.concatenate([side, [length], side[::-1].conj()])
        plot.shape(corners.real, corners.imag, color=BLUE)
