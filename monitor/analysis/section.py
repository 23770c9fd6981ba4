"""The whole analysis of one section."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.analysis import FIT_FAILURES, pace
from monitor.analysis.back_analysis import Case, back_analyse
from monitor.analysis.data import Section, Series
from monitor.analysis.design import cover_notes, design_if_any
from monitor.analysis.ensemble import shapes
from monitor.analysis.evidence import PointEvidence, SectionEvidence
from monitor.analysis.face import Excavation, Track, excavation
from monitor.analysis.forecast import Criteria, forecast
from monitor.analysis.futures import slowing_futures, unslowed_futures
from monitor.analysis.inference import infer
from monitor.analysis.learning import Schooling
from monitor.analysis.limits import allowable_mm, limits, radial_factor
from monitor.analysis.posterior import Posterior, posterior
from monitor.analysis.precedent import precedent
from monitor.analysis.results import BackAnalysis, PointResult, SectionResult
from monitor.analysis.timeline import Timeline, with_advance
from monitor.mechanics import FloatArray
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds

LEAST_READINGS = 3
AFTER_STAGE_D = 3.0  # a point is read for this long after a bench, before it can count as settled
LEAST_SPAN_D = 0.5

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Options:
    thresholds: Thresholds
    advance_m_d: float | None = None  # another rate of advance from the last reading on


@dataclass(frozen=True)
class Knowledge:
    evidence: SectionEvidence
    schooling: Schooling


@dataclass(frozen=True)
class Draft:
    """A result that lacks only its back-analyses, which another process may work out meanwhile."""

    section: Section
    face: Track
    result: SectionResult
    cases: dict[int, Case]  # by point id

    def completed(self, fits: Sequence[BackAnalysis | None]) -> SectionResult:
        by_point = dict(zip(self.cases, fits, strict=True))
        failed = say("The back-analysis failed.")
        points = [
            replace(p, back_analysis=by_point[p.id], notes=p.notes + [failed] * (by_point[p.id] is None))
            if p.id in by_point
            else p
            for p in self.result.points
        ]
        try:
            return replace(self.result, points=points, inference=infer(self.section, self.face, points))
        except FIT_FAILURES:
            log.exception("The ground checks of %s failed", self.section.name)
            return replace(
                self.result, points=points, notes=[*self.result.notes, say("The ground checks failed.")]
            )


def draft(section: Section, knowledge: Knowledge | None, options: Options) -> Draft:
    """Without `knowledge`, the fit has failed: the measured values and the limits are still given."""
    dug = knowledge.evidence.dug if knowledge else excavation(section)
    face_m = float(dug.face.at(np.array(section.last_d))) if dug.recorded else None
    points, cases = [], {}
    for index, series in enumerate(section.points):
        result = _measured(section, series, face_m, options.thresholds)
        enough = result.readings >= LEAST_READINGS and result.last_d - result.first_d >= LEAST_SPAN_D
        if enough and knowledge:
            try:
                result, cases[series.id] = _fitted(section, index, result, knowledge, options)
            except FIT_FAILURES:
                log.exception("The fit of %s %s failed", section.name, result.name)
        if not enough:
            result.notes.append(say("No forecast yet: it needs three readings over half a day or more."))
        elif result.forecast is None:
            result.notes.append(say("No forecast: the fit failed. The measured values are still checked."))
        points.append(result)
    ready_d = [point.forecast.lining_ready_d if point.forecast else None for point in points]
    whole = SectionResult(
        id=section.id,
        last_d=section.last_d,
        face_distance_m=face_m,
        limits=limits(section.ground),
        points=points,
        lined=bool(section.event_times_d("lining_cast")),
        lining_ready_d=None if None in ready_d else max(filter(None, ready_d)),
        notes=[*dug.notes, *cover_notes(section.ground)],
    )
    return Draft(section, dug.face, whole, cases)


def _measured(section: Section, series: Series, face_m: float | None, thresholds: Thresholds) -> PointResult:
    (time_d, value_mm), screened = series.clean, series.screened
    noise_mm, stable_mm_d = float(screened.noise_mm[-1]), pace.stable_mm_d(series.kind, thresholds)
    rate = pace.latest_rate(time_d, value_mm, noise_mm, pace.RATE_WINDOW_D)
    week = pace.latest_rate(time_d, value_mm, noise_mm, 7)
    moving_mm_d = max(rate.at_least_mm_d, week.at_least_mm_d) if rate and week else 0.0
    face_spans = None if face_m is None else face_m / section.span_m
    passed_d = max([*section.passed_d, *section.event_times_d("bench_passed")], default=None)
    settled = (
        moving_mm_d < stable_mm_d
        and (passed_d is None or time_d[-1] > passed_d + AFTER_STAGE_D)
        and pace.is_calm(time_d, value_mm, stable_mm_d)
        and (face_spans is None or face_spans > pace.CLEAR_OF_FACE_SPANS)
    )
    cast_d = section.event_times_d("lining_cast")
    sealed = bool(cast_d) and moving_mm_d < (
        thresholds.rapid_mm_d if time_d[-1] <= max(cast_d) else stable_mm_d
    )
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


def _fitted(
    section: Section, index: int, result: PointResult, knowledge: Knowledge, options: Options
) -> tuple[PointResult, Case]:
    evidence = knowledge.evidence
    point, line, moved = evidence.points[index], evidence.line, evidence.shapes
    expected = knowledge.schooling.expectation(index, point)
    drawn = posterior(point, expected, _designed_mm(section, point.series, evidence.dug))
    case, limit_mm, notes = _case(section, point, drawn, line), result.allowable_mm, list(result.notes)
    if limit_mm is not None and section.ground.limit_applies_to == "total":
        lost_mm = back_analyse(case).unmeasured_mm
        limit_mm = max(limit_mm - abs(lost_mm), 0.01)
        notes.append(say("The limit is what remains after {lost:.1f} mm moved unmeasured.", lost=lost_mm))

    (time_d, value_mm), advance_m_d = point.series.clean, evidence.dug.face.after_m_d
    if (
        unslowed_mm_d := _unslowed_mm_d(section, evidence.dug, time_d, value_mm, drawn.scatter_mm)
    ) is not None:
        futures = unslowed_futures(point, drawn, unslowed_mm_d)
    elif options.advance_m_d is None:
        futures = slowing_futures(point, drawn, precedent(point, expected), line, moved)
    else:
        other, advance_m_d = with_advance(line, options.advance_m_d / advance_m_d), options.advance_m_d
        futures = slowing_futures(
            point, drawn, precedent(point, expected), line, moved, (other, shapes(other, line))
        )
    week = pace.latest_rate(time_d, value_mm, drawn.scatter_mm, 7)
    criteria = Criteria(
        allowable_mm=limit_mm,
        stable_mm_d=pace.stable_mm_d(result.kind, options.thresholds),
        lining_share=options.thresholds.lining_share,
        week_rate_mm_d=week.mm_d if week and week.span_d >= 6.5 else None,
    )
    outlook = forecast(point, drawn, futures, criteria, section.last_d, advance_m_d)
    neighbours_mm = expected.neighbours_mm(float(evidence.dug.face.at(time_d[-1])))
    if outlook.final_mm is None:
        template = "No final value yet: not slowing. In 30 days: {value:.1f} mm ({low:.1f} to {high:.1f})."
        notes.append(say(template, **vars(outlook.after(30))))
    return replace(
        result, forecast=outlook, allowable_mm=limit_mm, notes=notes, neighbours_mm=neighbours_mm
    ), case


def _designed_mm(section: Section, series: Series, dug: Excavation) -> float | None:
    """What the design expects this point to measure in the end."""
    if (planned := design_if_any(section.ground)) is None:
        return None
    before_mm = float(planned.wall_mm(dug.face.at(series.time_d[0])))
    return (planned.balance.wall_mm - before_mm) * radial_factor(series, section.ground)


def _case(section: Section, point: PointEvidence, drawn: Posterior, line: Timeline) -> Case:
    """Added support changes the body, so only the readings before it are fitted, where there are enough."""
    reading_day, past = point.time_d - line.origin_d, slice(line.now + 1)
    before = int(reading_day.searchsorted(line.support_day, side="right")) if line.support_day else 0
    used = slice(before if before >= 4 else None)
    # A continuous fit follows the readings more closely than most members of the ensemble do.
    drift_mm = float(np.sort(drawn.drift_share)[len(drawn.drift_share) // 5]) * point.scale_mm
    return Case(
        day=line.days[past],
        distances_m=np.array([at_m[past, 0] for at_m in (line.face_m, *line.stages_m)]),
        first_day=float(point.series.time_d[0]) - line.origin_d,
        reading_day=reading_day[used],
        value_mm=point.value_mm[used],
        drift_mm2=drift_mm**2 * point.seen.ticks[used][1:],
        scatter_mm=drawn.scatter_mm,
        scale_mm=point.scale_mm,
        profile=section.ground.ldp,
        radius_m=section.radius_m,
        in_situ_mpa=section.ground.in_situ_mpa,
        radial_factor=radial_factor(point.series, section.ground),
    )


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
