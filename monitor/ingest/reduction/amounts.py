"""Turn a point's numbers into amounts in mm, positive closing, each with the Basis that it counts from."""

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from monitor import kinds
from monitor.ingest.cells.headings import parse_unit
from monitor.ingest.cells.numbers import MM_PER_M, MM_PER_UNIT, ROUNDING_MM
from monitor.ingest.cells.sheet import Floats, convert_cells, is_present
from monitor.ingest.layout.columns import Column
from monitor.ingest.message_parts import REZERO_HINT, fill_phrase
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.ingest.reduction.point_values import PointValues
from monitor.ingest.reduction.units_and_signs import closing_sign, missing_unit_error, movement_unit, raw_unit
from monitor.phrases import Phrase, joined, say, term, verbatim
from monitor.terms import Basis

TAPE_EXPANSION_PER_C, TAPE_REFERENCE_C = 12e-6, 20.0  # of a steel tape, and where its marks are true
MAX_ROUNDING_GAP_MM = 2.0  # raw values and totals that differ by more are not just rounded differently
METRES_RATIO = 100  # raw values that move so many times as far as the totals show that those are in metres


def reduce_to_mm(
    reader: BlockReader, values: PointValues, rows: pd.DataFrame, all_totals: Floats
) -> pd.DataFrame:
    """Return the rows with their amounts, from the raw values if there are any, and else from the movements.

    The rows are all of chords, or none is. `all_totals` are those of every such point, to judge the sign by.
    """
    if values.raw_column and np.isfinite(values.raw[rows.index]).any():
        return _from_raw_values(reader, values, values.raw_column, rows)
    assert values.movement_column is not None  # a row is here because it has a raw value or a movement
    return _from_movements(reader, values, values.movement_column, rows, all_totals)


def _are_chords(rows: pd.DataFrame) -> bool:
    return kinds.is_chord(rows["kind"].iloc[0])


def _describe_points(rows: pd.DataFrame) -> Phrase:
    names = rows["point"].unique()
    points = names[0] if len(names) == 1 else say("each point")
    return say("{points} ({kinds})", points=points, kinds=joined(map(term, rows["kind"].unique()), " and "))


def _by_point(rows: pd.DataFrame, values: object) -> SeriesGroupBy:
    return pd.Series(values, rows.index).groupby([rows["drive"], rows["section"], rows["point"]], sort=False)


# Totals and increments


def _from_movements(
    reader: BlockReader, values: PointValues, column: Column, rows: pd.DataFrame, all_totals: Floats
) -> pd.DataFrame:
    mm_per_unit, unit_name = _units_of_rows(reader, column, rows)
    closing = closing_sign(reader, column, _are_chords(rows), all_totals)
    if column.role == "increment":
        basis, detail = Basis.INCREMENT, say("{what}, increments in {unit}; {sign} is closing ({how})")
    else:
        basis, detail = Basis.TOTAL, say("{what}, totals in {unit}; {sign} is closing ({how})")
    detail = fill_phrase(
        detail, what=_describe_points(rows), unit=unit_name, sign=closing.word, how=closing.source
    )
    reader.record_column(column, detail)
    if basis == Basis.TOTAL and (increments := values.point.column("increment")):
        sizes = np.abs(reader.numbers(increments).values[rows.index])
        rows = rows.assign(increment_mm=sizes * MM_PER_UNIT.get(increments.own_unit or "", mm_per_unit))
    movements = values.movements[rows.index]
    return rows.assign(
        amount_mm=closing.sign * mm_per_unit * movements, basis=int(basis), raw_value=movements
    )


def _units_of_rows(reader: BlockReader, column: Column, rows: pd.DataFrame) -> tuple[Floats, Phrase]:
    """Return the mm in each row's unit, and the unit's name. A column of units outranks the heading."""
    unit = movement_unit(reader, column) or ""
    mm_per_unit, unit_name = np.full(len(rows), MM_PER_UNIT.get(unit, np.nan)), verbatim(unit)
    if (words := reader.read_key("unit")) is not None:
        words = words[rows.index]
        stated = convert_cells(words, lambda word: MM_PER_UNIT.get(parse_unit(word) or "")).values.astype(
            float
        )
        if np.isnan(stated[is_present(words)]).any():
            unit_column = reader.block.keys_with_role("unit")[0]
            raise reader.unclear(say("{column} has a unit that is no length.", column=unit_column.reference))
        mm_per_unit, unit_name = np.where(is_present(words), stated, mm_per_unit), say("the unit of its row")
    if np.isnan(mm_per_unit).any():
        raise missing_unit_error(reader, column)
    return mm_per_unit, unit_name


# Elevations and lengths


def _from_raw_values(
    reader: BlockReader, values: PointValues, column: Column, rows: pd.DataFrame
) -> pd.DataFrame:
    """Return the rows with minus the raw value as the amount: a fall and a shortening both close.

    The sheet's own totals, or else its initial values, make those amounts count from the zero reading.
    """
    raw, movements = values.raw[rows.index], values.movements[rows.index]
    unit = raw_unit(reader, column, raw, is_length=_are_chords(rows))
    raw_mm = raw * MM_PER_UNIT[unit]
    rows = rows.assign(
        amount_mm=-raw_mm,
        basis=int(Basis.ABSOLUTE),
        mm_per_raw=np.where(np.isnan(raw), 0, MM_PER_UNIT[unit]),
        raw_value=np.where(np.isnan(raw), movements, raw),
    )
    if _are_chords(rows):
        detail = say("{what}, lengths in {unit}", what=_describe_points(rows), unit=unit)
        rows["chord_length_m"] = raw_mm / MM_PER_M
        temperatures = reader.block.key("temperature")
        if temperatures and column.role != "corrected" and not reader.context.profile.tape_corrected:
            rows["amount_mm"] *= _tape_correction(reader, temperatures, rows)
            detail = say("{what}, corrected for temperature", what=detail)
    else:
        detail = say("{what}, elevations in {unit}", what=_describe_points(rows), unit=unit)
    if values.movement_column and values.movement_column.role == "total" and np.isfinite(movements).any():
        rows = _count_from_first_total(reader, values.movement_column, rows, movements)
    elif initial := values.point.column("initial"):
        rows = _count_from_initial_value(reader, initial, rows, MM_PER_UNIT[unit])
    reader.record_column(column, detail)
    return rows[rows["amount_mm"].notna()]


def _last_given(reader: BlockReader, column: Column, rows: pd.DataFrame) -> Floats:
    """Return a column's number in each of these rows, or the last above it that is of the same point."""
    return _by_point(rows, reader.numbers(column).values[rows.index]).ffill().to_numpy()


def _tape_correction(reader: BlockReader, temperatures: Column, rows: pd.DataFrame) -> Floats:
    """Return the factor 1 + α (T - T0) by which a warm tape reads short, or 1 where T is not given."""
    excess_c = _last_given(reader, temperatures, rows) - TAPE_REFERENCE_C
    reader.record_column(temperatures, say("the tape's temperature"))
    return 1 + TAPE_EXPANSION_PER_C * np.nan_to_num(excess_c)


def _count_from_initial_value(
    reader: BlockReader, column: Column, rows: pd.DataFrame, mm_per_unit: float
) -> pd.DataFrame:
    """Return the rows as totals since their initial value. Query each change of that value."""
    reader.record_column(column, say("the zero reading"))
    zero_mm = _last_given(reader, column, rows) * mm_per_unit
    for row in rows[_by_point(rows, zero_mm).diff().abs() > ROUNDING_MM].itertuples():
        cause = say(
            "{section} {point} gets a new zero in {column}. Record a new target to carry its total on.",
            section=row.section,
            point=row.point,
            column=column.reference,
        )
        reader.query(cause.with_hint(REZERO_HINT), row.row)
    return rows.assign(
        amount_mm=rows["amount_mm"] + np.nan_to_num(zero_mm),
        basis=np.where(np.isfinite(zero_mm), Basis.TOTAL, Basis.ABSOLUTE),
    )


def _count_from_first_total(
    reader: BlockReader, column: Column, rows: pd.DataFrame, totals: Floats
) -> pd.DataFrame:
    """Start each point from the sheet's first total, and go on by the raw values. Report any difference."""
    reader.record_column(column, say("totals, checked against the raw values"), "derived")
    has_raw = rows["amount_mm"].notna().to_numpy()
    has_both = has_raw & np.isfinite(totals)
    first_raw_mm = _by_point(rows, rows["amount_mm"].where(has_both)).transform("first")
    raw_change_mm = (rows["amount_mm"] - first_raw_mm).to_numpy()
    first_totals = _by_point(rows, np.where(has_both, totals, np.nan)).transform("first").to_numpy()
    both_moved = has_both & (np.abs(raw_change_mm) > ROUNDING_MM) & (totals != first_totals)
    ratios = raw_change_mm[both_moved] / (totals - first_totals)[both_moved]
    factor = _factor_of_totals(reader, column, totals, ratios, _are_chords(rows))
    total_mm = np.where(has_raw, raw_change_mm + factor * first_totals, factor * totals)
    rows = rows.assign(
        amount_mm=np.where(np.isfinite(total_mm), total_mm, rows["amount_mm"]),
        basis=np.where(np.isfinite(total_mm), Basis.TOTAL, Basis.ABSOLUTE),
    )
    differs = has_both & (np.abs(total_mm - factor * totals) > ROUNDING_MM)
    _report_disagreements(reader, rows.assign(sheet_total_mm=factor * totals)[differs])
    return rows


def _factor_of_totals(
    reader: BlockReader, column: Column, totals: Floats, ratios: Floats, is_chord: bool
) -> float:
    """Return what turns the sheet's totals into mm, positive closing.

    `ratios` are the raw values' change in mm over the totals' change, in the rows where both have moved.
    """
    unit = movement_unit(reader, column)
    if len(ratios):
        ratio = float(np.median(ratios))
        if unit and abs(ratio) < METRES_RATIO:
            return np.sign(ratio) * MM_PER_UNIT[unit]
        return np.sign(ratio) * (MM_PER_M if abs(ratio) > METRES_RATIO else 1)
    if not np.nan_to_num(totals).any():
        return 1.0
    if unit is None:
        raise missing_unit_error(reader, column)
    return closing_sign(reader, column, is_chord, totals).sign * MM_PER_UNIT[unit]


def _report_disagreements(reader: BlockReader, rows: pd.DataFrame) -> None:
    """Warn of each point whose totals differ from its raw values in these rows, or query a large gap."""
    for (section, point), its_rows in rows.groupby(["section", "point"], sort=False):
        last = its_rows.iloc[-1]
        cause = say(
            "{section} {point}: the raw values and the sheet's totals disagree in {count} rows, "
            "last in row {row}: {raw:.1f} against {total:.1f} mm. The raw values are used.",
            section=section,
            point=point,
            count=len(its_rows),
            row=int(last["row"]),
            raw=last["amount_mm"],
            total=last["sheet_total_mm"] + 0,  # which turns -0.0 into 0.0
        )
        is_large = (its_rows["amount_mm"] - its_rows["sheet_total_mm"]).abs().max() > MAX_ROUNDING_GAP_MM
        report = reader.query if is_large else reader.warn
        report(cause, int(its_rows["row"].iloc[0]))
