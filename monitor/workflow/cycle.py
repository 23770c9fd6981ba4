"""One cycle: inbox, analysis, alerts."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from monitor import clock
from monitor.alerts.findings import History
from monitor.alerts.review import Reviewed, histories, review, review_due, withdraw
from monitor.assessment.results import Brief, SectionResult, brief
from monitor.assessment.section import Options
from monitor.back_analysis.neighbours import Task, Tunnel
from monitor.errors import InputError
from monitor.resources import product_version
from monitor.store import marks, results, tables
from monitor.store.database import last_id
from monitor.store.places import Places
from monitor.terms import DAY_S, Level
from monitor.workflow import Progress, quietly
from monitor.workflow.analysing import analyse_all
from monitor.workflow.announcing import commit_alerts
from monitor.workflow.inbox import take_inbox
from monitor.workflow.loading import load_sections, unapplied_settings
from monitor.workflow.project import Workspace
from monitor.workflow.records import from_json, load_ledger, to_json

CYCLE_WAIT_S = 600


@dataclass(frozen=True)
class CycleSummary:
    files: list[str]
    notes: list[str]
    sections: int
    analysed: int
    level_changes: int
    open_alerts: dict[Level, int]

    def __str__(self) -> str:
        counts = ", ".join(
            f"{count} {level.word}" for level, count in sorted(self.open_alerts.items(), reverse=True)
        )
        done = f"{self.analysed} of {self.sections} sections analysed; {self.level_changes} level changes."
        return "\n".join([*self.files, *self.notes, f"{done} Open alerts: {counts or 'none'}."])


def run_cycle(
    workspace: Workspace,
    as_of_s: int | None = None,
    progress: Progress = quietly,
    helper: Executor | None = None,
    patient: bool = False,
) -> CycleSummary:
    with workspace.alone("cycle", CYCLE_WAIT_S):
        _check_clock(workspace, as_of_s)
        files = take_inbox(workspace, patient)
        return _analyse_and_alert(
            workspace, clock.now_s() if as_of_s is None else as_of_s, files, progress, helper
        )


def _check_clock(workspace: Workspace, as_of_s: int | None) -> None:
    if as_of_s is None:
        return
    with workspace.database.reading() as db:
        last = results.latest_run(db)
    if last and as_of_s < last.as_of_s:
        raise InputError(
            f"--as-of {clock.shown(as_of_s, workspace.zone)} is before the last run, at "
            f"{clock.shown(last.as_of_s, workspace.zone)}. To look back, use 'backtest' or 'replay'."
        )


def _analyse_and_alert(
    workspace: Workspace, now_s: int, files: list[str], progress: Progress, helper: Executor | None
) -> CycleSummary:
    site, now_d = workspace.site, now_s / DAY_S
    with workspace.database.reading() as db:
        sections = load_sections(db, site, Places(db))
        stored, last_import_id = results.current_briefs(db), last_id(db, tables.imports)
        edits = last_id(db, tables.audit)
    salt = product_version() + site.thresholds.model_dump_json()
    tasks = Tunnel(sections).tasks(now_d)
    prints = {task.section.id: task.fingerprint(salt) for task in tasks}
    changed = [
        t
        for t in tasks
        if t.section.id not in stored or stored[t.section.id].fingerprint != prints[t.section.id]
    ]
    eventful: dict[int, list[History]] = {}

    def apply_rules() -> None:
        """To new sections, outside the transaction, which then keeps others waiting for less long."""
        for section in (task.section for task in changed if task.section.id not in stored):
            eventful[section.id] = [one for one in histories(section, site.thresholds) if one.level.any()]

    fresh = analyse_all(changed, Options(site.thresholds), progress, helper, apply_rules)

    with workspace.database.writing() as db:
        run = {
            "time_s": clock.now_s(),
            "as_of_s": now_s,
            "version": product_version(),
            "last_import_id": last_import_id,
        }
        run_id = results.add_run(db, site.without_secrets(), **run)
        ledger, earlier = load_ledger(db), results.current_details(db, [result.id for result in fresh])
        for task, result in zip(changed, fresh, strict=True):
            before = None
            if result.id in earlier:
                before = Reviewed(
                    from_json(SectionResult, earlier[result.id]), stored[result.id].last_reading_id
                )
            review(ledger, task.section, result, before, site.thresholds, eventful.pop(result.id, None))
        gone = [section_id for section_id in stored if section_id not in prints]
        for section_id in gone:
            withdraw(ledger, section_id, now_d, keep=set())
        briefs = {result.id: brief(result) for result in fresh}
        for section_id in prints:
            section_brief = briefs.get(section_id) or from_json(Brief, stored[section_id].brief)
            review_due(ledger, section_id, section_brief, now_d, site.thresholds)
        rows = [_row(task, result, prints[result.id]) for task, result in zip(changed, fresh, strict=True)]
        results.replace_results(db, run_id, [*briefs, *gone], rows)
        marks.put(db, marks.EDITS_SEEN, edits)
        commit_alerts(db, site, ledger, now_d)
    levels = [alert.shown_level for alert in ledger.alerts()]
    counts = {level: levels.count(level) for level in set(levels)}
    return CycleSummary(
        files, unapplied_settings(site, sections), len(tasks), len(fresh), len(ledger.steps), counts
    )


def _row(task: Task, result: SectionResult, fingerprint: str) -> dict[str, Any]:
    return {
        "section_id": result.id,
        "fingerprint": fingerprint,
        "last_reading_id": task.section.last_reading_id,
        "brief": to_json(brief(result)),
        "detail": to_json(result),
    }
