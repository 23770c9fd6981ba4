"""The life of an alert: how findings raise, change and clear it, and how people respond to it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from monitor.alerts.findings import Finding, Subject
from monitor.alerts.rules import rule_named
from monitor.phrases import Phrase, say, verbatim
from monitor.terms import RISING_STEPS, Level

UNRECORDED_ALERT_ID = 0  # the id of an alert that was worked out for a past report, and never raised

StepName = Literal[
    "raised",  # from normal
    "escalated",  # to a higher level
    "worsened",  # much worse at the same level
    "eased",  # to a lower level, still above normal
    "cleared",  # to normal
    "withdrawn",  # the readings behind an alarm were wrong
    "acknowledged",
    "silenced",
]


@dataclass
class Alert:
    """The present state of one subject that a rule has put above normal."""

    id: int
    subject: Subject
    level: Level  # what the rule says now; see also `shown_level`
    reason: Phrase
    raised_d: float
    changed_d: float
    alarm_reason: Phrase | None = None  # set while an alarm awaits acknowledgement
    acknowledged_by: str | None = None
    silenced_until_d: float | None = None

    @property
    def shown_level(self) -> Level:
        """The level that people see. An alarm stays an alarm until someone acknowledges it."""
        return Level.ALARM if self.alarm_reason else self.level

    @property
    def shown_reason(self) -> Phrase:
        """The reason for `shown_level`. For an alarm that has passed, it gives both then and now."""
        if self.alarm_reason is None or self.level == Level.ALARM:
            return self.reason
        return say("{then} Not yet acknowledged. Now: {now}", then=self.alarm_reason, now=self.reason)

    @property
    def open(self) -> bool:
        """Whether it is still shown above normal."""
        return self.shown_level > Level.NORMAL

    @property
    def finding(self) -> Finding:
        """The last finding of its rule."""
        return Finding(self.subject, self.changed_d, self.level, self.reason)


@dataclass(frozen=True)
class AlertStep:
    """One entry in an alert's history: a change of level, or a person's response."""

    alert: Alert
    time_d: float
    name: StepName
    level: Level
    reason: Phrase
    who: str | None = None  # the person, for a response

    @property
    def is_rise(self) -> bool:
        """Whether the level went up, or things got much worse within it."""
        return self.name in RISING_STEPS

    @property
    def finding(self) -> Finding:
        """The finding that would make this step again. It means nothing for a person's response."""
        return Finding(
            self.alert.subject,
            self.time_d,
            self.level,
            self.reason,
            disproves_alarm=self.name == "withdrawn",
            is_worse=self.name == "worsened",
        )


class AlertTracker:
    """The open alerts. It applies findings and responses to them in memory, and collects the changes.

    `steps` and `changed_alerts` hold all that has happened since it was made, for the caller to store.
    """

    def __init__(self, alerts: Iterable[Alert] = (), next_id: int = 1) -> None:
        self._open_by_section: dict[int | None, dict[Subject, Alert]] = defaultdict(dict)
        for alert in alerts:
            self._open_by_section[alert.subject.section_id][alert.subject] = alert
        self.next_id = next_id
        self.steps: list[AlertStep] = []
        self.changed_alerts: dict[int, Alert] = {}

    def alerts(self) -> list[Alert]:
        """Return every open alert."""
        return [alert for by_subject in self._open_by_section.values() for alert in by_subject.values()]

    def of_section(self, section_id: int | None) -> list[Alert]:
        """Return the open alerts of a section. None gives those about files, recipients and jobs."""
        return list(self._open_by_section[section_id].values())

    def at_place(self, place: Subject) -> list[Alert]:
        """Return the open alerts of a section, or the one about a file, a recipient or a job."""
        return [alert for alert in self.of_section(place.section_id) if alert.subject.incident_key == place]

    def get(self, subject: Subject) -> Alert | None:
        """Return the open alert of a subject, if it has one."""
        return self._open_by_section[subject.section_id].get(subject)

    def level(self, subject: Subject) -> Level:
        """Return the level that a subject's rule last gave it."""
        alert = self.get(subject)
        return alert.level if alert else Level.NORMAL

    def observe(self, *findings: Finding) -> None:
        """Bring the alerts into line with these findings, in order, and record each change of level."""
        for finding in findings:
            if finding.disproves_alarm:
                self._withdraw_alarm(finding)
            elif alert := self.get(finding.subject):
                self._update(alert, finding)
            elif finding.level != Level.NORMAL:
                self._update(self._new_alert(finding), finding)

    def _new_alert(self, finding: Finding) -> Alert:
        """Add an alert at the normal level, for `_update` to raise."""
        alert = Alert(
            self.next_id, finding.subject, Level.NORMAL, finding.reason, finding.time_d, finding.time_d
        )
        self._open_by_section[finding.subject.section_id][finding.subject] = alert
        self.next_id += 1
        return alert

    def _update(self, alert: Alert, finding: Finding) -> None:
        old_level, new_level = alert.level, finding.level
        if (old_level, alert.reason) == (new_level, finding.reason) and not finding.is_worse:
            return
        alert.level, alert.reason = new_level, finding.reason
        self.changed_alerts[alert.id] = alert
        if new_level > old_level or finding.is_worse:
            # An acknowledgement or a silence covers only what was known when it was given.
            alert.acknowledged_by = alert.silenced_until_d = None
            if new_level == Level.ALARM:
                alert.alarm_reason = finding.reason
        if new_level != old_level or finding.is_worse:
            if new_level >= alert.shown_level:  # an unacknowledged alarm keeps its own time
                alert.changed_d = finding.time_d
            self._record(
                AlertStep(alert, finding.time_d, _step_name(old_level, new_level), new_level, finding.reason)
            )

    def _withdraw_alarm(self, finding: Finding) -> None:
        alert = self.get(finding.subject)
        if alert and alert.alarm_reason:
            alert.alarm_reason, alert.changed_d = None, finding.time_d
            self._record(AlertStep(alert, finding.time_d, "withdrawn", alert.level, finding.reason))

    def covered_by(self, alert: Alert) -> list[Alert]:
        """Return the alerts that a response to this one covers: itself, and its incident's that are no worse.

        The person may not have seen a worse one.
        """
        others = [other for other in self.at_place(alert.subject.incident_key) if other is not alert]
        return [alert, *(other for other in others if other.shown_level <= alert.shown_level)]

    def acknowledge(self, alert: Alert, time_d: float, who: str, note: str) -> None:
        """Record that a person has seen an alert. An alarm whose cause has passed then ends."""
        shown_level = alert.shown_level
        alert.acknowledged_by, alert.alarm_reason = who, None
        if rule_named(alert.subject.rule).clears_when_acknowledged:
            alert.level = Level.NORMAL
        self._record(AlertStep(alert, time_d, "acknowledged", shown_level, verbatim(note), who))

    def silence(self, alert: Alert, time_d: float, until_d: float, who: str, why: str) -> None:
        """Stop an alert's reminders until a time. It stays open, and a rise in its level ends the silence."""
        alert.silenced_until_d = until_d
        reason = say("For {hours:.1f} h: {note}", hours=24 * (until_d - time_d), note=why)
        self._record(AlertStep(alert, time_d, "silenced", alert.shown_level, reason, who))

    def _record(self, step: AlertStep) -> None:
        """Keep a step, and forget its alert if that has closed."""
        alert = step.alert
        self.steps.append(step)
        self.changed_alerts[alert.id] = alert
        if not alert.open and self.get(alert.subject) is alert:
            del self._open_by_section[alert.subject.section_id][alert.subject]


def _step_name(old_level: Level, new_level: Level) -> StepName:
    if new_level > old_level:
        return "raised" if old_level == Level.NORMAL else "escalated"
    if new_level == old_level:
        return "worsened"
    return "cleared" if new_level == Level.NORMAL else "eased"


def tracker_after_steps(steps: Iterable[AlertStep]) -> AlertTracker:
    """Return the alerts that were open after these recorded steps, each with its recorded id."""
    tracker = AlertTracker()
    for step in steps:
        alert = tracker.get(step.alert.subject)
        if step.name == "acknowledged" and alert and alert.id == step.alert.id:
            tracker.acknowledge(alert, step.time_d, step.who or "", "")
        elif step.name not in ("acknowledged", "silenced"):
            tracker.next_id = step.alert.id
            tracker.observe(step.finding)
    return tracker
