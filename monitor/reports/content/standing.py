"""Where things stand: the faces, what needs action, what is due, and every active point."""

from monitor.alerts.ledger import UNRECORDED, Alert
from monitor.chainage import Chainage
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Signatures, Table, number
from monitor.terms import MAIN_DRIVE, Level
from monitor.workflow.faces import faces
from monitor.workflow.listings import due_rows

FIRST_PAGE_ALERTS = 8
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
    state, t, alerts = scope.state, scope.voice, scope.alerts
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
        alerts_table(scope, alerts[:FIRST_PAGE_ALERTS]) if alerts else Paragraph(t("No open alert.")),
    ]
    if len(alerts) > FIRST_PAGE_ALERTS:
        blocks.append(
            Paragraph(
                t("Further open alerts, on the next page: {count}.", count=len(alerts) - FIRST_PAGE_ALERTS)
            )
        )
    if unknown := [
        scope.label(id_)
        for id_, level in zip(scope.section_ids, levels, strict=True)
        if level == Level.UNKNOWN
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
        Heading(t("Ready for the lining")),
        _named(scope, ready),
    ]


def further_alerts(scope: Scope) -> list[Block]:
    rest = scope.alerts[FIRST_PAGE_ALERTS:]
    return [Heading(scope.voice("Further open alerts")), alerts_table(scope, rest)] if rest else []


def alerts_table(scope: Scope, alerts: list[Alert]) -> Table:
    state, t = scope.state, scope.voice
    rows: list[list[Cell]] = [
        [
            t.badge(alert.shown_level),
            f"{state.where(alert)} ({t('found afterwards') if alert.id == UNRECORDED else f'#{alert.id}'})",
            f"{t.term(alert.subject.rule)}, {t.date(alert.raised_d)}",
            t.tell(alert.shown_reason)
            + (" " + t("Acknowledged by {who}.", who=alert.acknowledged_by) if alert.acknowledged_by else ""),
            t.tell(state.action(alert)),
        ]
        for alert in alerts
    ]
    return Table(
        t("Needs action"),
        [(t("Level"), 2.3), (t("Where"), 2.3), (t("Rule, since"), 2.5), (t("Why"), 6.4), (t("Action"), 4.8)],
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
