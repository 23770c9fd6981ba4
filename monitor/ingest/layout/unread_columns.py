"""Explain each column that was not read, so that no series is passed over in silence.

A column of numbers must be shown to be no movement, or to follow from the columns that were read. If it is
neither, a person is asked about it.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.ingest.cells.dates import is_written_as_date
from monitor.ingest.cells.headings import has_non_length_unit
from monitor.ingest.cells.sheet import Flags, Floats, flag_cells, is_present
from monitor.ingest.layout import shapes
from monitor.ingest.layout.cell_contents import Content, parse_numbers_leniently
from monitor.ingest.layout.columns import (
    COORDINATE_ROLES,
    KEY_ROLES,
    MEASURED_ROLES,
    MOVEMENT_ROLES,
    RAW_ROLES,
    Column,
    columns_with_role,
    has_role,
)
from monitor.ingest.layout.relations import PROVEN_ROWS, PROVEN_SHARE, Relation
from monitor.ingest.layout.roles.choose import ChosenRoles
from monitor.ingest.layout.roles.face_columns import is_face_log
from monitor.ingest.layout.sample import SAMPLE_ROWS
from monitor.ingest.message_parts import NOTHING, UNCALCULATED
from monitor.ingest.outcomes import Outcome
from monitor.kinds import is_chord
from monitor.phrases import Phrase, say, term

MIN_HEADED_SHARE = 0.4  # of rows, in which a formula must hold where the heading names it too
DAY_ROUNDING_D = 0.06  # a count of days is often rounded to one decimal
RATIO_ROUNDING = 0.6  # of its last written decimal: a half, and a margin for the fitted factor
MAX_IDLE_VALUES = 2  # an idle channel holds blanks or zeros; with more values it has come into use
# In a column with no heading, fewer numbers than either of these are the surveyor's scratch work.
SCRATCH_SHARE, SCRATCH_COUNT = 0.3, 3
NEAREST_POINTS = 3  # columns, from which such a number may have slipped

_BACKSIGHT = re.compile("(?i)backsight|后视|後視")
_RATIO = re.compile("(?i)%|ratio|percent|share|比|率")
_CHECKED = say("checked against the columns that are read")


@dataclass(frozen=True)
class Explanation:
    """What became of a column."""

    outcome: Outcome
    detail: Phrase = NOTHING
    needs_answer: bool = False


def _ask(detail: Phrase) -> Explanation:
    return Explanation("unexplained", detail, needs_answer=True)


class UnreadColumnExplainer:
    """Explains the other columns of a table, given the columns, by index, and the rows that were read."""

    def __init__(self, roles: ChosenRoles, explained: Mapping[int, Explanation], rows_read: Flags) -> None:
        self.table, self.sample, self.relations = roles.table, roles.sample, roles.relations
        self.rows_read = rows_read[self.sample.rows]
        self.read_columns = [
            column
            for column in self.table.columns
            if column.index in explained and explained[column.index].outcome in ("read", "derived")
        ]
        self.read_measurements = columns_with_role(self.read_columns, *MEASURED_ROLES)

    def explain(self, column: Column) -> Explanation:
        """Return the first explanation that a column's values bear out, or else a question."""
        if column.stated_use and column.stated_use.role == "ignore":
            return Explanation("ignored")
        if column.doubt:
            return _ask(column.doubt)
        if self._has_uncalculated(column) and not column.role:
            return _ask(say("holds formulas that were never calculated"))
        if column.role in KEY_ROLES and not self.read_columns:  # its table waits for an answer
            return Explanation("read", say("the {role}", role=term(column.role)))
        if not self._starts_after_sample(column) and (explanation := self._explain_by_sample(column)):
            return explanation
        if any(map(self._has_uncalculated, self.table.columns)):
            return _ask(
                say("holds numbers that nothing explains, beside formulas that were never calculated")
            )
        return _ask(say("holds numbers that nothing explains"))

    def _has_uncalculated(self, column: Column) -> bool:
        return bool((self.sample.cells(column) == UNCALCULATED).any())

    def _starts_after_sample(self, column: Column) -> bool:
        """Return whether a column is idle in the sampled rows, and has other numbers in later ones."""
        cells = self.table.cells(column)
        if len(cells) <= SAMPLE_ROWS or len(pd.unique(cells[:SAMPLE_ROWS])) > MAX_IDLE_VALUES:
            return False
        sampled, later = (parse_numbers_leniently(pd.unique(part)) for part in np.split(cells, [SAMPLE_ROWS]))
        return len(np.setdiff1d(shapes.finite(later), sampled)) > MAX_IDLE_VALUES and column.role != "ignore"

    def _explain_by_sample(self, column: Column) -> Explanation | None:
        if (content := self.sample.content(column)) != Content.NUMBERS:
            return Explanation("text", say("empty") if content == Content.EMPTY else NOTHING)
        numbers = self._numbers_beside_readings(column)
        series = self.sample.order(self.table.columns, column).split(numbers)
        return (
            _as_constant_or_counter(numbers, series)
            or self._as_day_count(column, numbers)
            or self._as_scratch_work(column, numbers)
            or self._as_formula(column, numbers, series)
            or self._as_ratio(column, numbers)
            or self._as_headed(column, series)
        )

    def _numbers_beside_readings(self, column: Column) -> Floats:
        """Return a column's numbers, less those that formulas give where they are filled down too far."""
        numbers = self.sample.numbers(column)
        beside = np.where(self.rows_read, numbers, np.nan)
        return (
            beside if column.role and np.isfinite(beside).sum() > np.isfinite(numbers).sum() / 2 else numbers
        )

    def _as_day_count(self, column: Column, numbers: Floats) -> Explanation | None:
        """Explain a column of the days since the start, or since the reading before."""
        order = self.sample.order(self.table.columns, column)
        intervals_d = order.intervals_d(numbers)
        for stated_d in (order.steps(numbers), numbers):
            agrees = np.abs(stated_d - intervals_d)[intervals_d > 0] < DAY_ROUNDING_D
            if len(agrees) >= (1 if column.role else PROVEN_ROWS) and np.mean(agrees) >= PROVEN_SHARE:
                return Explanation("derived", say("a count of days, checked against the time"))
        return None

    def _as_scratch_work(self, column: Column, numbers: Floats) -> Explanation | None:
        """Explain a few numbers with no heading, but ask if one may be a reading in the wrong cell."""
        has_number = np.isfinite(numbers)
        if column.heading or has_number.sum() >= max(SCRATCH_SHARE * len(numbers), SCRATCH_COUNT):
            return None
        if (has_number & (self._rows_lacking_a_reading(column) | self._rows_with_a_stray_date(column))).any():
            return _ask(say("has no heading, and a number that may be a reading"))
        return Explanation("unexplained", say("a few numbers with no heading"))

    def _rows_lacking_a_reading(self, column: Column) -> Flags:
        """Return the rows with a date or a name in which a point's cell near this column is blank."""
        measured = columns_with_role(self.table.columns, *MEASURED_ROLES)
        keys = columns_with_role(self.read_columns, *KEY_ROLES)
        if not (measured and keys):
            return np.zeros(len(self.sample.rows), bool)
        nearest = sorted(measured, key=lambda other: abs(other.index - column.index))[:NEAREST_POINTS]
        has_blank = np.any([~is_present(self.sample.cells(other)) for other in nearest], axis=0)
        return has_blank & np.any([is_present(self.sample.cells(key)) for key in keys], axis=0)

    def _rows_with_a_stray_date(self, column: Column) -> Flags:
        """Return the rows that have a date of their own, with no heading, to the left of a column."""
        has_date = np.zeros(len(self.sample.rows), bool)
        for other in self.table.columns:
            if other.index < column.index and not other.heading and other not in self.read_columns:
                has_date |= flag_cells(self.sample.cells(other), is_written_as_date)
        return has_date

    def _as_formula(self, column: Column, numbers: Floats, series: shapes.Series) -> Explanation | None:
        """Explain a column that is worked out from those that are read. Warn if many rows disagree."""
        roles = {source.index: source.role for source in self.read_columns}
        is_like_movement = shapes.starts_at_zero(series) and shapes.grows(series)

        def holds(relation: Relation) -> bool:
            if relation.source.index not in roles:
                return False
            if relation.is_copy and roles[relation.source.index] in MOVEMENT_ROLES:
                # Two points can move alike, so a copy counts only where its heading claims no other point.
                return relation.is_proven and self._is_headed_as_of_a_read_point(column)
            heading_helps = bool(column.role) and not is_like_movement
            return relation.is_proven or (heading_helps and relation.share >= MIN_HEADED_SHARE)

        relation = next(filter(holds, self.relations.from_one_column(column, numbers)), None) or next(
            filter(holds, self.relations.from_two_columns(column, numbers, self.read_columns)), None
        )
        if relation is None:
            return None
        if relation.share < PROVEN_SHARE:
            cause = say(
                "{column} should be {relation}, but is so in only {share:.0%} of its rows.",
                column=column.reference,
                relation=relation.description,
                share=relation.share,
            )
            self.sample.context.warn(cause, self.table.sheet.name)
        return Explanation("derived", _CHECKED)

    def _as_ratio(self, column: Column, numbers: Floats) -> Explanation | None:
        """Explain a column that is headed as a ratio, and is proportional to a movement that is read."""
        if not _RATIO.search(column.heading):
            return None
        for movement in map(self.sample.numbers, columns_with_role(self.read_columns, *MOVEMENT_ROLES)):
            known = np.isfinite(numbers + movement)
            x, y = movement[known], numbers[known]
            if len(x) >= PROVEN_ROWS and x.any():
                fitted = x * (y @ x) / (x @ x)  # by least squares, through the origin
                if np.abs(fitted - y).max() <= RATIO_ROUNDING * 10.0 ** -shapes.decimals(numbers):
                    return Explanation("derived", _CHECKED)
        return None

    def _as_headed(self, column: Column, series: shapes.Series) -> Explanation | None:
        """Believe a heading that names another quantity, unless the values start at zero like a movement."""
        if shapes.starts_at_zero(series):
            return None
        if has_non_length_unit(column.heading) or (
            column.role == "temperature" and not shapes.is_trend(series)
        ):
            return Explanation("read", say("another quantity than a movement, which is not stored"))
        if not self.read_measurements:
            is_log = self.read_columns and is_face_log(self.table.columns) and not self.sample.stated_section
            return Explanation("read", say("a record of the face, which is not stored")) if is_log else None
        if self._is_part_of_survey(column, series):
            return Explanation("derived", say("part of the survey, by its heading"))
        codes = self.sample.order(self.table.columns, column).series_codes
        if len(np.unique(codes)) == len(codes) and self._is_headed_as_of_a_read_point(column):
            return Explanation("derived", say("by its heading; one row a point is too few to check it"))
        return None

    def _is_part_of_survey(self, column: Column, series: shapes.Series) -> bool:
        """Return whether a column has staff readings, zero readings or coordinates, to a millimetre."""
        is_headed_as_sight = column.role == "foresight" or bool(_BACKSIGHT.search(column.heading))
        # The level is set up anew each day, so its sights change more than an elevation does.
        is_sight = is_headed_as_sight and not shapes.is_raw(series, shapes.SQUEEZED_SHARE)
        serves_raw_values = (is_sight or column.role == "initial") and has_role(self.read_columns, *RAW_ROLES)
        is_coordinate = column.role in COORDINATE_ROLES and all(
            has_role(self.table.columns, axis) for axis in "xy"
        )
        decimals = shapes.decimals(np.concatenate([np.empty(0), *series]))
        return (serves_raw_values or is_coordinate) and decimals >= shapes.MILLIMETRE_DECIMALS

    def _is_headed_as_of_a_read_point(self, column: Column) -> bool:
        """Return whether a column has a known role, and no kind but one like those that are read."""
        is_like_one_read = any(
            is_chord(source.kind) == is_chord(column.kind) for source in self.read_measurements
        )
        return bool(column.role) and (not column.kind or is_like_one_read)


def _as_constant_or_counter(numbers: Floats, series: shapes.Series) -> Explanation | None:
    if shapes.is_constant(series):
        return Explanation("read", say("a constant, which is not stored"))
    whole_column = [shapes.finite(numbers)]
    if any(shapes.is_counter(parts, shapes.MIN_PATTERN_READINGS) for parts in (whole_column, series)):
        return Explanation("read", say("a counter, which is not stored"))
    return None
