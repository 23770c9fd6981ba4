"""How far each drive advanced in a period, and how many sections were installed."""

from typing import NamedTuple

import numpy as np

from monitor.chainage import Chainage, parse_chainage
from monitor.measurements.face import drive_direction
from monitor.measurements.sections import FaceLog, Section
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Number, Paragraph, Table, capitalised, number
from monitor.terms import STAGES

_LOG_MARGIN_D = 1  # this close to the face log's first and last entry, the log alone gives the position


class _Position(NamedTuple):
    """Where a stage stood at a time."""

    time_d: float
    chainage_m: float


def progress(scope: Scope) -> list[Block]:
    """Return the stages' chainages at both ends of the period, and the count of sections."""
    t, advances = scope.localiser, _advance_table(scope)
    return [
        Heading(t("Progress")),
        advances if advances.rows else Paragraph(t("No face position is recorded.")),
        _installed_table(scope),
    ]


def _advance_table(scope: Scope) -> Table:
    """Return a row for each stage of each drive whose position is known."""
    t, rows = scope.localiser, list[list[Cell]]()
    for drive, sections in scope.sections_by_drive.items():
        chainages = filter(None, (parse_chainage(section.name) for section in sections))
        prefix = next((chainage.prefix for chainage in chainages), "")
        for stage in STAGES:
            if positions := _positions(sections, stage, scope.state.now_d):
                name = t("Face") if stage == "top" else t.term(stage)
                rows.append([t.drive(drive), capitalised(name), *_advance_cells(scope, positions, prefix)])
    columns = [
        (t("Drive"), 2.5),
        (t("Stage"), 2),
        (t("At the period's start"), 5),
        (t("At its end"), 5),
        (t("Advance (m)"), 2.5),
    ]
    return Table(t("Progress"), columns, rows)


def _installed_table(scope: Scope) -> Table:
    t, rows = scope.localiser, list[list[Cell]]()
    for drive, sections in scope.sections_by_drive.items():
        installed = sum(section.first_d >= scope.start_d for section in sections)
        read = sum(section.last_d >= scope.start_d for section in sections)
        rows.append([t.drive(drive), *(Number(count, 0) for count in (installed, len(sections), read))])
    columns = [
        (t("Drive"), 2.5),
        (t("Sections installed in the period"), 5.5),
        (t("Installed in all"), 4.5),
        (t("Read in the period"), 4.5),
    ]
    return Table(t("Sections installed"), columns, rows)


def _advance_cells(scope: Scope, positions: list[_Position], prefix: str) -> list[Cell]:
    """Return the positions at the period's start and end, and the distance between them.

    Each position has its date, since it may be much older than the day that it stands for.
    """
    earlier = [position for position in positions if position.time_d < scope.start_d]
    start, end = earlier[-1] if earlier else positions[0], positions[-1]
    cells: list[Cell] = []
    for time_d, chainage_m in (start, end):
        chainage = Chainage(prefix, round(chainage_m, 1)) if chainage_m >= 0 else Number(chainage_m)
        cells.append(f"{chainage} ({scope.localiser.date(time_d)})")
    return [*cells, number(abs(end.chainage_m - start.chainage_m) if end != start else None)]


def _positions(sections: list[Section], stage: str, end_d: float) -> list[_Position]:
    """Return a stage's logged positions. The face also has those that readings give outside the log."""
    log = sections[0].face_logs.get(stage)
    entries = zip(log.time_d.tolist(), log.chainage_m.tolist(), strict=True) if log else ()
    logged = [_Position(time_d, chainage_m) for time_d, chainage_m in entries if time_d <= end_d]
    if stage != "top":
        return logged
    surveyed = _positions_from_face_distances(sections, log)
    if logged:
        from_d, to_d = logged[0].time_d - _LOG_MARGIN_D, logged[-1].time_d + _LOG_MARGIN_D
        surveyed = [position for position in surveyed if not from_d <= position.time_d <= to_d]
    return sorted(logged + surveyed)


def _positions_from_face_distances(sections: list[Section], log: FaceLog | None) -> list[_Position]:
    """Return the face's position at each survey, from the distance at the section that was nearest to it."""
    located = [(section, section.chainage_m) for section in sections if section.chainage_m is not None]
    installations = sorted((section.first_d, chainage_m) for section, chainage_m in located)
    stated, as_installed = sections[0].direction, FaceLog(*np.reshape(installations, (-1, 2)).T)
    if not (sign := drive_direction(log or as_installed, stated) or drive_direction(as_installed, stated)):
        return []
    nearest: dict[float, tuple[float, float]] = {}  # by time, the face's distance and chainage
    for section, chainage_m in located:
        for point in section.points:
            is_known = np.isfinite(point.face_distance_m)
            for time_d, distance_m in np.column_stack([point.time_d, point.face_distance_m])[
                is_known
            ].tolist():
                face = distance_m, chainage_m + sign * distance_m
                nearest[time_d] = min(face, nearest.get(time_d, face))
    return [_Position(time_d, chainage_m) for time_d, (_, chainage_m) in nearest.items()]
