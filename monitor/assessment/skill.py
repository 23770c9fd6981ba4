"""How well past forecasts foretold what a site went on to measure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.assessment.results import PointResult
from monitor.back_analysis.regression import LEAST_READINGS, regressions
from monitor.measurements.sections import Series

FOLLOWED_D = 40.0
SMALL_MM = 3.0  # errors are shares of the outcome, but of no less than this


@dataclass(frozen=True)
class Trial:
    """One forecast, as made `day` days after the point's first reading."""

    section_id: int
    series: Series  # the whole of it
    day: float
    time_d: float
    result: PointResult

    @property
    def outcome_mm(self) -> float | None:
        """The median of the last three readings, once the point has been followed long enough."""
        followed_d = self.series.time_d[-1] - self.series.time_d[0]
        return (
            float(np.median(self.series.value_mm[-3:]))
            if followed_d >= max(FOLLOWED_D, 2 * self.day)
            else None
        )

    @property
    def regression_mm(self) -> float | None:
        """Site practice: the best-fitting curve through the origin, read at the point's last day."""
        seen = self.series.until(self.time_d)
        curves = [curve for curve in regressions(seen.time_d, seen.value_mm) if curve.name != "logarithmic"]
        return seen.value_mm[0] + curves[0].at(self.series.time_d[-1] - seen.time_d[0]) if curves else None


@dataclass(frozen=True)
class Skill:
    day: float
    points: int
    without_final: int
    error: float  # medians, as shares of the outcome
    regression_error: float
    last_reading_error: float
    error_p90: float
    coverage: float
    band_width: float


def skills(trials: Sequence[Trial]) -> list[Skill]:
    found = []
    for day in sorted({trial.day for trial in trials}):
        judged = [
            t
            for t in trials
            if t.day == day and t.outcome_mm is not None and t.result.readings >= LEAST_READINGS
        ]
        rows = [
            (
                t.outcome_mm,
                final.value,
                final.low,
                final.high,
                t.regression_mm or t.result.value_mm,
                t.result.value_mm,
            )
            for t in judged
            if (final := t.result.final_mm)
        ]
        if rows:
            outcome, middle, low, high, regression, last = np.array(rows).T
            scale = np.maximum(np.abs(outcome), SMALL_MM)
            errors = np.abs(np.array([middle, regression, last]) - outcome) / scale
            covered, width = np.mean((low <= outcome) & (outcome <= high)), np.median((high - low) / scale)
            figures = [*np.median(errors, axis=1), np.quantile(errors[0], 0.9), covered, width]
            found.append(Skill(day, len(rows), len(judged) - len(rows), *map(float, figures)))
    return found
