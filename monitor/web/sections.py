"""A section's page, and the forms that mend its readings and its names."""

import math

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor.errors import InputError
from monitor.phrases import say
from monitor.project import quietly, renaming
from monitor.project.editing import closing, readings
from monitor.project.status import provenance
from monitor.project.status.faces import working_drives
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.reports.content import standing
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import (
    PARAMETERS_KEY,
    limits_table,
    parameter_text,
    point_picture,
    section_blocks,
)
from monitor.terms import EVENT_KINDS
from monitor.web.actions import analysed
from monitor.web.context import localiser, person, shown, workspace

sections = Blueprint("sections", __name__, url_prefix="/sections/<int:section_id>")


def _state(section_id: int) -> Snapshot:
    state = snapshot(workspace())
    return state if section_id in state.places.sections else abort(404)


@sections.get("")
def show(section_id: int) -> ResponseReturnValue:
    """Show a section, starting with the point that is asked for, or else with its worst."""
    state = _state(section_id)
    if (place := state.places.present_section(section_id)).id != section_id:
        return redirect(url_for(".show", section_id=place.id))
    scope = Scope(state, localiser(), -math.inf, None, None, quietly, only=section_id)
    result, readings = (
        scope.results.get(section_id),
        provenance.traced_readings(workspace(), section_id)[::-1],
    )
    analysis = {}
    if result:
        levels, asked = state.point_levels(section_id), request.args.get("point", type=int)
        chosen = asked if asked in levels else state.worst_point(section_id, levels).id
        analysis = {
            "levels": levels,
            "chosen": next(point for point in result.points if point.id == chosen),
            "picture": point_picture(scope, section_id, chosen),
            "blocks_shown": [
                standing.points_table(scope, [section_id]),
                *section_blocks(scope, section_id, in_full=True, point_id=chosen),
            ],
            "limits": limits_table(result.limits, scope.localiser),
            "fitted": [point for point in result.points if point.back_analysis],
        }
    return render_template(
        "section.html",
        scope=scope,
        state=state,
        place=place,
        result=result,
        incidents=[one for one in state.incidents() if one.place.section_id == section_id],
        evidence=standing.evidence,
        parameter_text=parameter_text,
        parameters_key=PARAMETERS_KEY,
        readings=shown(readings),
        reading_count=len(readings),
        points={point.name: point.name for point in state.places.points_of(section_id)},
        drives=working_drives(state),
        event_kinds={kind: scope.localiser.term(kind) for kind in EVENT_KINDS if kind != "monitoring_ended"},
        **analysis,
    )


@sections.post("/exclude")
def exclude(section_id: int) -> ResponseReturnValue:
    """Take the ticked readings out of use, or with `restore` bring them back."""
    if not (ids := request.form.getlist("reading", type=int)):
        raise InputError(say("Tick a reading first."))
    _, checks = readings.set_excluded(
        workspace(), ids, "restore" not in request.form, person(), request.form.get("why", "")
    )
    return analysed(url_for(".show", section_id=section_id), say("The change is logged."), *checks)


@sections.post("/close")
def close(section_id: int) -> ResponseReturnValue:
    """End the section's monitoring, or with `reopen` take it up again."""
    _state(section_id)
    change = closing.reopen_sections if "reopen" in request.form else closing.close_sections
    change(workspace(), [section_id], person(), request.form.get("why", ""))
    return analysed(url_for(".show", section_id=section_id), say("The change is logged."))


@sections.post("/rename")
@sections.post("/rename-point", endpoint="rename_point")
def rename(section_id: int) -> ResponseReturnValue:
    """Show what a new name would do, and with `confirmed` do it."""
    place, given = _state(section_id).places.sections[section_id], request.form.get
    if request.endpoint == "sections.rename_point" and not given("point"):
        raise InputError(say("Choose the point."))
    old = renaming.Name(place.name, place.drive, given("point", ""))
    new = renaming.Name(given("new_section", ""), given("new_drive", ""), given("new_point", ""))
    is_confirmed = "confirmed" in request.form
    done = renaming.rename(workspace(), old, new, person(), given("why", ""), dry_run=not is_confirmed)
    if not is_confirmed:
        remark = say(
            "No reading is lost. Later files that use the old name follow. The Data page can undo it."
        )
        back = url_for(".show", section_id=section_id)
        return render_template(
            "confirming.html", told=done.told, checks=done.checks, remark=done.id and remark, back=back
        )
    return analysed(url_for(".show", section_id=done.section_id), done.told, *done.checks)
