"""Add an import's readings, face positions or events to a table in which nothing is overwritten.

A row whose identity is already stored with another value becomes that row's next version. The old version
stays, with `current` false.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import Connection, Table, select

from monitor.store.database import BULK_ROWS, in_chunks, insert_columns, plain_rows
from monitor.store.imports import IDENTITY, sources_by_id
from monitor.store.tables import SAME_VALUE_TOLERANCE, events, face_positions, imports, readings
from monitor.store.totals import Floats

Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Texts = NDArray[np.object_]


@dataclass(frozen=True)
class NewRows:
    """Rows to be merged, as one array for each column. No two have the same `IDENTITY`."""

    table: ClassVar[Table]
    value_column: ClassVar[str]
    compared_columns: ClassVar[tuple[str, ...]]  # a difference in any of these makes a new version

    time_s: Integers
    sheet: Texts  # empty where the file has no sheets
    row: Integers  # in the sheet, from 1; 0 for a typed entry


@dataclass(frozen=True)
class NewReadings(NewRows):
    """Readings to be merged."""

    table = readings
    value_column = "amount_mm"
    compared_columns = ("amount_mm", "basis")

    point_id: Integers
    named_point_id: Integers  # the point that the file named; it differs only for a former name
    amount_mm: Floats  # positive closing, counted from what `basis` says
    basis: Integers  # values of `Basis`
    raw_value: Floats  # as written, in the file's unit and sign
    face_distance_m: Floats  # NaN where the file gives none


@dataclass(frozen=True)
class NewFacePositions(NewRows):
    """Positions of the face, or of a later stage, to be merged."""

    table = face_positions
    value_column = "chainage_m"
    compared_columns = ("chainage_m",)

    drive_id: Integers
    stage: Texts  # values of `Stage`
    chainage_m: Floats


@dataclass(frozen=True)
class NewEvents(NewRows):
    """Events to be merged."""

    table = events
    value_column = "note"
    compared_columns = ("note",)

    section_id: Integers
    point_key: Texts  # the `name_key` of a point's name; empty for the whole section
    kind: Texts  # values of `EventKind`
    note: Texts


@dataclass(frozen=True)
class Source:
    """The import that rows come from."""

    import_id: int
    file_name: str
    digest: str  # of the file's bytes; empty for a typed entry
    saved_s: int | None  # when the file was last saved, where that is known
    seen_before: bool  # the very same file was imported earlier, so it can correct nothing
    is_accepted: bool  # a person says that its values are right, whatever has been corrected since

    @property
    def is_typed(self) -> bool:
        """Whether a person typed the rows."""
        return not self.digest


class Difference(NamedTuple):
    """A new row that differs from the stored version."""

    position: int  # among the new rows
    stored_value: float | str  # in the rows' `value_column`
    stored_basis: int | None  # for a reading


@dataclass(frozen=True)
class MergeResult:
    """What became of the new rows. Each is counted once."""

    added_positions: Integers  # of the rows that had no stored version
    corrected: list[Difference]  # the new row replaced the stored one
    outdated: list[Difference]  # the stored row stays, as it is a later correction of the new one
    amended_count: int  # of readings in which only the face distance changed
    repeated_count: int  # of rows that were stored already


def merge(db: Connection, new_rows: NewRows, source: Source) -> MergeResult:
    """Store the rows that are new or changed, and return what became of each. There is at least one."""
    table, rows = new_rows.table, _as_frame(new_rows)
    stored = _stored_versions(db, new_rows, rows)
    # Each new row, with the current version beside it in the columns that start with "stored_".
    pairs = rows.assign(position=np.arange(len(rows)))
    pairs = pairs.merge(stored[stored["stored_current"]], how="left", on=IDENTITY[table])
    is_new = pairs["stored_id"].isna().to_numpy()
    differs = ~is_new & _differ(pairs, new_rows.compared_columns)
    is_outdated = differs & source.seen_before & (not source.is_accepted)
    if differs.any() and not (source.is_typed or source.is_accepted):
        is_outdated |= _corrected_elsewhere(db, new_rows, pairs, differs, stored, source)
    is_corrected, is_amended = differs & ~is_outdated, np.zeros(len(pairs), bool)
    columns = list(rows.columns)
    if table is readings:
        if not source.seen_before:
            has_distance = pairs["face_distance_m"].notna().to_numpy()
            is_amended = ~is_new & ~differs & has_distance & _differ(pairs, ("face_distance_m",))
        # A new version keeps a face distance that it lacks. An exclusion lasts while the value is the same.
        stored_distance_m = pairs["stored_face_distance_m"].astype(float)
        pairs["face_distance_m"] = pairs["face_distance_m"].fillna(stored_distance_m)
        pairs["excluded"] = pairs["stored_excluded"].where(is_amended)
        columns.append("excluded")
    for ids in in_chunks(pairs.loc[is_corrected | is_amended, "stored_id"].astype(int).tolist()):
        db.execute(table.update().where(table.c.id.in_(ids)).values(current=False))
    _insert(db, table, pairs.loc[is_new | is_corrected | is_amended, columns], source.import_id)
    return MergeResult(
        added_positions=pairs["position"].to_numpy()[is_new],
        corrected=_differences(pairs[is_corrected], new_rows.value_column),
        outdated=_differences(pairs[is_outdated], new_rows.value_column),
        amended_count=int(is_amended.sum()),
        repeated_count=int((~is_new & ~differs & ~is_amended).sum()),
    )


def _as_frame(new_rows: NewRows) -> pd.DataFrame:
    """Return the rows with the columns of their table."""
    columns = {
        name: pd.Series(values, dtype=values.dtype, copy=False) for name, values in vars(new_rows).items()
    }
    if isinstance(new_rows, NewReadings):
        # The table has NULL for a reading that came under its point's own name, as nearly all do.
        named_ids = columns.pop("named_point_id")
        if (is_former_name := new_rows.named_point_id != new_rows.point_id).any():
            columns["named_point_id"] = named_ids.astype(object).where(is_former_name, None)
    return pd.DataFrame(columns, copy=False)


def _stored_versions(db: Connection, new_rows: NewRows, rows: pd.DataFrame) -> pd.DataFrame:
    """Return every version that the rows may meet: its identity, and other columns prefixed "stored_"."""
    table, identity = new_rows.table, IDENTITY[new_rows.table]
    others = ["id", "current", "import_id", *new_rows.compared_columns]
    if table is readings:
        others += ["face_distance_m", "excluded"]
    names = [*identity, *(f"stored_{name}" for name in others)]
    query = select(*(table.c[name] for name in (*identity, *others))).join(imports).order_by(table.c.id)
    query = query.where(imports.c.undone_s.is_(None))
    query = query.where(table.c.time_s.between(int(rows["time_s"].min()), int(rows["time_s"].max())))
    owner = identity[0]  # the point, the drive or the section
    parts = [
        pd.DataFrame(fetched, columns=names)
        for ids in in_chunks(rows[owner].unique().tolist())
        for fetched in plain_rows(db, query.where(table.c[owner].in_(ids)))
    ]
    stored = pd.concat(parts) if parts else pd.DataFrame(columns=names)
    return stored.astype({"stored_current": bool, **{name: rows[name].dtype for name in identity}})


def _corrected_elsewhere(
    db: Connection,
    new_rows: NewRows,
    pairs: pd.DataFrame,
    differs: Flags,
    stored: pd.DataFrame,
    source: Source,
) -> Flags:
    """Flag the rows that repeat a version which an import of another name has replaced.

    A growing workbook still holds the typo that someone corrected by hand. That is no new correction.
    """
    identity, compared = IDENTITY[new_rows.table], new_rows.compared_columns
    candidates = pairs.loc[differs, ["position", *identity, *compared]]
    with_replaced = candidates.merge(stored[~stored["stored_current"]], on=identity)
    repeats_replaced = pairs["position"].isin(with_replaced["position"][~_differ(with_replaced, compared)])
    same_name_ids = [id_ for id_, other in sources_by_id(db).items() if other.file_name == source.file_name]
    return (repeats_replaced & ~pairs["stored_import_id"].isin(same_name_ids)).to_numpy()


def _differ(pairs: pd.DataFrame, names: tuple[str, ...]) -> Flags:
    """Flag the rows that differ from their stored version in any of these columns."""
    differs = np.zeros(len(pairs), bool)
    for name in names:
        new, old = pairs[name], pairs[f"stored_{name}"]
        if pd.api.types.is_numeric_dtype(new):
            old_numbers = old.to_numpy(float, na_value=np.nan)
            differs |= ~np.isclose(new.to_numpy(float), old_numbers, rtol=0, atol=SAME_VALUE_TOLERANCE)
        else:
            differs |= (new != old).to_numpy()
    return differs


def _insert(db: Connection, table: Table, rows: pd.DataFrame, import_id: int) -> None:
    rows = rows.assign(import_id=import_id, current=True)
    for start in range(0, len(rows), BULK_ROWS):
        part = rows.iloc[start : start + BULK_ROWS].astype(object)
        insert_columns(
            db, table, {name: part[name].where(part[name].notna(), None).tolist() for name in part}
        )


def _differences(pairs: pd.DataFrame, value_column: str) -> list[Difference]:
    bases = pairs["stored_basis"].astype(int).tolist() if "stored_basis" in pairs else [None] * len(pairs)
    return list(map(Difference, pairs["position"].tolist(), pairs[f"stored_{value_column}"].tolist(), bases))
