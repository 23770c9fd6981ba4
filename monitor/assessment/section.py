"""The whole result of one section: measured values, the fit and its forecasts, and the ground checks."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from monitor.assessment.ground_checks import ground_checks
from monitor.assessment.limits import limit_in_force
from monitor.assessment.measured import AFTER_STAGE_D, measured_section
from monitor.assessment.outlook import Criteria, outlook
from monitor.assessment.radial_movement import radial_movement
from monitor.assessment.results import BackAnalysis, Forecast, Line, PointResult, SectionResult
from monitor.back_analysis import FIT_FAILURES, diagnostics
from monitor.back_analysis.fit import SectionFit, fit_section
from monitor.back_analysis.forecast import (
    HORIZON_D,
    RECENT_D,
    FittedCurve,
    fitted_curves,
    projection,
    steady_projection,
    unrecorded_stage_mm,
)
from monitor.back_analysis.neighbours import Task
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.parameters import section_parameters, unmeasured_mm
from monitor.back_analysis.preparation import Preparer
from monitor.back_analysis.priors import NeighbourPrior
from monitor.back_analysis.timeline import AHEAD_D
from monitor.measurements import rates
from monitor.measurements.pace import Pace, point_pace
from monitor.measurements.sections import Section, Series
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds

LEAST_READINGS = 3
LEAST_SPAN_D = 0.5
NOTED_STAGE_MM = 1.0

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Options:
    """What a result depends on besides its task."""

    thresholds: Thresholds
    advance_m_d: float | None = None  # another rate of advance from the last reading on


@dataclass(frozen=True)
class Prepared:
    """A section's measured result, and all that its fit needs. Another process can complete it."""

    section: Section
    measured: SectionResult
    paces: list[Pace]
    problem: tuple[Observations, NeighbourPrior] | None  # None where no fit is possible
    options: Options


class Assessor:
    """Works through sections with one set of options. A result does not depend on those before it."""

    def __init__(self, options: Options) -> None:
        self._options, self._preparer = options, Preparer()

    def assess(self, task: Task) -> SectionResult:
        """Return a section's whole result."""
        return complete(self.prepare(task))

    def prepare(self, task: Task) -> Prepared:
        """Do the part of the work that needs the neighbours and does not need lmfit."""
        section, thresholds = task.section, self._options.thresholds
        measured, paces, problem = measured_section(task, thresholds), [], None
        if any(map(_can_be_forecast, measured.points)):
            try:
                paces = [point_pace(section, series, thresholds) for series in section.points]
                problem = self._preparer.prepare(task, self._options.advance_m_d)
            except FIT_FAILURES:
                log.exception("Preparing the fit of %s failed", section.name)
        return Prepared(section, measured, paces, problem, self._options)


def complete(prepared: Prepared) -> SectionResult:
    """Add the fit and the ground checks to the measured result, which still stands where they fail."""
    section, result, fit = prepared.section, prepared.measured, None
    if prepared.problem:
        try:
            fit = fit_section(*prepared.problem)
            result = _fitted(result, fit, prepared.paces, prepared.options)
        except FIT_FAILURES:
            log.exception("The fit of %s failed", section.name)
            fit = None
    points = [
        _with_limit(_explained(point, fit is not None), section, series, prepared.options.thresholds)
        for point, series in zip(result.points, section.points, strict=True)
    ]
    result = replace(result, points=points)
    try:
        moved = radial_movement(section, result, fit)
        return replace(result, inference=ground_checks(section.ground, moved))
    except FIT_FAILURES:
        log.exception("The ground checks of %s failed", section.name)
        return replace(result, notes=[*result.notes, say("The ground checks failed.")])


def _can_be_forecast(point: PointResult) -> bool:
    return point.readings >= LEAST_READINGS and point.last_d - point.first_d >= LEAST_SPAN_D


def _explained(point: PointResult, fitted: bool) -> PointResult:
    """Say why a point has no forecast."""
    if not _can_be_forecast(point):
        why = say("No forecast yet: it needs three readings over half a day or more.")
    elif not fitted:
        why = say("No forecast: the fit failed. The measured values are still checked.")
    else:
        return point
    return replace(point, notes=[*point.notes, why])


def _with_limit(point: PointResult, section: Section, series: Series, thresholds: Thresholds) -> PointResult:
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


def _fitted(result: SectionResult, fit: SectionFit, paces: list[Pace], options: Options) -> SectionResult:
    """Add the parameters and the forecasts. Every term slows, so a section that speeds up gets none."""
    section, curves = fit.observed.section, fitted_curves(fit)
    unslowed = any(one.unslowed_mm_d for one in paces)
    checks, points = diagnostics.section_checks(fit), []
    point_checks = [diagnostics.point_checks(curve) for curve in curves]
    patterned = any("patterned_residuals" in failed for failed in point_checks)
    model_holds = not (result.speeding_up or unslowed or patterned or checks)
    parameters = section_parameters(fit, model_holds)
    checks |= diagnostics.parameter_checks(parameters)
    for index, (point, curve) in enumerate(zip(result.points, curves, strict=True)):
        missed, notes, forecast = unmeasured_mm(fit, index), list(point.notes), None
        if _can_be_forecast(point) and not result.speeding_up:
            limit = limit_in_force(
                section, section.points[index], options.thresholds, missed.value if missed else None
            )
            forecast = _forecast(fit, index, curve, paces[index], limit.final_mm if limit else None, options)
            if forecast.final_mm is None:
                notes.append(
                    say(
                        "No final value yet: not slowing. In 30 days: {value:.1f} "
                        "mm ({low:.1f} to {high:.1f}).",
                        **vars(forecast.after(HORIZON_D)),
                    )
                )
        rms_mm, r_squared = diagnostics.rms_and_r_squared(curve)
        found = BackAnalysis(
            profile=fit.best.profile,
            parameters=parameters,
            unmeasured_mm=missed.value if missed else None,
            rms_mm=rms_mm,
            r_squared=r_squared,
            failed_checks=checks | point_checks[index],
            fit=Line((curve.time_d - point.first_d).round(2).tolist(), curve.curve_mm.round(2).tolist()),
            unmeasured=missed,
            drift_mm=round(float(np.ptp(curve.drift_mm)), 2),
        )
        points.append(replace(point, forecast=forecast, back_analysis=found, notes=notes))
    notes = [*result.notes, *_stage_notes(fit, points)]
    if not fit.observed.saw_the_face:
        notes.append(say("First read far behind the face: what moved before that cannot be estimated."))
    return replace(result, points=points, notes=notes, lining_ready_d=_lining_ready_d(fit, points))


def _lining_ready_d(fit: SectionFit, points: list[PointResult]) -> float | None:
    """Return when every point is ready and the excavation has passed. A point left unread has no date."""
    line, last_d = fit.observed.line, fit.observed.section.last_d
    ready_d = [point.forecast.lining_ready_d if point.forecast else None for point in points]
    unread = any(not point.settled and point.last_d < last_d - RECENT_D for point in points)
    if any(series.lost_mm[-1] for series in fit.observed.section.points):
        return None  # a total that has leapt back makes the share of the final value meaningless
    stages_m = line.stages_m or [line.face_m - (fit.prior.stage_lag_m or 0)]
    passed = np.min([line.face_m, *stages_m], axis=0)[line.now : -1] >= 0
    if None in ready_d or unread or not passed.any():
        return None
    excavated_d = last_d if passed[0] else last_d + AHEAD_D[passed.argmax()] + AFTER_STAGE_D
    return float(max(excavated_d, *filter(None, ready_d)))


def _stage_notes(fit: SectionFit, points: list[PointResult]) -> list[Phrase]:
    """Explain a step in the forecast that nothing on record accounts for."""
    added_mm = [abs(unrecorded_stage_mm(fit, index)) for index, point in enumerate(points) if point.final_mm]
    if max(added_mm, default=0.0) < NOTED_STAGE_MM:
        return []
    return [
        say(
            "The final values allow up to {added:.1f} mm for a bench or invert that is not yet on record.",
            added=max(added_mm),
        )
    ]


def _forecast(
    fit: SectionFit,
    index: int,
    curve: FittedCurve,
    pace: Pace,
    limit_mm: float | None,
    options: Options,
) -> Forecast:
    section, series = fit.observed.section, fit.observed.section.points[index]
    if pace.unslowed_mm_d is None:
        ahead = projection(fit, index, curve, pace.lasting_mm_d)
    else:
        ahead = steady_projection(curve, section.last_d - curve.time_d[-1], pace.unslowed_mm_d)
    stable_mm_d = rates.stable_mm_d(series.kind, options.thresholds)
    criteria = Criteria(limit_mm, stable_mm_d, options.thresholds.lining_share, pace)
    advance_m_d = (
        fit.observed.excavation.face.after_m_d if options.advance_m_d is None else options.advance_m_d
    )
    weights = {f"nishihara_{one.profile}": round(probability, 2) for probability, one in fit.profiles}
    return outlook(curve, ahead, criteria, section.last_d, advance_m_d, weights)
