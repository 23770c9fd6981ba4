"""From the store's rows to the analysis's sections."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from sqlalchemy import Connection

from monitor.back_analysis.neighbours import Tunnel
from monitor.chainage import section_key
from monitor.kinds import KINDS
from monitor.measurements.face import direction, lining_passed_d, passings_d
from monitor.measurements.sections import Event, FaceLog, Section, Series
from monitor.project.workspace import Workspace
from monitor.settings.ground import Ground
from monitor.settings.site import Site
from monitor.store.places import Places
from monitor.store.series import first_readings_s, load_events, load_face_logs, load_series
from monitor.terms import DAY_S


def load_tunnel(workspace: Workspace) -> tuple[Tunnel, Places]:
    """Return every section that has readings in use, and the names of all places."""
    with workspace.database.reading() as db:
        places = Places(db)
        return Tunnel(load_sections(db, workspace.site, places)), places


def load_sections(
    db: Connection, site: Site, places: Places, only: Sequence[int] | None = None
) -> list[Section]:
    """Those with readings in use."""
    points, events = defaultdict(list), defaultdict(list)
    for point_id, stored in load_series(db, only).items():
        place = places.points[point_id]
        columns = stored.time_s / DAY_S, stored.value_mm, stored.face_distance_m, stored.reading_id
        points[place.section_id].append(
            Series(point_id, place.name, place.kind, *columns, place.chord_length_m)
        )
    for event in load_events(db):
        events[event.section_id].append(Event(event.kind, event.time_s / DAY_S, event.note))
    logs: dict[str, dict[str, FaceLog]] = defaultdict(dict)
    for (drive_id, stage), (time_s, chainage_m) in load_face_logs(db).items():
        logs[places.drives[drive_id]][stage] = FaceLog(time_s / DAY_S, chainage_m)

    directions = {
        drive: _direction(db, site, places, drive, own) for drive, own in logs.items() if "lining" in own
    }

    overridden = {key for override in site.sections for key in override.keys}
    grounds: dict[tuple[object, ...], Ground] = {}
    sections = []
    for section_id, series in points.items():
        at = places.sections[section_id]
        zone = site.zone_at(at.drive, at.chainage_m)
        kind_of_ground = (
            id(zone),
            section_id if {section_key(at.name), at.chainage_m} & overridden else None,
        )
        if kind_of_ground not in grounds:
            grounds[kind_of_ground] = site.ground_at(at.drive, at.name, at.chainage_m)
        series.sort(key=lambda point: (list(KINDS).index(point.kind), point.name))
        own = events[section_id]
        if (
            "lining" in logs[at.drive]
            and at.chainage_m is not None
            and all(e.kind != "lining_cast" for e in own)
        ):
            first_d = min(float(point.time_d[0]) for point in series)
            cast_d = lining_passed_d(logs[at.drive], at.chainage_m, directions[at.drive], first_d)
            own += [Event("lining_cast", cast_d)] if cast_d else []
        sections.append(
            Section(
                id=section_id,
                name=at.name,
                drive=at.drive,
                chainage_m=at.chainage_m,
                ground=grounds[kind_of_ground],
                points=tuple(series),
                zone=zone.name if zone else None,
                events=tuple(sorted(own, key=lambda event: event.time_d)),
                face_logs=logs[at.drive],
                direction=site.direction(at.drive),
                passed_d=passings_d(logs[at.drive], at.chainage_m, site.direction(at.drive)),
            )
        )
    return sections


def _direction(db: Connection, site: Site, places: Places, drive: str, logs: dict[str, FaceLog]) -> int:
    """Return the way a drive goes: as stated, as logged, or else as its sections were first read."""
    if sign := direction(logs.get("top", logs["lining"]), site.direction(drive)):
        return sign
    first_reads = [
        (time_s / DAY_S, place.chainage_m)
        for section_id, time_s in first_readings_s(db)
        if (place := places.sections[section_id]).drive == drive and place.chainage_m is not None
    ]
    return direction(FaceLog(*np.array(first_reads).reshape(-1, 2).T), 0)
