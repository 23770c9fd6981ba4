"""Where each drive's face and later stages stand."""

from dataclasses import dataclass
from statistics import median

from monitor.measurements.sections import FaceLog
from monitor.project.loading import drive_direction
from monitor.project.snapshot import Snapshot
from monitor.store.places import Places
from monitor.store.series import load_face_logs
from monitor.terms import DAY_S, STAGES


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
    for drive in state.places.drives.values():
        face, logged = _from_readings(state, drive), found.get((drive, "top"))
        if face and (logged is None or face.time_d > logged.time_d + 1):
            found[drive, "top"] = face
    return sorted(found.values(), key=lambda face: (face.drive, STAGES.index(face.stage)))  # type: ignore[arg-type]


def directions(state: Snapshot) -> dict[str, int]:
    """Return +1 for each drive that goes towards rising chainage, -1 towards falling, and 0 if unknown."""
    with state.workspace.database.reading() as db:
        logs, places = load_face_logs(db), Places(db)
        found = {
            drive.name: state.workspace.site.direction(drive.name) for drive in state.workspace.site.drives
        }
        for drive_id, drive in places.drives.items():
            own = {
                stage: FaceLog(log[0] / DAY_S, log[1])
                for (id_, stage), log in logs.items()
                if id_ == drive_id
            }
            found[drive] = drive_direction(db, state.workspace.site, places, drive, own)
    return found


def _from_readings(state: Snapshot, drive: str) -> Face | None:
    seen = [
        (brief.last_d, place.chainage_m, brief.face_distance_m)
        for id_, brief in state.briefs.items()
        if (place := state.places.sections[id_]).drive == drive
        and place.chainage_m is not None
        and brief.face_distance_m is not None
    ]
    if not seen:
        return None
    last_d = max(row[0] for row in seen)
    time_d, chainage_m, distance_m = min((row for row in seen if row[0] > last_d - 1), key=lambda row: row[2])
    # The section nearest the face lies on the face's side of the others.
    beyond_m = chainage_m - median(row[1] for row in seen)
    direction = state.workspace.site.direction(drive) or (beyond_m > 0) - (beyond_m < 0)
    return Face(drive, "top", chainage_m + direction * distance_m, time_d) if direction else None
