"""Apply every rule to a section whose result is new."""

from dataclasses import dataclass

import numpy as np

from monitor.alerts import due, measured, outlook
from monitor.alerts.findings import Finding, History, Subject
from monitor.alerts.ground import ground_findings
from monitor.alerts.ledger import Ledger
from monitor.alerts.measured import Watched
from monitor.analysis.data import Section
from monitor.analysis.results import Brief, SectionResult
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


@dataclass(frozen=True)
class Reviewed:
    """How far the rules had got with a section."""

    result: SectionResult
    last_reading_id: int


def review(
    ledger: Ledger, section: Section, result: SectionResult, before: Reviewed | None, thresholds: Thresholds
) -> None:
    judged = {Subject("overdue", section.id)}
    reached_d = {point.id: point.last_d for point in before.result.points} if before else {}
    for series, point in zip(section.points, result.points, strict=True):
        watched = Watched(section, series, point.allowable_mm, thresholds)
        unseen = series.time_d > reached_d.get(series.id, -np.inf)
        unseen |= series.reading_id > (before.last_reading_id if before else 0)
        for history in (measured.displacement(watched), measured.rate(watched), measured.jump(watched)):
            if history is not None:
                _follow(ledger, history, series.time_d[unseen], reached_d.get(series.id, -np.inf))
                judged.add(history.subject)
        subject = watched.subject("forecast")
        if finding := outlook.forecast(subject, point, ledger.level(subject), thresholds):
            ledger.observe(finding)
            judged.add(subject)
        elif point.readings >= 3:
            judged.add(subject)  # a failed fit is no reason to stand down
    for finding in ground_findings(section, result.inference, ledger, thresholds) if result.inference else ():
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
