"""What the reports and the web page say about one section."""

from monitor.assessment.results import SPEEDING_UP
from monitor.phrases import say
from monitor.reports.charts.arch import arch_chart
from monitor.reports.charts.displacement import face_distance_chart, phone_chart, time_history_chart
from monitor.reports.charts.ground import lining_forces_chart
from monitor.reports.charts.rates import rates_and_cross_section_chart
from monitor.reports.content.ground import ground_check_sentences
from monitor.reports.content.limits import limit_comparison_blocks
from monitor.reports.content.lining import lining_sentence
from monitor.reports.content.scope import Scope
from monitor.reports.content.support import support_sentences
from monitor.reports.document import Block, Heading, Paragraph, Picture
from monitor.terms import Level

PARAMETERS_FOOTNOTE = say(
    "Brackets give the 90% band. * Not determined by the readings: the value still rests on its prior. "
    "Drift is movement that the Nishihara terms do not explain."
)


def section_page_blocks(scope: Scope, section_id: int, point_id: int) -> list[Block]:
    """Return a section's charts, notes and checks. The panel of the point that is named comes first."""
    t, result = scope.localiser, scope.results[section_id]
    notes = [*map(t.translate, result.notes), *point_and_event_notes(scope, section_id)]
    blocks = [*section_charts(scope, section_id, True, point_id), Paragraph(t.join_sentences(notes))]
    if support := arch_blocks(scope, section_id):
        blocks += [Heading(t("Load on the shotcrete")), *support]
    blocks += [Heading(t("Limits")), *limit_comparison_blocks(scope.limit_checks(section_id), t)]
    if result.inference:
        sentences = ground_check_sentences(result, t)
        blocks += [
            Heading(t("Ground and lining")),
            Paragraph(t.join_sentences(sentences)),
            *lining_forces(scope, section_id),
        ]
    return blocks


def arch_blocks(scope: Scope, section_id: int) -> list[Block]:
    """Return how a section's arch moves and what that does to the support, in words and as a chart."""
    t, result, section = scope.localiser, scope.results[section_id], scope.sections.get(section_id)
    if not (sentences := support_sentences(result, t)):
        return []
    chart = arch_chart(section, result, scope.limit_checks(section_id), t) if section else None
    return [Paragraph(t.join_sentences(sentences)), *filter(None, [chart])]


def lining_forces(scope: Scope, section_id: int) -> list[Block]:
    """Return the chart of the lining's forces, where they are more than a bound."""
    result, section = scope.results[section_id], scope.sections.get(section_id)
    if not (section and result.inference and result.arch and result.arch.is_measured):
        return []
    return [*filter(None, [lining_forces_chart(section.ground, result.inference, scope.localiser)])]


def point_picture(scope: Scope, section_id: int, point_id: int) -> Picture | None:
    """Return one point's chart against time for a narrow screen, or None if the point has no result."""
    if section_id not in scope.results:
        return None
    for change in scope.point_changes(section_id):
        if change.point.id == point_id:
            return phone_chart(scope.sections[section_id], change.series, change.point, scope.localiser)
    return None


def section_charts(scope: Scope, section_id: int, in_full: bool, point_id: int | None = None) -> list[Block]:
    """Return the curves against time, and the rates where there is a warning. `in_full` gives every chart."""
    t, result, section = scope.localiser, scope.results[section_id], scope.sections.get(section_id)
    blocks: list[Block] = [Paragraph(t.translate(SPEEDING_UP), is_warning=True)] if result.speeding_up else []
    # Readings may have been excluded or moved since the result was made.
    if not section or {series.id for series in section.points}.isdisjoint(
        point.id for point in result.points
    ):
        return blocks
    blocks.append(time_history_chart(section, result, t, point_id))
    if in_full and result.face_distance_m is not None:
        blocks.append(face_distance_chart(section, result, t, point_id))
    if in_full or scope.state.level(section_id) >= Level.WARNING:
        thresholds = scope.state.workspace.site.thresholds
        blocks.append(rates_and_cross_section_chart(section, result, thresholds, t))
    return blocks


def limit_and_ground_notes(scope: Scope, section_id: int) -> list[str]:
    """Return the notes on a section's limit and ground, which its neighbours often share."""
    result = scope.results[section_id]
    return [scope.localiser.translate(note) for note in (result.limits.reason, *result.notes)]


def point_and_event_notes(scope: Scope, section_id: int) -> list[str]:
    """Return the notes on a section's points, its events, and the date of its lining."""
    t, result, section = scope.localiser, scope.results[section_id], scope.sections.get(section_id)
    names_by_note: dict[str, list[str]] = {}
    for point in result.points:
        for note in point.notes:
            names_by_note.setdefault(t.translate(note), []).append(point.name)
    notes = [
        t("{places}: {text}", places=t.join_names(names), text=note) for note, names in names_by_note.items()
    ]
    for event in section.events if section else ():
        description = t.term(event.kind) + (f" ({event.note})" if event.note else "")
        notes.append(t("{date}: {event}.", date=t.date(event.time_d), event=description))
    return [*notes, *filter(None, [lining_sentence(scope, result)])]
