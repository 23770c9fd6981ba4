"""Early forecasts against what was measured in the end."""

from collections.abc import Sequence

import numpy as np

from monitor.assessment.skill import BacktestForecast
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREY
from monitor.reports.document import Picture
from monitor.reports.localiser import Localiser


def forecasts_against_outcomes_chart(
    trials: Sequence[BacktestForecast], days: Sequence[float], t: Localiser
) -> Picture:
    """Return a panel for each day on which forecasts were made."""
    plots = []
    for day in days:
        rows = [
            (trial.outcome_mm, final.value, final.low, final.high)
            for trial in trials
            if trial.day == day and trial.outcome_mm is not None and (final := trial.result.final_mm)
        ]
        outcome_mm, forecast_mm, low_mm, high_mm = t.sign * np.reshape(np.array(rows, float), (-1, 4)).T
        plot = Plot(t("Made on day {day:g}", day=day), x_label=t("Measured in the end (mm)"))
        plot.error_bars(outcome_mm, low_mm, high_mm, color=BLUE, linewidth=0.3)
        plot.markers(outcome_mm, forecast_mm, color=BLUE, markersize=2, label=t("Forecast, 90% band"))
        diagonal_mm = [outcome_mm.min(initial=0), outcome_mm.max(initial=0)]
        plot.line(diagonal_mm, diagonal_mm, color=GREY, linestyle="--", label=t("Exact"))
        plots.append(plot)
    plots[0].y_label = t("Forecast (mm)")
    return draw(plots, t("Early forecasts against what happened"), t, row_in=2.3)
