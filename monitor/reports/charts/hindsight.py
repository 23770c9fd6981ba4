"""Early forecasts against what was measured in the end."""

from collections.abc import Sequence

import numpy as np

from monitor.assessment.skill import Trial
from monitor.reports.charts.style import BLUE, GREY, canvas
from monitor.reports.document import Picture
from monitor.reports.voice import Voice


def forecasts_against_outcomes(trials: Sequence[Trial], days: Sequence[float], t: Voice) -> Picture:
    with canvas(2.5, t) as sheet:
        for axes, day in zip(sheet.panels(len(days)), days, strict=True):
            judged = (one for one in trials if one.day == day and one.outcome_mm is not None)
            rows = [
                (one.outcome_mm, *vars(one.result.final_mm).values()) for one in judged if one.result.final_mm
            ]
            outcome, value, low, high = np.array(rows).T
            axes.errorbar(
                outcome,
                value,
                [value - low, high - value],
                fmt="o",
                color=BLUE,
                ms=2,
                elinewidth=0.3,
                label=t("Forecast, 90% interval"),
            )
            axes.axline((0, 0), slope=1, color=GREY, linestyle="--", label=t("Exact"))
            axes.set(title=t("Made on day {day:g}", day=day), xlabel=t("Measured in the end (mm)"))
        sheet.figure.axes[0].set_ylabel(t("Forecast (mm)"))
        sheet.legend()
        return sheet.picture(t("Early forecasts against what happened"))
