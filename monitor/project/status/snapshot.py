"""The state of the tunnel after the latest run: its results, its open alerts, and the levels they give."""

import math
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.actions import recommended_action
from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident, incidents
from monitor.alerts.lifecycle import Alert, AlertStep, AlertTracker
from monitor.alerts.overdue import is_stale, overdue_points
from monitor.assessment.results import PointSummary, SectionResult, SectionSummary
from monitor.back_analysis.estimates import Interval
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, say
from monitor.project.cycle.announcements import subject_name
from monitor.project.cycle.loading import load_sections
from monitor.project.serialisation import from_json, load_alert_steps, load_alert_tracker
from monitor.project.workspace import Workspace
from monitor.store import checkpoints, results, tables
from monitor.store.database import last_id
from monitor.store.places import Places
from monitor.terms import DAY_S, Level

# The results are out of date after this many intervals without a cycle, and these minutes at least.
# One slow cycle must not look like a service that has stopped.
_MOST_MISSED_CYCLES, _LEAST_OUT_OF_DATE_MINUTES = 3, 10

LINING_UNDER_WARNING = say("The section has an open warning or alarm.")


@dataclass(frozen=True)
class Snapshot:
    """The project as one run left it. Sections' full results and readings are loaded only when asked for."""

    workspace: Workspace
    places: Places
    summaries: dict[int, SectionSummary]  # by the section's id
    tracker: AlertTracker  # the open alerts
    as_of_s: int | None  # None before the first run
    has_unanalysed_changes: bool  # the data or the settings changed after the run
    past_results: dict[int, SectionResult] | None = None  # of an earlier time, in place of the stored ones

    @property
    def now_d(self) -> float:
        """The run's time in days since 1970, or the present before the first run."""
        return (clock.now_s() if self.as_of_s is None else self.as_of_s) / DAY_S

    @property
    def end_of_day_d(self) -> float:
        """The site's first midnight after `now_d`."""
        zone = self.workspace.zone
        next_day = clock.local(self.now_d * DAY_S, zone).date() + timedelta(days=1)
        return clock.day_start_s(next_day, zone) / DAY_S

    @property
    def is_out_of_date(self) -> bool:
        """Whether no cycle has run for so long that the service may have stopped."""
        cycle_minutes = self.workspace.site.schedule.cycle_minutes
        longest_s = 60 * max(_MOST_MISSED_CYCLES * cycle_minutes, _LEAST_OUT_OF_DATE_MINUTES)
        return self.as_of_s is None or clock.now_s() - self.as_of_s > longest_s

    def point_levels(self, section_id: int) -> dict[int, Level]:
        """Return the level of each point of a section: that of the worst alert on it or on the section.

        With no alert it is normal, unless it cannot be judged or is overdue. Then it is unknown.
        """
        summary, alerts = self.summaries[section_id], self.tracker.of_section(section_id)
        overdue = overdue_points(summary, self.now_d, self.workspace.site.thresholds)

        def level(point: PointSummary) -> Level:
            is_overdue = point in overdue
            alert_levels = [
                alert.shown_level
                for alert in alerts
                if alert.subject.point_id in (point.id, None)
                and (alert.subject.rule != "overdue" or is_overdue)
            ]
            is_judged = point.is_judged and not is_overdue
            return max(alert_levels, default=Level.NORMAL if is_judged else Level.UNKNOWN)

        return {point.id: level(point) for point in summary.points}

    def level(self, section_id: int) -> Level:
        """Return a section's level, which is that of its worst point."""
        return max(self.point_levels(section_id).values())

    def worst_point(self, section_id: int, levels: dict[int, Level]) -> PointSummary:
        """Return the worst by `point_levels`, then by its own alerts, then by its share of the limit."""
        alerts = self.tracker.of_section(section_id)

        def severity(point: PointSummary) -> tuple[float, ...]:
            alert_levels = (alert.shown_level for alert in alerts if alert.subject.point_id == point.id)
            limit_share = abs(point.value_mm) / (point.allowable_mm or math.inf)
            return levels[point.id], max(alert_levels, default=0), limit_share, abs(point.value_mm)

        return max(self.summaries[section_id].points, key=severity)

    def final_mm(self, section_id: int, point: PointSummary) -> Interval | None:
        """Return a point's final value, unless its section is speeding up."""
        return None if self._is_speeding_up(section_id) else point.final_mm

    def _is_speeding_up(self, section_id: int) -> bool:
        return self.tracker.level(Subject("acceleration", section_id)) >= Level.WARNING

    def reason_against_lining(self, section_id: int) -> Phrase | None:
        """Return the warning, or the gap in the readings, that rules out any date for the lining."""
        if any(alert.shown_level >= Level.WARNING for alert in self.tracker.of_section(section_id)):
            return LINING_UNDER_WARNING
        return say("Its readings are overdue.") if self.is_overdue(section_id) else None

    def is_overdue(self, section_id: int) -> bool:
        """Return whether any point of a section has not been read in time."""
        summary = self.summaries.get(section_id)
        return bool(summary and overdue_points(summary, self.now_d, self.workspace.site.thresholds))

    def ready_for_lining(self, section_id: int) -> bool:
        """Return whether a section meets the criteria for its lining, and nothing rules that out."""
        return self.summaries[section_id].ready_for_lining and not self.reason_against_lining(section_id)

    @cached_property
    def stale_ids(self) -> list[int]:
        """The sections that the surveys have long gone on without, which are offered for closing."""
        last_read_d = max((summary.last_d for summary in self.summaries.values()), default=0)
        thresholds = self.workspace.site.thresholds
        return [
            id_
            for id_, summary in self.summaries.items()
            if is_stale(summary, self.tracker.of_section(id_), last_read_d, thresholds)
        ]

    def incidents(self) -> list[Incident]:
        """Return every open incident, worst first."""
        return incidents(self.tracker.alerts())

    def needs_action(self, incident: Incident) -> bool:
        """Return whether an incident needs action. At a closed section only an unanswered warning does.

        The section keeps its level either way.
        """
        summary = self.summaries.get(incident.place.section_id or 0)
        if summary and summary.closed:
            return incident.level >= Level.WARNING and not incident.acknowledged_by
        return True

    def action(self, alert: Alert) -> Phrase:
        """Return what to do about an alert."""
        return recommended_action(alert.subject.rule, alert.shown_level, self.workspace.site.actions)

    def where(self, subject: Subject) -> str:
        """Return what an alert is about, in the site's language."""
        return subject_name(subject, self.places, self.workspace.site.language)

    def point_names_text(self, alerts: list[Alert]) -> str:
        """Return the point of the first alert, whose figures are shown, with the others in brackets."""
        names = [self.places.points[id_].name for alert in alerts if (id_ := alert.subject.point_id)]
        first, *others = names or [""]
        return f"{first} (+ {', '.join(others)})" if others else first

    def history(
        self, start_d: float | None = None, end_d: float | None = None, alert_id: int | None = None
    ) -> list[AlertStep]:
        """Load the steps of every alert or of one, over all time or between two times."""
        with self.workspace.database.reading() as db:
            return load_alert_steps(db, start_d, end_d, alert_id)

    def results(self, section_ids: list[int] | None = None) -> dict[int, SectionResult]:
        """Load the results of these sections, or of all, less what their alerts rule out."""
        section_ids = list(self.summaries) if section_ids is None else section_ids
        if self.past_results is not None:
            return {id_: self._restricted_by_alerts(self.past_results[id_]) for id_ in section_ids}
        with self.workspace.database.reading() as db:
            details = results.current_details(db, section_ids)
        return {
            id_: self._restricted_by_alerts(from_json(SectionResult, detail))
            for id_, detail in details.items()
        }

    def _restricted_by_alerts(self, result: SectionResult) -> SectionResult:
        """Return a result without its forecasts, or its lining's date, where the alerts rule them out."""
        if self._is_speeding_up(result.id) and not result.speeding_up:
            return result.without_forecasts()
        reason = self.reason_against_lining(result.id)
        return result.without_lining_date(reason) if reason else result

    def sections(self, section_ids: list[int] | None = None) -> dict[int, Section]:
        """Load the readings of these sections, or of all, as far as `now_d`."""
        with self.workspace.database.reading() as db:
            sections = load_sections(db, self.workspace.site, Places(db), section_ids)
        return {
            section.id: section.until(self.now_d) for section in sections if section.first_d <= self.now_d
        }


def snapshot(workspace: Workspace) -> Snapshot:
    """Load the state that the latest run left."""
    with workspace.database.reading() as db:
        run = results.latest_run(db)
        summaries = {
            id_: from_json(SectionSummary, row.brief) for id_, row in results.current_summaries(db).items()
        }
        return Snapshot(
            workspace,
            Places(db),
            summaries,
            load_alert_tracker(db),
            run.as_of_s if run else None,
            any_unanalysed_changes(db),
        )


def any_unanalysed_changes(db: Connection) -> bool:
    """Return whether there is an import or an edit that no run has analysed yet."""
    run = results.latest_run(db)
    has_new_import = last_id(db, tables.imports) > (run.last_import_id if run else 0)
    return has_new_import or last_id(db, tables.audit) > (
        checkpoints.get(db, checkpoints.LAST_ANALYSED_EDIT) or 0
    )
