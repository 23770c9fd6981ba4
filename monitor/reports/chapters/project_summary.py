"""The opening of the final report."""

from monitor.reports.content.current_status import incidents_table
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph


def project_summary(scope: Scope) -> list[Block]:
    """Return how much was measured, and every incident that is still open, at closed sections too."""
    t, points = scope.localiser, [point for id_ in scope.read_ids for point in scope.results[id_].points]
    summary = t(
        "{sections} sections with {points} points and {readings} readings, "
        "from {first} to {last}. {settled} points have settled.",
        sections=len(scope.read_ids),
        points=len(points),
        readings=sum(point.readings for point in points),
        first=t.date(min((point.first_d for point in points), default=None)),
        last=t.date(max((point.last_d for point in points), default=None)),
        settled=sum(point.settled for point in points),
    )
    incidents = [
        incident for incident in scope.state.incidents() if scope.covers_section(incident.place.section_id)
    ]
    return [
        Heading(t("The project")),
        Paragraph(summary),
        Heading(t("Needs action")),
        incidents_table(scope, incidents),
    ]
