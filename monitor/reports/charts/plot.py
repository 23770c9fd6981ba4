"""One panel of a chart: what is drawn in it, and how its axes are labelled."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from monitor.reports.charts import ticks

_MOST_TOOLTIPS = 150  # of one series; each is an element of the page
_MARGIN_SHARE = 0.05  # of the data's range, at each end of an axis
_LEAST_RANGE = 1e-9  # values that span no more are constant

Limits = tuple[float, float]


class Annotation(NamedTuple):
    """Text at a place in the units of the data."""

    x: float
    y: float
    text: str


@dataclass
class Plot:
    """Matplotlib's lines and shapes in the units of the data. `canvas.draw` gives them a place and a frame.

    It stands in for matplotlib's Axes, whose ticks and layout take several times as long as all the rest.
    The keywords of a style are those of matplotlib's Line2D or Polygon, spelled in full.
    """

    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_ticks: ticks.Ticks = ticks.linear
    y_ticks: ticks.Ticks = ticks.linear
    x_limits: Limits | None = None  # None: those of the data
    y_limits: Limits | None = None
    twin: "Plot | None" = None  # shares the horizontal axis, and has its own on the right
    is_drawing: bool = False  # it has no axes, and one scale both ways
    artists: list[Artist] = field(default_factory=list)
    vertical_lines: list[Line2D] = field(default_factory=list)  # their y is a share of the panel's height
    horizontal_lines: list[Line2D] = field(default_factory=list)  # their x is a share of its width
    annotations: list[Annotation] = field(default_factory=list)
    tooltips: list[Annotation] = field(default_factory=list)  # shown on a web page, under the pointer
    _x_values: list[np.ndarray] = field(default_factory=list)
    _y_values: list[np.ndarray] = field(default_factory=list)

    @property
    def x_range(self) -> Limits:
        """The ends of the horizontal axis."""
        return self.x_limits or _padded_range(self._x_values + (self.twin._x_values if self.twin else []))

    @property
    def y_range(self) -> Limits:
        """The ends of the vertical axis."""
        return self.y_limits or _padded_range(self._y_values)

    @property
    def is_blank(self) -> bool:
        """Whether it has no value to show."""
        return not any(np.isfinite(values).any() for values in self._y_values)

    @property
    def legend(self) -> dict[str, Artist]:
        """The artists that have a label, by that label."""
        twin_artists = self.twin.artists if self.twin else []
        artists = [*self.artists, *self.horizontal_lines, *self.vertical_lines, *twin_artists]
        return {str(artist.get_label()): artist for artist in artists if artist.get_label()}

    def line(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Add a line."""
        style = {"linewidth": 1.1, "markersize": 2.6} | style
        self.artists.append(Line2D(*self._extend_ranges(x, y), **style))

    def markers(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Add markers with no line between them."""
        self.line(x, y, **{"marker": "o", "linestyle": ""} | style)

    def polygon(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Add a filled polygon."""
        self.artists.append(Polygon(np.column_stack(self._extend_ranges(x, y)), linewidth=0, **style))

    def error_bars(self, x: np.ndarray, low: np.ndarray, high: np.ndarray, **style: Any) -> None:
        """Add an upright bar at each x."""
        self.line(np.repeat(x, 3), np.column_stack([low, high, np.full(len(x), np.nan)]).ravel(), **style)

    def horizontal_line(self, y: float, **style: Any) -> None:
        """Add a line across the panel."""
        self._extend_ranges([], [y])
        self.horizontal_lines.append(Line2D([0, 1], [y, y], linewidth=1.1, **style))

    def vertical_line(self, x: float, **style: Any) -> None:
        """Add a line up the panel, with a marker near its foot."""
        self._extend_ranges([x], [])
        self.vertical_lines.append(
            Line2D([x] * 3, [0, 0.04, 1], markevery=[1], linewidth=0.6, markersize=4, **style)
        )

    def add_tooltips(self, x: np.ndarray, y: np.ndarray, describe: Callable[[int], str]) -> None:
        """Add what `describe` says of each index. A long series gets every so many, and the last."""
        indices = range(len(x))[:: -(len(x) // _MOST_TOOLTIPS + 1)]
        self.tooltips += [Annotation(x[index], y[index], describe(index)) for index in indices]

    def _extend_ranges(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Make the axes cover these values, and return them as arrays."""
        self._x_values.append(np.asarray(x, float))
        self._y_values.append(np.asarray(y, float))
        return self._x_values[-1], self._y_values[-1]


def _padded_range(arrays: list[np.ndarray]) -> Limits:
    values = np.concatenate([[], *arrays])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    margin = _MARGIN_SHARE * (high - low) if high - low > _LEAST_RANGE else 1.0
    return low - margin, high + margin
