"""Results, alerts and readings as rows: the JSON of the commands and routes, and the API's DataFrames."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import TypeAdapter

from monitor import clock
from monitor.alerts.findings import Subject
from monitor.alerts.incidents import urgency_key
from monitor.alerts.lifecycle import AlertStep
from monitor.alerts.overdue import next_reading_due_d, overdue_points, points_due_by
from monitor.assessment.results import Forecast, GroundInference, PointResult, SectionResult
from monitor.assessment.skill import BacktestForecast
from monitor.back_analysis.comparisons import compare_creep_laws
from monitor.back_analysis.observations import Observations
from monitor.chainage import parse_chainage
from monitor.measurements.sections import Section
from monitor.project.status.rows import (
    AlertRow,
    ComparisonRow,
    DueRow,
    ForecastKeys,
    PointRow,
    ReadingRow,
    StatusRow,
    StepRow,
    SubjectKeys,
    TrialRow,
)
from monitor.project.status.snapshot import Snapshot
from monitor.project.workspace import Workspace
from monitor.store.places import Places
from monitor.store.series import load_series
from monitor.terms import DAY_S, MAIN_DRIVE, Level

READING_COLUMNS = ["time", "section", "point", "kind", "value_mm", "face_distance_m"]
_NO_LIMIT_MM = 1e6  # sorts the points that have no limit after the others, and by their size
# This gives the fields under their stored names, which are public.
_INFERENCE_ADAPTER = TypeAdapter(GroundInference)


def iso_time(time_d: float, zone: ZoneInfo) -> str:
    """Return a time, given in days since 1970, as ISO 8601 in the site's zone."""
    return clock.local(time_d * DAY_S, zone).isoformat()


def iso_or_none(time_d: float | None, zone: ZoneInfo) -> str | None:
    """Return `iso_time`, or None for no time."""
    return None if time_d is None else iso_time(time_d, zone)


def status_rows(state: Snapshot) -> list[StatusRow]:
    """Return a row a point: the worst level first, and within a level the largest share of a limit."""
    rows: list[StatusRow] = []
    for section in state.results().values():
        levels = state.point_levels(section.id)
        rows += [
            {**point_row(state, section, point), "level": levels[point.id].word}
            for point in section.points
            if point.id in levels
        ]

    def severity(row: StatusRow) -> tuple[Level, float]:
        return Level.named(row["level"]), abs(row["value_mm"]) / (row["allowable_mm"] or _NO_LIMIT_MM)

    return sorted(rows, key=severity, reverse=True)


def point_row(state: Snapshot, section: SectionResult, point: PointResult) -> PointRow:
    """Return a point's latest reading, with its analysis and that of its section."""
    place, fit = state.places.sections[section.id], point.back_analysis
    zone, language = state.workspace.zone, state.workspace.site.language
    unmeasured = fit.unmeasured if fit else None  # results of release 0.1 have the value but no interval
    return {
        "drive": place.drive,
        "section": place.name,
        "point": point.name,
        "kind": point.kind,
        "time": iso_time(point.last_d, zone),
        "readings": point.readings,
        "value_mm": point.value_mm,
        "rate_mm_d": point.rate_mm_d,
        **_forecast_keys(point.forecast, zone),
        "allowable_mm": point.allowable_mm and round(point.allowable_mm, 3),
        "limit_method": section.limits.governing,
        "analytical_mm": point.analytical_mm and round(point.analytical_mm, 3),
        "unmeasured_mm": point.unmeasured_mm,
        "unmeasured_low_mm": unmeasured.low if unmeasured else None,
        "unmeasured_high_mm": unmeasured.high if unmeasured else None,
        "speeding_up": section.speeding_up,
        "settled": point.settled,
        "closed": section.closed,
        "lining_ready": None if section.lined else iso_or_none(section.lining_ready_d, zone),
        "lining_condition": section.lining_condition.text(language)
        if section.lining_condition and not section.lined
        else None,
        "ldp": fit.profile if fit else None,
        "parameters": {name: asdict(value) for name, value in fit.parameters.items()} if fit else None,
        "rms_mm": fit.rms_mm if fit else None,
        "r_squared": fit.r_squared if fit else None,
        "drift_mm": fit.drift_mm if fit else None,
        "failed_checks": list(fit.failed_checks) if fit else None,
        "curve_weights": point.forecast.curve_weights if point.forecast else None,
        "ground": _ground_keys(section.inference, language) if section.inference else None,
        "notes": [note.text(language) for note in (*point.notes, *section.notes, section.limits.reason)],
    }


def _forecast_keys(forecast: Forecast | None, zone: ZoneInfo) -> ForecastKeys:
    final = forecast.final_mm if forecast else None
    week, month = (forecast.after(7), forecast.after(30)) if forecast else (None, None)
    return {
        "final_mm": final.value if final else None,
        "final_low_mm": final.low if final else None,
        "final_high_mm": final.high if final else None,
        "in_7_days_mm": week.value if week else None,
        "in_7_days_low_mm": week.low if week else None,
        "in_7_days_high_mm": week.high if week else None,
        "in_30_days_mm": month.value if month else None,
        "in_30_days_low_mm": month.low if month else None,
        "in_30_days_high_mm": month.high if month else None,
        "chance_of_passing": forecast.chance_of_passing if forecast else None,
        "passes_limit": iso_or_none(forecast.passes_d, zone) if forecast else None,
        "settles": iso_or_none(forecast.settles_d, zone) if forecast else None,
        "advance_m_d": forecast.advance_m_d if forecast else None,
        "sections_behind": forecast.sections_behind if forecast else None,
    }


def _ground_keys(inference: GroundInference, language: str) -> dict[str, Any]:
    """Return the ground checks' figures. Under "off" is the reason for each check that was not made."""
    reasons = {check: why.terminal_text(language) for check, why in inference.skipped_checks.items()}
    return _INFERENCE_ADAPTER.dump_python(inference, by_alias=True) | {"off": reasons}


def comparison_rows(section: Section, result: SectionResult) -> list[list[ComparisonRow]]:
    """Return the other creep laws for each point. They give no final value where the model gives none."""
    observations = Observations(section)
    return [
        [
            {"law": other.law, "rms_mm": other.rms_mm, "final_mm": other.final_mm if point.final_mm else None}
            for other in (compare_creep_laws(observations, index) if point.back_analysis else ())
        ]
        for index, point in enumerate(result.points)
    ]


def trial_rows(trials: list[BacktestForecast], places: Places, zone: ZoneInfo) -> list[TrialRow]:
    """Return a row for each forecast of a backtest."""
    return [
        {
            "drive": places.sections[trial.section_id].drive,
            "section": places.sections[trial.section_id].name,
            "point": trial.series.name,
            "day": trial.day,
            "time": iso_time(trial.time_d, zone),
            "value_mm": trial.result.value_mm,
            **_forecast_keys(trial.result.forecast, zone),
            "outcome_mm": trial.outcome_mm,
        }
        for trial in trials
    ]


def alert_rows(state: Snapshot) -> list[AlertRow]:
    """Return a row for each open alert, worst first."""
    lead_ids = {alert.id: incident.lead.id for incident in state.incidents() for alert in incident.alerts}
    zone, language = state.workspace.zone, state.workspace.site.language
    return [
        {
            "id": alert.id,
            "time": iso_time(alert.changed_d, zone),
            **_subject_keys(alert.subject, state.places),
            "level": alert.shown_level.word,
            "reason": alert.shown_reason.text(language),
            "action": state.action(alert).text(language),
            "raised": iso_time(alert.raised_d, zone),
            "acknowledged_by": alert.acknowledged_by,
            "silenced_until": iso_or_none(alert.silenced_until_d, zone),
            "incident": lead_ids[alert.id],
        }
        for alert in sorted(state.tracker.alerts(), key=urgency_key)
    ]


def step_rows(steps: list[AlertStep], places: Places, workspace: Workspace) -> list[StepRow]:
    """Return a row for each step of an alert."""
    rows: list[StepRow] = [
        {
            "id": step.alert.id,
            "time": iso_time(step.time_d, workspace.zone),
            **_subject_keys(step.alert.subject, places),
            "step": step.name,
            "level": step.level.word,
            "reason": step.reason.text(workspace.site.language),
            "who": step.who,
        }
        for step in steps
    ]
    return rows


def _subject_keys(subject: Subject, places: Places) -> SubjectKeys:
    section = places.sections.get(subject.section_id or 0)
    return {
        "drive": section.drive if section else None,
        "section": section.name if section else None,
        "point": places.points[subject.point_id].name if subject.point_id else None,
        "rule": subject.rule,
    }


def due_rows(state: Snapshot) -> list[DueRow]:
    """Return the sections to be read before the end of the site's day, the most urgent first."""
    zone, rows = state.workspace.zone, list[DueRow]()
    for section_id, summary in state.summaries.items():
        if section_id not in state.stale_ids and (points := points_due_by(summary, state.end_of_day_d)):
            first, place = (
                min(points, key=lambda point: next_reading_due_d(point) or 0),
                state.places.sections[section_id],
            )
            rows.append(
                {
                    "section_id": section_id,
                    "drive": place.drive,
                    "section": place.name,
                    "points": [point.name for point in points],
                    "last_read": iso_time(first.last_d, zone),
                    "interval_d": first.interval_d,
                    "due": iso_time(next_reading_due_d(first) or 0, zone),
                    "overdue": bool(overdue_points(summary, state.now_d, state.workspace.site.thresholds)),
                }
            )
    return sorted(rows, key=lambda row: row["due"])


def reading_rows(workspace: Workspace) -> tuple[list[str], Iterator[ReadingRow]]:
    """Return the plain file's columns and rows. There is a drive column only where the names need one."""
    with workspace.database.reading() as db:
        places, series_by_point = Places(db), load_series(db)
    needs_drive = any(section.drive != _implied_drive(section.name) for section in places.sections.values())
    zone = workspace.zone

    def rows() -> Iterator[ReadingRow]:
        for point_id in sorted(series_by_point, key=lambda id_: (places.points[id_].section_id, id_)):
            point, series = places.points[point_id], series_by_point[point_id]
            section = places.sections[point.section_id]
            columns = series.time_s.tolist(), series.value_mm.tolist(), series.face_distance_m.tolist()
            for time_s, value_mm, face_distance_m in zip(*columns, strict=True):
                row: ReadingRow = {
                    "time": clock.local(time_s, zone).isoformat(),
                    "section": section.name,
                    "point": point.name,
                    "kind": point.kind,
                    "value_mm": value_mm,
                    "face_distance_m": None if math.isnan(face_distance_m) else face_distance_m,
                }
                if needs_drive:
                    row["drive"] = section.drive
                yield row

    return [*READING_COLUMNS, "drive"] if needs_drive else list(READING_COLUMNS), rows()


def _implied_drive(section_name: str) -> str:
    """Return the drive that an import would take from a section's name alone."""
    chainage = parse_chainage(section_name)
    return chainage.drive if chainage else MAIN_DRIVE
