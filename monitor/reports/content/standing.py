"""Where things stand: what needs action, and every active point."""

from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table, number


def needs_action(scope: Scope) -> list[Block]:
    state, t = scope.state, scope.voice
    rows: list[list[Cell]] = [
        [
            t.badge(alert.shown_level),
            state.where(alert),
            t.term(alert.subject.rule),
            t.tell(alert.shown_reason),
            t.tell(state.action(alert)),
        ]
        for alert in state.alerts()
        if scope.covers(alert.subject.section_id)
    ]
    columns = [(t("Level"), 2.1), (t("Where"), 2.4), (t("Rule"), 2.3), (t("Why"), 6), (t("Action"), 5)]
    title = t("Needs action")
    return [Heading(title), Table(title, columns, rows) if rows else Paragraph(t("No open alert."))]


def points_table(scope: Scope, section_ids: list[int]) -> Table:
    t = scope.voice
    rows: list[list[Cell]] = []
    for section_id in section_ids:
        levels = scope.state.point_levels(section_id)
        rows += [
            [
                scope.label(section_id),
                point.name,
                t.date(point.last_d),
                number(point.increment_mm),
                number(point.value_mm),
                number(point.rate_mm_d, 2),
                t.final(point),
                number(point.allowable_mm),
                t.badge(levels[point.id]),
            ]
            for point in scope.results[section_id].points
        ]
    columns = [
        (t("Section"), 2.2),
        (t("Point"), 2),
        (t("Last read"), 2.2),
        (t("Increment (mm)"), 2),
        (t("Total (mm)"), 1.4),
        (t("Rate (mm/d)"), 1.6),
        (t("Final value, 90% interval (mm)"), 4.2),
        (t("Limit (mm)"), 1.5),
        (t("Level"), 2.3),
    ]
    return Table(t("Points"), columns, rows)
