"""Changes to alerts from outside the analysis: by people, and by the product's own jobs."""

from collections.abc import Iterator
from contextlib import contextmanager

from monitor import clock
from monitor.alerts.findings import Finding, Subject
from monitor.alerts.ledger import Alert, Ledger
from monitor.errors import InputError
from monitor.phrases import Phrase
from monitor.terms import DAY_S, Level
from monitor.workflow.announcing import commit_alerts
from monitor.workflow.project import Workspace
from monitor.workflow.records import load_ledger

LONGEST_SILENCE_D = 14


@contextmanager
def _changing(workspace: Workspace) -> Iterator[tuple[Ledger, float]]:
    with workspace.database.writing() as db:
        ledger, now_d = load_ledger(db), clock.now_s() / DAY_S
        yield ledger, now_d
        commit_alerts(db, workspace.site, ledger, now_d)


def _open_alert(ledger: Ledger, alert_id: int, who: str) -> Alert:
    if not who.strip():
        raise InputError("Give your name: it is kept with the alert.")
    for alert in ledger.alerts():
        if alert.id == alert_id:
            return alert
    state = "is already closed" if 0 < alert_id < ledger.next_id else "does not exist"
    raise InputError(f"Alert {alert_id} {state}. 'monitor alerts' lists the open ones.")


def acknowledge(workspace: Workspace, alert_id: int, who: str, note: str) -> Alert:
    with _changing(workspace) as (ledger, now_d):
        ledger.acknowledge(alert := _open_alert(ledger, alert_id, who), now_d, who.strip(), note)
    return alert


def silence(workspace: Workspace, alert_id: int, until_s: int, who: str, why: str) -> None:
    with _changing(workspace) as (ledger, now_d):
        if not why.strip() or not 0 < until_s / DAY_S - now_d <= LONGEST_SILENCE_D:
            raise InputError(
                f"A silence needs a reason, and an end within the next {LONGEST_SILENCE_D} days."
            )
        ledger.silence(_open_alert(ledger, alert_id, who), now_d, until_s / DAY_S, who.strip(), why)


def flag(workspace: Workspace, rule: str, name: str, level: Level, reason: Phrase) -> None:
    """An alert about a file, a channel or a job. The normal level clears it."""
    with _changing(workspace) as (ledger, now_d):
        subject = Subject(rule, None, file_name=name)
        alert = ledger.get(subject)
        if alert and level > Level.NORMAL and rule == "import" and alert.reason != reason:
            ledger.observe(Finding(subject, now_d, Level.NORMAL, alert.reason))  # another fault is other news
        ledger.observe(Finding(subject, now_d, level, reason))
