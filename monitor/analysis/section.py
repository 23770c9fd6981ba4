"""The whole analysis of one section."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.analysis import pace
from monitor.analysis.back_analysis import Loading, back_analyse
from monitor.analysis.data import Section, Series
from monitor.analysis.ensemble import shapes
from monitor.analysis.evidence import SectionEvidence
from monitor.analysis.face import Excavation, excavation
from monitor.analysis.forecast import Criteria, forecast
from monitor.analysis.learning import SectionLessons, expectation
from monitor.analysis.limits import allowable_mm, limits, radial_factor
from monitor.analysis.posterior import posterior
from monitor.analysis.results import PointResult, SectionResult
from monitor.analysis.screening import Screened, screen
from monitor.analysis.timeline import with_advance
from monitor.mechanics import FloatArray
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds

LEAST_READINGS = 3
LEAST_SPAN_D = 0.5
FIT_FAILURES = (ArithmeticError, ValueError, IndexError)  # LinAlgError is a ValueError

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Options:
    thresholds: Thresholds
    parameters: bool = True  # False skips the back-analysis where no level depends on it
    advance_m_d: float | None = None  # another rate of advance from the last reading on


@dataclass(frozen=True)
class Knowledge:
    evidence: SectionEvidence
    own: SectionLessons
    taught: Sequence[tuple[float, SectionLessons]]


def analyse(section: Section, knowledge: Knowledge | None, options: Options) -> SectionResult:
    """Without `knowledge`, the fit has failed: the measured values and the limits are still given."""
    dug = knowledge.evidence.dug if knowledge else excavation(section)
    face_m = float(dug.face.at(np.array(section.last_d))) if dug.recorded else None
    points = []
    for index, series in enumerate(section.points):
        screened = (
            knowledge.evidence.points[index].screened if knowledge else screen(series.time_d, series.value_mm)
        )
        result = _measured(section, series, screened, face_m, options.thresholds)
        if result.readings < LEAST_READINGS or result.last_d - result.first_d < LEAST_SPAN_D:
            result.notes.append(say("No forecast yet: it needs three readings over half a day or more."))
        elif knowledge and (fitted := _guarded(section, index, result, knowledge, options)):
            result = fitted
        else:
            result.notes.append(say("No forecast: the fit failed. The measured values are still checked."))
        points.append(result)
    ready_d = [point.forecast.lining_ready_d if point.forecast else None for point in points]
    return SectionResult(
        id=section.id,
        last_d=section.last_d,
        face_distance_m=face_m,
        limits=limits(section.ground),
        points=points,
        lined=bool(section.event_times_d("lining_cast")),
        lining_ready_d=None if None in ready_d else max(filter(None, ready_d)),
        notes=list(dug.notes),
    )


def _measured(
    section: Section, series: Series, screened: Screened, face_m: float | None, thresholds: Thresholds
) -> PointResult:
    time_d, value_mm = series.time_d[~screened.blunder], series.value_mm[~screened.blunder]
    noise_mm, stable_mm_d = float(screened.noise_mm[-1]), pace.stable_mm_d(series.kind, thresholds)
    rate = pace.latest_rate(time_d, value_mm, noise_mm, pace.RATE_WINDOW_D)
    week = pace.latest_rate(time_d, value_mm, noise_mm, 7)
    moving_mm_d = max(rate.at_least_mm_d, week.at_least_mm_d) if rate and week else 0.0
    face_spans = None if face_m is None else face_m / section.span_m
    settled = (
        bool(pace.settled_history(time_d, value_mm, stable_mm_d)[-1])
        and moving_mm_d < stable_mm_d
        and (face_spans is None or face_spans > pace.CLEAR_OF_FACE_SPANS)
    )
    cast_d = section.event_times_d("lining_cast")
    sealed = bool(cast_d) and (time_d[-1] <= max(cast_d) or moving_mm_d < stable_mm_d)
    if week is None or week.span_d < 2:  # too new to be known as slow
        moving_mm_d = max(moving_mm_d, thresholds.rapid_mm_d)
    blunder_ids = series.reading_id[screened.blunder].tolist()
    notes = [say("{count} blunder(s) left out of the fit.", count=len(blunder_ids))] if blunder_ids else []
    return PointResult(
        id=series.id,
        name=series.name,
        kind=series.kind,
        readings=len(series.time_d),
        first_d=float(series.time_d[0]),
        last_d=float(series.time_d[-1]),
        value_mm=float(value_mm[-1]),
        increment_mm=round(float(value_mm[-1] - value_mm[-2]), 3) if rate else None,
        rate_mm_d=round(rate.mm_d, 3) if rate else None,
        allowable_mm=allowable_mm(series, section.ground),
        settled=settled,
        interval_d=None
        if settled or sealed
        else pace.reading_interval_d(face_spans, moving_mm_d, thresholds),
        blunder_ids=blunder_ids,
        notes=notes,
    )


def _guarded(
    section: Section, index: int, result: PointResult, knowledge: Knowledge, options: Options
) -> PointResult | None:
    try:
        return _fitted(section, index, result, knowledge, options)
    except FIT_FAILURES:
        log.exception("The fit of %s %s failed", section.name, result.name)
        return None


def _fitted(
    section: Section, index: int, result: PointResult, knowledge: Knowledge, options: Options
) -> PointResult:
    evidence, own, ground = knowledge.evidence, knowledge.own.points, section.ground
    point, line, moved = evidence.points[index], evidence.line, evidence.shapes
    drawn = posterior(point, expectation(point, own[:index] + own[index + 1 :], knowledge.taught))
    fit, limit_mm, notes = None, result.allowable_mm, list(result.notes)
    if options.parameters or ground.limit_applies_to == "total":
        fit = back_analyse(
            point, drawn, line, Loading(ground.in_situ_mpa, radial_factor(point.series, ground), ground.ldp)
        )
        if limit_mm is not None and ground.limit_applies_to == "total":
            limit_mm = max(limit_mm - abs(fit.unmeasured_mm), 0.01)
            notes.append(
                say("The limit is what remains after {lost:.1f} mm moved unmeasured.", lost=fit.unmeasured_mm)
            )
    advance_m_d = evidence.dug.face.after_m_d
    if options.advance_m_d is not None:
        line, advance_m_d = with_advance(line, options.advance_m_d / advance_m_d), options.advance_m_d
        moved = shapes(line, evidence.line)
    clean = ~point.screened.blunder
    time_d, value_mm = point.series.time_d[clean], point.series.value_mm[clean]
    week = pace.latest_rate(time_d, value_mm, drawn.scatter_mm, 7)
    criteria = Criteria(
        allowable_mm=limit_mm,
        stable_mm_d=pace.stable_mm_d(result.kind, options.thresholds),
        lining_share=options.thresholds.lining_share,
        week_rate_mm_d=week.mm_d if week and week.span_d >= 6.5 else None,
        unslowed_mm_d=_unslowed_mm_d(section, evidence.dug, time_d, value_mm, drawn.scatter_mm),
    )
    outlook = forecast(point, drawn, line, moved, criteria, advance_m_d)
    if outlook.final_mm is None:
        month = outlook.after(30)
        template = "No final value yet: not slowing. In 30 days: {value:.1f} mm ({low:.1f} to {high:.1f})."
        notes.append(say(template, value=month.value, low=month.low, high=month.high))
    return replace(result, forecast=outlook, back_analysis=fit, allowable_mm=limit_mm, notes=notes)


def _unslowed_mm_d(
    section: Section, dug: Excavation, time_d: FloatArray, value_mm: FloatArray, noise_mm: float
) -> float | None:
    """Steady movement is what a face or a bench does while it draws away, so that alone does not count."""
    rate_mm_d = pace.unslowed_rate_mm_d(time_d, value_mm, noise_mm)
    if rate_mm_d is None:
        return None
    window_d = time_d[-1] - np.array([pace.LEAST_TREND_D, 0])
    at_work = any(
        before_m < section.span_m and now_m > -section.radius_m and now_m - before_m > 0.2 * section.span_m
        for before_m, now_m in (track.at(window_d) for track in (dug.face, *dug.stages))
    )
    mean_mm_d = (value_mm[-1] - value_mm[0]) / (time_d[-1] - time_d[0])
    return None if at_work and abs(rate_mm_d) < 1.7 * abs(mean_mm_d) else rate_mm_d
