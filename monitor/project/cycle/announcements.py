"""Save alerts and queue their messages in one transaction, so that neither can exist without the other."""

from functools import cache

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.findings import Subject
from monitor.alerts.lifecycle import AlertTracker
from monitor.alerts.rules.operational import SERVICE
from monitor.assessment.results import SectionSummary
from monitor.notify.messages import (
    Message,
    MessageContext,
    all_clear_message,
    incident_message,
    reminder_message,
)
from monitor.notify.routing import (
    LastNotice,
    LastNotices,
    Notification,
    PendingAlarm,
    assign_unfollowed_drives,
    incidents_to_remind_of,
    route_steps,
)
from monitor.phrases import Phrase
from monitor.project.serialisation import from_json, load_alert_tracker, save_alert_changes, to_seconds
from monitor.project.workspace import Workspace
from monitor.settings.site import Recipient, Site
from monitor.store import alerts, last_notified, outbox, results
from monitor.store.places import Places, drive_names
from monitor.terms import DAY_S, Level


def commit_alerts(db: Connection, site: Site, tracker: AlertTracker, now_d: float) -> None:
    """Save a tracker's changes, and queue the messages that its steps call for."""
    save_alert_changes(db, tracker, clock.now_s())
    if not (site.recipients and tracker.steps):
        return
    context, last_notices = _message_context(db, site), _load_last_notices(db)
    has_response = any(step.who or step.name == "withdrawn" for step in tracker.steps)
    for recipient in _recipients(db, site):
        if has_response:  # a waiting reminder may name this alarm; the next has only those that remain
            outbox.drop_outdated(db, recipient.name, "reminder", clock.now_s())
        for group in route_steps(recipient, tracker, last_notices, now_d, context.drive_of):
            if group[0].is_all_clear:  # queued one by one, so that each can be dropped; delivery merges them
                for all_clear in group:
                    queue_message(db, all_clear_message(recipient.name, all_clear, context))
            else:
                _drop_superseded_messages(db, recipient.name, group)
                queue_message(db, incident_message(recipient.name, group, context))
    _save_last_notices(db, last_notices)


def _drop_superseded_messages(db: Connection, recipient: str, rises: list[Notification]) -> None:
    """Drop any waiting all-clear or lesser message, which would arrive later and read as an easing."""
    for rise in rises:
        if section_id := rise.place.section_id:
            outbox.drop_outdated(db, recipient, "all_clear", clock.now_s(), section_id)
            outbox.drop_outdated(db, recipient, "incident", clock.now_s(), section_id, Level(rise.level - 1))


def queue_reminders(workspace: Workspace) -> None:
    """Repeat the alarms that nobody has acknowledged, to each recipient whose time has come."""
    now_s, site = clock.now_s(), workspace.site
    with workspace.database.writing() as db:
        if not (recorded_s := alerts.alarms_recorded_s(db)):
            return
        alarms = [
            PendingAlarm(alert, recorded_s[alert.id] / DAY_S)
            for alert in load_alert_tracker(db).alerts()
            if alert.id in recorded_s
        ]
        context, now_d = _message_context(db, site), now_s / DAY_S
        for recipient in _recipients(db, site):
            last_alarm_s = outbox.last_alarm_s(db, recipient.name)
            if last_alarm_s is not None and 0 <= now_s - last_alarm_s < 60 * site.schedule.repeat_minutes:
                continue
            if unacknowledged := incidents_to_remind_of(recipient, alarms, now_d, context.drive_of):
                outbox.drop_outdated(db, recipient.name, "reminder", now_s)
                queue_message(db, reminder_message(recipient.name, unacknowledged, context))
                reminded = {
                    (recipient.name, section_id): LastNotice(Level.ALARM, now_d)
                    for incident in unacknowledged
                    if (section_id := incident.place.section_id)
                }
                _save_last_notices(db, _load_last_notices(db) | reminded)


def queue_message(db: Connection, message: Message) -> None:
    """Put a message in the outbox, from which `service.delivery` sends it."""
    attachment_name, attachment = message.attachment or (None, None)
    outbox.add(
        db,
        clock.now_s(),
        recipient=message.recipient,
        level=int(message.level),
        title=message.title,
        body=message.body,
        section_id=message.section_id,
        kind=message.kind,
        attachment_name=attachment_name,
        attachment=attachment,
    )


def subject_name(subject: Subject, places: Places, language: str = "en") -> str:
    """Return the name of what an alert is about: a section and its point, or a file, recipient or job."""
    if subject.rule == SERVICE.name:  # the names of jobs are ours, and so are translated
        return Phrase(subject.source_name).text(language)
    if subject.section_id is None:
        return subject.source_name
    point = f" {places.points[subject.point_id].name}" if subject.point_id else ""
    return places.label(subject.section_id) + point


def _message_context(db: Connection, site: Site) -> MessageContext:
    places = Places(db)
    stored_summaries = cache(lambda: results.current_summaries(db))  # only an all-clear needs them

    def is_judged(section_id: int) -> bool:
        stored = stored_summaries().get(section_id)
        return stored is not None and all(
            point.is_judged for point in from_json(SectionSummary, stored.brief).points
        )

    return MessageContext(
        site,
        name_of=lambda subject: subject_name(subject, places, site.language),
        drive_of=lambda section_id: places.sections[section_id].drive,
        is_judged=is_judged,
    )


def _recipients(db: Connection, site: Site) -> list[Recipient]:
    return assign_unfollowed_drives(site.recipients, drive_names(db))


def _load_last_notices(db: Connection) -> LastNotices:
    return {
        (row.recipient, row.section_id): LastNotice(Level(row.level), row.time_s and row.time_s / DAY_S)
        for row in last_notified.all_last_notified(db)
    }


def _save_last_notices(db: Connection, last_notices: LastNotices) -> None:
    rows: list[last_notified.NoticeRow] = [
        {
            "recipient": recipient,
            "section_id": section_id,
            "level": int(notice.level),
            "time_s": None if notice.time_d is None else to_seconds(notice.time_d),
        }
        for (recipient, section_id), notice in last_notices.items()
    ]
    last_notified.replace_all(db, rows)
