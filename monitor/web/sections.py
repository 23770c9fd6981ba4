"""A section's page, and the forms that exclude its readings, close it and rename it."""

from dataclasses import dataclass

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor.errors import InputError
from monitor.phrases import say
from monitor.project import renaming
from monitor.project.advice.zones import SectionGroup
from monitor.project.editing import closing, exclusions
from monitor.project.status import provenance
from monitor.project.status.faces import working_drives
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.reports.content import current_status
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import PARAMETERS_FOOTNOTE, point_picture, section_page_blocks
from monitor.reports.content.zone_ground import parameter_text
from monitor.reports.document import Block, Picture
from monitor.terms import EVENT_KINDS, Level
from monitor.web.context import current_workspace, form_author, form_reason, page_scope, visible_rows
from monitor.web.feedback import analyse_and_redirect, confirmation_page

blueprint = Blueprint("sections", __name__, url_prefix="/sections/<int:section_id>")


@dataclass(frozen=True)
class AnalysisView:
    """What the page shows of a section that has been analysed."""

    point_levels: dict[int, Level]
    selected_point_id: int
    narrow_chart: Picture | None  # of the selected point, for a phone
    report_blocks: list[Block]
    zone: SectionGroup


@blueprint.get("")
def show(section_id: int) -> ResponseReturnValue:
    """Show a section's incidents, curves, limits, parameters and readings, with the forms that change it."""
    state = _snapshot_with(section_id)
    if (section := state.places.present_section(section_id)).id != section_id:  # it was merged into that one
        return redirect(url_for(".show", section_id=section.id))
    scope = page_scope(state, section_id)
    result = scope.results.get(section_id)
    reading_rows = provenance.traced_readings(current_workspace(), section_id)[::-1]
    return render_template(
        "section.html",
        scope=scope,
        state=state,
        section=section,
        result=result,
        analysis=_analysis_view(scope, section_id) if result else None,
        fitted_points=[point for point in result.points if point.back_analysis] if result else [],
        incidents=[incident for incident in state.incidents() if incident.place.section_id == section_id],
        evidence_lines_of=current_status.incident_reasons,
        format_parameter=parameter_text,
        parameters_legend=PARAMETERS_FOOTNOTE,
        readings=visible_rows(reading_rows),
        reading_count=len(reading_rows),
        point_options={point.name: point.name for point in state.places.points_of(section_id)},
        drives=working_drives(state),
        # The end of monitoring is recorded by closing the section.
        event_options={
            kind: scope.localiser.term(kind) for kind in EVENT_KINDS if kind != "monitoring_ended"
        },
    )


@blueprint.post("/exclude")
def exclude(section_id: int) -> ResponseReturnValue:
    """Take the ticked readings out of use, or with `restore` bring them back."""
    if not (reading_ids := request.form.getlist("reading", type=int)):
        raise InputError(say("Tick a reading first."))
    excluded = "restore" not in request.form
    _, warnings = exclusions.set_excluded(
        current_workspace(), reading_ids, excluded, form_author(), form_reason()
    )
    return analyse_and_redirect(
        url_for(".show", section_id=section_id), say("The change is logged."), *warnings
    )


@blueprint.post("/close")
def close(section_id: int) -> ResponseReturnValue:
    """End the section's monitoring, or with `reopen` take it up again."""
    _snapshot_with(section_id)
    change = closing.reopen_sections if "reopen" in request.form else closing.close_sections
    change(current_workspace(), [section_id], form_author(), form_reason())
    return analyse_and_redirect(url_for(".show", section_id=section_id), say("The change is logged."))


@blueprint.post("/rename")
@blueprint.post("/rename-point", endpoint="rename_point")
def rename(section_id: int) -> ResponseReturnValue:
    """Show what a new name for the section or one of its points would do, and with `confirmed` do it."""
    section, form = _snapshot_with(section_id).places.sections[section_id], request.form
    if request.endpoint == "sections.rename_point" and not form.get("point"):
        raise InputError(say("Choose the point."))
    old = renaming.PlaceName(section.name, section.drive, form.get("point", ""))
    new = renaming.PlaceName(
        form.get("new_section", ""), form.get("new_drive", ""), form.get("new_point", "")
    )
    is_confirmed = "confirmed" in form
    outcome = renaming.rename(
        current_workspace(), old, new, form_author(), form_reason(), dry_run=not is_confirmed
    )
    if is_confirmed:
        return analyse_and_redirect(
            url_for(".show", section_id=outcome.section_id), outcome.message, *outcome.checks
        )
    remark = say("No reading is lost. Later files that use the old name follow. The Data page can undo it.")
    cancel_url = url_for(".show", section_id=section_id)
    return confirmation_page(outcome.message, outcome.checks, cancel_url, remark if outcome.id else None)


def _snapshot_with(section_id: int) -> Snapshot:
    """Return the present snapshot, or answer 404 if it has no such section."""
    state = snapshot(current_workspace())
    return state if section_id in state.places.sections else abort(404)


def _analysis_view(scope: Scope, section_id: int) -> AnalysisView:
    """Return the tables and charts, starting with the point that `?point=` names, or else with the worst."""
    levels, wanted_id = scope.state.point_levels(section_id), request.args.get("point", type=int)
    point_id = wanted_id if wanted_id in levels else scope.state.worst_point(section_id, levels).id
    return AnalysisView(
        point_levels=levels,
        selected_point_id=point_id,
        narrow_chart=point_picture(scope, section_id, point_id),
        report_blocks=[
            current_status.points_table(scope, [section_id]),
            *section_page_blocks(scope, section_id, point_id),
        ],
        zone=scope.ground_finder.zone_of(section_id),
    )
