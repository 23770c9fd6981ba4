"""Who is notified of what. It depends on the alerts, on what each person last heard, and on the time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident, incident_at, incidents
from monitor.alerts.lifecycle import Alert, AlertStep, AlertTracker
from monitor.alerts.rules import rule_named, rule_rank
from monitor.alerts.rules.operational import DELIVERY
from monitor.chainage import name_key
from monitor.settings.site import Recipient
from monitor.terms import Level

MOST_SEPARATE_MESSAGES = 5  # more incidents at once would flood a telephone, so they go as one summary
HISTORY_D = 7.0  # changes this old come from importing a past record, so they too go as one summary
# For this long after a message that nobody has acknowledged, more alerts at its level send no other.
REPEAT_SUPPRESSION_D = 3.0
MINUTES_PER_DAY = 1440

DriveOfSection = Callable[[int], str]  # gives the name of the drive for a section's id


@dataclass(frozen=True)
class LastNotice:
    """What a recipient last heard of a section's incident, which they take to be still open."""

    level: Level
    time_d: float | None  # None once somebody has acknowledged it

    def suppresses(self, level: Level, now_d: float) -> bool:
        """Return whether a further alert at this level would only repeat it."""
        is_recent = self.time_d is not None and 0 <= now_d - self.time_d < REPEAT_SUPPRESSION_D
        return is_recent and self.level >= level


LastNotices = dict[tuple[str, int], LastNotice]  # by the recipient's name and the section's id


@dataclass(frozen=True)
class Notification:
    """An incident's rise, or its all-clear, for one recipient."""

    place: Subject
    level: Level  # normal for an all-clear
    steps: list[AlertStep]  # what has happened, the most important first
    incident: Incident | None  # as it is now

    @property
    def is_all_clear(self) -> bool:
        """Whether it says that the incident is over."""
        return self.level == Level.NORMAL


class PendingAlarm(NamedTuple):
    """An alarm that awaits acknowledgement."""

    alert: Alert
    recorded_d: float  # when a run raised it, which may be long after its reading


def assign_unfollowed_drives(recipients: Sequence[Recipient], drives: Collection[str]) -> list[Recipient]:
    """Return the recipients, with the drives that nobody follows given to those who name an unknown one.

    A drive may be "left tube" in the settings and ZK in the files. Its alarms must not go to nobody.
    """
    known = set(map(name_key, drives))
    followed = {name_key(name) for recipient in recipients for name in recipient.drives or drives}
    unfollowed = tuple(name for name in drives if name_key(name) not in followed)
    return [
        recipient.model_copy(update={"drives": recipient.drives + unfollowed})
        if set(map(name_key, recipient.drives)) - known
        else recipient
        for recipient in recipients
    ]


def _follows(recipient: Recipient, subject: Subject, drive_of: DriveOfSection) -> bool:
    """Return whether a subject lies in one of the recipient's drives. Everyone follows files and jobs."""
    drives = {name_key(name) for name in recipient.drives}
    return not drives or subject.section_id is None or name_key(drive_of(subject.section_id)) in drives


def route_steps(
    recipient: Recipient,
    tracker: AlertTracker,
    last_notices: LastNotices,
    now_d: float,
    drive_of: DriveOfSection,
) -> list[list[Notification]]:
    """Return a recipient's notifications of the tracker's steps, as a list for each message.

    Rises come first, the worst leading, and then all-clears. `last_notices` is brought up to date.
    """
    steps_by_place: dict[Subject, list[AlertStep]] = defaultdict(list)
    for step in tracker.steps:
        steps_by_place[step.alert.subject.incident_key].append(step)
    # Telling a dead address that it is dead would only lengthen its queue.
    steps_by_place.pop(Subject(DELIVERY.name, None, None, recipient.name), None)

    notifications = []
    for place, steps in steps_by_place.items():
        if not _follows(recipient, place, drive_of):
            continue
        key, incident = (recipient.name, place.section_id or 0), incident_at(tracker, place)
        notification, notice = _decide(recipient, place, steps, incident, last_notices.pop(key, None), now_d)
        if notification:
            notifications.append(notification)
        if notice and place.section_id:
            last_notices[key] = notice
    notifications.sort(key=lambda item: (-(item.incident.level if item.incident else 0), -item.level))
    rises = [notification for notification in notifications if not notification.is_all_clear]
    all_clears = [notification for notification in notifications if notification.is_all_clear]
    return [*_group_into_messages(rises, now_d), *_group_into_messages(all_clears, now_d)]


def _decide(
    recipient: Recipient,
    place: Subject,
    steps: list[AlertStep],
    incident: Incident | None,
    notice: LastNotice | None,
    now_d: float,
) -> tuple[Notification | None, LastNotice | None]:
    """Return what to tell a recipient of the steps at one place, and what they then know of it."""
    least_level, level_now = Level.named(recipient.level), incident.level if incident else Level.NORMAL
    is_over = level_now < min(least_level, Level.WARNING)
    if notice and any(step.name == "acknowledged" for step in steps):
        notice = replace(notice, time_d=None)
    rises = [step for step in steps if step.is_rise and step.level >= least_level]
    # A recipient with `after_minutes` gets only reminders, and their all-clears.
    if rises and not recipient.after_minutes:
        highest = max(step.level for step in rises)
        if any(map(_always_notifies, rises)) or not (notice and notice.suppresses(highest, now_d)):
            notification = Notification(place, max(highest, level_now), _worst_of_each_alert(rises), incident)
            return notification, None if is_over else LastNotice(level_now, now_d)
    if notice is None:
        return None, None
    if is_over:
        return Notification(place, Level.NORMAL, _ending_steps(steps), incident), None
    # An easing sends nothing, but is noted so that the next rise is sent.
    return None, replace(notice, level=min(notice.level, level_now))


def _always_notifies(rise: AlertStep) -> bool:
    return rise.name == "worsened" or rule_named(rise.alert.subject.rule).always_notifies


def _worst_of_each_alert(rises: list[AlertStep]) -> list[AlertStep]:
    """Return the latest of each alert's highest rises, the worst alert first."""
    by_alert: dict[int, AlertStep] = {}
    for step in rises:
        if step.level >= by_alert.get(step.alert.id, step).level:
            by_alert[step.alert.id] = step
    return sorted(
        by_alert.values(),
        key=lambda step: (-step.alert.shown_level, -step.level, rule_rank(step.alert.subject.rule)),
    )


def _ending_steps(steps: list[AlertStep]) -> list[AlertStep]:
    """Return the step that ended each alert, led by the one that best explains the all-clear."""

    def order(step: AlertStep) -> tuple[bool, int]:
        rule = step.alert.subject.rule
        return not rule_named(rule).explains_all_clear, rule_rank(rule)

    by_alert = {step.alert.id: step for step in steps if not step.is_rise and step.name != "withdrawn"}
    return sorted(by_alert.values() or steps, key=order)


def _group_into_messages(notifications: list[Notification], now_d: float) -> list[list[Notification]]:
    """Return a message for each notification, or one summary where they are many or are history."""
    oldest_d = min((step.time_d for item in notifications for step in item.steps), default=now_d)
    is_history = len(notifications) > 1 and oldest_d < now_d - HISTORY_D
    if is_history or len(notifications) > MOST_SEPARATE_MESSAGES:
        return [notifications]
    return [[notification] for notification in notifications]


def incidents_to_remind_of(
    recipient: Recipient, alarms: Sequence[PendingAlarm], now_d: float, drive_of: DriveOfSection
) -> list[Incident]:
    """Return the recipient's incidents whose alarms have waited `after_minutes`, and are not silenced."""
    return incidents(
        alert
        for alert, recorded_d in alarms
        # A time in the future is from before the clock was set back.
        if not 0 <= now_d - recorded_d < recipient.after_minutes / MINUTES_PER_DAY
        and (alert.silenced_until_d or 0) <= now_d
        and _follows(recipient, alert.subject, drive_of)
    )
