"""What a calculator returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from monitor.mechanics import FloatArray


@dataclass(frozen=True)
class Panel:
    x_label: str
    y_label: str
    curves: Mapping[str, tuple[FloatArray, FloatArray]]


@dataclass(frozen=True)
class Outcome:
    values: dict[str, Any]
    panels: Callable[[], list[Panel]]  # worked out only when a plot is asked for
    notes: list[str] = field(default_factory=list)
