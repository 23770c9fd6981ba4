"""One cycle: take the inbox, analyse, and store the results, the alerts and their messages."""

from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass

from monitor import clock
from monitor.alerts.incidents import incidents
from monitor.alerts.overdue import closing_offer
from monitor.errors import InputError
from monitor.phrases import Phrase, joined, say, term
from monitor.project import Progress, ignore_progress
from monitor.project.configuration.change_log import log_file_edits, with_latest_settings
from monitor.project.configuration.unmatched import unmatched_setting_warnings
from monitor.project.cycle.announcements import commit_alerts
from monitor.project.cycle.evaluation import CycleOutcome, evaluate_sections
from monitor.project.importing.inbox import import_inbox
from monitor.project.serialisation import load_alert_tracker
from monitor.project.workspace import Workspace
from monitor.resources import product_version
from monitor.store import checkpoints, results, tables
from monitor.store.database import last_id
from monitor.terms import DAY_S, Level

CYCLE_WAIT_S = 600  # how long to wait for a cycle that another process is running


@dataclass(frozen=True)
class CycleSummary:
    """What one cycle did."""

    files: list[Phrase]  # what became of the files in the inbox
    notes: list[Phrase]  # on settings that have changed, or that apply to nothing
    section_count: int
    analysed: int  # how many sections had changed
    level_changes: int
    incident_counts: dict[Level, int]
    stale_count: int

    def lines(self) -> list[Phrase]:
        """Return what there is to tell of the files, the settings and the analysis."""
        counts = [
            say("{count} {level}", count=count, level=term(level.word))
            for level, count in sorted(self.incident_counts.items(), reverse=True)
        ]
        totals = say(
            "{analysed} of {sections} sections analysed; {changes} level changes. Open incidents: {counts}.",
            analysed=self.analysed,
            sections=self.section_count,
            changes=self.level_changes,
            counts=joined(counts) if counts else say("none"),
        )
        offer = [closing_offer(self.stale_count)] if self.stale_count else []
        return [*self.files, *self.notes, totals, *offer]


def run_cycle(
    workspace: Workspace,
    as_of_s: int | None = None,
    progress: Progress = ignore_progress,
    worker: Executor | None = None,
    will_run_again: bool = False,
) -> CycleSummary:
    """Run one cycle, now or as of a given time. Messages are queued, and `service.delivery` sends them.

    `worker` shares the analysis. With `will_run_again`, a file in the inbox that cannot be read is left for
    the next cycle, in case it is still being written.
    """
    with workspace.job_lock("cycle", CYCLE_WAIT_S):
        workspace = with_latest_settings(workspace)
        if as_of_s is not None:
            _refuse_time_before_last_run(workspace, as_of_s)
        files = import_inbox(workspace, will_run_again)
        return _store(workspace, evaluate_sections(workspace, as_of_s, progress, worker), files)


def _refuse_time_before_last_run(workspace: Workspace, as_of_s: int) -> None:
    with workspace.database.reading() as db:
        last_run = results.latest_run(db)
    if last_run and as_of_s < last_run.as_of_s:
        raise InputError(
            say(
                "--as-of {time} is before the last run, at {last}. To look back, use 'backtest' or 'replay'.",
                time=clock.minute_text(as_of_s, workspace.zone),
                last=clock.minute_text(last_run.as_of_s, workspace.zone),
            )
        )


def _store(workspace: Workspace, outcome: CycleOutcome, files: list[Phrase]) -> CycleSummary:
    """Store the run, its results, its alerts and their messages in one transaction, and sum them up."""
    site = workspace.site
    with workspace.database.writing() as db:
        edited_meanwhile = last_id(db, tables.audit) > outcome.last_edit_id
        log_file_edits(db, workspace)
        run_id = results.add_run(
            db,
            site.json_without_secrets(),
            last_import_id=outcome.last_import_id,
            time_s=clock.now_s(),
            as_of_s=outcome.now_s,
            version=product_version(),
        )
        results.replace_results(db, run_id, outcome.outdated_section_ids, outcome.new_results)
        # The entries just logged need no further cycle, but an edit made during the analysis does.
        checkpoints.put(
            db,
            checkpoints.LAST_ANALYSED_EDIT,
            outcome.last_edit_id if edited_meanwhile else last_id(db, tables.audit),
        )
        tracker = load_alert_tracker(db)  # again, with any acknowledgement that came during the analysis
        stale_count = outcome.apply_to(tracker)
        commit_alerts(db, site, tracker, outcome.now_s / DAY_S)
    logged = [say("Logged: {change}.", change=change.description) for change in outcome.setting_changes]
    return CycleSummary(
        files=files,
        notes=[*logged, *unmatched_setting_warnings(site, outcome.sections)],
        section_count=len(outcome.tasks),
        analysed=len(outcome.new_results),
        level_changes=len(tracker.steps),
        incident_counts=Counter(incident.level for incident in incidents(tracker.alerts())),
        stale_count=stale_count,
    )
