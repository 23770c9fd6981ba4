"""Add a file's rows to a table in which nothing is overwritten."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Table, select

from monitor.store.database import in_chunks, insert_columns, plain_rows
from monitor.store.imports import IDENTITY, sources
from monitor.store.tables import events, face_positions, imports, readings

_COMPARED = {readings: ["amount_mm", "basis"], face_positions: ["chainage_m"], events: ["note"]}


@dataclass(frozen=True)
class Source:
    """The import that rows come from."""

    import_id: int
    file_name: str
    digest: str  # of the file's bytes; empty for a typed entry
    saved_s: int | None
    seen_before: bool  # the very same file was imported earlier, so it can correct nothing
    is_accepted: bool  # a person says that its values are right, whatever has been corrected since

    @property
    def is_typed(self) -> bool:
        """Whether a person typed the rows."""
        return not self.digest


@dataclass(frozen=True)
class Merged:
    added: pd.DataFrame
    corrected: pd.DataFrame  # with the old values in columns ending in `_old`
    amended: int  # only the face distance changed
    outdated: pd.DataFrame  # cells that another source has corrected since
    repeated: int


def merge(db: Connection, table: Table, rows: pd.DataFrame, source: Source) -> Merged:
    """`rows` has the table's own columns, and no two rows share their identity."""
    identity, compared = IDENTITY[table], _COMPARED[table]
    stored = _stored(db, table, rows)
    both = rows.merge(stored[stored["current"]], how="left", on=identity, suffixes=("", "_old"))
    new = both["id"].isna().to_numpy()
    differs = ~new & _differ(both, compared)
    outdated = differs & source.seen_before & (not source.is_accepted)
    if differs.any() and not (source.is_typed or source.is_accepted):
        # A growing workbook still holds the typo that someone corrected elsewhere. That is no new correction.
        replaced = stored[~stored["current"]]
        earlier = (
            both.loc[differs, list(rows.columns)]
            .reset_index()
            .merge(replaced, on=identity, suffixes=("", "_old"))
        )
        is_revived = both.index.isin(earlier["index"][~_differ(earlier, compared)])
        namesakes = [one.id for one in sources(db).values() if one.file_name == source.file_name]
        outdated |= is_revived & ~both["import_id_old"].isin(namesakes).to_numpy()
    corrected, amended = differs & ~outdated, np.zeros(len(both), bool)
    columns = list(rows.columns)
    if table is readings:
        if not source.seen_before:
            amended = (
                ~new
                & ~differs
                & both["face_distance_m"].notna().to_numpy()
                & _differ(both, ["face_distance_m"])
            )
        both["face_distance_m"] = both["face_distance_m"].fillna(both["face_distance_m_old"].astype(float))
        both["excluded"] = both["excluded"].where(amended)
        columns.append("excluded")
    for ids in in_chunks(both.loc[corrected | amended, "id"].astype(int).tolist()):
        db.execute(table.update().where(table.c.id.in_(ids)).values(current=False))
    written = both.loc[new | corrected | amended, columns].assign(import_id=source.import_id, current=True)
    for start in range(0, len(written), 50_000):
        part = written.iloc[start : start + 50_000].astype(object)
        insert_columns(
            db, table, {name: part[name].where(part[name].notna(), None).tolist() for name in part}
        )
    repeated = int((~new & ~differs & ~amended).sum())
    return Merged(
        both.loc[new, list(rows.columns)], both[corrected], int(amended.sum()), both[outdated], repeated
    )


def _stored(db: Connection, table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    owner = IDENTITY[table][0]
    names = ["id", "current", *IDENTITY[table], *_COMPARED[table]]
    names += ["face_distance_m", "excluded"] if table is readings else []
    query = select(*(table.c[name] for name in names), table.c.import_id.label("import_id_old"))
    query = query.join(imports).order_by(table.c.id)
    query = query.where(imports.c.undone_s.is_(None))
    query = query.where(table.c.time_s.between(int(rows["time_s"].min()), int(rows["time_s"].max())))
    parts = [
        pd.DataFrame(found, columns=[*names, "import_id_old"])
        for ids in in_chunks(rows[owner].unique().tolist())
        for found in plain_rows(db, query.where(table.c[owner].in_(ids)))
    ]
    stored = pd.concat(parts) if parts else pd.DataFrame(columns=[*names, "import_id_old"])
    return stored.astype({"current": bool, **{name: rows[name].dtype for name in IDENTITY[table]}})


def _differ(both: pd.DataFrame, names: list[str]) -> np.ndarray:
    differs = np.zeros(len(both), bool)
    for name in names:
        new, old = both[name], both[f"{name}_old"]
        if pd.api.types.is_numeric_dtype(new):
            differs |= ~np.isclose(
                new.to_numpy(float), old.to_numpy(float, na_value=np.nan), rtol=0, atol=1e-5
            )
        else:
            differs |= (new != old).to_numpy()
    return differs
