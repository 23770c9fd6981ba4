"""Read a point's numbers as they stand in the sheet, less what formulas have left in empty rows.

Site workbooks have their formulas filled down ahead of the readings. Beside a blank, such a formula repeats
the last total or subtracts from nothing. Those results are dropped, but a number that a person may have
typed beside a blank is kept or held.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.ingest.cells.numbers import MM_PER_M, MM_PER_UNIT
from monitor.ingest.cells.sheet import Cells, Flags, Floats, flag_cells, is_present
from monitor.ingest.layout.blocks import PointColumns
from monitor.ingest.layout.columns import Column, columns_with_role
from monitor.ingest.layout.shapes import MIN_RAW_M, finite
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.ingest.reduction.plausibility import MAX_MOVEMENT_MM, REPEAT_SPREAD_MM
from monitor.ingest.reduction.row_reader import ColumnNumbers
from monitor.ingest.reduction.units_and_signs import MAX_CHORD_M, movement_unit
from monitor.kinds import is_chord
from monitor.phrases import Phrase, say

# If a pair of repeats differs by more, one is wrong and no third says which.
PAIR, MAX_PAIR_SPREAD_MM = 2, 10.0
MAX_TYPED_STEP_MM = 500.0  # a larger change in a row with a blank is a formula subtracting from nothing
MIN_RAW_SIZE = 0.1  # among larger raw values, a 0 stands for "not read"
# Subtracting from nothing gives about the last raw value, in its own unit or turned from m into cm or mm.
LEFTOVER_SCALES, LEFTOVER_TOLERANCE = (1, 100, 1000), 0.2


@dataclass
class PointValues:
    """A point's numbers in the sheet's unit and sign, one for each row of the table, with NaN for none."""

    point: PointColumns
    movement_column: Column | None  # of totals, or else of increments
    movements: Floats
    raw_column: Column | None  # of elevations or lengths
    raw: Floats
    faults: Cells  # why a row that is not simply blank has no value

    @property
    def has_value(self) -> Flags:
        """Which rows have a movement or a raw value."""
        return np.isfinite(self.movements) | np.isfinite(self.raw)


def read_point_values(reader: BlockReader, point: PointColumns) -> PointValues:
    """Return a point's movements and raw values, and why any row has neither."""
    movement_column, raw_column = _choose_columns(reader, point)
    movements, raw = np.full((2, reader.row_count), np.nan)
    faults = np.full(reader.row_count, None, object)
    if movement_column:
        movements, faults = reader.numbers(movement_column, movement_unit(reader, movement_column))
    if raw_column:
        raw, raw_faults = _read_raw(reader, point, raw_column)
        if not np.isfinite(raw).any():
            raw_column, faults = None, np.where(is_present(faults), faults, raw_faults)
        elif movement_column:
            written = ColumnNumbers(movements, faults)
            movements, faults = _check_beside_raw(
                reader, movement_column, written, ColumnNumbers(raw, raw_faults)
            )
        else:
            faults = raw_faults
    values = PointValues(point, movement_column, movements, raw_column, raw, faults)
    if (increment_column := point.column("increment")) and increment_column is not movement_column:
        _check_beside_increments(reader, values, increment_column)
    return values


def _choose_columns(reader: BlockReader, point: PointColumns) -> tuple[Column | None, Column | None]:
    """Return the column of movements and that of raw values."""
    movement_column = point.column("total", "increment")
    raw_column = point.column("corrected", "elevation", "length", "repeat", "mean", "reading")
    if raw_column is None or raw_column.role != "reading" or _holds_chord_lengths(reader, raw_column):
        return movement_column, raw_column
    # A dial or a staff may count either way, so such readings serve only where they start from zero.
    first_reading = finite(reader.numbers(raw_column).values)[:1]
    if movement_column is None and first_reading.any() and not reader.block.key("kind"):
        raise reader.unclear(say("it is unclear what {column} counts.", column=raw_column.reference))
    return movement_column or raw_column, None


def _holds_chord_lengths(reader: BlockReader, column: Column) -> bool:
    """Return whether a column that is headed only as readings has the size and the decimals of a chord."""
    values_m = finite(reader.numbers(column).values) / (MM_PER_M if column.own_unit == "mm" else 1)
    if not len(values_m) or (column.kind and not is_chord(column.kind)):
        return False
    is_unit_known = column.own_unit is not None or (np.round(values_m, 2) != values_m).any()
    return is_unit_known and MIN_RAW_M < float(np.median(values_m)) < MAX_CHORD_M


def _with_fault(faults: Cells, rows: Flags, fault: Phrase) -> Cells:
    return np.where(rows, np.array(fault, object), faults)


# Raw values


def _read_raw(reader: BlockReader, point: PointColumns, column: Column) -> ColumnNumbers:
    """Return the elevations or lengths, less zeros for "not read", and elevations that have no foresight."""
    unit = column.own_unit or "m"
    raw, faults = _average_repeats(reader, point) if column.role == "repeat" else reader.numbers(column, unit)
    if foresights := point.column("foresight"):
        has_sight = np.isfinite(reader.numbers(foresights).values)
        is_typed = ~has_sight & _is_near_any(
            raw, raw[has_sight], MAX_TYPED_STEP_MM / MM_PER_UNIT.get(unit, 1)
        )
        raw = np.where(has_sight, raw, np.nan)
        faults = _with_fault(
            faults, is_typed, say("it has no sight in {column}", column=foresights.reference)
        )
    if np.nanmedian(np.append(np.abs(raw), 0)) > MIN_RAW_SIZE:
        raw = np.where(raw == 0, np.nan, raw)
    return ColumnNumbers(raw, faults)


def _is_near_any(values: Floats, known: Floats, within: float) -> Flags:
    """Return which values are near one of the known values, without merely repeating it."""
    known = np.concatenate([[-np.inf], np.sort(finite(known)), [np.inf]])
    above = np.clip(np.searchsorted(known, values), 1, len(known) - 1)
    gap = np.minimum(values - known[above - 1], known[above] - values)
    return (gap > 0) & (gap < within)


def _average_repeats(reader: BlockReader, point: PointColumns) -> ColumnNumbers:
    """Return the mean of each row's repeated readings, or their median if they are far apart."""
    columns = columns_with_role(point.columns, "repeat")
    repeats = [reader.numbers(column) for column in columns]
    for column in columns:
        reader.record_column(column, say("a repeated reading"))
    for column in columns_with_role(point.columns, "mean"):
        reader.record_column(
            column, say("the mean of the repeated readings, which is worked out again"), "derived"
        )
    values = pd.DataFrame([repeat.values for repeat in repeats])  # with a column for each row of the table
    values = values.mask((values == 0) & (values.abs().max() > MIN_RAW_SIZE))
    mm_per_unit = MM_PER_M if values.stack().abs().median() < MAX_CHORD_M else 1
    spread_mm = (values.max() - values.min()).to_numpy() * mm_per_unit
    is_pair = (values.count() == PAIR).to_numpy()
    is_undecided = is_pair & (spread_mm > MAX_PAIR_SPREAD_MM)
    for index in np.flatnonzero((spread_mm > REPEAT_SPREAD_MM) & ~is_undecided).tolist():
        cause = say(
            "the repeated readings differ by {spread:.1f} mm. Their median is used.", spread=spread_mm[index]
        )
        reader.warn(cause, int(reader.row_numbers[index]))
    average = np.where(spread_mm > REPEAT_SPREAD_MM, values.median(), values.mean())
    first_faults = pd.DataFrame([repeat.faults for repeat in repeats]).bfill().iloc[0]
    faults = first_faults.where(np.isnan(average)).to_numpy(object)
    return ColumnNumbers(
        np.where(is_undecided, np.nan, average),
        _with_fault(faults, is_undecided, say("the two repeated readings disagree")),
    )


# What formulas leave beside a blank


def _check_beside_raw(
    reader: BlockReader, column: Column, movements: ColumnNumbers, raw: ColumnNumbers
) -> ColumnNumbers:
    """Return the movements that have a raw value or are typed totals, and the faults of the other rows."""
    values, is_raw_refused = movements.values, is_present(raw.faults)
    if column.role == "total":
        steps = np.abs(values - np.nan_to_num(reader.previous(values)))
    else:
        steps = np.full(reader.row_count, np.nan)
    is_typed_total = (steps > 0) & (steps < MAX_TYPED_STEP_MM) & (values != 0) & ~is_raw_refused
    has_moved = (
        (values != 0) & (np.abs(values) < MAX_MOVEMENT_MM) & ((steps > 0) | (column.role == "increment"))
    )
    # An error value such as #DIV/0! was not typed, although it has a digit.
    has_digits = flag_cells(reader.cells(column), lambda cell: re.match(r"[^#]*\d", str(cell)))
    is_mistyped = is_present(movements.faults) & has_digits
    may_be_typed = (has_moved & ~_is_last_raw_value(column, values, raw.values)) | is_mistyped
    fault = say("it is blank, and {column} alone cannot be used", column=column.reference)
    return ColumnNumbers(
        np.where(np.isfinite(raw.values) | is_typed_total, values, np.nan),
        _with_fault(raw.faults, may_be_typed & np.isnan(raw.values) & ~is_raw_refused, fault),
    )


def _is_last_raw_value(column: Column, movements: Floats, raw: Floats) -> Flags:
    """Return which movements are only the last raw value, which a formula has subtracted from a blank."""
    last_raw, is_leftover = pd.Series(np.abs(raw)).ffill().to_numpy(), np.zeros(len(raw), bool)
    for scaled in (scale * last_raw for scale in LEFTOVER_SCALES):
        # 11 mm beside a chord of 10.5 m is a movement.
        is_no_movement = (scaled > MAX_TYPED_STEP_MM) | (column.unit not in (None, "mm"))
        is_leftover |= is_no_movement & np.isclose(np.abs(movements), scaled, rtol=LEFTOVER_TOLERANCE)
    return is_leftover


def _check_beside_increments(reader: BlockReader, values: PointValues, column: Column) -> None:
    """Drop totals that are only carried down, and give a fault to each row that has only an increment."""
    sizes = np.abs(reader.numbers(column).values)
    if not values.raw_column:
        values.movements = np.where(
            _is_carried_down(reader, values.movements, sizes), np.nan, values.movements
        )
    is_alone = (sizes > 0) & (sizes < MAX_TYPED_STEP_MM) & ~values.has_value & ~is_present(values.faults)
    # A formula that subtracts the last total from a blank gives that total back.
    is_alone &= ~np.isclose(sizes, np.abs(reader.previous(values.movements)))
    fault = say("it is blank, though {column} is not", column=column.reference)
    values.faults = _with_fault(values.faults, is_alone, fault)


def _is_carried_down(reader: BlockReader, totals: Floats, increments: Floats) -> Flags:
    """Return which totals repeat the last beside a blank increment, on a day when nothing was read."""
    is_repeat = totals == reader.previous(totals)
    is_blank = np.isnan(increments) & np.logical_or.accumulate(np.isfinite(increments))
    # The first row of a series has a total of zero, and often no increment.
    return is_repeat & is_blank & (totals != 0)
