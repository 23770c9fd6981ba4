"""The whole result of one section: measured values, the fit and its forecasts, and the ground checks.

Every point gets its measured values and its limit. Only the points on the wall go further.
"""

import logging
from dataclasses import dataclass, replace

from monitor.assessment.fitted import add_fit
from monitor.assessment.ground_checks import ground_checks
from monitor.assessment.limits import limit_in_force
from monitor.assessment.measured import measured_section
from monitor.assessment.radial_movement import radial_movement
from monitor.assessment.results import PointResult, SectionResult
from monitor.back_analysis import FIT_FAILURES
from monitor.back_analysis.fit import SectionFit, fit_section
from monitor.back_analysis.neighbours import AnalysisTask
from monitor.back_analysis.preparation import FitInputBuilder, FitInputs
from monitor.kinds import KINDS
from monitor.measurements.sections import Section, Series
from monitor.measurements.stability import RecentRates, recent_rates
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds

LEAST_READINGS = 3  # fewer cannot show a curve
LEAST_RECORD_D = 0.5  # readings within a shorter time are one survey

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class AssessmentOptions:
    """What a result depends on, besides the section and its neighbours."""

    thresholds: Thresholds
    advance_m_d: float | None = None  # another rate of advance from the last reading on


@dataclass(frozen=True)
class PreparedAssessment:
    """A section's measured result, and all that its fit needs. Another process can finish the work."""

    section: Section
    measured: SectionResult
    recent_rates: list[RecentRates]  # of each point on the wall
    fit_inputs: FitInputs | None  # None where no fit is possible
    options: AssessmentOptions


class Assessor:
    """Works through sections with one set of options. A result does not depend on those before it."""

    def __init__(self, options: AssessmentOptions) -> None:
        self._options, self._builder = options, FitInputBuilder()

    def assess(self, task: AnalysisTask) -> SectionResult:
        """Return a section's whole result."""
        return finish_assessment(self.prepare(task))

    def prepare(self, task: AnalysisTask) -> PreparedAssessment:
        """Do the part of the work that needs the neighbours and does not need lmfit."""
        wall, thresholds = task.section.wall_part, self._options.thresholds
        measured, rates, fit_inputs = measured_section(task, thresholds), [], None
        if wall and any(map(_has_enough_readings, measured.wall_points)):
            try:
                rates = [recent_rates(wall, series, thresholds) for series in wall.points]
                fit_inputs = self._builder.build(wall, task.neighbours, self._options.advance_m_d)
            except FIT_FAILURES:
                log.exception("Preparing the fit of %s failed", wall.name)
        return PreparedAssessment(task.section, measured, rates, fit_inputs, self._options)


def finish_assessment(prepared: PreparedAssessment) -> SectionResult:
    """Add the fit, the limits and the ground checks to the measured result, which stands where they fail."""
    section, thresholds = prepared.section, prepared.options.thresholds
    result, fit = _try_fit(prepared)
    points = [
        _add_limit(_explain_missing_forecast(point, fit is not None), section, series, thresholds)
        for point, series in zip(result.points, section.points, strict=True)
    ]
    return _add_ground_checks(replace(result, points=points), section, fit)


def _try_fit(prepared: PreparedAssessment) -> tuple[SectionResult, SectionFit | None]:
    """Return the result with its fit, or the measured result alone where there is no fit."""
    measured, options = prepared.measured, prepared.options
    if prepared.fit_inputs:
        try:
            fit = fit_section(*prepared.fit_inputs)
            forecast_ids = {point.id for point in measured.wall_points if _has_enough_readings(point)}
            rates = prepared.recent_rates
            return add_fit(measured, fit, rates, forecast_ids, options.thresholds, options.advance_m_d), fit
        except FIT_FAILURES:
            log.exception("The fit of %s failed", prepared.section.name)
    return measured, None


def _has_enough_readings(point: PointResult) -> bool:
    return point.readings >= LEAST_READINGS and point.last_d - point.first_d >= LEAST_RECORD_D


def _explain_missing_forecast(point: PointResult, is_fitted: bool) -> PointResult:
    """Add a note to a point that has no forecast. A section that speeds up has its own sentence for that."""
    if not KINDS[point.kind].is_on_wall:
        reason = say("No forecast: the point is not on the tunnel's wall. Its readings are still checked.")
    elif not _has_enough_readings(point):
        reason = say("No forecast yet: it needs three readings over half a day or more.")
    elif not is_fitted:
        reason = say("No forecast: the fit failed. The measured values are still checked.")
    else:
        return point
    return replace(point, notes=[*point.notes, reason])


def _add_limit(point: PointResult, section: Section, series: Series, thresholds: Thresholds) -> PointResult:
    """Add the limit in force to a point. The section's own note says why it has none, if it has none."""
    if KINDS[point.kind].limit is None:
        reason = say("No allowable displacement applies to this kind of point.")
        return replace(point, notes=[*point.notes, reason])
    limit = limit_in_force(section, series, thresholds, point.unmeasured_mm)
    if limit is None:
        return point
    return replace(
        point,
        allowable_mm=limit.now_mm,
        analytical_mm=limit.analytical_mm,
        limit_is_complete=limit.is_complete,
        notes=[*point.notes, *limit.notes],
    )


def _add_ground_checks(result: SectionResult, section: Section, fit: SectionFit | None) -> SectionResult:
    if (wall := section.wall_part) is None:
        return result
    try:
        movement = radial_movement(wall, result.wall_points, fit)
        return replace(result, inference=ground_checks(section.ground, movement))
    except FIT_FAILURES:
        log.exception("The ground checks of %s failed", section.name)
        return replace(result, notes=[*result.notes, say("The ground checks failed.")])
