"""An incident is all the open alerts of one section. People see it, are told of it and answer it as one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from monitor.alerts.findings import Subject
from monitor.alerts.ledger import Alert, Ledger
from monitor.alerts.rules import RULES
from monitor.terms import Level

_RANKS = {rule: rank for rank, rule in enumerate(RULES)}


@dataclass(frozen=True)
class Incident:
    """Its alerts are its evidence. An alert about a file, a channel or a job is an incident of its own."""

    alerts: list[Alert]  # worst first

    @property
    def lead(self) -> Alert:
        """The worst alert. Acknowledging its id acknowledges them all."""
        return self.alerts[0]

    @property
    def place(self) -> Subject:
        """The section, or else the file, channel or job."""
        return self.lead.subject.place

    @property
    def level(self) -> Level:
        """The worst level shown."""
        return self.lead.shown_level

    @property
    def raised_d(self) -> float:
        """When the oldest of its open alerts was raised."""
        return min(alert.raised_d for alert in self.alerts)

    @property
    def acknowledged_by(self) -> str | None:
        """Who answered it, unless a warning or its worst level has come since."""
        serious = [alert for alert in self.alerts if alert.shown_level >= min(self.level, Level.WARNING)]
        return self.lead.acknowledged_by if all(alert.acknowledged_by for alert in serious) else None

    @property
    def by_rule(self) -> list[list[Alert]]:
        """The evidence in a group for each rule. Groups, and the points within them, are worst first."""
        groups = defaultdict(list)
        for alert in self.alerts:
            groups[alert.subject.rule].append(alert)
        return list(groups.values())


def rule_rank(alert: Alert) -> int:
    """Return where an alert's rule stands among those of one level. Rules about the data come last."""
    return _RANKS.get(alert.subject.rule, len(_RANKS))


def urgency(alert: Alert) -> tuple[float, ...]:
    """Return the key that sorts alerts: the worst, the unanswered, and then the newest first."""
    return (
        -alert.shown_level,
        bool(alert.acknowledged_by),
        alert.subject.rule == "overdue",
        -alert.changed_d,
        alert.id,
    )


def incidents(alerts: Iterable[Alert]) -> list[Incident]:
    """Gather open alerts into incidents, the most urgent first."""
    by_place = defaultdict(list)
    for alert in sorted(
        alerts, key=lambda a: (-a.shown_level, bool(a.acknowledged_by), -a.level, rule_rank(a), a.id)
    ):
        by_place[alert.subject.place].append(alert)
    return sorted(map(Incident, by_place.values()), key=lambda one: urgency(one.lead))


def incident_at(ledger: Ledger, place: Subject) -> Incident | None:
    """Return the open incident of one section, file, channel or job, if it has one."""
    return next(iter(incidents(ledger.at(place))), None)
