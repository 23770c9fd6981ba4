"""The tunnel as a strip by chainage. Positions are per cent of its width."""

from dataclasses import dataclass

from monitor.chainage import Chainage
from monitor.project.faces import Face, faces
from monitor.project.snapshot import Snapshot
from monitor.terms import Level

MARGIN = 6


@dataclass(frozen=True)
class Strip:
    drive: str
    marks: list[tuple[float, int, Level]]  # the worst last, so that they are drawn on top
    faces: list[tuple[float, Face]]
    ticks: list[tuple[float, str]]


def strips(state: Snapshot, levels: dict[int, Level]) -> list[Strip]:
    found, all_faces = [], faces(state)
    for drive in state.places.drives.values():
        places = (state.places.sections[id_] for id_ in sorted(levels, key=lambda id_: levels[id_]))
        at_m = {
            place.id: place.chainage_m
            for place in places
            if place.drive == drive and place.chainage_m is not None
        }
        if at_m:
            found.append(_strip(drive, at_m, levels, [face for face in all_faces if face.drive == drive]))
    return found


def _strip(drive: str, at_m: dict[int, float], levels: dict[int, Level], own: list[Face]) -> Strip:
    every_m = [*at_m.values(), *(face.chainage_m for face in own)]
    start_m, length_m = min(every_m), max(max(every_m) - min(every_m), 20)

    def across(metres: float) -> float:
        return round(MARGIN + (100 - 2 * MARGIN) * (metres - start_m) / length_m, 2)

    step_m = next(
        size * 10**power for power in range(1, 9) for size in (1, 2, 5) if length_m / (size * 10**power) <= 4
    )
    ticks_m = range(max(-int(-start_m // step_m), 0) * step_m, int(start_m + length_m) + 1, step_m)
    return Strip(
        drive,
        [(across(metres), id_, levels[id_]) for id_, metres in at_m.items()],
        [(across(face.chainage_m), face) for face in own],
        [(across(metres), str(Chainage("", metres))) for metres in ticks_m],
    )
