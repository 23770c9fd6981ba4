"""Lay panels out in a grid, with their axes and legends, and make a picture of them."""

import io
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

from monitor.reports.charts.lettering import Lettering, width_pt
from monitor.reports.charts.plot import Plot
from monitor.reports.charts.style import DPI, GREY, LABEL_PT, TITLE_PT, WIDTH_IN
from monitor.reports.document import Hotspot, Picture
from monitor.reports.language import Localiser

# Lengths here are in points.
_PER_INCH = 72
_TICK, _GAP, _ROW, _SAMPLE = 2.5, 4.0, 10.5, 16.0
_DRAWING = threading.Lock()  # matplotlib shares its fonts, and the web server has threads

LegendRows = list[list[tuple[str, Artist]]]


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
    rows, width = -(-len(plots) // columns), _PER_INCH * width_in
    with _DRAWING:
        own = [_wrapped(plot.legend if legend_each else {}, width / columns) for plot in plots]
        shared = _wrapped({} if legend_each else {k: v for p in plots for k, v in p.legend.items()}, width)
        own_height, foot = _ROW * max(map(len, own)), _ROW * len(shared) + 2
        row_height = _PER_INCH * row_in + own_height
        canvas = _Canvas(width, rows * row_height + foot, dpi)
        for index, plot in enumerate(plots):
            left, bottom = (
                index % columns * width / columns,
                foot + (rows - 1 - index // columns) * row_height,
            )
            cell = Bbox.from_bounds(left, bottom + own_height, width / columns, row_height - own_height)
            if plot.is_blank:
                x, y = cell.get_points().mean(0)
                canvas.lettering.write(t("No movement to draw"), x, y, colour=GREY)
            else:
                canvas.panel(plot, cell)
            canvas.legend(own[index], left + cell.width / 2, cell.y0)
        canvas.legend(shared, width / 2, foot)
        return Picture(canvas.image(file_type), description, width_in, canvas.aspect, canvas.hotspots)


def _entry_width(label: str) -> float:
    return _SAMPLE + 3 * _GAP + width_pt(label)


def _wrapped(entries: dict[str, Artist], width: float) -> LegendRows:
    rows: LegendRows = []
    used = width
    for label, artist in entries.items():
        if used + _entry_width(label) > width:
            rows.append([])
            used = 0
        rows[-1].append((label, artist))
        used += _entry_width(label)
    return rows


def _beside(plot: Plot) -> float:
    """Return the room that a vertical axis needs for its numbers and its label."""
    numbers = max(map(width_pt, plot.y_ticks(*plot.y_range).values()), default=0)
    return _TICK + _GAP + numbers + _ROW * bool(plot.y_label)


class _Canvas:
    def __init__(self, width: float, height: float, dpi: int) -> None:
        self._figure = Figure((width / _PER_INCH, height / _PER_INCH), dpi=dpi)
        self._points = Affine2D().scale(1 / _PER_INCH) + self._figure.dpi_scale_trans
        self._size, self.aspect = (width, height), height / width
        self._grid: list[tuple[float, float]] = []
        self._frames: list[tuple[float, float]] = []
        self.lettering, self.hotspots = Lettering(), list[Hotspot]()

    def panel(self, plot: Plot, cell: Bbox) -> None:
        """Draw a plot inside its cell of the grid."""
        top = cell.y1 - (1.5 * _ROW if plot.title else _GAP)
        if plot.to_scale:
            room = Bbox.from_extents(cell.x0 + _GAP, cell.y0, cell.x1 - _GAP, top)
            box = room.shrunk_to_aspect(np.ptp(plot.y_range) / np.ptp(plot.x_range)).anchored("N", room)
        else:
            right = _beside(plot.right) if plot.right and plot.right.y_label else 2 * _GAP
            below = _ROW * (2.5 if plot.x_label else 2.2)
            box = Bbox.from_extents(cell.x0 + _beside(plot) + 2, cell.y0 + below, cell.x1 - right - 2, top)
            self._axes(plot, box)
        self.lettering.write(plot.title, box.x0, top + 0.7 * _ROW, TITLE_PT, align=0)
        if plot.right:
            self._data(plot.right, plot.x_range, box)
        self._data(plot, plot.x_range, box)

    def _axes(self, plot: Plot, box: Bbox) -> None:
        write, gap, (x0, y0, x1, y1) = self.lettering.write, (np.nan, np.nan), map(float, box.extents)
        self._frames += [(x0, y1), (x0, y0), (x1, y0), gap]
        for value, label in plot.x_ticks(*plot.x_range).items():
            x = float(np.interp(value, plot.x_range, (x0, x1)))
            self._grid += [(x, y0), (x, y1), gap]
            self._frames += [(x, y0), (x, y0 - _TICK), gap]
            write(label, x, y0 - 0.75 * _ROW)
        for value, label in plot.y_ticks(*plot.y_range).items():
            y = float(np.interp(value, plot.y_range, (y0, y1)))
            self._grid += [(x0, y), (x1, y), gap]
            self._frames += [(x0, y), (x0 - _TICK, y), gap]
            write(label, x0 - _TICK - 2, y, align=1)
        write(plot.x_label, (x0 + x1) / 2, y0 - 1.75 * _ROW, LABEL_PT)
        write(plot.y_label, x0 - _beside(plot) + _GAP, (y0 + y1) / 2, LABEL_PT, upwards=True)
        if (right := plot.right) and right.y_label:
            for value, label in right.y_ticks(*right.y_range).items():
                write(
                    label, x1 + _GAP, float(np.interp(value, right.y_range, (y0, y1))), align=0, colour=GREY
                )
            write(right.y_label, x1 + _beside(right) - _GAP, (y0 + y1) / 2, colour=GREY, upwards=True)

    def _data(self, plot: Plot, x_range: tuple[float, float], box: Bbox) -> None:
        placed = BboxTransform(Bbox(np.transpose([x_range, plot.y_range])), box)
        data, shares = placed + self._points, BboxTransformTo(box) + self._points
        for artists, transform in (
            (plot.artists, data),
            (plot.marks, blended_transform_factory(data, shares)),
            (plot.levels, blended_transform_factory(shares, data)),
        ):
            for artist in artists:
                self._add(artist, transform, box)
        for text, *at in plot.texts:
            x, y = placed.transform(at)
            self.lettering.write(text, x, y, size_pt=6)
        spots = placed.transform(np.reshape([spot[:2] for spot in plot.hovers], (-1, 2))).tolist()
        (width, height), (x0, y0, x1, y1) = self._size, map(float, box.extents)
        self.hotspots += [
            Hotspot(round(x / width, 4), round(1 - y / height, 4), text)
            for (x, y), (*_, text) in zip(spots, plot.hovers, strict=True)
            if x0 <= x <= x1 and y0 <= y <= y1
        ]

    def legend(self, rows: LegendRows, middle: float, top: float) -> None:
        """Draw rows of samples with their labels, centred below a place."""
        for index, row in enumerate(rows):
            x, y = (
                middle - sum(_entry_width(label) for label, _ in row) / 2 + _GAP,
                top - (index + 0.5) * _ROW,
            )
            for label, artist in row:
                sample: Artist
                if isinstance(artist, Line2D):
                    sample = Line2D([x, x + _SAMPLE / 2, x + _SAMPLE], [y] * 3, markevery=[1])
                    sample.update_from(artist)
                else:
                    sample = Rectangle((x, y - 2.5), _SAMPLE, 5)
                    sample.update_from(artist)
                sample.set_clip_box(None)
                self._add(sample, self._points)
                self.lettering.write(label, x + _SAMPLE + _GAP, y, align=0)
                x += _entry_width(label)

    def _add(self, artist: Artist, transform: Transform, within: Bbox | None = None) -> None:
        artist.set_transform(transform)
        if within is not None:
            artist.set_clip_box(TransformedBbox(within, self._points))
        self._figure.add_artist(artist)

    def image(self, file_type: str) -> bytes:
        """Return the finished chart as a file."""
        for corners, colour, order in ((self._grid, "#E8E8E8", 0), (self._frames, "black", 3)):
            x, y = np.reshape(corners, (-1, 2)).T
            self._add(Line2D(x, y, color=colour, linewidth=0.6, zorder=order), self._points)
        for patch in self.lettering.patches():
            self._add(patch, self._points)
        saved = io.BytesIO()
        if file_type != "png":
            self._figure.savefig(saved, format=file_type)
            return saved.getvalue()
        (raster := FigureCanvasAgg(self._figure)).draw()
        pixels = Image.fromarray(np.asarray(raster.buffer_rgba())).convert("RGB")
        # With a palette the file is a third of the size, and faster to write.
        pixels = pixels.quantize(256, Image.Quantize.FASTOCTREE)
        pixels.putpalette([255 if part > 250 else part for part in pixels.getpalette() or ()])  # pure white
        pixels.save(saved, "png", compress_level=3, dpi=(self._figure.dpi,) * 2)
        return saved.getvalue()
