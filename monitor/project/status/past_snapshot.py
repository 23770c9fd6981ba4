"""The state of the tunnel at an earlier moment, for the report of a past period. Nothing is stored."""

from dataclasses import replace

from monitor.alerts.lifecycle import UNRECORDED_ALERT_ID, AlertTracker, tracker_after_steps
from monitor.alerts.overdue import overdue_finding
from monitor.alerts.review import PreviousReview, review_section
from monitor.assessment.results import SectionResult, SectionSummary, summarise_section
from monitor.assessment.section import AssessmentOptions
from monitor.measurements.sections import Section
from monitor.project import Progress
from monitor.project.cycle.analysis import analyse_all
from monitor.project.cycle.loading import load_tunnel
from monitor.project.status.snapshot import Snapshot
from monitor.settings.thresholds import Thresholds
from monitor.terms import DAY_S


def snapshot_at(latest: Snapshot, time_s: int, progress: Progress) -> Snapshot:
    """Return the analysis of the readings up to an earlier time, with the alerts that were open then.

    No cycle may have run at that time, so what the rules find in the analysis is added to those alerts.
    """
    time_d, thresholds = time_s / DAY_S, latest.workspace.site.thresholds
    tunnel, places = load_tunnel(latest.workspace)
    tasks = tunnel.all_tasks(time_d)
    results = {result.id: result for result in analyse_all(tasks, AssessmentOptions(thresholds), progress)}
    summaries = {section_id: summarise_section(result) for section_id, result in results.items()}
    alerts = {alert.subject: alert for alert in _recorded_ledger(latest, time_d).alerts()}
    for alert in _apply_rules(
        [task.section for task in tasks], results, summaries, time_d, thresholds
    ).alerts():
        if alert.subject not in alerts or alert.level > alerts[alert.subject].shown_level:
            alerts[alert.subject] = replace(alert, id=UNRECORDED_ALERT_ID)
    return Snapshot(
        latest.workspace,
        places,
        summaries,
        AlertTracker(alerts.values()),
        time_s,
        latest.has_unanalysed_changes,
        results,
    )


def _recorded_ledger(latest: Snapshot, time_d: float) -> AlertTracker:
    """Return the alerts that were open at a time, but not those since withdrawn for a wrong reading."""
    steps = latest.history()
    withdrawn_ids = {step.alert.id for step in steps if step.name == "withdrawn"}
    return tracker_after_steps(
        step for step in steps if step.time_d <= time_d and step.alert.id not in withdrawn_ids
    )


def _apply_rules(
    sections: list[Section],
    results: dict[int, SectionResult],
    summaries: dict[int, SectionSummary],
    time_d: float,
    thresholds: Thresholds,
) -> AlertTracker:
    """Return the alerts that a first cycle would have raised at a time."""
    tracker = AlertTracker()
    last_read_d = max((section.last_d for section in summaries.values()), default=time_d)
    for section in sections:
        result = results[section.id]
        tracker.observe(
            *review_section(
                section, result, thresholds, time_d, PreviousReview(result, section.last_reading_id)
            )
        )
        alerts = tracker.of_section(section.id)
        tracker.observe(
            overdue_finding(section.id, summaries[section.id], alerts, time_d, last_read_d, thresholds)
        )
    return tracker
