"""What the reports, the page and the terminal say about the ground of a zone, or of another group."""

from collections.abc import Iterator, Mapping

from monitor.assessment.design import cover_notes
from monitor.assessment.ground_checks import CONTRADICTION_FACTOR
from monitor.assessment.zone_ground import ZoneGround, zone_figures
from monitor.back_analysis.estimates import Parameter
from monitor.back_analysis.parameters import TERM_PARAMETERS, absent_parameters
from monitor.back_analysis.zone_parameters import LEAST_SECTIONS
from monitor.phrases import say
from monitor.project.advice.zones import SectionGroup
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Number, Paragraph, Table, three_figures
from monitor.reports.localiser import Localiser
from monitor.settings.labels import value_label

_BANDS_FOOTNOTE = say("Brackets give the 90% band. * Not determined by the readings.")
_MODULI_FOOTNOTE = say(
    "E1 and E2 describe the ground with its support, and stand where E/(1 + ν) stands in elastic rock. The "
    "rock-mass modulus is the one for design: it gives the same total once creep, yielding and the support "
    "are allowed for."
)
# The figures that a designer reads, in order. Without a stress, the amplitudes stand for the moduli.
_FIGURES = (
    "modulus_mpa",
    "cohesion_mpa",
    "total_mm",
    "e1_mpa",
    "e2_mpa",
    "eta1_mpa_d",
    "viscoplastic_mm",
    "b_d",
    "length_m",
)
_WITHOUT_STRESS = {"e1_mpa": "elastic_mm", "e2_mpa": "creep_mm", "eta1_mpa_d": "retardation_d"}
_SUMMARY_FIGURES = ("modulus_mpa", "total_mm", "e1_mpa", "e2_mpa")


def parameter_text(parameters: Mapping[str, Parameter], name: str, t: Localiser) -> str:
    """Return a parameter with its interval. A term that is too small to measure gets only its bound."""
    if (parameter := parameters.get(name)) is None:
        return "–"
    if name in absent_parameters(parameters):
        amplitude = parameters[next(term[0] for term in TERM_PARAMETERS if name in term)]
        most_mm = max(abs(amplitude.low), abs(amplitude.high), 0.1)
        if name in ("creep_mm", "e2_mpa"):
            return t("no measurable creep: under {most:.1f} mm", most=most_mm)
        if name == "e1_mpa":
            return t("too stiff to measure")
        if parameter is amplitude:
            return t("not measurable: under {most:.1f} mm", most=most_mm)
        return "–"
    text = (
        f"{three_figures(parameter.value)} ({three_figures(parameter.low)} … {three_figures(parameter.high)})"
    )
    return text if parameter.determined else f"{text} *"


def ground_footnote(scope: Scope, groups: list[SectionGroup]) -> list[Block]:
    """Return how to read the figures of these groups, or nothing if they have none."""
    zones = [zone for group in groups if (zone := scope.ground_finder.ground(group)) and zone.fit]
    notes = [_BANDS_FOOTNOTE, *[_MODULI_FOOTNOTE] * any(zone.rock_mass for zone in zones)]
    t = scope.localiser
    return [Paragraph(t.join_sentences(map(t.translate, notes)), is_note=True)] if zones else []


def _shown_name(name: str, has_moduli: bool) -> str:
    return name if has_moduli else _WITHOUT_STRESS.get(name, name)


def zones_table(scope: Scope, groups: list[SectionGroup]) -> list[Block]:
    """Return a row for each group that could be fitted, and name the others."""
    t, fitted, others = scope.localiser, [], []
    for group in groups:
        if (zone := scope.ground_finder.ground(group)) and zone.fit:
            fitted.append((group, zone, zone_figures(zone)))
        else:
            others.append(t.translate(group.title))
    has_moduli = any("e1_mpa" in figures for _, _, figures in fitted)
    names = [_shown_name(name, has_moduli) for name in _SUMMARY_FIGURES]
    names = [name for name in names if any(name in figures for _, _, figures in fitted)]
    has_design, rows = "modulus_mpa" in names, list[list[Cell]]()
    for group, zone, figures in fitted:
        parameters = {name: parameter for name, (parameter, _) in figures.items()}
        designed = [
            three_figures(zone.designed.modulus_mpa) if zone.designed.modulus_mpa else "–"
        ] * has_design
        first, *cells = (parameter_text(parameters, name, t) for name in names)
        rows.append([t.translate(group.title), Number(len(zone.section_ids), 0), first, *designed, *cells])
    columns = [(t("Zone"), 3.2), (t("Sections"), 1.5), *((t.parameter(name), 2.9) for name in names)]
    columns[3:3] = [(t("Designed modulus (MPa)"), 1.8)] * has_design
    blocks: list[Block] = [Table(t("Back-calculated ground"), columns, rows)] if rows else []
    if others:
        blocks.append(
            Paragraph(t("No section can be fitted yet in: {places}.", places=scope.list_places(others)))
        )
    return blocks or [Paragraph(t("None."))]


def zone_blocks(scope: Scope, zone: ZoneGround) -> list[Block]:
    """Return what one group's fit says, and its figures beside the design's."""
    t, figures = scope.localiser, zone_figures(zone)
    blocks: list[Block] = [Paragraph(t.join_sentences(_sentences(scope, zone)))]
    if not figures:
        return blocks
    parameters = {name: parameter for name, (parameter, _) in figures.items()}
    rows: list[list[Cell]] = []
    for name in (_shown_name(name, "e1_mpa" in figures) for name in _FIGURES):
        if (text := parameter_text(parameters, name, t)) != "–":
            designed = figures[name][1]
            rows.append([t.parameter(name), text, "–" if designed is None else three_figures(designed)])
    columns = [(t("Parameter"), 4.0), (t("Back-calculated"), 5), (t("Designed"), 3)]
    blocks.append(Table(t("Back-calculated ground"), columns, rows))
    if zone.rock_mass and (pairs := zone.rock_mass.pairs[::2]):
        text = t(
            "These pairs of modulus and cohesion, in MPa, fit as well at the designed friction angle: "
            "{pairs}. A tested strength, a measured support pressure or an extensometer would pick one.",
            pairs=t.join_names(
                (
                    f"{three_figures(modulus)}\u00a0/\u00a0{three_figures(cohesion)}"
                    for modulus, cohesion in pairs
                ),
                "; ",
            ),
        )
        blocks.append(Paragraph(text))
    return blocks


def _sentences(scope: Scope, zone: ZoneGround) -> Iterator[str]:
    t, fit, count = scope.localiser, zone.fit, len(zone.section_ids)
    if fit:
        yield t(
            "Sections fitted together: {count}, with the {profile} profile.",
            count=count,
            profile=value_label("ldp", fit.profile),
        )
        if count >= LEAST_SECTIONS:
            yield t(
                "Two in three move within a factor of {factor:.1f} of the zone.", factor=fit.scatter_factor
            )
        else:
            yield t("It takes {least} sections to determine a parameter.", least=LEAST_SECTIONS)
        if fit.outlier_ids:
            yield t(
                "These move far more than the rest, and need a zone of their own: {places}.",
                places=scope.list_sections(fit.outlier_ids),
            )
        if not fit.is_face_recorded:
            yield t(
                "Without face positions no parameter is determined. Record the face's distance or chainage."
            )
    elif count:
        yield t("The joint fit failed.")
    for reason, section_ids in zone.left_out.items():
        yield t("Left out, {reason}: {places}.", reason=reason, places=scope.list_sections(section_ids))
    if zone.rock_mass:
        if zone.rock_mass.stiffest.factor < 1 / CONTRADICTION_FACTOR:
            yield t("The readings contradict the design: the ground is poorer than designed.")
        elif zone.rock_mass.softest.factor > CONTRADICTION_FACTOR and zone.is_well_known:
            yield t("The readings contradict the design: the ground is better than designed.")
        if unexplained_mm := zone.unexplained_mm:
            yield t(
                "Under the support the sections moved {measured:.0f} mm, where this ground would give "
                "{expected:.0f} mm. The support sinks or yields, so take the modulus as an upper bound.",
                measured=unexplained_mm[0],
                expected=unexplained_mm[1],
            )
        yield from map(t.translate, cover_notes(zone.designed))
    elif zone.why_no_rock_mass:
        yield t("No figure for: {checks} ({why}).", checks=t("rock-mass modulus"), why=zone.why_no_rock_mass)
