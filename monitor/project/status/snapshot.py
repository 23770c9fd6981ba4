"""The state of the tunnel after the latest run."""

import math
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.actions import action
from monitor.alerts.due import is_stale, late_points
from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident, incidents
from monitor.alerts.ledger import Alert, Ledger, Step
from monitor.assessment.results import Brief, PointBrief, SectionResult
from monitor.back_analysis.estimates import Interval
from monitor.measurements.sections import Section
from monitor.phrases import Phrase
from monitor.project.cycle.announcements import where
from monitor.project.cycle.loading import load_sections
from monitor.project.records import from_json, load_ledger, load_steps
from monitor.project.workspace import Workspace
from monitor.store import marks, results, tables
from monitor.store.database import last_id
from monitor.store.places import Places
from monitor.terms import DAY_S, Level


@dataclass(frozen=True)
class Snapshot:
    workspace: Workspace
    places: Places
    briefs: dict[int, Brief]
    ledger: Ledger
    as_of_s: int | None  # None before the first run
    behind: bool  # the data changed after the run
    reworked: dict[int, SectionResult] | None = None  # for an earlier moment, in place of the stored results

    @property
    def now_d(self) -> float:
        return (clock.now_s() if self.as_of_s is None else self.as_of_s) / DAY_S

    @property
    def end_of_day_d(self) -> float:
        zone = self.workspace.zone
        return (
            clock.day_start_s(clock.local(self.now_d * DAY_S, zone).date() + timedelta(days=1), zone) / DAY_S
        )

    def history(
        self, start_d: float | None = None, end_d: float | None = None, alert_id: int | None = None
    ) -> list[Step]:
        with self.workspace.database.reading() as db:
            return load_steps(db, start_d, end_d, alert_id)

    @property
    def is_out_of_date(self) -> bool:
        """No cycle has run for three of its intervals, and ten minutes at least."""
        return self.as_of_s is None or clock.now_s() - self.as_of_s > 60 * max(
            3 * self.workspace.site.schedule.cycle_minutes, 10
        )

    def point_levels(self, section_id: int) -> dict[int, Level]:
        """The worst alert on each point or its section. With none, what cannot be judged is unknown."""
        brief, alerts = self.briefs[section_id], self.ledger.of_section(section_id)
        late = late_points(brief, self.now_d, self.workspace.site.thresholds)

        def level(point: PointBrief) -> Level:
            own = [
                alert.shown_level
                for alert in alerts
                if alert.subject.point_id in (point.id, None)
                and (alert.subject.rule != "overdue" or point in late)
            ]
            judged = point.is_judged and point not in late
            return max(own, default=Level.NORMAL if judged else Level.UNKNOWN)

        return {point.id: level(point) for point in brief.points}

    def level(self, section_id: int) -> Level:
        return max(self.point_levels(section_id).values())

    def worst_point(self, section_id: int, levels: dict[int, Level]) -> PointBrief:
        """Return the worst by `point_levels`, then by its own alerts, then by its share of the limit."""
        alerts = self.ledger.of_section(section_id)

        def trouble(point: PointBrief) -> tuple[float, ...]:
            own = max((one.shown_level for one in alerts if one.subject.point_id == point.id), default=0)
            return (
                levels[point.id],
                own,
                abs(point.value_mm) / (point.allowable_mm or math.inf),
                abs(point.value_mm),
            )

        return max(self.briefs[section_id].points, key=trouble)

    def final_mm(self, section_id: int, point: PointBrief) -> Interval | None:
        """Return a point's final value, unless its section is speeding up."""
        return None if self._is_speeding_up(section_id) else point.final_mm

    def _is_speeding_up(self, section_id: int) -> bool:
        return self.ledger.level(Subject("acceleration", section_id)) >= Level.WARNING

    def lining_is_barred(self, section_id: int) -> bool:
        """Return whether a warning, or a gap in the readings, rules out any date for the lining."""
        brief, alerts = self.briefs.get(section_id), self.ledger.of_section(section_id)
        late = brief and late_points(brief, self.now_d, self.workspace.site.thresholds)
        return bool(late) or any(alert.shown_level >= Level.WARNING for alert in alerts)

    def ready_for_lining(self, section_id: int) -> bool:
        return self.briefs[section_id].ready_for_lining and not self.lining_is_barred(section_id)

    def incidents(self) -> list[Incident]:
        """Return every open incident, worst first."""
        return incidents(self.ledger.alerts())

    def needs_action(self, incident: Incident) -> bool:
        """Return False at a closed section, once its warnings are acknowledged. Its level stands."""
        brief = self.briefs.get(incident.place.section_id or 0)
        return not (brief and brief.closed and (incident.level < Level.WARNING or incident.acknowledged_by))

    @cached_property
    def stale_ids(self) -> list[int]:
        """The quiet sections that the surveys have left behind, which are offered for closing."""
        latest_d = max((brief.last_d for brief in self.briefs.values()), default=0)
        thresholds = self.workspace.site.thresholds
        return [
            id_
            for id_, brief in self.briefs.items()
            if is_stale(brief, self.ledger.of_section(id_), latest_d, thresholds)
        ]

    def where(self, subject: Subject) -> str:
        return where(subject, self.places, self.workspace.site.language)

    def points_of(self, alerts: list[Alert]) -> str:
        """Return the point of the first alert, whose figures are shown, with the others in brackets."""
        first, *others = [
            self.places.points[id_].name for one in alerts if (id_ := one.subject.point_id)
        ] or [""]
        return f"{first} (+ {', '.join(others)})" if others else first

    def action(self, alert: Alert) -> Phrase:
        return action(alert.subject.rule, alert.shown_level, self.workspace.site.actions)

    def results(self, section_ids: list[int] | None = None) -> dict[int, SectionResult]:
        wanted = list(self.briefs) if section_ids is None else section_ids
        if self.reworked is not None:
            return {id_: self._current(self.reworked[id_]) for id_ in wanted}
        with self.workspace.database.reading() as db:
            stored = results.current_details(db, wanted)
        return {id_: self._current(from_json(SectionResult, detail)) for id_, detail in stored.items()}

    def _current(self, result: SectionResult) -> SectionResult:
        """Take from a result what its section's alerts rule out."""
        if self._is_speeding_up(result.id) and not result.speeding_up:
            return result.without_forecasts()
        return replace(result, lining_ready_d=None) if self.lining_is_barred(result.id) else result

    def sections(self, section_ids: list[int] | None = None) -> dict[int, Section]:
        """The readings, as far as the run's clock."""
        with self.workspace.database.reading() as db:
            found = load_sections(db, self.workspace.site, Places(db), section_ids)
        return {section.id: section.until(self.now_d) for section in found if section.first_d <= self.now_d}


def snapshot(workspace: Workspace) -> Snapshot:
    with workspace.database.reading() as db:
        run = results.latest_run(db)
        briefs = {id_: from_json(Brief, row.brief) for id_, row in results.current_briefs(db).items()}
        return Snapshot(
            workspace, Places(db), briefs, load_ledger(db), run.as_of_s if run else None, is_behind(db)
        )


def is_behind(db: Connection) -> bool:
    run = results.latest_run(db)
    imported = last_id(db, tables.imports) > (run.last_import_id if run else 0)
    return imported or last_id(db, tables.audit) > (marks.get(db, marks.EDITS_SEEN) or 0)
