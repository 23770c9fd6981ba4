"""Check a face log against the positions that are stored."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from monitor.ingest.batch import FaceTable, HeldItem
from monitor.ingest.layout.cell_contents import KEPT_NUMBERS
from monitor.phrases import say
from monitor.project.importing.open_import import OpenImport
from monitor.store.series import load_face_logs
from monitor.store.totals import Floats
from monitor.terms import DAY_S

# A step is a leap if it is above both of these.
LEAST_LEAP_M = 50.0  # a smaller step may be the advance since a position that was logged late
FASTEST_ADVANCE_M_D = 60.0  # even behind a boring machine
# A log is of two faces if its leaps turn back this often, and one position in so many leaps.
LEAST_REVERSALS = 2  # a single leap and return is a typing mistake
MOST_POSITIONS_PER_LEAP = 5  # rarer leaps are typing mistakes in a long log


def check_face_leaps(current_import: OpenImport, rows: FaceTable) -> FaceTable:
    """Hold a log that leaps between two faces, query any other leap, and return the rows that may be stored.

    The rows also have their `drive_id`.
    """
    stored_logs, is_held = load_face_logs(current_import.db), pd.Series(False, rows.index)
    for (drive_id, stage), log in rows.groupby(["drive_id", "stage"]):
        stored_s, stored_m = stored_logs.get((drive_id, stage), np.empty((2, 0)))
        stored_m_by_time = dict(zip(stored_s.tolist(), stored_m.tolist(), strict=True))
        is_change = log["time_s"].map(stored_m_by_time) != log["chainage_m"]
        changed = log[is_change]
        time_s, chainage_m, is_new = _combined_log(stored_s, stored_m, changed, repeated=log[~is_change])
        step_m, step_d = np.diff(chainage_m), np.diff(time_s) / DAY_S
        is_leap = np.abs(step_m) > np.maximum(LEAST_LEAP_M, FASTEST_ADVANCE_M_D * step_d)
        if not (new_leaps := np.flatnonzero(is_leap & (is_new[:-1] | is_new[1:]))).size:
            continue
        leap = say(
            "the face leaps {leap:.0f} m at {time}",
            leap=abs(step_m[new_leaps[0]]),
            time=current_import.shown_time(time_s[new_leaps[0] + 1]),
        )
        if not _is_of_two_faces(step_m[is_leap], len(time_s)):
            current_import.batch.queries.append(
                say("{leap}. Check the chainage, and whether it is of another drive.", leap=leap)
            )
            continue
        is_held[changed.index] = True
        reason = current_import.offer_to_accept(
            say("{leap}, and back. These look like the faces of two drives: add a drive column", leap=leap)
        )
        first, numbers = changed.iloc[0], tuple(changed["chainage_m"].tail(KEPT_NUMBERS).tolist())
        current_import.batch.held.append(
            HeldItem(first["sheet"], int(first["row"]), reason, "", numbers=numbers, is_series=True)
        )
    return rows[~is_held]


def _combined_log(
    stored_s: Floats, stored_m: Floats, changed: FaceTable, repeated: FaceTable
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Return the log as it would be: its times, its chainages, and which of its positions are new.

    A stored position that the file corrects is left out, unless the file itself also repeats it.
    """
    is_kept = ~np.isin(stored_s, changed["time_s"]) | np.isin(stored_s, repeated["time_s"])
    time_s = np.append(stored_s[is_kept], changed["time_s"])
    chainage_m = np.append(stored_m[is_kept], changed["chainage_m"])
    order = np.argsort(time_s, kind="stable")
    return time_s[order], chainage_m[order], order >= is_kept.sum()


def _is_of_two_faces(leaps_m: Floats, position_count: int) -> bool:
    reversals = np.count_nonzero(np.diff(np.sign(leaps_m)))
    return bool(reversals >= LEAST_REVERSALS and len(leaps_m) * MOST_POSITIONS_PER_LEAP >= position_count)
