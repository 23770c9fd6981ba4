"""The life of alerts: raised, escalated, worsened, eased, cleared, withdrawn, acknowledged."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from monitor.alerts.findings import Finding, Subject
from monitor.phrases import Phrase, say
from monitor.terms import RISES, Level

UNRECORDED = 0  # the id of an alert that was worked out for a past report, and never raised


@dataclass
class Alert:
    id: int
    subject: Subject
    level: Level  # what the rule says now
    reason: Phrase
    raised_d: float
    changed_d: float
    alarm_reason: Phrase | None = None  # set while an alarm awaits acknowledgement
    acknowledged_by: str | None = None
    silenced_until_d: float | None = None

    @property
    def shown_level(self) -> Level:
        """An alarm stays one until someone acknowledges it."""
        return Level.ALARM if self.alarm_reason else self.level

    @property
    def shown_reason(self) -> Phrase:
        if self.alarm_reason is None or self.level == Level.ALARM:
            return self.reason
        return say("{then} Not yet acknowledged. Now: {now}", then=self.alarm_reason, now=self.reason)

    @property
    def open(self) -> bool:
        return self.shown_level > Level.NORMAL

    @property
    def finding(self) -> Finding:
        """What its rule last said."""
        return Finding(self.subject, self.changed_d, self.level, self.reason)


@dataclass(frozen=True)
class Step:
    alert: Alert
    time_d: float
    name: str
    level: Level
    reason: Phrase
    who: str | None = None

    @property
    def is_rise(self) -> bool:
        """Whether the level went up, or things got much worse within it."""
        return self.name in RISES

    @property
    def finding(self) -> Finding:
        """The finding that makes this step. A person's response has none that means anything."""
        return Finding(
            self.alert.subject,
            self.time_d,
            self.level,
            self.reason,
            self.name == "withdrawn",
            self.name == "worsened",
        )


class Ledger:
    """The open alerts, and what has happened to them since the ledger was loaded."""

    def __init__(self, alerts: Iterable[Alert] = (), next_id: int = 1) -> None:
        self._open: dict[int | None, dict[Subject, Alert]] = defaultdict(dict)
        for alert in alerts:
            self._open[alert.subject.section_id][alert.subject] = alert
        self.next_id = next_id
        self.steps: list[Step] = []
        self.touched: dict[int, Alert] = {}

    def alerts(self) -> list[Alert]:
        return [alert for by_subject in self._open.values() for alert in by_subject.values()]

    def of_section(self, section_id: int | None) -> list[Alert]:
        return list(self._open[section_id].values())

    def at(self, place: Subject) -> list[Alert]:
        """Return the open alerts of a section, or the one about a file, a channel or a job."""
        return [alert for alert in self.of_section(place.section_id) if alert.subject.place == place]

    def get(self, subject: Subject) -> Alert | None:
        return self._open[subject.section_id].get(subject)

    def level(self, subject: Subject) -> Level:
        alert = self.get(subject)
        return alert.level if alert else Level.NORMAL

    def observe(self, *findings: Finding) -> None:
        """Bring the alerts into line with what the rules say, and record each change of level."""
        for finding in findings:
            if not finding.disproves_alarm:
                self._observe(finding)
            elif (alert := self.get(finding.subject)) and alert.alarm_reason:
                alert.alarm_reason, alert.changed_d = None, finding.time_d
                self._record(Step(alert, finding.time_d, "withdrawn", alert.level, finding.reason))

    def _observe(self, finding: Finding) -> None:
        subject, level, time_d = finding.subject, finding.level, finding.time_d
        alert = self.get(subject)
        if alert is None:
            if level == Level.NORMAL:
                return
            alert = Alert(self.next_id, subject, Level.NORMAL, finding.reason, time_d, time_d)
            self._open[subject.section_id][subject] = alert
            self.next_id += 1
        before = alert.level
        if (before, alert.reason) == (level, finding.reason) and not finding.is_worse:
            return
        alert.level, alert.reason = level, finding.reason
        self.touched[alert.id] = alert
        if level > before or finding.is_worse:
            # An acknowledgement or a silence covers only what was known when it was given.
            alert.acknowledged_by = alert.silenced_until_d = None
            if level == Level.ALARM:
                alert.alarm_reason = finding.reason
        if level != before or finding.is_worse:
            if level >= alert.shown_level:  # an unacknowledged alarm keeps its own time
                alert.changed_d = time_d
            self._record(Step(alert, time_d, _step_name(before, level), level, finding.reason))

    def covered_by(self, alert: Alert) -> list[Alert]:
        """Return an alert and the rest of its incident, except what is worse and may not have been seen."""
        others = [one for one in self.at(alert.subject.place) if one is not alert]
        return [alert, *(one for one in others if one.shown_level <= alert.shown_level)]

    def acknowledge(self, alert: Alert, time_d: float, who: str, note: str) -> None:
        level = alert.shown_level
        alert.acknowledged_by, alert.alarm_reason = who, None
        if alert.subject.rule == "import":
            alert.level = Level.NORMAL  # no reading will ever clear an alert about a file
        self._record(Step(alert, time_d, "acknowledged", level, say("{note}", note=note), who))

    def silence(self, alert: Alert, time_d: float, until_d: float, who: str, why: str) -> None:
        """Stops the reminders until then. The alert stays open, and a rise in its level ends the silence."""
        alert.silenced_until_d = until_d
        reason = say("For {hours:.1f} h: {note}", hours=24 * (until_d - time_d), note=why)
        self._record(Step(alert, time_d, "silenced", alert.shown_level, reason, who))

    def _record(self, step: Step) -> None:
        self.steps.append(step)
        self.touched[step.alert.id] = step.alert
        if not step.alert.open and self.get(step.alert.subject) is step.alert:
            del self._open[step.alert.subject.section_id][step.alert.subject]


def _step_name(before: Level, level: Level) -> str:
    if level > before:
        return "escalated" if before else "raised"
    return "worsened" if level == before else "eased" if level else "cleared"


def ledger_after(steps: Iterable[Step]) -> Ledger:
    """The alerts that were open after these recorded steps."""
    ledger = Ledger()
    for step in steps:
        alert = ledger.get(step.alert.subject)
        if step.name == "acknowledged" and alert and alert.id == step.alert.id:
            ledger.acknowledge(alert, step.time_d, step.who or "", "")
        elif step.name not in ("acknowledged", "silenced"):
            ledger.next_id = step.alert.id
            ledger.observe(step.finding)
    return ledger
