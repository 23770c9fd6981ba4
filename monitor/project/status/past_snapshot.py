"""The state of the tunnel at an earlier moment, for the report of a past period. Nothing is stored."""

from dataclasses import replace

from monitor.alerts.due import review_due
from monitor.alerts.ledger import UNRECORDED, Ledger, ledger_after
from monitor.alerts.review import Reviewed, review
from monitor.assessment.results import brief
from monitor.assessment.section import Options
from monitor.project import Progress
from monitor.project.cycle.analysis import analyse_all
from monitor.project.cycle.loading import load_tunnel
from monitor.project.status.snapshot import Snapshot
from monitor.terms import DAY_S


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
