"""The overview's chart of one drive: movement and forecast against the limit, along the chainage.

It is laid out here and drawn as SVG, because a matplotlib picture would take longer than the whole page.
Horizontal positions are in per cent of the chart's width, and vertical ones in pixels from its top.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar, NamedTuple

from monitor.assessment.results import PointSummary
from monitor.back_analysis.estimates import Interval
from monitor.chainage import Chainage
from monitor.project.status.faces import Face
from monitor.project.status.snapshot import Snapshot
from monitor.terms import Level

LEFT_PERCENT, RIGHT_PERCENT = 11, 95  # the edges of the plot, inside its labels
TOP_PX, BOTTOM_PX = 58, 208
MIN_LENGTH_M = 20  # so that a single section still has an axis
MIN_TICK_STEP_M = 10
LENGTH_MARGIN = 1.06  # times the length that is charted, so that no bar stands on an edge
HEIGHT_MARGIN = 1.15  # times the largest value
MAX_FACE_DISTANCE_M = 300  # a stage further than this from the sections would squeeze them together
MAX_LIMIT_RATIO = (
    4  # a limit above this many times the largest value would flatten the bars, so it is left off
)
MAX_AXIS_STEPS = 4

PointLevels = dict[int, dict[int, Level]]  # by section id, and then by point id


class SectionBar(NamedTuple):
    """A section, shown by its worst point."""

    x_percent: float
    section_id: int
    level: Level
    point: PointSummary
    final_mm: Interval | None


class LimitLine(NamedTuple):
    """A stretch of the drive that has one limit."""

    start_percent: float
    end_percent: float
    limit_mm: float


class ZoneBand(NamedTuple):
    """The part of a ground zone that is on the chart."""

    start_percent: float
    end_percent: float
    name: str


class FaceMark(NamedTuple):
    """Where a stage of the excavation has got to."""

    x_percent: float
    face: Face


class ChainageTick(NamedTuple):
    """A labelled chainage on the horizontal axis."""

    x_percent: float
    label: str


@dataclass(frozen=True)
class ChainageChart:
    """All that templates/chainage_chart.html draws for one drive."""

    left_percent: ClassVar[int] = LEFT_PERCENT
    right_percent: ClassVar[int] = RIGHT_PERCENT

    drive: str
    top_mm: float
    bars: list[SectionBar]  # the worst last, so that they are drawn on top
    limit_lines: list[LimitLine]
    zone_bands: list[ZoneBand]
    face_marks: list[FaceMark]
    ticks: list[ChainageTick]

    def y_px(self, movement_mm: float) -> float:
        """Return the vertical position of a movement's size. What is off the chart is drawn at its top."""
        return round(BOTTOM_PX - (BOTTOM_PX - TOP_PX) * min(abs(movement_mm) / self.top_mm, 1), 1)

    @property
    def grid_mm(self) -> list[float]:
        """The values that are marked on the vertical axis."""
        step_mm = _round_step(self.top_mm)
        return [step_mm * count for count in range(int(self.top_mm / step_mm) + 1)]

    @property
    def limits_above_mm(self) -> list[float]:
        """The limits that are off the chart, lowest first."""
        return sorted({line.limit_mm for line in self.limit_lines if line.limit_mm > self.top_mm})


class _ChainageAxis(NamedTuple):
    start_m: float
    length_m: float

    @classmethod
    def around(cls, chainages_m: Sequence[float]) -> "_ChainageAxis":
        """Return an axis that has these chainages in its middle."""
        length_m = LENGTH_MARGIN * max(max(chainages_m) - min(chainages_m), MIN_LENGTH_M)
        return cls((min(chainages_m) + max(chainages_m) - length_m) / 2, length_m)

    def x_percent(self, chainage_m: float) -> float:
        """Return the horizontal position of a chainage. What is off the chart is drawn at its edge."""
        share = min(max((chainage_m - self.start_m) / self.length_m, 0), 1)
        return round(LEFT_PERCENT + (RIGHT_PERCENT - LEFT_PERCENT) * share, 2)

    def ticks(self) -> list[ChainageTick]:
        """Return a tick at each round chainage that is not negative."""
        step_m = max(_round_step(self.length_m), MIN_TICK_STEP_M)
        first = max(math.ceil(self.start_m / step_m), 0)
        last = math.floor((self.start_m + self.length_m) / step_m)
        return [
            ChainageTick(self.x_percent(step_m * count), str(Chainage("", step_m * count)))
            for count in range(first, last + 1)
        ]


def chainage_charts(state: Snapshot, levels: PointLevels, faces: Sequence[Face]) -> list[ChainageChart]:
    """Return a chart for each drive, with those sections of `levels` that have a chainage."""
    by_drive: dict[str, dict[int, float]] = {}
    for section in (state.places.sections[section_id] for section_id in levels):
        if section.chainage_m is not None:
            by_drive.setdefault(section.drive, {})[section.id] = section.chainage_m
    return [
        _drive_chart(state, drive, chainages_m, levels, [face for face in faces if face.drive == drive])
        for drive, chainages_m in sorted(by_drive.items())
    ]


def _drive_chart(
    state: Snapshot, drive: str, chainages_m: dict[int, float], levels: PointLevels, faces: list[Face]
) -> ChainageChart:
    """Lay out one drive. `chainages_m` has the chainage of each of its sections, by id."""
    first_m, last_m = min(chainages_m.values()), max(chainages_m.values())
    near_faces = [
        face
        for face in faces
        if first_m - MAX_FACE_DISTANCE_M <= face.chainage_m <= last_m + MAX_FACE_DISTANCE_M
    ]
    axis = _ChainageAxis.around([first_m, last_m, *(face.chainage_m for face in near_faces)])
    bars = []
    for section_id in sorted(chainages_m, key=chainages_m.__getitem__):
        point, level = state.worst_point(section_id, levels[section_id]), max(levels[section_id].values())
        x_percent = axis.x_percent(chainages_m[section_id])
        bars.append(SectionBar(x_percent, section_id, level, point, state.final_mm(section_id, point)))
    bands = [
        ZoneBand(axis.x_percent(zone.extent_m[0]), axis.x_percent(zone.extent_m[1]), zone.name)
        for zone in state.workspace.site.zones
        if zone.in_drive(drive)
    ]
    return ChainageChart(
        drive=drive,
        top_mm=_top_mm(bars),
        bars=sorted(bars, key=lambda bar: bar.level),
        limit_lines=_limit_lines(bars),
        zone_bands=sorted(band for band in bands if band.start_percent < band.end_percent),
        face_marks=[FaceMark(axis.x_percent(face.chainage_m), face) for face in near_faces],
        ticks=axis.ticks(),
    )


def _top_mm(bars: list[SectionBar]) -> float:
    """Return the top of the vertical axis, above every total, every final value and the limits near them."""
    largest_mm = max(
        max(abs(bar.point.value_mm), abs(bar.final_mm.value) if bar.final_mm else 0, 1) for bar in bars
    )
    limits_mm = [bar.point.allowable_mm for bar in bars if bar.point.allowable_mm]
    near_limits_mm = [limit_mm for limit_mm in limits_mm if limit_mm <= MAX_LIMIT_RATIO * largest_mm]
    return HEIGHT_MARGIN * max([largest_mm, *near_limits_mm])


def _limit_lines(bars: list[SectionBar]) -> list[LimitLine]:
    """Return the limits of bars in order of chainage. Each reaches halfway to the next; equal ones join."""
    midpoints = ((left.x_percent + right.x_percent) / 2 for left, right in pairwise(bars))
    lines: list[LimitLine] = []
    for bar, (start, end) in zip(bars, pairwise([LEFT_PERCENT, *midpoints, RIGHT_PERCENT]), strict=True):
        if not (limit_mm := bar.point.allowable_mm):
            continue
        if lines and (lines[-1].end_percent, lines[-1].limit_mm) == (start, limit_mm):
            lines[-1] = lines[-1]._replace(end_percent=end)
        else:
            lines.append(LimitLine(start, end, limit_mm))
    return lines


def _round_step(span: float) -> float:
    """Return the least of 1, 2, 5, 10, 20 and so on that cuts a span into `MAX_AXIS_STEPS` parts or fewer."""
    steps = (size * 10**power for power in range(12) for size in (1, 2, 5))
    return next(step for step in steps if span <= MAX_AXIS_STEPS * step)
