"""A chart's text, drawn as glyph outlines. Charts repeat their words, so each is laid out only once."""

import warnings
from collections import defaultdict
from functools import cache, lru_cache
from typing import Literal, NamedTuple

import numpy as np
from matplotlib import font_manager
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from monitor.reports.charts.style import SMALL_PT
from monitor.reports.document import printable
from monitor.reports.fonts import chinese_font

_LINE_SPACING, _HALF_DIGIT_HEIGHT = 1.25, 0.36  # in units of the font's size
_SHARE_LEFT_OF_X = {"left": 0, "centre": 0.5, "right": 1}


class _Outline(NamedTuple):
    """One line of text as the parts of a matplotlib Path, in a font of size 1."""

    vertices: np.ndarray
    codes: np.ndarray
    width: float


@cache
def _font() -> font_manager.FontProperties:
    """Return DejaVu Sans, with the bundled Chinese font for the characters that it lacks."""
    font_manager.fontManager.addfont(chinese_font())
    chinese = font_manager.FontProperties(fname=chinese_font()).get_name()
    return font_manager.FontProperties(family=["DejaVu Sans", chinese])


@lru_cache(maxsize=4096)
def _outline(text: str) -> _Outline:
    if not (text := printable(text).strip()):
        return _Outline(np.empty((0, 2)), np.empty(0, Path.code_type), 0.0)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a rare character in a name is no fault
        vertices, codes = text_to_path.get_text_path(_font(), text)
    scaled = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return _Outline(scaled, np.asarray(codes, Path.code_type), float(scaled[:, 0].max(initial=0)))


def text_width_pt(text: str, size_pt: float = SMALL_PT) -> float:
    """Return the width of a text's longest line."""
    return size_pt * max(_outline(line).width for line in text.split("\n"))


class TextLayer:
    """All the text of one chart. Places are in points."""

    def __init__(self) -> None:
        self._by_colour: dict[str, list[tuple[np.ndarray, np.ndarray]]] = defaultdict(list)

    def write(
        self,
        text: str,
        x: float,
        y: float,
        size_pt: float = SMALL_PT,
        align: Literal["left", "centre", "right"] = "centre",
        colour: str = "black",
        upwards: bool = False,
    ) -> None:
        """Add text with the middle of its first line at `y`. `upwards` turns it by a quarter."""
        for index, line in enumerate(text.split("\n")):
            vertices, codes, width = _outline(line)
            placed = size_pt * (
                vertices - (_SHARE_LEFT_OF_X[align] * width, _HALF_DIGIT_HEIGHT + index * _LINE_SPACING)
            )
            if upwards:
                placed = placed[:, ::-1] * (-1, 1)
            self._by_colour[colour].append((placed + np.array([x, y]), codes))

    def patches(self) -> list[PathPatch]:
        """Return one shape for each colour."""
        patches = []
        for colour, lines in self._by_colour.items():
            vertices, codes = map(np.concatenate, zip(*lines, strict=True))
            patches.append(
                PathPatch(Path(vertices, codes), facecolor=colour, linewidth=0, snap=False, zorder=9)
            )
        return patches
