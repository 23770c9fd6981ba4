"""Where each drive's face and later stages stand."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from monitor.chainage import name_key
from monitor.measurements.face import direction
from monitor.measurements.sections import FaceLog
from monitor.project.status.snapshot import Snapshot
from monitor.store.series import load_face_logs
from monitor.terms import DAY_S, MAIN_DRIVE, STAGES


@dataclass(frozen=True)
class Face:
    drive: str
    stage: str
    chainage_m: float
    time_d: float


def faces(state: Snapshot) -> list[Face]:
    """From the face log, or from the distances beside the readings where those are newer."""
    with state.workspace.database.reading() as db:
        logs = load_face_logs(db)
    found = {}
    for (drive_id, stage), (time_s, chainage_m) in logs.items():
        if known := int((time_s <= state.now_d * DAY_S).sum()):
            drive = state.places.drives[drive_id]
            found[drive, stage] = Face(
                drive, stage, float(chainage_m[known - 1]), float(time_s[known - 1]) / DAY_S
            )
    written = {
        drive: own
        for drive in state.places.drives.values()
        if (own := _last_written(state, drive))
        and ((logged := found.get((drive, "top"))) is None or own[0] > logged.time_d + 1)
    }
    ways = directions(state) if written else {}
    for drive, (time_d, chainage_m, distance_m) in written.items():
        if ways[drive]:
            found[drive, "top"] = Face(drive, "top", chainage_m + ways[drive] * distance_m, time_d)
    return sorted(found.values(), key=lambda face: (face.drive, STAGES.index(face.stage)))  # type: ignore[arg-type]


def directions(state: Snapshot) -> dict[str, int]:
    """Return +1 for each drive that goes towards rising chainage, -1 towards falling, and 0 if unknown."""
    with state.workspace.database.reading() as db:
        logs = load_face_logs(db)
    site, installed = state.workspace.site, defaultdict(list)
    for id_, brief in state.briefs.items():
        if (place := state.places.sections[id_]).chainage_m is not None:
            installed[place.drive].append((brief.first_d, id_, place.chainage_m))
    found = {drive.name: site.direction(drive.name) for drive in site.drives}
    for id_, drive in state.places.drives.items():
        # As stated, or as the face was logged, or else as the sections were installed.
        as_installed = np.reshape(sorted(installed[drive]), (-1, 3)).T[::2]
        ways = (
            direction(FaceLog(*log), site.direction(drive))
            for log in (logs.get((id_, "top"), as_installed), as_installed)
        )
        found[drive] = next(filter(None, ways), 0)
    return found


def working_drives(state: Snapshot) -> list[str]:
    """Return the drives that have sections, positions or settings; or else the main drive."""
    used = [state.places.sections[id_].drive for id_ in state.briefs] + [face.drive for face in faces(state)]
    names = {name_key(one.name): one.name for one in state.workspace.site.drives}
    # Where files name drives that the settings do not, the settings' are those under other names.
    names = (names if all(name_key(name) in names for name in used) else {}) | {
        name_key(name): name for name in used
    }
    return sorted(names.values()) or [MAIN_DRIVE]


def _last_written(state: Snapshot, drive: str) -> tuple[float, float, float] | None:
    """Return the time, the chainage and the distance of the section nearest the face on the last such day."""
    seen = [
        (brief.written_face[0], place.chainage_m, brief.written_face[1])
        for id_, brief in state.briefs.items()
        if (place := state.places.sections[id_]).drive == drive
        and place.chainage_m is not None
        and brief.written_face
    ]
    last_d = max((row[0] for row in seen), default=0)
    return min((row for row in seen if row[0] > last_d - 1), key=lambda row: row[2], default=None)
