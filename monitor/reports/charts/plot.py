"""One panel of a chart: what is drawn in it, and how its axes are labelled."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from monitor.reports.charts import ticks

MOST_HOTSPOTS = 150  # a series
MARGIN = 0.05  # of the data's range, at each end of an axis
Limits = tuple[float, float]


def _limits(values: list[np.ndarray]) -> Limits:
    known = np.concatenate([[], *values])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    margin = MARGIN * (high - low) if high - low > 1e-9 else 1.0
    return low - margin, high + margin


@dataclass
class Plot:
    """Matplotlib's lines and shapes in the units of the data. `Canvas` gives them a place and a frame.

    It stands in for matplotlib's Axes, whose ticks and layout take several times as long as all the rest.
    """

    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_ticks: ticks.Ticks = ticks.plain
    y_ticks: ticks.Ticks = ticks.plain
    x_limits: Limits | None = None  # None: those of the data
    y_limits: Limits | None = None
    right: "Plot | None" = None  # shares the horizontal axis, and has its own on the right
    to_scale: bool = False  # a drawing with no axes, and one scale both ways
    artists: list[Artist] = field(default_factory=list)
    marks: list[Line2D] = field(default_factory=list)  # their heights are shares of the panel's
    levels: list[Line2D] = field(default_factory=list)  # their lengths are shares of the panel's
    texts: list[tuple[str, float, float]] = field(default_factory=list)
    hovers: list[tuple[float, float, str]] = field(default_factory=list)
    _x: list[np.ndarray] = field(default_factory=list)
    _y: list[np.ndarray] = field(default_factory=list)

    @property
    def x_range(self) -> Limits:
        """The ends of the horizontal axis."""
        return self.x_limits or _limits(self._x + (self.right._x if self.right else []))

    @property
    def y_range(self) -> Limits:
        """The ends of the vertical axis."""
        return self.y_limits or _limits(self._y)

    @property
    def is_blank(self) -> bool:
        """Whether it has no value to show."""
        return not any(np.isfinite(values).any() for values in self._y)

    @property
    def legend(self) -> dict[str, Artist]:
        """What has a label, by that label."""
        drawn = [*self.artists, *self.levels, *self.marks, *(self.right.artists if self.right else ())]
        return {str(one.get_label()): one for one in drawn if one.get_label()}

    def line(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Add a line, or markers. The style is that of matplotlib's Line2D."""
        style = {"linewidth": 1.1, "ms": 2.6} | style
        self.artists.append(Line2D(*self._cover(x, y), **style))

    def shape(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Add a filled polygon."""
        self.artists.append(Polygon(np.column_stack(self._cover(x, y)), linewidth=0, **style))

    def intervals(self, x: np.ndarray, low: np.ndarray, high: np.ndarray, **style: Any) -> None:
        """Add an upright bar at each x."""
        self.line(np.repeat(x, 3), np.column_stack([low, high, np.full(len(x), np.nan)]).ravel(), **style)

    def level(self, y: float, **style: Any) -> None:
        """Add a line across the panel."""
        self._cover([], [y])
        self.levels.append(Line2D([0, 1], [y, y], linewidth=1.1, **style))

    def mark(self, x: float, **style: Any) -> None:
        """Add an upright line with a marker near its foot."""
        self._cover([x], [])
        self.marks.append(Line2D([x] * 3, [0, 0.04, 1], markevery=[1], linewidth=0.6, ms=4, **style))

    def hover(self, x: np.ndarray, y: np.ndarray, text: Callable[[int], str]) -> None:
        """`text` describes the value at an index. Of a long series, every so many get one, and the last."""
        at = np.arange(len(x))[:: -(len(x) // MOST_HOTSPOTS + 1)]
        self.hovers += [(x[index], y[index], text(index)) for index in at.tolist()]

    def _cover(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        self._x.append(np.asarray(x, float))
        self._y.append(np.asarray(y, float))
        return self._x[-1], self._y[-1]
