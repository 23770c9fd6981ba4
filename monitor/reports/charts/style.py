"""The style, and the canvas that turns a figure into a picture."""

import io
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, font_manager, ticker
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
        "legend.fontsize": 6.5,
        "legend.columnspacing": 1.2,
        "axes.titley": 1.0,  # finding a place for it takes longer than drawing the chart
        "xtick.labelsize": 6.5,
        "ytick.labelsize": 6.5,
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
            (days for days in (1, 2, 5, 7, 14, 21, 30, 60, 90, 180) if (end - start) / days <= most_ticks), 0
        )
        step = step or 365 * int((end - start) / most_ticks / 365 + 1)
        ticks = np.arange(np.ceil(start), end, step)
        labels = [
            f"{day:%Y-%m}" if step >= 90 else f"{day:%m-%d}" + f"\n{day:%Y}" * (index == 0)
            for index, day in enumerate(dates.num2date(ticks))
        ]
        axes.set_xticks(ticks, labels)

    def log_axis(self, axes: Axes) -> None:
        """With plain numbers, since the usual powers of ten need math text."""
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        axes.yaxis.set_major_locator(ticker.LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        axes.minorticks_off()

    def explain_blank(self, axes: Axes, why: str) -> None:
        axes.set_axis_off()
        axes.text(0.5, 0.5, why, ha="center", color=GREY, transform=axes.transAxes)

    def hover(self, axes: Axes, x: Any, y: Any, text: Callable[[int], str]) -> None:
        """`text` describes the value at an index. Of a long series, every so many get one, and the last."""
        at = np.arange(len(x))[:: -(len(x) // MOST_HOTSPOTS + 1)]
        self._hovers.append((axes, x[at], y[at], [text(index) for index in at.tolist()]))

    def legend(self, columns: int = 6) -> None:
        entries: dict[str, Any] = {}
        for axes in self.figure.axes:
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        if entries:
            self.figure.legend(entries.values(), list(entries), loc="outside lower center", ncols=columns)

    def picture(self, description: str, file_type: str = "png") -> Picture:
        saved = io.BytesIO()
        self.figure.savefig(saved, format=file_type)
        hotspots = []
        for axes, x, y, texts in self._hovers:
            pixels = axes.transData.transform(np.column_stack([x, y]))
            for at, text in zip(pixels.tolist(), texts, strict=True):
                if axes.bbox.contains(*at):
                    width, height = self.figure.bbox.size
                    hotspots.append(Hotspot(round(at[0] / width, 4), round(1 - at[1] / height, 4), text))
        return Picture(
            saved.getvalue(), description, WIDTH_IN, self.figure.get_figheight() / WIDTH_IN, hotspots
        )


@contextmanager
def canvas(height_in: float, voice: Voice) -> Iterator[Canvas]:
    with _DRAWING, matplotlib.rc_context(_settings()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a rare character in a name is no fault
        yield Canvas(height_in, voice)
