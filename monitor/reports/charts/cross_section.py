"""A sketch of the tunnel's outline, with an arrow for the total of each point on its wall.

The files do not say where the points are, so their places are schematic. Lengths are in half spans, from
the middle of the floor: the walls are at x = ±1, under a semicircular arch.
"""

import numpy as np

from monitor.assessment.results import PointResult
from monitor.kinds import CROWN, KINDS, is_chord
from monitor.measurements.sections import Section
from monitor.reports.charts.plot import Annotation, Plot
from monitor.reports.charts.style import BLUE, GREY, truncated
from monitor.reports.localiser import Localiser

_MOST_ELEVATIONS, _MOST_CHORDS = 5, 4  # more labels would overlap
_USUAL_HEIGHT_SHARE = 0.8  # of the span, where site.toml gives no height
_LOWEST, _TALLEST = 1.2, 2.2  # outlines that leave room for the labels
_LONGEST_ARROW, _SHORTEST_ARROW, _ARROW_HEAD = 0.3, 0.02, 0.09
_LOWER_CHORD_WORDS = ("low", "下")


def cross_section_plot(section: Section, points: list[PointResult], t: Localiser) -> Plot:
    """Return the sketch. A point that is not on the wall, such as one at the surface, is left out."""
    height_m = section.ground.height_m or _USUAL_HEIGHT_SHARE * section.span_m
    height = min(max(2 * height_m / section.span_m, _LOWEST), _TALLEST)
    plot = Plot(t("Totals (mm), schematic"), is_drawing=True)
    plot.x_limits, plot.y_limits = (-1.45, 1.45), (-0.05, height + 0.55)
    angle = np.linspace(0, np.pi, 60)
    plot.line([1, *np.cos(angle), -1, 1], [0, *(height - 1 + np.sin(angle)), 0, 0], color=GREY)
    on_wall = [point for point in points if KINDS[point.kind].is_on_wall]
    # Movements under a millimetre are not blown up to a full arrow.
    scale_mm = max([abs(point.value_mm) for point in on_wall] + [1])
    _add_elevations(plot, [point for point in on_wall if not is_chord(point.kind)], height, scale_mm, t)
    _add_chords(plot, [point for point in on_wall if is_chord(point.kind)], height, scale_mm, t)
    return plot


def _add_elevations(
    plot: Plot, points: list[PointResult], height: float, scale_mm: float, t: Localiser
) -> None:
    """Spread the points over the arch by name, with the crown in the middle."""
    points = sorted(points, key=lambda point: point.name)[:_MOST_ELEVATIONS]
    if crown := next((point for point in points if point.kind == CROWN.name), None):
        points.remove(crown)
        points.insert(len(points) // 2, crown)
    xs = np.linspace(-0.9, 0.9, len(points)) if len(points) > 1 else [0.0]
    for point, x in zip(points, xs, strict=False):
        y = height - 1 + np.sqrt(1 - x**2)
        _add_arrow(plot, complex(x, y), -1j * _LONGEST_ARROW * point.value_mm / scale_mm)
        label = f"{truncated(point.name, 7)}\n{t.signed(point.value_mm)}"
        plot.annotations.append(Annotation(1.25 * x, y + 0.38, label))


def _add_chords(plot: Plot, points: list[PointResult], height: float, scale_mm: float, t: Localiser) -> None:
    """Stack the chords from the top down, with those that are named as lower ones last."""
    points = sorted(points, key=lambda point: any(word in point.name.lower() for word in _LOWER_CHORD_WORDS))
    points = points[:_MOST_CHORDS]
    for point, y in zip(points, np.linspace(0.62 * height, 0, len(points) + 1), strict=False):
        x = np.sqrt(1 - max(y - height + 1, 0) ** 2)
        plot.line([-x, x], [y, y], linestyle=":", color=GREY, linewidth=0.6)
        for side in (-1, 1):
            _add_arrow(plot, complex(side * x, y), -_LONGEST_ARROW * side * point.value_mm / scale_mm)
        label = f"{truncated(point.name, 10)} {t.signed(point.value_mm)}"
        plot.annotations.append(Annotation(0, y - 0.12, label))


def _add_arrow(plot: Plot, start: complex, vector: complex) -> None:
    """Add an arrow. Places are complex numbers, x + iy, so that a multiplication turns its outline."""
    if (length := abs(vector)) > _SHORTEST_ARROW:
        shaft = max(length - _ARROW_HEAD, 0)
        one_side = np.array([0.012j, shaft + 0.012j, shaft + 0.045j])
        corners = start + vector / length * np.concatenate([one_side, [length], one_side[::-1].conj()])
        plot.polygon(corners.real, corners.imag, color=BLUE)
