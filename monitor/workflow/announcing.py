"""Alerts are saved, and their messages queued, in one transaction: neither can exist without the other."""

from dataclasses import asdict

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.findings import Subject
from monitor.alerts.ledger import Ledger
from monitor.notify.messages import Directory, Message, announcements, reminder
from monitor.settings.site import Site
from monitor.store import alerts, outbox
from monitor.store.places import Places
from monitor.terms import DAY_S
from monitor.workflow.project import Workspace
from monitor.workflow.records import load_ledger, save_ledger


def where(subject: Subject, places: Places) -> str:
    if subject.section_id is None:
        return subject.file_name
    point = f" {places.points[subject.point_id].name}" if subject.point_id else ""
    return places.label(subject.section_id) + point


def _directory(db: Connection, site: Site) -> Directory:
    places = Places(db)
    return Directory(site, lambda subject: where(subject, places), lambda id_: places.sections[id_].drive)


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
    save_ledger(db, ledger, clock.now_s())
    if site.recipients and ledger.steps:
        for message in announcements(ledger.steps, now_d, _directory(db, site)):
            queue(db, message)


def queue_reminders(workspace: Workspace) -> None:
    now_s, site = clock.now_s(), workspace.site
    with workspace.database.writing() as db:
        if recorded_s := alerts.alarms_recorded_s(db):
            waiting = [
                (alert, recorded_s[alert.id] / DAY_S)
                for alert in load_ledger(db).alerts()
                if alert.id in recorded_s
            ]
            directory = _directory(db, site)
            for recipient in site.recipients:
                told_s = outbox.last_alarm_s(db, recipient.name, now_s)
                if message := reminder(
                    recipient, waiting, told_s and told_s / DAY_S, now_s / DAY_S, directory
                ):
                    queue(db, message)
