"""Rows for scripts: the JSON of the commands, of the web page, and the DataFrames of the Python API."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any
from zoneinfo import ZoneInfo

from monitor import clock
from monitor.alerts.due import due_by, due_d, late_points
from monitor.alerts.findings import Subject
from monitor.alerts.incidents import urgency
from monitor.alerts.ledger import Step
from monitor.assessment.results import Forecast, PointResult, SectionResult
from monitor.assessment.skill import Trial
from monitor.back_analysis.comparisons import comparisons
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.observations import Observations
from monitor.chainage import parse_chainage
from monitor.measurements.sections import Section
from monitor.project.status.snapshot import Snapshot
from monitor.project.workspace import Workspace
from monitor.store.places import Places
from monitor.store.series import load_series
from monitor.terms import DAY_S, MAIN_DRIVE, Level

Row = dict[str, Any]
READING_COLUMNS = ["time", "section", "point", "kind", "value_mm", "face_distance_m"]


def iso(time_d: float | None, zone: ZoneInfo) -> str | None:
    return clock.iso(None if time_d is None else time_d * DAY_S, zone)


def interval_keys(name: str, interval: Interval | None) -> Row:
    values = (interval.value, interval.low, interval.high) if interval else (None,) * 3
    return dict(zip((f"{name}_mm", f"{name}_low_mm", f"{name}_high_mm"), values, strict=True))


def forecast_keys(outlook: Forecast | None, zone: ZoneInfo) -> Row:
    return {
        **interval_keys("final", outlook and outlook.final_mm),  # type: ignore[arg-type]
        **interval_keys("in_7_days", outlook.after(7) if outlook else None),
        **interval_keys("in_30_days", outlook.after(30) if outlook else None),
        "chance_of_passing": outlook and outlook.chance_of_passing,
        "passes_limit": outlook and iso(outlook.passes_d, zone),
        "settles": outlook and iso(outlook.settles_d, zone),
        "advance_m_d": outlook and outlook.advance_m_d,
    }


def subject_keys(subject: Subject, places: Places) -> Row:
    section = places.sections.get(subject.section_id or 0)
    return {
        "drive": section and section.drive,
        "section": section and section.name,
        "point": places.points[subject.point_id].name if subject.point_id else None,
        "rule": subject.rule,
    }


def point_row(state: Snapshot, section: SectionResult, point: PointResult) -> Row:
    place, zone, fit = state.places.sections[section.id], state.workspace.zone, point.back_analysis
    language = state.workspace.site.language
    return {
        "drive": place.drive,
        "section": place.name,
        "point": point.name,
        "kind": point.kind,
        "time": iso(point.last_d, zone),
        "readings": point.readings,
        "value_mm": point.value_mm,
        "rate_mm_d": point.rate_mm_d,
        **forecast_keys(point.forecast, zone),
        "allowable_mm": point.allowable_mm and round(point.allowable_mm, 3),
        "limit_method": section.limits.governing,
        "analytical_mm": point.analytical_mm and round(point.analytical_mm, 3),
        **interval_keys("unmeasured", fit.unmeasured if fit else None),
        "unmeasured_mm": fit and fit.unmeasured_mm,  # results of release 0.1 have no interval
        "speeding_up": section.speeding_up,
        "settled": point.settled,
        "closed": section.closed,
        "lining_ready": None if section.lined else iso(section.lining_ready_d, zone),
        "ldp": fit and fit.profile,
        "parameters": fit and {name: asdict(parameter) for name, parameter in fit.parameters.items()},
        "rms_mm": fit and fit.rms_mm,
        "r_squared": fit and fit.r_squared,
        "drift_mm": fit and fit.drift_mm,
        "failed_checks": fit and list(fit.failed_checks),
        "curve_weights": point.forecast and point.forecast.curve_weights,
        "ground": section.inference
        and vars(section.inference)
        | {"off": {check: why.terminal_text(language) for check, why in section.inference.off.items()}},
        "notes": [note.text(language) for note in (*point.notes, *section.notes, section.limits.reason)],
    }


def comparison_rows(section: Section, result: SectionResult) -> list[list[Row]]:
    """For each point, the other creep laws. They give no final value where the model gives none."""
    observed = Observations(section)
    return [
        [asdict(one) | ({} if point.final_mm else {"final_mm": None}) for one in comparisons(observed, index)]
        if point.back_analysis
        else []
        for index, point in enumerate(result.points)
    ]


def status_rows(state: Snapshot) -> list[Row]:
    """Worst first, and within a level the point that has used most of its limit."""
    rows = []
    for section in state.results().values():
        levels = state.point_levels(section.id)
        rows += [
            point_row(state, section, p) | {"level": levels[p.id].word}
            for p in section.points
            if p.id in levels
        ]
    return sorted(
        rows,
        key=lambda row: (-Level.named(row["level"]), -abs(row["value_mm"]) / (row["allowable_mm"] or 1e6)),
    )


def alert_rows(state: Snapshot) -> list[Row]:
    """Return a row an alert, worst first. `incident` is the id that acknowledges its section's together."""
    leads = {alert.id: incident.lead.id for incident in state.incidents() for alert in incident.alerts}
    zone, language = state.workspace.zone, state.workspace.site.language
    return [
        {
            "id": alert.id,
            "time": iso(alert.changed_d, zone),
            **subject_keys(alert.subject, state.places),
            "level": alert.shown_level.word,
            "reason": alert.shown_reason.text(language),
            "action": state.action(alert).text(language),
            "raised": iso(alert.raised_d, zone),
            "acknowledged_by": alert.acknowledged_by,
            "silenced_until": iso(alert.silenced_until_d, zone),
            "incident": leads[alert.id],
        }
        for alert in sorted(state.ledger.alerts(), key=urgency)
    ]


def reading_rows(workspace: Workspace) -> tuple[list[str], Iterator[Row]]:
    """The plain file's columns and rows. There is a drive column only where the names need one."""
    with workspace.database.reading() as db:
        places, series = Places(db), load_series(db)
    implied = {
        id_: getattr(parse_chainage(s.name), "drive", MAIN_DRIVE) for id_, s in places.sections.items()
    }
    with_drive = any(section.drive != implied[id_] for id_, section in places.sections.items())

    def rows() -> Iterator[Row]:
        for point_id, stored in sorted(
            series.items(), key=lambda item: (places.points[item[0]].section_id, item[0])
        ):
            point = places.points[point_id]
            section = places.sections[point.section_id]
            columns = stored.time_s.tolist(), stored.value_mm.tolist(), stored.face_distance_m.tolist()
            for time_s, value_mm, face_m in zip(*columns, strict=True):
                cells = clock.iso(time_s, workspace.zone), section.name, point.name, point.kind, value_mm
                row: Row = dict(
                    zip(READING_COLUMNS, (*cells, face_m if face_m == face_m else None), strict=True)
                )
                yield row | {"drive": section.drive} if with_drive else row

    return READING_COLUMNS + ["drive"] * with_drive, rows()


def trial_rows(trials: list[Trial], places: Places, zone: ZoneInfo) -> list[Row]:
    return [
        {
            "drive": places.sections[trial.section_id].drive,
            "section": places.sections[trial.section_id].name,
            "point": trial.series.name,
            "day": trial.day,
            "time": iso(trial.time_d, zone),
            "value_mm": trial.result.value_mm,
            **forecast_keys(trial.result.forecast, zone),
            "outcome_mm": trial.outcome_mm,
        }
        for trial in trials
    ]


def step_rows(steps: list[Step], places: Places, workspace: Workspace) -> list[Row]:
    return [
        {
            "id": step.alert.id,
            "time": iso(step.time_d, workspace.zone),
            **subject_keys(step.alert.subject, places),
            "step": step.name,
            "level": step.level.word,
            "reason": step.reason.text(workspace.site.language),
            "who": step.who,
        }
        for step in steps
    ]


def due_rows(state: Snapshot) -> list[Row]:
    """The sections to be read before the end of the site's day, the most urgent first."""
    zone, rows = state.workspace.zone, []
    for section_id, brief in state.briefs.items():
        if section_id not in state.stale_ids and (points := due_by(brief, state.end_of_day_d)):
            first, place = min(points, key=lambda point: due_d(point) or 0), state.places.sections[section_id]
            rows.append(
                {
                    "section_id": section_id,
                    "drive": place.drive,
                    "section": place.name,
                    "points": [point.name for point in points],
                    "last_read": iso(first.last_d, zone),
                    "interval_d": first.interval_d,
                    "due": iso(due_d(first), zone),
                    "overdue": bool(late_points(brief, state.now_d, state.workspace.site.thresholds)),
                }
            )
    return sorted(rows, key=lambda row: row["due"])
