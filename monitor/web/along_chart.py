"""The overview's chart of one drive: movement and forecast against the limit, along the chainage.

It is laid out here and drawn as SVG, because a matplotlib picture would take longer than the whole page.
Positions across are per cent of the chart's width, and heights are pixels from its top.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

from monitor.assessment.results import PointBrief
from monitor.back_analysis.estimates import Interval
from monitor.chainage import Chainage
from monitor.project.status.faces import Face
from monitor.project.status.snapshot import Snapshot
from monitor.terms import Level

LEFT, RIGHT = 11, 95  # per cent
TOP, BOTTOM = 58, 208  # pixels
LEAST_LENGTH_M = 20
NEAR_FACE_M = 300  # a stage further than this from the sections would squeeze them together
NEAR_LIMIT = 4  # a limit above this many times the largest value is off the chart


@dataclass(frozen=True)
class Bar:
    """A section, shown by its worst point."""

    x: float
    section_id: int
    level: Level
    point: PointBrief
    final_mm: Interval | None


@dataclass(frozen=True)
class AlongChart:
    """All that the template draws for one drive."""

    left: ClassVar[int] = LEFT
    right: ClassVar[int] = RIGHT

    drive: str
    top_mm: float
    bars: list[Bar]  # the worst last, so that they are drawn on top
    limits: list[tuple[float, float, float]]  # from, to, and the limit in mm
    zones: list[tuple[float, float, str]]
    faces: list[tuple[float, Face]]
    ticks: list[tuple[float, str]]

    def y(self, size_mm: float) -> float:
        """Return the height of a movement's size. What is off the chart is drawn at its top."""
        return round(BOTTOM - (BOTTOM - TOP) * min(abs(size_mm) / self.top_mm, 1), 1)

    @property
    def grid_mm(self) -> list[float]:
        """The values that are marked up the side."""
        step_mm = _round_step(self.top_mm)
        return [step_mm * count for count in range(int(self.top_mm / step_mm) + 1)]

    @property
    def limits_above_mm(self) -> list[float]:
        """The limits that are off the chart."""
        return sorted({limit_mm for _, _, limit_mm in self.limits if limit_mm > self.top_mm})


def along_charts(
    state: Snapshot, levels: dict[int, dict[int, Level]], faces: Sequence[Face]
) -> list[AlongChart]:
    """Return a chart for each drive. `levels` has those of the points, for each section to be shown."""
    by_drive: dict[str, dict[int, float]] = {}
    for place in (state.places.sections[id_] for id_ in levels):
        if place.chainage_m is not None:
            by_drive.setdefault(place.drive, {})[place.id] = place.chainage_m
    return [
        _chart(state, drive, at_m, levels, [face for face in faces if face.drive == drive])
        for drive, at_m in sorted(by_drive.items())
    ]


def _chart(
    state: Snapshot,
    drive: str,
    at_m: dict[int, float],
    levels: dict[int, dict[int, Level]],
    faces: list[Face],
) -> AlongChart:
    first_m, last_m = min(at_m.values()), max(at_m.values())
    faces = [face for face in faces if first_m - NEAR_FACE_M <= face.chainage_m <= last_m + NEAR_FACE_M]
    every_m = [first_m, last_m, *(face.chainage_m for face in faces)]
    length_m = 1.06 * max(max(every_m) - min(every_m), LEAST_LENGTH_M)
    start_m = (min(every_m) + max(every_m) - length_m) / 2

    def across(metres: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * min(max((metres - start_m) / length_m, 0), 1), 2)

    bars = []
    for id_ in sorted(at_m, key=at_m.__getitem__):
        point = state.worst_point(id_, levels[id_])
        bars.append(Bar(across(at_m[id_]), id_, max(levels[id_].values()), point, state.final_mm(id_, point)))
    zones = [
        (across(zone.extent_m[0]), across(zone.extent_m[1]), zone.name)
        for zone in state.workspace.site.zones
        if zone.in_drive(drive)
    ]
    step_m = max(_round_step(length_m), 10)
    ticks_m = range(max(math.ceil(start_m / step_m), 0), math.floor((start_m + length_m) / step_m) + 1)
    return AlongChart(
        drive,
        _top_mm(bars),
        sorted(bars, key=lambda bar: bar.level),
        _limits(bars),
        sorted(zone for zone in zones if zone[0] < zone[1]),
        [(across(face.chainage_m), face) for face in faces],
        [(across(step_m * count), str(Chainage("", step_m * count))) for count in ticks_m],
    )


def _top_mm(bars: list[Bar]) -> float:
    largest_mm = max(
        max(abs(bar.point.value_mm), abs(bar.final_mm.value) if bar.final_mm else 0, 1) for bar in bars
    )
    limits_mm = [
        limit for bar in bars if (limit := bar.point.allowable_mm) and limit <= NEAR_LIMIT * largest_mm
    ]
    return 1.15 * max([largest_mm, *limits_mm])


def _limits(bars: list[Bar]) -> list[tuple[float, float, float]]:
    """Each limit reaches halfway to the next section. Equal ones are joined."""
    edges = [LEFT, *((one.x + other.x) / 2 for one, other in pairwise(bars)), RIGHT]
    found: list[tuple[float, float, float]] = []
    for bar, (start, end) in zip(bars, pairwise(edges), strict=True):
        if limit_mm := bar.point.allowable_mm:
            is_joined = bool(found) and found[-1][1:] == (start, limit_mm)
            found.append((found.pop()[0] if is_joined else start, end, limit_mm))
    return found


def _round_step(span: float) -> float:
    """Return the least of 1, 2, 5, 10, 20 and so on that cuts a span into no more than four parts."""
    return next(size * 10**power for power in range(12) for size in (1, 2, 5) if span <= 4 * size * 10**power)
