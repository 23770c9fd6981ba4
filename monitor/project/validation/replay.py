"""Runs the rules after every reading of the record, and counts what people would have received."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from threadpoolctl import threadpool_limits

from monitor.alerts.due import review_due
from monitor.alerts.findings import Subject
from monitor.alerts.incidents import incident_at
from monitor.alerts.ledger import Ledger, Step
from monitor.alerts.review import Reviewed, review
from monitor.assessment.results import Brief, brief
from monitor.assessment.section import Assessor, Options
from monitor.back_analysis.neighbours import Tunnel
from monitor.notify.routing import ToldLog, news_for, with_unfollowed
from monitor.phrases import say
from monitor.project import Progress, quietly
from monitor.settings.site import Recipient, Site
from monitor.terms import Level

USUAL_RECIPIENT = Recipient.model_construct(name="")  # stands in where site.toml has none


@dataclass(frozen=True)
class Occurrence:
    """An incident at its worst, or a message. An all-clear has the normal level."""

    level: Level
    rule: str


@dataclass
class Replay:
    """What a run after each reading would have done. Nothing of it is stored or sent."""

    steps: list[Step] = field(default_factory=list)
    incidents: list[Occurrence] = field(default_factory=list)
    messages: list[Occurrence] = field(default_factory=list)
    first_d: float = 0.0
    last_d: float = 0.0


def replay(site: Site, tunnel: Tunnel, progress: Progress = quietly) -> Replay:
    """Return every level change, with the incidents and the messages that it makes."""
    moments = defaultdict(list)
    for index, section in enumerate(tunnel.sections):
        times_d = {time_d for point in section.points for time_d in point.time_d.tolist()}
        for time_d in times_d | {event.time_d for event in section.events if event.time_d > section.first_d}:
            moments[time_d].append(index)
    thresholds, ledger, latest_d = site.thresholds, Ledger(), 0.0
    assessor, tally = Assessor(Options(thresholds)), _Tally(site, tunnel)
    reviewed: dict[int, Reviewed] = {}
    briefs: dict[int, Brief] = {}
    with threadpool_limits(1):
        for done, now_d in enumerate(sorted(moments), 1):
            counted = len(ledger.steps)
            for task in (tunnel.task(index, now_d) for index in moments[now_d]):
                section, result = task.section, assessor.assess(task)
                alerts, latest_d = ledger.of_section(section.id), max(latest_d, section.last_d)
                ledger.observe(*review(section, result, thresholds, now_d, reviewed.get(section.id), alerts))
                reviewed[section.id], briefs[section.id] = (
                    Reviewed(result, section.last_reading_id),
                    brief(result),
                )
            for section_id, own in list(briefs.items()):
                ledger.observe(
                    review_due(section_id, own, ledger.of_section(section_id), now_d, latest_d, thresholds)
                )
                if all(point.interval_d is None for point in own.points):
                    del briefs[section_id]
            tally.count(ledger.steps[counted:], now_d)
            progress(say("Replaying readings"), done, len(moments))
    return Replay(
        ledger.steps, tally.incidents, tally.messages, min(moments, default=0), max(moments, default=0)
    )


class _Tally:
    """Counts as if each alarm were acknowledged at once, so that none repeats or outlives its cause."""

    def __init__(self, site: Site, tunnel: Tunnel) -> None:
        self._recipients = with_unfollowed(site.recipients, {one.drive for one in tunnel.sections}) or [
            USUAL_RECIPIENT
        ]
        self._drives = {section.id: section.drive for section in tunnel.sections}
        self._ledger, self._told = Ledger(), ToldLog()
        self._open: dict[Subject, int] = {}  # by section, the index of its incident in `incidents`
        self.incidents: list[Occurrence] = []
        self.messages: list[Occurrence] = []

    def count(self, steps: list[Step], now_d: float) -> None:
        """Add the incidents and the messages that come of one run's steps."""
        ledger = self._ledger
        ledger.observe(*(step.finding for step in steps))
        self._send(now_d)
        for place in dict.fromkeys(step.alert.subject.place for step in steps):
            self._follow(place)
            for alert in ledger.at(place):
                if alert.alarm_reason:
                    ledger.acknowledge(alert, now_d, "replay", "")
        self._send(now_d)

    def _send(self, now_d: float) -> None:
        for recipient in self._recipients:
            for news in news_for(recipient, self._ledger, self._told, now_d, self._drives.__getitem__):
                self.messages.append(Occurrence(news[0].level, news[0].steps[0].alert.subject.rule))
        self._ledger.steps.clear()

    def _follow(self, place: Subject) -> None:
        incident = incident_at(self._ledger, place)
        if incident is None:
            self._open.pop(place, None)
            return
        at, rule = self._open.setdefault(place, len(self.incidents)), incident.lead.subject.rule
        if at == len(self.incidents):
            self.incidents.append(Occurrence(incident.level, rule))
        elif incident.level > self.incidents[at].level:
            self.incidents[at] = replace(self.incidents[at], level=incident.level, rule=rule)
