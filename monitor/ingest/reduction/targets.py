"""From target coordinates to settlements and chords."""

from itertools import combinations

import numpy as np
import pandas as pd

from monitor.ingest.context import Context
from monitor.phrases import joined, say
from monitor.terms import Basis

ROUND_GAP_S = 2 * 3600
LEVEL_WITHIN_M = 1.0
CHORD_RANGE_M = (1.0, 40.0)
MOST_TARGETS = 9  # beyond this, chords are only those that the profile names
_XYZ = ["x_m", "y_m", "z_m"]


def renamed(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Apply the profile's names of points."""
    rows, names = rows.assign(kind=rows.get("kind", "")), rows["point"].to_numpy().copy()
    for name, use in context.profile.points.items() if len(rows) else ():
        for column, value in {"section": use.section, "kind": use.kind, "point": use.point}.items():
            if value:
                rows.loc[names == name, column] = value
    return rows


def from_targets(sights: pd.DataFrame, context: Context) -> pd.DataFrame:
    """`sights` has a reading's keys and x_m, y_m and z_m. Levels lack x_m and y_m."""
    sights, parts = renamed(sights, context).sort_values(["time_s", "row"], kind="stable"), []
    for _, section in sights.groupby(["drive", "section"], sort=False):
        places = section.groupby("point")[_XYZ].first()
        plotted = places.dropna()
        crown = (
            plotted["z_m"].idxmax()
            if len(plotted) >= 3 and plotted["z_m"].nlargest(2).diff().iloc[1] < -0.3
            else None
        )
        levels = section[(section["kind"] != "target") & section["z_m"].notna()]
        kinds = levels["kind"].where(
            levels["kind"] != "", np.where(levels["point"] == crown, "crown", "settlement")
        )
        parts.append(levels.assign(kind=kinds, amount_mm=-1000 * levels["z_m"], raw_value=levels["z_m"]))
        pairs = context.profile.chords or _usual_chords(plotted, crown)
        if pairs := {name: ends for name, ends in pairs.items() if set(ends) <= set(plotted.index)}:
            context.batch.understand("", say("Chords between targets: {names}.", names=joined(pairs)))
            parts += _chords(section.dropna(subset=_XYZ), pairs)
    return pd.concat(parts or [sights]).assign(basis=int(Basis.ABSOLUTE))


def _usual_chords(places: pd.DataFrame, crown: str | None) -> dict[str, tuple[str, str]]:
    """Across the tunnel between targets at one height, and from the crown to each of the others."""
    pairs = {}
    for first, second in combinations(places.index, 2) if len(places) <= MOST_TARGETS else ():
        apart = (places.loc[first] - places.loc[second]).to_numpy(float)
        usual = len(places) <= 3 or crown in (first, second) or abs(apart[2]) < LEVEL_WITHIN_M
        if usual and CHORD_RANGE_M[0] < np.linalg.norm(apart) < CHORD_RANGE_M[1]:
            pairs[f"{first}-{second}"] = first, second
    return pairs


def _chords(sights: pd.DataFrame, pairs: dict[str, tuple[str, str]]) -> list[pd.DataFrame]:
    """Each sight of one end goes with the other end's nearest in time, within one round of the survey."""
    parts = []
    for name, (first, second) in pairs.items():
        ends = sights[sights["point"] == first], sights.loc[sights["point"] == second, ["time_s", *_XYZ]]
        both = pd.merge_asof(
            *ends, on="time_s", direction="nearest", tolerance=ROUND_GAP_S, suffixes=("", "_far")
        ).dropna(subset="x_m_far")
        length_m = np.linalg.norm(
            both[_XYZ].to_numpy(float) - both[[f"{axis}_far" for axis in _XYZ]].to_numpy(float), axis=1
        )
        parts.append(
            both.assign(
                point=name,
                kind="convergence",
                amount_mm=-1000 * length_m,
                raw_value=length_m,
                chord_length_m=length_m,
            )
        )
    return parts
