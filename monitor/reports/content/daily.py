"""The daily report."""

from monitor.reports.charts.history import against_time
from monitor.reports.content import standing
from monitor.reports.content.ground import ground_lines
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph


def daily(scope: Scope) -> list[Block]:
    t, blocks = scope.voice, standing.needs_action(scope)
    blocks += [Heading(t("Active points")), standing.points_table(scope, scope.active_ids)]
    for done, section_id in enumerate(scope.active_ids, 1):
        result = scope.results[section_id]
        blocks += [Heading(scope.label(section_id), 2), against_time(scope.sections[section_id], result, t)]
        notes = [t.tell(note) for note in (result.limits.reason, *result.notes)]
        notes += [f"{point.name}: {t.tell(note)}" for point in result.points for note in point.notes]
        blocks.append(Paragraph(" ".join(notes)))
        if result.inference:
            blocks.append(Paragraph(" ".join(ground_lines(result.inference, result.lined, t))))
        scope.progress("Drawing charts", done, len(scope.active_ids))
    return blocks
