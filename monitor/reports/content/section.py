"""What the reports and the web page say about one section."""

from monitor.assessment.limits import TITLES
from monitor.assessment.results import SPEEDING_UP, Limits
from monitor.back_analysis.estimates import Parameter
from monitor.back_analysis.regression import regressions
from monitor.phrases import Phrase, say
from monitor.reports.charts.ground import ground_and_lining
from monitor.reports.charts.history import against_face, against_time
from monitor.reports.charts.movement import movement
from monitor.reports.content.ground import ground_lines
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table, number, three_figures
from monitor.reports.voice import Voice
from monitor.terms import Level

PARAMETERS_KEY = say(
    "Brackets give the 90% interval. * Not determined by the readings: the value still rests on its prior. "
    "Drift is movement that the Nishihara terms do not explain."
)


def section_blocks(scope: Scope, section_id: int, in_full: bool) -> list[Block]:
    """The daily report adds the rates only where there is a warning."""
    t, result, section = scope.voice, scope.results[section_id], scope.sections.get(section_id)
    blocks: list[Block | None] = []
    if section and {point.id for point in section.points} & {point.id for point in result.points}:
        blocks.append(against_time(section, result, t))
        if in_full and result.face_distance_m is not None:
            blocks.append(against_face(section, result, t))
        if in_full or scope.state.level(section_id) >= Level.WARNING:
            blocks.append(movement(section, result, scope.state.workspace.site.thresholds, t))
        if in_full and result.inference:
            blocks.append(ground_and_lining(section.ground, result.inference, t))
    by_note: dict[str, list[str]] = {}
    for point in result.points:
        for note in point.notes:
            by_note.setdefault(t.tell(note), []).append(point.name)
    notes = [t.tell(note) for note in (result.limits.reason, *result.notes)]
    notes += [f"{', '.join(names)}: {note}" for note, names in by_note.items()]
    notes += [
        f"{t.date(e.time_d)} {t.term(e.kind)}" + f" ({e.note})" * bool(e.note) + "."
        for e in (section.events if section else ())
    ]
    if (
        (result.lining_ready_d or 0) >= scope.state.now_d - 1
        and not result.lined
        and not result.ready_for_lining
    ):
        notes.append(t("Forecast to be ready for its lining on {date}.", date=t.date(result.lining_ready_d)))
    if result.speeding_up:
        blocks.insert(0, Paragraph(t.tell(SPEEDING_UP), loud=True))
    blocks.append(Paragraph(" ".join(notes)))
    if result.inference:
        blocks.append(Paragraph(" ".join(ground_lines(result.inference, result.lined, t, with_off=in_full))))
    return [block for block in blocks if block]


def each_section(scope: Scope, section_ids: list[int], in_full: bool) -> list[Block]:
    blocks: list[Block] = []
    for done, section_id in enumerate(section_ids, 1):
        zone, badge = (
            getattr(scope.sections.get(section_id), "zone", None),
            scope.voice.badge(scope.state.level(section_id)),
        )
        blocks.append(Heading(" · ".join(filter(None, [scope.label(section_id), zone, str(badge)])), 2))
        blocks += section_blocks(scope, section_id, in_full)
        scope.progress("Drawing charts", done, len(section_ids))
    return blocks


def limits_table(limits: Limits, t: Voice) -> Table:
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
    t = scope.voice
    fits = {id_: found for id_ in section_ids if (found := scope.results[id_].back_analyses)}
    moduli = any("e1_mpa" in found[0].parameters for found in fits.values())
    names = ["e1_mpa", "e2_mpa", "eta1_mpa_d"] if moduli else ["elastic_mm", "creep_mm", "retardation_d"]
    names += ["viscoplastic_mm", "length_m"]
    rows: list[list[Cell]] = [
        [
            scope.label(section_id),
            found[0].profile.title(),
            *(parameter_text(found[0].parameters.get(name), interval=True) for name in names),
            number(max(one.drift_mm or 0 for one in found)),
            ", ".join({t.term(c): c for one in found for c in one.failed_checks if c != "not_determined"}),
        ]
        for section_id, found in fits.items()
    ]
    columns = [(t("Section"), 2.1), (t("Profile"), 2.3), *((t.parameter(name), 2.5) for name in names)]
    columns += [(t("Drift (mm)"), 1.3), (t("Failed checks"), 2.3)]
    return [Table(t("Parameters"), columns, rows), Paragraph(t.tell(PARAMETERS_KEY))] if rows else []


def _near(final_mm: float | None, latest_mm: float) -> float | None:
    """A curve that has barely begun to bend says nothing of where it ends."""
    return final_mm if final_mm is not None and abs(final_mm) <= 3 * abs(latest_mm) else None


def regressions_table(scope: Scope, section_ids: list[int], most: int) -> list[Block]:
    t = scope.voice
    rows: list[list[Cell]] = [
        [
            scope.label(id_),
            series.name,
            curve.equation,
            number(curve.r_squared, 3),
            number(None if scope.results[id_].speeding_up else _near(curve.final_mm, series.clean[1][-1])),
        ]
        for id_ in section_ids
        for series in getattr(scope.sections.get(id_), "points", ())
        for curve in regressions(*series.clean)[:most]
    ]
    columns = [
        (t("Section"), 2),
        (t("Point"), 2),
        (t("Equation"), 7),
        ("R²", 1.5),
        (t("Its final value (mm)"), 3),
    ]
    about = t(
        "Best fit first; u in mm and t in days from the first reading. "
        "A final value over three times the latest reading is left out. "
        "The forecasts do not rest on these curves."
    )
    return (
        [
            Heading(t("Regression equations")),
            Paragraph(about),
            Table(t("Regression equations"), columns, rows),
        ]
        if rows
        else []
    )
