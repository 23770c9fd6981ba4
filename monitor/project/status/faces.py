"""Where each drive's face and later stages stand, and which way each drive goes."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from monitor.chainage import name_key
from monitor.measurements.face import drive_direction
from monitor.measurements.sections import FaceLog
from monitor.project.status.snapshot import Snapshot
from monitor.store.series import load_face_logs
from monitor.terms import DAY_S, MAIN_DRIVE, STAGES

_SAME_SURVEY_D = 1  # positions that were recorded within this time of each other are equally recent


@dataclass(frozen=True)
class Face:
    """The last known position of one stage of one drive. The stage "top" is the face itself."""

    drive: str
    stage: str
    chainage_m: float
    time_d: float


class _FaceDistance(NamedTuple):
    """A distance to the face that was written beside a section's readings."""

    time_d: float
    section_chainage_m: float
    distance_m: float


def face_positions(state: Snapshot) -> list[Face]:
    """Return each stage's position, by drive and stage.

    It is from the face log, or from the distances beside the readings where those are newer.
    """
    positions = {(face.drive, face.stage): face for face in _logged_faces(state)}
    newer_distances = {}
    for drive in state.places.drives.values():
        written, logged = _latest_face_distance(state, drive), positions.get((drive, "top"))
        if written and (logged is None or written.time_d > logged.time_d + _SAME_SURVEY_D):
            newer_distances[drive] = written
    signs = drive_directions(state) if newer_distances else {}
    for drive, written in newer_distances.items():
        if signs[drive]:
            chainage_m = written.section_chainage_m + signs[drive] * written.distance_m
            positions[drive, "top"] = Face(drive, "top", chainage_m, written.time_d)
    return sorted(positions.values(), key=lambda face: (face.drive, STAGES.index(face.stage)))  # type: ignore[arg-type]


def _logged_faces(state: Snapshot) -> list[Face]:
    """Return the last entry of each face log, as far as the snapshot's time."""
    with state.workspace.database.reading() as db:
        logs = load_face_logs(db)
    logged = []
    for (drive_id, stage), (time_s, chainage_m) in logs.items():
        if count := int((time_s <= state.now_d * DAY_S).sum()):
            drive = state.places.drives[drive_id]
            logged.append(Face(drive, stage, float(chainage_m[count - 1]), float(time_s[count - 1]) / DAY_S))
    return logged


def _latest_face_distance(state: Snapshot, drive: str) -> _FaceDistance | None:
    """Return the distance at the section nearest the face, in the drive's last survey that gave any."""
    distances = [
        _FaceDistance(summary.written_face[0], place.chainage_m, summary.written_face[1])
        for id_, summary in state.summaries.items()
        if (place := state.places.sections[id_]).drive == drive
        and place.chainage_m is not None
        and summary.written_face
    ]
    last_d = max((written.time_d for written in distances), default=0)
    last_survey = (written for written in distances if written.time_d > last_d - _SAME_SURVEY_D)
    return min(last_survey, key=lambda written: written.distance_m, default=None)


def drive_directions(state: Snapshot) -> dict[str, int]:
    """Return +1 for each drive that goes towards rising chainage, -1 towards falling, and 0 if unknown.

    It is as site.toml states it, or as the face was logged, or else as the sections were installed.
    """
    with state.workspace.database.reading() as db:
        logs = load_face_logs(db)
    site, installations = state.workspace.site, defaultdict(list)
    for id_, summary in state.summaries.items():
        if (place := state.places.sections[id_]).chainage_m is not None:
            installations[place.drive].append((summary.first_d, id_, place.chainage_m))
    signs = {drive.name: site.direction(drive.name) for drive in site.drives}
    for id_, drive in state.places.drives.items():
        first_d, _, chainage_m = np.reshape(sorted(installations[drive]), (-1, 3)).T
        stated, as_installed = site.direction(drive), FaceLog(first_d, chainage_m)
        as_logged = FaceLog(*logs[id_, "top"]) if (id_, "top") in logs else as_installed
        signs[drive] = drive_direction(as_logged, stated) or drive_direction(as_installed, stated)
    return signs


def working_drives(state: Snapshot) -> list[str]:
    """Return the drives that have sections, positions or settings; or else the main drive."""
    names = [state.places.sections[id_].drive for id_ in state.summaries] + [
        face.drive for face in face_positions(state)
    ]
    in_use = {name_key(name): name for name in names}
    configured = {name_key(drive.name): drive.name for drive in state.workspace.site.drives}
    # If files name unknown drives, they are probably the configured ones, so only the files' names count.
    drives = configured | in_use if in_use.keys() <= configured.keys() else in_use
    return sorted(drives.values()) or [MAIN_DRIVE]
