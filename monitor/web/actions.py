"""An incident's page, and the forms that answer alerts and record single readings and events."""

import math
from typing import get_args

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.alerts.incidents import incident_at
from monitor.phrases import Phrase, say
from monitor.project import quietly
from monitor.project.cycle import responses
from monitor.project.cycle.run import run_cycle
from monitor.project.editing import closing, readings
from monitor.project.editing.day_sheet import typed_number
from monitor.project.status.snapshot import snapshot
from monitor.reports.content import standing
from monitor.reports.content.history import steps_table
from monitor.reports.content.scope import Scope
from monitor.web.context import localiser, notice, person, workspace

actions = Blueprint("actions", __name__)


def analysed(next_page: str, *told: Phrase) -> ResponseReturnValue:
    """Analyse a change to the data before the next page is shown, and say there what was done."""
    run_cycle(workspace(), patient=True)
    if told:
        notice(*told)
    return redirect(next_page)


def _number(field: str) -> float | None:
    text = request.form.get(field, "").strip()
    return typed_number(text) if text else None


def _where() -> readings.Where:
    return request.form.get("drive", ""), request.form.get("section", ""), request.form.get("point", "")


def _section_page() -> str:
    drive, section, _ = _where()
    return url_for("sections.show", section_id=snapshot(workspace()).places.section(section, drive).id)


@actions.get("/alerts/<int:alert_id>")
def alert(alert_id: int) -> str:
    """Show an alert's incident, with its evidence and its history."""
    scope = Scope(snapshot(workspace()), localiser(), -math.inf, None, None, quietly)
    steps = scope.state.history(alert_id=alert_id) if alert_id < scope.state.ledger.next_id else []
    if not steps:
        abort(404)
    about = steps[0].alert
    incident = incident_at(scope.state.ledger, about.subject.place)
    for other in incident.alerts if incident else ():
        steps += scope.state.history(alert_id=other.id) if other.id != alert_id else []
    return render_template(
        "alert.html",
        state=scope.state,
        incident=incident,
        evidence=incident and standing.evidence(scope, incident),
        about=about,
        steps=steps_table(scope, sorted(steps, key=lambda step: step.time_d)),
    )


@actions.post("/alerts/<int:alert_id>/acknowledge")
def acknowledge(alert_id: int) -> ResponseReturnValue:
    worse = responses.acknowledge(workspace(), alert_id, person(), request.form.get("note", "")).worse
    notice(say("Alert {id} is acknowledged.", id=alert_id))
    return redirect(url_for(".alert", alert_id=worse.id) if worse else url_for("overview.index"))


@actions.post("/alerts/<int:alert_id>/silence")
def silence(alert_id: int) -> ResponseReturnValue:
    until_s = clock.parse(request.form.get("until", ""), workspace().zone)
    responses.silence(workspace(), alert_id, until_s, person(), request.form.get("why", ""))
    return redirect(url_for(".alert", alert_id=alert_id))


@actions.post("/sections/close")
def close() -> ResponseReturnValue:
    """Close the sections that the page offered, apart from any that have been read since."""
    offered = request.form.getlist("section_id", type=int)
    if stale := [id_ for id_ in snapshot(workspace()).stale_ids if id_ in offered]:
        closing.close_sections(workspace(), stale, person(), "")
        return analysed(url_for("overview.index"), say("The change is logged."))
    return redirect(url_for("overview.index"))


@actions.post("/readings")
def add_reading() -> ResponseReturnValue:
    """Store one total at once. Scripts may use this; the pages use the day sheet, which checks first."""
    summary = readings.add_reading(
        workspace(),
        _where(),
        typed_number(request.form.get("value_mm", "")),
        who=person(),
        face_distance_m=_number("face_distance_m"),
        time=request.form.get("time") or None,
        kind=request.form.get("kind") or None,
        zero=next((one for one in get_args(readings.Zero) if one == request.form.get("zero")), None),
    )
    return analysed(_section_page(), say("The reading is stored."), *summary.corrections, *summary.warnings)


@actions.post("/events")
def add_event() -> ResponseReturnValue:
    """Record an event. A replaced target that takes movement out of a total is shown first."""
    form = request.form.get
    if form("kind") == "target_replaced" and form("page") and "confirmed" not in request.form:
        readings.require_signature(person(), form("why", ""))
        if checks := readings.replacement_checks(workspace(), _where(), form("time") or None):
            told = say("The target is recorded as replaced.")
            return render_template("confirming.html", told=told, checks=checks, back=_section_page())
    summary = readings.add_event(
        workspace(), _where(), form("kind", ""), who=person(), why=form("why", ""), time=form("time") or None
    )
    return analysed(_section_page(), say("The change is logged."), *summary.warnings)
