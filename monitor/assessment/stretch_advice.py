"""The advice for a stretch ahead of the face: its movement, its reserved deformation and its support.

Movement can argue for heavier support, but alone never for lighter. That also needs a low load and settled
sections, and is even then only worth a review.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from monitor.assessment.arch_result import unmeasured_closure_share
from monitor.assessment.design import cover_notes
from monitor.assessment.expected_movement import SectionBehind, WorseGround, expected_final, worse_ground
from monitor.assessment.limits import limit_in_force
from monitor.assessment.support_options import (
    RECENT_SECTIONS,
    RecentLoad,
    SupportOption,
    recent_load,
    support_capacity_mpa,
    support_options,
)
from monitor.assessment.tightening import section_limits
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.neighbours import AnalysisTask, Neighbour
from monitor.kinds import KINDS, is_chord
from monitor.measurements.arch import points_read_from_start
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, joined, say
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

Advice = Literal["keep", "heavier", "review_lighter", "unknown"]

LEAST_SECTIONS = 2  # one section does not show whether it is typical
FURTHEST_SPANS = 8.0  # a stretch further from the last section is not told by it
LIGHT_LOAD = 0.5  # of the strength, at the high end of the load's range; a class lighter may add half
LEAST_SETTLED_SECTIONS = 3
RESERVED_STEP_MM = 10  # a profile is not cut more finely


@dataclass(frozen=True)
class ExpectedPoint:
    """The point of one kind that is expected to move most."""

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
class StretchAdvice:
    """What is expected of a stretch, and what to do about its support."""

    advice: Advice
    reasons: list[Phrase]
    expected: list[ExpectedPoint] = field(default_factory=list)
    reserved_mm: float | None = None  # to excavate beyond the profile, radial
    options: list[SupportOption] = field(default_factory=list)  # for the first of `expected`


@dataclass(frozen=True)
class StretchInputs:
    """All that the advice for a stretch rests on."""

    section: Section  # the latest section's points, moved into the stretch and given its ground
    behind: Sequence[SectionBehind]
    levels: Mapping[int, Level]  # of those sections, by id
    supports: Mapping[Phrase, Ground]  # the site's, by name
    rock: Ground | None  # back-calculated, for the nearest zone behind that has a fit
    thresholds: Thresholds


def advise_stretch(inputs: StretchInputs) -> StretchAdvice:
    """Return the advice, with the reasons that decide it first."""
    section = inputs.section
    in_drive = [each for each in inputs.behind if each.section.drive == section.drive]
    worse = worse_ground([each.section for each in in_drive])
    if not (expected := _expected_points(inputs, worse)):
        return StretchAdvice("unknown", [say("No section behind has been read for long enough.")])
    load, options = recent_load(in_drive), []
    if load and inputs.rock:
        options = support_options(inputs.supports, section.ground, inputs.rock, load, expected[0].final_mm)
    evidence = _Evidence(inputs, in_drive, expected, worse, load, options)
    advice: Advice
    if reasons := list(evidence.for_heavier()):
        advice = "heavier"
    elif reasons := list(evidence.doubts()):
        advice = "unknown"
    else:
        advice = "review_lighter" if evidence.allows_lighter() else "keep"
    reasons += [*evidence.figures(advice), *evidence.cautions()]
    return StretchAdvice(advice, list(dict.fromkeys(reasons)), expected, evidence.reserved_mm(), options)


def _expected_points(inputs: StretchInputs, worse: WorseGround | None) -> list[ExpectedPoint]:
    """Return one point for each kind, in the order of the kinds. Low points, read late, are left out."""
    section, thresholds, points = inputs.section, inputs.thresholds, []
    neighbours = [Neighbour(each.weight, each.section) for each in inputs.behind]
    limits = section_limits(AnalysisTask(section, neighbours), thresholds)
    for series in (section.points[index] for index in points_read_from_start(section)):
        if final := expected_final(section, series, inputs.behind, worse):
            earlier = (
                point for each in inputs.behind for point in each.result.points if point.name == series.name
            )
            unmeasured_mm = next(filter(None, (point.unmeasured_mm for point in earlier)), None)
            limit = limit_in_force(section, series, limits, thresholds, unmeasured_mm)
            points.append(ExpectedPoint(series.name, series.kind, *final, limit.final_mm if limit else None))
    by_kind = ([point for point in points if point.kind == kind] for kind in KINDS)
    return [max(group, key=lambda point: abs(point.final_mm.value)) for group in by_kind if group]


class _Evidence:
    """Weighs what the sections behind say, and words it."""

    def __init__(
        self,
        inputs: StretchInputs,
        in_drive: list[SectionBehind],
        expected: list[ExpectedPoint],
        worse: WorseGround | None,
        load: RecentLoad | None,
        options: list[SupportOption],
    ) -> None:
        self._inputs, self._thresholds, self._ground = inputs, inputs.thresholds, inputs.section.ground
        self._expected, self._worse, self._load = expected, worse, load
        self._nearest_limit = max(expected, key=lambda point: point.limit_share)
        self._latest = sorted(in_drive, key=lambda each: -each.section.first_d)[:RECENT_SECTIONS]
        self._alike = [
            each for each in inputs.behind if each.section.ground_name == inputs.section.ground_name
        ]
        planned = next((option for option in options if option.is_planned), None)
        self._utilisation = (planned and planned.utilisation) or (load.utilisation if load else None)
        self._support_factor = 1.0  # of the planned support's movement over that of the one behind
        if planned and planned.movement_mm and expected[0].final_mm.value:
            self._support_factor = planned.movement_mm.value / expected[0].final_mm.value

    def _is_heavier_than(self, sections: Sequence[Section]) -> bool:
        """Return whether the planned support is heavier than that of most of these sections."""
        planned_mpa = support_capacity_mpa(self._ground)
        return 2 * sum(support_capacity_mpa(each.ground) < planned_mpa for each in sections) > len(sections)

    def for_heavier(self) -> Iterator[Phrase]:
        """Yield each reason for a heavier support than the planned one."""
        if self._nearest_limit.limit_share * self._support_factor >= self._thresholds.warning_share:
            yield self._movement_figure()
        if self._load and (utilisation := self._utilisation):
            sure_share = utilisation.value if self._load.is_measured else utilisation.low
            if sure_share >= self._thresholds.support_share:
                yield self._load_figure(utilisation)
        if self._worse and not (self._worse.is_foreseen or self._is_heavier_than(self._worse.earlier)):
            yield self._worse_figure(self._worse)
        for each in self._latest:
            if each.result.speeding_up and not self._is_heavier_than([each.section]):
                yield say(
                    "{section} is speeding up, and its support is as heavy as the planned one.",
                    section=each.section.name,
                )

    def doubts(self) -> Iterator[Phrase]:
        """Yield each reason why the sections behind cannot vouch for the planned support."""
        section = self._inputs.section
        if max(point.sections for point in self._expected) < LEAST_SECTIONS:
            yield say("Only one section behind has been read for long enough.")
        if not self._alike:
            yield say("The design has other ground here, and no section has been read in it yet.")
        gaps_m = [abs((each.section.chainage_m or 0) - (section.chainage_m or 0)) for each in self._latest]
        if gaps_m and min(gaps_m) > FURTHEST_SPANS * section.span_m:
            yield say("The last section is {gap:.0f} m back. Set one up at the face.", gap=min(gaps_m))
        if not self._nearest_limit.limit_mm:
            yield say("There is no limit to judge the movement by.")
        for each in self._latest:
            if self._inputs.levels[each.section.id] == Level.ALARM:
                yield say("An alarm is open at {section}. Find its cause first.", section=each.section.name)
            is_steady = any(point.own_forecast and not point.final_mm for point in each.result.points)
            if is_steady or each.result.speeding_up:
                yield say(
                    "{section} is not slowing, so its final value is not known.", section=each.section.name
                )

    def allows_lighter(self) -> bool:
        """Return whether everything is light, slow and quiet, under a support like the planned one."""
        settled = [each for each in self._alike if all(point.settled for point in each.result.wall_points)]
        watch_share = self._thresholds.watch_share
        return (
            self._load is not None
            and self._load.utilisation.high <= LIGHT_LOAD
            and self._load.ground.support_values() == self._ground.support_values()
            and len(settled) >= LEAST_SETTLED_SECTIONS
            and all(point.final_mm.high <= watch_share * (point.limit_mm or 0) for point in self._expected)
            and all(self._inputs.levels[each.section.id] < Level.WATCH for each in self._latest)
            and not (self._worse or cover_notes(self._ground))  # under low cover, loose rock governs
        )

    def figures(self, advice: Advice) -> Iterator[Phrase]:
        """Yield the figures that every advice rests on."""
        yield self._movement_figure()
        if self._utilisation:
            yield self._load_figure(self._utilisation)
        if self._worse:
            yield self._worse_figure(self._worse)
        if advice == "review_lighter":
            yield say(
                "The sections behind have settled. Movement says nothing of loose blocks, so review the "
                "support only if the faces are no worse than before."
            )

    def cautions(self) -> Iterator[Phrase]:
        """Yield what the reader must know beside the advice."""
        if warned := [
            each.section.name
            for each in self._latest
            if self._inputs.levels[each.section.id] == Level.WARNING
        ]:
            yield say("A warning is open at {places}.", places=joined(warned))
        designed_mm, reserved_mm = self._ground.reserved_deformation_mm, self.reserved_mm()
        if designed_mm and designed_mm < reserved_mm:
            yield say("The design reserves only {designed:.0f} mm.", designed=designed_mm)

    def reserved_mm(self) -> float:
        """Return the high end of the radial movement once the support is in, plus a tolerance."""
        radial_mm = max(point.final_mm.high / (2 if is_chord(point.kind) else 1) for point in self._expected)
        missed_share = max((unmeasured_closure_share(each.section) or 0 for each in self._latest), default=0)
        moved_mm = max(radial_mm, 0) * (1 + missed_share) * max(self._support_factor, 1)
        return RESERVED_STEP_MM * math.ceil(
            (moved_mm + self._thresholds.building_tolerance_mm) / RESERVED_STEP_MM
        )

    def _movement_figure(self) -> Phrase:
        point = self._nearest_limit
        final = point.final_mm.scaled(self._support_factor)
        figure = say(
            "{point} is expected to move {value:.0f} mm ({low:.0f} to {high:.0f}).",
            point=point.name,
            **vars(final.rounded(0)),
        )
        if not point.limit_mm:
            return figure
        share = abs(final.value) / point.limit_mm
        return say(
            "{told} That is {share:.0%} of its limit of {limit:.0f} mm.",
            told=figure,
            share=share,
            limit=point.limit_mm,
        )

    def _load_figure(self, utilisation: Interval) -> Phrase:
        shown = vars(utilisation.map(lambda share: min(share, 1)))
        if utilisation.low >= 1:
            return say("The shotcrete is expected to be exhausted.")
        if self._load and self._load.is_measured:
            return say(
                "The shotcrete is expected to reach {value:.0%} of its strength ({low:.0%} to {high:.0%}).",
                **shown,
            )
        if utilisation.high >= 1 and utilisation.low < LIGHT_LOAD and self._load and self._load.would_narrow:
            return say(
                "These points cannot tell the shotcrete's load. {advice}", advice=self._load.would_narrow
            )
        return say(
            "The shotcrete's load is known only as a range: {low:.0%} to {high:.0%} of its strength.", **shown
        )

    @staticmethod
    def _worse_figure(worse: WorseGround) -> Phrase:
        return say(
            "{places} have moved {factor:.1f} times as far as the sections before them had at the same face "
            "distance: {latest:.1f} mm against {earlier:.1f} mm.",
            places=joined((section.name for section in worse.latest[::-1]), " and "),
            factor=worse.factor,
            latest=worse.latest_mm,
            earlier=worse.earlier_mm,
        )
