"""How far each drive advanced in a period, and how many sections were installed."""

import numpy as np

from monitor.chainage import Chainage, parse_chainage
from monitor.measurements.face import direction
from monitor.measurements.sections import FaceLog, Section
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Number, Paragraph, Table, number
from monitor.terms import STAGES


def progress(scope: Scope) -> list[Block]:
    """Return the stages' chainages at both ends of the period, and the count of sections."""
    t, stages, counts = scope.localiser, list[list[Cell]](), list[list[Cell]]()
    for drive, sections in scope.drives.items():
        prefix = next((found.prefix for one in sections if (found := parse_chainage(one.name))), "")
        for stage in STAGES:
            if positions := _positions(sections, stage, scope.state.now_d):
                name = t("Face") if stage == "top" else t.term(stage)
                stages.append(
                    [t.drive(drive), name[:1].upper() + name[1:], *_advance(scope, positions, prefix)]
                )
        installed = sum(one.first_d >= scope.start_d for one in sections)
        read = sum(one.last_d >= scope.start_d for one in sections)
        counts.append([t.drive(drive), *(Number(count, 0) for count in (installed, len(sections), read))])
    stage_columns = [
        (t("Drive"), 2.5),
        (t("Stage"), 2),
        (t("At the period's start"), 5),
        (t("At its end"), 5),
        (t("Advance (m)"), 2.5),
    ]
    count_columns = [
        (t("Drive"), 2.5),
        (t("Sections installed in the period"), 5.5),
        (t("Installed in all"), 4.5),
        (t("Read in the period"), 4.5),
    ]
    return [
        Table(t("Progress"), stage_columns, stages)
        if stages
        else Paragraph(t("No face position is recorded.")),
        Table(t("Sections installed"), count_columns, counts),
    ]


def _advance(scope: Scope, positions: list[tuple[float, float]], prefix: str) -> list[Cell]:
    """Each position has its date, since it may be much older than the day that it stands for."""
    earlier = [one for one in positions if one[0] < scope.start_d]
    start, end = earlier[-1] if earlier else positions[0], positions[-1]
    shown: list[Cell] = []
    for time_d, metres in (start, end):
        chainage = Chainage(prefix, round(metres, 1)) if metres >= 0 else Number(metres)
        shown.append(f"{chainage} ({scope.localiser.date(time_d)})")
    return [*shown, number(abs(end[1] - start[1]) if end != start else None)]


def _positions(sections: list[Section], stage: str, end_d: float) -> list[tuple[float, float]]:
    """Return times and chainages: the log's, and for the face those that readings give beyond the log."""
    log = sections[0].face_logs.get(stage)
    logged = list(zip(log.time_d.tolist(), log.chainage_m.tolist(), strict=True)) if log else []
    logged = [one for one in logged if one[0] <= end_d]
    if stage != "top":
        return logged
    beside = [
        one
        for one in _beside_readings(sections, log)
        if not logged or not logged[0][0] - 1 <= one[0] <= logged[-1][0] + 1
    ]
    return sorted(logged + beside)


def _beside_readings(sections: list[Section], log: FaceLog | None) -> list[tuple[float, float]]:
    """Return the face's chainage at each survey, by the section that was nearest to it."""
    placed = sorted((one.first_d, one.chainage_m) for one in sections if one.chainage_m is not None)
    stated, as_installed = sections[0].direction, FaceLog(*np.reshape(placed, (-1, 2)).T)
    sign = direction(log or as_installed, stated) or direction(as_installed, stated)
    nearest: dict[float, tuple[float, float]] = {}
    for section in sections:
        if sign and section.chainage_m is not None:
            for point in section.points:
                known = np.isfinite(point.face_distance_m)
                for time_d, metres in np.column_stack([point.time_d, point.face_distance_m])[known].tolist():
                    found = metres, section.chainage_m + sign * metres
                    nearest[time_d] = min(found, nearest.get(time_d, found))
    return [(time_d, chainage_m) for time_d, (_, chainage_m) in nearest.items()]
