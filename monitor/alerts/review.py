"""Apply every rule to a section whose result is new."""

from dataclasses import dataclass

import numpy as np

from monitor.alerts import due, measured, outlook, surprises
from monitor.alerts.acceleration import acceleration
from monitor.alerts.findings import Finding, History, Subject
from monitor.alerts.ground import ground_findings
from monitor.alerts.ledger import Ledger
from monitor.alerts.measured import Watched
from monitor.assessment.limits import allowable_mm
from monitor.assessment.results import Brief, SectionResult
from monitor.assessment.section import LEAST_READINGS
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


@dataclass(frozen=True)
class Reviewed:
    """How far the rules had got with a section."""

    result: SectionResult
    last_reading_id: int


def histories(section: Section, thresholds: Thresholds) -> list[History]:
    """The rules that need only the readings."""
    dug, found = excavation(section), list[History | None]()
    for series in section.points:
        watched = Watched(section, dug, series, allowable_mm(series, section), thresholds)
        found += [
            rule(watched)
            for rule in (measured.displacement, measured.rate, measured.jump, surprises.reactivation)
        ]
    return [*filter(None, found), acceleration(section, thresholds)]


def review(
    ledger: Ledger,
    section: Section,
    result: SectionResult,
    before: Reviewed | None,
    thresholds: Thresholds,
    eventful: list[History] | None = None,
) -> None:
    """`eventful` are the histories that ever leave normal. They suffice where no alert is open."""
    if eventful is None or ledger.of_section(section.id):
        eventful = histories(section, thresholds)
    dug, judged = excavation(section), {Subject("overdue", section.id), *(one.subject for one in eventful)}
    earlier = {point.id: point for point in before.result.points} if before else {}
    findings: list[Finding | None] = []
    progress: dict[int | None, tuple[np.ndarray, float]] = {}  # by point: the unseen times, and the last seen
    for series, point in zip(section.points, result.points, strict=True):
        watched, was = Watched(section, dug, series, point.allowable_mm, thresholds), earlier.get(series.id)
        reached_d = was.last_d if was else -np.inf
        unseen = (series.time_d > reached_d) | (series.reading_id > (before.last_reading_id if before else 0))
        progress[series.id] = series.time_d[unseen], reached_d
        forecast = watched.subject("forecast")
        findings += [
            outlook.forecast(forecast, point, result.speeding_up, ledger.level(forecast), thresholds),
            surprises.neighbours(watched, point, ledger.level(watched.subject("neighbours"))),
            surprises.band(watched, was) if was else None,
        ]
        if point.readings >= LEAST_READINGS:
            judged.add(forecast)  # a failed fit is no reason to stand down
        if was and (was.last_d, was.value_mm) == (point.last_d, point.value_mm):
            judged.add(watched.subject("band"))  # the reading that it judged is still the latest
    all_unseen_d = np.concatenate([unseen_d for unseen_d, _ in progress.values()])
    progress[None] = all_unseen_d, before.result.last_d if before else -np.inf
    for history in eventful:
        _follow(ledger, history, *progress[history.subject.point_id])
    findings += ground_findings(section, result.inference, ledger, thresholds) if result.inference else ()
    for finding in filter(None, findings):
        ledger.observe(finding)
        judged.add(finding.subject)
    withdraw(ledger, section.id, section.last_d, keep=judged)


def _follow(ledger: Ledger, history: History, unseen_d: np.ndarray, reached_d: float) -> None:
    """Step through the unseen readings, so that a crossing inside a batch is kept, and end on the last."""
    if history.level.any() or ledger.get(history.subject):
        level = int(ledger.level(history.subject))
        for index in np.flatnonzero(np.isin(history.time_d, unseen_d)).tolist():
            # A reading from before the last review can raise an alert, but says nothing of its end.
            if history.level[index] > level or (
                history.level[index] < level and history.time_d[index] > reached_d
            ):
                ledger.observe(history.finding(index))
                level = history.level[index]
        ledger.observe(history.finding(len(history.level) - 1))


def withdraw(ledger: Ledger, section_id: int, time_d: float, keep: set[Subject]) -> None:
    """Clear the alerts whose readings or limit are gone."""
    for alert in ledger.of_section(section_id):
        if alert.subject not in keep:
            reason = say("The readings or settings behind this alert no longer apply.")
            ledger.observe(Finding(alert.subject, time_d, Level.NORMAL, reason))


def review_due(ledger: Ledger, section_id: int, brief: Brief, now_d: float, thresholds: Thresholds) -> None:
    alerts = ledger.of_section(section_id)
    in_danger = any(alert.level >= Level.WARNING and alert.subject.rule != "overdue" for alert in alerts)
    ledger.observe(due.overdue(section_id, brief, now_d, in_danger, thresholds))
