"""Analyse the sections that have changed, and apply the rules to them. Nothing here writes.

A cycle stores the outcome. The preview of new settings compares two outcomes, and stores neither.
"""

import re
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

from monitor import clock
from monitor.alerts.findings import Finding
from monitor.alerts.lifecycle import AlertTracker
from monitor.alerts.overdue import is_stale, overdue_finding
from monitor.alerts.review import READING_REVISED, PreviousReview, clearing_findings, review_section
from monitor.alerts.rules import RULES
from monitor.alerts.rules.operational import DELIVERY
from monitor.assessment.results import SectionResult, SectionSummary, summarise_section
from monitor.assessment.section import AssessmentOptions
from monitor.back_analysis.neighbours import AnalysisTask, SectionSequence
from monitor.measurements.sections import Section
from monitor.phrases import say
from monitor.project import Progress, ignore_progress
from monitor.project.configuration.change_log import (
    SettingChange,
    changes_since_last_run,
    describe_changes_at,
)
from monitor.project.cycle.analysis import analyse_all
from monitor.project.cycle.loading import load_sections
from monitor.project.serialisation import from_json, load_alert_tracker, to_json, to_seconds
from monitor.project.workspace import Workspace
from monitor.resources import product_version
from monitor.settings.site import Site
from monitor.store import results, tables
from monitor.store.database import last_id
from monitor.store.places import Places
from monitor.terms import DAY_S

# The keys of site.toml that the `overdue` rule reads.
_OVERDUE_SETTINGS = re.compile("interval|overdue|stale")


@dataclass(frozen=True)
class CycleOutcome:
    """What the analysis and the rules make of the readings. Nothing of it is stored yet."""

    site: Site
    now_s: int
    sections: list[Section]  # with all their readings, even those after `now_s`
    tasks: list[AnalysisTask]  # each section as it was known at `now_s`
    summaries: dict[int, SectionSummary]  # by the section's id, new or reused
    new_results: list[results.ResultRow]
    outdated_section_ids: list[int]  # their stored results no longer hold
    findings: list[Finding]
    setting_changes: list[SettingChange]  # since the last run
    last_import_id: int  # the last import and the last entry of the audit log that it has seen
    last_edit_id: int

    def apply_to(self, tracker: AlertTracker) -> int:
        """Bring a tracker's alerts into line with this outcome. Return how many sections are stale."""
        now_d, recipients = self.now_s / DAY_S, {recipient.name for recipient in self.site.recipients}
        of_removed_recipients = [
            alert
            for alert in tracker.of_section(None)
            if alert.subject.rule == DELIVERY.name and alert.subject.source_name not in recipients
        ]
        tracker.observe(*self.findings)
        tracker.observe(*clearing_findings(of_removed_recipients, now_d, None, is_revised=False))
        return self._apply_overdue_rule(tracker, now_d)

    def _apply_overdue_rule(self, tracker: AlertTracker, now_d: float) -> int:
        """Apply `overdue`, which needs the other rules' alerts, to every section. Count the stale ones."""
        sections, thresholds = [task.section for task in self.tasks], self.site.thresholds
        latest_d = max((section.last_d for section in sections), default=now_d)
        changes = [change for change in self.setting_changes if _OVERDUE_SETTINGS.search(change.path[-1])]
        stale_count = 0
        for section in sections:
            section_summary, alerts = self.summaries[section.id], tracker.of_section(section.id)
            finding = overdue_finding(section.id, section_summary, alerts, now_d, latest_d, thresholds)
            cause = describe_changes_at(section, changes)
            tracker.observe(finding.caused_by(cause, now_d) if cause else finding)
            stale_count += is_stale(section_summary, alerts, latest_d, thresholds)
        return stale_count


def evaluate_sections(
    workspace: Workspace,
    as_of_s: int | None = None,
    progress: Progress = ignore_progress,
    worker: Executor | None = None,
) -> CycleOutcome:
    """Analyse the sections that have changed, and apply the rules to them, now or as of a given time.

    The work is done outside any transaction, so that it keeps no import or acknowledgement waiting.
    """
    site, thresholds = workspace.site, workspace.site.thresholds
    with workspace.database.reading() as db:
        places = Places(db)
        sections, stored = load_sections(db, site, places), results.current_summaries(db)
        last_import_id, last_edit_id = last_id(db, tables.imports), last_id(db, tables.audit)
        setting_changes, tracker = changes_since_last_run(db, site), load_alert_tracker(db)
    now_s = _present_s(sections) if as_of_s is None else as_of_s
    now_d = now_s / DAY_S
    tasks = SectionSequence(sections).all_tasks(now_d)

    # A new version, threshold or rule must reach every section, and not only those with new readings.
    salt = product_version() + thresholds.model_dump_json() + " ".join(RULES)
    fingerprints = {task.section.id: task.fingerprint(salt) for task in tasks}
    reused_ids = {id_ for id_, row in stored.items() if row.fingerprint == fingerprints.get(id_)}
    changed_tasks = [task for task in tasks if task.section.id not in reused_ids]
    with workspace.database.reading() as db:
        previous_details = results.current_details(
            db, list((stored.keys() & fingerprints.keys()) - reused_ids)
        )

    summaries = {id_: from_json(SectionSummary, stored[id_].brief) for id_ in reused_ids}
    new_results, findings = [], []
    analysed = analyse_all(changed_tasks, AssessmentOptions(thresholds), progress, worker)
    for task, result in zip(changed_tasks, analysed, strict=True):
        section, previous = task.section, None
        if section.id in previous_details:
            previous = PreviousReview(
                from_json(SectionResult, previous_details[section.id]),
                stored[section.id].last_reading_id,
                describe_changes_at(section, setting_changes),
            )
        findings += review_section(
            section, result, thresholds, now_d, previous, tracker.of_section(section.id)
        )
        summaries[section.id] = summarise_section(result)
        new_results.append(
            results.ResultRow(
                section_id=section.id,
                fingerprint=fingerprints[section.id],
                last_reading_id=section.last_reading_id,
                brief=to_json(summaries[section.id]),
                detail=to_json(result),
            )
        )
    for section_id in stored.keys() - fingerprints.keys():
        findings += _clear_emptied_section(section_id, tracker, places, now_d)
    return CycleOutcome(
        site=site,
        now_s=now_s,
        sections=sections,
        tasks=tasks,
        summaries=summaries,
        new_results=new_results,
        outdated_section_ids=list(stored.keys() - reused_ids),
        findings=findings,
        setting_changes=setting_changes,
        last_import_id=last_import_id,
        last_edit_id=last_edit_id,
    )


def _present_s(sections: list[Section]) -> int:
    """Return the clock's time, or the last reading's if that is later.

    A clock that has been set back must not hide readings, and so clear their alerts.
    """
    return max([clock.now_s(), *(to_seconds(section.last_d) for section in sections)])


def _clear_emptied_section(
    section_id: int, tracker: AlertTracker, places: Places, now_d: float
) -> Iterator[Finding]:
    """Return the findings that clear a section whose readings were all excluded, or merged into another."""
    alerts, successor = tracker.of_section(section_id), places.present_section(section_id)
    if successor.id == section_id:
        return clearing_findings(alerts, now_d, READING_REVISED, is_revised=True)
    # A merge shows no reading to be wrong, so an alarm still awaits its acknowledgement.
    cause = say("Its readings were merged into {section}.", section=successor.name)
    return clearing_findings(alerts, now_d, cause, is_revised=False)
