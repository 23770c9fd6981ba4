"""The part of a result that needs no model, and so stands when a fit fails."""

from dataclasses import replace

import numpy as np

from monitor.assessment.design import cover_notes
from monitor.assessment.limits import limits
from monitor.assessment.results import PointResult, SectionResult
from monitor.back_analysis.neighbours import Task
from monitor.measurements import rates
from monitor.measurements.acceleration import graded_trend
from monitor.measurements.face import excavation, written_distances
from monitor.measurements.sections import Section, Series
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds

AFTER_STAGE_D = 3.0  # a point is read for this long after a bench, before it can count as settled
LIKE_GROUND_SPANS = 24.0  # earlier sections within this distance are what a section is compared with


def measured_section(task: Task, thresholds: Thresholds) -> SectionResult:
    """Return a section's result without its fit, its forecasts, its limits in force or its ground checks."""
    section, dug = task.section, excavation(task.section)
    face_m = float(dug.face.at(np.array(section.last_d))) if dug.recorded else None
    earlier = [
        one
        for _, one in task.neighbours
        if (one.drive, one.ground_name) == (section.drive, section.ground_name)
        and abs((one.chainage_m or 0) - (section.chainage_m or 0)) <= LIKE_GROUND_SPANS * section.span_m
    ]
    points = [
        replace(
            _measured_point(section, series, face_m, thresholds),
            neighbours_mm=_neighbours_mm(section, series, earlier),
        )
        for series in section.points
    ]
    return SectionResult(
        id=section.id,
        last_d=section.last_d,
        face_distance_m=face_m,
        limits=limits(section.ground),
        points=points,
        lined=bool(section.event_times_d("lining_cast")),
        lining_ready_d=None,
        notes=[*dug.notes, *cover_notes(section.ground)],
        speeding_up=bool(graded_trend(section, thresholds)[1][-1]),
        closed=section.is_closed,
        written_face=max(
            zip(*(one.tolist() for one in written_distances(section)), strict=True), default=None
        ),
    )


def _measured_point(
    section: Section, series: Series, face_m: float | None, thresholds: Thresholds
) -> PointResult:
    """Return a point's value, rate and reading interval, and whether it has settled."""
    (time_d, value_mm), screened = series.clean, series.screened
    noise_mm, stable_mm_d = float(screened.noise_mm[-1]), rates.stable_mm_d(series.kind, thresholds)
    rate = rates.latest_rate(time_d, value_mm, noise_mm, rates.RATE_WINDOW_D)
    week = rates.latest_rate(time_d, value_mm, noise_mm, 7)
    moving_mm_d = max(rate.at_least_mm_d, week.at_least_mm_d) if rate and week else 0.0
    face_spans = None if face_m is None else face_m / section.span_m
    passed_d = max([*section.passed_d, *section.event_times_d("bench_passed")], default=None)
    settled = (
        moving_mm_d < stable_mm_d
        and (passed_d is None or time_d[-1] > passed_d + AFTER_STAGE_D)
        and rates.is_calm(time_d, value_mm, stable_mm_d)
        and (face_spans is None or face_spans > rates.CLEAR_OF_FACE_SPANS)
    )
    cast_d = section.event_times_d("lining_cast")
    sealed = bool(cast_d) and moving_mm_d < (
        thresholds.rapid_mm_d if time_d[-1] <= max(cast_d) else stable_mm_d
    )
    if week is None or week.span_d < 2:  # too new to be known as slow
        moving_mm_d = max(moving_mm_d, thresholds.rapid_mm_d)
    blunder_ids = series.reading_id[screened.blunder].tolist()
    notes = [say("{count} blunder(s) left out of the fit.", count=len(blunder_ids))] if blunder_ids else []
    if series.has_doubtful_zero:
        notes.append(say("The first reading is out of line, and the fit leaves it out. Check it."))
    if (back_mm := series.backward_jumps_mm).any():
        notes.append(
            say(
                "The readings jump back by {back:.1f} mm. If the target was replaced or moved, record that.",
                back=np.abs(back_mm).max(),
            )
        )
    if screened.jump_mm[-1]:
        notes.append(say("The last reading is a jump that no other has confirmed. The estimates rest on it."))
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
        allowable_mm=None,
        settled=settled,
        interval_d=None
        if settled or sealed or section.is_closed
        else rates.reading_interval_d(face_spans, moving_mm_d, thresholds),
        blunder_ids=blunder_ids,
        notes=notes,
    )


def _neighbours_mm(section: Section, series: Series, earlier: list[Section]) -> list[float]:
    """Return what a point's namesakes in earlier sections, or else its kind, had at its face distance."""
    alike = [(one, point) for one in earlier for point in one.points if point.name == series.name]
    alike = alike or [(one, point) for one in earlier for point in one.points if point.kind == series.kind]
    face_m, found = excavation(section).face.at(series.time_d[-1]), []
    for one, point in alike:
        (time_d, value_mm), at_d = point.clean, excavation(one).face.reaches_d(face_m)
        if time_d[0] <= at_d <= time_d[-1]:
            found.append(round(float(np.interp(at_d, time_d, value_mm) - value_mm[0]), 1))
    return found
