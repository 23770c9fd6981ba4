"""What people do about alerts."""

from monitor import clock
from monitor.alerts.findings import Finding
from monitor.alerts.ledger import Alert, Ledger
from monitor.errors import InputError
from monitor.store import alerts
from monitor.terms import DAY_S
from monitor.workflow.project import Workspace
from monitor.workflow.records import load_ledger, save_ledger


def acknowledge(workspace: Workspace, alert_id: int, who: str, note: str) -> Alert:
    if not who.strip():
        raise InputError("An acknowledgement needs a name.")
    now_s = clock.now_s()
    with workspace.database.writing() as db:
        ledger = load_ledger(db)
        alert = _open_alert(ledger, alert_id, alerts.exists(db, alert_id))
        ledger.acknowledge(alert, now_s / DAY_S, who.strip(), note)
        save_ledger(db, ledger, now_s)
    return alert


def _open_alert(ledger: Ledger, alert_id: int, exists: bool) -> Alert:
    for alert in ledger.alerts():
        if alert.id == alert_id:
            return alert
    state = "is already closed" if exists else "does not exist"
    raise InputError(f"Alert {alert_id} {state}. 'monitor alerts' lists the open ones.")


def observe(workspace: Workspace, finding: Finding) -> None:
    """For a finding that comes from outside the analysis."""
    with workspace.database.writing() as db:
        ledger = load_ledger(db)
        ledger.observe(finding)
        save_ledger(db, ledger, clock.now_s())
