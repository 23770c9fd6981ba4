"""The overview, which is the page for the shift meeting."""

from collections import Counter
from dataclasses import dataclass

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.assessment.results import PointSummary
from monitor.phrases import say
from monitor.project.configuration.unmatched import drive_name_warnings
from monitor.project.editing import closing
from monitor.project.status import provenance
from monitor.project.status.audit_log import past_alerts
from monitor.project.status.faces import face_positions
from monitor.project.status.listings import due_rows
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.reports.content import current_status
from monitor.reports.content.scope import Scope
from monitor.terms import DAY_S, Level
from monitor.web.chainage_chart import PointLevels, chainage_charts
from monitor.web.context import current_workspace, form_author, page_scope, visible_rows
from monitor.web.feedback import analyse_and_redirect

blueprint = Blueprint("overview", __name__)

RECENT_ALERT_COUNT = 8  # past alerts on this page; the others have a page of their own
RECENTLY_READ_D = 7  # a section that was read this lately is charted, even if no reading of it is due


@dataclass(frozen=True)
class DayRow:
    """A point that was read on the day that the table shows."""

    section_id: int
    point: PointSummary
    level: Level


@blueprint.get("/")
def index() -> str:
    """Show each drive along its chainage, the incidents, the day's numbers, what is due and past alerts."""
    workspace = current_workspace()
    state = snapshot(workspace)
    scope = page_scope(state)
    point_levels = {section_id: state.point_levels(section_id) for section_id in scope.section_ids}
    section_levels = {section_id: max(levels.values()) for section_id, levels in point_levels.items()}
    sections = [state.places.sections[section_id] for section_id in section_levels]
    charted = _charted_sections(scope, point_levels)
    last_read_d = max((summary.last_d for summary in state.summaries.values()), default=0)
    day_rows = _points_read_on(last_read_d, state, point_levels)
    return render_template(
        "overview.html",
        scope=scope,
        state=state,
        charts=chainage_charts(state, charted, face_positions(state)),
        uncharted_count=len(section_levels) - len(charted),
        face_lines=current_status.face_lines(scope),
        count_by_level=dict(sorted(Counter(section_levels.values()).items(), reverse=True)),
        section_levels=dict(sorted(section_levels.items(), key=lambda item: -item[1])),
        incidents=visible_rows(scope.incidents),
        evidence_lines_of=current_status.incident_reasons,
        last_read_d=last_read_d,
        was_read_today=scope.localiser.date(last_read_d) == scope.localiser.date(clock.now_s() / DAY_S),
        day_rows=visible_rows(day_rows),
        day_row_count=len(day_rows),
        due_ids=[row["section_id"] for row in due_rows(state)],
        ready_ids=[section_id for section_id in section_levels if state.ready_for_lining(section_id)],
        held_count=len(provenance.held_rows(workspace)),
        drive_warnings=drive_name_warnings(workspace.site, sections),
        past_alerts=past_alerts(workspace, RECENT_ALERT_COUNT),
    )


@blueprint.post("/sections/close")
def close_stale_sections() -> ResponseReturnValue:
    """Close the long unread sections that the page offered, apart from any that have been read since."""
    workspace, offered_ids = current_workspace(), request.form.getlist("section_id", type=int)
    stale_ids = [section_id for section_id in snapshot(workspace).stale_ids if section_id in offered_ids]
    if not stale_ids:
        return redirect(url_for(".index"))
    closing.close_sections(workspace, stale_ids, form_author(), "")
    return analyse_and_redirect(url_for(".index"), say("The change is logged."))


def _charted_sections(scope: Scope, levels: PointLevels) -> PointLevels:
    """Return the sections that have an incident, were read lately or are due to be read.

    In a long tunnel the finished ones would squeeze these together. `?all` shows them too.
    """
    alerted_ids, stale_ids = {incident.place.section_id for incident in scope.incidents}, set(scope.stale_ids)
    summaries = scope.state.summaries
    since_d = max((summary.last_d for summary in summaries.values()), default=0) - RECENTLY_READ_D
    active = {
        section_id: levels[section_id]
        for section_id in levels
        if section_id in alerted_ids
        or summaries[section_id].last_d > since_d
        or (section_id not in stale_ids and any(point.interval_d for point in summaries[section_id].points))
    }
    return levels if "all" in request.args or not active else active


def _points_read_on(time_d: float, state: Snapshot, levels: PointLevels) -> list[DayRow]:
    """Return the points that were last read on the site's day of this time, worst and fastest first."""
    zone = state.workspace.zone
    day_start_d = clock.day_start_s(clock.local(time_d * DAY_S, zone).date(), zone) / DAY_S
    rows = [
        DayRow(section_id, point, levels[section_id][point.id])
        for section_id in levels
        for point in state.summaries[section_id].points
        if point.last_d >= day_start_d
    ]
    return sorted(rows, key=lambda row: (-row.level, -abs(row.point.rate_mm_d or 0)))
