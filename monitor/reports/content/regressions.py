"""The regression equations that site practice asks for, in one table."""

import numpy as np

from monitor.back_analysis.regression import regressions
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table, number

LEAST_READINGS = 6  # any of the curves passes through fewer
ABSURD = 100  # times the movement so far; a curve that ends beyond this is passed over
PASSED_MM = 1.0  # a final value that the readings have passed by more is none
FURTHEST = 3  # times the latest reading; a curve that has barely begun to bend says nothing of its end


def regressions_table(scope: Scope, section_ids: list[int]) -> list[Block]:
    """Return the best curve of each section's largest settlement, and of its largest convergence."""
    t, rows = scope.localiser, list[list[Cell]]()
    for id_ in section_ids:
        for chords in (False, True):
            alike = [one for one in scope.movements(id_) if one.is_chord == chords]
            if not (largest := max(alike, key=lambda one: abs(one.total_mm), default=None)):
                continue
            time_d, value_mm = largest.series.clean
            curves = regressions(time_d, t.sign * value_mm) if len(time_d) >= LEAST_READINGS else []
            moved_mm = np.ptp(value_mm)
            for curve in [one for one in curves if abs(one.final_mm) <= ABSURD * moved_mm][:1]:
                near = abs(value_mm[-1]) - PASSED_MM <= abs(curve.final_mm) <= FURTHEST * moved_mm
                final_mm = curve.final_mm if near and not scope.results[id_].speeding_up else None
                figures = number(curve.r_squared, 3), number(final_mm), scope.final(id_, largest.point)
                rows.append([scope.label(id_), largest.point.name, curve.equation, *figures])
    columns = [
        (t("Section"), 2.2),
        (t("Point"), 1.6),
        (t("Equation"), 6),
        ("R²", 1.3),
        (t("Its final value (mm)"), 2.6),
        (t("Forecast, 90% band (mm)"), 4.2),
    ]
    about = t(
        "The best-fitting curve of each section's largest settlement and largest convergence; u in mm and "
        "t in days from the first reading. A final value that the readings have passed, or that is over "
        "three times the latest, is left out. The forecasts and levels do not rest on these curves."
    )
    title = t("Regression equations")
    return [Heading(title), Table(title, columns, rows), Paragraph(about, quiet=True)] if rows else []
