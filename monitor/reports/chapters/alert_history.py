"""The record of the alerts and of the responses to them."""

from monitor.reports.content.alert_steps import alert_steps_table
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph


def alert_history(scope: Scope) -> list[Block]:
    """Return every step of the period's alerts."""
    t, steps = scope.localiser, scope.alert_steps
    return [
        Heading(t("Alerts and responses")),
        alert_steps_table(scope, steps) if steps else Paragraph(t("No alert in this period.")),
    ]
