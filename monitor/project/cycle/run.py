"""One cycle: inbox, analysis, alerts."""

import re
from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from monitor import clock
from monitor.alerts.due import closing_offer, is_stale, review_due
from monitor.alerts.findings import Finding
from monitor.alerts.incidents import incidents
from monitor.alerts.ledger import Alert, Ledger
from monitor.alerts.review import REVISED, Reviewed, review, withdrawals
from monitor.assessment.results import Brief, SectionResult, brief
from monitor.assessment.section import Options
from monitor.back_analysis.neighbours import Task, Tunnel
from monitor.errors import InputError
from monitor.measurements.sections import Section
from monitor.phrases import Phrase, joined, say, term
from monitor.project import Progress, quietly
from monitor.project.configuration.change_log import (
    SettingChange,
    as_last_saved,
    cause_at,
    log_file_edits,
    settings_changes,
)
from monitor.project.configuration.unapplied import unapplied_settings
from monitor.project.cycle.analysis import analyse_all
from monitor.project.cycle.announcements import commit_alerts
from monitor.project.cycle.loading import load_sections
from monitor.project.importing.inbox import take_inbox
from monitor.project.records import from_json, load_ledger, to_json, to_s
from monitor.project.workspace import Workspace
from monitor.resources import product_version
from monitor.settings.site import Site
from monitor.settings.thresholds import Thresholds
from monitor.store import marks, results, tables
from monitor.store.database import last_id
from monitor.store.places import Places
from monitor.terms import DAY_S, Level

CYCLE_WAIT_S = 600


@dataclass(frozen=True)
class CycleSummary:
    """What one cycle did."""

    files: list[Phrase]
    notes: list[Phrase]
    sections: int
    analysed: int
    level_changes: int
    incidents: dict[Level, int]
    stale: int

    def lines(self) -> list[Phrase]:
        """Return what there is to tell of the files, the settings and the analysis."""
        counts = [
            say("{count} {level}", count=count, level=term(level.word))
            for level, count in sorted(self.incidents.items(), reverse=True)
        ]
        done = say(
            "{analysed} of {sections} sections analysed; {changes} level changes. Open incidents: {counts}.",
            analysed=self.analysed,
            sections=self.sections,
            changes=self.level_changes,
            counts=joined(counts) if counts else say("none"),
        )
        offer = [closing_offer(self.stale)] if self.stale else []
        return [*self.files, *self.notes, done, *offer]


def run_cycle(
    workspace: Workspace,
    as_of_s: int | None = None,
    progress: Progress = quietly,
    helper: Executor | None = None,
    patient: bool = False,
) -> CycleSummary:
    with workspace.alone("cycle", CYCLE_WAIT_S):
        workspace = as_last_saved(workspace)
        _check_clock(workspace, as_of_s)
        files = take_inbox(workspace, patient)
        return _analyse_and_alert(workspace, as_of_s, files, progress, helper)


def _check_clock(workspace: Workspace, as_of_s: int | None) -> None:
    if as_of_s is None:
        return
    with workspace.database.reading() as db:
        last = results.latest_run(db)
    if last and as_of_s < last.as_of_s:
        raise InputError(
            say(
                "--as-of {time} is before the last run, at {last}. To look back, use 'backtest' or 'replay'.",
                time=clock.shown(as_of_s, workspace.zone),
                last=clock.shown(last.as_of_s, workspace.zone),
            )
        )


@dataclass(frozen=True)
class Judgement:
    """What the analysis and the rules make of the readings. Nothing of it is stored yet."""

    site: Site
    now_s: int
    sections: list[Section]
    tasks: list[Task]
    briefs: dict[int, Brief]
    rows: list[dict[str, Any]]  # the new results
    outdated_ids: list[int]  # sections whose stored results no longer hold
    findings: list[Finding]
    changes: list[SettingChange]
    last_import_id: int
    last_edit_id: int

    def apply_to(self, ledger: Ledger) -> int:
        """Bring a ledger's alerts into line. Return how many sections are stale."""
        now_d, sections = self.now_s / DAY_S, [task.section for task in self.tasks]
        former = _of_former_recipients(ledger, self.site)
        ledger.observe(*self.findings, *withdrawals(former, now_d, None, revised=False))
        return _review_due(ledger, sections, self.briefs, self.changes, now_d, self.site.thresholds)


def judge(
    workspace: Workspace,
    as_of_s: int | None = None,
    progress: Progress = quietly,
    helper: Executor | None = None,
) -> Judgement:
    """Analyse the sections that have changed, and apply the rules to them. This only reads."""
    site, thresholds = workspace.site, workspace.site.thresholds
    with workspace.database.reading() as db:
        sections = load_sections(db, site, places := Places(db))
        stored, last_import_id = results.current_briefs(db), last_id(db, tables.imports)
        edits, changes, ledger = last_id(db, tables.audit), settings_changes(db, site), load_ledger(db)
    # A clock that has been set back must not hide readings, and clear their alerts.
    now_s = max([clock.now_s(), *(to_s(one.last_d) for one in sections)]) if as_of_s is None else as_of_s
    now_d, salt = now_s / DAY_S, product_version() + thresholds.model_dump_json()
    tasks = Tunnel(sections).tasks(now_d)
    prints = {task.section.id: task.fingerprint(salt) for task in tasks}
    kept = {id_ for id_, row in stored.items() if row.fingerprint == prints.get(id_)}
    changed = [task for task in tasks if task.section.id not in kept]
    with workspace.database.reading() as db:
        earlier = results.current_details(db, [id_ for id_ in stored if id_ in prints and id_ not in kept])

    # The rules run outside the transaction, which then keeps others waiting for less long.
    briefs, rows, findings = {id_: from_json(Brief, stored[id_].brief) for id_ in kept}, [], []
    for task, result in zip(
        changed, analyse_all(changed, Options(thresholds), progress, helper), strict=True
    ):
        before = None
        if result.id in earlier:
            was = from_json(SectionResult, earlier[result.id])
            before = Reviewed(was, stored[result.id].last_reading_id, cause_at(task.section, changes))
        findings += review(task.section, result, thresholds, now_d, before, ledger.of_section(result.id))
        briefs[result.id] = brief(result)
        rows.append(_row(task, result, prints[result.id]))
    for section_id in stored.keys() - prints.keys():
        # A merge shows no reading to be wrong, so an alarm still awaits its acknowledgement.
        into = places.present_section(section_id)
        merged = (
            say("Its readings were merged into {section}.", section=into.name)
            if into.id != section_id
            else None
        )
        findings += withdrawals(ledger.of_section(section_id), now_d, merged or REVISED, revised=not merged)
    outdated_ids = list(stored.keys() - kept)
    return Judgement(
        site, now_s, sections, tasks, briefs, rows, outdated_ids, findings, changes, last_import_id, edits
    )


def _analyse_and_alert(
    workspace: Workspace,
    as_of_s: int | None,
    files: list[Phrase],
    progress: Progress,
    helper: Executor | None,
) -> CycleSummary:
    site, found = workspace.site, judge(workspace, as_of_s, progress, helper)
    sections, tasks, rows, changes, edits = (
        found.sections,
        found.tasks,
        found.rows,
        found.changes,
        found.last_edit_id,
    )
    with workspace.database.writing() as db:
        others_edited = last_id(db, tables.audit) > edits
        log_file_edits(db, workspace)
        run = {"time_s": clock.now_s(), "as_of_s": found.now_s, "version": product_version()}
        run_id = results.add_run(db, site.without_secrets(), last_import_id=found.last_import_id, **run)
        results.replace_results(db, run_id, found.outdated_ids, rows)
        marks.put(db, marks.EDITS_SEEN, edits if others_edited else last_id(db, tables.audit))
        ledger = load_ledger(db)  # with the responses that came meanwhile
        stale = found.apply_to(ledger)
        commit_alerts(db, site, ledger, found.now_s / DAY_S)
    notes = [say("Logged: {change}.", change=change.told) for change in changes]
    notes += unapplied_settings(site, sections)
    levels = Counter(incident.level for incident in incidents(ledger.alerts()))
    return CycleSummary(files, notes, len(tasks), len(rows), len(ledger.steps), levels, stale)


def _of_former_recipients(ledger: Ledger, site: Site) -> list[Alert]:
    """Return the `delivery` alerts of those whom site.toml no longer names."""
    names = {recipient.name for recipient in site.recipients}
    return [
        one
        for one in ledger.of_section(None)
        if one.subject.rule == "delivery" and one.subject.file_name not in names
    ]


def _review_due(
    ledger: Ledger,
    sections: list[Section],
    briefs: dict[int, Brief],
    changes: list[SettingChange],
    now_d: float,
    thresholds: Thresholds,
) -> int:
    """Apply the `overdue` rule to every section. Return how many are stale."""
    latest_d, stale = max((section.last_d for section in sections), default=now_d), 0
    intervals = [change for change in changes if re.search("interval|overdue|stale", change.path[-1])]
    for section in sections:
        own, alerts = briefs[section.id], ledger.of_section(section.id)
        finding, cause = (
            review_due(section.id, own, alerts, now_d, latest_d, thresholds),
            cause_at(section, intervals),
        )
        ledger.observe(finding.caused_by(cause, now_d) if cause else finding)
        stale += is_stale(own, alerts, latest_d, thresholds)
    return stale


def _row(task: Task, result: SectionResult, fingerprint: str) -> dict[str, Any]:
    return {
        "section_id": result.id,
        "fingerprint": fingerprint,
        "last_reading_id": task.section.last_reading_id,
        "brief": to_json(brief(result)),
        "detail": to_json(result),
    }
