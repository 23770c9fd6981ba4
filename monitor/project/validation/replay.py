"""Run the rules after every reading of the record, and count what people would have received."""

from collections import defaultdict
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from monitor.alerts.findings import Subject
from monitor.alerts.incidents import incident_at
from monitor.alerts.lifecycle import AlertStep, AlertTracker
from monitor.alerts.overdue import overdue_finding
from monitor.alerts.review import PreviousReview, review_section
from monitor.assessment.results import SectionSummary, summarise_section
from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.back_analysis.neighbours import SectionSequence
from monitor.notify.routing import LastNotices, assign_unfollowed_drives, route_steps
from monitor.phrases import say
from monitor.project import Progress, ignore_progress
from monitor.settings.site import Recipient, Site
from monitor.terms import Level

DEFAULT_RECIPIENT = Recipient.model_construct(name="")  # stands in where site.toml has none


@dataclass(frozen=True)
class Occurrence:
    """An incident at its worst, or a message, with its leading rule. An all-clear has the normal level."""

    level: Level
    rule: str


@dataclass(frozen=True)
class Replay:
    """What a run after each reading would have done, from `first_d` to `last_d`."""

    steps: list[AlertStep]
    incidents: list[Occurrence]
    messages: list[Occurrence]
    first_d: float
    last_d: float


def replay(site: Site, tunnel: SectionSequence, progress: Progress = ignore_progress) -> Replay:
    """Return every change of level, with the incidents and the messages that it makes."""
    thresholds, indices_by_time = site.thresholds, _sections_by_time_of_change(tunnel)
    assessor, tracker, counter = (
        Assessor(AssessmentOptions(thresholds)),
        AlertTracker(),
        _OccurrenceCounter(site, tunnel),
    )
    previous_reviews: dict[int, PreviousReview] = {}
    due_summaries: dict[int, SectionSummary] = {}  # of the sections that still need readings
    latest_reading_d = 0.0
    with threadpool_limits(1):
        for run_count, now_d in enumerate(sorted(indices_by_time), 1):
            first_new_step = len(tracker.steps)
            for task in (tunnel.task_for(index, now_d) for index in indices_by_time[now_d]):
                section, result = task.section, assessor.assess(task)
                previous, alerts = previous_reviews.get(section.id), tracker.of_section(section.id)
                tracker.observe(*review_section(section, result, thresholds, now_d, previous, alerts))
                previous_reviews[section.id] = PreviousReview(result, section.last_reading_id)
                due_summaries[section.id] = summarise_section(result)
                latest_reading_d = max(latest_reading_d, section.last_d)
            for section_id, section_summary in list(due_summaries.items()):
                alerts = tracker.of_section(section_id)
                tracker.observe(
                    overdue_finding(section_id, section_summary, alerts, now_d, latest_reading_d, thresholds)
                )
                if all(point.interval_d is None for point in section_summary.points):
                    del due_summaries[section_id]
            counter.add_run(tracker.steps[first_new_step:], now_d)
            progress(say("Replaying readings"), run_count, len(indices_by_time))
    first_d, last_d = min(indices_by_time, default=0), max(indices_by_time, default=0)
    return Replay(tracker.steps, counter.incidents, counter.messages, first_d, last_d)


def _sections_by_time_of_change(tunnel: SectionSequence) -> dict[float, list[int]]:
    """Return, for each time of a reading or an event, the indices of the sections that it changes."""
    indices_by_time = defaultdict(list)
    for index, section in enumerate(tunnel.sections):
        reading_times_d = {time_d for series in section.points for time_d in series.time_d.tolist()}
        event_times_d = {event.time_d for event in section.events if event.time_d > section.first_d}
        for time_d in reading_times_d | event_times_d:
            indices_by_time[time_d].append(index)
    return indices_by_time


class _OccurrenceCounter:
    """Counts as if each alarm were acknowledged at once, so that none repeats or outlives its cause.

    It has its own tracker, so that those acknowledgements stay out of the replay's steps.
    """

    def __init__(self, site: Site, tunnel: SectionSequence) -> None:
        self._drives = {section.id: section.drive for section in tunnel.sections}
        recipients = assign_unfollowed_drives(site.recipients, set(self._drives.values()))
        self._recipients = recipients or [DEFAULT_RECIPIENT]
        self._tracker, self._last_notices = AlertTracker(), LastNotices()
        self._open_indices: dict[Subject, int] = {}  # by section, the index of its incident in `incidents`
        self.incidents: list[Occurrence] = []
        self.messages: list[Occurrence] = []

    def add_run(self, steps: list[AlertStep], now_d: float) -> None:
        """Add the incidents and the messages that come of one run's steps."""
        self._tracker.observe(*(step.finding for step in steps))
        self._count_messages(now_d)
        for place in dict.fromkeys(step.alert.subject.incident_key for step in steps):
            self._count_incident(place)
            for alert in self._tracker.at_place(place):
                if alert.alarm_reason:
                    self._tracker.acknowledge(alert, now_d, "replay", "")
        self._count_messages(now_d)

    def _count_messages(self, now_d: float) -> None:
        drive_of = self._drives.__getitem__
        for recipient in self._recipients:
            for first, *_ in route_steps(recipient, self._tracker, self._last_notices, now_d, drive_of):
                self.messages.append(Occurrence(first.level, first.steps[0].alert.subject.rule))
        self._tracker.steps.clear()

    def _count_incident(self, place: Subject) -> None:
        """Add a section's incident if it is new, or else keep it at its worst."""
        incident = incident_at(self._tracker, place)
        if incident is None:
            self._open_indices.pop(place, None)
            return
        occurrence = Occurrence(incident.level, incident.lead.subject.rule)
        if place not in self._open_indices:
            self._open_indices[place] = len(self.incidents)
            self.incidents.append(occurrence)
        elif incident.level > self.incidents[self._open_indices[place]].level:
            self.incidents[self._open_indices[place]] = occurrence
