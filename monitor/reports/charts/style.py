"""The style, and the canvas that turns a figure into a picture."""

import io
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from monitor.reports.document import Hotspot, Picture
from monitor.reports.fonts import chinese_font
from monitor.reports.voice import Voice

WIDTH_IN, DPI = 7.2, 140
BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#B3280B",
    "#707070",
)
MOST_HOTSPOTS = 150  # a series
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, "black", SKY)
_MARKERS = "os^DvP*"
_LINES = ("-", "--", "-.", ":")
_DRAWING = threading.RLock()  # matplotlib's settings are global, and the web server has threads


def look(index: int) -> dict[str, Any]:
    """Series differ in marker and line as well as in colour."""
    return {"color": _COLOURS[index % 6], "marker": _MARKERS[index % 7], "linestyle": _LINES[index % 4]}


def short(name: str, most: int = 22) -> str:
    """A user's name, fit for a label. Matplotlib would hide one that starts with an underscore."""
    return "\u200a" + (name if len(name) <= most else name[: most - 1] + "…")


@cache
def _settings() -> Any:
    font_manager.fontManager.addfont(chinese_font())
    return {
        "font.family": ["DejaVu Sans", font_manager.FontProperties(fname=chinese_font()).get_name()],
        "font.size": 7.5,
        "text.parse_math": False,  # a $ in a name is a dollar sign
        "axes.titlesize": 8,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": "#E8E8E8",
        "lines.linewidth": 1.1,
        "lines.markersize": 2.6,
        "legend.frameon": False,
        "legend.fontsize": 7,
    }


class Canvas:
    def __init__(self, height_in: float, voice: Voice) -> None:
        self.figure, self.voice = Figure((WIDTH_IN, height_in), dpi=DPI, layout="constrained"), voice
        self._hovers: list[tuple[Axes, Any, Any, Sequence[str]]] = []

    def panels(self, count: int, columns: int = 3, **options: Any) -> list[Axes]:
        columns = min(count, columns)
        return [
            self.figure.add_subplot(-(-count // columns), columns, i + 1, **options) for i in range(count)
        ]

    def days(self, time_d: Any) -> np.ndarray:
        """Matplotlib's date numbers in site time."""
        return np.asarray(dates.date2num([self.voice.moment(one) for one in time_d]))

    def date_axis(self, axes: Axes, most_ticks: int = 4) -> None:
        start, end = axes.get_xlim()
        step = next(
            (days for days in (1, 2, 5, 7, 14, 30, 60, 90, 180) if (end - start) / days <= most_ticks), 0
        )
        step = step or 365 * int((end - start) / most_ticks / 365 + 1)
        ticks = np.arange(np.ceil(start), end, step)
        axes.set_xticks(
            ticks, [f"{day:%Y-%m}" if step >= 90 else f"{day:%m-%d}" for day in dates.num2date(ticks)]
        )

    def hover(self, axes: Axes, x: Any, y: Any, texts: Sequence[str]) -> None:
        self._hovers.append((axes, x[-MOST_HOTSPOTS:], y[-MOST_HOTSPOTS:], texts[-MOST_HOTSPOTS:]))

    def legend(self, columns: int = 5) -> None:
        entries: dict[str, Any] = {}
        for axes in self.figure.axes:
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        if entries:
            self.figure.legend(entries.values(), list(entries), loc="outside lower center", ncols=columns)

    def picture(self, description: str, file_type: str = "png") -> Picture:
        saved = io.BytesIO()
        self.figure.savefig(saved, format=file_type)
        to_share = self.figure.transFigure.inverted().transform
        hotspots = [
            Hotspot(round(across, 4), round(1 - up, 4), text)
            for axes, x, y, texts in self._hovers
            for (across, up), text in zip(
                to_share(axes.transData.transform(np.column_stack([x, y]))).tolist(), texts, strict=True
            )
        ]
        return Picture(saved.getvalue(), description, self.figure.get_figheight() / WIDTH_IN, hotspots)


@contextmanager
def canvas(height_in: float, voice: Voice) -> Iterator[Canvas]:
    with _DRAWING, matplotlib.rc_context(_settings()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a rare character in a name is no fault
        yield Canvas(height_in, voice)
