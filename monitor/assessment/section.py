"""The whole result of one section: measured values, the fit and its forecasts, and the ground checks.

Every point gets its measured values and its limit. Only the points on the wall go further.
"""

import logging
from dataclasses import dataclass, replace

from monitor.assessment.arch_result import arch_result
from monitor.assessment.expected_movement import (
    SectionBehind,
    expected_final,
    expected_forecast,
    worse_ground,
)
from monitor.assessment.fitted import add_fit
from monitor.assessment.ground_checks import ground_checks
from monitor.assessment.limits import limit_in_force
from monitor.assessment.lining_readiness import add_lining_date
from monitor.assessment.measured import measured_section
from monitor.assessment.radial_movement import radial_movement
from monitor.assessment.results import Limits, PointResult, SectionResult
from monitor.assessment.shotcrete_load import shotcrete_load
from monitor.assessment.tightening import section_limits
from monitor.back_analysis import FIT_FAILURES
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.fit import SectionFit, fit_section
from monitor.back_analysis.neighbours import NEAR_RANKS, AnalysisTask
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.preparation import FitInputBuilder, FitInputs
from monitor.kinds import KINDS
from monitor.measurements.arch import LONGEST_UNREAD_D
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
    # For a point that has too few readings of its own: the neighbours, each with its weight.
    behind: tuple[tuple[float, "PreparedAssessment"], ...] = ()


class Assessor:
    """Works through sections with one set of options. A result does not depend on those before it."""

    def __init__(self, options: AssessmentOptions) -> None:
        self._options, self._builder = options, FitInputBuilder()

    def assess(self, task: AnalysisTask) -> SectionResult:
        """Return a section's whole result."""
        return finish_assessment(self.prepare(task))

    def prepare(self, task: AnalysisTask) -> PreparedAssessment:
        """Do the part of the work that needs the neighbours. As a rule it does not need lmfit."""
        prepared = self._prepare_fit(task)
        measured = replace(prepared.measured, limits=section_limits(task, self._options.thresholds))
        if not any(_is_new(point, measured) for point in measured.wall_points):
            return replace(prepared, measured=measured)
        behind: list[tuple[float, PreparedAssessment]] = []
        for weight, other in task.neighbours:
            earlier = [
                neighbour for neighbour in task.neighbours if neighbour.section.first_d < other.first_d
            ]
            is_near = len(behind) < len(NEAR_RANKS)  # the others serve only by their readings
            behind.append((weight, self._prepare_fit(AnalysisTask(other, earlier), is_near)))
        return replace(prepared, measured=measured, behind=tuple(behind))

    def _prepare_fit(self, task: AnalysisTask, is_wanted: bool = True) -> PreparedAssessment:
        wall, thresholds = task.section.wall_part, self._options.thresholds
        measured, rates, fit_inputs = measured_section(task, thresholds), [], None
        if wall and is_wanted and any(map(_has_enough_readings, measured.wall_points)):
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
    if prepared.behind and not result.speeding_up:
        result = _add_expected_forecasts(result, prepared)
    points = [
        _add_limit(
            _explain_missing_forecast(point, fit is not None), section, series, result.limits, thresholds
        )
        for point, series in zip(result.points, section.points, strict=True)
    ]
    if (wall := section.wall_part) is None:
        return replace(result, points=points)
    return add_lining_date(_add_ground_checks(replace(result, points=points), wall, fit), fit, thresholds)


def _is_new(point: PointResult, result: SectionResult) -> bool:
    """Return whether a point is still read, and has too few readings for a forecast of its own."""
    return not _has_enough_readings(point) and point.last_d >= result.last_d - LONGEST_UNREAD_D


def _add_expected_forecasts(result: SectionResult, prepared: PreparedAssessment) -> SectionResult:
    """Give each new point the forecast of the sections behind, unless it was first read late."""
    if (wall := prepared.section.wall_part) is None:
        return result
    try:
        observed, forecasts = Observations(wall, prepared.options.advance_m_d), {}
        behind = [
            SectionBehind(weight, other.section, _try_fit(other)[0]) for weight, other in prepared.behind
        ]
        worse = worse_ground([each.section for each in behind if each.section.drive == wall.drive])
        for index, point in enumerate(result.wall_points if observed.began_near_face else ()):
            if _is_new(point, result) and (
                expected := expected_final(wall, wall.points[index], behind, worse)
            ):
                forecasts[point.id] = expected_forecast(observed, index, expected)
    except FIT_FAILURES:
        log.exception("The forecast of %s from the sections behind failed", wall.name)
        return result
    points = [replace(point, forecast=forecasts.get(point.id, point.forecast)) for point in result.points]
    return replace(result, points=points)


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
    elif point.forecast and (count := point.forecast.sections_behind):
        reason = say("Too few readings yet: the forecast is from {count} section(s) behind.", count=count)
    elif not _has_enough_readings(point):
        reason = say("No forecast yet: it needs three readings over half a day or more.")
    elif not is_fitted:
        reason = say("No forecast: the fit failed. The measured values are still checked.")
    else:
        return point
    return replace(point, notes=[*point.notes, reason])


def _add_limit(
    point: PointResult, section: Section, series: Series, limits: Limits, thresholds: Thresholds
) -> PointResult:
    """Add the limit in force to a point. The section's own note says why it has none, if it has none."""
    if KINDS[point.kind].limit is None:
        reason = say("No allowable displacement applies to this kind of point.")
        return replace(point, notes=[*point.notes, reason])
    limit = limit_in_force(section, series, limits, thresholds, point.unmeasured_mm)
    if limit is None:
        return point
    if point.forecast and point.forecast.sections_behind and (final := point.final_mm):
        ends = (final, Interval(-final.value, -final.high, -final.low))
        chance = round(sum(end.chance_above(Interval.exact(limit.final_mm)) for end in ends), 3)
        point = replace(point, forecast=replace(point.forecast, chance_of_passing=chance))
    return replace(
        point,
        allowable_mm=limit.now_mm,
        analytical_mm=limit.analytical_mm,
        limit_is_complete=limit.is_complete,
        notes=[*point.notes, *limit.notes],
    )


def _add_ground_checks(result: SectionResult, wall: Section, fit: SectionFit | None) -> SectionResult:
    try:
        points, arch = result.wall_points, arch_result(wall, result.wall_points)
        has_shotcrete = wall.ground.ring_thickness_m and wall.ground.radius_m
        shotcrete = shotcrete_load(wall, points, arch) if has_shotcrete else None
        inference = ground_checks(wall.ground, radial_movement(wall, points, fit, arch, shotcrete))
        return replace(result, arch=arch, shotcrete=shotcrete, inference=inference)
    except FIT_FAILURES:
        log.exception("The ground checks of %s failed", wall.name)
        return replace(result, notes=[*result.notes, say("The ground checks failed.")])
