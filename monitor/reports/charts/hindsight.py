"""Early forecasts against what was measured in the end."""

from collections.abc import Sequence

import numpy as np

from monitor.assessment.skill import Trial
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREY
from monitor.reports.document import Picture
from monitor.reports.language import Localiser


def forecasts_against_outcomes(trials: Sequence[Trial], days: Sequence[float], t: Localiser) -> Picture:
    """Return a panel for each day on which forecasts were made."""
    plots = []
    for day in days:
        judged = (one for one in trials if one.day == day and one.outcome_mm is not None)
        rows = [
            (one.outcome_mm, *vars(one.result.final_mm).values()) for one in judged if one.result.final_mm
        ]
        outcome, value, low, high = t.sign * np.reshape(np.array(rows, float), (-1, 4)).T
        plot = Plot(t("Made on day {day:g}", day=day), t("Measured in the end (mm)"))
        plot.intervals(outcome, low, high, color=BLUE, linewidth=0.3)
        plot.line(outcome, value, marker="o", ls="", color=BLUE, ms=2, label=t("Forecast, 90% band"))
        ends = [outcome.min(initial=0), outcome.max(initial=0)]
        plot.line(ends, ends, color=GREY, linestyle="--", label=t("Exact"))
        plots.append(plot)
    plots[0].y_label = t("Forecast (mm)")
    return draw(plots, t("Early forecasts against what happened"), t, row_in=2.3)
