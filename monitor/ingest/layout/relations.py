"""Find the columns that a column is worked out from, by trying the formulas that surveyors use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import Column
from monitor.ingest.layout.values import Content, Values
from monitor.ingest.wording import filled
from monitor.phrases import Phrase, say

SCALES = (1.0, 1000.0, 0.001)  # a sheet mixes metres and millimetres
COMPARED_ROWS = 200
NEIGHBOURS = 10  # the nearest columns, among which the two terms of a sum are sought
PROVEN_SHARE, PROVEN_ROWS = 0.8, 3


class Formula(Enum):
    """How one column follows from another."""

    STEPS = say("the increments of column {letter}")
    RATE = say("the rate of column {letter}")
    SUM = say("the running total of column {letter}")
    PREVIOUS = say("the previous value of column {letter}")
    PARALLEL = say("changing in step with column {letter}")
    COMBINED = say("a sum or difference with column {letter}")


@dataclass(frozen=True)
class Relation:
    """A formula that gives a column in `share` of the `rows` that say anything about it."""

    formula: Formula
    source: Column
    scale: float
    rows: int
    share: float
    is_varied: bool  # straight lines and constants agree with too many things

    @property
    def is_proven(self) -> bool:
        """Whether it holds too well to be chance."""
        return self.is_varied and self.rows >= PROVEN_ROWS and self.share >= PROVEN_SHARE

    @property
    def is_copy(self) -> bool:
        """Whether the column simply changes as its source does."""
        return self.formula == Formula.PARALLEL and self.scale == 1

    @property
    def told(self) -> Phrase:
        """The formula and its source, as a message names them."""
        return filled(self.formula.value, letter=self.source.letter)


class Relations:
    """Every formula, applied to every column of numbers in a table."""

    def __init__(self, values: Values, columns: Sequence[Column]) -> None:
        self.values, self.columns = values, columns
        self.sources = [c for c in columns if values.content(c) in (Content.NUMBERS, Content.CHAINAGES)]
        applied = [self._applied(column) for column in self.sources]
        self._results = (
            {formula: np.array([one[formula] for one in applied]) for formula in applied[0]}
            if applied
            else {}
        )

    def _applied(self, column: Column) -> dict[Formula, Floats]:
        own, order = self.values.numbers(column), self.values.order(self.columns, column)
        steps, days = order.steps(own), order.days - order.previous(own, order.days)
        return {
            Formula.STEPS: steps,
            Formula.RATE: steps / np.where(days > 0, days, np.nan),
            Formula.SUM: order.running_sum(own),
            Formula.PREVIOUS: order.previous(own),
        }

    def of(self, column: Column, own: Floats | None = None) -> list[Relation]:
        """Return the formulas that give a column in some rows, best first. `own` replaces its values."""
        own = self.values.numbers(column) if own is None else own
        steps = self.values.order(self.columns, column).steps(own)
        tried = [(formula, own, results) for formula, results in self._results.items()]
        if tried:
            tried.append((Formula.PARALLEL, steps, self._results[Formula.STEPS]))
        found = [
            Relation(formula, self.sources[at], scale, *counts)
            for formula, wanted, results in tried
            for scale, at, counts in _matches(wanted, results, _tolerance(own), formula == Formula.RATE)
            if self.sources[at].index != column.index
        ]
        return sorted(found, key=lambda one: (-one.share, abs(one.source.index - column.index)))

    def combined(self, column: Column, own: Floats, sources: Sequence[Column]) -> list[Relation]:
        """Return the ways in which a column is one of `sources`, plus or minus a neighbour, or their mean."""

        def nearest(columns: Sequence[Column]) -> list[Column]:
            others = [other for other in columns if other.index != column.index]
            return sorted(others, key=lambda other: abs(other.index - column.index))[:NEIGHBOURS]

        pairs = [(a, b) for a in nearest(sources) for b in nearest(self.sources) if a.index != b.index]
        if not pairs:
            return []
        first, second = (np.array([self.values.numbers(pair[at]) for pair in pairs]) for at in (0, 1))
        second = np.where(second == 0, np.nan, second)  # adding nothing would make any copy a sum
        return [
            Relation(Formula.COMBINED, pairs[at][0], scale, *counts)
            for results in (first + second, first - second, (first + second) / 2)
            for scale, at, counts in _matches(own, results, _tolerance(own), any_sign=False)
        ]


def _tolerance(values: Floats) -> float:
    """Half of the last written decimal, with a margin. Whole numbers count as written to one decimal."""
    return 0.55 * 10.0 ** -max(shapes.decimals(values), 1)


def _matches(
    wanted: Floats, results: Floats, tolerance: float, any_sign: bool
) -> Iterator[tuple[float, int, tuple[int, float, bool]]]:
    """Yield each scale and row of `results` that gives some of the wanted values, with how well it does."""
    at = np.flatnonzero(np.isfinite(wanted) & np.isfinite(results).any(axis=0))[:COMPARED_ROWS]
    wanted, scaled = wanted[at], np.multiply.outer(SCALES, results[:, at])
    telling = np.isfinite(scaled) & ((np.abs(wanted) > tolerance) | (np.abs(scaled) > tolerance))
    same, opposite = (telling & (np.abs(wanted - sign * scaled) <= tolerance) for sign in (1, -1))
    is_same = (same.sum(axis=-1) >= opposite.sum(axis=-1))[..., None]
    agree, rows = (same | opposite) if any_sign else np.where(is_same, same, opposite), telling.sum(axis=-1)
    for scale, source in np.argwhere(3 * agree.sum(axis=-1) > rows).tolist():
        agreed = wanted[agree[scale, source]]
        count = int(rows[scale, source])
        yield SCALES[scale], source, (count, len(agreed) / count, bool(np.ptp(agreed) > tolerance))
