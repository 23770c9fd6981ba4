"""What the next shift has to do."""

from monitor.project.status.listings import due_rows
from monitor.reports.content.current_status import face_lines, incidents_table
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph


def action_list(scope: Scope) -> list[Block]:
    """Return the faces, what needs action, what is due to be read, and what is ready for its lining."""
    t, state = scope.localiser, scope.state
    faces = t.join_names(face_lines(scope), "; ") or t("no position recorded")
    due = [
        scope.label(row["section_id"]) + (f" ({t.term('overdue')})" if row["overdue"] else "")
        for row in due_rows(state)
        if scope.covers_section(row["section_id"])
    ]
    ready_ids = [id_ for id_ in scope.section_ids if state.ready_for_lining(id_)]
    return [
        Paragraph(t("Face: {places}.", places=faces)),
        Heading(t("Needs action")),
        incidents_table(scope, scope.incidents),
        Heading(t("Readings due today")),
        Paragraph(scope.list_places(due) or t("None.")),
        Heading(t("Ready for the lining")),
        Paragraph(scope.list_sections(ready_ids) or t("None.")),
    ]
