"""The pages that show things."""

import math

from flask import Blueprint, Response, abort, redirect, render_template, request, send_file, session, url_for
from flask.typing import ResponseReturnValue

from monitor.alerts.incidents import incident_at
from monitor.phrases import LANGUAGES
from monitor.project import quietly, trail
from monitor.project.listings import due_rows
from monitor.project.snapshot import snapshot
from monitor.reports.content import standing
from monitor.reports.content.history import steps_table
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import PARAMETERS_KEY, limits_table, parameter_text, section_blocks
from monitor.reports.fonts import chinese_font
from monitor.terms import EVENT_KINDS, Level
from monitor.terms import KINDS as POINT_KINDS
from monitor.web.context import voice, workspace
from monitor.web.strip import strips

pages = Blueprint("pages", __name__)

SHOWN = 60  # alerts or readings, until all are asked for


def _scope() -> Scope:
    return Scope(snapshot(workspace()), voice(), -math.inf, None, None, quietly)


def _most() -> int | None:
    return None if "all" in request.args else SHOWN


@pages.get("/style.css")
def style() -> Response:
    return Response(render_template("page.css"), mimetype="text/css")


@pages.get("/page.js")
def script() -> Response:
    """Every page works without it."""
    return Response(render_template("page.js"), mimetype="text/javascript")


@pages.get("/language/<code>")
def language(code: str) -> ResponseReturnValue:
    """Choose the language of this browser's pages."""
    session["language"] = code if code in LANGUAGES else abort(404)
    return redirect(url_for("pages.overview"))


@pages.get("/chinese.otf")
def font() -> Response:
    """A browser asks for it only for Chinese text, where the machine lacks the usual fonts."""
    return send_file(chinese_font(), mimetype="font/otf", max_age=30 * 86_400)


@pages.get("/")
def overview() -> str:
    scope = _scope()
    state = scope.state
    levels = {section_id: state.level(section_id) for section_id in scope.section_ids}
    return render_template(
        "overview.html",
        scope=scope,
        state=state,
        strips=strips(state, levels),
        faces=standing.face_lines(scope),
        counts={level: count for level in reversed(Level) if (count := list(levels.values()).count(level))},
        levels=dict(sorted(levels.items(), key=lambda item: -item[1])),
        incidents=scope.incidents[: _most()],
        evidence=standing.evidence,
        due=due_rows(state),
        ready=[section_id for section_id in levels if state.ready_for_lining(section_id)],
        held=len(trail.held_rows(workspace())),
    )


@pages.get("/sections/<int:section_id>")
def section(section_id: int) -> str:
    scope = _scope().narrowed(section_id)
    if section_id not in scope.state.places.sections:
        abort(404)
    result, readings = scope.results.get(section_id), trail.traced_readings(workspace(), section_id)[::-1]
    return render_template(
        "section.html",
        scope=scope,
        state=scope.state,
        place=scope.state.places.sections[section_id],
        result=result,
        incidents=[one for one in scope.state.incidents() if one.place.section_id == section_id],
        evidence=standing.evidence,
        shown=result
        and [standing.points_table(scope, [section_id]), *section_blocks(scope, section_id, in_full=True)],
        limits=result and limits_table(result.limits, scope.voice),
        fitted=[point for point in result.points if point.back_analysis] if result else [],
        parameter_text=parameter_text,
        parameters_key=PARAMETERS_KEY,
        readings=readings[: _most()],
        more=len(readings) > len(readings[: _most()]),
        points=[point.name for point in scope.state.places.points.values() if point.section_id == section_id],
        event_kinds=EVENT_KINDS,
    )


@pages.get("/alerts/<int:alert_id>")
def alert(alert_id: int) -> str:
    scope = _scope()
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


@pages.get("/data")
def data() -> str:
    imports = trail.import_rows(workspace())[::-1][: _most()]
    return render_template("data.html", imports=imports, held=trail.held_rows(workspace()), kinds=POINT_KINDS)
