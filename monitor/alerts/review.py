"""Apply every rule to a section whose result is new, and work out how its alerts change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.alerts.findings import Finding, LevelHistory
from monitor.alerts.lifecycle import Alert
from monitor.alerts.rules import RULES
from monitor.alerts.rules.contract import RuleInputs
from monitor.alerts.rules.operational import OPERATIONAL_RULES
from monitor.assessment.results import SectionResult
from monitor.measurements.sections import Section
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import TIME_TOLERANCE_D, Level

READING_REVISED = say("A reading was corrected or excluded.")
SAME_VALUE_MM = 1e-6  # a smaller difference is the rounding of floats, not a correction


@dataclass(frozen=True)
class PreviousReview:
    """What the rules saw at a section's previous review, and how the settings have changed since."""

    result: SectionResult
    last_reading_id: int
    settings_change: Phrase | None = None


@dataclass(frozen=True)
class _NewReadings:
    """The readings of a point, or of a whole section, that the rules have not yet seen."""

    time_d: FloatArray
    reviewed_until_d: float  # the time of the last reading that they saw


def review_section(
    section: Section,
    result: SectionResult,
    thresholds: Thresholds,
    now_d: float,
    previous: PreviousReview | None = None,
    alerts: Sequence[Alert] = (),
) -> list[Finding]:
    """Apply every rule to a section, and return the findings in the order in which they must be applied.

    `alerts` are the section's open ones. Where a reading that the rules had seen is corrected or excluded,
    the section is graded afresh, and an alarm that the remaining readings never earned is withdrawn.
    """
    unmatched = {alert.subject: alert for alert in alerts if alert.subject.rule not in OPERATIONAL_RULES}
    is_revised = previous is not None and _has_revised_reading(section, previous)
    cause = _cause_of_regrading(previous.settings_change if previous else None, is_revised)
    previous_result = previous.result if previous and not is_revised else None
    open_findings = {} if is_revised else {subject: alert.finding for subject, alert in unmatched.items()}
    new_readings = _new_readings(section, previous)

    findings: list[Finding] = []
    for rule in RULES.values():
        inputs = RuleInputs(rule.name, section, result, thresholds, previous_result, open_findings)
        for history in rule.evaluate(inputs):
            alert = unmatched.pop(history.subject, None)
            if alert or history.level.any():
                level = alert.level if alert else Level.NORMAL
                findings += _level_changes(
                    history, level, new_readings[history.subject.point_id], cause, now_d
                )
            if is_revised and alert and alert.alarm_reason and not _earns_alarm(history, alert):
                findings.append(_disproof(findings[-1], now_d))
    ended_d = now_d if cause else section.last_d
    return [*findings, *clearing_findings(list(unmatched.values()), ended_d, cause, is_revised)]


def clearing_findings(
    alerts: list[Alert], time_d: float, cause: Phrase | None, is_revised: bool
) -> Iterator[Finding]:
    """Yield the findings that clear alerts which no rule can grade any more.

    Their readings, their limit or their rule are gone. If that is because the readings were wrong
    (`is_revised`), an alarm is withdrawn too. Otherwise it still needs its acknowledgement.
    """
    for alert in alerts:
        reason = say("The readings or settings behind this alert no longer apply.")
        cleared = Finding(alert.subject, time_d, Level.NORMAL, reason)
        yield cleared.caused_by(cause, time_d) if cause else cleared
        if is_revised and alert.alarm_reason:
            yield _disproof(cleared, time_d)


def _disproof(finding: Finding, time_d: float) -> Finding:
    """Return the finding that withdraws the alarm on the same subject."""
    return replace(finding, time_d=time_d, reason=READING_REVISED, disproves_alarm=True)


def _cause_of_regrading(settings_change: Phrase | None, is_revised: bool) -> Phrase | None:
    """Return why readings that were already graded may now have another level, if they may."""
    if settings_change and is_revised:
        return say("{cause} {told}", cause=settings_change, told=READING_REVISED)
    return READING_REVISED if is_revised else settings_change


def _has_revised_reading(section: Section, previous: PreviousReview) -> bool:
    """Return whether a reading that the rules have seen is gone, or has another value."""
    series_by_id = {series.id: series for series in section.points}
    for point in previous.result.points:
        if (series := series_by_id.get(point.id)) is None:
            return True
        was_seen = (series.time_d <= point.last_d) & (series.reading_id <= previous.last_reading_id)
        seen_mm = series.value_mm[was_seen]
        if len(seen_mm) != point.readings or abs(seen_mm[-1] - point.value_mm) > SAME_VALUE_MM:
            return True
    return False


def _new_readings(section: Section, previous: PreviousReview | None) -> dict[int | None, _NewReadings]:
    """Return the new readings by the point's id, and under None those of the whole section."""
    reviewed_until_d = {point.id: point.last_d for point in previous.result.points} if previous else {}
    last_reading_id = previous.last_reading_id if previous else 0
    by_point: dict[int | None, _NewReadings] = {}
    for series in section.points:
        until_d = reviewed_until_d.get(series.id, -np.inf)
        is_new = (series.time_d > until_d) | (series.reading_id > last_reading_id)
        by_point[series.id] = _NewReadings(series.time_d[is_new], until_d)
    all_times_d = np.concatenate([readings.time_d for readings in by_point.values()])
    return by_point | {None: _NewReadings(all_times_d, max(reviewed_until_d.values(), default=-np.inf))}


def _level_changes(
    history: LevelHistory, level: Level, new: _NewReadings, cause: Phrase | None, now_d: float
) -> list[Finding]:
    """Return the findings that take a subject from its present `level` to the end of its history.

    Where there is a `cause`, the last reading that was seen is first graded again, and any change of level
    there is put down to that cause.
    """
    last_seen = int(np.searchsorted(history.time_d, new.reviewed_until_d, side="right")) - 1
    last = len(history.level) - 1
    is_regraded = history.level[last_seen] != level if last_seen >= 0 else history.level[0] < level
    if not (cause and is_regraded):
        return [*_changes_at_new_readings(history, level, new, last_seen), history.finding(last)]
    regraded = history.finding(max(last_seen, 0))
    changes = _changes_at_new_readings(history, regraded.level, new, last_seen)
    findings = [regraded.caused_by(cause, changes[0].time_d if changes else now_d), *changes]
    return findings if last_seen == last else [*findings, history.finding(last)]


def _changes_at_new_readings(
    history: LevelHistory, level: Level, new: _NewReadings, last_seen: int
) -> list[Finding]:
    """Step through the new readings, so that a threshold that was crossed inside a batch is not missed."""
    levels, worsenings = history.level.tolist(), history.worsening_indices()
    changes = []
    for index in np.flatnonzero(np.isin(history.time_d, new.time_d)).tolist():
        # A late reading, dated before the last review, can raise an alert but says nothing of its end.
        is_late = index <= last_seen
        if levels[index] > level or (levels[index] < level and not is_late):
            changes.append(history.finding(index))
            level = changes[-1].level
        elif index in worsenings and not is_late:
            changes.append(replace(history.finding(index), is_worse=True))
    return changes


def _earns_alarm(history: LevelHistory, alert: Alert) -> bool:
    """Return whether the readings now in use earn an alarm at any time since the alert was raised."""
    start = max(int(np.searchsorted(history.time_d, alert.raised_d + TIME_TOLERANCE_D)) - 1, 0)
    return bool(history.level[start:].max() == Level.ALARM)
