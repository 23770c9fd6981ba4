"""The colours, markers and sizes that all charts share."""

from typing import Any

WIDTH_IN, DPI = 7.2, 150
TITLE_PT, LABEL_PT, SMALL_PT = 8.0, 7.5, 6.5
BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#B3280B",
    "#707070",
)
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, "black", SKY)
_MARKERS = "os^DvP*"
_LINES = ("-", "--", "-.", ":")


def look(index: int) -> dict[str, Any]:
    """Return the style of a series. Series differ in marker and line as well as in colour."""
    return {"color": _COLOURS[index % 6], "marker": _MARKERS[index % 7], "linestyle": _LINES[index % 4]}


def short(name: str, most: int = 22) -> str:
    """Return a user's name, cut to fit a label."""
    return name if len(name) <= most else name[: most - 1] + "…"
