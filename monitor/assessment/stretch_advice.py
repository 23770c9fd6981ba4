"""Keep the planned support, make it heavier, or review a lighter one: the advice for a stretch ahead.

The evidence is of three strengths. The first calls for a heavier support. The second leaves the planned one
in doubt. The third only speaks against a lighter one, which also needs a low load and settled sections.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from monitor.assessment.design import cover_notes
from monitor.assessment.expected_movement import WorseGround
from monitor.assessment.results import REMEDIES, SectionResult
from monitor.assessment.stretch_forecast import ExpectedPoint, StretchForecast
from monitor.assessment.support_options import SupportOption, support_capacity_mpa
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, joined, say, shortened_list
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

Advice = Literal["keep", "heavier", "review_lighter", "unknown"]

LEAST_SECTIONS = 2  # one section does not show whether it is typical
NEARBY_SPANS = 8.0  # a section further from a stretch says little of it
LIGHT_LOAD = 0.5  # of the strength, at the high end of the load's range; a class lighter may add half
LEAST_SETTLED_SECTIONS = 3
_MOST_NAMED = 4  # sections in one sentence


@dataclass(frozen=True, eq=False)
class NearbySection:
    """A section within `NEARBY_SPANS` of a stretch's chainage, in its own drive or in a twin."""

    section: Section
    result: SectionResult
    level: Level  # by its open alerts, without that for being overdue
    is_overdue: bool


@dataclass(frozen=True)
class StretchAdvice:
    """What to do about a stretch's support, with the reasons that decide it first."""

    advice: Advice
    reasons: list[Phrase]
    forecast: StretchForecast | None = None
    reserved_mm: float | None = None  # the forecast's; but while that is in doubt, never under the design's

    @property
    def expected(self) -> list[ExpectedPoint]:
        """The expected points, if there is a forecast."""
        return self.forecast.expected if self.forecast else []

    @property
    def options(self) -> list[SupportOption]:
        """What each of the site's supports would give, as far as that is known."""
        return self.forecast.options if self.forecast else []


def advise_stretch(
    section: Section,
    forecast: StretchForecast | None,
    nearby: Sequence[NearbySection],
    cautions: Sequence[Phrase],
    thresholds: Thresholds,
) -> StretchAdvice:
    """Return the advice for the place and the ground of `section`. `cautions` rule out a lighter support."""
    if forecast is None:
        return StretchAdvice("unknown", [say("No section behind has been read for long enough.")])
    evidence = _Evidence(section, forecast, nearby, thresholds)
    for_heavier, doubts = list(evidence.for_heavier()), list(evidence.doubts())
    cautions = [*evidence.cautions(), *cautions]
    advice: Advice = "heavier" if for_heavier else "unknown" if doubts else "keep"
    reasons = [*for_heavier, *doubts, *evidence.figures(), *cautions]
    if advice == "keep" and not cautions and evidence.is_lightly_loaded():
        advice = "review_lighter"
        reasons.append(
            say(
                "The sections behind have settled. Movement says nothing of loose blocks, so review the "
                "support only if the faces are no worse than before."
            )
        )
    reserved_mm = max(forecast.reserved_mm, (section.ground.reserved_deformation_mm or 0) * bool(doubts))
    return StretchAdvice(advice, list(dict.fromkeys(reasons)), forecast, reserved_mm)


def _names(sections: Iterable[NearbySection]) -> Phrase:
    """Return the names of some sections as a list, which is empty if there are none."""
    return shortened_list([each.section.name for each in sections], _MOST_NAMED)


class _Evidence:
    """Sorts what the sections say by its strength, and words it."""

    def __init__(
        self,
        section: Section,
        forecast: StretchForecast,
        nearby: Sequence[NearbySection],
        thresholds: Thresholds,
    ) -> None:
        self._ground, self._forecast, self._thresholds = section.ground, forecast, thresholds
        self._nearby = nearby
        self._in_drive = [each for each in nearby if each.section.drive == section.drive]
        self._nearest_limit = max(forecast.expected, key=lambda point: point.limit_share)
        self._limit_share = self._nearest_limit.limit_share * forecast.support_factor

    def _is_heavier_than(self, sections: Sequence[Section]) -> bool:
        """Return whether the planned support is heavier than that of most of these sections."""
        planned_mpa = support_capacity_mpa(self._ground)
        return 2 * sum(support_capacity_mpa(each.ground) < planned_mpa for each in sections) > len(sections)

    def _is_beyond_design(self, worse: WorseGround) -> bool:
        return not (worse.is_foreseen or self._is_heavier_than(worse.earlier))

    def for_heavier(self) -> Iterator[Phrase]:
        """Yield each reason for a heavier support than the planned one."""
        forecast, worse = self._forecast, self._forecast.worse
        if forecast.alike and self._limit_share >= self._thresholds.warning_share:
            yield self._movement_figure()
        if forecast.load and (utilisation := forecast.utilisation):
            sure_share = utilisation.value if forecast.load.is_measured else utilisation.low
            if sure_share >= self._thresholds.support_share:
                yield from self._load_figure()
        if worse and worse.is_confirmed and self._is_beyond_design(worse):
            yield _worse_figure(worse)
        for each in forecast.latest:
            if each.result.speeding_up and not self._is_heavier_than([each.section]):
                yield say(
                    "{section} is speeding up, and its support is as heavy as the planned one.",
                    section=each.section.name,
                )

    def doubts(self) -> Iterator[Phrase]:
        """Yield each reason why the sections behind cannot vouch for the planned support."""
        forecast, worse = self._forecast, self._forecast.worse
        latest_ids = {each.section.id for each in forecast.latest}
        if places := _names(each for each in self._in_drive if each.level == Level.ALARM):
            yield say("An alarm is open at {section}. Find its cause first.", section=places)
        if worse and not worse.is_confirmed and self._is_beyond_design(worse):
            yield _worse_figure(worse)
        if max(point.sections for point in forecast.expected) < LEAST_SECTIONS:
            yield say("Only one section behind has been read for long enough.")
        if not forecast.alike:
            yield say("No section behind has this ground, cover and size, so the figures are only a guide.")
        if not self._in_drive:
            yield say("No section is near this stretch. Set one up at the face.")
        if not self._nearest_limit.limit_mm:
            yield say("There is no limit to judge the movement by.")
        if forecast.utilisation and forecast.utilisation.value >= self._thresholds.support_share:
            yield from self._load_figure()
        for _, section, result in forecast.latest:
            has_no_end = any(point.own_forecast and not point.final_mm for point in result.points)
            # One that speeds up under no lighter a support has been named already.
            if self._is_heavier_than([section]) if result.speeding_up else has_no_end:
                yield say("{section} is not slowing, so its final value is not known.", section=section.name)
        if places := _names(
            each for each in self._in_drive if each.is_overdue and each.section.id in latest_ids
        ):
            yield say("Readings are overdue at {places}.", places=places)

    def cautions(self) -> Iterator[Phrase]:
        """Yield what the reader must know beside any advice. Each rules out a lighter support."""
        if places := _names(each for each in self._in_drive if Level.WATCH <= each.level < Level.ALARM):
            yield say("Alerts are open nearby, at {places}.", places=places)
        if any(each.level >= Level.WATCH for each in self._nearby if each not in self._in_drive):
            yield say("Alerts are open at about this chainage in another drive.")
        if places := _names(each for each in self._in_drive if each.section.event_times_d("support_added")):
            yield say("Support had to be added at {places}.", places=places)
        arches = [(each, each.result.arch.patterns) for each in self._in_drive if each.result.arch]
        if places := _names(each for each, patterns in arches if "lengthening" in patterns):
            yield say("{places}: {text}", places=places, text=REMEDIES["lengthening"])
        if worse := self._forecast.worse:
            yield _worse_figure(worse)
        if self._limit_share >= self._thresholds.watch_share:
            remedies = (each.result.arch.remedy for each in self._forecast.latest if each.result.arch)
            if remedy := next(filter(None, remedies), None):
                yield remedy
        designed_mm = self._ground.reserved_deformation_mm
        if designed_mm and designed_mm < self._forecast.reserved_mm:
            yield say("The design reserves only {designed:.0f} mm.", designed=designed_mm)
        yield from cover_notes(self._ground)  # under low cover, loose rock governs

    def is_lightly_loaded(self) -> bool:
        """Return whether load and movement are low and over, under a support like the planned one."""
        forecast, load, share = self._forecast, self._forecast.load, self._thresholds.watch_share
        settled = [each for each in forecast.alike if all(point.settled for point in each.result.wall_points)]
        return (
            load is not None
            and load.utilisation.high <= LIGHT_LOAD
            and load.ground.support_values() == self._ground.support_values()
            and len(settled) >= LEAST_SETTLED_SECTIONS
            and all(
                max(-point.final_mm.low, point.final_mm.high) <= share * (point.limit_mm or 0)
                for point in forecast.expected
            )
        )

    def figures(self) -> Iterator[Phrase]:
        """Yield the figures that every advice rests on."""
        yield self._movement_figure()
        yield from self._load_figure()

    def _movement_figure(self) -> Phrase:
        point = self._nearest_limit
        figure = say(
            "{point} is expected to move {value:.0f} mm ({low:.0f} to {high:.0f}).",
            point=point.name,
            **vars(point.final_mm.scaled(self._forecast.support_factor).rounded(0)),
        )
        if not point.limit_mm:
            return figure
        return say(
            "{told} That is {share:.0%} of its limit of {limit:.0f} mm.",
            told=figure,
            share=self._limit_share,
            limit=point.limit_mm,
        )

    def _load_figure(self) -> Iterator[Phrase]:
        if not ((load := self._forecast.load) and (utilisation := self._forecast.utilisation)):
            return
        shown = vars(utilisation.capped(1))
        if utilisation.low >= 1:
            yield say("The shotcrete is expected to be exhausted.")
        elif load.is_measured:
            yield say(
                "The shotcrete is expected to reach {value:.0%} of its strength ({low:.0%} to {high:.0%}).",
                **shown,
            )
        elif utilisation.high >= 1 and utilisation.low < LIGHT_LOAD and load.would_narrow:
            yield say("These points cannot tell the shotcrete's load. {advice}", advice=load.would_narrow)
        else:
            yield say(
                "The shotcrete's load is known only as a range: {low:.0%} to {high:.0%} of its strength.",
                **shown,
            )


def _worse_figure(worse: WorseGround) -> Phrase:
    figure = say(
        "{places} moved {factor:.1f} times as far as the sections before had at the same face distance: "
        "{latest:.1f} mm against {earlier:.1f} mm.",
        places=joined((section.name for section in worse.latest[::-1]), " and "),
        factor=worse.factor,
        latest=worse.latest_mm,
        earlier=worse.earlier_mm,
    )
    if worse.is_confirmed:
        return figure
    return say("{told} Inspect the face now: the next section may confirm worse ground.", told=figure)
