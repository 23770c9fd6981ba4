"""The part of the tunnel, and the time, that a report covers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident
from monitor.alerts.lifecycle import AlertStep
from monitor.assessment.limit_comparison import LimitCheck
from monitor.assessment.results import PointResult, SectionResult
from monitor.chainage import name_key
from monitor.measurements.sections import Section
from monitor.phrases import shortened_list
from monitor.project import Progress
from monitor.project.advice.ahead import Stretch, stretches_ahead
from monitor.project.advice.zones import GroundFinder
from monitor.project.status.snapshot import Snapshot
from monitor.reports.content.point_changes import PointChange, change_since
from monitor.reports.localiser import Localiser

if TYPE_CHECKING:
    from monitor.reports.content.concluding_text import ConcludingText

_MOST_LISTED_PLACES = 24  # in one sentence; the rest are counted


@dataclass(frozen=True)
class Scope:
    """All that a chapter may draw on: the sections and the period, their results, and the reader's language.

    The period runs from `start_d`, which it includes, to the moment of `state`. Of the lists of sections,
    `section_ids` has all, `reported_ids` those under monitoring, and `read_ids` those read in the period.
    """

    state: Snapshot
    localiser: Localiser
    start_d: float  # -inf for the whole record
    end_d: float | None  # of the alerts' history; None for up to the present
    drive: str | None  # None for every drive
    progress: Progress
    only_section_id: int | None = None  # the id of the one section that a page shows
    concluding_text: "ConcludingText | None" = None  # the engineer's; None for the drafted one

    def with_concluding_text(self, text: "ConcludingText") -> "Scope":
        """Return the scope with the engineer's text. It keeps the results and readings already loaded."""
        scope = replace(self, concluding_text=text)
        vars(scope).update(vars(self) | vars(scope))
        return scope

    def covers_drive(self, name: str) -> bool:
        """Return whether a drive is in the report."""
        return self.drive is None or name_key(name) == name_key(self.drive)

    def covers_section(self, section_id: int | None) -> bool:
        """Return whether a section is in the report. What has no section, such as a refused file, is."""
        if section_id is None:
            return True
        drive = self.state.places.sections[section_id].drive
        return self.only_section_id in (None, section_id) and self.covers_drive(drive)

    @cached_property
    def section_ids(self) -> list[int]:
        """Every section in the report that has a result, by drive and chainage."""
        places = self.state.places.in_chainage_order(filter(self.covers_section, self.state.summaries))
        return [place.id for place in places]

    @cached_property
    def stale_ids(self) -> list[int]:
        """The sections that have long gone unread, and are offered for closing."""
        return [id_ for id_ in self.section_ids if id_ in self.state.stale_ids]

    @cached_property
    def active_ids(self) -> list[int]:
        """The sections that were read in the period, are still being read, or need action. Worst first."""
        alerted_ids = {incident.place.section_id for incident in self.incidents}

        def is_active(section_id: int) -> bool:
            summary = self.state.summaries[section_id]
            is_being_read = any(point.interval_d is not None for point in summary.points)
            return (
                (is_being_read and section_id not in self.stale_ids)
                or summary.last_d >= self.start_d
                or section_id in alerted_ids
            )

        return sorted(filter(is_active, self.section_ids), key=lambda id_: -self.state.level(id_))

    @cached_property
    def reported_ids(self) -> list[int]:
        """The active sections, by drive and chainage."""
        active_ids = set(self.active_ids)
        return [id_ for id_ in self.section_ids if id_ in active_ids]

    @cached_property
    def read_ids(self) -> list[int]:
        """The sections that were read in the period, by drive and chainage."""
        return [id_ for id_ in self.reported_ids if self.state.summaries[id_].last_d >= self.start_d]

    @cached_property
    def figure_numbers(self) -> dict[int, int]:
        """The number in the appendix of each section that was read in the period, or needs action."""
        wanted_ids = {*self.read_ids, *(incident.place.section_id for incident in self.incidents)}
        drawn_ids = [id_ for id_ in self.reported_ids if id_ in wanted_ids and self.point_changes(id_)]
        return {id_: figure_number for figure_number, id_ in enumerate(drawn_ids, 1)}

    @cached_property
    def results(self) -> dict[int, SectionResult]:
        """The analysis of each section in the report, by its id."""
        return self.state.results(self.section_ids)

    @cached_property
    def sections(self) -> dict[int, Section]:
        """The readings of each section, by its id. Those of other drives are among them."""
        return self.state.sections(None if self.only_section_id is None else [self.only_section_id])

    @cached_property
    def sections_by_drive(self) -> dict[str, list[Section]]:
        """The sections of each drive in the report, by chainage."""
        drives: dict[str, list[Section]] = {}
        for section in filter(None, map(self.sections.get, self.section_ids)):
            drives.setdefault(section.drive, []).append(section)
        return drives

    @cached_property
    def ground_finder(self) -> GroundFinder:
        """The source of each zone's ground. For a page of one section, it loads only that section's zone."""
        return GroundFinder(self.state, self.sections if self.only_section_id is None else None)

    def limit_checks(self, section_id: int) -> list[LimitCheck]:
        """Return a section's limits against its movement, or none if its readings are gone since the run."""
        section = self.sections.get(section_id)
        return self.ground_finder.limit_checks(section, self.results[section_id]) if section else []

    @cached_property
    def stretches(self) -> list[Stretch]:
        """The next metres of each drive in the report that is still being read, with their advice."""
        drives = {self.state.places.sections[id_].drive for id_ in self.active_ids}
        stretches = stretches_ahead(self.state, self.sections, self.ground_finder)
        return [stretch for stretch in stretches if stretch.drive in drives]

    def chartable_drives(self, section_ids: list[int]) -> dict[str, list[Section]]:
        """Return those of these sections that have a chainage, for each drive with enough to draw a line."""
        wanted_ids = set(section_ids)
        located = {
            drive: [
                section for section in sections if section.id in wanted_ids and section.chainage_m is not None
            ]
            for drive, sections in self.sections_by_drive.items()
        }
        return {drive: sections for drive, sections in located.items() if len(sections) > 1}

    def point_changes(self, *section_ids: int) -> list[PointChange]:
        """Return what these sections' points measured, up to the last readings that the cycle has seen."""
        changes = []
        for section in filter(None, map(self.sections.get, section_ids)):
            result, series_by_id = self.results[section.id], {series.id: series for series in section.points}
            changes += [
                change_since(self.start_d, section.id, point, series.until(result.last_d))
                for point in result.points
                if (series := series_by_id.get(point.id)) and series.time_d[0] <= result.last_d
            ]
        return changes

    @cached_property
    def incidents(self) -> list[Incident]:
        """The incidents that need action, worst first."""
        return [
            incident
            for incident in self.state.incidents()
            if self.covers_section(incident.place.section_id) and self.state.needs_action(incident)
        ]

    @cached_property
    def reported_incidents(self) -> list[Incident]:
        """The incidents that need action, and those of sections that were read in the period and closed."""
        wanted_ids = {*self.reported_ids, None}
        return [incident for incident in self.state.incidents() if incident.place.section_id in wanted_ids]

    @cached_property
    def alert_steps(self) -> list[AlertStep]:
        """What happened to the alerts in the period, in order of time."""
        steps = self.state.history(self.start_d, self.end_d)
        return [step for step in steps if self.covers_section(step.alert.subject.section_id)]

    @property
    def dates(self) -> tuple[str, str]:
        """The period's first and last day, as ISO dates. One with no start begins at the first reading."""
        first_d = self.start_d
        if math.isinf(first_d):
            points = (point for result in self.results.values() for point in result.points)
            first_d = min((point.first_d for point in points), default=self.state.now_d)
        return self.localiser.date(first_d), self.localiser.date(self.state.now_d)

    @property
    def period_text(self) -> str:
        """The period in words: its one day, or its first and last."""
        first, last = self.dates
        return first if first == last else self.localiser("{first} to {last}", first=first, last=last)

    def label(self, section_id: int) -> str:
        """Return a section's name, with its drive where another drive has a section of that name."""
        place = self.state.places.sections[section_id]
        is_ambiguous = self.state.places.label(section_id) != place.name
        return f"{self.localiser.drive(place.drive)} {place.name}" if is_ambiguous else place.name

    def point_label(self, change: PointChange) -> str:
        """Return a point's name, after that of its section."""
        return f"{self.label(change.section_id)} {change.point.name}"

    def subject_label(self, subject: Subject) -> str:
        """Return the section and point, or the file, channel or job, that an alert is about."""
        if subject.section_id is None:
            is_job = subject.rule == "service"  # a job's name is ours to translate, and a file's is not
            return self.localiser.translate_label(subject.source_name) if is_job else subject.source_name
        point = f" {self.state.places.points[subject.point_id].name}" if subject.point_id else ""
        return self.label(subject.section_id) + point

    def list_places(self, labels: list[str]) -> str:
        """Return places as a list in words, cut short where it is long."""
        return self.localiser.translate(shortened_list(labels, _MOST_LISTED_PLACES))

    def list_sections(self, section_ids: Iterable[int]) -> str:
        """Return sections as a list in words, cut short where it is long."""
        return self.list_places([self.label(id_) for id_ in section_ids])

    def final_value_text(self, section_id: int, point: PointResult) -> str:
        """Return a point's forecast final value with its interval, or why it has none."""
        t = self.localiser
        if self.results[section_id].speeding_up:
            return t("speeding up: unknown")
        if point.final_mm and not point.own_forecast:
            return t("{value}, by the sections behind", value=t.interval(point.final_mm))
        if point.final_mm:
            return t.interval(point.final_mm)
        return t("no final value yet") if point.forecast else t("no forecast")
