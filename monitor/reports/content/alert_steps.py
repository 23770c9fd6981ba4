"""The table of alerts' steps: each change of level, and each response."""

from collections.abc import Sequence

from monitor.alerts.lifecycle import AlertStep
from monitor.reports.content.scope import Scope
from monitor.reports.document import Cell, Table


def alert_steps_table(scope: Scope, steps: Sequence[AlertStep]) -> Table:
    """Return a row for each step, with its reason, or with who responded and how."""
    t = scope.localiser
    rows: list[list[Cell]] = [
        [
            t.time(step.time_d),
            f"{scope.subject_label(step.alert.subject)} (#{step.alert.id})",
            t.term(step.alert.subject.rule),
            t.term(step.name),
            t.badge(step.level),
            (f"{step.who}: " if step.who else "") + t.translate(step.reason),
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
