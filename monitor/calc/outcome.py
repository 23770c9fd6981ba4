"""What a calculator returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from monitor.mechanics import FloatArray
from monitor.phrases import Phrase


@dataclass(frozen=True)
class Panel:
    x_label: str
    y_label: str
    curves: Mapping[str, tuple[FloatArray, FloatArray]]


@dataclass(frozen=True)
class Outcome:
    values: dict[str, Any]
    panels: Callable[[], list[Panel]]  # worked out only when a plot is asked for
    notes: list[Phrase] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        """Return the values and the notes for scripts, in English."""
        return self.values | {"notes": [str(note) for note in self.notes]}
