"""Where things stand: the faces, what needs action, what is due, and every active point."""

from monitor.alerts.incidents import Incident
from monitor.alerts.ledger import UNRECORDED
from monitor.assessment.results import PointResult
from monitor.chainage import Chainage
from monitor.project.status.faces import faces
from monitor.project.status.listings import due_rows
from monitor.reports.content.movements import Movement
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Signatures, Table, number
from monitor.terms import MAIN_DRIVE, Level

RULES_IN_FULL = 3  # of an incident in a table; the others are only named
NAMED = 24  # sections in one paragraph


def caveats(scope: Scope) -> list[Block]:
    """Return a loud line for each reason why the report may be out of date."""
    t, blocks = scope.localiser, list[Block]()
    if scope.state.behind:
        blocks.append(
            Paragraph(
                t("The data has changed since the last cycle. This report does not show the change."),
                loud=True,
            )
        )
    last_d = max((scope.state.briefs[id_].last_d for id_ in scope.section_ids), default=None)
    if last_d is not None and last_d < scope.state.now_d - 7:
        blocks.append(Paragraph(t("The latest reading is of {date}.", date=t.date(last_d)), loud=True))
    return blocks


def face_lines(scope: Scope) -> list[str]:
    t, lines = scope.localiser, []
    for face in faces(scope.state):
        if scope.has_drive(face.drive):
            stage = t("top heading") if face.stage == "top" else t.term(face.stage)
            stage = stage if face.drive == MAIN_DRIVE else f"{face.drive} {stage}"
            chainage = (
                str(Chainage("", round(face.chainage_m, 1)))
                if face.chainage_m >= 0
                else f"{face.chainage_m:.1f}"
            )
            lines.append(
                t("{stage} at {chainage} on {date}", stage=stage, chainage=chainage, date=t.date(face.time_d))
            )
    return lines


def convention(scope: Scope) -> str:
    """Return the sentences that state the report's sign."""
    t = scope.localiser
    if t.sign > 0:
        return t("Sign: settling and closing are positive; heave and opening are negative.")
    return t(
        "Sign: settling and closing are negative; heave and opening are positive. "
        "Limits, model parameters, the ground checks and the wording of alerts "
        "give settling and closing as positive."
    )


def named(scope: Scope, names: list[str]) -> str:
    """Return a list of places, cut short where it is long."""
    t, shown = scope.localiser, scope.localiser.listed(names[:NAMED])
    return t("{places} and {count} more", places=shown, count=len(names) - NAMED) if names[NAMED:] else shown


def _listing(scope: Scope, names: list[str]) -> Paragraph:
    return Paragraph(named(scope, names) or scope.localiser("None."))


def level_counts(scope: Scope) -> str:
    """Return how many of the active sections are at each level."""
    t, levels = scope.localiser, [scope.state.level(section_id) for section_id in scope.active_ids]
    counts = t.listed(
        f"{t.term(level.word)} {levels.count(level)}" for level in reversed(Level) if level in levels
    )
    return t("Sections under monitoring, by level: {counts}.", counts=counts or "0")


def urgent_line(scope: Scope) -> list[Block]:
    """Return a loud line that names the open alarms and warnings, if there are any."""
    t, lines = scope.localiser, []
    for level in (Level.ALARM, Level.WARNING):
        if places := [scope.where(one.place) for one in scope.incidents if one.level == level]:
            lines.append(t("Open {level}: {places}.", level=t.term(level.word), places=named(scope, places)))
    return [Paragraph(t.sentences(lines), loud=True)] if lines else []


def to_do(scope: Scope) -> list[Block]:
    """Return the faces, what needs action, what is due, and what is ready for its lining."""
    state, t, incidents = scope.state, scope.localiser, scope.incidents
    due = [
        scope.label(row["section_id"]) + f" ({t.term('overdue')})" * row["overdue"]
        for row in due_rows(state)
        if scope.covers(row["section_id"])
    ]
    return [
        Paragraph(
            t("Face: {places}.", places=t.listed(face_lines(scope), "; ") or t("no position recorded"))
        ),
        Heading(t("Needs action")),
        incidents_table(scope, incidents) if incidents else Paragraph(t("No open alert.")),
        Heading(t("Readings due today")),
        _listing(scope, due),
        Heading(t("Ready for the lining")),
        _listing(scope, [scope.label(id_) for id_ in scope.section_ids if state.ready_for_lining(id_)]),
    ]


def evidence(scope: Scope, incident: Incident) -> list[str]:
    """Return a sentence for each rule of an incident, with the figures of its worst point."""
    t, lines = scope.localiser, []
    for alerts in incident.by_rule:
        afterwards = t("found afterwards") if alerts[0].id == UNRECORDED else ""
        about = t.listed(
            filter(None, [t.term(alerts[0].subject.rule), scope.state.points_of(alerts), afterwards])
        )
        lines.append(f"[{about}] {t.tell(alerts[0].shown_reason)}")
    return lines


def _short_evidence(scope: Scope, incident: Incident) -> str:
    t, lines = scope.localiser, evidence(scope, incident)[:RULES_IN_FULL]
    others = t.listed(t.term(alerts[0].subject.rule) for alerts in incident.by_rule[RULES_IN_FULL:])
    return t.sentences([*lines, t("Also: {rules}.", rules=others)] if others else lines)


def incidents_table(scope: Scope, incidents: list[Incident]) -> Table:
    state, t = scope.state, scope.localiser
    rows: list[list[Cell]] = [
        [
            t.badge(one.level),
            scope.where(one.place) + f" (#{one.lead.id})" * (one.lead.id != UNRECORDED),
            t.date(one.lead.changed_d),
            _short_evidence(scope, one)
            + (" " + t("Acknowledged by {who}.", who=one.acknowledged_by) if one.acknowledged_by else ""),
            t.tell(state.action(one.lead)),
        ]
        for one in incidents
    ]
    return Table(
        t("Needs action"),
        [
            (t("Level"), 2.3),
            (t("Where"), 2.1),
            (t("At this level since"), 2.1),
            (t("Why"), 8.2),
            (t("Action"), 3.6),
        ],
        rows,
    )


def points_table(scope: Scope, section_ids: list[int]) -> Block:
    """Return a row for each point of these sections, with its increment since the reading before."""
    rows = [
        _point_row(scope, section_id, point, point.increment_mm, point.value_mm)
        for section_id in section_ids
        for point in scope.results[section_id].points
    ]
    return _points(scope, rows, scope.localiser("Increment (mm)"))


def period_table(scope: Scope, movements: list[Movement]) -> Block:
    """Return a row for each point, with its change in the period."""
    rows = [
        _point_row(scope, one.section_id, one.point, one.change_mm, one.total_mm, one.is_read)
        for one in movements
    ]
    return _points(scope, rows, scope.localiser("In period (mm)"))


def _point_row(
    scope: Scope,
    section_id: int,
    point: PointResult,
    change_mm: float | None,
    total_mm: float,
    is_read: bool = True,
) -> list[Cell]:
    t = scope.localiser
    return [
        scope.label(section_id),
        point.name,
        t.date(point.last_d),
        t.movement(change_mm),
        t.movement(total_mm),
        t.movement(point.rate_mm_d if is_read else None, 2),
        scope.final(section_id, point),
        number(point.allowable_mm),
        t.badge(scope.state.point_levels(section_id).get(point.id, Level.UNKNOWN)),
    ]


def _points(scope: Scope, rows: list[list[Cell]], change: str) -> Block:
    t = scope.localiser
    columns = [
        (t("Section"), 2.1),
        (t("Point"), 1.9),
        (t("Last read"), 2.2),
        (change, 2.1),
        (t("Total (mm)"), 1.4),
        (t("Rate (mm/d)"), 1.7),
        (t("Final value, 90% band (mm)"), 4.2),
        (t("Limit (mm)"), 1.5),
        (t("Level"), 2.4),
    ]
    return Table(t("Points"), columns, rows) if rows else Paragraph(t("No section was read in this period."))


def signatures(scope: Scope) -> Signatures:
    """Return the lines to sign on."""
    t = scope.localiser
    return Signatures(
        [
            t("Measured by, date"),
            t("Written by, date"),
            t("Checked by, date"),
            t("Responsible engineer, date"),
        ]
    )
