"""One section's arch through time: its closure against the limits on it, and the shotcrete's load."""

from collections.abc import Sequence

import numpy as np

from monitor.assessment.limit_comparison import LimitCheck
from monitor.assessment.results import SectionResult
from monitor.assessment.shotcrete_load import load_history
from monitor.back_analysis.estimates import Interval
from monitor.measurements import FloatArray
from monitor.measurements.arch import arch_movement
from monitor.measurements.sections import Section
from monitor.phrases import say
from monitor.reports.charts import ticks
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from monitor.reports.document import Picture
from monitor.reports.localiser import Localiser

_LIMIT_RATIO = 3  # a limit further above the values would flatten them
_LEAST_RECORD_D = 2  # a shorter one has no curve to show
_LIMIT_LINES = {
    ("with_plastic", "designed"): (say("Zhang, designed"), GREEN, "--"),
    ("with_plastic", "back_calculated"): (say("Zhang, back-calculated"), PURPLE, ":"),
    ("shotcrete", None): (say("Shotcrete exhausted"), RED, "-."),
}


def arch_chart(
    section: Section, result: SectionResult, checks: Sequence[LimitCheck], t: Localiser
) -> Picture | None:
    """Return the panels, or None with no movement yet, or if the points have changed since the result."""
    wall, points = section.until(result.last_d).wall_part, result.wall_points
    if not (wall and result.arch) or [each.id for each in wall.points] != [each.id for each in points]:
        return None
    arch, is_measured = arch_movement(wall), result.arch.is_measured
    if np.ptp(arch.time_d) < _LEAST_RECORD_D:
        return None
    x, movement = t.day_numbers(arch.time_d), Plot(y_label=t("Closure and sinking (mm)"), x_ticks=ticks.dates)
    _add_curve(movement, x, arch.closure_mm, is_measured, BLUE, t("Closure"))
    if is_measured and (sinking_mm := arch.sinking_mm) is not None:
        movement.line(x, sinking_mm[:, 0], color=ORANGE, linestyle="--", label=t("Sinking"))
    reach_mm, plots = _LIMIT_RATIO * max(movement.y_range[1], 1), [movement]
    for check in checks:
        if (
            (line := _LIMIT_LINES.get((check.method, check.ground)))
            and check.limit_mm
            and check.limit_mm.value < reach_mm
        ):
            movement.horizontal_line(
                check.limit_mm.value, color=line[1], linestyle=line[2], label=t.translate(line[0])
            )
    if result.shotcrete and wall.ground.ring_thickness_m:
        history = load_history(wall, points)
        utilisation = history.with_further_closure(Interval.exact(0))[: history.now + 1]
        plots.append(Plot(y_label=t("Shotcrete (% of strength)"), x_ticks=ticks.dates, y_limits=(0, 104)))
        _add_curve(plots[-1], x, 100 * utilisation.clip(max=1), is_measured, GREY, t("Load on the shotcrete"))
    return draw(plots, f"{section.name}: {t('Load on the shotcrete')}", t)


def _add_curve(
    plot: Plot, x: FloatArray, columns: FloatArray, has_best: bool, colour: str, label: str
) -> None:
    """Add the band between the columns, and the first of them as a line if it is more than an assumption."""
    band = np.append(x, x[::-1]), np.append(columns.min(axis=1), columns.max(axis=1)[::-1])
    plot.polygon(*band, color=colour, alpha=0.25, label="" if has_best else label)
    if has_best:
        plot.line(x, columns[:, 0], color=colour, label=label)
