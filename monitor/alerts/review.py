"""Apply every rule to a section whose result is new, and work out how its alerts change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.alerts.findings import Finding, History
from monitor.alerts.ledger import Alert
from monitor.alerts.rules import RULES
from monitor.alerts.rules.contract import Facts
from monitor.assessment.results import SectionResult
from monitor.measurements.sections import Section
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

REVISED = say("A reading was corrected or excluded.")


@dataclass(frozen=True)
class Reviewed:
    """How far the rules had got with a section, and what has changed since, apart from new readings."""

    result: SectionResult
    last_reading_id: int
    settings_change: Phrase | None = None


@dataclass(frozen=True)
class _Progress:
    """Which readings of a point, or of a section, the rules have not yet seen."""

    unseen_d: FloatArray
    reached_d: float  # the time of the last reading that they saw


def review(
    section: Section,
    result: SectionResult,
    thresholds: Thresholds,
    now_d: float,
    before: Reviewed | None = None,
    alerts: Sequence[Alert] = (),
) -> list[Finding]:
    """Return the findings for the ledger to observe, in order. `alerts` are the section's open ones."""
    own = {alert.subject: alert for alert in alerts if alert.subject.rule in RULES}
    revised = before is not None and _is_revised(section, before)
    cause = _joined(before.settings_change if before else None, REVISED if revised else None)
    previous = before.result if before and not revised else None
    standing = {} if revised else {subject: alert.finding for subject, alert in own.items()}
    progress, findings = _progress(section, before), list[Finding]()
    for rule, judge in RULES.items():
        for history in judge(Facts(rule, section, result, thresholds, previous, standing)):
            alert = own.pop(history.subject, None)
            if alert or history.level.any():
                level = alert.level if alert else Level.NORMAL
                findings += _changes(history, level, progress[history.subject.point_id], cause, now_d)
            if revised and alert and alert.alarm_reason and not _still_alarms(history, alert):
                findings.append(replace(findings[-1], time_d=now_d, reason=REVISED, disproves_alarm=True))
    return [*findings, *withdrawals(list(own.values()), now_d if cause else section.last_d, cause, revised)]


def withdrawals(alerts: list[Alert], time_d: float, cause: Phrase | None, revised: bool) -> Iterator[Finding]:
    """Clear the alerts that no rule can judge any more, because their readings or their limit are gone."""
    for alert in alerts:
        reason = say("The readings or settings behind this alert no longer apply.")
        cleared = Finding(alert.subject, time_d, Level.NORMAL, reason)
        yield cleared.caused_by(cause, time_d) if cause else cleared
        if revised and alert.alarm_reason:
            yield replace(cleared, reason=REVISED, disproves_alarm=True)


def _joined(first: Phrase | None, second: Phrase | None) -> Phrase | None:
    return say("{cause} {told}", cause=first, told=second) if first and second else first or second


def _is_revised(section: Section, before: Reviewed) -> bool:
    """Return whether a reading that the rules have seen is gone, or has another value."""
    points = {series.id: series for series in section.points}
    for was in before.result.points:
        if (series := points.get(was.id)) is None:
            return True
        seen_mm = series.value_mm[
            (series.time_d <= was.last_d) & (series.reading_id <= before.last_reading_id)
        ]
        if len(seen_mm) != was.readings or abs(seen_mm[-1] - was.value_mm) > 1e-6:
            return True
    return False


def _progress(section: Section, before: Reviewed | None) -> dict[int | None, _Progress]:
    """Return the progress by point, and under None that of the whole section."""
    reached_d = {point.id: point.last_d for point in before.result.points} if before else {}
    last_id, found = before.last_reading_id if before else 0, dict[int | None, _Progress]()
    for series in section.points:
        own_d = reached_d.get(series.id, -np.inf)
        found[series.id] = _Progress(
            series.time_d[(series.time_d > own_d) | (series.reading_id > last_id)], own_d
        )
    unseen_d = np.concatenate([one.unseen_d for one in found.values()])
    return found | {None: _Progress(unseen_d, max(reached_d.values(), default=-np.inf))}


def _changes(
    history: History, level: Level, progress: _Progress, cause: Phrase | None, now_d: float
) -> list[Finding]:
    """Step through the unseen readings, so that a crossing inside a batch is kept, and end on the last.

    Where there is a `cause`, the last reading that was seen is first judged again, and a change is put to it.
    """
    last_seen = int(np.searchsorted(history.time_d, progress.reached_d, side="right")) - 1
    levels, worsenings = history.level.tolist(), history.worsenings()
    judged_again, found = None, []
    if cause and (levels[last_seen] != level if last_seen >= 0 else levels[0] < level):
        judged_again = history.finding(max(last_seen, 0))
        level = judged_again.level
    for index in np.flatnonzero(np.isin(history.time_d, progress.unseen_d)).tolist():
        # A reading from before the last review can raise an alert, but says nothing of its end.
        if levels[index] > level or (levels[index] < level and index > last_seen):
            found.append(history.finding(index))
            level = found[-1].level
        elif index > last_seen and index in worsenings:
            found.append(replace(history.finding(index), is_worse=True))
    if cause and judged_again:
        found.insert(0, judged_again.caused_by(cause, found[0].time_d if found else now_d))
        if last_seen == len(levels) - 1:
            return found
    return [*found, history.finding(len(levels) - 1)]


def _still_alarms(history: History, alert: Alert) -> bool:
    """Return whether the readings now in use earn an alarm at any time in the alert's life."""
    start = max(int(np.searchsorted(history.time_d, alert.raised_d + 1e-6)) - 1, 0)
    return bool(history.level[start:].max() == Level.ALARM)
