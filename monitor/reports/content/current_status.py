"""The status at a report's end: the faces, the open incidents, and the points' latest figures."""

from monitor.alerts.incidents import Incident
from monitor.alerts.lifecycle import UNRECORDED_ALERT_ID
from monitor.assessment.results import PointResult
from monitor.chainage import Chainage
from monitor.project.status.faces import face_positions
from monitor.reports.content.point_changes import PointChange
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Paragraph, Table, number
from monitor.terms import MAIN_DRIVE, Level

_MOST_EXPLAINED_RULES = 3  # of an incident in a table; the others are only named


def face_lines(scope: Scope) -> list[str]:
    """Return the last known position of each stage, as "bench at K1+020 on 2024-03-05"."""
    t, lines = scope.localiser, []
    for face in face_positions(scope.state):
        if scope.covers_drive(face.drive):
            stage = t("top heading") if face.stage == "top" else t.term(face.stage)
            stage = stage if face.drive == MAIN_DRIVE else f"{face.drive} {stage}"
            metres = face.chainage_m
            chainage = str(Chainage("", round(metres, 1))) if metres >= 0 else f"{metres:.1f}"
            lines.append(
                t("{stage} at {chainage} on {date}", stage=stage, chainage=chainage, date=t.date(face.time_d))
            )
    return lines


def incident_reasons(scope: Scope, incident: Incident) -> list[str]:
    """Return a sentence for each rule of an incident, with the figures of its worst point."""
    t, lines = scope.localiser, []
    for alerts in incident.by_rule:
        worst = alerts[0]
        afterwards = t("found afterwards") if worst.id == UNRECORDED_ALERT_ID else ""
        labels = filter(None, [t.term(worst.subject.rule), scope.state.point_names_text(alerts), afterwards])
        lines.append(f"[{t.join_names(labels)}] {t.translate(worst.shown_reason)}")
    return lines


def incidents_table(scope: Scope, incidents: list[Incident]) -> Block:
    """Return a row for each incident with its reasons and its action, or a sentence if there is none."""
    t = scope.localiser
    rows: list[list[Cell]] = [
        [
            t.badge(incident.level),
            scope.subject_label(incident.place)
            + ("" if incident.lead.id == UNRECORDED_ALERT_ID else f" (#{incident.lead.id})"),
            t.date(incident.lead.changed_d),
            _incident_summary(scope, incident),
            t.translate(scope.state.action(incident.lead)),
        ]
        for incident in incidents
    ]
    columns = [
        (t("Level"), 2.3),
        (t("Where"), 2.1),
        (t("At this level since"), 2.1),
        (t("Why"), 8.2),
        (t("Action"), 3.6),
    ]
    return Table(t("Needs action"), columns, rows) if rows else Paragraph(t("No open alert."))


def _incident_summary(scope: Scope, incident: Incident) -> str:
    """Return the reasons of an incident's worst rules, the names of the others, and who acknowledged it."""
    t, sentences = scope.localiser, incident_reasons(scope, incident)[:_MOST_EXPLAINED_RULES]
    if other_rules := [t.term(alerts[0].subject.rule) for alerts in incident.by_rule[_MOST_EXPLAINED_RULES:]]:
        sentences.append(t("Also: {rules}.", rules=t.join_names(other_rules)))
    summary = t.join_sentences(sentences)
    if incident.acknowledged_by:
        summary += " " + t("Acknowledged by {who}.", who=incident.acknowledged_by)
    return summary


def points_table(scope: Scope, section_ids: list[int]) -> Block:
    """Return a row for each point of these sections, with its increment since the reading before."""
    rows = [
        _point_row(scope, section_id, point, point.increment_mm, point.value_mm, point.rate_mm_d)
        for section_id in section_ids
        for point in scope.results[section_id].points
    ]
    return _table_of_point_rows(scope, rows, scope.localiser("Increment (mm)"))


def point_changes_table(scope: Scope, changes: list[PointChange]) -> Block:
    """Return a row for each point, with its change in the period. One that was not read has no rate."""
    rows = [
        _point_row(
            scope,
            change.section_id,
            change.point,
            change.change_mm,
            change.total_mm,
            change.point.rate_mm_d if change.is_read else None,
        )
        for change in changes
    ]
    return _table_of_point_rows(scope, rows, scope.localiser("In period (mm)"))


def _point_row(
    scope: Scope,
    section_id: int,
    point: PointResult,
    change_mm: float | None,
    total_mm: float,
    rate_mm_d: float | None,
) -> list[Cell]:
    t = scope.localiser
    return [
        scope.label(section_id),
        point.name,
        t.date(point.last_d),
        t.signed(change_mm),
        t.signed(total_mm),
        t.signed(rate_mm_d, 2),
        scope.final_value_text(section_id, point),
        number(point.allowable_mm),
        t.badge(scope.state.point_levels(section_id).get(point.id, Level.UNKNOWN)),
    ]


def _table_of_point_rows(scope: Scope, rows: list[list[Cell]], change_heading: str) -> Block:
    t = scope.localiser
    columns = [
        (t("Section"), 2.1),
        (t("Point"), 1.9),
        (t("Last read"), 2.2),
        (change_heading, 2.1),
        (t("Total (mm)"), 1.4),
        (t("Rate (mm/d)"), 1.7),
        (t("Final value, 90% band (mm)"), 4.2),
        (t("Limit (mm)"), 1.5),
        (t("Level"), 2.4),
    ]
    return Table(t("Points"), columns, rows) if rows else Paragraph(t("No section was read in this period."))
