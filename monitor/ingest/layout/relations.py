"""Find the columns that a column is worked out from, by trying the formulas that surveyors use."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout import shapes
from monitor.ingest.layout.cell_contents import Content
from monitor.ingest.layout.columns import Column
from monitor.ingest.layout.sample import TableSample
from monitor.ingest.message_parts import fill_phrase
from monitor.phrases import Phrase, say

SCALES = (1.0, 1000.0, 0.001)  # a sheet mixes metres and millimetres
ROUNDING_ERROR = 0.55  # of the last written decimal: a half, and a margin
MIN_SHARE = 1 / 3  # of rows; a formula that holds in no more is no relation at all
PROVEN_SHARE, PROVEN_ROWS = 0.8, 3  # beyond chance, and with room for a few cells that were typed over
# These two keep a long or a wide sheet fast.
COMPARED_ROWS = 200
NEAREST_COLUMNS = 10  # among which the two terms of a sum are sought


class Formula(Enum):
    """How one column follows from another."""

    INCREMENTS = say("the increments of column {letter}")
    RATE = say("the rate of column {letter}")
    RUNNING_SUM = say("the running total of column {letter}")
    PREVIOUS = say("the previous value of column {letter}")
    PARALLEL = say("changing in step with column {letter}")
    COMBINED = say("a sum or difference with column {letter}")


@dataclass(frozen=True)
class Relation:
    """A formula that gives a column from `source`, times `scale`, with either sign."""

    formula: Formula
    source: Column
    scale: float
    row_count: int  # that test it, because the column or the formula is not zero there
    share: float  # of those rows, in which it holds
    is_varied: bool  # straight lines and constants agree with too many things

    @property
    def is_proven(self) -> bool:
        """Whether it holds too well to be chance."""
        return self.is_varied and self.row_count >= PROVEN_ROWS and self.share >= PROVEN_SHARE

    @property
    def is_copy(self) -> bool:
        """Whether the column simply changes as its source does."""
        return self.formula == Formula.PARALLEL and self.scale == 1

    @property
    def description(self) -> Phrase:
        """The formula and its source, as a message names them."""
        return fill_phrase(self.formula.value, letter=self.source.letter)


class Relations:
    """Every formula, applied once to every column of numbers in a table, to compare other columns with."""

    def __init__(self, sample: TableSample, columns: Sequence[Column]) -> None:
        self._sample, self._columns = sample, columns
        self._sources = [
            column for column in columns if sample.content(column) in (Content.NUMBERS, Content.CHAINAGES)
        ]
        by_source = [self._apply_formulas(source) for source in self._sources]
        # For each formula, an array with a row for each source.
        self._results = {
            formula: np.array([results[formula] for results in by_source])
            for formula in (by_source[0] if by_source else ())
        }

    def _apply_formulas(self, source: Column) -> dict[Formula, Floats]:
        numbers, order = self._sample.numbers(source), self._sample.order(self._columns, source)
        steps, intervals_d = order.steps(numbers), order.intervals_d(numbers)
        return {
            Formula.INCREMENTS: steps,
            Formula.RATE: steps / np.where(intervals_d > 0, intervals_d, np.nan),
            Formula.RUNNING_SUM: order.running_sum(numbers),
            Formula.PREVIOUS: order.previous(numbers),
        }

    def proven(self, column: Column) -> list[Relation]:
        """Return the formulas that give a column from one other beyond chance, best first."""
        relations = self.from_one_column(column, self._sample.numbers(column))
        return [relation for relation in relations if relation.is_proven]

    def from_one_column(self, column: Column, numbers: Floats) -> list[Relation]:
        """Return the formulas that give a column's numbers from one other in some rows, best first."""
        if not self._sources:
            return []
        tolerance, relations = _tolerance(numbers), list[Relation]()
        for formula, results in self._results.items():
            relations += _compare(formula, numbers, results, self._sources, tolerance)
        steps = self._sample.order(self._columns, column).steps(numbers)
        relations += _compare(
            Formula.PARALLEL, steps, self._results[Formula.INCREMENTS], self._sources, tolerance
        )
        return sorted(
            (relation for relation in relations if relation.source.index != column.index),
            key=lambda relation: (-relation.share, abs(relation.source.index - column.index)),
        )

    def from_two_columns(self, column: Column, numbers: Floats, sources: Sequence[Column]) -> list[Relation]:
        """Return the ways in which a column is one of `sources`, plus or minus a neighbour, or their mean."""
        pairs = [
            (source, neighbour)
            for source in _nearest(sources, column)
            for neighbour in _nearest(self._sources, column)
            if source.index != neighbour.index
        ]
        if not pairs:
            return []
        first_terms, second_terms = zip(*pairs, strict=True)
        first, second = (
            np.array([*map(self._sample.numbers, terms)]) for terms in (first_terms, second_terms)
        )
        second = np.where(second == 0, np.nan, second)  # adding nothing would make any copy a sum
        return [
            relation
            for results in (first + second, first - second, (first + second) / 2)
            for relation in _compare(Formula.COMBINED, numbers, results, first_terms, _tolerance(numbers))
        ]


def _nearest(columns: Iterable[Column], column: Column) -> list[Column]:
    others = [other for other in columns if other.index != column.index]
    return sorted(others, key=lambda other: abs(other.index - column.index))[:NEAREST_COLUMNS]


def _tolerance(numbers: Floats) -> float:
    """Return how far rounding can have moved the numbers. Whole ones count as written to one decimal."""
    return ROUNDING_ERROR * 10.0 ** -max(shapes.decimals(numbers), 1)


def _compare(
    formula: Formula, wanted: Floats, results: Floats, sources: Sequence[Column], tolerance: float
) -> Iterator[Relation]:
    """Yield a relation for each scale and source whose results give enough of the wanted values.

    `results` has a row for each source. The sign must be the same all down a column, except in a rate.
    """
    rows = np.flatnonzero(np.isfinite(wanted) & np.isfinite(results).any(axis=0))[:COMPARED_ROWS]
    wanted, scaled = wanted[rows], np.multiply.outer(SCALES, results[:, rows])  # by scale, source and row
    is_test = np.isfinite(scaled) & ((np.abs(wanted) > tolerance) | (np.abs(scaled) > tolerance))
    same, opposite = (is_test & (np.abs(wanted - sign * scaled) <= tolerance) for sign in (1, -1))
    has_same_sign = (same.sum(axis=-1) >= opposite.sum(axis=-1))[..., None]
    agrees = (same | opposite) if formula == Formula.RATE else np.where(has_same_sign, same, opposite)
    row_counts = is_test.sum(axis=-1)
    shares = agrees.sum(axis=-1) / np.maximum(row_counts, 1)
    for scale, source in np.argwhere(shares > MIN_SHARE).tolist():
        yield Relation(
            formula,
            sources[source],
            SCALES[scale],
            row_count=int(row_counts[scale, source]),
            share=float(shares[scale, source]),
            is_varied=bool(np.ptp(wanted[agrees[scale, source]]) > tolerance),
        )
