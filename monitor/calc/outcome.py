"""What a calculator returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from monitor.mechanics import FloatArray
from monitor.phrases import Phrase

LARGE_STRAIN_PERCENT = (
    10  # of the radius; the equations assume small strain, so a result beyond it gets a note
)


@dataclass(frozen=True)
class Panel:
    """One line chart: its English labels, and the x and y values of each named curve."""

    x_label: str
    y_label: str
    curves: Mapping[str, tuple[FloatArray, FloatArray]]


@dataclass(frozen=True)
class Outcome:
    """The values of one calculation by their JSON keys, with its charts and notes."""

    values: dict[str, Any]
    panels: Callable[[], list[Panel]]  # worked out only when a plot is asked for
    notes: list[Phrase] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        """Return the values and the notes for scripts, in English."""
        return self.values | {"notes": [str(note) for note in self.notes]}
