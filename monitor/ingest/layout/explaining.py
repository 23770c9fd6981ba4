"""Account for each column that was not read, so that no series is passed over in silence."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.ingest.account import Outcome
from monitor.ingest.cells.headings import KEY_ROLES, has_other_unit
from monitor.ingest.cells.sheet import Flags, Floats, flagged, present
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MEASURES, MOVED_ROLES, RAW_ROLES, Column, Table
from monitor.ingest.layout.points import is_face_log
from monitor.ingest.layout.relations import PROVEN_SHARE, Relation, Relations
from monitor.ingest.layout.values import SAMPLE_ROWS, Content, Values, is_date, loose_numbers
from monitor.ingest.wording import NOTHING, UNCALCULATED
from monitor.phrases import Phrase, say, term

_BACKSIGHT = re.compile("(?i)backsight|后视|後視")
NEAREST_POINTS = 3  # columns, from which a value may have slipped
HEADED_SHARE = 0.4  # of rows, in which a formula must hold where the heading names it too
SCRATCH_SHARE = 0.3  # of rows; fewer numbers in a column with no heading are the surveyor's scratch work


@dataclass(frozen=True)
class Explanation:
    """What became of a column. With `is_open`, a person is asked about it."""

    outcome: Outcome
    detail: Phrase = NOTHING
    is_open: bool = False


class Explainer:
    """Explains the other columns of a table, given the columns and the rows that were read."""

    def __init__(
        self,
        table: Table,
        values: Values,
        relations: Relations,
        read: Mapping[int, Explanation],
        rows_read: Flags,
    ) -> None:
        self.table, self.values, self.relations = table, values, relations
        self.rows_read = rows_read[values.rows]
        self.read = [
            column
            for column in table.columns
            if column.index in read and read[column.index].outcome in ("read", "derived")
        ]

    def explain(self, column: Column) -> Explanation:
        """Return the first explanation that a column's values bear out."""
        if column.use and column.use.role == "ignore":
            return Explanation("ignored")
        if column.doubt:
            return Explanation("unexplained", column.doubt, is_open=True)
        if (self.values.cells(column) == UNCALCULATED).any() and not column.role:
            return Explanation("unexplained", say("holds formulas that were never calculated"), is_open=True)
        if column.role in KEY_ROLES and not self.read:  # its table waits for an answer
            return Explanation("read", say("the {role}", role=term(column.role)))
        if not self._changes_later(column):
            if self.values.content(column) != Content.NUMBERS:
                is_empty = self.values.content(column) == Content.EMPTY
                return Explanation("text", say("empty") if is_empty else NOTHING)
            own = self._numbers(column)
            series = self.values.order(self.table.columns, column).split(own)
            found = self._no_movement(column, own, series) or self._derived(column, own)
            if found := found or self._by_its_heading(column, series):
                return found
        is_uncalculated = any((self.values.cells(one) == UNCALCULATED).any() for one in self.table.columns)
        detail = (
            say("holds numbers that nothing explains, beside formulas that were never calculated")
            if is_uncalculated
            else say("holds numbers that nothing explains")
        )
        return Explanation("unexplained", detail, is_open=True)

    def _changes_later(self, column: Column) -> bool:
        """Return whether a column that is still in the first rows has other numbers in later ones."""
        cells = self.table.cells(column)
        if len(cells) <= SAMPLE_ROWS or len(pd.unique(cells[:SAMPLE_ROWS])) > 2:
            return False
        first, later = (loose_numbers(pd.unique(part)) for part in np.split(cells, [SAMPLE_ROWS]))
        return len(np.setdiff1d(later[np.isfinite(later)], first)) > 2 and column.role != "ignore"

    def _numbers(self, column: Column) -> Floats:
        """Formulas that are filled down beyond the readings give numbers that mean nothing."""
        own = self.values.numbers(column)
        beside = np.where(self.rows_read, own, np.nan)
        return beside if column.role and 2 * np.isfinite(beside).sum() > np.isfinite(own).sum() else own

    def _no_movement(self, column: Column, own: Floats, series: Sequence[Floats]) -> Explanation | None:
        order = self.values.order(self.table.columns, column)
        if shapes.is_constant(series):
            return Explanation("read", say("a constant, which is not stored"))
        is_whole = [own[np.isfinite(own)]]
        if shapes.is_counter(is_whole, 3) or shapes.is_counter(series, 3):
            return Explanation("read", say("a counter, which is not stored"))
        days = order.days - order.previous(own, order.days)
        for worked_out in (order.steps(own), own):
            gap_d = np.abs(worked_out - days)[days > 0]
            if len(gap_d) >= (1 if column.role else 3) and np.mean(gap_d < 0.06) >= PROVEN_SHARE:
                return Explanation("derived", say("a count of days, checked against the time"))
        if not column.heading and np.isfinite(own).sum() < max(SCRATCH_SHARE * len(own), 3):
            if (np.isfinite(own) & (self._lacks_a_reading(column) | self._follows_a_date(column))).any():
                return Explanation(
                    "unexplained", say("has no heading, and a number that may be a reading"), True
                )
            return Explanation("unexplained", say("a few numbers with no heading"))
        return None

    def _lacks_a_reading(self, column: Column) -> Flags:
        """Return the rows with a date or a name in which the nearest point's cell is blank."""
        points = [one for one in self.table.columns if one.role in MEASURES]
        keys = [one for one in self.read if one.role in KEY_ROLES]
        if not (points and keys):
            return np.zeros(len(self.values.rows), bool)
        nearest = sorted(points, key=lambda one: abs(one.index - column.index))[:NEAREST_POINTS]
        is_blank = np.any([~present(self.values.cells(one)) for one in nearest], axis=0)
        return is_blank & np.any([present(self.values.cells(key)) for key in keys], axis=0)

    def _follows_a_date(self, column: Column) -> Flags:
        """Return the rows that have a date of their own, with no heading, to the left of a column."""
        loose = [one for one in self.table.columns if one.index < column.index and not one.heading]
        dated = [flagged(self.values.cells(one), is_date) for one in loose if one not in self.read]
        return np.any([np.zeros(len(self.values.rows), bool), *dated], axis=0)

    def _derived(self, column: Column, own: Floats) -> Explanation | None:
        sources = {source.index: source for source in self.read}
        series = self.values.order(self.table.columns, column).split(own)
        grows_from_zero = shapes.starts_at_zero(series) and shapes.grows(series)

        def holds(one: Relation) -> bool:
            if one.source.index not in sources:
                return False
            if one.is_copy and sources[one.source.index].role in MOVED_ROLES:
                # Two points can move alike, so a copy counts only where its heading claims no other point.
                return one.is_proven and bool(column.role) and self._is_of_a_read_point(column)
            return one.is_proven or (bool(column.role) and one.share >= HEADED_SHARE and not grows_from_zero)

        relation = next(filter(holds, self.relations.of(column, own)), None)
        relation = relation or next(filter(holds, self.relations.combined(column, own, self.read)), None)
        if relation is None:
            return self._proportional(column, own)
        if relation.share < PROVEN_SHARE:
            cause = say(
                "{column} should be {relation}, but is so in only {share:.0%} of its rows.",
                column=column.named,
                relation=relation.told,
                share=relation.share,
            )
            self.values.context.warn(cause, self.table.sheet.name)
        return Explanation("derived", say("checked against the columns that are read"))

    def _proportional(self, column: Column, own: Floats) -> Explanation | None:
        for source in self.read if re.search("(?i)%|ratio|percent|share|比|率", column.heading) else ():
            other = self.values.numbers(source)
            known = np.isfinite(own + other)
            if source.role in MOVED_ROLES and known.sum() > 2 and other[known].any():
                fitted = other[known] * (own[known] @ other[known]) / (other[known] @ other[known])
                if np.abs(fitted - own[known]).max() <= 0.6 * 10.0 ** -shapes.decimals(own):
                    return Explanation("derived", say("checked against the columns that are read"))
        return None

    def _is_of_a_read_point(self, column: Column) -> bool:
        """Return whether a heading names no point and no kind of movement, or one that is read."""
        points = [source for source in self.read if source.role in MEASURES]
        return not column.kind or any(
            (source.kind == "convergence") == (column.kind == "convergence") for source in points
        )

    def _by_its_heading(self, column: Column, series: Sequence[Floats]) -> Explanation | None:
        """Believe a heading that names another quantity, unless the values look like a movement."""
        if shapes.starts_at_zero(series):
            return None
        known = np.concatenate([np.empty(0), *series])
        if has_other_unit(column.heading) or (column.role == "temperature" and not shapes.is_trend(series)):
            return Explanation("read", say("another quantity than a movement, which is not stored"))
        is_reading = any(source.role in MEASURES for source in self.read)
        if (
            self.read
            and not is_reading
            and is_face_log(self.table.columns)
            and not self.values.stated_section
        ):
            return Explanation("read", say("a record of the face, which is not stored"))
        roles = {other.role for other in self.table.columns}
        is_sight = column.role == "sight" or bool(_BACKSIGHT.search(column.heading))
        is_sight &= not shapes.is_raw(series, shapes.SQUEEZED_SHARE)  # it is from a new set-up each day
        is_part = (is_sight or column.role == "initial") and any(one.role in RAW_ROLES for one in self.read)
        is_coordinate = column.role in ("x", "y", "z") and {"x", "y"} <= roles and is_reading
        if (is_part or is_coordinate) and shapes.decimals(known) > 2:
            return Explanation("derived", say("part of the survey, by its heading"))
        is_daily = (
            all(len(values) == 1 for values in series)
            and not np.isfinite(
                self.values.order(self.table.columns, column).steps(np.zeros(len(self.values.rows)))
            ).any()
        )
        if is_daily and is_reading and column.role and self._is_of_a_read_point(column):
            return Explanation("derived", say("by its heading; one row a point is too few to check it"))
        return None


def examples(column: Column, values: Values) -> tuple[str, ...]:
    """Return a column's first cells and its last, as a person would be shown them."""
    cells = values.cells(column)
    cells = cells[present(cells)]
    shown = [*cells[:3], *cells[3:][-1:]]
    return tuple(f"{cell:.10g}" if isinstance(cell, float) else str(cell)[:30] for cell in shown)
