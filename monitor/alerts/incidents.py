"""An incident is all the open alerts of one section. People see it, hear of it and acknowledge it as one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from monitor.alerts.findings import Subject
from monitor.alerts.lifecycle import Alert, AlertTracker
from monitor.alerts.rules import rule_rank
from monitor.alerts.rules.operational import OVERDUE
from monitor.terms import Level


@dataclass(frozen=True)
class Incident:
    """The open alerts of one section. An alert about a file, a recipient or a job is one by itself."""

    alerts: list[Alert]  # worst first

    @property
    def lead(self) -> Alert:
        """The worst alert. Its id names the incident, and acknowledging it acknowledges them all."""
        return self.alerts[0]

    @property
    def place(self) -> Subject:
        """The section, or else the file, recipient or job."""
        return self.lead.subject.incident_key

    @property
    def level(self) -> Level:
        """The worst level shown."""
        return self.lead.shown_level

    @property
    def raised_d(self) -> float:
        """The time at which the oldest of its open alerts was raised."""
        return min(alert.raised_d for alert in self.alerts)

    @property
    def acknowledged_by(self) -> str | None:
        """The person who acknowledged it, or None if a warning or an alert at its level has come since."""
        serious = [alert for alert in self.alerts if alert.shown_level >= min(self.level, Level.WARNING)]
        return self.lead.acknowledged_by if all(alert.acknowledged_by for alert in serious) else None

    @property
    def by_rule(self) -> list[list[Alert]]:
        """The alerts in a group for each rule. Groups, and the points within them, are worst first."""
        groups = defaultdict(list)
        for alert in self.alerts:
            groups[alert.subject.rule].append(alert)
        return list(groups.values())


def urgency_key(alert: Alert) -> tuple[float, ...]:
    """Return the key that sorts alerts: the worst, the unacknowledged, and then the newest first."""
    return (
        -alert.shown_level,
        bool(alert.acknowledged_by),
        alert.subject.rule == OVERDUE.name,
        -alert.changed_d,
        alert.id,
    )


def _order_within_incident(alert: Alert) -> tuple[int, ...]:
    rank = rule_rank(alert.subject.rule)
    return -alert.shown_level, bool(alert.acknowledged_by), -alert.level, rank, alert.id


def incidents(alerts: Iterable[Alert]) -> list[Incident]:
    """Gather open alerts into incidents, the most urgent first."""
    by_place = defaultdict(list)
    for alert in sorted(alerts, key=_order_within_incident):
        by_place[alert.subject.incident_key].append(alert)
    return sorted(map(Incident, by_place.values()), key=lambda incident: urgency_key(incident.lead))


def incident_at(tracker: AlertTracker, place: Subject) -> Incident | None:
    """Return the open incident of one section, file, recipient or job, if it has one."""
    return next(iter(incidents(tracker.at_place(place))), None)
