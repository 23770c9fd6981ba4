"""What the reports and the web page say about one section."""

from monitor.assessment.limits import TITLES
from monitor.assessment.results import SPEEDING_UP, Limits
from monitor.back_analysis.estimates import Parameter
from monitor.phrases import Phrase, say
from monitor.reports.charts.ground import ground_and_lining
from monitor.reports.charts.history import against_face, against_time, one_point
from monitor.reports.charts.movement import movement
from monitor.reports.content.ground import ground_findings, ground_lines
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Paragraph, Picture, Table, number, three_figures
from monitor.reports.language import Localiser
from monitor.settings.labels import value_label
from monitor.terms import Level

PARAMETERS_KEY = say(
    "Brackets give the 90% band. * Not determined by the readings: the value still rests on its prior. "
    "Drift is movement that the Nishihara terms do not explain."
)


def section_blocks(scope: Scope, section_id: int, in_full: bool, point_id: int | None = None) -> list[Block]:
    """Return a section's charts and notes. The panel of the point that is named comes first."""
    t, result = scope.localiser, scope.results[section_id]
    blocks = section_charts(scope, section_id, in_full, point_id)
    blocks.append(Paragraph(t.sentences([*general_notes(scope, section_id), *own_notes(scope, section_id)])))
    if result.inference:
        lines = (ground_lines if in_full else ground_findings)(result.inference, result.lined, t)
        blocks.append(Paragraph(t.sentences(lines)))
    return blocks


def point_picture(scope: Scope, section_id: int, point_id: int) -> Picture | None:
    """Return one point's chart against time, for a narrow screen. None where the point has no result."""
    for one in scope.movements(section_id) if section_id in scope.results else ():
        if one.point.id == point_id:
            return one_point(scope.sections[section_id], one.series, one.point, scope.localiser)
    return None


def section_charts(scope: Scope, section_id: int, in_full: bool, point_id: int | None = None) -> list[Block]:
    """Return the curves against time, and the rates where there is a warning. `in_full` gives every chart."""
    t, result, section = scope.localiser, scope.results[section_id], scope.sections.get(section_id)
    blocks: list[Block | None] = [Paragraph(t.tell(SPEEDING_UP), loud=True)] if result.speeding_up else []
    if section and {point.id for point in section.points} & {point.id for point in result.points}:
        blocks.append(against_time(section, result, t, point_id))
        if in_full and result.face_distance_m is not None:
            blocks.append(against_face(section, result, t, point_id))
        if in_full or scope.state.level(section_id) >= Level.WARNING:
            blocks.append(movement(section, result, scope.state.workspace.site.thresholds, t))
        if in_full and result.inference:
            blocks.append(ground_and_lining(section.ground, result.inference, t))
    return [block for block in blocks if block]


def general_notes(scope: Scope, section_id: int) -> list[str]:
    """Return the notes on a section's limit and ground, which its neighbours often share."""
    result = scope.results[section_id]
    return [scope.localiser.tell(note) for note in (result.limits.reason, *result.notes)]


def own_notes(scope: Scope, section_id: int) -> list[str]:
    """Return the notes on a section's points, its events, and the date of its lining."""
    t, result, section = scope.localiser, scope.results[section_id], scope.sections.get(section_id)
    by_note: dict[str, list[str]] = {}
    for point in result.points:
        for note in point.notes:
            by_note.setdefault(t.tell(note), []).append(point.name)
    notes = [t("{places}: {text}", places=t.listed(names), text=note) for note, names in by_note.items()]
    notes += [
        t("{date}: {event}.", date=t.date(e.time_d), event=t.term(e.kind) + f" ({e.note})" * bool(e.note))
        for e in (section.events if section else ())
    ]
    if (
        (result.lining_ready_d or 0) >= scope.state.now_d - 1
        and not result.lined
        and not result.ready_for_lining
    ):
        notes.append(t("Forecast to be ready for its lining on {date}.", date=t.date(result.lining_ready_d)))
    return notes


def limits_table(limits: Limits, t: Localiser) -> Table:
    def remark(method: str, why_not: Phrase | None) -> str:
        if method != limits.governing:
            return t.tell(why_not) if why_not else ""
        if limits.range_mm is None:
            return t("governs")
        return t(
            "governs, held within {low:.0f} to {high:.0f} mm", low=limits.range_mm[0], high=limits.range_mm[1]
        )

    rows: list[list[Cell]] = [
        [t.tell(TITLES[o.method]), number(o.crown_mm), number(o.wall_mm), remark(o.method, o.why_not)]
        for o in limits.options
    ]
    return Table(
        t("Limits"), [(t("Method"), 5), (t("Crown (mm)"), 2), (t("Wall (mm)"), 2), (t("Remark"), 8)], rows
    )


def parameter_text(found: Parameter | None, interval: bool = False) -> str:
    if found is None:
        return "–"
    return (
        three_figures(found.value)
        + f" ({three_figures(found.low)} … {three_figures(found.high)})" * interval
        + " *" * (not found.determined)
    )


def parameters_table(scope: Scope, section_ids: list[int]) -> list[Block]:
    """A row a section, with the worst misfit among its points."""
    t = scope.localiser
    fits = {id_: found for id_ in section_ids if (found := scope.results[id_].back_analyses)}
    moduli = any("e1_mpa" in found[0].parameters for found in fits.values())
    names = ["e1_mpa", "e2_mpa", "eta1_mpa_d"] if moduli else ["elastic_mm", "creep_mm", "retardation_d"]
    names += ["viscoplastic_mm", "length_m"]
    rows: list[list[Cell]] = [
        [
            scope.label(section_id),
            t.tell(value_label("ldp", found[0].profile)),
            *(parameter_text(found[0].parameters.get(name), interval=True) for name in names),
            number(max(one.drift_mm or 0 for one in found)),
            t.listed({t.term(c): c for one in found for c in one.failed_checks if c != "not_determined"}),
        ]
        for section_id, found in fits.items()
    ]
    columns = [(t("Section"), 2.1), (t("Profile"), 2.3), *((t.parameter(name), 2.5) for name in names)]
    columns += [(t("Drift (mm)"), 1.3), (t("Failed checks"), 2.3)]
    return [Table(t("Parameters"), columns, rows), Paragraph(t.tell(PARAMETERS_KEY))] if rows else []
