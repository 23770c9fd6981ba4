"""Changes to alerts from outside the analysis: by people, and by the product's own jobs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.findings import Finding, Subject
from monitor.alerts.incidents import incident_at
from monitor.alerts.lifecycle import Alert, AlertTracker
from monitor.alerts.rules.operational import IMPORT
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.cycle.announcements import commit_alerts
from monitor.project.serialisation import alert_from_row, load_alert_tracker
from monitor.project.workspace import Workspace
from monitor.settings.site import Site
from monitor.store import alerts, held
from monitor.terms import DAY_S, Level

LONGEST_SILENCE_D = 14  # so that a forgotten silence ends by itself
# Another fault in the same file is sent again, but no sooner than this: a logger's file may fail hourly.
IMPORT_REPEAT_D = 0.25
_LISTING_HINT = say("'monitor alerts' lists the open ones.")


@dataclass(frozen=True)
class CoveredAlerts:
    """The alerts that an acknowledgement or a silence covers."""

    alerts: list[Alert]  # the one that was named comes first
    worse: Alert | None  # the incident's worst alert, where that is worse and is not yet acknowledged


def acknowledge(workspace: Workspace, alert_id: int, who: str, note: str) -> CoveredAlerts:
    """Acknowledge an alert, and with it all of its incident that is no worse."""
    with _changing_alerts(workspace) as (db, tracker, now_d):
        response = _covered_alerts(db, tracker, alert_id, who)
        for alert in response.alerts:
            if alert.id == alert_id or not alert.acknowledged_by:
                tracker.acknowledge(alert, now_d, who.strip(), note)
            if alert.subject.rule == IMPORT.name:
                _resolve_file_faults(db, alert.subject.source_name)
    return response


def silence(workspace: Workspace, alert_id: int, until_s: int, who: str, why: str) -> None:
    """Stop the reminders of an alert, and of all of its incident that is no worse."""
    with _changing_alerts(workspace) as (db, tracker, now_d):
        if not why.strip() or not 0 < until_s / DAY_S - now_d <= LONGEST_SILENCE_D:
            raise InputError(
                say(
                    "A silence needs a reason, and an end within the next {days} days.",
                    days=LONGEST_SILENCE_D,
                )
            )
        covered = _covered_alerts(db, tracker, alert_id, who).alerts
        if not covered[0].open:
            raise InputError(say("Alert {id} is already closed.", id=alert_id).with_hint(_LISTING_HINT))
        for alert in covered:
            tracker.silence(alert, now_d, until_s / DAY_S, who.strip(), why)


@contextmanager
def _changing_alerts(workspace: Workspace) -> Iterator[tuple[Connection, AlertTracker, float]]:
    """Yield a transaction, the open alerts and the time in days; then save the changes and notify."""
    with workspace.database.writing() as db:
        tracker, now_d = load_alert_tracker(db), clock.now_s() / DAY_S
        yield db, tracker, now_d
        commit_alerts(db, workspace.site, tracker, now_d)


def _covered_alerts(db: Connection, tracker: AlertTracker, alert_id: int, who: str) -> CoveredAlerts:
    """Return what a response to an alert covers, or refuse the response.

    An alert that an acknowledgement has closed is accepted, because two people can answer one message.
    """
    if not who.strip():
        raise InputError(say("Give your name: it is kept with the alert."))
    row = alerts.by_id(db, alert_id) if 0 < alert_id < tracker.next_id else None
    if row is None:
        raise InputError(say("Alert {id} does not exist.", id=alert_id).with_hint(_LISTING_HINT))
    named = next((alert for alert in tracker.alerts() if alert.id == alert_id), alert_from_row(row))
    incident = incident_at(tracker, named.subject.incident_key)
    if not (named.open or named.acknowledged_by):
        if incident:
            raise InputError(
                say(
                    "Alert {id} is already closed. Alert {other} is open there.",
                    id=alert_id,
                    other=incident.lead.id,
                )
            )
        raise InputError(say("Alert {id} is already closed.", id=alert_id).with_hint(_LISTING_HINT))
    if incident and incident.level > named.shown_level and not incident.acknowledged_by:
        return CoveredAlerts(tracker.covered_by(named), incident.lead)
    return CoveredAlerts(tracker.covered_by(named), None)


def _resolve_file_faults(db: Connection, file_name: str) -> None:
    """Take a file's refusal and queries off the held list. A held row stays until it is dismissed."""
    resolved_ids = [
        row.id for row in held.unresolved(db) if row.file_name == file_name and row.kind in ("file", "query")
    ]
    held.resolve(db, resolved_ids, clock.now_s())


def set_operational_alert(workspace: Workspace, rule: str, name: str, level: Level, reason: Phrase) -> None:
    """Set the level of the alert about a file, a recipient or a job. The normal level clears it.

    `rule` is the name of one in `alerts/rules/operational.py`, and `name` is that of the file, recipient or
    job.
    """
    with workspace.database.writing() as db:
        set_operational_alert_in_transaction(db, workspace.site, rule, name, level, reason)


def set_operational_alert_in_transaction(
    db: Connection, site: Site, rule: str, name: str, level: Level, reason: Phrase
) -> None:
    """Set the level of the alert about a file, a recipient or a job, inside the caller's transaction."""
    tracker, now_d, subject = load_alert_tracker(db), clock.now_s() / DAY_S, Subject(rule, None, None, name)
    alert, is_worse = tracker.get(subject), False
    if alert and level > Level.NORMAL and rule == IMPORT.name:
        is_worse = (
            alert.reason != reason and level >= alert.level and now_d - alert.changed_d > IMPORT_REPEAT_D
        )
        level = max(level, alert.level)  # a lesser fault in the same file does not mend the earlier one
    tracker.observe(Finding(subject, now_d, level, reason, is_worse=is_worse))
    commit_alerts(db, site, tracker, now_d)
