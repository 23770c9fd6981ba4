"""Alerts and the responses to them."""

from collections.abc import Sequence

from monitor.alerts.ledger import Step
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table


def steps_table(scope: Scope, steps: Sequence[Step]) -> Table:
    t = scope.localiser
    rows: list[list[Cell]] = [
        [
            t.time(step.time_d),
            f"{scope.where(step.alert.subject)} (#{step.alert.id})",
            t.term(step.alert.subject.rule),
            t.term(step.name),
            t.badge(step.level),
            f"{step.who}: " * bool(step.who) + t.tell(step.reason),
        ]
        for step in steps
    ]
    columns = [
        (t("Time"), 2.2),
        (t("Where"), 2.6),
        (t("Rule"), 2.6),
        (t("Step"), 2.8),
        (t("Level"), 2.4),
        (t("Reason or response"), 6.8),
    ]
    return Table(t("Alerts and responses"), columns, rows)


def alert_history(scope: Scope) -> list[Block]:
    """Return every step of the period's alerts."""
    steps = scope.steps
    t = scope.localiser
    return [
        Heading(t("Alerts and responses")),
        steps_table(scope, steps) if steps else Paragraph(t("No alert in this period.")),
    ]
