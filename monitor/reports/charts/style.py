"""The colours, markers and sizes that all charts share."""

from typing import Any

WIDTH_IN, DPI = 7.2, 150
TITLE_PT, LABEL_PT, SMALL_PT = 8.0, 7.5, 6.5

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
SKY_BLUE = "#56B4E9"
RED = "#B3280B"
GREY = "#707070"

# The three differ in length, so that their combinations go on differing once one of them repeats.
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, "black", SKY_BLUE)
_MARKERS = "os^DvP*"
_LINE_STYLES = ("-", "--", "-.", ":")


def series_style(index: int) -> dict[str, Any]:
    """Return the style of a chart's nth series. Series differ in marker and line as well as in colour."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _LINE_STYLES[index % len(_LINE_STYLES)],
    }


def truncated(name: str, most_characters: int) -> str:
    """Return a name that a user gave, cut to fit a label."""
    return name if len(name) <= most_characters else name[: most_characters - 1] + "…"
