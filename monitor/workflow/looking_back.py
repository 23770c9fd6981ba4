"""The analysis of `run` on other clocks. Nothing here is stored or sent."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from threadpoolctl import threadpool_limits

from monitor import clock
from monitor.alerts.ledger import UNRECORDED, Ledger, Step, ledger_after
from monitor.alerts.review import Reviewed, review, review_due
from monitor.assessment.results import Brief, SectionResult, brief
from monitor.assessment.section import Assessor, Options
from monitor.assessment.skill import Trial
from monitor.back_analysis.neighbours import Tunnel
from monitor.errors import InputError
from monitor.measurements.sections import Section
from monitor.store.places import Places
from monitor.terms import DAY_S
from monitor.workflow import Progress, quietly
from monitor.workflow.analysing import analyse_all
from monitor.workflow.loading import load_sections
from monitor.workflow.project import Workspace
from monitor.workflow.records import to_s
from monitor.workflow.snapshot import Snapshot


def load_tunnel(workspace: Workspace) -> tuple[Tunnel, Places]:
    with workspace.database.reading() as db:
        places = Places(db)
        return Tunnel(load_sections(db, workspace.site, places)), places


def backtest(
    workspace: Workspace,
    tunnel: Tunnel,
    days: Sequence[float],
    progress: Progress = quietly,
    only: Sequence[int] | None = None,
) -> list[Trial]:
    assessor, trials = Assessor(Options(workspace.site.thresholds)), []
    with threadpool_limits(1):
        for index, section in enumerate(tunnel.sections):
            made: dict[str, SectionResult] = {}
            for series in section.points if only is None or section.id in only else ():
                for day in days:
                    moment_d = to_s(series.time_d[0] + day) / DAY_S
                    task = tunnel.task(index, moment_d)
                    if (key := task.fingerprint("")) not in made:
                        made[key] = assessor.assess(task)
                    result = next(point for point in made[key].points if point.id == series.id)
                    trials.append(Trial(section.id, series, day, moment_d, result))
            progress("Backtesting sections", index + 1, len(tunnel.sections))
    return trials


def what_if(state: Snapshot, section_id: int, advance_m_d: float | None) -> tuple[Section, SectionResult]:
    """One section as of the latest run, or of now where readings have come since."""
    tunnel, _ = load_tunnel(state.workspace)
    now_d = clock.now_s() / DAY_S if state.behind else state.now_d
    for index, section in enumerate(tunnel.sections):
        if section.id == section_id and section.first_d <= now_d:
            task = tunnel.task(index, now_d)
            return task.section, Assessor(Options(state.workspace.site.thresholds, advance_m_d)).assess(task)
    raise InputError(f"Section {state.places.label(section_id)} has no readings yet.")


def replay(workspace: Workspace, tunnel: Tunnel, progress: Progress = quietly) -> list[Step]:
    """Every level change that a run after each reading would have made."""
    thresholds, moments = workspace.site.thresholds, defaultdict(list)
    for index, section in enumerate(tunnel.sections):
        times_d = {time_d for point in section.points for time_d in point.time_d.tolist()}
        for time_d in times_d | {event.time_d for event in section.events if event.time_d > section.first_d}:
            moments[time_d].append(index)
    assessor, ledger = Assessor(Options(thresholds)), Ledger()
    reviewed: dict[int, Reviewed] = {}
    briefs: dict[int, Brief] = {}
    with threadpool_limits(1):
        for done, now_d in enumerate(sorted(moments), 1):
            for task in (tunnel.task(index, now_d) for index in moments[now_d]):
                section, result = task.section, assessor.assess(task)
                review(ledger, section, result, reviewed.get(section.id), thresholds)
                reviewed[section.id], briefs[section.id] = (
                    Reviewed(result, section.last_reading_id),
                    brief(result),
                )
            for section_id, own in list(briefs.items()):
                review_due(ledger, section_id, own, now_d, thresholds)
                if all(point.interval_d is None for point in own.points):
                    del briefs[section_id]
            progress("Replaying readings", done, len(moments))
    return ledger.steps


def parse_days(given: str) -> list[float]:
    try:
        days = sorted({float(part) for part in given.split(",")})
        if not all(0 <= one <= 36_500 for one in days):
            raise ValueError
    except ValueError:
        raise InputError(f"'{given}' is no list of days. Write it as 3,7,14.") from None
    return [int(one) if one.is_integer() else one for one in days]


def snapshot_at(latest: Snapshot, time_s: int, progress: Progress) -> Snapshot:
    """An earlier moment: the analysis of the readings up to then, and the alerts as they were recorded.

    No cycle may have run at that moment, so what the rules find in the analysis is added.
    """
    time_d, thresholds = time_s / DAY_S, latest.workspace.site.thresholds
    tunnel, places = load_tunnel(latest.workspace)
    tasks = tunnel.tasks(time_d)
    results = {result.id: result for result in analyse_all(tasks, Options(thresholds), progress)}
    briefs = {section_id: brief(result) for section_id, result in results.items()}
    recorded, found = ledger_after(latest.history(end_d=time_d)), Ledger()
    for section in (task.section for task in tasks):
        result = results[section.id]
        review(found, section, result, Reviewed(result, section.last_reading_id), thresholds)
        review_due(found, section.id, briefs[section.id], time_d, thresholds)
    alerts = {alert.subject: alert for alert in recorded.alerts()}
    for alert in found.alerts():
        if alert.subject not in alerts or alert.level > alerts[alert.subject].shown_level:
            alerts[alert.subject] = replace(alert, id=UNRECORDED)
    return Snapshot(
        latest.workspace,
        places,
        briefs,
        Ledger(alerts.values()),
        time_s,
        latest.behind,
        results,
    )
