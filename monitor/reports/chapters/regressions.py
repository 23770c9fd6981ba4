"""The regression equations that site practice asks for, in one table. No forecast or level rests on them."""

import numpy as np

from monitor.back_analysis.regression import fit_regressions
from monitor.reports.content.point_changes import PointChange, group_by_kind
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table, number

_LEAST_READINGS = 6  # any of the curves passes through fewer
_ABSURD_FINAL_RATIO = 100  # times the movement so far; a curve that ends beyond this is passed over
_LARGEST_FINAL_RATIO = 3  # times the movement so far; a curve that has barely bent says nothing of its end
_PASSED_FINAL_MM = 1.0  # a final value that the readings have passed by more than this is not shown


def regression_equations(scope: Scope) -> list[Block]:
    """Return the best curve of each section's largest settlement, largest convergence, and so on."""
    t, rows = scope.localiser, list[list[Cell]]()
    for section_id in scope.read_ids:
        for changes in group_by_kind(scope.point_changes(section_id)).values():
            if row := _equation_row(scope, max(changes, key=lambda change: abs(change.total_mm))):
                rows.append(row)
    columns = [
        (t("Section"), 2.2),
        (t("Point"), 1.6),
        (t("Equation"), 6),
        ("R²", 1.3),
        (t("Its final value (mm)"), 2.6),
        (t("Forecast, 90% band (mm)"), 4.2),
    ]
    note = t(
        "The best-fitting curve of each section's largest settlement and largest convergence; u in mm and "
        "t in days from the first reading. A final value that the readings have passed, or that is over "
        "three times the latest, is left out. The forecasts and levels do not rest on these curves."
    )
    title = t("Regression equations")
    return [Heading(title), Table(title, columns, rows), Paragraph(note, is_note=True)] if rows else []


def _equation_row(scope: Scope, change: PointChange) -> list[Cell] | None:
    """Return a point's best curve beside its forecast, or None if no curve is fit to show."""
    time_d, value_mm = change.series.without_blunders
    if len(time_d) < _LEAST_READINGS:
        return None
    curves, moved_mm = fit_regressions(time_d, scope.localiser.sign * value_mm), np.ptp(value_mm)
    best = next((curve for curve in curves if abs(curve.final_mm) <= _ABSURD_FINAL_RATIO * moved_mm), None)
    if best is None:
        return None
    shows_final = (
        abs(value_mm[-1]) - _PASSED_FINAL_MM <= abs(best.final_mm) <= _LARGEST_FINAL_RATIO * moved_mm
        and not scope.results[change.section_id].speeding_up
    )
    return [
        scope.label(change.section_id),
        change.point.name,
        best.equation,
        number(best.r_squared, 3),
        number(best.final_mm if shows_final else None),
        scope.final_value_text(change.section_id, change.point),
    ]
