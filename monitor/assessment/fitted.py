"""The part of a result that comes from the fit: parameters, checks and forecasts."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from monitor.assessment.limits import limit_in_force
from monitor.assessment.point_forecast import point_forecast
from monitor.assessment.results import BackAnalysis, ChartCurve, Forecast, PointResult, SectionResult
from monitor.back_analysis import diagnostics
from monitor.back_analysis.estimates import Parameter
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.fitted_curve import FittedCurve, fitted_curves
from monitor.back_analysis.forecast import unrecorded_stage_mm
from monitor.back_analysis.parameters import section_parameters, unmeasured_mm
from monitor.back_analysis.timeline import HORIZON_D
from monitor.measurements.stability import RecentRates
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds

LEAST_NOTED_STAGE_MM = 1.0  # a smaller allowance for a bench is not worth a note


def add_fit(
    measured: SectionResult,
    fit: SectionFit,
    rates: Sequence[RecentRates],
    forecast_ids: Collection[int],
    thresholds: Thresholds,
    advance_m_d: float | None,
) -> SectionResult:
    """Return the measured result with the back-analysis of each point on the wall, and the forecasts.

    The points of `forecast_ids` get a forecast, unless the section speeds up: every term of the model slows.
    """
    section, curves, points = fit.observed.section, fitted_curves(fit), []
    section_checks = diagnostics.section_checks(fit)
    point_checks = [diagnostics.point_checks(curve) for curve in curves]
    model_holds = not (
        measured.speeding_up
        or section_checks
        or any(point_rates.steady_mm_d for point_rates in rates)
        or any(diagnostics.PATTERNED_RESIDUALS in failed for failed in point_checks)
    )
    parameters = section_parameters(fit, model_holds)
    section_checks |= diagnostics.parameter_checks(parameters)
    for index, (point, curve) in enumerate(zip(measured.wall_points, curves, strict=True)):
        analysis = _back_analysis(fit, index, curve, parameters, section_checks | point_checks[index])
        forecast = None
        if point.id in forecast_ids and not measured.speeding_up:
            limit = limit_in_force(
                section, section.points[index], measured.limits, thresholds, analysis.unmeasured_mm
            )
            forecast = point_forecast(fit, index, curve, rates[index], limit, thresholds, advance_m_d)
        notes = [*point.notes, *_forecast_notes(forecast)]
        points.append(replace(point, forecast=forecast, back_analysis=analysis, notes=notes))
    fitted = {point.id: point for point in points}
    return replace(
        measured,
        points=[fitted.get(point.id, point) for point in measured.points],
        notes=[*measured.notes, *_section_notes(fit, points)],
    )


def _back_analysis(
    fit: SectionFit,
    point: int,
    curve: FittedCurve,
    parameters: dict[str, Parameter],
    failed_checks: dict[str, Phrase],
) -> BackAnalysis:
    unmeasured, (rms_mm, r_squared) = unmeasured_mm(fit, point), diagnostics.rms_and_r_squared(curve)
    day = curve.time_d - fit.observed.section.points[point].time_d[0]
    return BackAnalysis(
        profile=fit.best.profile,
        parameters=parameters,
        unmeasured_mm=unmeasured.value if unmeasured else None,
        rms_mm=rms_mm,
        r_squared=r_squared,
        failed_checks=failed_checks,
        fit=ChartCurve(day.round(2).tolist(), curve.curve_mm.round(2).tolist()),
        unmeasured=unmeasured,
        drift_mm=round(float(np.ptp(curve.drift_mm)), 2),
    )


def _forecast_notes(forecast: Forecast | None) -> list[Phrase]:
    """Return the note on a forecast that has no final value."""
    if forecast is None or forecast.final_mm:
        return []
    return [
        say(
            "No final value yet: not slowing. In 30 days: {value:.1f} mm ({low:.1f} to {high:.1f}).",
            **vars(forecast.after(HORIZON_D)),
        )
    ]


def _section_notes(fit: SectionFit, points: list[PointResult]) -> list[Phrase]:
    """Return the notes on a step in the forecast that no record accounts for, and on a late start."""
    notes = []
    stage_mm = max(
        (abs(unrecorded_stage_mm(fit, index)) for index, point in enumerate(points) if point.final_mm),
        default=0.0,
    )
    if stage_mm >= LEAST_NOTED_STAGE_MM:
        notes.append(
            say(
                "The final values allow up to {added:.1f} mm for a bench or invert "
                "that is not yet on record.",
                added=stage_mm,
            )
        )
    if not fit.observed.began_near_face:
        notes.append(say("First read far behind the face: what moved before that cannot be estimated."))
    return notes
