"""Check a face log against the positions that are stored."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.ingest.batch import Batch, Held
from monitor.ingest.layout.values import KEPT_NUMBERS
from monitor.phrases import say
from monitor.project.importing.gate import acceptable
from monitor.store.series import load_face_logs
from monitor.terms import DAY_S

LEAP_M = 50.0
FASTEST_M_D = 60.0  # that a face advances, even behind a boring machine
LEAST_RETURNS = 2  # a single leap and return is a typing mistake


def one_face_each(db: Connection, rows: pd.DataFrame, batch: Batch, zone: ZoneInfo) -> pd.DataFrame:
    """Hold a log that leaps between two faces, query any other leap, and return what may be stored."""
    stored, is_held = load_face_logs(db), pd.Series(False, rows.index)
    for (drive_id, stage), own in rows.groupby(["drive_id", "stage"]):
        old_s, old_m = stored.get((drive_id, stage), np.empty((2, 0)))
        known = dict(zip(old_s.tolist(), old_m.tolist(), strict=True))
        fresh = own[own["time_s"].map(known) != own["chainage_m"]]
        time_s, chainage_m = (
            np.append(old_s, fresh["time_s"]).astype(float),
            np.append(old_m, fresh["chainage_m"]),
        )
        # A position that the file corrects gives way, unless the file has two for that time itself.
        order = np.argsort(time_s, kind="stable")
        order = order[
            (order >= len(old_s))
            | ~np.isin(time_s[order], fresh["time_s"])
            | np.isin(time_s[order], own.drop(fresh.index)["time_s"])
        ]
        step_m, step_d = np.diff(chainage_m[order].astype(float)), np.diff(time_s[order]) / DAY_S
        leaps = np.flatnonzero(np.abs(step_m) > np.maximum(LEAP_M, FASTEST_M_D * step_d))
        new = [at for at in leaps.tolist() if order[at : at + 2].max() >= len(old_s)]
        if not new:
            continue
        first, when = fresh.iloc[0], clock.shown(time_s[order[new[0] + 1]], zone)
        leap = say("the face leaps {leap:.0f} m at {time}", leap=abs(step_m[new[0]]), time=when)
        if (np.diff(np.sign(step_m[leaps])) != 0).sum() < LEAST_RETURNS or len(leaps) < len(order) / 5:
            batch.queries.append(
                say("{leap}. Check the chainage, and whether it is of another drive.", leap=leap)
            )
            continue
        is_held[fresh.index] = True
        reason = acceptable(
            say("{leap}, and back. These look like the faces of two drives: add a drive column", leap=leap),
            batch,
        )
        numbers = tuple(fresh["chainage_m"].tail(KEPT_NUMBERS).tolist())
        batch.held.append(Held(first["sheet"], int(first["row"]), reason, "", (), numbers, is_series=True))
    return rows[~is_held]
