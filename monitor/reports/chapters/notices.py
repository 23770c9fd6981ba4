"""The boxed lines at the top of a report."""

from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Paragraph
from monitor.terms import Level

_OLD_READINGS_D = 7  # with no reading in this time, the report could be mistaken for the present state


def out_of_date_notices(scope: Scope) -> list[Block]:
    """Return a warning for each reason why the report may be out of date."""
    t, notices = scope.localiser, []
    if scope.state.has_unanalysed_changes:
        notices.append(t("The data has changed since the last cycle. This report does not show the change."))
    last_read_d = max((scope.state.summaries[id_].last_d for id_ in scope.section_ids), default=None)
    if last_read_d is not None and last_read_d < scope.state.now_d - _OLD_READINGS_D:
        notices.append(t("The latest reading is of {date}.", date=t.date(last_read_d)))
    return [Paragraph(notice, is_warning=True) for notice in notices]


def open_alarms_notice(scope: Scope) -> list[Block]:
    """Return a line that names the open alarms and warnings, if there are any."""
    t, sentences = scope.localiser, []
    for level in (Level.ALARM, Level.WARNING):
        incidents = [incident for incident in scope.incidents if incident.level == level]
        if places := scope.list_places([scope.subject_label(incident.place) for incident in incidents]):
            sentences.append(t("Open {level}: {places}.", level=t.term(level.word), places=places))
    return [Paragraph(t.join_sentences(sentences), is_warning=True)] if sentences else []
