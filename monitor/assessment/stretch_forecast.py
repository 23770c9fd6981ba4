"""The figures for a stretch ahead of the face: its movement, its load and its reserved deformation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from monitor.assessment.arch_result import unmeasured_closure_share
from monitor.assessment.expected_movement import (
    SectionBehind,
    WorseGround,
    expected_final,
    is_alike,
    worse_ground,
)
from monitor.assessment.limits import limit_in_force
from monitor.assessment.support_options import (
    RECENT_SECTIONS,
    RecentLoad,
    SupportOption,
    recent_load,
    support_options,
)
from monitor.assessment.tightening import section_limits
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.neighbours import AnalysisTask, Neighbour
from monitor.kinds import KINDS, is_chord
from monitor.measurements.arch import points_read_from_start
from monitor.measurements.sections import Section
from monitor.phrases import Phrase
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds

RESERVED_STEP_MM = 10  # a profile is not cut more finely


@dataclass(frozen=True)
class ExpectedPoint:
    """The point of one kind that is expected to move most, under a support like the one behind."""

    name: str
    kind: str
    final_mm: Interval
    sections: int  # on how many that rests
    limit_mm: float | None

    @property
    def limit_share(self) -> float:
        """The expected value over the limit, or 0 without one."""
        return abs(self.final_mm.value) / (self.limit_mm or math.inf)


@dataclass(frozen=True)
class StretchForecast:
    """What the sections behind lead one to expect of a stretch."""

    expected: list[ExpectedPoint]  # one for each kind; never empty
    worse: WorseGround | None
    latest: list[SectionBehind]  # the last few of its drive, newest first
    alike: list[SectionBehind]  # those in ground like the stretch's
    load: RecentLoad | None  # None where no section in such ground has shown one
    options: list[SupportOption]  # for the first of `expected`
    utilisation: Interval | None  # under the planned support
    support_factor: float  # the movement under the planned support, over that under the one behind
    reserved_mm: float  # to excavate beyond the profile, radial


def forecast_stretch(
    section: Section,
    behind: Sequence[SectionBehind],
    supports: Mapping[Phrase, Ground],
    rock: Ground | None,
    thresholds: Thresholds,
) -> StretchForecast | None:
    """Return the figures, or None until a section behind has a forecast of its own.

    `section` has the latest section's points, and the stretch's place and ground. `supports` are the site's,
    by name, and `rock` is the back-calculated ground behind.
    """
    in_drive = [each for each in behind if each.section.drive == section.drive]
    worse = worse_ground([each.section for each in in_drive])
    if not (expected := _expected_points(section, behind, worse, thresholds)):
        return None
    alike = [each for each in behind if is_alike(section, each.section)]
    load = recent_load([each for each in alike if each.section.drive == section.drive])
    options = (
        support_options(supports, section.ground, rock, load, expected[0].final_mm) if load and rock else []
    )
    planned, support_factor = next((option for option in options if option.is_planned), None), 1.0
    if planned and planned.movement_mm and expected[0].final_mm.value:
        support_factor = planned.movement_mm.value / expected[0].final_mm.value
    latest = sorted(in_drive, key=lambda each: -each.section.first_d)[:RECENT_SECTIONS]

    # The profile must leave room for the high end of all that moves once the support is in.
    radial_mm = max(0, *(point.final_mm.high / (2 if is_chord(point.kind) else 1) for point in expected))
    missed_share = max((unmeasured_closure_share(each.section) or 0 for each in latest), default=0)
    needed_mm = radial_mm * (1 + missed_share) * max(support_factor, 1) + thresholds.building_tolerance_mm
    return StretchForecast(
        expected=expected,
        worse=worse,
        latest=latest,
        alike=alike,
        load=load,
        options=options,
        utilisation=(planned and planned.utilisation) or (load.utilisation if load else None),
        support_factor=support_factor,
        reserved_mm=float(RESERVED_STEP_MM * math.ceil(needed_mm / RESERVED_STEP_MM)),
    )


def _expected_points(
    section: Section, behind: Sequence[SectionBehind], worse: WorseGround | None, thresholds: Thresholds
) -> list[ExpectedPoint]:
    """Return one point for each kind, in the order of the kinds. Low points, read late, are left out."""
    neighbours, points = [Neighbour(each.weight, each.section) for each in behind], []
    limits = section_limits(AnalysisTask(section, neighbours), thresholds)
    for series in (section.points[index] for index in points_read_from_start(section)):
        if final := expected_final(section, series, behind, worse):
            earlier = (point for each in behind for point in each.result.points if point.name == series.name)
            unmeasured_mm = next(filter(None, (point.unmeasured_mm for point in earlier)), None)
            limit = limit_in_force(section, series, limits, thresholds, unmeasured_mm)
            points.append(ExpectedPoint(series.name, series.kind, *final, limit.final_mm if limit else None))
    by_kind = ([point for point in points if point.kind == kind] for kind in KINDS)
    return [max(group, key=lambda point: abs(point.final_mm.value)) for group in by_kind if group]
