"""What the reports and the web page say about one section."""

from monitor.assessment.limits import LIMIT_TITLES
from monitor.assessment.results import SPEEDING_UP, Limit, Limits
from monitor.back_analysis.estimates import Parameter
from monitor.phrases import say
from monitor.reports.charts.displacement import face_distance_chart, phone_chart, time_history_chart
from monitor.reports.charts.ground import ground_and_lining_chart
from monitor.reports.charts.rates import rates_and_cross_section_chart
from monitor.reports.content.ground import ground_check_sentences, ground_findings
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Paragraph, Picture, Table, number, three_figures
from monitor.reports.localiser import Localiser
from monitor.terms import Level

PARAMETERS_FOOTNOTE = say(
    "Brackets give the 90% band. * Not determined by the readings: the value still rests on its prior. "
    "Drift is movement that the Nishihara terms do not explain."
)


def section_blocks(scope: Scope, section_id: int, in_full: bool, point_id: int | None = None) -> list[Block]:
    """Return a section's charts and notes. The panel of the point that is named comes first."""
    t, result = scope.localiser, scope.results[section_id]
    notes = [*limit_and_ground_notes(scope, section_id), *point_and_event_notes(scope, section_id)]
    blocks = [*section_charts(scope, section_id, in_full, point_id), Paragraph(t.join_sentences(notes))]
    if result.inference:
        describe = ground_check_sentences if in_full else ground_findings
        blocks.append(Paragraph(t.join_sentences(describe(result.inference, result.lined, t))))
    return blocks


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
    if (
        in_full
        and result.inference
        and (chart := ground_and_lining_chart(section.ground, result.inference, t))
    ):
        blocks.append(chart)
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
    is_date_current = (result.lining_ready_d or 0) >= scope.state.now_d - 1  # no more than a day past
    if is_date_current and not result.lined and not result.ready_for_lining:
        notes.append(t("Forecast to be ready for its lining on {date}.", date=t.date(result.lining_ready_d)))
    return notes


def limits_table(limits: Limits, t: Localiser) -> Table:
    """Return the allowable displacement by each method, and which of them governs."""
    rows: list[list[Cell]] = [
        [
            t.translate(LIMIT_TITLES[limit.method]),
            number(limit.crown_mm),
            number(limit.wall_mm),
            _limit_remark(limit, limits, t),
        ]
        for limit in limits.options
    ]
    return Table(
        t("Limits"), [(t("Method"), 5), (t("Crown (mm)"), 2), (t("Wall (mm)"), 2), (t("Remark"), 8)], rows
    )


def _limit_remark(limit: Limit, limits: Limits, t: Localiser) -> str:
    """Return that a method governs, or why it could not be used, or nothing."""
    if limit.method != limits.governing:
        return t.translate(limit.unavailable_reason) if limit.unavailable_reason else ""
    if limits.range_mm is None:
        return t("governs")
    low_mm, high_mm = limits.range_mm
    return t("governs, held within {low:.0f} to {high:.0f} mm", low=low_mm, high=high_mm)


def parameter_text(parameter: Parameter | None, with_interval: bool = False) -> str:
    """Return a parameter to three figures. One that the readings do not determine has an asterisk."""
    if parameter is None:
        return "–"
    text = three_figures(parameter.value)
    if with_interval:
        text += f" ({three_figures(parameter.low)} … {three_figures(parameter.high)})"
    return text if parameter.determined else f"{text} *"
