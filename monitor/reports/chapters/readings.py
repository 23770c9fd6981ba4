"""The tables with a row a point, which the daily and the final report have."""

from monitor.reports.content.conventions import change_note, sign_convention
from monitor.reports.content.current_status import point_changes_table
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph


def daily_readings(scope: Scope) -> list[Block]:
    """Return the active sections' points, worst section first: those read in the period, then the others."""
    t, changes = scope.localiser, scope.point_changes(*scope.active_ids)
    blocks = [
        Heading(t("Readings of {days}", days=scope.period_text)),
        point_changes_table(scope, [change for change in changes if change.is_read]),
    ]
    if unread := [change for change in changes if not change.is_read]:
        blocks += [Heading(t("Not read in the period"), 2), point_changes_table(scope, unread)]
    return [*blocks, Paragraph(t.join_sentences([sign_convention(t), change_note(scope)]), is_note=True)]


def final_readings(scope: Scope) -> list[Block]:
    """Return every point of the sections that were read in the period, by drive and chainage."""
    t = scope.localiser
    return [
        Heading(t("Results")),
        Paragraph(sign_convention(t)),
        point_changes_table(scope, scope.point_changes(*scope.read_ids)),
    ]
