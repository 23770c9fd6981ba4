"""Plain line charts, as the calculators describe them."""

from monitor.calc.outcome import Panel
from monitor.reports.charts.canvas import draw
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import look
from monitor.reports.document import Picture
from monitor.reports.language import Localiser


def line_panels(
    panels: list[Panel],
    description: str,
    t: Localiser,
    file_type: str = "png",
    height_in: float | None = None,
) -> Picture:
    """Return a picture of panels, each with its own legend. `height_in` is that of a row of them."""
    plots = []
    for panel in panels:
        plots.append(plot := Plot(x_label=t.tell_text(panel.x_label), y_label=t.tell_text(panel.y_label)))
        for index, (name, (x, y)) in enumerate(panel.curves.items()):
            marks = {"linestyle": "", "ms": 5} if len(x) == 1 else {"marker": "o" if 5 < len(x) < 30 else ""}
            plot.line(x, y, label=name and t.tell_text(name), **look(index) | marks)
    row_in = height_in or (3.2 if len(panels) == 1 else 2.2)
    return draw(plots, description, t, row_in=row_in, legend_each=True, file_type=file_type)
