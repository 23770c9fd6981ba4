"""The part of the tunnel, and the time, that a report covers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from monitor.alerts.incidents import Incident
from monitor.assessment.results import PointResult, SectionResult
from monitor.chainage import name_key
from monitor.measurements.sections import Section
from monitor.project import Progress
from monitor.project.snapshot import Snapshot
from monitor.reports.voice import Voice


@dataclass(frozen=True)
class Scope:
    state: Snapshot
    voice: Voice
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
                or brief.last_d > self.start_d
                or section_id in alerted
            )

        return sorted(filter(active, self.section_ids), key=lambda id_: -self.state.level(id_))

    @cached_property
    def results(self) -> dict[int, SectionResult]:
        return self.state.results(self.section_ids)

    @cached_property
    def sections(self) -> dict[int, Section]:
        return self.state.sections(None if self.only is None else [self.only])

    def label(self, section_id: int) -> str:
        return self.state.places.label(section_id)

    def moved_mm(self, section_id: int, point: PointResult) -> float | None:
        """In the period."""
        series = next(
            (one for one in getattr(self.sections.get(section_id), "points", ()) if one.id == point.id), None
        )
        return series and point.value_mm - float(np.interp(self.start_d, *series.clean))
