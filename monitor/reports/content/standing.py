"""Where things stand: the faces, what needs action, what is due, and every active point."""

from monitor.alerts.due import closing_offer
from monitor.alerts.incidents import Incident
from monitor.alerts.ledger import UNRECORDED
from monitor.chainage import Chainage
from monitor.project.faces import faces
from monitor.project.listings import due_rows
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Signatures, Table, number
from monitor.terms import MAIN_DRIVE, Level

FIRST_PAGE_INCIDENTS = 5
RULES_IN_FULL = 3  # of an incident in a table; the others are only named
NAMED = 24  # sections in one paragraph


def caveats(scope: Scope) -> list[Block]:
    t, blocks = scope.voice, list[Block]()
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
    t, lines = scope.voice, []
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


def _named(scope: Scope, names: list[str]) -> Paragraph:
    more = scope.voice("... and {count} more.", count=len(names) - NAMED) if len(names) > NAMED else ""
    return Paragraph(f"{', '.join(names[:NAMED])} {more}".strip() or scope.voice("None."))


def first_page(scope: Scope) -> list[Block]:
    state, t, incidents = scope.state, scope.voice, scope.incidents
    levels = [state.level(section_id) for section_id in scope.section_ids]
    counts = ", ".join(
        f"{t.term(level.word)} {levels.count(level)}" for level in reversed(Level) if level in levels
    )
    blocks = [*caveats(scope), Paragraph(t("Sections: {counts}.", counts=counts or "0"))]
    blocks.append(
        Paragraph(t("Face: {places}.", places="; ".join(face_lines(scope)) or t("no position recorded")))
    )
    blocks += [
        Heading(t("Needs action")),
        incidents_table(scope, incidents[:FIRST_PAGE_INCIDENTS])
        if incidents
        else Paragraph(t("No open alert.")),
    ]
    if len(incidents) > FIRST_PAGE_INCIDENTS:
        blocks.append(
            Paragraph(
                t(
                    "Further incidents, on the next page: {count}.",
                    count=len(incidents) - FIRST_PAGE_INCIDENTS,
                )
            )
        )
    if unknown := [
        scope.label(id_)
        for id_, level in zip(scope.section_ids, levels, strict=True)
        if level == Level.UNKNOWN and id_ not in scope.stale_ids
    ]:
        blocks += [Heading(t("Cannot be judged: no limit, or too few readings")), _named(scope, unknown)]
    due = [
        scope.label(row["section_id"]) + f" ({t.term('overdue')})" * row["overdue"]
        for row in due_rows(state)
        if scope.covers(row["section_id"])
    ]
    ready = [scope.label(id_) for id_ in scope.section_ids if state.ready_for_lining(id_)]
    return [
        *blocks,
        Heading(t("Readings due today")),
        _named(scope, due),
        *([Paragraph(t.tell(closing_offer(len(scope.stale_ids))))] if scope.stale_ids else []),
        Heading(t("Ready for the lining")),
        _named(scope, ready),
    ]


def further_incidents(scope: Scope) -> list[Block]:
    rest = scope.incidents[FIRST_PAGE_INCIDENTS:]
    return [Heading(scope.voice("Further incidents")), incidents_table(scope, rest)] if rest else []


def evidence(scope: Scope, incident: Incident) -> list[str]:
    """Return a sentence for each rule of an incident, with the figures of its worst point."""
    t, lines = scope.voice, []
    for alerts in incident.by_rule:
        afterwards = t("found afterwards") if alerts[0].id == UNRECORDED else ""
        about = ", ".join(
            filter(None, [t.term(alerts[0].subject.rule), scope.state.points_of(alerts), afterwards])
        )
        lines.append(f"[{about}] {t.tell(alerts[0].shown_reason)}")
    return lines


def _short_evidence(scope: Scope, incident: Incident) -> str:
    t, lines = scope.voice, evidence(scope, incident)[:RULES_IN_FULL]
    others = ", ".join(t.term(alerts[0].subject.rule) for alerts in incident.by_rule[RULES_IN_FULL:])
    return " ".join([*lines, t("Also: {rules}.", rules=others)] if others else lines)


def incidents_table(scope: Scope, incidents: list[Incident]) -> Table:
    state, t = scope.state, scope.voice
    rows: list[list[Cell]] = [
        [
            t.badge(one.level),
            state.where(one.place) + f" (#{one.lead.id})" * (one.lead.id != UNRECORDED),
            t.date(one.raised_d),
            _short_evidence(scope, one)
            + (" " + t("Acknowledged by {who}.", who=one.acknowledged_by) if one.acknowledged_by else ""),
            t.tell(state.action(one.lead)),
        ]
        for one in incidents
    ]
    return Table(
        t("Needs action"),
        [(t("Level"), 2.3), (t("Where"), 2.1), (t("Since"), 2.1), (t("Why"), 8.2), (t("Action"), 3.6)],
        rows,
    )


def points_table(scope: Scope, section_ids: list[int], over_period: bool = False) -> Block:
    """The increment is since the reading before, or over the report's period."""
    t, rows = scope.voice, list[list[Cell]]()
    for section_id in section_ids:
        levels = scope.state.point_levels(section_id)
        rows += [
            [
                scope.label(section_id),
                point.name,
                t.date(point.last_d),
                number(scope.moved_mm(section_id, point) if over_period else point.increment_mm),
                number(point.value_mm),
                number(point.rate_mm_d, 2),
                t("speeding up: unknown") if scope.results[section_id].speeding_up else t.final(point),
                number(point.allowable_mm),
                t.badge(levels.get(point.id, Level.UNKNOWN)),
            ]
            for point in scope.results[section_id].points
        ]
    columns = [
        (t("Section"), 2.1),
        (t("Point"), 1.9),
        (t("Last read"), 2.2),
        (t("In period (mm)") if over_period else t("Increment (mm)"), 2.1),
        (t("Total (mm)"), 1.4),
        (t("Rate (mm/d)"), 1.7),
        (t("Final value, 90% interval (mm)"), 4.2),
        (t("Limit (mm)"), 1.5),
        (t("Level"), 2.4),
    ]
    return Table(t("Points"), columns, rows) if rows else Paragraph(t("No section was read in this period."))


def signatures(scope: Scope) -> Signatures:
    t = scope.voice
    return Signatures([t("Measured by, date"), t("Checked by, date"), t("Responsible engineer, date")])
