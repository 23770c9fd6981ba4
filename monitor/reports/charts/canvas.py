"""Lay panels out in a grid, with their axes and legends, and make a picture of them.

Places and lengths here are in typographic points, from the figure's bottom left.
"""

import io
import math
import threading
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import (
    Affine2D,
    Bbox,
    BboxTransform,
    BboxTransformTo,
    Transform,
    TransformedBbox,
    blended_transform_factory,
)
from PIL import Image

from monitor.reports.charts.plot import Limits, Plot
from monitor.reports.charts.style import DPI, GREY, LABEL_PT, TITLE_PT, WIDTH_IN
from monitor.reports.charts.text import TextLayer, text_width_pt
from monitor.reports.document import Hotspot, Picture
from monitor.reports.localiser import Localiser

_PT_PER_IN = 72
_TICK_PT = 2.5
_GAP_PT = 4.0
_TEXT_ROW_PT = 10.5
_LEGEND_HANDLE_PT = 16.0  # the sample of a line or a shape beside its label
_NEARLY_WHITE = 250  # of 255; quantising turns the white background into a grey above this
_PEN_UP = (np.nan, np.nan)  # breaks a line, so that one artist draws every grid line
_DRAWING_LOCK = threading.Lock()  # matplotlib shares its fonts, and the web server has threads

_LegendRows = list[list[tuple[str, Artist]]]


def draw(
    plots: Sequence[Plot],
    description: str,
    t: Localiser,
    *,
    columns: int = 3,
    row_in: float = 1.75,
    width_in: float = WIDTH_IN,
    dpi: int = DPI,
    legend_each: bool = False,
    file_type: str = "png",
) -> Picture:
    """Return a picture of panels. They share one legend, unless `legend_each` puts one under each."""
    columns = min(columns, len(plots))
    rows, width = math.ceil(len(plots) / columns), _PT_PER_IN * width_in
    all_entries = {label: artist for plot in plots for label, artist in plot.legend.items()}
    with _DRAWING_LOCK:
        panel_legends = [_wrap_legend(plot.legend if legend_each else {}, width / columns) for plot in plots]
        shared_legend = _wrap_legend({} if legend_each else all_entries, width)
        panel_legend_height = _TEXT_ROW_PT * max(map(len, panel_legends))
        shared_legend_height = _TEXT_ROW_PT * len(shared_legend) + 2
        row_height = _PT_PER_IN * row_in + panel_legend_height
        canvas = _Canvas(width, rows * row_height + shared_legend_height, dpi)
        for index, (plot, legend) in enumerate(zip(plots, panel_legends, strict=True)):
            row, column = divmod(index, columns)
            bottom = shared_legend_height + (rows - 1 - row) * row_height + panel_legend_height
            left = column * width / columns
            cell = Bbox.from_bounds(left, bottom, width / columns, row_height - panel_legend_height)
            if plot.is_blank:
                x, y = cell.get_points().mean(0)
                canvas.text.write(t("No movement to draw"), x, y, colour=GREY)
            else:
                canvas.draw_panel(plot, cell)
            canvas.draw_legend(legend, left + cell.width / 2, cell.y0)
        canvas.draw_legend(shared_legend, width / 2, shared_legend_height)
        return Picture(canvas.finish(file_type), description, width_in, canvas.aspect, canvas.hotspots)


def _legend_entry_width(label: str) -> float:
    return _LEGEND_HANDLE_PT + 3 * _GAP_PT + text_width_pt(label)


def _wrap_legend(entries: dict[str, Artist], width: float) -> _LegendRows:
    """Return a legend's entries in as many rows as this width needs."""
    rows: _LegendRows = []
    used_width = width
    for label, artist in entries.items():
        if used_width + _legend_entry_width(label) > width:
            rows.append([])
            used_width = 0
        rows[-1].append((label, artist))
        used_width += _legend_entry_width(label)
    return rows


def _y_axis_width(plot: Plot) -> float:
    """Return the room that a vertical axis needs for its numbers and its label."""
    numbers_width = max(map(text_width_pt, plot.y_ticks(*plot.y_range).values()), default=0)
    return _TICK_PT + _GAP_PT + numbers_width + (_TEXT_ROW_PT if plot.y_label else 0)


class _Canvas:
    """One figure, while its panels and legends are drawn."""

    def __init__(self, width: float, height: float, dpi: int) -> None:
        self._figure = Figure((width / _PT_PER_IN, height / _PT_PER_IN), dpi=dpi)
        self._points_to_pixels = Affine2D().scale(1 / _PT_PER_IN) + self._figure.dpi_scale_trans
        self._width, self._height = width, height
        self._grid_vertices: list[tuple[float, float]] = []
        self._axis_vertices: list[tuple[float, float]] = []
        self.aspect = height / width
        self.text = TextLayer()
        self.hotspots: list[Hotspot] = []

    def draw_panel(self, plot: Plot, cell: Bbox) -> None:
        """Draw a plot inside its cell of the grid."""
        top = cell.y1 - (1.5 * _TEXT_ROW_PT if plot.title else _GAP_PT)
        if plot.is_drawing:
            room = Bbox.from_extents(cell.x0 + _GAP_PT, cell.y0, cell.x1 - _GAP_PT, top)
            box = room.shrunk_to_aspect(np.ptp(plot.y_range) / np.ptp(plot.x_range)).anchored("N", room)
        else:
            left = _y_axis_width(plot)
            right = _y_axis_width(plot.twin) if plot.twin and plot.twin.y_label else 2 * _GAP_PT
            below = _TEXT_ROW_PT * (2.5 if plot.x_label else 2.2)
            box = Bbox.from_extents(cell.x0 + left + 2, cell.y0 + below, cell.x1 - right - 2, top)
            self._draw_axes(plot, box)
        self.text.write(plot.title, box.x0, top + 0.7 * _TEXT_ROW_PT, TITLE_PT, align="left")
        if plot.twin:
            self._draw_data(plot.twin, plot.x_range, box)
        self._draw_data(plot, plot.x_range, box)

    def _draw_axes(self, plot: Plot, box: Bbox) -> None:
        """Draw the axes round a box, with their ticks, labels and grid lines."""
        write, (x0, y0, x1, y1) = self.text.write, map(float, box.extents)
        self._axis_vertices += [(x0, y1), (x0, y0), (x1, y0), _PEN_UP]
        for value, label in plot.x_ticks(*plot.x_range).items():
            x = float(np.interp(value, plot.x_range, (x0, x1)))
            self._grid_vertices += [(x, y0), (x, y1), _PEN_UP]
            self._axis_vertices += [(x, y0), (x, y0 - _TICK_PT), _PEN_UP]
            write(label, x, y0 - 0.75 * _TEXT_ROW_PT)
        for value, label in plot.y_ticks(*plot.y_range).items():
            y = float(np.interp(value, plot.y_range, (y0, y1)))
            self._grid_vertices += [(x0, y), (x1, y), _PEN_UP]
            self._axis_vertices += [(x0, y), (x0 - _TICK_PT, y), _PEN_UP]
            write(label, x0 - _TICK_PT - 2, y, align="right")
        write(plot.x_label, (x0 + x1) / 2, y0 - 1.75 * _TEXT_ROW_PT, LABEL_PT)
        write(plot.y_label, x0 - _y_axis_width(plot) + _GAP_PT, (y0 + y1) / 2, LABEL_PT, upwards=True)
        if (twin := plot.twin) and twin.y_label:
            for value, label in twin.y_ticks(*twin.y_range).items():
                y = float(np.interp(value, twin.y_range, (y0, y1)))
                write(label, x1 + _GAP_PT, y, align="left", colour=GREY)
            write(twin.y_label, x1 + _y_axis_width(twin) - _GAP_PT, (y0 + y1) / 2, colour=GREY, upwards=True)

    def _draw_data(self, plot: Plot, x_range: Limits, box: Bbox) -> None:
        """Draw a plot's lines, shapes and annotations inside a box, and note where its tooltips are."""
        data_to_points = BboxTransform(Bbox(np.transpose([x_range, plot.y_range])), box)
        data_to_pixels = data_to_points + self._points_to_pixels
        shares_to_pixels = BboxTransformTo(box) + self._points_to_pixels
        for artists, transform in (
            (plot.artists, data_to_pixels),
            (plot.vertical_lines, blended_transform_factory(data_to_pixels, shares_to_pixels)),
            (plot.horizontal_lines, blended_transform_factory(shares_to_pixels, data_to_pixels)),
        ):
            for artist in artists:
                self._add_artist(artist, transform, clip_box=box)
        for annotation in plot.annotations:
            x, y = data_to_points.transform([annotation.x, annotation.y])
            self.text.write(annotation.text, x, y, size_pt=6)
        places = data_to_points.transform(np.reshape([(tip.x, tip.y) for tip in plot.tooltips], (-1, 2)))
        x0, y0, x1, y1 = map(float, box.extents)
        self.hotspots += [
            Hotspot(round(x / self._width, 4), round(1 - y / self._height, 4), tip.text)
            for (x, y), tip in zip(places.tolist(), plot.tooltips, strict=True)
            if x0 <= x <= x1 and y0 <= y <= y1
        ]

    def draw_legend(self, rows: _LegendRows, middle: float, top: float) -> None:
        """Draw rows of handles with their labels, centred below a place."""
        for index, row in enumerate(rows):
            x = middle - sum(_legend_entry_width(label) for label, _ in row) / 2 + _GAP_PT
            y = top - (index + 0.5) * _TEXT_ROW_PT
            for label, artist in row:
                handle: Artist
                if isinstance(artist, Line2D):
                    xs = [x, x + _LEGEND_HANDLE_PT / 2, x + _LEGEND_HANDLE_PT]
                    handle = Line2D(xs, [y] * 3, markevery=[1])
                else:
                    handle = Rectangle((x, y - 2.5), _LEGEND_HANDLE_PT, 5)
                handle.update_from(artist)
                handle.set_clip_box(None)
                self._add_artist(handle, self._points_to_pixels)
                self.text.write(label, x + _LEGEND_HANDLE_PT + _GAP_PT, y, align="left")
                x += _legend_entry_width(label)

    def _add_artist(self, artist: Artist, transform: Transform, clip_box: Bbox | None = None) -> None:
        artist.set_transform(transform)
        if clip_box is not None:
            artist.set_clip_box(TransformedBbox(clip_box, self._points_to_pixels))
        self._figure.add_artist(artist)

    def finish(self, file_type: str) -> bytes:
        """Add the grid, the axes and the text that the panels gathered, and return the chart as a file."""
        for vertices, colour, zorder in (
            (self._grid_vertices, "#E8E8E8", 0),
            (self._axis_vertices, "black", 3),
        ):
            x, y = np.reshape(vertices, (-1, 2)).T
            self._add_artist(Line2D(x, y, color=colour, linewidth=0.6, zorder=zorder), self._points_to_pixels)
        for patch in self.text.patches():
            self._add_artist(patch, self._points_to_pixels)
        if file_type == "png":
            return _palette_png(self._figure)
        self._figure.savefig(saved := io.BytesIO(), format=file_type)
        return saved.getvalue()


def _palette_png(figure: Figure) -> bytes:
    """Return a figure as a PNG of 256 colours, which is a third of the usual size and faster to write."""
    (raster := FigureCanvasAgg(figure)).draw()
    image = Image.fromarray(np.asarray(raster.buffer_rgba())).convert("RGB")
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    image.putpalette([255 if channel > _NEARLY_WHITE else channel for channel in image.getpalette() or ()])
    image.save(saved := io.BytesIO(), "png", compress_level=3, dpi=(figure.dpi, figure.dpi))
    return saved.getvalue()
