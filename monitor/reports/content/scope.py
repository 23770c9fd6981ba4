"""The part of the tunnel, and the time, that a report covers."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident
from monitor.alerts.ledger import Step
from monitor.assessment.results import PointResult, SectionResult
from monitor.chainage import name_key
from monitor.measurements.sections import Section
from monitor.project import Progress
from monitor.project.status.snapshot import Snapshot
from monitor.reports.content.movements import Movement, measured_movement
from monitor.reports.language import Localiser


@dataclass(frozen=True)
class Scope:
    """A period runs from `start_d`, which it includes, to the moment of `state`."""

    state: Snapshot
    localiser: Localiser
    start_d: float
    end_d: float | None  # None: up to the present
    drive: str | None
    progress: Progress
    only: int | None = None  # one section

    def narrowed(self, section_id: int) -> "Scope":
        return replace(self, only=section_id)

    def has_drive(self, name: str) -> bool:
        return self.drive is None or name_key(name) == name_key(self.drive)

    def covers(self, section_id: int | None) -> bool:
        return section_id is None or (
            self.only in (None, section_id) and self.has_drive(self.state.places.sections[section_id].drive)
        )

    @cached_property
    def section_ids(self) -> list[int]:
        """By drive and chainage."""
        places = [self.state.places.sections[id_] for id_ in self.state.briefs if self.covers(id_)]
        return [place.id for place in sorted(places, key=lambda p: (p.drive, p.chainage_m or 0, p.name))]

    @cached_property
    def incidents(self) -> list[Incident]:
        """Those that need action, worst first."""
        state = self.state
        return [
            one for one in state.incidents() if self.covers(one.place.section_id) and state.needs_action(one)
        ]

    @cached_property
    def stale_ids(self) -> list[int]:
        """The sections that are offered for closing."""
        return [id_ for id_ in self.section_ids if id_ in self.state.stale_ids]

    @cached_property
    def active_ids(self) -> list[int]:
        """Read in the period, still being read, or with an incident that needs action. Worst first."""
        alerted = {incident.place.section_id for incident in self.incidents}

        def active(section_id: int) -> bool:
            brief = self.state.briefs[section_id]
            being_read = any(point.interval_d is not None for point in brief.points)
            return (
                (being_read and section_id not in self.stale_ids)
                or brief.last_d >= self.start_d
                or section_id in alerted
            )

        return sorted(filter(active, self.section_ids), key=lambda id_: -self.state.level(id_))

    @cached_property
    def results(self) -> dict[int, SectionResult]:
        return self.state.results(self.section_ids)

    @cached_property
    def sections(self) -> dict[int, Section]:
        return self.state.sections(None if self.only is None else [self.only])

    @cached_property
    def drives(self) -> dict[str, list[Section]]:
        """Each drive's sections, by chainage."""
        drives: dict[str, list[Section]] = {}
        for section in filter(None, map(self.sections.get, self.section_ids)):
            drives.setdefault(section.drive, []).append(section)
        return drives

    @cached_property
    def reported_ids(self) -> list[int]:
        """The active sections, by drive and chainage."""
        active = set(self.active_ids)
        return [id_ for id_ in self.section_ids if id_ in active]

    @cached_property
    def reported_incidents(self) -> list[Incident]:
        """Those that need action, and those of sections that were read in the period and then closed."""
        wanted = {*self.reported_ids, None}
        return [one for one in self.state.incidents() if one.place.section_id in wanted]

    @cached_property
    def read_ids(self) -> list[int]:
        """Those read in the period, by drive and chainage."""
        return [id_ for id_ in self.reported_ids if self.state.briefs[id_].last_d >= self.start_d]

    @cached_property
    def figure_numbers(self) -> dict[int, int]:
        """The number in the appendix of each section that was read in the period, or has an incident."""
        wanted = {*self.read_ids, *(incident.place.section_id for incident in self.incidents)}
        drawn = [id_ for id_ in self.reported_ids if id_ in wanted and self.movements(id_)]
        return {id_: figure for figure, id_ in enumerate(drawn, 1)}

    @cached_property
    def steps(self) -> list[Step]:
        """What happened to the alerts in the period."""
        steps = self.state.history(self.start_d, self.end_d)
        return [step for step in steps if self.covers(step.alert.subject.section_id)]

    @property
    def dates(self) -> tuple[str, str]:
        """The period's first and last day. One with no start begins at the first reading."""
        first_d = self.start_d
        if math.isinf(first_d):
            first_d = min(
                (p.first_d for one in self.results.values() for p in one.points), default=self.state.now_d
            )
        return self.localiser.date(first_d), self.localiser.date(self.state.now_d)

    def label(self, section_id: int) -> str:
        """Return a section's name, with its drive where it has a twin."""
        place = self.state.places.sections[section_id]
        is_twin = self.state.places.label(section_id) != place.name
        return f"{self.localiser.drive(place.drive)} {place.name}" if is_twin else place.name

    def where(self, subject: Subject) -> str:
        """Return the section and point, or the file, channel or job, that an alert is about."""
        if subject.section_id is None:
            return (
                self.localiser.tell_text(subject.file_name)
                if subject.rule == "service"
                else subject.file_name
            )
        point = f" {self.state.places.points[subject.point_id].name}" if subject.point_id else ""
        return self.label(subject.section_id) + point

    def final(self, section_id: int, point: PointResult) -> str:
        """Return a point's forecast final value, or why it has none."""
        if self.results[section_id].speeding_up:
            return self.localiser("speeding up: unknown")
        return self.localiser.final(point)

    def movements(self, section_id: int) -> list[Movement]:
        """Return what a section's points measured, up to the last readings that the cycle has seen."""
        series = {one.id: one for one in getattr(self.sections.get(section_id), "points", ())}
        return [
            measured_movement(section_id, point, own.until(self.results[section_id].last_d), self.start_d)
            for point in self.results[section_id].points
            if (own := series.get(point.id)) and own.time_d[0] <= self.results[section_id].last_d
        ]
