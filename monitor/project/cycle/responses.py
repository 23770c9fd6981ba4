"""Changes to alerts from outside the analysis: by people, and by the product's own jobs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Connection

from monitor import clock
from monitor.alerts.findings import Finding, Subject
from monitor.alerts.incidents import incident_at
from monitor.alerts.ledger import Alert, Ledger
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.cycle.announcements import commit_alerts
from monitor.project.records import load_ledger, to_alert
from monitor.project.workspace import Workspace
from monitor.settings.site import Site
from monitor.store import alerts, held
from monitor.terms import DAY_S, Level

LONGEST_SILENCE_D = 14
RETOLD_AFTER_D = 0.25
_LISTED = say("'monitor alerts' lists the open ones.")


@dataclass(frozen=True)
class Response:
    """What an acknowledgement or a silence reached."""

    alerts: list[Alert]  # the one that was named comes first
    worse: Alert | None  # the lead of the incident, where that is worse and still awaits its own answer


@contextmanager
def _changing(workspace: Workspace) -> Iterator[tuple[Connection, Ledger, float]]:
    with workspace.database.writing() as db:
        ledger, now_d = load_ledger(db), clock.now_s() / DAY_S
        yield db, ledger, now_d
        commit_alerts(db, workspace.site, ledger, now_d)


def _reach(db: Connection, ledger: Ledger, alert_id: int, who: str) -> Response:
    """An alert that an acknowledgement has closed is no mistake: two people can answer one message."""
    if not who.strip():
        raise InputError(say("Give your name: it is kept with the alert."))
    row = alerts.by_id(db, alert_id) if 0 < alert_id < ledger.next_id else None
    if row is None:
        raise InputError(say("Alert {id} does not exist.", id=alert_id).hinted(_LISTED))
    named = next((alert for alert in ledger.alerts() if alert.id == alert_id), to_alert(row))
    incident = incident_at(ledger, named.subject.place)
    if not (named.open or named.acknowledged_by):
        if incident:
            raise InputError(
                say(
                    "Alert {id} is already closed. Alert {other} is open there.",
                    id=alert_id,
                    other=incident.lead.id,
                )
            )
        raise InputError(say("Alert {id} is already closed.", id=alert_id).hinted(_LISTED))
    is_worse = incident and incident.level > named.shown_level and not incident.acknowledged_by
    return Response(ledger.covered_by(named), incident.lead if incident and is_worse else None)


def acknowledge(workspace: Workspace, alert_id: int, who: str, note: str) -> Response:
    """Acknowledge an alert, and with it all of its incident that is no worse."""
    with _changing(workspace) as (db, ledger, now_d):
        reached = _reach(db, ledger, alert_id, who)
        for alert in reached.alerts:
            if alert.id == alert_id or not alert.acknowledged_by:
                ledger.acknowledge(alert, now_d, who.strip(), note)
            if alert.subject.rule == "import":  # a held row stays on its list until it is dismissed
                own = [row for row in held.unresolved(db) if row.file_name == alert.subject.file_name]
                held.resolve(db, [row.id for row in own if row.kind in ("file", "query")], clock.now_s())
    return reached


def silence(workspace: Workspace, alert_id: int, until_s: int, who: str, why: str) -> None:
    """Stop the reminders of an alert, and of all of its incident that is no worse."""
    with _changing(workspace) as (db, ledger, now_d):
        if not why.strip() or not 0 < until_s / DAY_S - now_d <= LONGEST_SILENCE_D:
            raise InputError(
                say(
                    "A silence needs a reason, and an end within the next {days} days.",
                    days=LONGEST_SILENCE_D,
                )
            )
        reached = _reach(db, ledger, alert_id, who).alerts
        if not reached[0].open:
            raise InputError(say("Alert {id} is already closed.", id=alert_id).hinted(_LISTED))
        for alert in reached:
            ledger.silence(alert, now_d, until_s / DAY_S, who.strip(), why)


def flag(workspace: Workspace, rule: str, name: str, level: Level, reason: Phrase) -> None:
    """Raise an alert about a file, a channel or a job. The normal level clears it."""
    with workspace.database.writing() as db:
        flag_within(db, workspace.site, rule, name, level, reason)


def flag_within(db: Connection, site: Site, rule: str, name: str, level: Level, reason: Phrase) -> None:
    """Do the same as `flag`, inside a transaction."""
    ledger, now_d, subject = load_ledger(db), clock.now_s() / DAY_S, Subject(rule, None, file_name=name)
    alert, is_news = ledger.get(subject), False
    if alert and level > Level.NORMAL and rule == "import":
        # Another fault in the same file is news, but a logger's hourly fault must not be told hourly.
        is_news = alert.reason != reason and level >= alert.level and now_d - alert.changed_d > RETOLD_AFTER_D
        level = max(level, alert.level)
    ledger.observe(Finding(subject, now_d, level, reason, is_worse=is_news))
    commit_alerts(db, site, ledger, now_d)
