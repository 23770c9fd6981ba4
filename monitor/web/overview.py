"""The page for the shift meeting."""

import math
from dataclasses import dataclass

from flask import Blueprint, render_template, request

from monitor import clock
from monitor.assessment.results import PointBrief
from monitor.project import quietly
from monitor.project.configuration.unapplied import drive_name_warnings
from monitor.project.status import provenance
from monitor.project.status.audit_log import past_alerts
from monitor.project.status.faces import faces
from monitor.project.status.listings import due_rows
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.reports.content import standing
from monitor.reports.content.scope import Scope
from monitor.terms import DAY_S, Level
from monitor.web.along_chart import along_charts
from monitor.web.context import localiser, shown, workspace

overview = Blueprint("overview", __name__)

RECENT_ALERTS, MOST_PAST_ALERTS = 8, 500
RECENT_D = 7  # a section that was read this lately is charted, even if no reading of it is due

Levels = dict[int, dict[int, Level]]  # by section and point


@dataclass(frozen=True)
class DayRow:
    """A point that was read on the day that the table shows."""

    section_id: int
    point: PointBrief
    level: Level


@overview.get("/")
def index() -> str:
    """Show each drive along its chainage, the incidents, the day's numbers, what is due and past alerts."""
    scope = Scope(snapshot(workspace()), localiser(), -math.inf, None, None, quietly)
    state = scope.state
    point_levels = {id_: state.point_levels(id_) for id_ in scope.section_ids}
    levels = {id_: max(own.values()) for id_, own in point_levels.items()}
    charted = _being_watched(scope, point_levels)
    day_d, day_rows = _latest_day(state, point_levels)
    return render_template(
        "overview.html",
        scope=scope,
        state=state,
        charts=along_charts(state, charted, faces(state)),
        uncharted=len(levels) - len(charted),
        faces=standing.face_lines(scope),
        counts={level: count for level in reversed(Level) if (count := list(levels.values()).count(level))},
        levels=dict(sorted(levels.items(), key=lambda item: -item[1])),
        incidents=shown(scope.incidents),
        evidence=standing.evidence,
        day_d=day_d,
        is_today=localiser().date(day_d) == localiser().date(clock.now_s() / DAY_S),
        day_rows=shown(day_rows),
        day_count=len(day_rows),
        due=due_rows(state),
        ready=[section_id for section_id in levels if state.ready_for_lining(section_id)],
        held=len(provenance.held_rows(workspace())),
        misnamed=drive_name_warnings(workspace().site, [state.places.sections[id_] for id_ in levels]),
        past=past_alerts(workspace(), RECENT_ALERTS),
    )


@overview.get("/alerts")
def past() -> str:
    """List the alerts that have ended."""
    state = snapshot(workspace())
    return render_template("past_alerts.html", state=state, past=past_alerts(workspace(), MOST_PAST_ALERTS))


def _being_watched(scope: Scope, levels: Levels) -> Levels:
    """Leave out the sections that are done with, which in a long tunnel would squeeze the others together."""
    alerted, stale = {one.place.section_id for one in scope.incidents}, set(scope.stale_ids)
    briefs = scope.state.briefs
    since_d = max((brief.last_d for brief in briefs.values()), default=0) - RECENT_D
    watched = {
        id_: own
        for id_, own in levels.items()
        if id_ in alerted
        or briefs[id_].last_d > since_d
        or (id_ not in stale and any(point.interval_d for point in briefs[id_].points))
    }
    return levels if "all" in request.args or not watched else watched


def _latest_day(state: Snapshot, levels: Levels) -> tuple[float, list[DayRow]]:
    """Return the last day on which anything was read, and its points, worst and fastest first."""
    last_d, zone = max((brief.last_d for brief in state.briefs.values()), default=0), workspace().zone
    start_d = clock.day_start_s(clock.local(last_d * DAY_S, zone).date(), zone) / DAY_S
    rows = [
        DayRow(id_, point, own[point.id])
        for id_, own in levels.items()
        for point in state.briefs[id_].points
        if point.last_d >= start_d
    ]
    return last_d, sorted(rows, key=lambda row: (-row.level, -abs(row.point.rate_mm_d or 0)))
