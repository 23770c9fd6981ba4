"""Read each row's distance to the face, from its own column or from the face's chainage."""

import numpy as np
import pandas as pd

from monitor.ingest.cells.numbers import MM_PER_M, MM_PER_UNIT
from monitor.ingest.cells.sheet import Floats, chainages_m, is_present
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.phrases import say, term


def read_optional_metres(reader: BlockReader, role: str) -> Floats:
    """Return the key column with this role in metres, or NaN. A bad cell is warned of, and holds no row."""
    if not (column := reader.block.key(role)):
        return np.full(reader.row_count, np.nan)
    unit = column.own_unit or "m"
    values, faults = reader.numbers(column, unit)
    reader.record_column(column, say("the {role} in {unit}", role=term(role), unit=unit))
    if (bad := np.flatnonzero(is_present(faults) & reader.has_numbers & reader.is_usable)).size:
        cause = say(
            "{column}: {fault}. It is left out in {count} rows, and their readings are kept.",
            column=column.reference,
            fault=faults[bad[0]],
            count=len(bad),
        )
        reader.warn(cause, int(reader.row_numbers[bad[0]]))
    return values * MM_PER_UNIT.get(unit, np.nan) / MM_PER_M


def read_face_distances_m(reader: BlockReader, rows: pd.DataFrame) -> Floats:
    """Return the distance of each of these rows as it is written, or else from the chainages, or else NaN."""
    written_m = read_optional_metres(reader, "face_distance")[rows.index]
    if not (face := reader.block.key("face_chainage")):
        return written_m
    reader.record_column(face, say("the face's chainage"))
    sections = rows["section"].to_numpy()
    if surveyed := reader.block.key("section_chainage"):
        reader.record_column(surveyed, say("the section's surveyed chainage"))
        surveyed_m = pd.Series(chainages_m(reader.cells(surveyed))[rows.index])
        section_m = surveyed_m.groupby(sections).transform("median").to_numpy()
    else:
        section_m = chainages_m(sections)
    gap_m = chainages_m(reader.cells(face))[rows.index] - section_m
    # A section is mostly read behind the face, which shows the way in which the chainage runs.
    is_rising = pd.Series(np.sign(gap_m)).groupby(sections).transform("sum").to_numpy() >= 0
    return np.where(np.isnan(written_m), np.round(np.where(is_rising, gap_m, -gap_m), 3), written_m)


def share_face_distances(readings: pd.DataFrame) -> pd.DataFrame:
    """Return the readings with one block's distances given to the points beside it that have none."""
    distance_m = readings["face_distance_m"]
    if distance_m.isna().all() or distance_m.notna().all():
        return readings
    shared_m = readings.groupby(["drive", "section", "time_s"])["face_distance_m"].transform("first")
    has_own = readings.groupby("point")["face_distance_m"].transform("count") > 0
    return readings.assign(face_distance_m=distance_m.where(has_own, shared_m))
