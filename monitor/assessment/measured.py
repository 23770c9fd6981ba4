"""The part of a result that needs no model, and so stands when a fit fails."""

import numpy as np

from monitor.assessment.design import cover_notes
from monitor.assessment.limits import allowable_limits
from monitor.assessment.results import PointResult, SectionResult
from monitor.back_analysis.neighbours import AnalysisTask
from monitor.kinds import KINDS
from monitor.measurements import rates, stability
from monitor.measurements.acceleration import acceleration_levels
from monitor.measurements.face import excavation, written_distances
from monitor.measurements.sections import Section, Series
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds

AFTER_STAGE_D = 3.0  # a point is read for this long after a bench, before it can count as settled
LEAST_SLOW_RECORD_D = 2  # a newer point cannot be known to be slow, so it is read as often as a rapid one
LIKE_GROUND_SPANS = 24.0  # earlier sections within this distance are what a section is compared with


def measured_section(task: AnalysisTask, thresholds: Thresholds) -> SectionResult:
    """Return a section's result without its fit, its forecasts, its limits in force or its ground checks."""
    section, progress = task.section, excavation(task.section)
    face_m = float(progress.face.at(np.array(section.last_d))) if progress.is_recorded else None
    like_sections = [
        neighbour
        for _, neighbour in task.neighbours
        if (neighbour.drive, neighbour.ground_name) == (section.drive, section.ground_name)
        and abs((neighbour.chainage_m or 0) - (section.chainage_m or 0)) <= LIKE_GROUND_SPANS * section.span_m
    ]
    written = written_distances(section)
    return SectionResult(
        id=section.id,
        last_d=section.last_d,
        face_distance_m=face_m,
        limits=allowable_limits(section.ground),
        points=[
            _measured_point(section, series, face_m, like_sections, thresholds) for series in section.points
        ],
        lined=bool(section.event_times_d("lining_cast")),
        lining_ready_d=None,
        # The notes say what the forecast assumes, so they are those of the part that is fitted.
        notes=[*excavation(section.wall_part or section).notes, *cover_notes(section.ground)],
        speeding_up=bool(acceleration_levels(section, thresholds).level[-1]),
        closed=section.is_closed,
        written_face=(float(written.time_d[-1]), float(written.distance_m[-1]))
        if len(written.time_d)
        else None,
    )


def _measured_point(
    section: Section,
    series: Series,
    face_m: float | None,
    like_sections: list[Section],
    thresholds: Thresholds,
) -> PointResult:
    """Return a point's value, rate and reading interval, and whether it has settled."""
    time_d, value_mm = series.without_blunders
    day = rates.latest_rate(time_d, value_mm, series.latest_noise_mm, rates.RATE_WINDOW_D)
    week = rates.latest_rate(time_d, value_mm, series.latest_noise_mm, rates.WEEK_D)
    proven_mm_d = stability.proven_rate_mm_d(day, week)
    face_spans = None if face_m is None else face_m / section.span_m
    settled = _has_settled(section, series, proven_mm_d, face_spans, thresholds)
    interval_d = None
    if not (settled or section.is_closed or _is_ended_by_lining(section, series, proven_mm_d, thresholds)):
        is_new = week is None or week.span_d < LEAST_SLOW_RECORD_D
        rate_mm_d = max(proven_mm_d, thresholds.rapid_mm_d) if is_new else proven_mm_d
        interval_d = rates.reading_interval_d(face_spans, rate_mm_d, thresholds)
    return PointResult(
        id=series.id,
        name=series.name,
        kind=series.kind,
        readings=len(series.time_d),
        first_d=float(series.time_d[0]),
        last_d=float(series.time_d[-1]),
        value_mm=float(value_mm[-1]),
        increment_mm=round(float(value_mm[-1] - value_mm[-2]), 3) if day else None,
        rate_mm_d=round(day.mm_d, 3) if day else None,
        allowable_mm=None,
        settled=settled,
        interval_d=interval_d,
        blunder_ids=series.reading_id[series.screening.blunder].tolist(),
        notes=_screening_notes(series),
        neighbours_mm=_neighbours_mm(section, series, like_sections),
    )


def _has_settled(
    section: Section, series: Series, proven_mm_d: float, face_spans: float | None, thresholds: Thresholds
) -> bool:
    """Return whether a point is at rest, clear of the face, and has been read since the last bench."""
    (time_d, value_mm), stable_mm_d = series.without_blunders, rates.stable_mm_d(series.kind, thresholds)
    stage_d = max([*section.stages_passed_d, *section.event_times_d("bench_passed")], default=None)
    return (
        proven_mm_d < stable_mm_d
        and (stage_d is None or time_d[-1] > stage_d + AFTER_STAGE_D)
        and stability.is_at_rest(time_d, value_mm, stable_mm_d)
        and (face_spans is None or face_spans > rates.CLEAR_OF_FACE_SPANS)
    )


def _is_ended_by_lining(section: Section, series: Series, proven_mm_d: float, thresholds: Thresholds) -> bool:
    """Return whether the lining has ended a point's readings. It covers only the points on the wall.

    A point stays due if it was moving rapidly at the casting, or has been seen to move since.
    """
    cast_d = section.event_times_d("lining_cast")
    if not (cast_d and KINDS[series.kind].is_on_wall):
        return False
    is_read_since = series.without_blunders.time_d[-1] > max(cast_d)
    return proven_mm_d < (
        rates.stable_mm_d(series.kind, thresholds) if is_read_since else thresholds.rapid_mm_d
    )


def _screening_notes(series: Series) -> list[Phrase]:
    """Return the notes on a point's blunders and jumps."""
    notes = []
    if blunders := int(series.screening.blunder.sum()):
        notes.append(say("{count} blunder(s) left out of the fit.", count=blunders))
    if series.has_doubtful_zero:
        notes.append(say("The first reading is out of line, and the fit leaves it out. Check it."))
    if series.backward_jumps_mm.any():
        notes.append(
            say(
                "The readings jump back by {back:.1f} mm. If the target was replaced or moved, record that.",
                back=np.abs(series.backward_jumps_mm).max(),
            )
        )
    if series.screening.jump_mm[-1]:
        notes.append(say("The last reading is a jump that no other has confirmed. The estimates rest on it."))
    return notes


def _neighbours_mm(section: Section, series: Series, like_sections: list[Section]) -> list[float]:
    """Return how far the matching points of earlier sections had moved at this point's face distance.

    They match by name, or else by kind. Only points on the wall are compared.
    """
    if not KINDS[series.kind].is_on_wall:
        return []
    candidates = [(earlier, point) for earlier in like_sections for point in earlier.points]
    matches = [(earlier, point) for earlier, point in candidates if point.name == series.name]
    matches = matches or [(earlier, point) for earlier, point in candidates if point.kind == series.kind]
    face_m, moved_mm = excavation(section.wall_part or section).face.at(series.time_d[-1]), []
    for earlier, point in matches:
        (time_d, value_mm), at_d = point.without_blunders, excavation(earlier).face.reaches_d(face_m)
        if time_d[0] <= at_d <= time_d[-1]:
            moved_mm.append(round(float(np.interp(at_d, time_d, value_mm) - value_mm[0]), 1))
    return moved_mm
