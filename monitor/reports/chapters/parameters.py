"""The parameters that the back-analysis gives for each section."""

from monitor.reports.charts.along_tunnel import main_parameter_names, parameters_chart
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import PARAMETERS_FOOTNOTE
from monitor.reports.content.zone_ground import parameter_text
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table, number
from monitor.settings.labels import value_label


def back_calculated_parameters(scope: Scope) -> list[Block]:
    """Return a chart of the parameters along each drive, and a table of them."""
    t, blocks = scope.localiser, list[Block]()
    for sections in scope.chartable_drives(scope.read_ids).values():
        if chart := parameters_chart(sections, scope.results, t):
            blocks.append(chart)
    if (table := _parameters_table(scope)).rows:
        blocks += [table, Paragraph(t.translate(PARAMETERS_FOOTNOTE))]
    return [Heading(t("Back-calculated parameters")), *(blocks or [Paragraph(t("None."))])]


def _parameters_table(scope: Scope) -> Table:
    """Return a row for each fitted section, with the largest drift and the failed checks of its points."""
    t = scope.localiser
    fits_by_section = {id_: fits for id_ in scope.read_ids if (fits := scope.results[id_].back_analyses)}
    main_names = main_parameter_names(fits[0] for fits in fits_by_section.values())
    names = [*main_names, "viscoplastic_mm", "length_m"]
    rows: list[list[Cell]] = []
    for section_id, fits in fits_by_section.items():
        # A parameter that is not determined already has its asterisk.
        failed = (check for fit in fits for check in fit.failed_checks if check != "not_determined")
        rows.append(
            [
                scope.label(section_id),
                t.translate(value_label("ldp", fits[0].profile)),
                *(parameter_text(fits[0].parameters, name, t) for name in names),
                number(max(fit.drift_mm or 0 for fit in fits)),
                t.join_names(dict.fromkeys(map(t.term, failed))),
            ]
        )
    columns = [
        (t("Section"), 2.1),
        (t("Profile"), 2.3),
        *((t.parameter(name), 2.5) for name in names),
        (t("Drift (mm)"), 1.3),
        (t("Failed checks"), 2.3),
    ]
    return Table(t("Parameters"), columns, rows)
