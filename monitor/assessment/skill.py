"""Forecast skill: how well past forecasts foretold what a site went on to measure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.assessment.results import PointResult
from monitor.back_analysis.regression import LEAST_READINGS, LOGARITHMIC, fit_regressions
from monitor.kinds import KINDS
from monitor.measurements.sections import Series

LEAST_OUTCOME_AGE_D = 40.0  # a point read for a shorter time has not shown where it ends
OUTCOME_READINGS = 3  # the outcome is the median of so many last readings, so that one blunder cannot set it
LEAST_SCALE_MM = 3.0  # errors are shares of the outcome, but of no less than this


@dataclass(frozen=True)
class BacktestForecast:
    """One forecast of a backtest, as it was made `day` days after the point's first reading."""

    section_id: int
    series: Series  # the whole of it, with the readings that came later
    day: float
    time_d: float
    result: PointResult

    @property
    def outcome_mm(self) -> float | None:
        """Where the point ended, or None until it has been read for long enough."""
        if self.series.time_d[-1] - self.series.time_d[0] < max(LEAST_OUTCOME_AGE_D, 2 * self.day):
            return None
        return float(np.median(self.series.value_mm[-OUTCOME_READINGS:]))

    @property
    def regression_mm(self) -> float | None:
        """The forecast of site practice: the best regression through the origin, at the point's last day."""
        known = self.series.until(self.time_d)
        curves = [
            curve for curve in fit_regressions(known.time_d, known.value_mm) if curve.name != LOGARITHMIC
        ]
        return known.value_mm[0] + curves[0].at(self.series.time_d[-1] - known.time_d[0]) if curves else None


@dataclass(frozen=True)
class ForecastSkill:
    """The scores of the forecasts that were made at one age. Errors and widths are shares of the outcome."""

    day: float
    points: int  # those that had a final value, and so are scored
    without_final: int
    error: float  # the median absolute error
    regression_error: float  # the same for the regression curves
    last_reading_error: float  # the same for taking the last reading as final
    error_p90: float
    coverage: float  # the share of outcomes inside the 90% band
    band_width: float  # the median


def forecast_skills(trials: Sequence[BacktestForecast]) -> list[ForecastSkill]:
    """Return the scores for each age at which some forecast can be scored, youngest first."""
    scorable = [
        trial
        for trial in trials
        if KINDS[trial.series.kind].is_on_wall
        and trial.outcome_mm is not None
        and (trial.result.readings >= LEAST_READINGS or trial.day == 0)
    ]
    days = sorted({trial.day for trial in scorable if trial.result.final_mm})
    return [_skill(day, [trial for trial in scorable if trial.day == day]) for day in days]


def _skill(day: float, trials: list[BacktestForecast]) -> ForecastSkill:
    rows = [
        (
            trial.outcome_mm,
            final.value,
            final.low,
            final.high,
            trial.regression_mm or trial.result.value_mm,
            trial.result.value_mm,
        )
        for trial in trials
        if (final := trial.result.final_mm)
    ]
    outcome_mm, middle_mm, low_mm, high_mm, regression_mm, last_mm = np.array(rows).T
    scale_mm = np.maximum(np.abs(outcome_mm), LEAST_SCALE_MM)
    errors, regression_errors, last_reading_errors = (
        np.abs(np.array([middle_mm, regression_mm, last_mm]) - outcome_mm) / scale_mm
    )
    return ForecastSkill(
        day=day,
        points=len(rows),
        without_final=len(trials) - len(rows),
        error=float(np.median(errors)),
        regression_error=float(np.median(regression_errors)),
        last_reading_error=float(np.median(last_reading_errors)),
        error_p90=float(np.quantile(errors, 0.9)),
        coverage=float(np.mean((low_mm <= outcome_mm) & (outcome_mm <= high_mm))),
        band_width=float(np.median((high_mm - low_mm) / scale_mm)),
    )
