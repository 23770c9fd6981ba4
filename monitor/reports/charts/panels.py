"""Plain line charts, as the calculators describe them."""

from monitor.calc.outcome import Panel
from monitor.reports.charts.style import canvas, look
from monitor.reports.document import Picture
from monitor.reports.voice import Voice


def line_panels(
    panels: list[Panel], description: str, t: Voice, file_type: str = "png", height_in: float | None = None
) -> Picture:
    with canvas(height_in or (3.4 if len(panels) == 1 else 2.4 * -(-len(panels) // 3)), t) as sheet:
        for axes, panel in zip(sheet.panels(len(panels)), panels, strict=True):
            for index, (name, (x, y)) in enumerate(panel.curves.items()):
                marks = (
                    {"linestyle": "", "ms": 5} if len(x) == 1 else {"marker": "o" if 5 < len(x) < 30 else ""}
                )
                axes.plot(x, y, label=t.tell_text(name), **look(index) | marks)
            axes.set(xlabel=t.tell_text(panel.x_label), ylabel=t.tell_text(panel.y_label))
            if any(panel.curves):
                axes.legend(frameon=True, edgecolor="none", framealpha=0.85)
        return sheet.picture(description, file_type)
