"""The analysis of `run` on other clocks. Nothing here is stored or sent."""

from collections.abc import Sequence
from dataclasses import replace

from threadpoolctl import threadpool_limits

from monitor import clock
from monitor.alerts.due import review_due
from monitor.alerts.ledger import UNRECORDED, Ledger, ledger_after
from monitor.alerts.review import Reviewed, review
from monitor.assessment.results import SectionResult, brief
from monitor.assessment.section import Assessor, Options
from monitor.assessment.skill import Trial
from monitor.back_analysis.neighbours import Tunnel
from monitor.errors import InputError
from monitor.measurements.sections import Section
from monitor.phrases import say
from monitor.project import Progress, quietly
from monitor.project.analysing import analyse_all
from monitor.project.loading import load_sections
from monitor.project.records import to_s
from monitor.project.snapshot import Snapshot
from monitor.project.workspace import Workspace
from monitor.store.places import Places
from monitor.terms import DAY_S, Level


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
            progress(say("Backtesting sections"), index + 1, len(tunnel.sections))
    return trials


def what_if(state: Snapshot, section_id: int, advance_m_d: float | None) -> tuple[Section, SectionResult]:
    """One section as of the latest run, or of now where readings have come since."""
    tunnel, _ = load_tunnel(state.workspace)
    now_d = clock.now_s() / DAY_S if state.behind else state.now_d
    for index, section in enumerate(tunnel.sections):
        if section.id == section_id and section.first_d <= now_d:
            task = tunnel.task(index, now_d)
            thresholds = state.workspace.site.thresholds
            result = Assessor(Options(thresholds, advance_m_d)).assess(task)
            # No run may have seen these readings or settings yet.
            found = review(
                task.section, result, thresholds, now_d, Reviewed(result, task.section.last_reading_id)
            )
            warned = state.lining_is_barred(section_id) or any(one.level >= Level.WARNING for one in found)
            return task.section, replace(result, lining_ready_d=None) if warned else result
    raise InputError(say("Section {name} has no readings yet.", name=state.places.label(section_id)))


def parse_days(given: str) -> list[float]:
    try:
        days = sorted({float(part) for part in given.split(",")})
        if not all(0 <= one <= 36_500 for one in days):
            raise ValueError
    except ValueError:
        raise InputError(say("'{text}' is no list of days. Write it as 3,7,14.", text=given)) from None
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
    steps = latest.history()
    withdrawn = {step.alert.id for step in steps if step.name == "withdrawn"}  # their readings were wrong
    recorded = ledger_after(
        step for step in steps if step.time_d <= time_d and step.alert.id not in withdrawn
    )
    found = Ledger()
    latest_d = max((one.last_d for one in briefs.values()), default=time_d)
    for section in (task.section for task in tasks):
        result = results[section.id]
        found.observe(*review(section, result, thresholds, time_d, Reviewed(result, section.last_reading_id)))
        found.observe(
            review_due(
                section.id, briefs[section.id], found.of_section(section.id), time_d, latest_d, thresholds
            )
        )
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
