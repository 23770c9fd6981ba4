"""A section's rates and their inverses, beside its cross-section."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from monitor.assessment.results import SectionResult
from monitor.measurements import FloatArray
from monitor.measurements.rates import RATE_WINDOW_D, window_rates
from monitor.measurements.sections import Section
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.cross_section import cross_section_plot
from monitor.reports.charts.displacement import points_to_draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import RED, series_style, truncated
from monitor.reports.document import Picture
from monitor.reports.localiser import Localiser
from monitor.settings.thresholds import Thresholds

_INVERSE_STEPS = 21  # the inverse velocity is drawn for so many of the acceleration rule's steps
_MOVING_RATIO = 2  # times the stable rate; the inverse of a lower rate is mostly noise


@dataclass(frozen=True)
class _Rates:
    """One point's rate at each reading, with the reader's sign."""

    name: str
    time_d: FloatArray
    mm_d: FloatArray


def rates_and_cross_section_chart(
    section: Section, result: SectionResult, thresholds: Thresholds, t: Localiser
) -> Picture:
    """Return the rates, their inverses, and the totals on the tunnel's outline."""
    points, window_d = points_to_draw(section, result), RATE_WINDOW_D * thresholds.acceleration_step_d
    all_rates = [
        _Rates(
            point.name,
            series.without_blunders[0],
            t.sign * window_rates(*series.without_blunders, window_d)[0],
        )
        for series, point in points
    ]
    plots = [
        _rate_plot(all_rates, thresholds, t),
        _inverse_velocity_plot(all_rates, thresholds, t),
        cross_section_plot(section, [point for _, point in points], t),
    ]
    return draw(plots, f"{section.name}: {t('Rate, inverse velocity and cross-section')}", t)


def _thin_style(index: int) -> dict[str, Any]:
    return series_style(index) | {"markersize": 2, "linewidth": 0.7}


def _rate_plot(all_rates: list[_Rates], thresholds: Thresholds, t: Localiser) -> Plot:
    """Return the rates by date, with the warning rate once they come within half of it."""
    plot = Plot(t("Rate (mm/d)"), x_ticks=ticks.dates)
    for index, rates in enumerate(all_rates):
        _add_rates(plot, rates, _thin_style(index), t)
    warning_mm_d = thresholds.rate_warning_mm_d
    if max(t.sign * end for end in plot.y_range) > warning_mm_d / 2:
        plot.horizontal_line(t.sign * warning_mm_d, color=RED, linestyle="-.", label=t("Warning rate"))
    return plot


def _add_rates(plot: Plot, rates: _Rates, style: dict[str, Any], t: Localiser) -> None:
    def describe(index: int) -> str:
        return f"{rates.name}, {t.time(rates.time_d[index])}: {rates.mm_d[index]:.2f} mm/d"

    x = t.day_numbers(rates.time_d)
    plot.line(x, rates.mm_d, label=truncated(rates.name, 14), **style)
    plot.add_tooltips(x, rates.mm_d, describe)


def _inverse_velocity_plot(all_rates: list[_Rates], thresholds: Thresholds, t: Localiser) -> Plot:
    """Return 1 / |rate| over the section's last spell of movement. It falls towards zero before a failure."""
    plot = Plot(t("Inverse velocity (d/mm)"), x_ticks=ticks.dates)
    least_mm_d = _MOVING_RATIO * thresholds.stable_mm_d
    moving_d = np.concatenate([rates.time_d[np.abs(rates.mm_d) > least_mm_d] for rates in all_rates])
    if len(moving_d):
        end_d = moving_d.max()
        start_d = end_d - _INVERSE_STEPS * thresholds.acceleration_step_d
        for index, rates in enumerate(all_rates):
            is_recent, speed_mm_d = (rates.time_d > start_d) & (rates.time_d <= end_d), np.abs(rates.mm_d)
            inverse_d_mm = 1 / np.where(speed_mm_d > least_mm_d, speed_mm_d, np.nan)
            plot.line(t.day_numbers(rates.time_d)[is_recent], inverse_d_mm[is_recent], **_thin_style(index))
    plot.y_limits = 0, plot.y_range[1]
    return plot
