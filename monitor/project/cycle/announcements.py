"""Alerts are saved, and their messages queued, in one transaction: neither can exist without the other."""

from dataclasses import asdict
from functools import cache

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.findings import Subject
from monitor.alerts.ledger import Ledger
from monitor.assessment.results import Brief
from monitor.notify.messages import Directory, Message, all_clear, announcement, reminder
from monitor.notify.routing import News, Told, ToldLog, news_for, unanswered, with_unfollowed
from monitor.phrases import Phrase
from monitor.project.records import from_json, load_ledger, save_ledger, to_s
from monitor.project.workspace import Workspace
from monitor.settings.site import Recipient, Site
from monitor.store import alerts, notices, outbox, results
from monitor.store.places import Places, drive_names
from monitor.terms import DAY_S, Level


def where(subject: Subject, places: Places, language: str = "en") -> str:
    if subject.section_id is None:
        return Phrase(subject.file_name).text(language) if subject.rule == "service" else subject.file_name
    point = f" {places.points[subject.point_id].name}" if subject.point_id else ""
    return places.label(subject.section_id) + point


def _directory(db: Connection, site: Site) -> Directory:
    places, briefs = Places(db), cache(lambda: results.current_briefs(db))

    def is_judged(section_id: int) -> bool:
        stored = briefs().get(section_id)
        return stored is not None and all(point.is_judged for point in from_json(Brief, stored.brief).points)

    return Directory(
        site,
        lambda subject: where(subject, places, site.language),
        lambda id_: places.sections[id_].drive,
        is_judged,
    )


def _recipients(db: Connection, site: Site) -> list[Recipient]:
    return with_unfollowed(site.recipients, drive_names(db))


def queue(db: Connection, message: Message, attachment: tuple[str, bytes] | None = None) -> None:
    name, content = attachment or (None, None)
    outbox.add(
        db,
        clock.now_s(),
        **asdict(message) | {"level": int(message.level)},
        attachment_name=name,
        attachment=content,
    )


def commit_alerts(db: Connection, site: Site, ledger: Ledger, now_d: float) -> None:
    """Save the ledger, and queue the messages that its steps call for."""
    save_ledger(db, ledger, clock.now_s())
    if not (site.recipients and ledger.steps):
        return
    directory, told = _directory(db, site), _load_told(db)
    is_answered = any(step.who or step.name == "withdrawn" for step in ledger.steps)
    for recipient in _recipients(db, site):
        if is_answered:  # a waiting reminder may name this alarm; the next has only those that remain
            outbox.drop_outdated(db, recipient.name, "reminder", clock.now_s())
        for bundle in news_for(recipient, ledger, told, now_d, directory.drive):
            if bundle[0].level:
                _drop_what_it_outdates(db, recipient.name, bundle)
                queue(db, announcement(recipient.name, bundle, directory))
            else:  # all-clears are queued one by one, so that each can be dropped; delivery merges them
                for news in bundle:
                    queue(db, all_clear(recipient.name, news, directory))
    _save_told(db, told)


def _drop_what_it_outdates(db: Connection, recipient: str, bundle: list[News]) -> None:
    """A waiting all-clear or lesser message would arrive after this one, and read as an easing."""
    for news in bundle:
        if section_id := news.place.section_id:
            outbox.drop_outdated(db, recipient, "all_clear", clock.now_s(), section_id)
            outbox.drop_outdated(db, recipient, "incident", clock.now_s(), section_id, Level(news.level - 1))


def queue_reminders(workspace: Workspace) -> None:
    """Repeat the alarms that nobody has acknowledged, to each recipient whose time has come."""
    now_s, site = clock.now_s(), workspace.site
    with workspace.database.writing() as db:
        if not (recorded_s := alerts.alarms_recorded_s(db)):
            return
        alarms = [
            (one, recorded_s[one.id] / DAY_S) for one in load_ledger(db).alerts() if one.id in recorded_s
        ]
        directory = _directory(db, site)
        for recipient in _recipients(db, site):
            told_s = outbox.last_alarm_s(db, recipient.name)
            if told_s is not None and 0 <= now_s - told_s < 60 * site.schedule.repeat_minutes:
                continue
            if due := unanswered(recipient, alarms, now_s / DAY_S, directory.drive):
                outbox.drop_outdated(db, recipient.name, "reminder", now_s)
                queue(db, reminder(recipient.name, due, directory))
                reminded = {
                    (recipient.name, one.place.section_id or 0): Told(Level.ALARM, now_s / DAY_S)
                    for one in due
                    if one.place.section_id
                }
                _save_told(db, _load_told(db) | reminded)


def _load_told(db: Connection) -> ToldLog:
    return {
        (row.recipient, row.section_id): Told(Level(row.level), row.time_s and row.time_s / DAY_S)
        for row in notices.listed(db)
    }


def _save_told(db: Connection, told: ToldLog) -> None:
    rows = [
        {
            "recipient": name,
            "section_id": section_id,
            "level": int(one.level),
            "time_s": one.time_d and to_s(one.time_d),
        }
        for (name, section_id), one in told.items()
    ]
    notices.replace_all(db, rows)
