"""Read the readings of every point in one block of a table.

The rows that pass between the steps are indexed by their place in the table.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from monitor.ingest.cells.numbers import MM_PER_M, MM_PER_UNIT
from monitor.ingest.cells.sheet import Flags, Floats, flag_cells, is_present
from monitor.ingest.context import UnclearError
from monitor.ingest.layout.blocks import PointColumns
from monitor.ingest.layout.columns import MEASURED_ROLES, MOVEMENT_ROLES, RAW_ROLES, Column
from monitor.ingest.reduction import point_identity, targets
from monitor.ingest.reduction.amounts import reduce_to_mm
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.ingest.reduction.face_distances import read_face_distances_m, read_optional_metres
from monitor.ingest.reduction.point_values import PointValues, read_point_values
from monitor.ingest.reduction.units_and_signs import raw_unit
from monitor.kinds import KINDS
from monitor.phrases import say

_WHOLE_NUMBER_KEYS = {"time_s": "int64", "row": "int64"}


def read_measurements(reader: BlockReader) -> list[pd.DataFrame]:
    """Return the readings of every point that is clear, and ask about the others."""
    points = reader.block.points
    if any(map(_has_coordinates, points)) and not any(point.column("total") for point in points):
        return _read_targets(reader)
    all_values = _read_values(reader)
    identified = []
    for values in all_values:
        with _asking_about(values.point, reader):
            identified.append((values, _identify_rows(reader, values, has_other_points=len(all_values) > 1)))
    point_identity.add_quantity_to_shared_names([(values.point, rows) for values, rows in identified])
    # A sheet may give its chords another sign than its vertical movements.
    return [*_reduce(reader, identified, are_chords=False), *_reduce(reader, identified, are_chords=True)]


@contextmanager
def _asking_about(point: PointColumns, reader: BlockReader) -> Iterator[None]:
    """Record a question that arises about one point, and let the other points be read."""
    try:
        yield
    except UnclearError as error:
        main = point.column(*RAW_ROLES, *MEASURED_ROLES)
        reader.ask(error.question, sorted(point.columns, key=lambda column: column is not main))


def _read_values(reader: BlockReader) -> list[PointValues]:
    """Return the numbers of each point that has any, or any cell that was refused."""
    all_values = []
    for point in reader.block.points:
        if point.column("total") if _has_coordinates(point) else point.column(*MOVEMENT_ROLES, *RAW_ROLES):
            with _asking_about(point, reader):
                values = read_point_values(reader, point)
                if values.has_value.any() or is_present(values.faults).any():
                    all_values.append(values)
    return all_values


def _identify_rows(reader: BlockReader, values: PointValues, has_other_points: bool) -> pd.DataFrame:
    """Return a point's usable rows with their keys, kinds, face distances and chords. Hold the rest."""
    point = values.point
    column = values.raw_column or values.movement_column or point.columns[0]
    rows = point_identity.read_keys(reader, point)
    has_kind_column = reader.kinds is not None  # read first, because an unknown kind makes its row unusable
    has_keys = _has_keys(rows)
    accepted = reader.accept_rows(values.has_value | (is_present(values.faults) & has_keys))
    reader.hold(accepted & ~values.has_value, values.faults, column, rows)
    if not (accepted & values.has_value).any():
        reader.record_column(column, say("no reading in it could be stored"), "unexplained")
    _warn_of_blanks(reader, column, has_keys & ~values.has_value & ~is_present(values.faults))
    rows = rows[accepted & values.has_value].astype(_WHOLE_NUMBER_KEYS)
    rows = point_identity.assign_kinds(reader, point, column, rows)
    if not (has_kind_column or column.stated_use) and (has_other_points or reader.block.key("point")):
        point_identity.demote_shared_crowns(reader, point, rows)
    return rows.assign(
        face_distance_m=read_face_distances_m(reader, rows),
        chord_length_m=read_optional_metres(reader, "chord_length")[rows.index],
    )


def _has_keys(rows: pd.DataFrame) -> Flags:
    return (rows["time_s"].notna() & rows["section"].notna() & rows["point"].notna()).to_numpy()


def _warn_of_blanks(reader: BlockReader, column: Column, is_blank: Flags) -> None:
    """Warn of NaN and N/A, and of a plain file's row with no value. Elsewhere a blank means "not read"."""
    has_one_value_a_row = reader.block.key("kind") and len(reader.block.points) == 1
    if is_blank.any() and not has_one_value_a_row:
        is_blank &= flag_cells(
            reader.cells(column), lambda cell: str(cell).isascii() and str(cell)[:1].isalpha()
        )
    if is_blank.any():
        cause = say(
            "{column} has no value in {count} rows, which are passed over.",
            column=column.reference,
            count=int(is_blank.sum()),
        )
        reader.warn(cause, int(reader.row_numbers[is_blank.argmax()]))


def _reduce(
    reader: BlockReader, identified: list[tuple[PointValues, pd.DataFrame]], are_chords: bool
) -> list[pd.DataFrame]:
    """Return the readings of the chords, or of the other points. Their sign is judged from all together."""
    kinds = [kind.name for kind in KINDS.values() if kind.is_chord]
    selected = [(values, rows[rows["kind"].isin(kinds) == are_chords]) for values, rows in identified]
    selected = [(values, rows) for values, rows in selected if len(rows)]
    all_totals = np.concatenate([np.empty(0), *(_as_totals(values, rows) for values, rows in selected)])
    parts = []
    for values, rows in selected:
        with _asking_about(values.point, reader):
            readings = reduce_to_mm(reader, values, rows, all_totals)
            parts.append(targets.apply_profile_points(readings, reader.context.profile))
            reader.rows_read[rows.index] = True
    return parts


def _as_totals(values: PointValues, rows: pd.DataFrame) -> Floats:
    """Return the movements in these rows, in the sheet's unit and sign, added up if they are increments."""
    movements = values.movements[rows.index]
    if values.movement_column and values.movement_column.role == "increment":
        return pd.Series(movements, rows.index).groupby([rows["section"], rows["point"]]).cumsum().to_numpy()
    return movements


# Coordinates


def _coordinate_columns(point: PointColumns) -> list[Column | None]:
    return [point.column("x"), point.column("y"), point.column("z", "elevation")]


def _has_coordinates(point: PointColumns) -> bool:
    return all(_coordinate_columns(point))


def _read_targets(reader: BlockReader) -> list[pd.DataFrame]:
    """Return the settlements and chords that follow from the block's coordinates."""
    sights = []
    for point in filter(_has_coordinates, reader.block.points):
        with _asking_about(point, reader):
            sights.append(_read_coordinates(reader, point))
    return [targets.readings_from_targets(pd.concat(sights), reader.context)] if sights else []


def _read_coordinates(reader: BlockReader, point: PointColumns) -> pd.DataFrame:
    """Return the rows that have all three coordinates, in metres. Hold those that have only some."""
    columns = list(filter(None, _coordinate_columns(point)))
    rows, axes = point_identity.read_keys(reader, point), [reader.numbers(column) for column in columns]
    coordinates = np.array([axis.values for axis in axes])
    unit = raw_unit(reader, columns[0], coordinates.ravel(), is_length=False)
    is_complete = np.isfinite(coordinates).all(axis=0) & coordinates.any(axis=0)
    is_unreadable = np.any([is_present(axis.faults) for axis in axes], axis=0) & _has_keys(rows)
    accepted = reader.accept_rows(np.nan_to_num(coordinates).any(axis=0) | is_unreadable)
    faults = np.full(reader.row_count, say("a coordinate is missing or is not a number"), object)
    reader.hold(accepted & ~is_complete, faults)
    detail = say("{points}, coordinates in {unit}", unit=unit, points=point.name or say("each target"))
    for column in columns:
        reader.record_column(column, detail)
    reader.rows_read |= accepted & is_complete
    rows[targets.XYZ_COLUMNS] = coordinates.T * MM_PER_UNIT[unit] / MM_PER_M
    rows = rows[accepted & is_complete].astype(_WHOLE_NUMBER_KEYS)
    return rows.assign(face_distance_m=read_face_distances_m(reader, rows))
