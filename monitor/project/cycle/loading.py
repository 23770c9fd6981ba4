"""Turn the store's rows into the sections that the analysis takes."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from sqlalchemy import Connection

from monitor.back_analysis.neighbours import SectionSequence
from monitor.chainage import section_key
from monitor.kinds import KINDS
from monitor.measurements.face import drive_direction, lining_passed_d, stage_passing_times_d
from monitor.measurements.sections import Event, FaceLog, Section, Series
from monitor.project.workspace import Workspace
from monitor.settings.ground import Ground
from monitor.settings.site import Site
from monitor.store.places import Places
from monitor.store.series import first_readings_s, load_events, load_face_logs, load_series
from monitor.terms import DAY_S

_FaceLogs = dict[str, FaceLog]  # of one drive, by stage


def load_tunnel(workspace: Workspace) -> tuple[SectionSequence, Places]:
    """Return every section that has readings in use, and the names of all places."""
    with workspace.database.reading() as db:
        places = Places(db)
        return SectionSequence(load_sections(db, workspace.site, places)), places


def load_sections(
    db: Connection, site: Site, places: Places, only: Sequence[int] | None = None
) -> list[Section]:
    """Return the sections that have readings in use, or `only` those of them with these ids."""
    series_by_section = _series_by_section(db, places, only)
    events_by_section, logs_by_drive = _events_by_section(db), _face_logs_by_drive(db, places)
    lining_directions = {
        drive: _drive_direction(db, site, places, drive, logs)
        for drive, logs in logs_by_drive.items()
        if "lining" in logs
    }
    overridden_keys = {key for override in site.sections for key in override.matching_keys}
    grounds: dict[
        tuple[int, int | None], Ground
    ] = {}  # one for each zone, and each section with own settings

    sections = []
    for section_id, points in series_by_section.items():
        place = places.sections[section_id]
        zone, face_logs = site.zone_at(place.drive, place.chainage_m), logs_by_drive[place.drive]
        is_overridden = bool({section_key(place.name), place.chainage_m} & overridden_keys)
        ground_key = id(zone), section_id if is_overridden else None
        if ground_key not in grounds:
            grounds[ground_key] = site.ground_at(place.drive, place.name, place.chainage_m)
        events = events_by_section[section_id]
        is_recorded_as_lined = any(event.kind == "lining_cast" for event in events)
        if "lining" in face_logs and place.chainage_m is not None and not is_recorded_as_lined:
            first_d = min(float(series.time_d[0]) for series in points)
            if cast_d := lining_passed_d(
                face_logs, place.chainage_m, lining_directions[place.drive], first_d
            ):
                events.append(Event("lining_cast", cast_d))
        sections.append(
            Section(
                id=section_id,
                name=place.name,
                drive=place.drive,
                chainage_m=place.chainage_m,
                ground=grounds[ground_key],
                points=tuple(
                    sorted(points, key=lambda series: (list(KINDS).index(series.kind), series.name))
                ),
                zone=zone.name if zone else None,
                events=tuple(sorted(events, key=lambda event: event.time_d)),
                face_logs=face_logs,
                direction=site.direction(place.drive),
                stages_passed_d=stage_passing_times_d(
                    face_logs, place.chainage_m, site.direction(place.drive)
                ),
            )
        )
    return sections


def _series_by_section(db: Connection, places: Places, only: Sequence[int] | None) -> dict[int, list[Series]]:
    by_section = defaultdict(list)
    for point_id, stored in load_series(db, only).items():
        point = places.points[point_id]
        columns = stored.time_s / DAY_S, stored.value_mm, stored.face_distance_m, stored.reading_id
        by_section[point.section_id].append(
            Series(point_id, point.name, point.kind, *columns, point.chord_length_m)
        )
    return by_section


def _events_by_section(db: Connection) -> defaultdict[int, list[Event]]:
    by_section = defaultdict(list)
    for row in load_events(db):
        by_section[row.section_id].append(Event(row.kind, row.time_s / DAY_S, row.note))
    return by_section


def _face_logs_by_drive(db: Connection, places: Places) -> defaultdict[str, _FaceLogs]:
    by_drive: defaultdict[str, _FaceLogs] = defaultdict(dict)
    for (drive_id, stage), (time_s, chainage_m) in load_face_logs(db).items():
        by_drive[places.drives[drive_id]][stage] = FaceLog(time_s / DAY_S, chainage_m)
    return by_drive


def _drive_direction(db: Connection, site: Site, places: Places, drive: str, logs: _FaceLogs) -> int:
    """Return +1 if a drive goes towards rising chainage, and -1 if towards falling.

    That is as stated, as logged, or else by the order in which its sections were first read.
    """
    if sign := drive_direction(logs.get("top", logs["lining"]), site.direction(drive)):
        return sign
    first_readings = [
        (time_s / DAY_S, place.chainage_m)
        for section_id, time_s in first_readings_s(db)
        if (place := places.sections[section_id]).drive == drive and place.chainage_m is not None
    ]
    return drive_direction(FaceLog(*np.array(first_readings).reshape(-1, 2).T), 0)
