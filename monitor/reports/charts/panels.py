"""Plain line charts, as the calculators describe them."""

from typing import Any

from monitor.calc.outcome import Panel
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import series_style
from monitor.reports.document import Picture
from monitor.reports.localiser import Localiser

# A curve of fewer values is an outline of straight lines, and one of more is smooth. Neither has markers.
_MARKED_LENGTHS = range(6, 30)


def line_panels_chart(
    panels: list[Panel], description: str, t: Localiser, file_type: str = "png", row_in: float | None = None
) -> Picture:
    """Return a picture of panels, each with its own legend. `row_in` is the height of a row of them."""
    plots = []
    for panel in panels:
        plot = Plot(x_label=t.translate_label(panel.x_label), y_label=t.translate_label(panel.y_label))
        for index, (name, (x, y)) in enumerate(panel.curves.items()):
            plot.line(x, y, label=t.translate_label(name), **series_style(index) | _marker_style(len(x)))
        plots.append(plot)
    row_in = row_in or (3.2 if len(panels) == 1 else 2.2)
    return draw(plots, description, t, row_in=row_in, legend_each=True, file_type=file_type)


def _marker_style(length: int) -> dict[str, Any]:
    if length == 1:
        return {"linestyle": "", "markersize": 5}
    return {"marker": "o" if length in _MARKED_LENGTHS else ""}
