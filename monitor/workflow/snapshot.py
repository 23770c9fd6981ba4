"""The state of the tunnel after the latest run."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.actions import action
from monitor.alerts.due import late_points
from monitor.alerts.findings import Subject
from monitor.alerts.ledger import Alert, Ledger, Step
from monitor.assessment.results import Brief, PointBrief, SectionResult
from monitor.measurements.sections import Section
from monitor.phrases import Phrase
from monitor.store import marks, results, tables
from monitor.store.database import last_id
from monitor.store.places import Places
from monitor.terms import DAY_S, Level
from monitor.workflow.announcing import where
from monitor.workflow.loading import load_sections
from monitor.workflow.project import Workspace
from monitor.workflow.records import from_json, load_ledger, load_steps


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
    def stale(self) -> bool:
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
            judged = point.allowable_mm is not None and point.has_forecast and point not in late
            return max(own, default=Level.NORMAL if judged else Level.UNKNOWN)

        return {point.id: level(point) for point in brief.points}

    def level(self, section_id: int) -> Level:
        return max(self.point_levels(section_id).values())

    def ready_for_lining(self, section_id: int) -> bool:
        """Never under a warning, or on stale readings."""
        blocking = any(
            a.shown_level >= Level.WARNING or a.subject.rule == "overdue"
            for a in self.ledger.of_section(section_id)
        )
        return self.briefs[section_id].ready_for_lining and not blocking

    def alerts(self) -> list[Alert]:
        """Worst first, and within a level those that nobody has acknowledged."""
        return sorted(
            self.ledger.alerts(),
            key=lambda a: (
                -a.shown_level,
                bool(a.acknowledged_by),
                a.subject.rule == "overdue",
                -a.changed_d,
                a.id,
            ),
        )

    def where(self, alert: Alert) -> str:
        return where(alert.subject, self.places)

    def action(self, alert: Alert) -> Phrase:
        return action(alert.subject.rule, alert.shown_level, self.workspace.site.actions)

    def results(self, section_ids: list[int] | None = None) -> dict[int, SectionResult]:
        if self.reworked is not None:
            return {id_: self.reworked[id_] for id_ in (self.briefs if section_ids is None else section_ids)}
        with self.workspace.database.reading() as db:
            stored = results.current_details(db, list(self.briefs) if section_ids is None else section_ids)
        return {
            section_id: self._current(from_json(SectionResult, detail))
            for section_id, detail in stored.items()
        }

    def _current(self, result: SectionResult) -> SectionResult:
        """Release 0.1 stored forecasts for a section that speeds up, and only its alert says so."""
        alerted = self.ledger.level(Subject("acceleration", result.id)) >= Level.WARNING
        return result.without_forecasts() if alerted and not result.speeding_up else result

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
