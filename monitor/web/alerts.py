"""The pages of the alerts, and the forms that acknowledge and silence them."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.alerts.incidents import incident_at
from monitor.phrases import say
from monitor.project.cycle import responses
from monitor.project.status.audit_log import past_alerts
from monitor.project.status.snapshot import snapshot
from monitor.reports.content import current_status
from monitor.reports.content.alert_steps import alert_steps_table
from monitor.web.context import current_workspace, form_author, form_reason, page_scope
from monitor.web.feedback import flash_notice

blueprint = Blueprint("alerts", __name__, url_prefix="/alerts")

MAX_PAST_ALERTS = 500  # keeps the page quick; `monitor alerts --history` has them all


@blueprint.get("")
def list_past() -> str:
    """List the alerts that have ended."""
    workspace = current_workspace()
    return render_template(
        "past_alerts.html", state=snapshot(workspace), past_alerts=past_alerts(workspace, MAX_PAST_ALERTS)
    )


@blueprint.get("/<int:alert_id>")
def show(alert_id: int) -> str:
    """Show an alert's incident, with its evidence, its history and the forms that respond to it."""
    state = snapshot(current_workspace())
    # An id that was never given out may be too large for the database.
    steps = state.history(alert_id=alert_id) if alert_id < state.tracker.next_id else []
    if not steps:
        abort(404)
    scope, alert = page_scope(state), steps[0].alert
    incident = incident_at(state.tracker, alert.subject.incident_key)
    for other in incident.alerts if incident else ():
        if other.id != alert_id:
            steps += state.history(alert_id=other.id)
    return render_template(
        "alert.html",
        state=state,
        alert=alert,
        incident=incident,
        evidence_lines=current_status.incident_reasons(scope, incident) if incident else [],
        history_table=alert_steps_table(scope, sorted(steps, key=lambda step: step.time_d)),
    )


@blueprint.post("/<int:alert_id>/acknowledge")
def acknowledge(alert_id: int) -> ResponseReturnValue:
    """Acknowledge an alert. Go on to a worse one at its section if there is one, or else to the overview."""
    note = request.form.get("note", "")
    worse = responses.acknowledge(current_workspace(), alert_id, form_author(), note).worse
    flash_notice(say("Alert {id} is acknowledged.", id=alert_id))
    return redirect(url_for(".show", alert_id=worse.id) if worse else url_for("overview.index"))


@blueprint.post("/<int:alert_id>/silence")
def silence(alert_id: int) -> ResponseReturnValue:
    """Stop an alert's reminders until the time that the form gives."""
    workspace = current_workspace()
    until_s = clock.parse(request.form.get("until", ""), workspace.zone)
    responses.silence(workspace, alert_id, until_s, form_author(), form_reason())
    return redirect(url_for(".show", alert_id=alert_id))
