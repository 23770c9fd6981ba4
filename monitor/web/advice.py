"""The pages for the support meeting: the stretch ahead, the shotcrete, the lining, and each zone's ground."""

import io

from flask import Blueprint, abort, render_template, request, send_file
from flask.typing import ResponseReturnValue

from monitor.project.advice.ahead import USUAL_METRES, stretches_ahead
from monitor.project.advice.cases import case_file_name, case_texts
from monitor.project.advice.zones import SectionGroup, section_groups
from monitor.project.status.snapshot import snapshot
from monitor.reports.chapters import advice
from monitor.reports.content.scope import Scope
from monitor.reports.content.zone_ground import ground_footnote, zones_table
from monitor.terms import GROUPINGS
from monitor.web.context import current_workspace, page_scope, requested_number, visible_rows

blueprint = Blueprint("advice", __name__)


@blueprint.get("/advice")
def index() -> str:
    """Show the advice for each face, and the load and the lining's date at the latest sections."""
    state, metres = snapshot(current_workspace()), requested_number("metres", USUAL_METRES)
    scope = page_scope(state)
    latest_ids = set(visible_rows(sorted(scope.section_ids, key=lambda id_: -state.summaries[id_].first_d)))
    section_ids = [id_ for id_ in scope.section_ids if id_ in latest_ids]
    stretches = stretches_ahead(state, scope.sections, scope.ground_finder, metres)
    return render_template(
        "advice.html",
        scope=scope,
        state=state,
        metres=metres,
        section_ids=section_ids,
        report_blocks=[
            *advice.stretches_ahead_of_faces(scope, stretches),
            *advice.shotcrete_load(scope, section_ids),
            *advice.lining_dates(scope, section_ids),
        ],
    )


@blueprint.get("/ground")
def ground() -> str:
    """Show a row for each group of `?by=`, and in full that of `?name=`, or the latest with a fit."""
    state, by = snapshot(current_workspace()), request.args.get("by", "zone")
    scope, groups = page_scope(state), section_groups(state, by)
    chosen = _chosen_group(scope, groups)
    zone = scope.ground_finder.ground(chosen) if chosen else None
    return render_template(
        "ground.html",
        state=state,
        by=by,
        groupings=GROUPINGS,
        groups=groups,
        chosen=chosen,
        summary_blocks=zones_table(scope, groups),
        detail_blocks=advice.group_details(scope, chosen) if chosen else [],
        cases=list(case_texts(chosen, zone, scope.localiser.language)) if chosen and zone else [],
        footnote_blocks=ground_footnote(scope, groups),
    )


@blueprint.get("/ground/case/<calculation>")
def case(calculation: str) -> ResponseReturnValue:
    """Download a group's ground as a case for `monitor calc`."""
    scope = page_scope(state := snapshot(current_workspace()))
    group = _chosen_group(scope, section_groups(state, request.args.get("by", "zone"))) or abort(404)
    zone = scope.ground_finder.ground(group) or abort(404)
    text = case_texts(group, zone, scope.localiser.language).get(calculation) or abort(404)
    return send_file(io.BytesIO(text.encode()), "text/plain", True, case_file_name(group, calculation))


def _chosen_group(scope: Scope, groups: list[SectionGroup]) -> SectionGroup | None:
    if "name" in request.args:
        return next((group for group in groups if group.key == request.args["name"]), None) or abort(404)
    summaries = scope.state.summaries

    def preference(group: SectionGroup) -> tuple[bool, float]:
        zone = scope.ground_finder.ground(group)
        return bool(zone and zone.fit), max(summaries[id_].first_d for id_ in group.section_ids)

    return max(groups, key=preference, default=None)
